"""Automorphisms and their orbits, for a Picard rank of at least 2, in inner coordinates."""

from __future__ import annotations

from functools import cached_property
from itertools import chain, islice
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.group import vectors
from .._algorithm.group.cusps import Cusps
from .._algorithm.group.isometries import Isometries
from .._algorithm.group.whole_chamber import WholeChamber
from .._algorithm.group.words import Words
from .._algorithm.walk.roots_through import simple_roots_at_cusp
from .._computation.limits import Limits
from .._computation.running import Computation
from .._stopping import budget
from ..chamber._k3 import EllipticFibration, fibration
from ._image import Image
from ._nef import NefCone


class Orbits:
    """Each list is kept orbit by orbit of the nef cone's symmetries, so a stopped call goes on."""

    def __init__(
        self, computation: Computation, group: Isometries, cone: NefCone, hodge: list[Matrix]
    ) -> None:
        self._computation, self._coordinates = computation, computation.coordinates
        self._group, self._cone, self._hodge = group, cone, hodge
        self._curves: list[list[Vector]] = []
        self._leaders: dict[Integer, list[Vector]] = {}
        # For each norm: a nef class in each orbit, and the symmetries that split that orbit.
        self._split: dict[Integer, list[tuple[Vector, list[Matrix]]]] = {}
        self._symmetries: list[Matrix] = []
        self._cusps: list[tuple[list[Vector], Any]] = []
        self._fibrations: list[EllipticFibration] = []

    @cached_property
    def _whole(self) -> WholeChamber:
        self._computation.prepared().complete()
        return self._computation.with_whole_chamber(lambda whole: whole, Limits())

    def _image_of(self, symmetries: list[Matrix]) -> Image:
        return Image(self._computation.given.gram, self._coordinates, symmetries, self._hodge)

    @cached_property
    def whole_image(self) -> Image:
        return self._image_of(self._whole.generators())

    @cached_property
    def _by_frames(self) -> Cusps | None:
        """They know the discriminant group of the primitive form alone."""
        return self._group.arithmetic_cusps if abs(self._coordinates.factor) == 1 else None

    @cached_property
    def image(self) -> Image:
        """The same finite group. It comes from a few symmetries, if that spares the tiling."""
        if self._by_frames is None:
            return self.whole_image
        for g in self._group.discriminant_generators()[len(self._symmetries) :]:
            self._symmetries.append(g * self._cone.isometry_into(self._cone.inside * g))
        return self._image_of(self._symmetries)

    @cached_property
    def _words(self) -> Words:
        near = self._whole.isometries.inside * self._whole.back
        candidates = self.whole_image.schreier_generators()
        return Words(self._cone.form, candidates, near, self._coordinates.size)

    def generators_and_order(self) -> tuple[list[Matrix], Any]:
        image, chamber = self.whole_image, self._computation.chamber()
        if not chamber.is_reflective():
            return self._words.generators(), Infinity
        ends = [corner.vector for corner in chamber.walk.corners] if chamber.form.rank == 2 else []
        return image.finite_preimage(chamber.roots + ends)

    @cached_property
    def curves(self) -> list[Vector]:
        walls, image = self._whole.walls_with_stabilizers(), self.whole_image
        for root, stabilizer in islice(walls, len(self._curves), None):
            self._curves.append([root * g for g in image.split(image.few(stabilizer))])
        return list(chain(*self._curves))

    def _split_orbits(self, norm: Integer) -> list[tuple[Vector, list[Matrix]]]:
        group, found = self._group, self._split.setdefault(norm, [])
        is_tiled = group.splittings is None if norm else self._by_frames is None
        if norm not in self._leaders and is_tiled:
            self._leaders[norm] = self._whole.vector_orbits(norm) if norm else self._whole.cusps
        elif norm not in self._leaders:
            self._leaders[norm] = vectors.vector_orbits(group, norm)
        for v in self._leaders[norm][len(found) :]:
            if norm or self._by_frames is None:
                fixing = vectors.whole_stabilizer(group, v)
            else:
                fixing = self._by_frames.orbits[len(found)].stabilizer
            # Making the class nef keeps its stabilizer's action on the discriminant group.
            nef = v if is_tiled else v * self._cone.isometry_into(v)
            found.append((nef, self.image.split(fixing)))
        return found

    def polarizations(self, norm: Integer) -> list[Vector]:
        return [v * g for v, splitting in self._split_orbits(norm) for g in splitting]

    @cached_property
    def fibrations(self) -> tuple[EllipticFibration, ...]:
        cone, found, split = self._cone, self._fibrations, self._split_orbits(Integer(0))
        for cusp, _ in split[len(self._cusps) :]:
            roots = simple_roots_at_cusp(cone.form, cusp, cone.inside)
            self._cusps.append((roots, cone.orbit_size(cusp)))
        images = (
            (v, *own, g) for (v, splitting), own in zip(split, self._cusps) for g in splitting
        )
        for cusp, roots, size, g in islice(images, len(found), None):
            budget.check()
            found.append(fibration(self._coordinates, cusp * g, [r * g for r in roots], size))
        return tuple(
            sorted(
                found, key=lambda f: (f.multisection_index, f.mordell_weil_rank, f.kodaira_types)
            )
        )
