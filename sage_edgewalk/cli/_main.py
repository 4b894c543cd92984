"""The command ``sage-edgewalk``. Sage loads only after the arguments have been read."""

from __future__ import annotations

import argparse
import codecs
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from io import TextIOWrapper
from typing import Any

from .. import _lazy
from ..errors import UnprovedError, WalkStopped
from ._arguments import attached, parser


@contextmanager
def _lenient_output() -> Iterator[None]:
    """An ASCII locale is one that nobody chose, so there text goes out in UTF-8, as it came in."""
    with ExitStack() as stack:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, TextIOWrapper):
                stack.callback(stream.reconfigure, encoding=stream.encoding, errors=stream.errors)
                if codecs.lookup(stream.encoding).name in ("ascii", "utf-8"):
                    stream.reconfigure(encoding="utf-8", errors="surrogateescape")
                else:
                    stream.reconfigure(errors="backslashreplace")
        yield


def _fail(status: int, message: object) -> int:
    print(f"sage-edgewalk: {message}", file=sys.stderr)
    return status


def _command(arguments: argparse.Namespace, owns_process: bool) -> Any:
    """Load the command's module, and with it Sage, which is most of a short run."""
    name = f"{__package__}._{arguments.command}"
    if not owns_process:
        return import_module(name)
    if arguments.command == "chamber":
        _lazy.only_walks = not arguments.plot and arguments.export != "tikz"
    # Modules are never garbage, so the collector need not search them, now or at exit.
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    r"""
    Run the command with the arguments ``argv``, and return its exit status.

    EXAMPLES::

        sage: from sage_edgewalk.cli import main
        sage: main(["chamber", "U + E8"])
        U + E8: Lorentzian lattice of signature (9, 1) and determinant -1
        Weyl chamber of finite volume in H^9 with 10 simple roots, 9 ordinary corners and 1 cusp
        ...
        0
    """
    with _lenient_output():
        words = attached(sys.argv[1:] if argv is None else argv)
        return _run(parser().parse_args(words), owns_process=argv is None)


def _run(arguments: argparse.Namespace, owns_process: bool) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _fail(0, f"warning: {message}")  # type: ignore[assignment]
            status = _command(arguments, owns_process).run(arguments)
        sys.stdout.flush()
        return status
    except WalkStopped as stop:
        return _fail(1, str(stop).partition(";")[0])
    except UnprovedError as error:
        return _fail(1, error)
    except KeyboardInterrupt:
        return _fail(130, "interrupted")
    except BrokenPipeError:
        # The reader has gone, as with `| head`; Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, TypeError, OSError, ImportError) as error:
        return _fail(2, error)
