"""Files that the last release stored, if they lie beside the checkout, give its results."""

import json
import shutil

import pytest
from cases import released
from sage.misc.persist import load

from sage_edgewalk import LorentzianLattice, PartialWalk, classify, verify_certificate

NAMES = ["finite", "k3-sign", "non-elementary", "parabolic", "rank-2", "partial"]


@pytest.mark.parametrize("name", NAMES)
def test_chambers(name, tmp_path):
    expected = json.loads(released("expected.json").read_text())[name]
    saved = load(str(released(f"{name}.sobj")))
    assert isinstance(saved, PartialWalk) == (name == "partial")
    checkpoint = shutil.copyfile(released(f"{name}.checkpoint.json"), tmp_path / "walk.json")
    lattice = LorentzianLattice(expected["lattice"])
    for chamber in (
        saved.resume() if name == "partial" else saved,
        lattice.weyl_chamber(expected["root_norms"], checkpoint=checkpoint),
        LorentzianLattice(expected["lattice"]).weyl_chamber(expected["root_norms"]),
    ):
        assert chamber.lattice() == lattice
        assert chamber.has_finite_volume() == expected["finite_volume"]
        assert chamber.symmetry_type() == expected["symmetry_type"]
        if "simple_roots" in expected:
            assert sorted(map(list, chamber.simple_roots())) == expected["simple_roots"]
    if name != "partial":
        certificate = json.loads(released(f"{name}.certificate.json").read_text())
        assert verify_certificate(certificate)
        assert certificate["reflective"] == expected["finite_volume"]


def test_a_classification_is_finished(tmp_path):
    earlier = released("half-classified.jsonl")
    output = shutil.copyfile(earlier, tmp_path / "out.jsonl")
    result = classify(released("lattices.txt"), output, jobs=1)
    assert [record["reflective"] for record in result] == [True, False, True, True]
    assert output.read_bytes().startswith(earlier.read_bytes())
