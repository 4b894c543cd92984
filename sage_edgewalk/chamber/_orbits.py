"""All of a chamber: from the edgewalk where that is complete, and else from the whole group."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.arithmetic.orbits import orbit
from .._algorithm.chamber import weyl_vector
from .._algorithm.walk.corners import InnerCorner
from .._algorithm.walk.orbits import corner_images
from .._algorithm.walk.symmetries import with_inverses
from .._computation.limits import Limits
from .._computation.running import Computation
from .._stopping import budget, resumable
from .._storage import integers
from ..errors import IncompleteWarning

if TYPE_CHECKING:
    from .._algorithm.group.isometries import Isometries
    from .._algorithm.group.whole_chamber import WholeChamber
    from .._algorithm.group.words import Words

T = TypeVar("T")


def _has_all_walls(computation: Computation) -> bool:
    chamber = computation.chamber()
    return chamber.survey.is_whole() or not chamber.form.norms


def under_limits(computation: Computation, task: Callable[[], T], limits: Limits) -> T:
    """For what follows from the finished walk, which is nearly always quick, and not saved."""
    if limits.timeout is None:
        return task()
    return computation.limited(task, limits.unsaved())


def symmetry_generators(computation: Computation, limits: Limits) -> list[Matrix]:
    chamber = computation.chamber()
    if chamber.is_reflective():
        return under_limits(computation, chamber.generators, limits)
    if not chamber.survey.is_whole():
        return computation.with_whole_chamber(lambda whole: whole.generators(), limits)
    return computation.limited(lambda: _few_generators(computation), limits.unsaved())


@resumable
def _few_generators(computation: Computation) -> list[Matrix]:
    return symmetry_words(computation).generators()


def symmetry_words(computation: Computation) -> Words | WholeChamber:
    """For an infinite chamber: what has the ``generators`` of its symmetries, and a ``word``."""
    from .._algorithm.group.words import Words

    chamber = computation.chamber()
    if not chamber.survey.is_whole():
        return computation.with_whole_chamber(lambda whole: whole, Limits())
    form, near = Form(chamber.form.gram), chamber.inside()
    # Over a field, a point that is timelike may not be so for the trace.
    near = near if chamber.form.is_rational else form.future
    return Words(form, chamber.generators(), near, computation.coordinates.size)


def root_orbits(computation: Computation, limits: Limits) -> list[Vector]:
    if _has_all_walls(computation):
        return under_limits(computation, lambda: computation.chamber().root_orbits, limits)
    return computation.with_whole_chamber(lambda whole: whole.root_orbits, limits)


def corner_orbits(computation: Computation, limits: Limits) -> list[InnerCorner]:
    if _has_all_walls(computation):
        return computation.chamber().walk.corners
    return computation.with_whole_chamber(lambda whole: whole.corners, limits)


def cusps(computation: Computation, limits: Limits) -> list[Vector]:
    """One primitive isotropic vector in each orbit, corner or not."""
    if computation.chamber().survey.is_whole():
        return under_limits(computation, computation.chamber().cusps, limits)
    return computation.with_whole_chamber(lambda whole: whole.cusps, limits)


def _must_do_with_the_walk(computation: Computation) -> bool:
    """Over a number field, where no other component of the edges can be found."""
    if computation.given.is_rational or _has_all_walls(computation):
        return False
    message = "over a number field, only the images of what the walk met are listed"
    warnings.warn(message, IncompleteWarning, stacklevel=3)
    return True


def _steps(computation: Computation, limits: Limits) -> list[Matrix]:
    if _has_all_walls(computation) or not computation.given.is_rational:
        return under_limits(computation, lambda: computation.chamber().steps, limits)
    return with_inverses(symmetry_generators(computation, limits))


def roots(computation: Computation, limits: Limits) -> Iterator[Vector]:
    """Those that the edgewalk met come first. The time between two roots is the caller's own."""
    chamber, limits = computation.chamber(), limits.from_now()
    if chamber.is_reflective():
        yield from under_limits(computation, lambda: chamber.roots, limits)
        return
    walls = under_limits(computation, chamber.known_walls, limits)
    known = {linalg.key(root): root for root in walls}
    yield from known.values()
    limits = limits.from_now()
    others = [] if _must_do_with_the_walk(computation) else root_orbits(computation, limits)
    starts = [*known.values(), *others]
    images = orbit(starts, _steps(computation, limits))
    yield from (root for root in images if linalg.key(root) not in known)


def corners(computation: Computation, limits: Limits) -> Iterator[tuple[InnerCorner, Matrix]]:
    """Likewise, each as a representative and a symmetry."""
    known = computation.chamber().walk.corners
    yield from corner_images(known, [])
    limits = limits.from_now()
    leaders = known if _must_do_with_the_walk(computation) else corner_orbits(computation, limits)
    images = corner_images(leaders, _steps(computation, limits))
    yield from islice(images, len(known), None)


def n_simple_roots(computation: Computation, limits: Limits) -> Any:
    count = under_limits(computation, computation.chamber().n_simple_roots, limits)
    return _none_or_infinite(root_orbits(computation, limits)) if count is None else count


def n_corners(computation: Computation, ideal: bool, limits: Limits) -> Any:
    if ideal and not computation.given.is_rational:
        return Integer(0)
    count = under_limits(computation, lambda: computation.chamber().n_corners(ideal), limits)
    if count is not None:
        return count
    return _none_or_infinite([c for c in corner_orbits(computation, limits) if c.is_ideal == ideal])


def n_edges(computation: Computation, limits: Limits) -> Any:
    chamber = computation.chamber()
    if chamber.is_reflective():
        return under_limits(computation, lambda: chamber.finite.n_edges(), limits)
    return _none_or_infinite(chamber.walk.corners or corner_orbits(computation, limits))


def _none_or_infinite(orbits: list[Any]) -> Any:
    return Infinity if orbits else Integer(0)


def lattice_weyl_vector(computation: Computation, limits: Limits) -> Vector | None:
    chamber = computation.chamber()
    rho = under_limits(
        computation,
        lambda: weyl_vector(chamber.form, chamber.known_walls(), chamber.generators()),
        limits,
    )
    if rho is None or _has_all_walls(computation):
        return rho
    return computation.with_whole_chamber(
        lambda whole: weyl_vector(chamber.form, whole.root_orbits, whole.generators()), limits
    )


def reduced(computation: Computation, v: Vector, limits: Limits) -> tuple[Vector, tuple[Any, ...]]:
    """The image in the chamber, and the roots, as elements. A tiling is used if it is known."""
    if not v:
        return v, ()
    if computation.has_whole_chamber():
        image, word = computation.with_whole_chamber(lambda whole: _by_tiling(whole, v), limits)
    else:
        chamber, unsaved = computation.chamber(), limits.unsaved()
        image, word = computation.limited(lambda: chamber.reducer.reduce(v), unsaved)
    # A long word repeats a few roots.
    roots = {id(root): root for root in word}
    elements = {number: computation.coordinates.element(root) for number, root in roots.items()}
    return image, tuple(elements[id(root)] for root in word)


@resumable
def _by_tiling(whole: WholeChamber, v: Vector) -> tuple[Vector, list[Vector]]:
    word, form, roots = [], whole.isometries.roots, dict[linalg.Key, Vector]()
    for root in budget.checked(whole.reflections_into(v)):
        v = form.reflect(v, root)
        word.append(roots.setdefault(linalg.key(root), root))
    return v, word


def contains(computation: Computation, v: Vector) -> bool:
    if not (v and computation.chamber().in_future_cone(v)):
        return not v
    if computation.has_whole_chamber():
        return not computation.with_whole_chamber(lambda whole: whole.reflections_into(v), Limits())
    return computation.chamber().reducer.wall_facing(v) is None


def orbit_record(computation: Computation, limits: Limits) -> dict[str, Any]:
    """The keys that docs/formats.md lists for orbits, in the lattice's own basis."""
    basis, form = computation.coordinates, computation.chamber().form

    def task(whole: Isometries) -> dict[str, Any]:
        walls = sorted(root_orbits(computation, limits), key=form.norm)
        return {
            "simple_root_orbits": list(map(basis.stored_vector, walls)),
            "wall_orbit_norms": integers.numbers(form.norm(r) * abs(basis.factor) for r in walls),
            "corner_orbits": len(corner_orbits(computation, limits)),
            "isotropic_orbits": len(whole.vector_orbits(Integer(0))),
        }

    return computation.with_isometries(task, limits)
