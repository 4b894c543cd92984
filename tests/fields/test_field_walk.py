"""The walk over totally real fields, against records, the walk over Z, and other methods."""

import json
from itertools import combinations
from random import Random

import pytest
from cases import EVERY_CASE, SLOW, recorded
from field_cases import gram_of, lattice_of, mirrors_in_box, moved
from sage.graphs.graph import Graph
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi

from sage_edgewalk import LorentzianLattice, verify_certificate
from sage_edgewalk.lattice._field_lattice import FieldLattice
from sage_edgewalk.reading._field_objects import field_of


def polygon_angles(chamber):
    """In cyclic order, from every start and both ways."""
    labels = chamber.coxeter_matrix("infinity")
    pairs = combinations(labels.index_set(), 2)
    cycle = list(Graph([pair for pair in pairs if labels[pair] > 0]).depth_first_search(0))
    angles = [labels[i, j] for i, j in zip(cycle, cycle[1:] + cycle[:1])]
    return [own[i:] + own[:i] for own in (angles, angles[::-1]) for i in range(len(angles))]


@pytest.mark.parametrize("is_moved", [False, True])
@pytest.mark.parametrize("part", range(2))
def test_recorded_cases(part, is_moved):
    for number, case in list(enumerate(recorded("number_fields")))[part :: 2 if EVERY_CASE else 14]:
        lattice = moved(lattice_of(case), Random(number)) if is_moved else lattice_of(case)
        place = lattice.lorentzian_place()
        assert abs(place(place.domain().gen()) - case["embedding"]) < 1e-9
        assert lattice.is_reflective() == case["reflective"], case["name"]
        if case["reflective"]:
            chamber = lattice.weyl_chamber()
            found = {"n_simple": chamber.n_simple_roots(), "f_vector": list(chamber.f_vector())}
            found["ordinary_corners"] = chamber.n_ordinary_corners()
            assert found == {key: case.get(key, value) for key, value in found.items()}
            assert "angles" not in case or case["angles"] in polygon_angles(chamber)
        if SLOW or (lattice.rank() < 5 and not is_moved and number % 3 == 0):
            certificate = json.loads(json.dumps(lattice.weyl_chamber().certificate()))
            assert verify_certificate(certificate, thorough=lattice.rank() == 3)


def test_the_rationals_give_the_old_chambers():
    rationals, count = field_of("Q"), 0
    for case in recorded("census")[:: 5 if SLOW else 50 if EVERY_CASE else 200]:
        gram = matrix(ZZ, case["gram"])
        if pari(gram).qfsolve().type() == "t_INT":
            old = LorentzianLattice(gram).weyl_chamber()
            corner = old.corner_orbits()[0].vector() if old.is_reflective() else None
            lattice, count = FieldLattice(gram.change_ring(rationals)), count + 1
            ample = list(old.interior_point()) if corner else None
            assert lattice.is_reflective(ample=ample) == old.is_reflective()
            if corner:
                new = lattice.weyl_chamber(ample=ample)
                roots = {tuple(map(ZZ, root)) for root in new.simple_roots()}
                assert roots == set(map(tuple, old.simple_roots()))
                assert new.symmetry_order() == old.symmetry_order()
    assert count > 10


@pytest.mark.parametrize(
    ("name", "field", "classes", "walls"),
    [("<-3-x,1,1>", "x^2-10", 2, 6), ("<1-x,1,1>", "x^4-x^3-3x^2+x+1", 1, 4)],
)
def test_other_fields_by_the_verifier_and_by_trial(name, field, classes, walls):
    lattice = LorentzianLattice(name, field=field)
    chamber, place, gram = lattice.weyl_chamber(), lattice.lorentzian_place(), gram_of(lattice)
    assert gram.base_ring().class_number() == classes and chamber.n_simple_roots() == walls
    assert verify_certificate(chamber.certificate(), thorough=True)
    ideals = [gram.base_ring().ideal(list(root)) for root in chamber.simple_roots()]
    assert all(ideal.is_principal() for ideal in ideals) == (classes == 1)
    if classes > 1:
        corners = matrix([corner.vector() for corner in chamber.corners()]) * gram
        mirrors = list(mirrors_in_box(lattice, 2 if EVERY_CASE else 1))
        assert mirrors and not any(
            {1, -1} <= {place(a).sign() for a in corners * v} for v in mirrors
        )


@pytest.mark.parametrize("order", [7, 9, 11, 16, 30])
def test_triangle_groups(order):
    """Takeuchi's arithmetic groups of type (2, 3, order) are maximal, and have degrees 3 to 5."""
    strength = f"(2+2cos(2pi/{order}))"
    rows = [[2, -1, 0], [-1, 2, f"-{strength}"], [0, f"-{strength}", f"2*{strength}"]]
    chamber = LorentzianLattice(rows).weyl_chamber()
    assert sorted(polygon_angles(chamber)[0]) == [2, 3, order]
    assert chamber.volume() == (QQ(1) / 6 - QQ(1) / order) * pi


def random_lattice(random, field, rank):
    x = field_of(field).gen()
    while True:
        entries = matrix(x.parent(), rank, rank)
        for i in range(rank):
            entries[i, i] = random.randint(1, 5) + random.randint(-2, 2) * x
            for j in range(i):
                entries[i, j] = entries[j, i] = random.randint(-1, 1) + random.randint(-1, 1) * x
        try:
            return LorentzianLattice(entries, field=field)
        except ValueError:
            continue


@pytest.mark.parametrize("seed", range(9 if EVERY_CASE else 4))
def test_random_lattices_have_certificates(seed):
    random = Random(seed)
    field = ["x^2-x-1", "x^2-2", "x^2-3", "x^2-10", "x^2-6", "x^3+x^2-2x-1"][seed % 6]
    lattice = random_lattice(random, field, random.choice([2, 3, 3, 3 + (seed % 6 < 2)]))
    norms = random.choice([None, None, lattice.possible_root_norms()[::2]])
    chamber = lattice.weyl_chamber(norms)
    assert verify_certificate(chamber.certificate(), thorough=True)
    if norms is None and lattice.rank() > 2:
        other = moved(lattice, random).weyl_chamber()
        assert repr(other) == repr(chamber) and other.symmetry_order() == chamber.symmetry_order()


def test_a_line_that_no_mirror_crosses():
    chamber = LorentzianLattice("<-phi,1,1>").weyl_chamber(root_norms=[])
    kind, point, symmetry = chamber.infinite_volume_proof()
    assert kind == "line" and point * symmetry in chamber
    assert verify_certificate(chamber.certificate())
    with pytest.raises(ValueError, match="separates the point"):
        verify_certificate({**chamber.certificate(), "root_norms": None})


def test_chosen_norms_give_a_union_of_chambers():
    lattice = LorentzianLattice("<-phi,1,1,1>")
    simplex, dodecahedron = lattice.weyl_chamber(), lattice.weyl_chamber(root_norms="phi^2")
    assert dodecahedron.f_vector() == (20, 30, 12) and dodecahedron.symmetry_order() == 120
    assert abs(dodecahedron.volume() - 120 * simplex.volume()) < 1e-12
    # Johnson, Kellerhals, Ratcliffe and Tschantz, The size of a hyperbolic Coxeter simplex.
    assert abs(simplex.volume() - 0.0358850633) < 1e-10
    with pytest.raises(ValueError, match="cuts the polyhedron"):
        verify_certificate({**dodecahedron.certificate(), "root_norms": None}, thorough=True)
