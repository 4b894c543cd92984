"""Start Sage's library, whose modules cannot be imported in arbitrary order."""

import sys
import threading
from importlib import import_module
from importlib.util import find_spec

from . import _lazy

# Not looked up afresh: a process forked from another thread calls that one its main thread.
_MAIN = threading.main_thread().ident


def is_main_thread() -> bool:
    return threading.get_ident() == _MAIN


def need_main_thread(what: str = "sage_edgewalk") -> None:
    """PARI and GAP live where Sage was started, and a call from elsewhere crashes Python."""
    if threading.get_ident() != _MAIN:
        raise RuntimeError(
            f"{what} works only in the main thread, because PARI crashes in any other, and this "
            f"is the thread {threading.current_thread().name!r}; use processes, or classify()"
        )


if "cysignals.signals" not in sys.modules:
    need_main_thread("starting Sage, which `from sage_edgewalk import LorentzianLattice` does,")

try:
    _MODULAR = find_spec("sage.all__sagemath_modules") is not None
except ModuleNotFoundError:
    raise ImportError(
        "sage_edgewalk needs SageMath: run it inside Sage, or install it with the extra "
        "that brings Sage, pip install '.[passagemath]'"
    ) from None


def start(only_walks: bool = False) -> None:
    """A command that has started with the least can call this again for the rest."""
    if not _MODULAR:
        parts = ["all"]
    elif only_walks:
        # In this order; the backends of graphs cannot be imported before the graphs themselves.
        parts = ["all__sagemath_objects", "rings.integer", "matrix.constructor", "graphs.graph"]
    else:
        parts = ["all__sagemath_modules", "all__sagemath_graphs"]
    for name in parts:
        import_module(f"sage.{name}")


start(_lazy.only_walks)
