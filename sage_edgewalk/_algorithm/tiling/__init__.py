"""Tilings of a chamber that its symmetries preserve, and what any such tiling decides."""
