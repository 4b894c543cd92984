"""The diagrams and their extensions against Sage's Cartan types."""

from itertools import combinations, product
from random import Random

import pytest
from sage.combinat.root_system.cartan_type import CartanType
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, diagonal_matrix
from sage.rings.integer_ring import ZZ

from sage_edgewalk._algorithm.arithmetic import linalg
from sage_edgewalk._algorithm.paper import s5_cartan_types as cartan_types
from sage_edgewalk._algorithm.paper.s2_roots import RootForm as Form
from sage_edgewalk._algorithm.paper.s5_diagrams import Diagram, roots_of, shape
from sage_edgewalk._algorithm.paper.s5_extensions import Extender

RANKS = {"A": "12347", "B": "235", "C": "34", "D": "458", "E": "678", "F": "4", "G": "2"}
FINITE = [letter + rank for letter, ranks in RANKS.items() for rank in ranks]
UNTWISTED = [CartanType(name + "~") for name in FINITE if name != "B2"] + [CartanType("C2~")]
AFFINE = UNTWISTED + [t.dual() for t in UNTWISTED] + [CartanType(["BC", n, 2]) for n in (1, 2, 4)]


def gram_of(cartan_type):
    lengths = [cartan_type.symmetrizer()[i] for i in cartan_type.index_set()]
    return 12 * diagonal_matrix(ZZ, lengths).dense_matrix() * matrix(cartan_type.cartan_matrix())


def enumerated(gram, norm):
    """The products with the old nodes, of the spherical and of the cuspidal extensions."""
    components = Diagram(Form(gram), linalg.standard_basis(gram.nrows())).components()
    table = Extender(Form(gram), components).extensions(ZZ(norm))

    def products(extension):
        row = [0] * gram.nrows()
        for index, node, m in extension:
            row[components[index].roots[node].support()[0]] = -m * components[index].unit // 2
        return tuple(row)

    spherical = [e for cost in table.spherical_costs() for e in table.costing(cost)]
    return sorted(map(products, spherical)), sorted(map(products, table.costing(int(table.whole))))


def by_trial(gram, norm):
    size = gram.nrows()
    options = [
        [-p for p in {max(norm, n) // 2, norm} if not 2 * p % n and not 2 * p % norm]
        for n in gram.diagonal()
    ]
    spherical, cuspidal = [], []
    for count in range(5):
        for nodes in combinations(range(size), count):
            for values in product(*(options[i] for i in nodes)):
                row = [dict(zip(nodes, values)).get(i, 0) for i in range(size)]
                extended = gram.stack(matrix([row])).augment(matrix([row + [norm]]).T)
                if extended.det() >= 0:
                    (spherical if extended.det() else cuspidal).append((tuple(row), extended))
    return spherical, cuspidal


@pytest.mark.parametrize("name", FINITE)
def test_shapes_are_sages(name):
    cartan_type = CartanType(name)
    assert 12 * shape(name[0], int(name[1])).gram == gram_of(cartan_type)


@pytest.mark.parametrize("cartan_type", [*map(CartanType, FINITE), *AFFINE], ids=str)
def test_every_type_is_named_and_is_an_extension_of_its_parts(cartan_type):
    order = list(range(len(cartan_type.index_set())))
    Random(0).shuffle(order)
    gram = gram_of(cartan_type).matrix_from_rows_and_columns(order, order)
    ((named, nodes),) = cartan_types.component_types(gram)
    assert named == cartan_type
    assert gram.matrix_from_rows_and_columns(nodes, nodes) == gram_of(cartan_type)
    for node in order[1:]:
        rest = [i for i in range(len(order)) if i != node]
        lists = enumerated(gram.matrix_from_rows_and_columns(rest, rest), gram[node, node])
        assert tuple(gram[node, i] for i in rest) in lists[cartan_type.is_affine()]


@pytest.mark.parametrize("seed", range(25))
def test_against_trial(seed):
    random = Random(seed)
    names = random.sample(["A1", "A1", "A1", "A2", "A3", "B2", "B3", "C3", "D4", "G2", "F4"], 3)
    blocks = [random.choice([1, 1, 2, 3]) * gram_of(CartanType(name)) for name in names]
    gram = block_diagonal_matrix(blocks, subdivide=False).dense_matrix()
    norm = random.choice([12, 24, 24, 48, 72, 96])
    spherical, cuspidal = by_trial(gram, norm)
    assert enumerated(gram, norm) == tuple(sorted(r for r, _ in c) for c in (spherical, cuspidal))
    for extensions, affine_parts in ((spherical, 0), (cuspidal, 1)):
        for _, extended in extensions:
            types = cartan_types.component_types(extended)
            assert sum(t.is_affine() for t, _ in types) == affine_parts


def test_the_papers_count_for_twenty_orthogonal_roots():
    spherical, _ = enumerated(2 * linalg.identity(20), 2)
    assert len(spherical) == 1351


def test_standard_order_is_kept():
    gram = block_diagonal_matrix([gram_of(CartanType(name)) for name in FINITE]).dense_matrix()
    basis = list(linalg.standard_basis(gram.nrows()))
    assert roots_of(Diagram(Form(gram), basis).components()) == basis
