"""Seeded properties of whole chambers."""

from itertools import combinations, islice
from random import Random

import pytest
from oracles import chamber_record, is_root, lorentzian_gram, roots_in_box, unimodular
from sage.modules.free_module_element import vector

from sage_edgewalk import LorentzianLattice

INVARIANT = ["reflective", "n_simple", "edges", "ideal_corners", "symmetry_order", "symmetry_type"]


def invariants(gram, norms=None):
    record = chamber_record(LorentzianLattice(gram).weyl_chamber(norms))
    return [record.get(key) for key in [*INVARIANT, "corner_orbits"]]


@pytest.mark.parametrize("seed", range(60))
def test_basis_scale_and_sign_change_nothing(seed):
    random = Random(seed)
    rank = 2 + seed % 4
    gram = lorentzian_gram(random, rank, [30, 9, 4, 3][rank - 2])
    norms = random.choice([None, None, [2], [1, 2], [2, 4, 6]])
    expected = invariants(gram, norms)
    change = unimodular(random, rank, 12, 10 ** random.choice([1, 8]))
    assert invariants(change * gram * change.T, norms) == expected
    assert invariants(6 * gram, norms and [6 * n for n in norms]) == expected
    if rank > 2:
        assert invariants(-gram, norms and [-n for n in norms]) == expected


@pytest.mark.parametrize("name", ["U + E8", "I(12,1)", "<-15,1,1,1>", "U + A2^2(3)"])
def test_basis_with_hundreds_of_digits(name):
    gram = LorentzianLattice(name).gram_matrix()
    change = unimodular(Random(1), gram.nrows(), 8 * gram.nrows(), 10**9)
    skewed = change * gram * change.T
    assert skewed.height().ndigits() > 200
    assert invariants(skewed) == invariants(gram)


@pytest.mark.parametrize("seed", range(60))
def test_simple_roots_are_simple(seed):
    random = Random(1000 + seed)
    rank = 2 + seed % 3
    gram = lorentzian_gram(random, rank, [20, 10, 5][rank - 2])
    norms = random.choice([None, None, [2], [1, 4], [2, 4]])
    chamber = LorentzianLattice(gram).weyl_chamber(norms)
    roots = [vector(r) for r in islice(chamber.iter_simple_roots(), 40)]
    inside = vector(chamber.interior_point())
    assert inside * gram * inside < 0
    for root in roots:
        assert is_root(gram, root) and root * gram * inside < 0
        assert norms is None or root * gram * root in norms
    assert all(r * gram * s <= 0 for r, s in combinations(roots, 2))

    # No mirror separates a corner from the interior point.
    corners = [vector(k.vector()) for k in islice(chamber.corners(), 12)]
    for root in roots_in_box(gram, [12, 5, 2][rank - 2]):
        if norms is None or root * gram * root in norms:
            side = root * gram * inside
            assert side and all(side * (root * gram * k) >= 0 for k in corners)


def test_the_same_input_gives_the_same_output():
    first, second = (LorentzianLattice("U + A2^4").weyl_chamber() for _ in range(2))
    assert first.simple_roots() == second.simple_roots()
    assert list(first.corners()) == list(second.corners())
    assert first == second != first.lattice().weyl_chamber(ample=-first.interior_point())
