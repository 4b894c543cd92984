"""Text, files and other programs' objects as Gram matrices."""

from .._lazy import exporter

__all__ = ["read_lattices"]
# It returns lattices, so unlike the rest of this folder it lies above them.
__getattr__ = exporter(__name__, {"read_lattices": "_lattices"})
