"""Lattices as people save and paste them."""

import io
import json
from random import Random

import pytest
from sage.matrix.constructor import matrix

from sage_edgewalk import LorentzianLattice, read_lattices
from sage_edgewalk.cli import main
from sage_edgewalk.reading._text import entries_in_text

GRAM = matrix([[-12, 0, 0], [0, 2, -1], [0, -1, 2]])
LIST = "[[-12, 0, 0], [0, 2, -1], [0, -1, 2]]"
FLAT = "[-12,0,0, 0,2,-1, 0,-1,2]"
ROWS = "-12 0 0\n0 2 -1\n0 -1 2\n"
TEX = r"-12 & 0 & 0 \\ 0 & 2 & -1 \\ 0 & -1 & 2"

FORMS = {
    "rows": ROWS,
    "size line": "3 3\n" + ROWS,
    "rank line": "3\n" + ROWS,
    "Sage": GRAM.str(),
    "Sage, subdivided": "[-12|  0   0]\n[---+-------]\n[  0|  2  -1]\n[  0| -1   2]",
    "Sage input": f"G = matrix(ZZ, {LIST})",
    "Sage input, flat": f"sage: G = Matrix(QQ, 3, 3, {FLAT})",
    "Sage lattice": f"IntegralLattice(matrix({LIST}))",
    "Python": LIST,
    "tuples": LIST.replace("[", "(").replace("]", ")"),
    "NumPy": "[[-12.   0.   0.]\n [  0.   2.  -1.]\n [  0.  -1.   2.]]",
    "NumPy input": f"np.array({LIST})",
    "NumPy savetxt": "\n".join(" ".join(f"{int(x):.18e}" for x in row) for row in GRAM),
    "JSON": json.dumps(json.loads(LIST), indent=2),
    "JSON, not indented": json.dumps(json.loads(LIST), indent=0),
    "JSON record": json.dumps({"note": [1.5, None], "gram": json.loads(LIST)}, indent=1),
    "JSON Lines": f'{{"name": "# not a comment", "gram": {LIST}, "time": 0.25}}',
    "JSON, a name": '{"gram": "<-12> + A2"}',
    "GAP": "return [ [ -12, 0, 0 ],\n  [ 0, 2, -1 ],\n  [ 0, -1, 2 ] ];",
    "GAP assignment": f"G := {LIST};;",
    "GAP record": f"return [rec(LorMat:={LIST},\n n_simple:=5)];",
    "PARI": "[-12,0,0; 0,2,-1; 0,-1,2]",
    "GAP record, alone": f"return rec(LorMat := {LIST});",
    "PARI session": "\\\\ c\n%1 = [-12,0,0; 0,2,-1; 0,-1,2] \\\\ my lattice",
    "PARI input": "\\\\ a comment\nG = Mat([-12,0,0;0,2,-1;0,-1,2]);",
    "PARI output": "[-12  0  0]\n\n[  0  2 -1]\n\n[  0 -1  2]\n",
    "OSCAR": "ZZ[-12 0 0; 0 2 -1; 0 -1 2]",
    "OSCAR lattice": "L = integer_lattice(; gram = QQ[-24//2 0 0; 0 2 -1; 0 -1 2])",
    "Julia": "G = [-12 0 0\n     0 2 -1\n     0 -1 2]",
    "Julia output": "3×3 Matrix{Int64}:\n" + ROWS,
    "Magma": f"G := Matrix(Integers(), 3, 3, {FLAT}); // a comment",
    "Magma, symmetric": "/* a\ncomment */ LatticeWithGram(SymmetricMatrix([-12, 0,2, 0,-1,2]));",
    "Mathematica": "(* a comment *) " + LIST.replace("[", "{").replace("]", "}"),
    "pmatrix": rf"$G = \begin{{pmatrix}} {TEX} \end{{pmatrix}}$.",
    "array": "\\[\n\\left(\\begin{array}{rrr}\n"
    + TEX.replace("\\\\", "\\\\ % row\n")
    + " \\\\\n\\end{array}\\right)\n\\]",
    "smallmatrix": r"\begin{smallmatrix}-\frac{24}{2}&0&0\\0&\phantom{-}2&-1\\"
    r"0&{-1}&2\end{smallmatrix}",
    "CSV": ROWS.replace(" ", ","),
    "CSV, quoted": '"-12","0","0"\n"0","2","-1"\n"0","-1","2"\n,,\n',
    "CSV, with a heading": "a,b,c\n" + ROWS.replace(" ", ","),
    "CSV, with labels": ",0,1,2\n0,-12,0,0\n1,0,2,-1\n2,0,-1,2\n",
    "CSV, with named labels": '"","e1","e2","e3"\n"e1",-12,0,0\n"e2",0,2,-1\n"e3",0,-1,2\n',
    "CSV, off the corner": ",,,,\n,-12,0,0,\n,0,2,-1,\n,0,-1,2,\n",
    "CSV, semicolons": "sep=;\n-12,0;0,0;0,0\n0;2,00;-1\n0;-1;2\n",
    "CSV, with exponents": "-1.2E+01,0E+00,0E+00\n0,2E+00,-1\n0,-1,2",
    "fenced": f"```python\n{LIST}\n```",
    "TSV": ROWS.replace(" ", "\t"),
    "table": f'name,gram\n"a;\tb\nc","{LIST}"\n---,---\n,\n',
    "name": "<-12> + A2",
    "name, from a paper": "⟨−12⟩ ⊕ A₂",
    "name, in LaTeX": r"$\langle -12 \rangle \oplus A_{2}$",
    "name, labelled": "L: <-12> + A2",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_lattice(form, tmp_path):
    text, path = FORMS[form], tmp_path / "lattice.txt"
    assert LorentzianLattice(text).gram_matrix() == GRAM
    dressed = "My lattices, 2 of them\n\n# a comment\n" + text.replace("-1", "−1") + "\n\n"
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"):
        for newline in ("\n", "\r\n", "\r"):
            path.write_bytes(dressed.replace("\n", newline).encode(encoding))
            assert [lattice.gram_matrix() for lattice in read_lattices(path)] == [GRAM]
    if form != "table":
        path.write_text(f"{text}\n{text}\n", encoding="utf-8")
        assert [lattice.gram_matrix() for lattice in read_lattices(path)] == [GRAM, GRAM]


@pytest.mark.parametrize(
    "text", ["<-1,1,1>", "diag(-1, 1, 1)", "DiagonalMatrix([-1,1,1])", "matdiagonal([-1,1,1])"]
)
def test_diagonal_forms(text):
    assert LorentzianLattice(text).gram_matrix() == matrix.diagonal([-1, 1, 1])


@pytest.mark.parametrize(
    ("text", "grams"),
    [
        ("2 2\n2 -1", [[[2, 2], [2, -1]]]),
        ("2 2\n2 3\n3 1", [[[2, 3], [3, 1]]]),
        ("2 2\n1 0\n0 -1\n2 2\n0 1\n1 0", [[[1, 0], [0, -1]], [[0, 1], [1, 0]]]),
        ("2 2\n2 -1\n0 1\n1 0", [[[2, 2], [2, -1]], [[0, 1], [1, 0]]]),
        ("[[[1,0],[0,-1]], [[0,1],[1,0]]]", [[[1, 0], [0, -1]], [[0, 1], [1, 0]]]),
        ('["U", "U + A1"]', ["U", "U + A1"]),
        ("a = [0,1;1,0]; b = [1,0;0,-1];", [[[0, 1], [1, 0]], [[1, 0], [0, -1]]]),
        ("first\n0 1\n1 0\nsecond\n1 0\n0 -1", [[[0, 1], [1, 0]], [[1, 0], [0, -1]]]),
    ],
)
def test_several_lattices_and_size_lines(text, grams):
    assert [entry.data for entry in entries_in_text(text)] == grams


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no lattice"),
        ("1 0\n0", 2, "not square"),
        ("1 0 0\n0 1 0", 1, "not square"),
        ("# c\n1 0\n0 x", 3, "'x' is not a number"),
        ("1,0,0\n0,,0\n0,0,-1", 2, "cell 2 is empty"),
        (",0,0\n0,2,1\n0,1,-2", 2, "not square"),
        ("NaN,0,0\n0,2,1\n0,1,-2", 1, "'NaN' is not a number"),
        ("1 0\n0 -1.5", 2, "inexact"),
        ("1;0\n0;-1,23457E+15", 2, "inexact"),
        ("1;0\n0;-1.000", 2, "ambiguous"),
        ('1,0\n0,"-1,234"', 2, "ambiguous"),
        ("2 2\n2 3\n3 1\n1 0", 1, "ambiguous"),
        ("\n[[1,0],\n [0,-1]", 2, "never closed"),
        ("[[1,0],\n [0,-2^3]]", 2, "nothing is evaluated"),
        ("[1-2 0; 0 1]", 1, "nothing is evaluated"),
        ("2*matrix([[1,0],[0,-1]])", 1, "nothing is evaluated"),
        ("G = -\n[[1,0],[0,-1]]", 1, "nothing is evaluated"),
        ("G := 2 *\n[[1,0],[0,-1]];", 1, "nothing is evaluated"),
        ("\\[\nG = 2\n\\begin{pmatrix}1&0\\\\0&-1\\end{pmatrix}", 2, "nothing is evaluated"),
        ("[[1,0],[0,-1]]\n* 2\n[[1,0],[0,-1]]", 2, "nothing is evaluated"),
        ("-[[1,0],[0,-1]]", 1, "nothing is evaluated"),
        ("[[1,0],[0,-1]]*2", 1, "nothing is evaluated"),
        ("inverse([[1,0],[0,-2]])", 1, "nothing is evaluated"),
        ("matrix(GF(5), [[1,0],[0,-1]])", 1, "nothing is evaluated"),
        ("matrix(3, [1,0,0,-1])", 1, "size given"),
        ("[[1,0],[0,1/0]]", 1, "divides by 0"),
        ('{"gram": "U", "gram": "U(2)"}', 1, "twice"),
        ('{"name": "a"}', 1, "no field gram"),
        (r"2\begin{pmatrix}1&0\\0&-1\end{pmatrix}", 1, "no factor"),
        (r"\begin{pmatrix}1&0\\0&-1", 1, "never closed"),
        ("U + A1\nU + F4\nU + A2", 2, "cannot read the lattice name"),
        ("U + A1\nsomething else\nU + A2", 2, "cannot read"),
        ("U + A1\n1 2\n3 4", 2, "not symmetric"),
        ("[" * 10**5, 1, "nested"),
        ("[" + "1," * 10**6, 1, "limit of 64"),
        ('\\"' * 10**5, 1, "limit"),
        ("a" + " " * 10**6 + "b", 1, "cannot read"),
        (r"\begin{pmatrix}\end{" * 10**4, 1, "never closed"),
        ("1 " * 10**5, 1, "limit of 64"),
        ("[[1,0],[0," + "9" * 10**6 + "]]", 1, "limit of 2000 digits"),
        ("[[1,0],[0,1e999999999]]", 1, "inexact"),
        ("U + E8^999999", 1, "limit of 64"),
        ("U\n/* never", 2, "never closed"),
        ("PK\x03\x04\0\0", 1, "not a text file"),
    ],
    ids=lambda x: repr(x)[:30],
)
def test_messages_give_the_line_and_the_cause(text, line, cause, tmp_path):
    path = tmp_path / "bad.txt"
    path.write_text(text)
    with pytest.raises(ValueError, match=f"line {line}: .*{cause}"):
        read_lattices(path)


@pytest.mark.parametrize(
    "bad", ['{"gram": [[1,0],', '{"gram"', "[[1,0],[0,-1]", "[[1,0],[0,x]]", "U + + A1", "1 0\n0 x"]
)
@pytest.mark.parametrize("good", ['{"gram": [[0,1],[1,0]]}', "[[0,1],[1,0]]"])
def test_one_bad_lattice_spoils_no_other(bad, good):
    entries = list(entries_in_text(f"{good}\n{bad}\n{good}\n{good}"))
    assert [entry.data for entry in entries] == [[[0, 1], [1, 0]], None, *[[[0, 1], [1, 0]]] * 2]


@pytest.mark.filterwarnings("ignore:the Gram matrix is not integral")
@pytest.mark.parametrize("seed", range(8))
def test_fuzz(seed):
    """Whatever the damage, the answer is a lattice or a ValueError."""
    random, samples = Random(seed), list(FORMS.values())
    pieces = [
        *"[]{}(),;:=\"'\\&%#/*^-+.<> \t\n019eEUA⊕₂²\u00a0\ufffd",
        "rec(",
        "return ",
        "//",
        "\\\\",
    ]
    outcomes = set()
    for _ in range(400):
        text = random.choice(samples)
        for _ in range(random.randint(1, 4)):
            i = random.randrange(len(text) + 1)
            new = random.choice([*pieces, "", random.choice(samples)[random.randrange(9) :]])
            text = text[:i] + new + text[i + random.choice([0, 0, 1, 5]) :]
        try:
            entries = list(entries_in_text(text))
            assert entries and all((e.data is None) != (e.error is None) for e in entries), text
            outcomes.add(type(LorentzianLattice(text)))
        except ValueError:
            outcomes.add(ValueError)
    assert len(outcomes) == 2


def test_the_command_reads_files_arguments_and_standard_input(tmp_path, capsys, monkeypatch):
    path = tmp_path / "lattice.csv"
    path.write_text(FORMS["CSV"], encoding="utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(ROWS.encode("utf-8-sig"))))
    for source in (str(path), FORMS["PARI"], "-"):
        assert main(["chamber", source, "--json"]) == 0
    first, *others = capsys.readouterr().out.splitlines()
    assert others == [first, first]
    assert main(["chamber", "missing.txt"]) == 2
    assert "no file missing.txt" in capsys.readouterr().err


def test_root_norms_are_not_dropped_silently(tmp_path):
    path = tmp_path / "in.jsonl"
    path.write_text('{"gram": "U + <4>", "root_norms": [2]}')
    with pytest.warns(UserWarning, match="root_norms"):
        read_lattices(path)
