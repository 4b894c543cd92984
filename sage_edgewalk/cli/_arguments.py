"""The commands and their flags."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import Any

from .. import __version__

_INPUT = 'a name such as "U + E8", a matrix, a file, or -'
_FIELD = "a totally real field, as x^2-x-1 or Q(sqrt5), if the input names none"
_RANKS = "a rank, a range such as 4-10, or all"
_MULTIPLES = "those that are reflective for these norms, multiples included"
_PLOT_KINDS = ["diagram", "quotient", "disk", "half-plane", "polyhedron", "circles"]
_EXIT_STATUS = "exit status: 0 done; 1 unfinished, or a failed check; 2 bad input; 130 interrupted"


def _integers(text: str) -> list[int]:
    try:
        return [int(word) for word in text.strip("()[] ").replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected integers such as 2,4, not {text!r}") from None


def _numbers(text: str) -> list[int] | list[str]:
    """Those of a number field are left as text, until the field is known."""
    if not re.search(r"[^\W\d_]|√", text):
        return _integers(text)
    is_bracketed = text.strip()[0] == "[" or re.fullmatch(r"\s*\([^()]*\)\s*", text)
    return (text.strip()[1:-1] if is_bracketed else text).split(",")


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        prog="sage-edgewalk",
        description="Weyl chambers of Lorentzian lattices, by Allcock's edgewalking.",
        epilog=_EXIT_STATUS,
        allow_abbrev=False,
    )
    whole.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = whole.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> Any:
        return commands.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_STATUS, allow_abbrev=False
        ).add_argument

    option = command("chamber", "compute the Weyl chamber of a lattice")
    option("input", metavar="INPUT", help=_INPUT)
    option("--field", metavar="FIELD", help=_FIELD)
    option("--root-norms", type=_numbers, metavar="N,...", help="use only roots of these norms")
    option("--corner", type=_numbers, metavar="X,...", help="a corner of the chamber")
    option("--ample", type=_numbers, metavar="X,...", help="a point inside the chamber")
    option("--algorithm", choices=["edgewalk", "vinberg"], default="edgewalk")
    option("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    option("--max-corners", type=int, metavar="N", help="stop after N orbits of corners")
    option("--checkpoint", metavar="FILE", help="save the walk here, and resume from here")
    option("--certificate", metavar="FILE", help="write a certificate of the verdict here")
    option("--plot", metavar="FILE", help="write a picture here, as .png, .svg or .pdf")
    option("--plot-kind", choices=_PLOT_KINDS, help="which one; the quotient also goes to TikZ")
    option("--ultraparallel", choices=["show", "hide"], help="the dashed bonds of a diagram")
    option("--export", choices=["coxiter", "gap", "tikz"], help="print the chamber in this format")
    option("--json", action="store_true", help="print one line of JSON")

    option = command("group", "compute generators of O(L), and all orbits of walls and cusps")
    option("input", metavar="INPUT", help=_INPUT)
    option("--root-norms", type=_integers, metavar="N,...", help="the chamber of these norms")
    option("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    option("--checkpoint", metavar="FILE", help="save the walk here, and resume from here")
    option("--json", action="store_true", help="print one line of JSON")

    option = command("isometric", "decide whether two lattices are isometric, and give an isometry")
    option("first", metavar="A", help=_INPUT)
    option("second", metavar="B", help="likewise")
    option("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    option("--json", action="store_true", help="print one line of JSON")

    option = command("volume", "compute the covolume of O+(L), and the volume of the chamber")
    option("input", metavar="INPUT", help=_INPUT)
    option("--root-norms", type=_integers, metavar="N,...", help="the chamber of these norms")
    option("--digits", type=int, default=15, metavar="N", help="0 for the closed forms alone")
    option("--check", action="store_true", help="compare with the polyhedron's own volume")
    option("--covolume", action="store_true", help="the covolume alone, which needs no walk")
    option("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    option("--json", action="store_true", help="print one line of JSON")

    option = command("k3", "compute the automorphisms, curves and fibrations of a K3 surface")
    option("input", metavar="INPUT", help='a Picard lattice such as "U + E8 + <-4>", a file, or -')
    option("--transcendental", action="store_true", help="the input is the transcendental lattice")
    option("--ample", type=_integers, metavar="X,...", help="a class that is to be ample")
    option("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    option("--table", choices=["text", "html", "latex", "csv"], help="print the fibrations alone")
    option("--json", action="store_true", help="print one line of JSON")

    option = command("classify", "decide for many lattices whether they are reflective")
    option("file", metavar="FILE", help="the lattices; - for standard input")
    option("-o", "--output", required=True, help="JSON Lines; an unfinished file is resumed")
    option("--csv", metavar="FILE", help="also write the main columns here")
    option("--field", metavar="FIELD", help=_FIELD)
    option("--root-norms", type=_numbers, metavar="N,...", help="use only roots of these norms")
    option("--timeout", type=float, metavar="SECONDS", help="the limit for each lattice")
    option("--certificates", action="store_true", help="add a certificate to each record")
    option("--complete", action="store_true", help="walk infinite chambers to the end")
    option("--orbits", action="store_true", help="record all orbits of walls, corners and cusps")
    option("-j", "--jobs", type=int, metavar="N", help="lattices at once; by default one a core")
    option("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")

    option = command("scan", "find every primitive reflective lattice of some ranks")
    option("-o", "--output", required=True, help="JSON Lines; an unfinished file is resumed")
    option("--rank", default="3", metavar="R", help=f"{_RANKS}; by default 3")
    option("--root-norms", type=_integers, metavar="N,...", help=_MULTIPLES)
    option("--strongly-squarefree", action="store_true", help="stop at these lattices")
    option("--catalogue", metavar="FILE", help="write the catalogue of the complete ranks here")
    option("--bound", type=int, metavar="N", help="stop after this absolute determinant")
    option("--csv", metavar="FILE", help="also write the main columns here")
    option("--timeout", type=float, metavar="SECONDS", help="the limit for each lattice")
    option("--certificates", action="store_true", help="add a certificate to each record")
    option("-j", "--jobs", type=int, metavar="N", help="lattices at once; by default one a core")
    option("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")

    option = command("catalogue", "print reflective lattices from the catalogue")
    option("--rank", default="all", metavar="R", help=f"{_RANKS}; by default all")
    option("--root-norms", type=_integers, metavar="N,...", help=_MULTIPLES)
    for flag, which in (
        ("--even", "the even lattices"),
        ("--compact", "those with a compact chamber"),
        ("--strongly-squarefree", "the strongly square-free ones"),
    ):
        option(flag, action=argparse.BooleanOptionalAction, help=f"only {which}, or only others")
    option("--format", choices=["jsonl", "csv"], default="jsonl")

    families = commands.add_parser("candidates", help="print a family of lattices as JSON Lines")
    family = families.add_subparsers(dest="family", required=True, metavar="FAMILY").add_parser
    for name, summary, numbers in (
        ("diagonal", "primitive diagonal forms with entries up to a bound", ["rank", "bound"]),
        ("bianchi", "Bianchi lattices for square-free m up to a bound", ["bound"]),
        (
            "genera",
            "every lattice of a rank and a determinant, up to isometry",
            ["rank", "determinant"],
        ),
    ):
        option = family(name, help=summary, description=summary).add_argument
        for number in numbers:
            option(f"--{number}", type=int, required=True, metavar="N")
    option("--up-to", type=int, metavar="N", help="go on through all determinants up to this")
    option("--even", action="store_true", help="even lattices only")
    option("--primitive", action="store_true", help="no multiples of other lattices")
    summary = "a finite family with every primitive reflective lattice of rank 3"
    option = family("small-area", help=summary, description=summary).add_argument
    option("--bound", type=int, metavar="N", help="stop after this absolute determinant")

    option = command("verify", "check a certificate")
    option(
        "file", metavar="FILE", help="JSON or JSON Lines with certificates; - for standard input"
    )
    option("--thorough", action="store_true", help="also prove that the roots are all the walls")

    option = command("slowness", "print the paper's table of how slow Vinberg's algorithm can be")
    option("n", nargs="*", type=int, metavar="N", help="square-free; by default the paper's 15")
    option("--latex", action="store_true", help="print LaTeX")
    return whole


def attached(words: Sequence[str]) -> list[str]:
    """Keep argparse from taking a value such as -1,0,0 or -E8+U for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--corner", "--ample", "--root-norms", "--field"):
            word = f"{joined.pop()}={word}"
        elif re.match(r"-[^-oj].*[+^]|-[0-9]*[A-Z<(]|-[^-oj].*,|-(?:qf|k) ", word):
            word = " " + word
        joined.append(word)
    return joined
