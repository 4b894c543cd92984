"""The whole group of isometries, from the convex hull of the vectors in the light cone."""
