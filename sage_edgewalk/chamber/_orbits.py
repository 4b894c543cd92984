"""All of a chamber: from the edgewalk where that is complete, and else from the whole group."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.chamber import weyl_vector
from .._algorithm.group.isometries import Isometries
from .._algorithm.group.words import Words
from .._algorithm.walk.corners import Corner
from .._algorithm.walk.orbits import corner_images
from .._algorithm.walk.symmetries import orbit, with_inverses
from .._computation.limits import Limits
from .._computation.running import Computation
from .._storage import integers


def _has_all_walls(computation: Computation) -> bool:
    chamber = computation.chamber()
    return chamber.survey.is_whole() or not chamber.form.norms


def symmetry_generators(computation: Computation, limits: Limits) -> list[Matrix]:
    chamber = computation.chamber()
    if chamber.is_reflective():
        return chamber.generators()
    if not chamber.survey.is_whole():
        return computation.with_whole_chamber(lambda whole: whole.generators(), limits)
    size, budget = computation.coordinates.size, computation.budget
    words = Words(chamber.form, chamber.generators(), chamber.inside(), size, budget)
    return computation.run(
        lambda _: words.generators(), limits._replace(checkpoint=None), lambda: None
    )


def root_orbits(computation: Computation, limits: Limits) -> list[Vector]:
    if _has_all_walls(computation):
        return computation.chamber().root_orbits
    return computation.with_whole_chamber(lambda whole: whole.root_orbits, limits)


def corner_orbits(computation: Computation, limits: Limits) -> list[Corner]:
    if _has_all_walls(computation):
        return computation.chamber().walk.corners
    return computation.with_whole_chamber(lambda whole: whole.corners, limits)


def cusps(computation: Computation, limits: Limits) -> list[Vector]:
    """One primitive isotropic vector in each orbit, corner or not."""
    if computation.chamber().survey.is_whole():
        return computation.chamber().cusps()
    return computation.with_whole_chamber(lambda whole: whole.cusps, limits)


def _steps(computation: Computation, limits: Limits) -> list[Matrix]:
    if _has_all_walls(computation):
        return computation.chamber().steps
    return with_inverses(symmetry_generators(computation, limits))


def roots(computation: Computation, limits: Limits) -> Iterator[Vector]:
    """The roots that the edgewalk met come first, and need no more work."""
    chamber = computation.chamber()
    if chamber.is_reflective():
        yield from chamber.roots
        return
    known = {linalg.key(root): root for root in chamber.known_walls()}
    yield from known.values()
    starts = [*known.values(), *root_orbits(computation, limits)]
    images = orbit(starts, _steps(computation, limits))
    yield from (root for root in images if linalg.key(root) not in known)


def corners(computation: Computation, limits: Limits) -> Iterator[tuple[Corner, Matrix]]:
    """Likewise, each as a representative and a symmetry."""
    known = computation.chamber().walk.corners
    yield from corner_images(known, [])
    images = corner_images(corner_orbits(computation, limits), _steps(computation, limits))
    yield from islice(images, len(known), None)


def n_simple_roots(computation: Computation, limits: Limits) -> Any:
    count = computation.chamber().n_simple_roots()
    return _none_or_infinite(root_orbits(computation, limits)) if count is None else count


def n_corners(computation: Computation, ideal: bool, limits: Limits) -> Any:
    count = computation.chamber().n_corners(ideal)
    if count is not None:
        return count
    return _none_or_infinite([c for c in corner_orbits(computation, limits) if c.is_ideal == ideal])


def n_edges(computation: Computation, limits: Limits) -> Any:
    chamber = computation.chamber()
    if chamber.is_reflective():
        return chamber.finite.n_edges()
    return _none_or_infinite(chamber.walk.corners or corner_orbits(computation, limits))


def _none_or_infinite(orbits: list[Any]) -> Any:
    return Infinity if orbits else Integer(0)


def lattice_weyl_vector(computation: Computation, limits: Limits) -> Vector | None:
    chamber = computation.chamber()
    rho = weyl_vector(chamber.form, chamber.known_walls(), chamber.generators())
    if rho is None or _has_all_walls(computation):
        return rho
    return computation.with_whole_chamber(
        lambda whole: weyl_vector(chamber.form, whole.root_orbits, whole.generators()), limits
    )


def reflections_into(computation: Computation, v: Vector, limits: Limits) -> list[Vector]:
    """The simple roots that bring ``v`` inside. A tiling is used if known, but not waited for."""
    if computation.has_whole_chamber():
        return computation.with_whole_chamber(lambda whole: whole.reflections_into(v), limits)
    reducer, unsaved = computation.chamber().reducer, limits._replace(checkpoint=None)
    return computation.run(lambda _: reducer.reduce(v)[1], unsaved, lambda: None)


def contains(computation: Computation, v: Vector) -> bool:
    """For a nonzero vector of the closed future cone."""
    if computation.has_whole_chamber():
        return not reflections_into(computation, v, Limits())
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
