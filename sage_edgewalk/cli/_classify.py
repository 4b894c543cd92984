"""``sage-edgewalk classify``."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from time import monotonic

from .._storage.files import check_different
from ..classification._run import classify
from ..classification.classification import Classification


def run(arguments: Namespace) -> int:
    options = {
        key: getattr(arguments, key) for key in ("field", "root_norms", "complete", "orbits")
    }
    return report(partial(classify, arguments.file, **options), arguments)


def report(
    work: Callable[..., Classification],
    arguments: Namespace,
    details: Callable[[Classification], Iterable[str]] = lambda _: (),
) -> int:
    """Run it with the options that every classification has, and print a summary."""
    output, table = arguments.output, arguments.csv
    if output.lower().endswith(".csv") and table is None:
        output, table = output + ".jsonl", output
    # The summary would land among the records.
    check_different({"standard output": sys.stdout, "the output": output})
    start = monotonic()
    result = work(
        output,
        timeout=arguments.timeout,
        certificates=arguments.certificates,
        csv=table,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )
    summary = f"{result}, in {output}"
    if result.n_resumed():
        summary += f"; {result.n_resumed()} were done before"
    if slowest := result.slowest():
        name, seconds = slowest
        summary += (
            f"\n{monotonic() - start:.1f} s in all; the slowest was {name[:80]!r}, {seconds:.2f} s"
        )
    print(summary, *details(result), sep="\n")
    if not result.is_decided():
        first = next(record for record in result if record["status"] != "ok")
        print(
            f"sage-edgewalk: first undecided: {first['name'][:80]!r}: {first['error']}",
            file=sys.stderr,
        )
    return 0 if result.is_decided() else 1
