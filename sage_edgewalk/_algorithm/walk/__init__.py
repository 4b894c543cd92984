"""Our additions to the walk: a first corner, and corners up to symmetry."""
