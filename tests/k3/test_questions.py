"""Surfaces as papers give them: by a transcendental lattice, or by curves and a polarization."""

from random import Random

import pytest
from cases import DATA, EVERY_CASE, recorded
from oracles import box, unimodular
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, load, loads

from sage_edgewalk import K3Surface, LorentzianLattice
from sage_edgewalk._algorithm.group import isometries, vectors
from sage_edgewalk.cli import main


def question(key):
    return next(row for row in recorded("questions") if key in row)


def test_the_fermat_quartic():
    row, random = question("span"), Random(0)
    spanned = LorentzianLattice.spanned_by(row["span"])
    change = unimodular(random, 20, 30, 1)
    lines = [v * ~change for v in spanned.spanning_vectors()]
    h = sum(c * line for c, line in zip(row["hyperplane"], lines))
    surface = K3Surface(-change * spanned.gram_matrix() * change.transpose(), ample=h)
    assert surface.picard_lattice().determinant() == row["determinant"]
    assert surface.transcendental_lattice().gram_matrix() == matrix(row["transcendental"])
    assert sorted(map(list, surface.rational_curves(h, 1))) == sorted(map(list, lines))
    counts = row["curves_by_degree"][: 3 if EVERY_CASE else 2]
    assert [len(surface.rational_curves(h, d + 1)) for d in range(len(counts))] == counts
    assert surface.is_ample(h) and not surface.is_nef(lines[0])
    assert surface.is_nef(h - lines[0]) and not surface.is_ample(h - lines[0])


@pytest.mark.skipif(not EVERY_CASE, reason="takes ten seconds")
def test_the_fibrations_of_a_singular_surface():
    row = question("jacobian_fibration_orbits")
    surface = K3Surface.from_transcendental(row["transcendental"])
    fibrations = surface.elliptic_fibrations()
    assert [f.multisection_index for f in fibrations] == [1] * row["jacobian_fibration_orbits"]
    assert all(surface.is_nef(f.fibre_class) for f in fibrations[:5])
    assert not surface._computation.home.isometries().hull.tiles


def kinds(surface):
    fibrations = surface.elliptic_fibrations()
    assert all(f.fibre_class in surface.nef_cone() for f in fibrations)
    return (
        sorted(
            (f.multisection_index, f.kodaira_types, f.torsion, f.orbit_size) for f in fibrations
        ),
        [
            sorted(len(surface.contracted_curves(h)) for h in surface.polarizations(d))
            for d in (2, 4)
        ],
        surface.automorphism_index(),
    )


@pytest.mark.parametrize(
    "name",
    [
        "U + A1^2 + <-36>",
        "U + A2 + <-30>",
        "U + A2(3) + <-18>",
        "U + <-32> + A3",
        "U(2) + <-92>+ <-4>",
    ],
)
def test_arithmetic_against_the_tiling(name, monkeypatch):
    expected = kinds(K3Surface(name))
    monkeypatch.setattr(isometries, "HIGH_RANK", 4)
    monkeypatch.setattr(vectors, "HIGH_RANK", 4)
    surface = K3Surface(name)
    assert kinds(surface) == expected
    assert surface._computation.home.isometries().arithmetic_cusps is not None


@pytest.mark.parametrize("name", ["U + <-6>", "U + A2", "[4 1; 1 -2]", "U(2) + A1", "[2 4; 4 2]"])
def test_curves_and_nef_classes_against_the_chamber(name):
    surface, lazy = K3Surface(name), K3Surface(name)
    cone, h = surface.nef_cone(), surface.ample_class()
    classes = list(map(surface.picard_lattice(), box(len(h), 2)))
    assert [lazy.is_nef(v) for v in classes] == [v in cone for v in classes]
    curves = [r for r, _ in zip(cone.iter_simple_roots(), range(200))]
    for degree in {h.inner_product(r) for r in curves[:4]} | {0, 1}:
        expected = [r for r in curves if h.inner_product(r) == degree]
        assert sorted(lazy.rational_curves(2 * h, 2 * degree)) == sorted(expected)
    assert lazy.is_ample(h) and not lazy.is_ample(-h)
    known = {f.kodaira_types for f in surface.elliptic_fibrations()}
    for f in (v for v in classes if not v.inner_product(v) and 1 in map(abs, v)):
        fibration = lazy.fibration(f)
        assert fibration.fibre_class in cone and fibration.kodaira_types in known


@pytest.mark.parametrize(
    "name", ["A2", "[4 1; 1 6]", "U + <12>", "U(2)^2 + <-4>", "U^2 + E8^2 + <-6>", "U^2 + E8^2"]
)
def test_each_lattice_gives_the_other(name):
    surface = K3Surface.from_transcendental(name)
    transcendental, picard = surface.transcendental_lattice(), surface.picard_lattice()
    assert transcendental.signature_pair() == (2, 20 - picard.rank())
    opposite = transcendental.discriminant_group().twist(-1)
    assert picard.genus() == opposite.genus(picard.signature_pair())
    if name != "[4 1; 1 6]":
        assert K3Surface(picard).transcendental_lattice().genus() == transcendental.genus()


def test_values_that_the_tiling_gives_in_rank_11_and_12():
    assert K3Surface("U(2) + E8(2) + <-28>").automorphism_index() == 49630513043865600
    assert len(K3Surface("U + E8 + A1 + <-6>").polarizations(2)) == 11
    assert len(K3Surface("U + E8 + <-32> + A1").elliptic_fibrations()) == 27


def test_a_saved_surface_keeps_its_transcendental_lattice():
    surface = load(str(DATA / "saved-k3-v2.sobj"))
    assert loads(dumps(surface)) == surface != K3Surface(surface.picard_lattice())
    assert surface.transcendental_lattice().gram_matrix() == matrix([[4, 1], [1, 6]])


def test_a_huge_discriminant_group_is_not_listed():
    surface = K3Surface.from_transcendental("A2(1000000007)")
    assert "the rotations of the transcendental lattice A2(1000000007)" in repr(surface)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: K3Surface.from_transcendental("<1,2>"), "is even"),
        (lambda: K3Surface.from_transcendental("U"), r"signature \(1, 1\)"),
        (lambda: K3Surface.from_transcendental("U(2)^2 + E8(2)^2"), "no K3 surface has"),
        (lambda: K3Surface.from_transcendental("U + E8^2 + [2 15; 15 -2]"), "2 different Picard"),
        (lambda: K3Surface("U + E8^2 + [-4 1; 1 -6]").transcendental_lattice(), "2 different"),
        (lambda: K3Surface("U + A1").fibration((2, 0, 0)), "must be primitive"),
        (lambda: K3Surface("U + A1").fibration((1, 1, 0)), "square 0"),
        (lambda: K3Surface("U + A1").rational_curves((1, 0, 0), 1), "positive square"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_command(capsys):
    assert main(["k3", "--transcendental", "U^2 + E8", "--table", "csv"]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == ["II*,E8,0,none,1,1"]


def test_the_group_of_picard_rank_1_answers():
    group = K3Surface("<4>").automorphism_group()
    assert (group.order(), group.index(group), group.abelian_invariants()) == (1, 1, ())
    assert group.as_finitely_presented_group().order() == 1
    stored = load(str(DATA / "saved-rank-1-group-v2.sobj"))
    assert stored.index(group) == 1
    assert stored.invariant_bilinear_form() == matrix([[4]])
    with pytest.raises(TypeError, match="not in this group"):
        group.index([matrix([[-1]])])


def test_the_first_format_of_the_group_of_picard_rank_1_opens():
    pytest.importorskip("sage.categories.dedekind_domains", reason="a newer Sage wrote the file")
    stored = load(str(DATA / "saved-rank-1-group-v1.sobj"))
    assert stored.invariant_bilinear_form() == matrix([[4]])
