"""What the ``Faces`` for the complement's roots cut out of the lattice's space [Shi2015]."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from ..arithmetic.reduction import isotropic_vector
from ..tiling.arrays import array_of, exact_product
from ..tiling.configurations import spanning_kinds
from .embedding import Embedding
from .faces import Faces

# Up to this many normals, comparing all is quicker than choosing some.
_FEW = 80


class Place(NamedTuple):
    """The image of a representative of the faces by an isometry of II(25,1)."""

    face: int
    matrix: Matrix


class Section(NamedTuple):
    """
    ``normals`` are the projected ones that meet our space. ``marks`` are the projection of the Weyl
    vector, which determines the section, and enough of those to span.
    """

    place: Place
    normals: list[tuple[int, ...]]
    marks: Matrix


class Sections:
    def __init__(self, form: Form, embedding: Embedding, near: Vector) -> None:
        self._gram, self._embedding = array_of(form.gram), embedding
        cusp = isotropic_vector(form.gram)
        seed = (v * embedding.inward for v in (cusp * -form.dot(cusp, near).sign(), near))
        self.faces = Faces(
            embedding.unimodular, embedding.simple_roots, *map(linalg.primitive, seed)
        )
        self._normals: dict[int, Any] = {}

    def around(self, point: Vector) -> Section:
        self.faces.run()
        located = self.faces.locate(point * self._embedding.inward)
        place = Place(located.tile, linalg.inverse(located.matrix)[0])
        return self._section(place, self._projections(place))

    def across(self, place: Place, normal: Vector) -> Section:
        """Several facets of faces may meet our space in one, and all are crossed."""
        wanted, gram = array_of(linalg.matrix([normal])), self.faces.roots.gram
        while (crossed := ((rows := self._projections(place)) == wanted).all(axis=1)).any():
            face, g = self.faces.exits(place.face).crossing(int(crossed.argmax()))
            place = Place(face, gram * g.transpose() * self._embedding.inverse * place.matrix)
        return self._section(place, rows)

    def _projections(self, place: Place) -> Any:
        """Of all normals of the face, made primitive."""
        if place.face not in self._normals:
            normals = self.faces.exits(place.face).normals
            self._normals[place.face] = array_of(linalg.matrix(normals))
        outward = array_of(place.matrix * self._embedding.outward)
        rows = exact_product(self._normals[place.face], outward)
        return rows // numpy.gcd.reduce(rows, axis=1)[:, None]

    def _section(self, place: Place, rows: Any) -> Section:
        weyl = self.faces.tiles[place.face].point * place.matrix
        point = linalg.primitive(weyl * self._embedding.outward)
        covectors = exact_product(rows, self._gram)
        norms = exact_product(covectors[:, None, :], rows[:, :, None]).ravel()
        heights = exact_product(covectors, array_of(linalg.matrix([point])).T)
        # The order does not depend on the way by which the section was reached.
        table = numpy.column_stack([norms, heights, rows])[norms > 0]
        ordered = sorted(set(map(tuple, table.tolist())))
        normals = [row[2:] for row in ordered]
        if len(ordered) <= _FEW:
            return Section(place, normals, linalg.from_rows([point.list(), *normals]))
        kinds: dict[tuple[int, ...], list[Vector]] = {}
        for row in ordered:
            kinds.setdefault(row[:2], []).append(linalg.vector(list(row[2:])))
        return Section(place, normals, linalg.matrix(spanning_kinds([point], kinds.values())))
