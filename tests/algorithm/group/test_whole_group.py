"""The whole group: recorded orbits, words for isometries made without the walk, and vectors."""

from itertools import islice
from random import Random

import pytest
from cases import EVERY_CASE, only_in_ci, recorded
from oracles import (
    box,
    far_roots,
    lorentzian_gram,
    multiplied_out,
    reflection,
    transvection,
    unimodular,
)
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_edgewalk import LorentzianLattice, WalkStopped, verify_certificate
from sage_edgewalk._algorithm.group import words
from sage_edgewalk._algorithm.hull import timelike
from sage_edgewalk._algorithm.hull.traversal import Hull
from sage_edgewalk._stopping import budget

LATTICES = [
    "<-23,1,2>",
    "<-31,1,1,1,1>",
    "<-7,1,1,1,2,2>",
    "U + <94>",
    "U + A2 + <22>",
    "<-5,7,77>",
]
LATTICES += ["U + A2^3", "<-23,1,1,1>", "<1,-7>", "U", "[6 13; 13 -10]", "U + E8^2 + <6>"]


def generators_of(group):
    return [g.matrix() for g in group.gens()]


def known_isometries(lattice, random):
    gram = lattice.gram_matrix().change_ring(ZZ)
    roots = far_roots(gram, None, random, 4, 12 if lattice.rank() < 7 else 1)
    found = [-(gram**0), *(reflection(gram, root) for root in roots)]
    solution = pari(gram).qfsolve()
    if solution.type() != "t_INT" and lattice.rank() > 2:
        cusp = vector(QQ, list(solution if solution.type() == "t_COL" else solution[0]))
        cusp = vector(ZZ, cusp * cusp.denominator())
        found += [transvection(gram, cusp, random) for _ in range(2)]
    return found + [g * h for g, h in zip(found, found[1:])]


@pytest.mark.parametrize("moved", [False, True])
@pytest.mark.parametrize("row", range(15))
def test_recorded_groups(row, moved):
    case = recorded("groups")[row]
    gram = matrix(ZZ, case["gram"])
    if (gram.nrows(), abs(gram.det())) == (20, 7) and not EVERY_CASE:
        pytest.skip("set EDGEWALK_SLOW=1 to run this")
    change = unimodular(Random(row), gram.nrows(), 20)
    lattice = LorentzianLattice(-change * gram * change.T if moved else gram)
    assert len(lattice.vector_orbits(0)) == case["isotropic_orbits"]
    if "wall_orbit_norms" in case:
        roots = lattice.weyl_chamber().simple_root_orbits()
        assert sorted(abs(r.inner_product(r)) for r in roots) == case["wall_orbit_norms"]


@pytest.mark.parametrize("name", LATTICES)
def test_words_multiply_out(name):
    lattice = LorentzianLattice(name)
    generators, gram = generators_of(lattice.orthogonal_group()), lattice.gram_matrix()
    assert all(g * gram * g.T == gram and g.denominator() == 1 for g in generators)
    for g in known_isometries(lattice, Random(0)):
        assert multiplied_out(generators, lattice.word(g)) == g


def test_a_withheld_generator_is_noticed(monkeypatch):
    """The search for a word in too small a group never ends, so a clock of looks stops it."""
    lattice = LorentzianLattice("U + <94>")
    gram = lattice.gram_matrix().change_ring(ZZ)
    # The vectors (a, b, c) with 2ab + 94c^2 = 2.
    roots = [
        (a, (1 - 47 * c * c) // a, c) for c in range(1, 25) for a in (ZZ(47) * c * c - 1).divisors()
    ]
    isometries = [reflection(gram, vector(ZZ, root)) for root in roots[::2]]
    isometries.append(transvection(gram, vector(ZZ, (1, 0, 0)), Random(1)))
    ticks = iter(range(10**9))
    monkeypatch.setattr(budget, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(words, "_STEPS_PER_CHECK", 1)
    generators = generators_of(lattice.orthogonal_group())
    assert all(multiplied_out(generators, lattice.word(g, timeout=2000)) == g for g in isometries)
    kept = lattice._work.home.isometries().symmetries.generators()
    for withheld in range(len(kept)):
        crippled = LorentzianLattice("U + <94>")
        whole = crippled._work.home.isometries()
        whole.symmetries._candidates[:] = kept[:withheld] + kept[withheld + 1 :]
        with pytest.raises(WalkStopped):
            for g in isometries:
                crippled.word(g, timeout=2000)


def test_generators_are_few_and_small():
    lattice = LorentzianLattice("<-11> + E7")
    generators = generators_of(lattice.orthogonal_group())
    assert len(generators) <= 14 and max(g.height() for g in generators) < 1000
    chamber = LorentzianLattice("<-1202,16,26>").weyl_chamber()
    assert chamber.infinite_volume_proof().symmetry.height() < 10**9
    assert verify_certificate(chamber.certificate())


@pytest.mark.parametrize("seed", range(16))
def test_vectors_in_a_box(seed):
    random, rank = Random(seed), 2 + seed % 3
    gram = lorentzian_gram(random, rank, [20, 14, 6][rank - 2])
    sign = -1 if rank > 2 and seed % 2 else 1
    lattice = LorentzianLattice(2 * sign * gram)
    by_norm = {}
    for v in box(rank, [9, 4, 2][rank - 2]):
        if v and v * gram * v <= 0 and ZZ.ideal(list(v)).gen() == 1:
            by_norm.setdefault(v * gram * v, []).append(v)
    for norm in sorted(by_norm, reverse=True)[:3]:
        leaders = lattice.vector_orbits(2 * sign * norm)
        assert all(v.inner_product(v) == 2 * sign * norm for v in leaders)
        for v in random.sample(by_norm[norm], min(4, len(by_norm[norm]))):
            answers = [(w, *lattice.is_equivalent(v, w, isometry=True)) for w in leaders]
            ((w, g),) = [(w, g) for w, same, g in answers if same]
            assert v * g == vector(w) and g * gram * g.T == gram


@pytest.mark.parametrize(
    ("name", "norm", "count"),
    [("I(9,1)", -1, 2), ("I(12,1)", -1, 3), ("II(9,1)", -2, 1), ("II(17,1)", -2, 4)],
)
def test_orbits_are_class_numbers(name, norm, count):
    # Unimodular lattices of ranks 9 and 12, and even ones of determinant 2 in ranks 9 and 17.
    assert len(LorentzianLattice(name).vector_orbits(norm)) == count


@pytest.mark.parametrize("name", ["<-1,1,1,1,31>", "U + A2 + <22>", "I(9,1)"])
def test_stabilizers_against_pari(name):
    """An isometry of the complement of a vector of norm -1 or -2 extends to the lattice."""
    lattice = LorentzianLattice(name)
    for v in lattice.vector_orbits(-2 if lattice.is_even() else -1)[:3]:
        if lattice.rank() < 9 or v[0] == 1:
            basis = matrix(ZZ, [vector(v) * lattice.gram_matrix()]).right_kernel_matrix()
            order = pari(basis * lattice.gram_matrix() * basis.T).qfauto()[0]
            group = lattice.stabilizer(v)
            assert (
                all(v * g == v for g in group.gens()) and -(group.gen(0).matrix() ** 0) not in group
            )
            assert lattice.rank() > 9 or group.order() in (order, order // 2)
            assert lattice.is_even() or lattice.rank() > 9 or group.order() == order


def test_the_stabilizer_of_a_cusp_has_its_transvections():
    lattice = LorentzianLattice("U + <94>")
    cusp, gram = vector((1, 0, 0)), lattice.gram_matrix().change_ring(ZZ)
    group = lattice.stabilizer(cusp)
    generators = generators_of(group)
    words = [g * h for g in generators for h in [g**0, *generators]]
    unit = matrix([[1, 0, 0], [-47, 1, 1], [-94, 0, 1]])
    assert unit * gram * unit.T == gram and group.order() is Infinity
    assert unit in words or ~unit in words


@pytest.mark.parametrize("name", ["<-23,1,2>", "U + A2 + <22>", "I(4,1)", "U + E8^2 + <6>"])
def test_roots(name):
    lattice, random = LorentzianLattice(name), Random(1)
    gram, walls = lattice.gram_matrix(), lattice.weyl_chamber().simple_root_orbits()
    for root in map(vector, walls):
        for h in known_isometries(lattice, random)[-2:]:
            same, g = lattice.is_equivalent(root, root * h, isometry=True)
            assert same and root * g == root * h and g * gram * g.T == gram


def test_inequivalent_roots_of_one_norm():
    # The complements are I(9,1) and II(9,1).
    lattice = LorentzianLattice("I(10,1)")
    assert not lattice.is_equivalent([0, 1] + [0] * 9, [3] + [1] * 10)
    assert lattice.is_equivalent([0, 1] + [0] * 9, [1, 1, 1] + [0] * 8)
    assert not lattice.is_equivalent([1] + [0] * 10, [2] + [0] * 10)


@pytest.mark.parametrize(
    ("name", "norms"),
    [("<-31> + I3", None), ("U + <22>", [2]), ("U + A2 + <22>", [2]), ("<-23,1,2>", [1])],
)
def test_every_wall_and_corner_is_in_a_listed_orbit(name, norms):
    lattice = LorentzianLattice(name)
    chamber = lattice.weyl_chamber(norms)
    inside = chamber.interior_point()
    nearest = set(
        lattice.vinberg_roots(inside, norms, max_batches=150 if lattice.rank() < 5 else 8)
    )
    assert nearest <= set(islice(chamber.iter_simple_roots(), 5000))
    group = chamber.symmetry_group()
    assert all(inside * g in chamber for g in group.gens())
    for corner in chamber.corner_orbits():
        assert corner.vector() in chamber
        assert all(root.inner_product(inside) < 0 for root in corner.simple_roots())
    # A walk from another corner meets no new orbit.
    for corner in chamber.corner_orbits():
        other = lattice.weyl_chamber(norms, corner.vector())
        assert len(other.corner_orbits()) == len(chamber.corner_orbits())
    mirror = lattice.reflection(chamber.simple_root_orbits()[0])
    assert mirror not in group and chamber.reduce(inside * mirror * group.gen(0))[
        0
    ] == inside * group.gen(0)


def test_no_roots_at_all():
    chamber = LorentzianLattice("U(2) + E8(2)").weyl_chamber([2])
    assert chamber.simple_root_orbits() == chamber.corner_orbits() == ()
    assert chamber.lattice().reflection([1, 1] + [0] * 8) in chamber.symmetry_group()


@pytest.mark.parametrize("name", ["<-11> + E7", "U + E8 + <100>", "U + E8^2 + <12>"])
def test_an_isometry_needs_no_whole_group(name, monkeypatch):
    monkeypatch.setattr(Hull, "run", None)
    first = LorentzianLattice(name)
    change = unimodular(Random(2), first.rank(), 12)
    second = LorentzianLattice(change * first.gram_matrix() * change.T)
    same, g = first.is_isometric(second, isometry=True)
    assert same and g * second.gram_matrix() * g.T == first.gram_matrix()


def test_an_ambient_space():
    basis = [(1, 0, 0, 0), (0, 1, 1, 0), (0, 0, 1, 1)]
    lattice = LorentzianLattice(
        IntegralLattice(matrix.diagonal([23, -1, -1, -1]).dense_matrix(), basis)
    )
    generators = generators_of(lattice.orthogonal_group())
    g = generators[-1] * generators[1] * generators[-2]
    assert multiplied_out(generators, lattice.word(g)) == g
    v = lattice.vector_orbits(23)[0]
    assert lattice.is_equivalent(v, vector(v) * g)


def test_bad_input():
    lattice = LorentzianLattice("<-23,1,2>")
    g = lattice.orthogonal_group().gens()[-1].matrix()
    for call, cause in (
        (lambda: lattice.word(g.T), "transpose"),
        (lambda: lattice.word(g / 2), "into itself"),
        (lambda: lattice.word([[1, 0], [0, 1]]), "3 rows"),
        (lambda: lattice.stabilizer((0, 0, 0)), "zero vector"),
        (lambda: lattice.is_equivalent((0, 1, 1), (0, 1)), "3 coordinates"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()
    assert lattice.vector_orbits(QQ(-1) / 2) == ()


@only_in_ci
def test_verdicts_that_need_no_long_search():
    assert LorentzianLattice("<1,-100000000000000000039>").is_reflective()
    chamber = LorentzianLattice("[-698 0 325; 0 566 -1; 325 -1 1118]").weyl_chamber()
    assert not chamber.is_reflective() and verify_certificate(chamber.certificate())


def test_a_large_norm_at_a_corner_with_long_weights(monkeypatch):
    gram = [[0, 2, -1, 2], [2, 5, 0, -2], [-1, 0, 6, 2], [2, -2, 2, 1]]
    assert len(LorentzianLattice(gram).vector_orbits(-14)) == 119
    # The two ways to lift a shadow agree.
    counts = [len(LorentzianLattice(gram).vector_orbits(-5))]
    monkeypatch.setattr(timelike, "_FEW_ROOTS", -1)
    assert counts + [len(LorentzianLattice(gram).vector_orbits(-5))] == [25, 25]


@pytest.mark.parametrize("part", range(4))
def test_recorded_infinite_chambers(part):
    """Those of moderate covolume; benchmarks/groups.py takes all."""
    cases = [c for c in recorded("literature") if not c["reflective"] and len(c["gram"]) <= 10]
    cases = [c for c in cases if abs(matrix(c["gram"]).det()) ** (len(c["gram"]) - 1) < 10**9]
    assert len(cases) > 100
    for case in cases[part::4][:: 1 if EVERY_CASE else 4]:
        chamber = LorentzianLattice(case["gram"]).weyl_chamber(case["root_norms"])
        inside = chamber.interior_point()
        assert all(root.inner_product(inside) < 0 for root in chamber.simple_root_orbits())
        assert all(corner.vector() in chamber for corner in chamber.corner_orbits())
        assert all(inside * g in chamber for g in chamber.symmetry_group().gens())
