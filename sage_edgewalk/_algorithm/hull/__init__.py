"""The hull walk, which tiles the chamber of any lattice. docs/method.md has the proof."""
