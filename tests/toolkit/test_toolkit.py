"""The public building blocks: the rank-2 functions, diagrams, batch 0, edges, slowness."""

from itertools import islice
from random import Random

import pytest
from oracles import box, is_root, lorentzian_gram, short_vectors_in_sector
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.quadratic_forms.binary_qf import BinaryQF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_edgewalk import LorentzianLattice, NormedDynkinDiagram, rank2, slowness, slowness_table
from sage_edgewalk.cli import main


def anisotropic_form(random, size):
    while True:
        form = BinaryQF([random.randint(low, size) for low in (1, -size, -size)])
        if form.discriminant() > 0 and not form.discriminant().is_square():
            return form


@pytest.mark.parametrize("seed", range(60))
def test_the_papers_algorithms_against_brute_force(seed):
    random = Random(seed)
    form, bound = anisotropic_form(random, 12), random.randint(1, 14)
    a, b, c = form
    expected = short_vectors_in_sector([[2 * a, b], [b, 2 * c]], 2 * bound, 60)
    listed = list(islice(rank2.short_vectors(form, bound, after=(1, 0)), len(expected) + 40))
    assert [tuple(v) for v in listed if max(map(abs, v)) <= 60] == expected

    r, l = vector((1, 0)), rank2.canonical(form, a, (1, 0), (0, 1))
    assert form(*(l + r)) > a and (form(*l) <= a or 2 * a * l[0] + b * l[1] < 0)
    first, period = rank2.not_promised(form, bound, r, l), rank2.anisotropic(form, bound, r, l)
    assert (first is None) == (period is None) == (not listed)
    if listed:
        g, vectors = period
        assert g == rank2.rotation_generator(form)
        assert [v * g**i for i in range(3) for v in vectors][: len(listed)] == listed[
            : 3 * len(vectors)
        ]
        assert first == (listed[0], rank2.canonical(form, bound, *first))
        assert rank2.promised(form, bound, r, rank2.canonical(form, bound, r, l))[0] == listed[0]
    shorter = rank2.shorter(form, r, l)
    if shorter is None:
        assert rank2.least_positive_norm(form)[0] == a
    else:
        assert shorter[0] == next(rank2.short_vectors(form, a - 1, after=r))


@pytest.mark.parametrize("seed", range(40))
def test_least_norm_and_rotation_against_pari(seed):
    form = anisotropic_form(Random(seed), 300)
    least, v = rank2.least_positive_norm(form)
    assert form(*v) == least
    qfb = pari.Qfb(*form)
    assert [n for n in range(1, least + 1) if len(pari.qfbsolve(qfb, n))] == [least]
    assert least == 1 or rank2.least_positive_norm(form, least - 1) is None
    unit = pari.quadunit(form.discriminant() // form.content() ** 2)
    assert rank2.rotation_generator(form).trace() == (unit ** (2 if unit.norm() < 0 else 1)).trace()


@pytest.mark.parametrize("n", [13, 61, 106, 991, 4729494])
def test_short_vectors_are_convergents(n):
    # Lagrange: a norm below the square root of n belongs to a convergent.
    bound = ZZ(n).isqrt()
    found = [tuple(v) for v in islice(rank2.short_vectors(BinaryQF(1, 0, -n), bound), 1, 9)]
    scale = ZZ(10) ** 2000
    terms = pari((n * scale**2).isqrt() / scale).contfrac()
    convergents = [tuple(map(ZZ, column)) for column in terms[:600].contfracpnqn(599)]
    assert found == [(p, q) for p, q in convergents if 0 < p * p - n * q * q <= bound][:8]


@pytest.mark.parametrize("seed", range(20))
def test_isotropic_forms(seed):
    random = Random(seed)
    p, q, r, s = random.sample(range(-5, 6), 4)
    form = BinaryQF(p * r, p * s + q * r, q * s)
    if form.discriminant():
        found = list(rank2.short_vectors(form, 12))
        assert form(*found[0]) == form(*found[-1]) == 0
        assert all(matrix([v, w]).det() > 0 for v, w in zip(found, found[1:]))
        expected = {tuple(v) for v in box(2, 20) if 0 <= form(*v) <= 12 and v[0].gcd(v[1]) == 1}
        assert expected == {tuple(e * v) for v in found for e in (1, -1) if max(map(abs, v)) <= 20}
        least = min((form(*v) for v in found if form(*v)), default=None)
        assert (rank2.least_positive_norm(form, 12) or [None])[0] == least


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (rank2.promised, ([[1, 0], [0, 1]], 1, (1, 0), (0, 1)), "indefinite"),
        (rank2.promised, ("I(2,1)", 1, (1, 0), (0, 1)), "rank 2"),
        (rank2.promised, ("<1,-2>", 0, (1, 0), (0, 1)), "positive"),
        (rank2.promised, ("<1,-2>", 1, (1, 0), (0, 2)), "basis"),
        (rank2.promised, ("<1,-2>", 1, (0, 1), (1, 0)), "negative norm"),
        (rank2.promised, ("<1,-2>", 1, (1, 0), (5, 1)), "not a supplement"),
        (rank2.promised, ("U", 1, (1, 0), (0, -1)), "ends the sector"),
        (rank2.canonical, ("<1,-2>", 1, (QQ(1) / 2, 0), (0, 2)), "integer coordinates"),
        (rank2.shorter, ("<1,-2>", (1, 0), (0, 1)), "canonical"),
        (rank2.not_promised, ("<1,-4>", 1, (1, 0), (2, 1)), "anisotropic"),
        (rank2.anisotropic, ("<1,-2>", 1, (1, 0), (0, 1)), "canonical"),
        (rank2.short_vectors, ("<1,-2>", 1, (2, 0)), "primitive"),
        (NormedDynkinDiagram, ("A__import__('os')",), "not a Cartan type"),
        (NormedDynkinDiagram, (["A1+1", "B2"],), "not a Cartan type"),
        (NormedDynkinDiagram, ([[2, 1], [1, 2]],), "no bond"),
        (slowness_table, ([1],), "at least 2"),
        (slowness_table, ([18],), "square-free"),
    ],
)
def test_hypotheses_are_checked(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)


def test_extensions_are_diagrams_of_their_kind():
    diagram = NormedDynkinDiagram("B2xA1", norm=QQ(1) / 3)
    for norm in (QQ(1) / 3, QQ(2) / 3, 1, QQ(4) / 3):
        assert all(d.is_spherical() for d in diagram.spherical_extensions(norm))
        assert all(d.is_cuspidal() for d in diagram.cuspidal_extensions(norm))
    names = {str(d.cartan_type()) for d in diagram.spherical_extensions(QQ(1) / 3)}
    assert names == {"B2xA1xA1", "A2xB2", "C3xA1", "['C', 4]"}


@pytest.mark.parametrize("seed", range(10))
def test_roots_and_constraint_lattices(seed):
    gram = lorentzian_gram(Random(seed), 3, 6) * (-2 if seed % 2 else 1)
    lattice, sign = LorentzianLattice(gram), -1 if seed % 2 else 1
    for v in box(3, 2):
        norm = sign * v * gram * v
        assert lattice.is_root(v) == (norm > 0 and is_root(gram, v))
        if lattice.is_root(v):
            assert norm in lattice.possible_root_norms()
            assert v * lattice.reflection(v) == -v
        if 0 < norm < 12:
            assert lattice.is_almost_root(v) == (v in lattice.constraint_lattice(norm))


@pytest.mark.parametrize("name", ["U + A2^2", "<-15,1,1>", "U(-2) + A3(-1)", "I(5,1)"])
def test_blocks_rebuild_the_chamber(name):
    lattice = LorentzianLattice(name)
    for edge in lattice.weyl_chamber().edges():
        walls = edge.simple_roots()
        assert lattice.spherical_batch0(walls) == list(walls)
        for start, end in (edge.corners(), edge.corners()[::-1]):
            others = set(start.simple_roots()) - set(walls)
            if start.is_ideal():
                assert set(lattice.cuspidal_batch0(start.vector(), walls)) == others
            leaving = None if start.is_ideal() else others.pop()
            assert lattice.walk_edge(start.vector(), walls, leaving) == end


def test_blocks_refuse_what_the_paper_excludes():
    lattice = LorentzianLattice("I(3,1)")
    e = lattice.basis()
    for call, cause in (
        (lambda: lattice.spherical_batch0([e[0]]), "not a root"),
        (lambda: lattice.spherical_batch0([e[1], e[0] + e[1] + e[2]]), "definite"),
        (lambda: lattice.walk_edge(e[0], [e[1], e[2]], e[3]), "not simple roots"),
        (lambda: lattice.walk_edge(e[0], [e[1]], e[3]), "2 independent"),
        (lambda: lattice.walk_edge(e[0], [e[1], e[2] - e[1]]), "leaving"),
        (lambda: lattice.walk_edge(e[0], [e[1], e[2] - e[1]], e[2]), "leaving"),
        (lambda: lattice.cuspidal_batch0(e[0], [e[1], e[2] - e[1]]), "lightlike"),
        (lambda: lattice.reflection(2 * e[1]), "not a root"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()


# The table in section 4 of Allcock's paper.
PAPER = """
2 2 2 1 1
3 6 3 1 1
5 5 5/2 1/2 1
6 3 3 1 1
7 2 3 1 1
19 38 57 13 13
67 134 1809 221 221
73 73 9125 1068 2136
97 97 55193 5604 11208
193 193 24508105 1764132 3528264
241 241 1102388225 71011068 142022136
337 337 18648111017 1015827336 2031654672
409 409 2263478264165 111921796968 223843593936
601 601 3419107492676845 139468303679532 278936607359064
769 769 453881183125633513 16367374077549540 32734748155099080
"""


def test_the_papers_table(capsys):
    assert main(["slowness"]) == 0
    printed = [line.split() for line in capsys.readouterr().out.splitlines()[2:]]
    assert printed == [line.split() for line in PAPER.strip().splitlines()]
    assert r"\frac{5}{2}" in latex(slowness_table([5]))


def test_both_computations_agree_up_to_2000(monkeypatch):
    ns = [n for n in range(2, 2001) if ZZ(n).is_squarefree()]
    assert len(str(slowness_table(ns)).splitlines()) == len(ns) + 2
    monkeypatch.setattr(slowness, "by_unit", lambda n: slowness.row_of(n, ZZ(1), ZZ(1)))
    with pytest.raises(ArithmeticError, match="different roots"):
        slowness_table([7])


@pytest.mark.parametrize("n", [19, 67, 106])
def test_vinberg_really_needs_that_many_batches(n):
    row, _ = slowness._agreed(ZZ(n))
    roots = LorentzianLattice(f"<1,-{n}>").vinberg_roots((0, 1))
    assert tuple(list(roots)[1]) == (row.rational_part, row.radical_part)
    assert roots.batches_examined(row.norm) == row.batch
