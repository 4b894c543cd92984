"""Every genus one fibration of a nef cone, whatever its Mordell-Weil rank."""

from collections import Counter
from math import prod

import pytest
from cases import EVERY_CASE, recorded
from sage.libs.pari import pari
from sage.rings.infinity import Infinity

from sage_edgewalk import LorentzianLattice


def nef_cone(data):
    return LorentzianLattice(data).weyl_chamber([2])


def root_type(fibration):
    names = Counter(f"{t.type()}{len(t.index_set()) - 1}" for t in fibration.reducible_fibres)
    return {f"{count if count > 1 else ''}{name}" for name, count in names.items()}


def test_positive_rank():
    (fibration,) = nef_cone("[0 1 0; 1 -2 0; 0 0 -4]").elliptic_fibrations()
    assert (fibration.mordell_weil_rank, fibration.orbit_size, len(fibration)) == (1, 1, 7)
    fibrations = nef_cone("U + E8(-1)^2 + A1(-1)^2").elliptic_fibrations()
    assert len(fibrations) == 13 and {f.orbit_size for f in fibrations} == {Infinity}


@pytest.mark.parametrize(
    "name", ["U + A2(-1) + <-22>", "U + E8(-1) + <-14>", "U(2) + A2(-1) + <-10>"]
)
def test_fibres_and_frames(name):
    cone = nef_cone(name)
    for fibration in cone.elliptic_fibrations():
        assert fibration.fibre_class in cone
        for affine, curves in zip(fibration.reducible_fibres, fibration.components):
            assert sum(m * c for m, c in zip(affine.a(), curves)) == fibration.fibre_class
            assert all(c.inner_product(cone.interior_point()) > 0 for c in curves)
        frame = -fibration.frame.gram_matrix()
        assert frame.det() * fibration.multisection_index**2 == abs(cone.lattice().determinant())
        roots = pari(frame).qfminim(2)[2]
        assert frame.nrows() - (roots.matrank() if len(roots) else 0) == fibration.mordell_weil_rank


def test_no_curves():
    cone = nef_cone("[0 2 2; 2 0 2; 2 2 0]")
    assert cone.minus_two_curves() == () and cone.dual_graph().order() == 0
    assert [f.multisection_index for f in cone.elliptic_fibrations()] == [2]
    with pytest.raises(ValueError, match="infinitely many"):
        nef_cone("U + <-4>").minus_two_curves()


def test_recorded_frames():
    cases = [c for c in recorded("k3") if "frame_list" in c]
    for case in (c for c in cases if EVERY_CASE or len(c["gram"]) <= 16):
        fibrations = nef_cone(case["gram"]).elliptic_fibrations()
        found = [
            (sorted(root_type(f)), f.mordell_weil_rank, prod(f.torsion))
            for f in fibrations
            if f.multisection_index == 1
        ]
        expected = [(sorted(filter(None, t.split("+"))), *rest) for t, *rest in case["frame_list"]]
        assert sorted(found) == sorted(expected), case["name"]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("U + E8 + <-4>", "U + E8(-1) + <-4>"),
        ("U + E8^2 + A2(-1) + <-12>", "U + E8(-1)^2 + A2(-1) + <-12>"),
    ],
)
def test_a_geometers_name_gets_advice(name, advice):
    with pytest.raises(ValueError, match="signature") as error:
        LorentzianLattice(name)
    assert str(error.value).endswith(f"write {advice!r}")
