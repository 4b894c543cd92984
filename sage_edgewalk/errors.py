"""The exceptions and warnings of this package. Bad input raises ValueError or TypeError."""

from __future__ import annotations

from typing import Any


class WalkStopped(RuntimeError):
    r"""
    A ``timeout`` or ``max_corners`` ended a computation early.

    ``reason`` names that limit, and ``partial`` is the :class:`~sage_edgewalk.PartialWalk`.
    It is ``None`` where the object that was called keeps the work, as a chamber does.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice, WalkStopped
        sage: try:
        ....:     LorentzianLattice("U + E8").weyl_chamber(max_corners=3)
        ....: except WalkStopped as error:
        ....:     stop = error
        sage: stop.reason
        'max_corners'
        sage: stop.partial.resume().n_simple_roots()
        10
    """

    def __init__(self, message: str, reason: str = "", partial: Any = None) -> None:
        super().__init__(message)
        self.reason, self.partial = reason, partial


class OutOfMemory(WalkStopped, MemoryError):
    r"""
    A computation would pass the memory that this process can have. Its ``reason`` is ``"memory"``.

    The lattice keeps what was found, and can still be used.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: LorentzianLattice("U + <46>").weyl_chamber().plot(walls=10^12)
        Traceback (most recent call last):
        ...
        sage_edgewalk.errors.OutOfMemory: ... walls would take ... GB, and ... can be had
    """

    def __init__(self, message: str, reason: str = "memory", partial: Any = None) -> None:
        super().__init__(message, reason, partial)


class WalkInterrupted(KeyboardInterrupt):
    r"""
    Ctrl-C ended a computation early; ``partial`` is the :class:`~sage_edgewalk.PartialWalk`.

    Repeating the call on the same lattice goes on from where it stopped.

    EXAMPLES::

        sage: from sage_edgewalk import WalkInterrupted
        sage: issubclass(WalkInterrupted, KeyboardInterrupt)
        True
    """

    reason = "interrupt"

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial


class CheckpointError(ValueError):
    r"""
    A checkpoint is damaged or belongs to another computation. The file is left as it was.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: path = tmp_filename(ext=".json")
        sage: _ = LorentzianLattice("U + A2").weyl_chamber(checkpoint=path)
        sage: LorentzianLattice("U + A3").weyl_chamber(checkpoint=path)
        Traceback (most recent call last):
        ...
        sage_edgewalk.errors.CheckpointError: the checkpoint ... is for another lattice...
    """


class UnprovedError(NotImplementedError):
    r"""
    The answer is unknown: nothing that this package can do proves it.

    EXAMPLES::

        sage: from sage_edgewalk import UnprovedError
        sage: issubclass(UnprovedError, NotImplementedError)
        True
    """


class IncompleteWarning(UserWarning):
    r"""
    A list may be incomplete: the roots or corners of a non-elementary chamber over a number field.

    EXAMPLES::

        sage: from sage_edgewalk import IncompleteWarning
        sage: issubclass(IncompleteWarning, UserWarning)
        True
    """
