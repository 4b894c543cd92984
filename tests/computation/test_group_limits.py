"""The whole group can be stopped, saved and resumed, and always comes out the same."""

import json
import shutil

import pytest
from cases import DATA, only_in_ci
from interrupting import despite_interrupts
from sage.misc.persist import dumps, load, loads

from sage_edgewalk import LorentzianLattice, WalkStopped, classify
from sage_edgewalk._algorithm.conway.cells import ConwayTiling
from sage_edgewalk._algorithm.conway.sections import Sections
from sage_edgewalk._algorithm.genus.definite import GenusClasses
from sage_edgewalk._algorithm.hull import traversal
from sage_edgewalk._stopping import budget
from sage_edgewalk.cli import main

NAME = "<-7,1,1,1,2,2>"


def generators(lattice, **limits):
    return [g.matrix() for g in lattice.orthogonal_group(**limits).gens()]


@pytest.fixture
def clock(monkeypatch):
    """One that ticks at each look."""
    ticks = iter(range(10**9))
    monkeypatch.setattr(budget, "monotonic", lambda: next(ticks))


def test_short_runs_add_up(clock):
    lattice, stops = LorentzianLattice(NAME), []
    while len(stops) < 100:
        try:
            found = generators(lattice, timeout=50 + 30 * len(stops))
            break
        except WalkStopped as stop:
            stops.append(stop)
    assert 1 < len(stops) < 100 and found == generators(LorentzianLattice(NAME))
    for partial in (stops[0].partial, loads(dumps(stops[0].partial))):
        assert [g.matrix() for g in partial.resume().gens()] == found


def test_checkpoints_carry_the_hull(clock, tmp_path):
    path, counts = tmp_path / "group.json", []
    for timeout in (200, 260, 320):
        with pytest.raises(WalkStopped):
            LorentzianLattice("<-19> + D5").orthogonal_group(timeout=timeout, checkpoint=path)
        counts.append(len(json.loads(path.read_text())["hull"]["vertices"]))
    assert counts == sorted(set(counts))
    resumed = generators(LorentzianLattice("<-19> + D5"), checkpoint=path)
    assert resumed == generators(LorentzianLattice("<-19> + D5"))


def test_version_2_files_are_not_walked_again(tmp_path, monkeypatch):
    monkeypatch.setattr(traversal, "far_end", None)
    path = shutil.copy(DATA / "checkpoint-v2.json", tmp_path)
    assert len(LorentzianLattice("<-23,1,2>").vector_orbits(-5, checkpoint=path)) == 3
    chamber = load(str(DATA / "saved-v2.sobj"))
    for saved in (chamber, loads(dumps(chamber))):
        assert [root.inner_product(root) for root in saved.simple_root_orbits()] == [2, 2]


@pytest.mark.parametrize(
    ("key", "ask"),
    [
        ("tilings", generators),
        ("frames", lambda lattice, **limits: lattice.vector_orbits(0, **limits)),
    ],
)
@only_in_ci
def test_checkpoints_carry_tiles_and_frames(key, ask, tmp_path, monkeypatch):
    name, path = "U + E8 + A2^3", tmp_path / "group.json"
    expected, stops = ask(LorentzianLattice(name)), 0
    owner, step = (ConwayTiling, "_identify") if key == "tilings" else (GenusClasses, "_consider")
    plain, known = getattr(owner, step), lambda own: own.tiles if key == "tilings" else own.found()

    def stopping(self, new):
        result = plain(self, new)
        if len(known(self)) == 3 + 2 * stops:
            raise budget.LimitReached("timeout")
        return result

    with monkeypatch.context() as patch:
        patch.setattr(owner, step, stopping)
        for stops in range(2):  # noqa: B007
            with pytest.raises(WalkStopped):
                ask(LorentzianLattice(name), checkpoint=path)
            state = json.loads(path.read_text())
            assert state["version"] == 3 and state[key]
    assert ask(LorentzianLattice(name), checkpoint=path) == expected


def test_version_3_files_are_not_searched_again(tmp_path, monkeypatch):
    path = shutil.copy(DATA / "checkpoint-v3.json", tmp_path)
    monkeypatch.setattr(Sections, "across", None)
    monkeypatch.setattr(GenusClasses, "_try_a_neighbour", None)
    saved = load(str(DATA / "saved-v3.sobj"))
    lattice = LorentzianLattice("U + E8 + A2 + A4")
    for chamber in (lattice.weyl_chamber(checkpoint=path), saved, loads(dumps(saved))):
        assert len(chamber.simple_root_orbits()) == 2
    assert len(lattice.vector_orbits(0)) == 8


def test_an_interrupt_at_any_line_loses_nothing():
    lattice = LorentzianLattice(NAME)
    found, interrupts = despite_interrupts(
        lambda: generators(lattice),
        lambda file: file.endswith(("traversal.py", "tiles.py", "words.py")),
        lambda n: 100 + n**2 // 3,
    )
    assert interrupts > 20 and found == generators(LorentzianLattice(NAME))


def test_a_comparison_goes_on_where_it_stopped(clock):
    lattice, stops = LorentzianLattice("<-1,64,2>"), 0
    while stops < 100:
        try:
            assert not lattice.is_isometric("[-9 1 0; 1 7 0; 0 0 2]", timeout=40)
            break
        except WalkStopped:
            stops += 1
    assert 0 < stops < 100


def test_commands(capsys):
    assert main(["group", "<-23,1,2>", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["wall_orbit_norms"], record["isotropic_orbits"]) == ([1, 2, 2], 0)
    assert record["generators"] == [
        list(map(list, g)) for g in generators(LorentzianLattice("<-23,1,2>"))
    ]
    for command in ("group", "chamber"):
        assert main([command, "<-23,1,2>"]) == 0
        assert capsys.readouterr().out.count("  norm ") == 3
    assert main(["chamber", "U + E8 + <100>", "--timeout", "3"]) == 0
    assert "sage-edgewalk group" in capsys.readouterr().out
    assert main(["group", "U + E8 + <100>", "--timeout", "0.3"]) == 1
    assert main(["isometric", "U + D8", "U(2) + E8", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["isometric"] is True
    assert main(["isometric", "U + A2", "U + A1^2"]) == 0
    assert capsys.readouterr().out == "Not isometric.\n"


def test_classify_records_orbits():
    first, second, third = classify(
        ["<-23,1,2>", "U + A2", "U + E8 + <100>"], orbits=True, timeout=3, jobs=1
    )
    assert (first["wall_orbit_norms"], first["corner_orbits"]) == ([1, 2, 2], 3)
    assert (second["isotropic_orbits"], len(second["simple_root_orbits"])) == (1, 4)
    assert third["error"].startswith("stopped by timeout=3.0 (orbits of the hull")
