"""Sage's Coxeter machinery, reduction, K3 surfaces and export."""

import json
from itertools import combinations, islice
from random import Random

import pytest
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice

from sage_edgewalk import LorentzianLattice


def chamber(name, norms=None, **options):
    return LorentzianLattice(name).weyl_chamber(norms, **options)


def test_coxeter_and_cartan_matrices():
    polygon = chamber("<-15,1,1>")
    gram, labels = polygon.gram_matrix(), polygon.coxeter_matrix()
    graph, reflections = polygon.coxeter_diagram(), polygon.reflections()
    for i, j in combinations(range(4), 2):
        label, cartan = labels[i, j], polygon.cartan_matrix()
        assert cartan[i, j] * gram[i, i] == 2 * gram[i, j]
        assert graph.has_edge(i, j) == (label != 2)
        if label > 0:
            powers = [(reflections[i] * reflections[j]) ** k for k in range(1, 7)]
            assert [power == 1 for power in powers].index(True) + 1 == label
        else:
            assert label**2 * gram[i, i] * gram[j, j] == gram[i, j] ** 2 and label < -1
            assert polygon.coxeter_matrix("infinity")[i, j] == -1


def test_polyhedron_in_an_ambient_space():
    basis = [(1, 0, 0, 0), (0, 1, 1, 0), (0, 0, 1, 1)]
    triangle = chamber(IntegralLattice(matrix.diagonal([1, -1, -1, -1]).dense_matrix(), basis))
    cone = triangle.polyhedron()
    assert {tuple(r) for r in cone.rays()} == {tuple(k.vector()) for k in triangle.corners()}
    for root, g in zip(triangle.simple_roots(), triangle.weyl_group().gens()):
        assert root * g == -root


@pytest.mark.parametrize(
    ("name", "norms"),
    [
        ("I(4,1)", None),
        ("U + <4>", [2]),
        ("U + <46>", None),
        ("<31> + I3(-1)", None),
        ("U(4) + <2,4>", [2]),
    ],
)
def test_reduction_undoes_reflections(name, norms):
    polytope, random = chamber(name, norms), Random(0)
    lattice, roots = polytope.lattice(), list(islice(polytope.iter_simple_roots(), 25))
    for start in [polytope.interior_point(), *(k.vector() for k in islice(polytope.corners(), 8))]:
        v = start * prod(lattice.reflection(random.choice(roots)) for _ in range(5))
        image, word = polytope.reduce(v)
        assert image == start == v * prod(lattice.reflection(root) for root in word)
        assert start in polytope and (v in polytope) == (v == start) and -start not in polytope
        sign = roots[0].inner_product(roots[0]).sign()
        assert all(r == s or sign * r.inner_product(s) <= 0 for r in word for s in roots)
    assert polytope.reduce(vector(v) / 7)[0] == vector(start) / 7
    with pytest.raises(ValueError, match="opposite"):
        polytope.reduce(-start)
    with pytest.raises(ValueError, match="spacelike"):
        polytope.reduce(roots[0])
    assert roots[0] not in polytope and "text" not in polytope


@pytest.mark.parametrize(
    ("name", "norms"), [("I(5,1)", None), ("U(-1) + E8(-1)", None), ("U + <6>", [2]), ("U", None)]
)
def test_weyl_vectors(name, norms):
    polytope = chamber(name, norms)
    rho, gram = vector(polytope.weyl_vector()), polytope.lattice().gram_matrix()
    for root in map(vector, islice(polytope.iter_simple_roots(), 30)):
        assert 2 * rho * gram * root == -root * gram * root


@pytest.mark.parametrize("name", ["I(14,1)", "<-31> + I3"])
def test_no_weyl_vector(name):
    assert chamber(name).weyl_vector() is None


def test_k3_surfaces():
    assert not chamber("U + A2(-1) + <-4>", [2]).has_finite_automorphism_group()
    nef = chamber("U + E7(-1) + A1(-1)", [2])
    assert nef.has_finite_automorphism_group()
    assert nef.dual_graph().order() == len(nef.minus_two_curves())
    assert sum(f.orbit_size for f in nef.elliptic_fibrations()) == nef.n_ideal_corners()
    for fibration in nef.elliptic_fibrations():
        # The formulas of Shioda and Tate, for Mordell-Weil rank 0.
        assert 2 + sum(len(curves) - 1 for curves in fibration.components) == 10
        orders = prod(t.classical().cartan_matrix().det() for t in fibration.reducible_fibres)
        assert orders * fibration.multisection_index**2 == 4 * prod(fibration.torsion) ** 2
        for affine, curves in zip(fibration.reducible_fibres, fibration.components):
            assert sum(m * c for m, c in zip(affine.a(), curves)) == fibration.fibre_class
    assert {f.kodaira_types for f in nef.elliptic_fibrations()} >= {("III*", "I2/III")}
    with pytest.warns(UserWarning, match="twist"):
        assert [f[4:] for f in chamber("U(2)", [2]).elliptic_fibrations()] == [(2, (), 2)]
    for wrong in (chamber("I(1,3)", [2]), chamber("U + A2(-1)")):
        with pytest.raises(ValueError, match="odd|root_norms"):
            wrong.dual_graph()


@pytest.mark.parametrize(("name", "norms"), [("<-15,1,1>", None), ("U + <4>", [2])])
def test_gap_reads_the_export(name, norms, tmp_path):
    polytope, path = chamber(name, norms), tmp_path / "chamber.g"
    path.write_text(polytope.to_gap())
    record, expected = libgap.ReadAsFunction(str(path))(), json.loads(polytope.to_json())
    for key in ("gram", "reflective", "symmetry_type"):
        assert record[key].sage() == expected[key]
    if polytope.is_reflective():
        assert record["simple_roots"].sage() == [list(r) for r in polytope.simple_roots()]
        assert record["euler_characteristic"].sage() == polytope.euler_characteristic()


def test_coxiter_export():
    header, *edges = chamber("<-15,1,1>").to_coxiter().splitlines()
    assert header == "4 2" and sorted(edge.split()[2] for edge in edges) == ["1", "1", "4"]
