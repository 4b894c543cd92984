"""The rank-2 search against brute force and against PARI."""

from random import Random

import pytest
from oracles import short_vectors_in_sector
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_edgewalk import LorentzianLattice
from sage_edgewalk._algorithm.paper import s8_rank2 as rank2


def search(gram, bound, steps=40):
    (a, b), (_, c) = gram
    state = tuple(map(ZZ, (a, b, c, 1, 0, 0, 1)))
    for _ in range(steps):
        outcome, state = rank2.advance(state, ZZ(bound), 1)
        if outcome is rank2.FOUND:
            yield state[3:5]
            if not state[0]:
                return


@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed):
    random = Random(seed)
    compared = 0
    while compared < 40:
        a, b, c = random.randint(0, 15), random.randint(-12, 12), random.randint(-15, 15)
        if b * b <= a * c or (a == 0 and b < 0):
            continue
        gram, bound = [[a, b], [b, c]], random.randint(1, 25)
        expected = short_vectors_in_sector(gram, bound, 30)
        found = [v for v in search(gram, bound, 400) if max(map(abs, v)) <= 30]
        assert found == expected, (gram, bound)
        compared += 1


def test_the_misprints_of_promised():
    assert next(search([[1, -3], [-3, 1]], 1)) == (6, 1)
    assert next(search([[1, 5], [5, -2]], 2)) == (1, 5)


@pytest.mark.parametrize("seed", range(30))
def test_pell_against_pari(seed):
    n = Random(seed).randint(2, 10**6)
    n += ZZ(n).is_square()
    unit = pari.quadunit(4 * n)
    if unit.norm() < 0:
        unit *= unit
    chamber = LorentzianLattice(matrix([[1, 0], [0, -n]])).weyl_chamber([1], corner=(0, 1))
    assert tuple(map(abs, chamber.simple_roots()[1])) == (ZZ(unit.real()), ZZ(unit.imag()))
