"""
Borcherds' method: tiles that the chambers of II(25,1) cut out of a sublattice's space.

It serves lattices of high rank and small determinant, whose hull has too many vertices.
"""
