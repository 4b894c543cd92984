"""The top level of the package shows its subjects."""

from cases import ROOT


def test_few_loose_private_modules():
    private = [p for p in (ROOT / "sage_edgewalk").glob("_*.py") if not p.stem.endswith("__")]
    assert len(private) <= 3
    assert all(len(path.read_text().splitlines()) <= 80 for path in private)
