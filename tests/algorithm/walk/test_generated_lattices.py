"""Seeded lattices of ranks 2 to 9, each checked by means that share no search with the walk."""

from collections import Counter
from itertools import islice
from random import Random

import pytest
from cases import EVERY_CASE
from oracles import chamber_record, lorentzian_gram, unimodular
from sage.modules.free_module_element import vector

from sage_edgewalk import LorentzianLattice, verify_certificate

PARTS, LATTICES_IN_A_PART = 10 if EVERY_CASE else 6, 40
DEPENDS_ON_THE_BASIS = {"gram", "simple_roots", "proof"}
MOST_BATCHES = 150


def generated(random):
    """A Gram matrix, and root norms. Sums of root lattices keep high ranks reflective."""
    norms = random.choice([None, None, None, [2], [1, 2], [2, 4, 6]])
    if random.random() < 0.5:
        rank = random.choice([2, 3, 3, 4])
        return lorentzian_gram(random, rank, [40, 12, 5][rank - 2]), norms
    first = random.choice(["U", "U(2)", "U(3)", *(f"<-{n}>" for n in (1, 2, 3, 5, 6, 7, 11))])
    others = random.sample(["A1", "A2", "A3", "D4", "<1>", "I2", "<3>", "<4>", "A2(2)"], 2)
    return LorentzianLattice(" + ".join([first, *others])).gram_matrix(), norms


def invariants(chamber):
    return {k: v for k, v in chamber_record(chamber).items() if k not in DEPENDS_ON_THE_BASIS}


def check_against_vinberg(chamber, norms):
    """Whether Vinberg's algorithm got to the end. What it finds before that must agree too."""
    corner = chamber.corners()[0] if chamber.corners() else None
    start = (chamber.interior_point(), norms) if corner is None else (corner.vector(), norms)
    batch0 = corner and corner.simple_roots()
    iterator = chamber.lattice().vinberg_roots(*start, batch0=batch0, max_batches=MOST_BATCHES)
    found = list(islice(iterator, 60 if chamber.is_reflective() else 12))
    if chamber.is_reflective():
        assert set(found) <= set(chamber.simple_roots())
        assert not iterator.is_complete() or len(found) == min(60, chamber.n_simple_roots())
        return iterator.is_complete()
    for root in islice(chamber.iter_simple_roots(), 10):
        assert all(root == other or root.inner_product(other) <= 0 for other in found)
    return False


@pytest.mark.parametrize("part", range(PARTS))
def test_generated_lattices(part):
    random, seen = Random(part), Counter()
    for _ in range(LATTICES_IN_A_PART):
        gram, norms = generated(random)
        chamber = LorentzianLattice(gram).weyl_chamber(norms)
        assert verify_certificate(chamber.certificate(), thorough=gram.nrows() <= 4), gram

        change = unimodular(random, gram.nrows(), 10)
        moved = LorentzianLattice(change * gram * change.T)
        inside = vector(chamber.interior_point()) * ~change
        other = moved.weyl_chamber(norms, ample=inside)
        assert invariants(other) == invariants(chamber), gram
        if chamber.is_reflective():
            images = {tuple(vector(root) * change) for root in other.simple_roots()}
            assert images == set(map(tuple, chamber.simple_roots())), gram

        seen["reflective" if chamber.is_reflective() else "not reflective"] += 1
        seen["all roots by Vinberg"] += check_against_vinberg(chamber, norms)
    assert len(seen) == 3 and min(seen.values()) >= 4, seen
