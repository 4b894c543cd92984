"""Results from the literature, on lattices built here."""

from math import factorial

import pytest
from sage.combinat.root_system.cartan_type import CartanType
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity

from sage_edgewalk import LorentzianLattice

# Vinberg, "On groups of unit elements of certain quadratic forms" (1972).
UNIMODULAR = {**{n: n + 1 for n in range(2, 10)}, 10: 12, 11: 13, 12: 14, 13: 15, 14: 17, 17: 22}


@pytest.mark.parametrize(("n", "walls"), UNIMODULAR.items())
def test_odd_unimodular(n, walls):
    assert len(LorentzianLattice(f"I({n},1)").weyl_chamber().simple_roots()) == walls


def test_even_unimodular():
    e10 = LorentzianLattice("II(9,1)").weyl_chamber()
    assert abs(e10.gram_matrix().det()) == 1
    assert [k.cartan_type() for k in e10.corners() if k.is_ideal()] == [CartanType(["E", 8, 1])]
    chamber = LorentzianLattice("II(17,1)").weyl_chamber()
    assert (chamber.n_simple_roots(), chamber.symmetry_order()) == (19, 2)


def test_the_papers_example():
    lattice = LorentzianLattice([[1, 0], [0, -106]])
    first, second = lattice.weyl_chamber(corner=(0, 1)).simple_roots()
    assert tuple(map(abs, first)) == (1, 0)
    assert (abs(second[0]), second[1]) == (41234, 4005)
    assert first.inner_product(second) < 0
    only_norm_one = lattice.weyl_chamber([1], corner=(0, 1)).simple_roots()
    assert tuple(map(abs, only_norm_one[1])) == (32080051, 3115890)


def test_bianchi_groups():
    # Belolipetsky and Mcleod, "Reflective and quasi-reflective Bianchi groups" (2013).
    def gram(m):
        block = [[2, 1], [1, (m + 1) // 2]] if m % 4 == 3 else [[2, 0], [0, 2 * m]]
        return matrix.block_diagonal(matrix([[0, 1], [1, 0]]), matrix(block))

    square_free = [m for m in range(1, 48) if all(m % p**2 for p in (2, 3, 5))]
    found = [m for m in square_free if LorentzianLattice(gram(m)).is_reflective()]
    assert found == [1, 2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 17, 19, 21, 30, 33, 39]


@pytest.mark.parametrize(
    ("name", "norms", "reflective", "finite_volume", "roots", "cusps"),
    [
        ("U", None, True, False, 1, 1),
        ("U", [4], True, False, 0, 2),
        ("<1,-4>", None, True, False, 1, 1),
        ("<1,-2>", None, True, True, 2, 0),
        ("<1,-2>", [1], True, True, 2, 0),
        ("<1,-2>", [3], False, False, 0, 0),
    ],
)
def test_rank_two(name, norms, reflective, finite_volume, roots, cusps):
    chamber = LorentzianLattice(name).weyl_chamber(norms)
    assert LorentzianLattice(name).is_reflective(norms) == chamber.is_reflective() == reflective
    assert chamber.has_finite_volume() == finite_volume
    assert (chamber.n_simple_roots(), chamber.n_ideal_corners()) == (roots, cusps)


def test_binary_form_without_roots():
    # Its class has order 3, so it is not ambiguous.
    chamber = LorentzianLattice([[6, 13], [13, -10]]).weyl_chamber()
    assert chamber.infinite_volume_proof().kind == "line"
    assert chamber.n_simple_roots() == 0
    assert list(chamber.iter_simple_roots()) == []


@pytest.mark.parametrize("name", ["U(4) + <4>", "U(2) + E8(2)", "<-4,12,20,28>"])
def test_no_roots_of_the_chosen_norm(name):
    chamber = LorentzianLattice(name).weyl_chamber([2])
    assert not chamber.has_finite_volume()
    assert chamber.n_simple_roots() == chamber.n_edges() == 0
    assert chamber.symmetry_type() == "non-elementary"


def test_roots_but_no_corner():
    # Two orthogonal roots of norm 2 would need 2-rank 2 modulo the multiples of 4.
    chamber = LorentzianLattice("U(4) + <2> + <4>").weyl_chamber([2])
    assert chamber.infinite_volume_proof().kind in ("line", "cusp")
    assert chamber.n_simple_roots() is Infinity
    assert chamber.n_ordinary_corners() == chamber.n_ideal_corners() == len(chamber.corners()) == 0
    with pytest.raises(ValueError, match="iter_simple_roots"):
        chamber.simple_roots()


def test_almost_roots_are_not_roots():
    # Twice a root of norm 1 reflects the lattice, but is not primitive.
    assert LorentzianLattice("I(3,1)").weyl_chamber([4]).n_simple_roots() == 0
    both = LorentzianLattice("I(3,1)").weyl_chamber([2, 4])
    assert {r.inner_product(r) for r in both.simple_roots()} == {2}


def test_a_supplement_on_the_wrong_light_line():
    chamber = LorentzianLattice("U(6) + I4").weyl_chamber()
    for corner in [k for k in chamber.corner_orbits() if k.is_ideal()]:
        again = chamber.lattice().weyl_chamber(corner=corner.vector())
        assert (again.n_simple_roots(), again.n_edges()) == (
            chamber.n_simple_roots(),
            chamber.n_edges(),
        )


def test_large_glue_code():
    # The long roots of C14 alone make a corner A1^14, glued by the code of all even words.
    chamber = LorentzianLattice("<-8> + D14").weyl_chamber([4], [1] + [0] * 14)
    assert chamber.corners()[0].stabilizer_order() == factorial(14)


@pytest.mark.parametrize("name", ["I(5,1)", "U + A2^2", "<-15,1,1>", "U(2) + D4", "U", "<1,-7>"])
def test_listings_agree_with_counts(name):
    chamber = LorentzianLattice(name).weyl_chamber()
    corners, edges = list(chamber.corners()), list(chamber.edges())
    assert len(set(corners)) == len(corners) == len(chamber.corners())
    assert sum(k.is_ideal() for k in corners) == chamber.n_ideal_corners()
    assert len(set(edges)) == len(edges) == chamber.n_edges()
    assert chamber.corners()[-1] == corners[-1]
    for corner in corners:
        products = {r: r.inner_product(corner.vector()) for r in chamber.simple_roots()}
        assert max(products.values()) <= 0
        assert {r for r in products if not products[r]} == set(corner.simple_roots())
    assert all(len(edge.simple_roots()) == chamber.dimension() - 1 for edge in edges)
