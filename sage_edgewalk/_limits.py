"""How large an input may be. Real use stays far below: rank 26, entries of hundreds of digits."""

MAX_RANK = 64
MAX_DIGITS = 2000
MAX_NESTING = 20
