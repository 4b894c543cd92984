r"""
Check a certificate, trusting nothing else in this package.

This folder uses Sage and PARI alone, so that a fault in the walk cannot hide here as well.
docs/certificates.md proves that each verdict follows from these checks.
"""

from .. import _sage  # noqa: F401
from ._verdicts import verify_certificate

__all__ = ["verify_certificate"]
