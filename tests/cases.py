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


@cache
def recorded(name):
    path = FOLDER / f"{name}.jsonl"
    if not path.exists():
        pytest.skip(f"{path} is absent")
    return [json.loads(line) for line in path.read_text().splitlines()]


def named(name):
    return next(case for case in recorded("literature") if case["name"] == name)


def released(name):
    """A file that the last release stored."""
    path = FOLDER.parent / "released" / name
    if not path.exists():
        pytest.skip(f"{path} is absent")
    return path
