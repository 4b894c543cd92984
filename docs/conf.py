"""Sphinx settings for `make docs`."""

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

from sage_edgewalk import __version__

project = "sage-edgewalk"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_show_copyright = False
highlight_language = "text"
lexers["sage"] = TextLexer()

# Sage's conventions for docstrings.
default_role = "math"
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbf{Z}", "QQ": r"\mathbf{Q}"}}}
