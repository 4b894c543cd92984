"""``sage-edgewalk slowness``."""

from __future__ import annotations

from argparse import Namespace

from ..slowness import slowness_table


def run(arguments: Namespace) -> int:
    table = slowness_table(arguments.n or None)
    print(table._latex_() if arguments.latex else table)
    return 0
