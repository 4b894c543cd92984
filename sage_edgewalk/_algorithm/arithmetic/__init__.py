"""Matrices, reduction, enumeration and budgets. Nothing here knows what a root is."""
