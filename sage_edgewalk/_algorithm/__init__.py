"""
The algorithms, for one integral Gram matrix of signature (n,1).

Everything here is private. Vectors are rows of Sage integers, an isometry acts as
``v * g``, and simple roots point out of their chamber. Section numbers refer to
D. Allcock, *An alternative to Vinberg's algorithm*, arXiv:2110.03784.
"""

from .. import _sage  # noqa: F401
