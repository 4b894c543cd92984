"""Borcherds' method against the edgewalk, class numbers and the hull."""

from random import Random

import numpy
import pytest
from cases import EVERY_CASE, SLOW, only_in_ci
from oracles import multiplied_out, transvection
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_edgewalk import K3Surface, LorentzianLattice, WalkStopped
from sage_edgewalk._algorithm.conway.cells import ConwayTiling
from sage_edgewalk._algorithm.conway.embedding import Embedding, embedding
from sage_edgewalk._algorithm.group import isometries
from sage_edgewalk._algorithm.group.quotient import _tiled_bonds, finite_quotient
from sage_edgewalk._algorithm.tiling import facets
from sage_edgewalk._algorithm.walk.survey import Survey


@pytest.mark.parametrize("name", ["U + E8^2 + A1", "U + E8 + E7", "I(16,1)", "U + E8 + D4 + A1"])
def test_reflective_lattices(name, monkeypatch):
    chamber = LorentzianLattice(name).weyl_chamber()
    corners = [corner.is_ideal() for corner in chamber.corner_orbits()]
    monkeypatch.setattr(Survey, "decide", lambda _: False)
    whole = LorentzianLattice(name)._work.home.isometries()
    assert isinstance(whole.tiling, ConwayTiling)
    assert len(whole.walls.leaders) == len(chamber.simple_root_orbits())
    assert len(whole.cusps) == corners.count(True)
    assert len(list(whole.tiling.corners())) == corners.count(False)
    if name != "I(16,1)":
        return
    # One lattice is enough for the quotient diagram, which needs the tiles around each cusp.
    expected = finite_quotient(chamber._inner)
    bonds = _tiled_bonds(whole.roots, whole.tiling, whole.walls, whole.inside, whole.cusps)
    assert Graph(bonds, loops=True, multiedges=True).is_isomorphic(
        Graph(expected.bonds, loops=True, multiedges=True), edge_labels=True
    )


@only_in_ci
def test_unimodular_lattices_of_rank_19():
    # Conway and Sloane, Sphere Packings, Lattices and Groups, table 2.2: there are 16.
    lattice = LorentzianLattice("I(20,1)")
    assert len(lattice.vector_orbits(ZZ(0))) == 16


def test_an_embedding_need_not_extend_every_isometry():
    # The complement A2^5 induces 3840 isometries, of the 103680 of its discriminant form.
    gram = LorentzianLattice("U + E6 + A2^4").gram_matrix().change_ring(ZZ)
    assert embedding(gram, True) is None
    found = embedding(gram, False)
    assert found.index == 27 == len(found.transversal()) + 1


def facts(lattice):
    """Those that the tiling gives, for the roots of norm 2."""
    chamber, whole = lattice.weyl_chamber(root_norms=[2]), lattice._work.home.isometries()
    group = lattice.orthogonal_group()
    corners = sorted(corner.is_ideal() for corner in chamber.corner_orbits())
    found = [len(chamber.simple_root_orbits()), corners, len(whole.tiling.cusps())]
    if lattice.is_even():
        found.append(len(K3Surface(lattice).curve_orbits()))
    return group, found + [group.abelian_invariants()]


COMPARED = ["U + E8 + A2^2", "U + E8 + A3 + A1", "U + E8 + A4", "<-1> + <1>^10 + <3>", "U + A12"]


@pytest.mark.parametrize("name", COMPARED[: 5 if SLOW else 3 if EVERY_CASE else 1])
def test_cosets_against_another_engine(name, monkeypatch):
    """Any subgroup of the isometries that extend will do, and it need not be normal."""
    other = LorentzianLattice(name)
    theirs, expected = facts(other)
    monkeypatch.setattr(Survey, "decide", lambda _: False)
    monkeypatch.setattr(isometries, "BORCHERDS_RANK", 5)
    actions = Embedding._glued_actions
    monkeypatch.setattr(Embedding, "_glued_actions", lambda *own: actions(*own)[1:2])
    lattice = LorentzianLattice(name)
    ours, found = facts(lattice)
    assert lattice._work.home.isometries().tiling.cosets() and found == expected
    generators = [g.matrix() for g in ours.gens()]
    for g in theirs.gens():
        assert multiplied_out(generators, lattice.word(g.matrix())) == g.matrix()


def test_other_roots_have_a_tiling_of_their_own():
    lattice = LorentzianLattice("U + E8 + A2^3")
    generators = [g.matrix() for g in lattice.orthogonal_group().gens()]
    root = lattice.gen(14) - lattice.gen(15)
    assert root.inner_product(root) == 6 and lattice._work.home.isometries().tiling.cosets()
    mirror = lattice.reflection(root)
    assert multiplied_out(generators, lattice.word(mirror)) == mirror
    with pytest.raises(WalkStopped, match="hull|Borcherds|faces"):
        lattice.weyl_chamber().simple_root_orbits(timeout=2)


# The complement is not spanned by roots, or some isometries do not extend.
GENERAL = ["U + E8 + A3^2 + A1", "U + E6^2 + A2^2", "U + E8 + A6 + A1", "U + E8 + E7 + <10>"]
GENERAL += ["U + E8^2 + <10>", "U + E8^2 + [2 1; 1 6]"]


@pytest.mark.parametrize("name", GENERAL[: 6 if SLOW else 3 if EVERY_CASE else 1])
def test_transvections_have_words(name):
    lattice, random = LorentzianLattice(name), Random(0)
    gram = lattice.gram_matrix().change_ring(ZZ)
    generators = [g.matrix() for g in lattice.orthogonal_group().gens()]
    found = lattice._work.home.isometries().tiling.embedding
    assert len(found.simple_roots) < 26 - lattice.rank() or found.index > 1
    first, second = (transvection(gram, cusp, random) for cusp in gram.parent().one().rows()[:2])
    for g in (first, first * second):
        assert multiplied_out(generators, lattice.word(g)) == g


def test_facets_against_exact_programs(monkeypatch):
    random = Random(0)
    rows = {(-20, *(random.randint(-9, 9) for _ in range(4))) for _ in range(60)}
    functions = matrix(ZZ, sorted(rows))
    expected = len(Polyhedron(rays=functions.rows()).rays())
    for solver in (facets._nearest, lambda rows, _: numpy.zeros(len(rows))):
        monkeypatch.setattr(facets, "_nearest", solver)
        inequalities = facets.Inequalities(functions)
        assert max(functions * inequalities.inside) < 0
        assert sum(map(inequalities.is_facet, range(len(rows)))) == expected < len(rows)
