"""A program written against an earlier release keeps working."""

import inspect
import json

import interface
import pytest
from cases import released

from sage_edgewalk import LorentzianLattice, cli, rank2

RECORD = json.loads(interface.RECORD.read_text())


def test_nothing_released_is_broken():
    assert list(interface.breaks(RECORD)) == []


def test_every_public_name_is_recorded():
    assert interface.current() == RECORD, "run python tests/released/interface.py"


@pytest.mark.parametrize(
    ("old", "new", "broken"),
    [
        ("(a, b=1)", "(a, b=1, c=2, *, d=3)", False),
        ("(a, *, b=1)", "(a=0, b=1, **options)", False),
        ("(a, b=1)", "(a)", True),
        ("(a, b=1)", "(a, c=1)", True),
        ("(a, b=1)", "(a, b)", True),
        ("(a, b=1)", "(a, b=2)", True),
        ("(a, b=1)", "(a, c=0, b=1)", True),
        ("(a, b=1)", "(a, *, b=1)", True),
        ("(a, b=1)", "(a, /, b=1)", True),
        ("(a)", "(a, *, b)", True),
        ("(a, **options)", "(a, timeout=None)", True),
    ],
)
def test_the_comparison_of_signatures(old, new, broken):
    assert any(interface.refused_calls(interface.parsed(old), interface.parsed(new))) == broken


def test_the_guard_sees_a_break(monkeypatch):
    monkeypatch.delattr(LorentzianLattice, "weyl_chamber")
    monkeypatch.setattr(rank2, "shorter", lambda form, r: None)
    record = {**RECORD, "flags": {**RECORD["flags"], "chamber --old": [0, False, []]}}
    assert set(interface.breaks(record)) == {
        "sage_edgewalk:LorentzianLattice.weyl_chamber is gone",
        "sage_edgewalk.rank2:shorter: l is gone",
        "chamber --old is gone or takes less",
    }


def test_the_outside_record_of_the_last_release():
    record = json.loads(released("api.json").read_text())
    for path, listed in record["names"].items():
        item = interface.resolved(path)
        if listed is not None:
            new = [
                p.replace(default=p.empty if p.default is p.empty else 0)
                for p in inspect.signature(item).parameters.values()
            ]
            kinds = inspect.Parameter
            old = [
                kinds(name, getattr(kinds, kind.upper()), default=0 if optional else kinds.empty)
                for name, kind, optional in listed
            ]
            assert list(interface.refused_calls(old, new)) == [], path
    offered = dict(interface.flags(cli._parser()))
    for command, flags in record["flags"].items():
        assert {f"{command} {flag}" for flag in flags} <= set(offered)
