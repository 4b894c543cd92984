"""Ctrl-C at chosen lines of a call."""

import sys

from sage_edgewalk import WalkInterrupted


def despite_interrupts(call, is_watched, lines_allowed):
    """Its result and the number of interrupts; the nth comes after ``lines_allowed(n)`` lines."""
    interrupts, countdown = 0, 0

    def trace(frame, event, _argument):
        nonlocal countdown
        if not is_watched(frame.f_code.co_filename):
            return None
        countdown -= event == "line"
        if countdown == 0:
            countdown = -1
            raise KeyboardInterrupt
        return trace

    while True:
        countdown = lines_allowed(interrupts)
        sys.settrace(trace)
        try:
            return call(), interrupts
        except WalkInterrupted:
            interrupts += 1
        finally:
            sys.settrace(None)
