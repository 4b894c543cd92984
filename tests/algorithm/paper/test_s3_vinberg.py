"""Vinberg's algorithm, alone and against edgewalking."""

import gc
import tracemalloc
from itertools import combinations, islice
from random import Random

import pytest
from cases import only_in_ci, recorded
from oracles import chamber_record, lorentzian_gram, roots_in_box, unimodular
from sage.modules.free_module_element import vector
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice

from sage_edgewalk import LorentzianLattice, WalkStopped, verify_certificate, vinberg_roots
from sage_edgewalk._algorithm.paper import s8_rank2 as rank2


def squared_priority(root, control):
    return root.inner_product(control) ** 2 / abs(root.inner_product(root))


def agree_from(chamber, corner, norms):
    control = corner.vector()
    roots = list(chamber.lattice().vinberg_roots(control, norms, batch0=corner.simple_roots()))
    priorities = [squared_priority(root, control) for root in roots]
    return priorities == sorted(priorities) and sorted(roots) == sorted(chamber.simple_roots())


@only_in_ci
def test_recorded_cases_agree_with_edgewalking():
    """All cases tried must agree; those on which Vinberg needs many batches are not tried."""
    compared = []
    for case in recorded("literature") + recorded("census")[::100]:
        if case["reflective"] and len(case["gram"]) <= 14:
            chamber = LorentzianLattice(case["gram"]).weyl_chamber(case["root_norms"])

            def batches(corner, chamber=chamber):
                k = corner.vector()
                return max(
                    abs(r.inner_product(k)) / r.inner_product(r) for r in chamber.simple_roots()
                )

            corner = min(chamber.corner_orbits()[:5], key=batches)
            if batches(corner) <= {2: 10**4, 3: 60, 4: 20}.get(len(case["gram"]), 8):
                assert agree_from(chamber, corner, case["root_norms"]), case["name"]
                compared.append(len(case["gram"]))
    assert len(compared) >= 300 and set(compared) == set(range(2, 15))


@pytest.mark.parametrize(
    ("name", "norms"),
    [("I(4,1)", None), ("U + D4", [2]), ("U(-2) + A2(-1)", None), ("<-6,1,1>", None), ("U", None)],
)
def test_from_every_corner(name, norms):
    chamber = LorentzianLattice(name).weyl_chamber(norms)
    assert all(agree_from(chamber, corner, norms) for corner in chamber.corners())


def test_the_walls_at_a_cusp_alone_never_pass_for_finite_volume():
    """They bound a cone that holds a line, and its other generators may be timelike."""
    random = Random(1)
    for name in ["A3 + <-2>", "I(3,1)", "I(5,1)", "U + A1^2", "U(2) + A2", "<-4,1,1>", "U + <6>"]:
        gram = LorentzianLattice(name).gram_matrix()
        for _ in range(4):
            chamber = LorentzianLattice(gram).weyl_chamber()
            for cusp in (corner for corner in chamber.corners() if corner.is_ideal()):
                assert agree_from(chamber, cusp, None), gram
            change = unimodular(random, gram.nrows(), 4)
            gram = change * gram * change.transpose()


@pytest.mark.parametrize("seed", range(30))
def test_any_control_vector(seed):
    """Reflective or not, the roots up to a bound are simple roots of the chamber around it."""
    random = Random(seed)
    lattice = LorentzianLattice(lorentzian_gram(random, 2 + seed % 4, 4))
    chamber = lattice.weyl_chamber()
    control = chamber.interior_point()
    known = list(islice(chamber.iter_simple_roots(), 6))
    bound = min((squared_priority(r, control) for r in known), default=1).sqrt(prec=53) + 1
    iterator = lattice.vinberg_roots(control, bound=bound, max_batches=300)
    found = list(iterator)
    assert all(r.inner_product(s) <= 0 for r in found for s in known if r != s)
    if iterator.batches_examined() < 300:
        assert {r for r in known if squared_priority(r, control) <= bound**2} <= set(found)


@pytest.mark.parametrize(
    ("name", "norms"),
    [("I(10,1)", None), ("U + A2^2", None), ("<-15,1,1>", None), ("U + D4(-1)", None), ("U", [4])],
)
def test_the_same_kind_of_chamber_without_a_rank_2_search(name, norms, monkeypatch):
    expected = chamber_record(LorentzianLattice(name).weyl_chamber(norms))
    if norms is None:
        monkeypatch.setattr(rank2, "advance", None)
        monkeypatch.setattr("sage_edgewalk._algorithm.walk.by_vinberg._PATIENCE_SECONDS", 10**6)
    chamber = LorentzianLattice(name).weyl_chamber(norms, algorithm="vinberg")
    assert {**chamber_record(chamber), "simple_roots": 0} == {**expected, "simple_roots": 0}
    assert verify_certificate(chamber.certificate(), thorough=True)


def test_options_of_the_chamber(monkeypatch):
    lattice = LorentzianLattice("I(3,1)")
    ample = (9, 4, -2, 1)
    assert lattice.weyl_chamber(ample=ample, algorithm="vinberg") == lattice.weyl_chamber(
        ample=ample
    )
    cusp = lattice.weyl_chamber(corner=(1, 1, 0, 0), algorithm="vinberg").corners()[0]
    assert tuple(cusp.vector()) == (1, 1, 0, 0)
    with pytest.raises(ValueError, match="not a corner"):
        lattice.weyl_chamber(corner=ample, algorithm="vinberg")
    with pytest.raises(ValueError, match="algorithm must be"):
        lattice.weyl_chamber(algorithm="other")
    with pytest.raises(WalkStopped):
        LorentzianLattice("<1,-1000000007>").weyl_chamber(algorithm="vinberg", timeout=0.2)
    monkeypatch.setattr("sage_edgewalk._algorithm.walk.by_vinberg._PATIENCE_SECONDS", 0)
    with pytest.raises(ValueError, match="not reflective"):
        LorentzianLattice("U + <46>").weyl_chamber(algorithm="vinberg")


def test_leech_roots_come_lazily_in_bounded_memory():
    lattice = LorentzianLattice("II(25,1)")
    rho = sum(lattice.gram_matrix()[2:10, 2:10].inverse().rows())
    weyl = lattice([30, -31] + 3 * list(rho))
    assert weyl.inner_product(weyl) == 0
    roots = lattice.vinberg_roots(weyl)
    first = list(islice(roots, 100))
    assert all(r.inner_product(s) <= 0 for r, s in combinations(first, 2))
    tracemalloc.start()
    kept = []
    for count in (1000, 2000):
        for root in islice(roots, count):
            assert (root.inner_product(root), root.inner_product(weyl)) == (2, -1)
        gc.collect()
        kept.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert kept[1] - kept[0] < 20_000 and not roots.is_complete()


@pytest.mark.parametrize(
    ("name", "norms"), [("U + <12>", [2]), ("U(3) + <8>", [2]), ("U(5) + <8>", [2])]
)
def test_infinite_batches_against_a_box(name, norms):
    lattice = LorentzianLattice(name)
    cusp = lattice.gen(0)
    iterator = lattice.vinberg_roots(cusp, norms)
    roots = list(islice(iterator, 60))
    box = [lattice(v) for v in roots_in_box(lattice.gram_matrix(), 6)]
    box = [r for r in box if r.inner_product(r) in norms and r.inner_product(cusp) <= 0]
    nearest = max(r.inner_product(cusp) for r in box)
    assert len(set(roots)) == 60
    assert all(r in roots for r in box if r.inner_product(cusp) == nearest)


@pytest.mark.parametrize(("name", "determinant"), [("E8", 1), ("A2", 3), ("D5", 4), ("E6", 3)])
def test_spherical_case(name, determinant):
    lattice = IntegralLattice(name)
    for control in (lattice.gen(0), sum(lattice.gens())):
        iterator = vinberg_roots(lattice, control)
        roots = list(iterator)
        assert iterator.is_complete() and all(r.inner_product(control) <= 0 for r in roots)
        assert lattice.sublattice(roots).determinant() == determinant


def test_bad_input():
    lattice = LorentzianLattice("I(2,1)")
    for arguments, options, cause in (
        ((0, 1, 0), {}, "spacelike"),
        ((0, 0, 0), {}, "zero"),
        ((1, 0, 0), {"batch0": [(0, 1, 0), (0, 0, 1)]}, "not a system of simple roots"),
        ((1, 0, 0), {"batch0": []}, "not a system of simple roots"),
        ((1, 0, 0), {"bound": -1}, "negative"),
    ):
        with pytest.raises(ValueError, match=cause):
            lattice.vinberg_roots(vector(arguments), **options)


@pytest.mark.parametrize("bound", [4, 5])
def test_a_bound_needs_no_vertices(bound):
    """The polyhedron of these roots has too many to list."""
    roots = LorentzianLattice("I(16,1)").vinberg_roots([6] + [1] * 16, root_norms=[1], bound=bound)
    assert len(list(roots)) == 16 + 120 and not roots.is_complete()
