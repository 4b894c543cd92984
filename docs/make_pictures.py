"""Draw the pictures of the README; run by `make pictures`."""

from pathlib import Path

from sage_edgewalk import LorentzianLattice

IMAGES = Path(__file__).parent / "images"

LorentzianLattice("I(2,1)").weyl_chamber().plot(tiling=True).save(str(IMAGES / "tiling.png"))
LorentzianLattice("I(14,1)").weyl_chamber().plot().save(str(IMAGES / "diagram.png"))
