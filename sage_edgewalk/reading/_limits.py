"""How large an input may be. Real use stays far below: rank 26, entries of hundreds of digits."""

MAX_RANK = 64
# Rows of an intersection matrix that is given as an object.
MAX_CLASSES = 2000
MAX_DIGITS = 2000
MAX_NESTING = 20
MAX_LINE = 16_000_000
# In one lattice or record of a file; a certificate may come with it.
MAX_TOKENS = 2_000_000
# Of a real number.
MAX_BITS = 10**8
# Of a number field; and of the numbers that define one in text, since its discriminant is factored.
MAX_DEGREE, MAX_FIELD_DIGITS = 12, 15
