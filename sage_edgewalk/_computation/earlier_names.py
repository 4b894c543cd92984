"""
Where the classes now live that saved corners, faces and iterators name by an earlier path.

Sage's ``load`` imports a public module first, and with it this table.
"""

from __future__ import annotations

from importlib import import_module

from sage.misc.persist import register_unpickle_override

_MOVED = {
    "_coordinates": ("_computation.coordinates", "Coordinates"),
    "_algorithm.budget": ("_algorithm.arithmetic.budget", "Budget"),
    "_algorithm.roots": ("_algorithm.paper.s2_roots", "Roots"),
    "_algorithm.diagrams": ("_algorithm.paper.s5_diagrams", "Component Diagram Shape"),
    "_algorithm.corners": ("_algorithm.walk.corners", "Cusp OrdinaryCorner"),
    "_algorithm.frames": ("_algorithm.walk.frames", "Frame"),
    "_algorithm.glue": ("_algorithm.walk.glue", "Labelling"),
    "_algorithm.cones": ("_algorithm.arithmetic.cones", "Cone"),
    "_algorithm.vinberg": ("_algorithm.paper.s3_vinberg", "Vinberg"),
    "_algorithm.vinberg.batches": (
        "_algorithm.paper.s3_vinberg.batches",
        "Batches LightlikeBatches",
    ),
    "_algorithm.vinberg.enumeration": ("_algorithm.paper.s3_vinberg.enumeration", "Cosets"),
}

for _earlier, (_module, _names) in _MOVED.items():
    for _name in _names.split():
        _class = getattr(import_module(f"sage_edgewalk.{_module}"), _name)
        register_unpickle_override(f"sage_edgewalk.{_earlier}", _name, _class)
