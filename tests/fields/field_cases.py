"""Lattices over number fields, and a plain search for their mirrors."""

from itertools import product

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from sage_edgewalk import LorentzianLattice


def lattice_of(case):
    return LorentzianLattice(case["gram"], field=case["field"])


def gram_of(lattice):
    return lattice.gram_matrix().change_ring(lattice.base_ring().number_field())


def moved(lattice, random, steps=8):
    """In a random basis, and times a number of any signs."""
    gram, basis = gram_of(lattice), lattice.base_ring().basis()
    change = matrix(gram.base_ring(), (gram**0).rows())
    for _ in range(steps):
        i, j = random.sample(range(gram.nrows()), 2)
        change.add_multiple_of_row(i, j, sum(random.randint(-2, 2) * w for w in basis))
    return LorentzianLattice(change * gram * change.T * random.choice([1, -1, basis[-1]]))


def mirrors_in_box(lattice, size):
    """All spacelike vectors with small coordinates whose reflections keep the lattice."""
    gram, place, basis = gram_of(lattice), lattice.lorentzian_place(), lattice.base_ring().basis()
    box = product(range(-size, size + 1), repeat=len(basis))
    numbers = [gram.base_ring()(sum(c * w for c, w in zip(own, basis))) for own in box]
    for v in map(vector, product(numbers, repeat=gram.nrows())):
        covector = v * gram
        norm = covector * v
        if norm and all((2 * a * b / norm).is_integral() for a in covector for b in v):  # noqa: SIM102
            if place(norm) > 0:
                yield v
