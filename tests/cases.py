"""Recorded results: outside data, read from a folder beside the checkout if it is there."""

import json
import os
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
FOLDER = Path(os.environ.get("EDGEWALK_CASES", ROOT.parent / "shared" / "cases"))
SLOW = "EDGEWALK_SLOW" in os.environ
EVERY_CASE = SLOW or "CI" in os.environ
only_in_ci = pytest.mark.skipif(not EVERY_CASE, reason="set CI=1 to run this")


def _present(path):
    """CI must not pass by skipping."""
    if not path.exists():
        (pytest.fail if "CI" in os.environ else pytest.skip)(f"{path} is absent")
    return path


@cache
def recorded(name):
    text = _present(FOLDER / f"{name}.jsonl").read_text(encoding="utf-8")
    return [json.loads(line) for line in text.splitlines()]


def named(name):
    return next(case for case in recorded("literature") if case["name"] == name)


def released(name):
    """A file that a release stored."""
    return _present(FOLDER.parent / "released" / name)
