"""The verifier accepts what is true and rejects what is forged."""

import ast
import copy
import json
from random import Random

import pytest
from cases import DATA, ROOT
from oracles import lorentzian_gram
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from sage_edgewalk import LorentzianLattice, NormedDynkinDiagram, verify_certificate
from sage_edgewalk.cli import main
from sage_edgewalk.verify._integers import Lattice

REFLECTIVE = [("I(2,1)", None), ("<-7,1,1>", None), ("U + D4", [2]), ("U(-2) + A1(-1)^4", None)]
REFLECTIVE += [("U", None), ("<1,-106>", None), ("U + A2^3", None)]
NOT_REFLECTIVE = [("U + <46>", None), ("U + <4>", [2]), ("U(4) + <2,4>", [2]), ("<1,-2>", [3])]
NOT_REFLECTIVE += [("<-31> + I3", None), ("U(2) + E8(2)", [2]), ("I(3,1)", [4])]


def certificate(name, norms=None):
    return json.loads(json.dumps(LorentzianLattice(name).weyl_chamber(norms).certificate()))


def rejected(data, cause="not valid", **options):
    with pytest.raises(ValueError, match=cause):
        verify_certificate(data, **options)


def rows(m):
    return [list(map(int, row)) for row in m]


@pytest.mark.parametrize(("name", "norms"), REFLECTIVE + NOT_REFLECTIVE)
def test_true_and_flipped_verdicts(name, norms):
    data = certificate(name, norms)
    assert data["reflective"] == ((name, norms) in REFLECTIVE)
    assert verify_certificate(data, thorough=True) is True
    rejected({**data, "reflective": not data["reflective"]})


@pytest.mark.parametrize(("name", "norms"), REFLECTIVE)
def test_dropped_and_altered_roots(name, norms):
    data = certificate(name, norms)
    roots = data["simple_roots"]
    for i, root in enumerate(roots):
        others = roots[:i] + roots[i + 1 :]
        rejected({**data, "simple_roots": others})
        for altered in ([-x for x in root], [2 * x for x in root], [root[0] + 1, *root[1:]]):
            rejected({**data, "simple_roots": [*others, altered]})


@pytest.mark.parametrize(("name", "norms"), REFLECTIVE)
def test_dropped_edges_and_corners(name, norms):
    data = certificate(name, norms)
    rejected({**data, "corners": data["corners"][:-1]})
    for i in range(len(data["corners"])):
        forged = copy.deepcopy(data)
        forged["corners"][i]["edges"].pop()
        rejected(forged, "no known end")


def test_forged_symmetries_of_a_finite_chamber():
    data = certificate("U + D4", [2])
    gram, root = matrix(data["gram"]), vector(data["simple_roots"][0])
    reflection = matrix.identity(6) - (gram * root).outer_product(root)
    for g, cause in (
        (reflection, "permute"),
        (2 * matrix.identity(6), "not an isometry"),
        (-matrix.identity(6), "light cones"),
        (matrix.identity(6), "edge"),
    ):
        rejected({**data, "symmetries": [rows(g)] * len(data["symmetries"])}, cause)


@pytest.mark.parametrize("name", ["I(2,1)", "<-15,1,1>", "U + A2", "<1,-106>", "U + D4"])
def test_a_translation_in_the_weyl_group_is_no_symmetry(name):
    chamber = LorentzianLattice(name).weyl_chamber()
    gram, g = chamber.lattice().gram_matrix(), 1
    for root in map(vector, chamber.simple_roots()):
        g *= 1 - 2 * (gram * root).outer_product(root) / (root * gram * root)
    claim = {**certificate(name), "reflective": False}
    for point in [chamber.interior_point()] + [k.vector() for k in chamber.corners()]:
        rejected(
            {**claim, "point": list(map(int, point)), "symmetry": rows(g)}, "separates|timelike"
        )
    point = list(map(int, chamber.interior_point()))
    rejected({**claim, "point": point, "symmetry": rows(g**0)}, "finite order")


def test_norms_cannot_be_hidden():
    data = certificate("U + <4>", [2])
    rejected({**data, "root_norms": None, "primes": [2]}, "separates")
    data = certificate("U + <46>")
    rejected({**data, "primes": [2]}, "missing")
    rejected({**data, "primes": [46, 2]}, "not prime")


def test_a_subgroup_proves_the_verdict_but_is_not_thorough():
    data = {**certificate("U + D4", [2]), "root_norms": None, "primes": [2]}
    assert verify_certificate(data)
    rejected(data, "cuts the polyhedron", thorough=True)


def test_a_mirror_that_is_a_symmetry_cannot_hide_behind_the_interior_point():
    data = {**certificate("<1,-2>", [1]), "root_norms": None, "primes": [2]}
    rejected(data, "cuts the polyhedron", thorough=True)
    nearer = 5 * vector(data["interior_point"]) + vector(data["corners"][0]["vector"])
    rejected({**data, "interior_point": list(map(int, nearer))}, "moves", thorough=True)


@pytest.mark.parametrize("seed", range(30))
def test_random_lattices(seed):
    random = Random(seed)
    gram = lorentzian_gram(random, 2 + seed % 3, 7)
    assert verify_certificate(certificate(gram, random.choice([None, [2], [1, 4]])), thorough=True)


@pytest.mark.parametrize("name", ["U + A2^2", "U + <46>"])
def test_malformed_entries_give_value_errors(name):
    data = certificate(name)
    junk = [None, "x", 1.5, True, [[]], [["1+1"]], {"a": 1}, [None], [[1.0] * len(data["gram"])]]
    for key in data.keys() - {"root_norms", "primes"}:
        rejected({k: v for k, v in data.items() if k != key})
        for value in junk:
            if value is not data[key]:
                rejected({**data, key: value})
    rejected([])


def test_the_verifier_imports_nothing_of_the_walk():
    trees = [ast.parse(path.read_text()) for path in ROOT.glob("sage_edgewalk/verify/*.py")]
    local = [n for tree in trees for n in ast.walk(tree) if getattr(n, "level", 0) > 1]
    assert {n.module or n.names[0].name for n in local} == {"_sage"}


@pytest.mark.parametrize("verdict", ["reflective", "nonreflective"])
def test_version_1_files(verdict, capsys):
    assert main(["verify", str(DATA / f"certificate-v1-{verdict}.json"), "--thorough"]) == 0
    assert ("not reflective" in capsys.readouterr().out) == (verdict != "reflective")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_command(tmp_path, capsys, encoding):
    path = tmp_path / "proof.json"
    assert main(["chamber", "U + A2", "--certificate", str(path)]) == 0
    data = json.loads(path.read_text())
    path.write_text(json.dumps(data, indent=2).replace("\n", "\r\n"), encoding=encoding)
    assert main(["verify", str(path)]) == 0
    path.write_text(json.dumps({**data, "simple_roots": data["simple_roots"][1:]}))
    assert main(["verify", str(path)]) == 1
    assert "too few walls" in capsys.readouterr().out
    for text in ("{", ""):
        path.write_text(text)
        assert main(["verify", str(path)]) == 2


def test_signs_of_matrices_on_which_linbox_errs():
    assert [Lattice.negative_squares(None, matrix([[x]])) for x in (72192120, -72192120)] == [0, 1]
    assert NormedDynkinDiagram([[72192120]]).is_spherical()
