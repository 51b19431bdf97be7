"""How proofs and counterexamples with scalars, functions, sets and sequences are shown."""

import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from latex2mathml.converter import convert

from youngverify import prove
from youngverify.report.evidence import evidence_blocks, evidence_text
from youngverify.report.latex import joined, typeset
from youngverify.report.pages import claims_files
from youngverify.report.tex import claims_fragment, tex_text

SMOOTH = ["f convex", "L > 0", "L*h - f convex"]
STEP = "grad h(x[k+1]) = grad h(x[k]) - gamma*grad f(x[k])"
RATE = "gamma*k*(f(x[k]) - f(u)) <= D(u, x[0])"
CLAIMS = {
    "rate": (RATE, [*SMOOTH, "0 < gamma <= 1/L", STEP]),
    "too-long": (RATE, [*SMOOTH, "gamma = 3/(2*L)", STEP]),
    "bernoulli": ("(1 + t)^k >= 1 + k*t", ["t >= 0"]),
    "split": ("x = y", ["t*D(x, y) >= 0", "t*D(x, y) <= 0", "t != 0"]),
    "probe": ("z[k] - z[0] in row(A)", ["z[k+1] - z[k] in row(a[k])"]),
    "void": ("t*D(x, y) <= 0", ["t > 1", "t < 1/2"]),
    "no-set": ("D(u, y) >= D(u, p) + D(p, y)", ["u in C", "p = proj(C, y)"]),
    "kink": ("s = t", ["s in subgrad g(x)", "t in subgrad g(x)"]),
    "first": ("D(x, y) = D(y, x)", []),
}
HOSTILE = r"]} \input{x} 100% $a_1^2$ & #1 ~ <b> Mályusz 中"


@pytest.fixture(scope="module")
def entries():
    return {name: {**prove(*claim).to_dict()["claims"][0], "id": name} for name, claim in CLAIMS.items()}


def words(entry):
    return " ".join(" ".join(evidence_text(entry)).split())


def test_a_rate_names_its_potential_and_fits_a_terminal(entries):
    text = words(entries["rate"])
    assert "V[k] = D(u, x[k]) + gamma*k*(f(x[k]) - f(u))" in text
    assert "1 * [V[k] <= D(u, x[0])] the induction hypothesis" in text
    assert text.count("slack") == 1
    assert max(len(line) for entry in entries.values() for line in evidence_text(entry)) <= 110


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("bernoulli", "which is not negative"),
        ("split", "If t > 0, minus D(x, y) is"),
        ("probe", "with every w in null(A) is 0"),
        ("void", "No values of the scalars meet the hypotheses"),
        ("too-long", "k = 1"),
        ("kink", "subgrad g(r)"),
    ],
)
def test_each_kind_of_argument_has_its_words(entries, name, phrase):
    assert phrase in words(entries[name])
    assert "1 > 0" not in words(entries[name])


def test_the_table_is_enough_to_check_a_counterexample(entries):
    blocks = evidence_blocks(entries["too-long"])
    named = {name[:-2]: Fraction(value) for block in (blocks[1], blocks[-1]) for name, value, _ in block.rows}
    [(head, *rows)] = [block.table for block in blocks if block.table]
    table = {Fraction(row[1]): dict(zip(head[2:], map(Fraction, row[2:]), strict=True)) for row in rows}
    u, start, end = (table[named[name]] for name in ("u", "x[0]", "x[1]"))

    assert end["grad h(t)"] == start["grad h(t)"] - named["gamma"] * start["grad f(t)"]
    assert named["left"] == named["gamma"] * (end["f(t)"] - u["f(t)"])
    assert named["right"] == u["h(t)"] - start["h(t)"] - start["grad h(t)"] * (named["u"] - named["x[0]"])


def test_a_quadratic_is_a_formula_and_k_is_only_for_sequences(entries):
    # The slope is 3t - 5 and the value at 1 is 2.
    h = {"knots": ["1", "3"], "slopes": ["-2", "4"], "value": "2"}
    sets = {"C": {"points": [["3"], ["0"], ["1"]], "hull": True}}
    entry = entries["no-set"]
    text = words({**entry, "evidence": {**entry["evidence"], "functions": {"h": [h]}, "sets": sets}})
    assert "h(t) = 3*t^2/2 - 5*t + 11/2" in text
    assert "C = [0, 3]" in text
    assert "k =" not in text
    assert "C = {" in words(entry)


def test_a_name_that_looks_like_a_term_of_a_sequence_is_pointed_out():
    assert "x0 is a name of its own, and not x[0]" in str(prove("D(u, x[k]) <= D(u, x0)"))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("0 < gamma <= 1/L", r"0<\gamma\le\frac{1}{L}"),
        ("s[k+1] in subgrad g(x[k+1])", r"s_{k+1}\in\partialg(x_{k+1})"),
        ("p = proj(C[k], y)", r"p=\operatorname{proj}_{C_{k}}(y)"),
        ("f, L*h - f convex", r"f,\Lh-f\text{convex}"),
        ("dot(∇f(x), x - y) != D_f(x, y)", r"\langle\nablaf(x),x-y\rangle\neD_{f}(x,y)"),
        ("sum(i < k, e[i] - c)", r"\sum_{i=0}^{k-1}(e_{i}-c)"),
        ("sum(1 <= n <= k, i*e[n])", r"\sum_{j=1}^{k}ie_{j}"),
        ("sum(i < k, e[i])*c", r"\left(\sum_{i=0}^{k-1}e_{i}\right)c"),
        ("(c*sum(i < k, e[i]))*d", r"\left(c\sum_{i=0}^{k-1}e_{i}\right)d"),
        ("(1 - mu)^(k + 1)*2", r"{(1-\mu)}^{k+1}\cdot2"),
        ("a - (b - c) - (-d)^2", r"a-(b-c)-{(-d)}^{2}"),
        ("a/b/c*d", r"\frac{a}{b}\cdot\frac{1}{c}d"),
        ("1e-3^2", r"{(1\cdot10^{-3})}^{2}"),
    ],
)
def test_claims_in_latex(text, latex):
    assert re.sub(r"\\,|\s", "", joined(typeset(text))) == latex


def test_a_point_named_like_a_word_of_the_language_is_set_as_a_name():
    latex = prove("D(h, k) + D(sum, grad) >= -D(convex, gamma)")._repr_latex_()
    assert all(rf"\mathit{{{name}}}" in latex for name in ("sum", "grad", "convex", "gamma"))


@pytest.mark.parametrize("name", ["rate", "too-long"])
def test_a_notebook_typesets_the_evidence(name):
    latex = prove(*CLAIMS[name])._repr_latex_()
    assert "grad" not in latex
    assert "\\" not in convert(latex.strip("$"))


def test_the_pages_typeset_all_and_plot_the_runs(entries):
    document = {"claims": [*entries.values(), {**entries["rate"], "id": "x", "about": {"source": "<b>Ours</b>"}}]}
    [html] = claims_files(document, "Claims", "page.html", "html").values()
    assert "\\" not in html
    assert "<code>" not in html
    assert "&lt;b&gt;Ours" in html
    assert "h = −Φ" in html

    files = claims_files(document, "Claims", "my page.md", "md")
    links = re.findall(r"!\[.*\]\((.*)\)", files.pop("my page.md"))
    assert {link.replace("%20", " ") for link in links} == set(files)
    assert len(files) == sum(entry["evidence"].get("n") == 1 for entry in entries.values()) >= 3
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") for svg in files.values())


def test_only_what_is_proved_becomes_a_theorem(entries):
    for entry in entries.values():
        assert (r"\begin{theorem}" in claims_fragment({"claims": [entry]})) == (entry["verdict"] == "proved")


def test_users_text_stays_text_in_latex(cli, write, tmp_path):
    assert tex_text(HOSTILE) == (
        r"{]}\textbraceright{} \textbackslash{}input\textbraceleft{}x\textbraceright{} 100\% \$a\_1\^{}2\$ \& \#1 \~{} "
        r"$<$b$>$ M\'{a}lyusz (U+4E2D)"
    )
    claims = f"['{HOSTILE}']\nsource = '{HOSTILE}'\nshow = 't^2*D(x, y) >= 0'"
    assert cli("prove", write("mine.toml", claims), "--out", "mine.tex").returncode == 0
    assert (tmp_path / "mine.tex").read_text(encoding="ascii").count(tex_text(HOSTILE)) == 2


def test_the_fragment_is_balanced(entries):
    fragment, awaited = claims_fragment({"claims": entries.values()}), []
    for token in re.findall(r"\\(?:begin|end)\{.*?\}|\\left\b|\\right\b|\\.|[{}$]", fragment):
        if awaited[-1:] == [token]:
            awaited.pop()
        elif token in ("{", "$", r"\left") or token.startswith(r"\begin"):
            awaited.append({"{": "}", r"\left": r"\right"}.get(token, token.replace("begin", "end")))
        else:
            assert token not in ("}", r"\right")
            assert not token.startswith(r"\end")
    assert awaited == []
