# The usual names of Sage's prompt, on either kind of Sage: for doctests, prompt and notebooks.

from importlib import import_module
from importlib.util import find_spec

_PARTS = ["modules", "flint", "pari", "graphs", "groups", "polyhedra", "symbolics", "plot", "repl"]
_MODULAR = [f"sage.all__sagemath_{part}" for part in _PARTS]

for _name in [name for name in _MODULAR if find_spec(name)] or ["sage.all"]:
    globals().update({k: v for k, v in vars(import_module(_name)).items() if k[0] != "_"})
