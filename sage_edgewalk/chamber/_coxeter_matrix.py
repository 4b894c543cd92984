"""A Coxeter matrix with labels below -1, which Sage's class holds but cannot compute with."""

from __future__ import annotations

from typing import Any

from sage.combinat.root_system.coxeter_matrix import CoxeterMatrix
from sage.matrix.constructor import matrix
from sage.misc.classcall_metaclass import typecall
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.paper.s5_coxeter import bonds
from .._storage import integers
from .._storage.versions import check_saved
from ._coxeter import cartan_matrix, labelled_matrix


def _load(version: int, gram: list[list[Any]]) -> Any:
    """Saved files name this function, so it must stay where it is."""
    check_saved("Coxeter matrix", version)
    return coxeter_matrix(matrix(ZZ, [list(map(integers.integer, r)) for r in gram]), "distance")


class _WithDistances(CoxeterMatrix):
    def __init__(self, labels: Matrix, gram: Matrix) -> None:
        super().__init__(labels.parent(), labels.list(), None, tuple(range(gram.nrows())))
        self._gram = gram

    def __reduce__(self) -> tuple[Any, ...]:
        if self._gram.base_ring() is not ZZ:
            return coxeter_matrix, (self._gram, "distance")
        return _load, (1, integers.rows(self._gram))

    def __eq__(self, other: object) -> bool:
        """Sage's own can crash on Coxeter matrices over different rings."""
        return isinstance(other, CoxeterMatrix) and list(map(list, self)) == list(map(list, other))

    __hash__ = CoxeterMatrix.__hash__

    def cartan_type(self) -> Any:
        """The Cartan matrix. ``CoxeterGroup`` asks for this first, and then needs no labels."""
        if self._gram.base_ring() is not ZZ:
            return coxeter_matrix(self._gram, "infinity")
        return cartan_matrix(self._gram)

    def bilinear_form(self, R: Any = None) -> Matrix:
        """The products of the walls' unit normals; in ``AA``, if a label is irrational."""
        from sage.rings.universal_cyclotomic_field import UniversalCyclotomicField

        cyclotomic = UniversalCyclotomicField()
        if R is None:
            # A large square root has too many terms as a sum of roots of unity.
            is_small = self._gram.base_ring() is ZZ and self._matrix.base_ring() in (ZZ, QQ)
            R = cyclotomic if is_small else AA
        form = matrix.identity(R, self.rank())
        for i, j, strength in bonds(self._gram):
            root = AA(strength).sqrt()
            if R is cyclotomic:
                # There the square root may come with either sign.
                root = R(strength).sqrt()
                root *= AA(root).sign()
            form[i, j] = form[j, i] = -R(root) / 2
        form.set_immutable()
        return form


def coxeter_matrix(gram: Matrix, ultraparallel: str) -> Any:
    labels = labelled_matrix(gram, ultraparallel)
    if ultraparallel == "distance" and any(strength > 4 for *_, strength in bonds(gram)):
        return typecall(_WithDistances, labels, gram)
    return CoxeterMatrix(labels, index_set=tuple(range(gram.nrows())), coxeter_type_check=False)
