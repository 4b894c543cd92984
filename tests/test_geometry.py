"""Invariants, Sage's Coxeter machinery, reduction, K3 surfaces and export."""

import json
from collections import Counter
from itertools import combinations, islice
from random import Random

import pytest
from sage.combinat.root_system.weyl_group import WeylGroup
from sage.libs.gap.libgap import libgap
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.symbolic.constants import pi

from sage_edgewalk import LorentzianLattice
from sage_edgewalk._algorithm import diagrams, faces

pytestmark = pytest.mark.filterwarnings("ignore::sage_edgewalk.errors.IncompleteWarning")

REAL = RealField(140)


def chamber(name, norms=None, **options):
    return LorentzianLattice(name).weyl_chamber(norms, **options)


def l_value(discriminant):
    return REAL(pari.lfun(discriminant, 2, precision=192))


@pytest.mark.parametrize(
    ("name", "norms", "discriminant", "index"),
    [
        ("I(3,1)", None, -4, 1),
        ("U + A1^2", [2], -4, 2),
        ("U + A2", None, -3, 1),
        ("U + A2", [2], -3, 2),
        ("U + <2,4>", None, -8, 1),
        ([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 2, 1], [0, 0, 1, 4]], None, -7, 2),
    ],
)
def test_volumes_in_dimension_3(name, norms, discriminant, index):
    # Humbert's volume of the Bianchi orbifold, which covers that of the lattice four times.
    bianchi = REAL(-discriminant).sqrt() ** 3 * l_value(discriminant) / 24
    polyhedron = chamber(name, norms)
    assert polyhedron.symmetry_order() == index
    assert abs(polyhedron.volume(prec=130) - index * bianchi / 4) < REAL(10) ** -36


@pytest.mark.parametrize("name", ["<-7,1,1,1>", "U + A2", "<-15,1,1,1>"])
def test_volumes_are_multiples_by_the_index(name):
    whole, part = chamber(name), chamber(name, [2])
    if part.has_finite_volume():
        index = QQ(part.symmetry_order()) / whole.symmetry_order()
        assert abs(part.volume(prec=130) - index * whole.volume(prec=130)) < REAL(10) ** -35
    else:
        assert part.volume() is Infinity


@pytest.mark.parametrize("name", ["I(2,1)", "<-7,1,1>", "<-1,1,13>", "<-30,2,15>", "U + <22>"])
def test_areas_by_gauss_bonnet(name):
    polygon = chamber(name)
    orders = {"A1xA1": 2, "['A', 2]": 3, "['B', 2]": 4, "['G', 2]": 6}
    angles = sum(
        QQ(1) / orders[str(k.cartan_type())] for k in polygon.corners() if not k.is_ideal()
    )
    assert polygon.volume() == (polygon.n_simple_roots() - 2 - angles) * pi
    assert abs(polygon.volume(prec=120) - REAL(polygon.volume())) < REAL(10) ** -33


def test_other_volumes():
    # Ratcliffe and Tschantz, "Volumes of integral congruence hyperbolic manifolds" (1997).
    assert chamber("I(6,1)").volume() == pi**3 / 777600
    assert abs(chamber("<1,-2>").volume(100) - (1 + REAL(2).sqrt()).log()) < REAL(10) ** -29
    with pytest.raises(NotImplementedError, match="not 5"):
        chamber("I(5,1)").volume()


@pytest.mark.parametrize(
    "name", ["I(2,1)", "<-15,1,1>", "U + A2", "<-6,1,1,1>", "U + A1^3", "<1,-2>"]
)
def test_growth_series_counts_elements(name):
    polytope = chamber(name)
    layer, seen, counts = [vector(polytope.interior_point())], set(), []
    for _ in range(6):
        counts.append(len(layer))
        seen |= set(map(tuple, layer))
        layer = list(
            map(vector, {tuple(v * g) for v in layer for g in polytope.reflections()} - seen)
        )
    series = polytope.growth_series()
    assert PowerSeriesRing(ZZ, "t", 6)(series).list() == counts
    assert (1 / series)(1) == polytope.euler_characteristic()
    long = PowerSeriesRing(ZZ, "t", 300)(series)
    assert abs(long[299] / long[298] - polytope.growth_rate()) < 1e-6


@pytest.mark.parametrize("name", ["A4", "B3", "C4", "D5", "E6", "E7", "E8", "F4", "G2"])
def test_degrees(name):
    shape = diagrams.shape(name[0], int(name[1]))
    assert sorted(faces.degrees(shape)) == list(WeylGroup(name).degrees())


@pytest.mark.parametrize("name", ["U + A1^4", "U(2) + D4", "<-6,1,1,1>", "U + A2^2"])
def test_faces_are_those_of_the_polyhedron(name):
    polytope = chamber(name)
    assert polytope.f_vector() == tuple(polytope.polyhedron().f_vector()[2:-1])
    rays = {tuple(ray) for ray in polytope.polyhedron().rays()}
    assert rays == {tuple(corner.vector()) for corner in polytope.corners()}
    for dimension, count in enumerate([*polytope.f_vector(), 1]):
        listed = list(polytope.faces(dimension))
        assert len(listed) == len(set(listed)) == count
    types = Counter(face.cartan_type() for face in polytope.faces(0))
    assert types == Counter(corner.cartan_type() for corner in polytope.corners())


def test_a_large_f_vector():
    polytope = chamber("I(18,1)")
    counts = polytope.f_vector()
    assert (counts[1], counts[-1]) == (polytope.n_edges(), 37)
    assert sum((-1) ** i * count for i, count in enumerate(counts)) == 0
    # Siegel's formula for the covolume of O(18,1), whose index over the reflections is 24.
    zetas = prod(abs(QQ(pari.bernfrac(2 * k))) / (2 * k) for k in range(1, 10))
    assert polytope.euler_characteristic() == -24 * (2**9 + 1) * zetas / 2**9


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
