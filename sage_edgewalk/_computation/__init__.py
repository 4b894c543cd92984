"""One question about one lattice: its coordinates, its limits, and the work done on it."""
