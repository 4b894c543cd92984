"""A chamber over a number field: its methods, limits and files."""

import json
import shutil
from itertools import islice
from math import prod

import pytest
from cases import DATA
from interrupting import despite_interrupts
from sage.combinat.root_system.coxeter_group import CoxeterGroup
from sage.libs.gap.libgap import libgap
from sage.misc.persist import dumps, load, loads
from sage.rings.infinity import Infinity
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_edgewalk import (
    CheckpointError,
    IncompleteWarning,
    K3Surface,
    LorentzianLattice,
    UnprovedError,
    WalkStopped,
    classify,
    verify_certificate,
    vinberg_roots,
)
from sage_edgewalk.cli import main

SYMMETRIC, INFINITE = "<2-3sqrt2,1,1,1>", "<-sqrt10,1,1>"


def test_the_simplex_with_a_corner_of_type_h4():
    chamber = LorentzianLattice("<-phi,1,1,1,1>").weyl_chamber()
    types = {str(corner.cartan_type()) for corner in chamber.corners()}
    assert types == {"['B', 4]", "['H', 4]", "H3xA1", "B3xA1", "B2xI5"}
    orders = [CoxeterGroup(corner.coxeter_type()).cardinality() for corner in chamber.corners()]
    assert max(orders) == 14400 and " 5\n" in chamber.to_coxiter()
    assert chamber.euler_characteristic() == QQ(17) / 28800
    # Words of each length, by multiplying out.
    reflections, layers = chamber.reflections(), []
    seen, layer = set(), [reflections[0] * reflections[0]]
    for _ in range(6):
        layer = list({str(g): g for g in layer if str(g) not in seen}.values())
        seen.update(map(str, layer))
        layers.append(len(layer))
        layer = [g * h for g in layer for h in reflections]
    assert PowerSeriesRing(QQ, "t", default_prec=6)(chamber.growth_series()).list() == layers


@pytest.mark.parametrize("name", [SYMMETRIC, "<3sqrt2+2,1,1,1>", "<-sqrt2-2,sqrt2,sqrt2>"])
def test_results_work_with_each_other(name):
    lattice = LorentzianLattice(name)
    chamber, place = lattice.weyl_chamber(), lattice.lorentzian_place()
    roots, inside, group = (
        chamber.simple_roots(),
        chamber.interior_point(),
        chamber.symmetry_group(),
    )
    sign = 1 if lattice.signature_pair()[1] == 1 else -1
    assert [[r.inner_product(s) for s in roots] for r in roots] == list(
        map(list, chamber.gram_matrix())
    )
    assert all(sign * place(r.inner_product(inside)) < 0 and lattice.is_root(r) for r in roots)
    assert (
        not lattice.is_root(2 * roots[0])
        and tuple(map(lattice.reflection, roots)) == chamber.reflections()
    )
    assert len(list(group)) == group.order() == chamber.symmetry_order()
    assert (
        all(r * g in roots for r in roots for g in group) and chamber.reflections()[0] not in group
    )
    word = prod(chamber.reflections())
    assert word in chamber.weyl_group() and inside * word not in chamber
    assert chamber.reduce(inside * word)[0] == inside
    assert [len(list(chamber.faces(d))) for d in range(lattice.rank() - 1)] == list(
        chamber.f_vector()
    )
    assert len(list(chamber.edges())) == chamber.n_edges()
    assert chamber.polyhedron().n_facets() == len(roots)
    assert group.index([]) == group.order() and set(chamber.weyl_group().abelian_invariants()) == {
        2
    }


def test_an_infinite_chamber_says_what_is_unknown():
    chamber = LorentzianLattice(INFINITE).weyl_chamber()
    assert chamber.n_simple_roots() == chamber.volume() == Infinity and not chamber.is_complete()
    for ask in (chamber.simple_root_orbits, chamber.symmetry_group, chamber.corner_orbits):
        with pytest.raises(UnprovedError, match="only over Z"):
            ask()
    with pytest.warns(IncompleteWarning):
        roots = list(islice(chamber.iter_simple_roots(), 40))
    place = chamber.lattice().lorentzian_place()
    assert all(place(r.inner_product(s)) <= 0 for r in roots for s in roots if r != s)
    far, word = chamber.reduce(chamber.interior_point() * chamber.lattice().reflection(roots[-1]))
    assert far == chamber.interior_point() and word == (roots[-1],)


def test_methods_for_the_integers_say_so():
    lattice = LorentzianLattice("<-phi,1,1>")
    names = [
        "covolume",
        "label",
        "orthogonal_group",
        "discriminant_group",
        "is_even",
        "vector_orbits",
    ]
    others = ["cartan_matrix", "weyl_vector", "check_volume", "dual_graph", "elliptic_fibrations"]
    for owner, own in ((lattice, names), (lattice.weyl_chamber(), others)):
        for name in own:
            with pytest.raises(TypeError, match=rf"{name}\(\) works only over Z"):
                getattr(owner, name)()
    for call in (
        lambda: K3Surface(lattice),
        lambda: LorentzianLattice("U").is_isometric(lattice),
        lambda: vinberg_roots(lattice, [1, 0, 0]),
        lambda: lattice.weyl_chamber(algorithm="vinberg"),
    ):
        with pytest.raises(TypeError, match="only over Z"):
            call()
    with pytest.raises(UnprovedError, match="even dimensions"):
        LorentzianLattice("<-phi> + 5<1>").weyl_chamber().volume()


def test_pictures_and_export(tmp_path):
    triangle = LorentzianLattice("<-2cos(2pi/7),1,1>").weyl_chamber()
    assert "{7};" in triangle.to_tikz() and "{7};" in triangle.to_tikz("quotient")
    assert triangle.quotient_diagram().edge_labels() == [4, 7]
    solid, other = (LorentzianLattice(name).weyl_chamber() for name in (SYMMETRIC, INFINITE))
    for picture in (triangle.plot(), solid.plot_polyhedron(flat=True), solid.plot(), other.plot()):
        assert len(picture) > 3
    assert "^" not in LorentzianLattice(
        "<-(c^2+4)c,c^2+4,c^2+4>", field="c^3+c^2-2c-1"
    ).weyl_chamber().to_tikz().replace(r"\^{}", "")
    (path := tmp_path / "chamber.g").write_text(triangle.to_gap())
    record = libgap.function_factory("p -> ReadAsFunction(p)()")(str(path))
    assert (
        record["simple_roots"][1] * record["gram"] * record["simple_roots"][1] == record["norms"][1]
    )


def test_limits_and_checkpoints(tmp_path):
    path, expected = tmp_path / "walk.json", LorentzianLattice(SYMMETRIC).weyl_chamber()
    for most in (3, 8):
        with pytest.raises(WalkStopped) as stop:
            LorentzianLattice(SYMMETRIC).weyl_chamber(max_corners=most, checkpoint=path)
        assert len(json.loads(path.read_text())["found"]["corners"]) == most
    assert LorentzianLattice(SYMMETRIC).weyl_chamber(checkpoint=path) == expected
    assert loads(dumps(stop.value.partial)).resume().simple_roots() == expected.simple_roots()
    with pytest.raises(CheckpointError, match="another lattice"):
        LorentzianLattice("<2-3x,1,1,1>", field="x^2-3").weyl_chamber(checkpoint=path)
    with pytest.raises(WalkStopped, match="timeout"):
        LorentzianLattice("<3-4cos(2pi/17),1,1>").is_reflective(timeout=0.5)


def test_an_interrupt_at_any_line_loses_nothing():
    lattice = LorentzianLattice("<1-2sqrt2,1,1,1>")
    found, interrupts = despite_interrupts(
        lattice.weyl_chamber, lambda file: "fields" in file, lambda n: 300 + 40 * n**2
    )
    assert interrupts > 10 and found.f_vector() == (6, 9, 5)


def parts(chamber):
    lists = chamber.corners()[-1], chamber.edges()[0], chamber.faces(1)[0], chamber.coxeter_matrix()
    return chamber, chamber.lattice(), *lists


def test_stored_files(tmp_path):
    chamber = LorentzianLattice(SYMMETRIC).weyl_chamber()
    for *saved, group in (
        load(str(DATA / "saved-field-v1.sobj")),
        loads(dumps((*parts(chamber), chamber.symmetry_group()))),
    ):
        assert saved[:2] == [chamber, chamber.lattice()] and group.order() == 2
        assert saved[2] in chamber.corners() and saved[3] in chamber.edges()
        assert saved[4].simple_roots()[0] in chamber.simple_roots() and saved[5].rank() == 18
    path = shutil.copy(DATA / "checkpoint-v4.json", tmp_path)
    assert LorentzianLattice(SYMMETRIC).weyl_chamber(checkpoint=path) == chamber
    for verdict in ("reflective", "nonreflective"):
        assert main(["verify", str(DATA / f"certificate-v3-{verdict}.json"), "--thorough"]) == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"field": "1+x^2"}, "totally real"),
        ({"field": "-3+x^2"}, "not valid"),
        ({"field": "__import__('os')"}, "no polynomial"),
        ({"version": 1}, "number field"),
        ({"interior_point": ["1/2", "0", "0"]}, "algebraic integer"),
        ({"root_norms": ["1"]}, "allowed norm"),
    ],
)
def test_false_certificates(change, cause):
    with pytest.raises(ValueError, match=cause):
        verify_certificate(
            {**LorentzianLattice("<-phi,1,1>").weyl_chamber().certificate(), **change}
        )


def test_the_commands(tmp_path, capsys):
    source, output, table = (tmp_path / name for name in ("in.txt", "out.jsonl", "out.csv"))
    assert (
        main(["chamber", "-1-T,1,1,1", "--field", "Q[sqrt 2]", "--root-norms", "1,2,2+sqrt2"]) == 0
    )
    assert "5 simple roots" in capsys.readouterr().out
    source.write_text(
        '<-x,1,1>\n{"gram": "<1-4x,1,1>", "field": "x^2-2"}\n<-1,1,1>\n<-phi,1,1,1>\n'
    )
    command = ["classify", str(source), "-o", str(output), "--field", "x^2-x-1", "--certificates"]
    for _ in range(2):
        assert main([*command, "--csv", str(table), "-j", "1"]) == 1
    records = list(map(json.loads, output.read_text().splitlines()))
    assert [record["reflective"] for record in records] == [True, False, None, True]
    assert "indefinite at 2" in records[2]["error"]
    output.write_text("".join(json.dumps(r) + "\n" for r in records if r["status"] == "ok"))
    assert main(["verify", str(output)]) == 0
    lattices = [LorentzianLattice("<-phi,1,1>"), "U + E8", records[1]]
    assert [r["reflective"] for r in classify(lattices, jobs=1)] == [True, True, False]
    assert [r["reflective"] for r in classify(table, jobs=1)] == [True, False, None, True]
