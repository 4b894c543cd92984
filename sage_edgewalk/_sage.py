"""Start Sage's library, whose modules cannot be imported in arbitrary order."""

from importlib import import_module
from importlib.util import find_spec

try:
    _MODULAR = find_spec("sage.all__sagemath_modules") is not None
except ModuleNotFoundError:
    raise ImportError(
        "sage_edgewalk needs SageMath: run it inside Sage, or install it with the extra "
        "that brings Sage, pip install '.[passagemath]'"
    ) from None

for _name in ("all__sagemath_modules", "all__sagemath_graphs") if _MODULAR else ("all",):
    import_module(f"sage.{_name}")
