"""The shipped catalogue: against published lists, against plain walks, and against itself."""

import csv
import io
import json
from collections import Counter
from random import Random

import pytest
from cases import DATA, EVERY_CASE, SLOW, named, only_in_ci, recorded
from oracles import output_of, unimodular
from sage.matrix.constructor import matrix
from sage.quadratic_forms.genera.genus import Genus_Symbol_p_adic_ring
from sage.rings.integer_ring import ZZ

from sage_edgewalk import (
    K3Surface,
    LorentzianLattice,
    candidates,
    classify,
    reflective_lattices,
    verify_certificate,
)
from sage_edgewalk._storage import catalogue
from sage_edgewalk.classification import scan
from sage_edgewalk.cli import main

COUNTS = [8595, 4399, 3083, 2396, 1756, 1251, 854, 629, 373, 205, 120, 61, 33, 22, 5, 9, 5, 5, 0, 2]


def sample(usually, in_ci):
    listings = [listing for rank in range(3, 23) for listing in catalogue.listings(rank)]
    return listings[:: 1 if SLOW else in_ci if EVERY_CASE else usually]


def disguised(gram, random):
    change = unimodular(random, len(gram), 2 * len(gram), 2)
    return LorentzianLattice(random.choice([1, -1, 6]) * change * matrix(gram) * change.transpose())


def test_the_counts_and_the_size():
    assert [sum(1 for _ in catalogue.listings(rank)) for rank in range(3, 65)] == COUNTS + [0] * 42
    assert catalogue.SHIPPED.stat().st_size < 2 * 10**6


def test_a_label_names_its_lattice():
    random = Random(1)
    several = [listing for listing in catalogue.listings(3) if listing.n_classes > 1]
    for listing in sample(101, 53) + several[:: 1 if EVERY_CASE else 9]:
        assert LorentzianLattice(listing.label).gram_matrix() == matrix(listing.gram())
        assert disguised(listing.gram(), random).label() == listing.label


def test_a_stored_catalogue_keeps_its_labels():
    stored = DATA / "catalogue-v1.zip"
    listings = [x for rank in (16, 21, 22) for x in catalogue.listings(rank, path=stored)]
    assert len(listings) == 24
    assert listings == [catalogue.labelled(listing.label) for listing in listings]
    for label, gram in json.loads((DATA / "labels-v1.json").read_text()).items():
        assert LorentzianLattice(gram).label() == label


@pytest.mark.parametrize("file", ["census", "literature"])
def test_recorded_lattices_have_labels_just_if_reflective(file):
    random = Random(2)
    cases = [c for c in recorded(file) if len(c["gram"]) > 2]
    # What is reflective for some roots is so for all.
    cases = [c for c in cases if c["root_norms"] is None or c["reflective"]]
    for case in cases[:: 1 if EVERY_CASE else 25]:
        label = disguised(case["gram"], random).label()
        assert (label is not None) == case["reflective"], case["name"]
        if label and case["root_norms"] is None and "n_simple" in case:
            assert catalogue.labelled(label).n_simple == case["n_simple"]


def local_symbols(lattice):
    return {int(s.prime()): s.canonical_symbol() for s in lattice.genus().local_symbols()}


@pytest.mark.parametrize("rank", range(4, 23) if EVERY_CASE else [9, 12, 18])
@only_in_ci
def test_recorded_strongly_squarefree_lattices(rank):
    ours = reflective_lattices(rank, strongly_squarefree=True)
    symbols = list(map(local_symbols, ours))
    found = []
    for row in (row for row in recorded("square_free") if row["rank"] == rank):
        wanted = {
            int(p): Genus_Symbol_p_adic_ring(ZZ(p), symbol).canonical_symbol()
            for p, symbol in row["local_symbols"].items()
        }
        found.append(symbols.index(wanted))
        lattice = ours[found[-1]]
        listing = catalogue.labelled(lattice.label())
        counts = listing.n_simple, listing.ordinary_corners, listing.ideal_corners
        assert counts == (row["n_simple"], row["ordinary_corners"], row["ideal_corners"])
        if SLOW or listing.ordinary_corners < 2000:
            chamber = lattice.weyl_chamber()
            assert chamber.n_edges() == row["edges"]
            if listing.ordinary_corners < 290_000:
                assert list(chamber.f_vector()[:0:-1]) == row["faces"][:-1]
    others = [lattice for i, lattice in enumerate(ours) if i not in found]
    assert len(set(found)) == len(found) and len(others) == (rank == 18)
    for lattice in others:
        assert lattice.is_isometric(named("Borcherds rank 18")["gram"])
        assert verify_certificate(lattice.weyl_chamber().certificate())


def test_recorded_surfaces_with_finitely_many_automorphisms():
    def is_picard(lattice):
        try:
            return bool(K3Surface(lattice))
        except ValueError:
            return False

    def name(lattice):
        return lattice.label(), lattice.determinant()

    ours = reflective_lattices(range(3, 21), root_norms=[2], even=True)
    theirs = [LorentzianLattice(r["gram"]) for r in recorded("lists") if r["list"] == "finite_aut"]
    assert len(theirs) == 118
    assert Counter(map(name, filter(is_picard, ours))) == Counter(map(name, theirs))


@pytest.mark.parametrize("norms", [[2], [1, 2], [2, 6], [4]])
def test_chosen_norms_against_walks(norms):
    chosen = {
        (L.label(), L.determinant()) for L in reflective_lattices([3, 4, 7], root_norms=norms)
    }
    outcomes = set()
    for rank, bound in (3, 40 if EVERY_CASE else 20), (4, 16), (7, 2):
        for _, gram in candidates.genera(rank, 1, up_to=bound):
            lattice = LorentzianLattice(gram)
            verdict = lattice.weyl_chamber(norms).is_reflective()
            assert verdict == ((lattice.label(), lattice.determinant()) in chosen)
            outcomes.add(verdict)
    assert False in outcomes and (True in outcomes or norms == [4])


@pytest.mark.parametrize("rank", range(4, 9))
def test_an_unpruned_scan_finds_nothing_more(rank, tmp_path):
    """With a checkpoint the verdict comes from a walk."""
    bound, labels = 1000 if SLOW else 40 if EVERY_CASE else 16, []
    for number, (name, gram) in enumerate(candidates.genera(rank, 1, up_to=bound, primitive=True)):
        lattice = LorentzianLattice(gram)
        verdict = lattice.is_reflective(checkpoint=tmp_path / f"{number}.json")
        assert verdict == (lattice.label() is not None), name
        labels += [lattice.label()] * verdict
    listed = [x.label for x in catalogue.listings(rank) if int(x.label.split(".")[1]) <= bound]
    assert sorted(labels) == sorted(listed)


def with_part_of_the_dual(gram, multiple):
    """The form on L + multiple * L*, made integral."""
    generators = gram.parent().one().stack(multiple * ~gram)
    denominator = generators.denominator()
    basis = (generators * denominator).change_ring(ZZ).hermite_form(include_zero_rows=False)
    return LorentzianLattice(basis * gram * basis.transpose())


def test_duals_and_fillings_are_listed():
    for listing in sample(199, 83):
        gram = matrix(listing.gram())
        exponent = (~gram).denominator()
        for p, a in exponent.factor():
            for multiple in [exponent // p**a] + [exponent // p] * (a > 1):
                assert with_part_of_the_dual(gram, multiple).label(), (listing.label, multiple)


@only_in_ci
def test_the_counts_of_faces_and_the_volumes():
    for listing in sample(211, 149):
        chamber = LorentzianLattice(listing.label).weyl_chamber()
        corners = chamber.n_ordinary_corners(), chamber.n_ideal_corners()
        assert (chamber.n_simple_roots(), *corners, chamber.symmetry_order()) == listing[4:8]
        if len(listing.triangle) == 4 or (len(listing.triangle) % 2 and sum(corners) <= 300_000):
            assert chamber.check_volume(), listing.label


def printed(capsys, *words):
    assert main(["catalogue", *words]) == 0
    return capsys.readouterr().out


def test_the_command(capsys, tmp_path):
    lines = printed(capsys, "--rank", "4-5", "--compact", "--no-even").splitlines()
    records = list(map(json.loads, lines))
    assert [matrix(r["gram"]) for r in records] == [
        lattice.gram_matrix() for lattice in reflective_lattices([4, 5], compact=True, even=False)
    ]
    assert {(r["rank"], r["ideal_corners"]) for r in records} == {(4, 0)}

    text = printed(capsys, "--rank", "19", "--root-norms", "4", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert rows and "n_simple" not in rows[0]
    for row in rows:
        lattice = LorentzianLattice(row["name"])
        assert lattice.gram_matrix() == matrix(json.loads(row["gram"]))
        assert lattice.determinant() == int(row["determinant"]) and lattice.is_reflective([4])
    (tmp_path / "table.csv").write_text(text)
    assert [r["reflective"] for r in classify(tmp_path / "table.csv", jobs=1)] == [True] * len(rows)

    assert main(["chamber", "U + E8"]) == 0
    assert "Label in the catalogue: R10.1.2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reflective_lattices(2), "at least 3"),
        (lambda: reflective_lattices(b"4"), "the rank"),
        (lambda: scan(4, strongly_squarefree="no"), "True or False"),
        (lambda: reflective_lattices("10-4"), "a range such as"),
        (lambda: reflective_lattices(4, even="yes"), "even must be"),
        (lambda: reflective_lattices(4, root_norms=[0]), "nonzero"),
        (lambda: LorentzianLattice("R21.1.1"), "no label 'R21.1.1'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_no_computation_reads_it():
    code = """
import sys
from sage_edgewalk import LorentzianLattice
L = LorentzianLattice("U + D4")
print(L.is_reflective(), L.weyl_chamber().n_simple_roots(), L.is_isometric("U + A4"))
print("sage_edgewalk._storage.catalogue" in sys.modules)
"""
    assert output_of(code).split() == ["True", "6", "False", "False"]
