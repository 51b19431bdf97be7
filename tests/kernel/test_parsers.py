from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from tests.support import effort
from youngverify import InputError, Problem
from youngverify.files.axes import Along, Wanted
from youngverify.files.claims import read_claims
from youngverify.files.formats.options import Choice
from youngverify.files.grids.collector import Collector
from youngverify.files.grids.sources import text_cuts
from youngverify.files.reading import parse_document
from youngverify.kernel.exact.numbers import exact, to_text
from youngverify.kernel.generators.formula import derivative, interpret
from youngverify.kernel.generators.formula_parser import parse_formula
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.problems.forms import KEYS

FUNCTIONS = [
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "acos",
    "atan",
    "asinh",
    "atanh",
]


def value_at(expr, point):
    with ctx.workprec(100):
        return float(interpret(expr, BALLS)(arb(point)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-t^2", -4),
        ("2^-1*t", 1),
        ("t**3/4/2", 1),
        ("x - 1 - 1", 0),
        ("t^2^3", 256),
        ("ln(t) - log(2)", 0),
        ("cos(pi*t)", 1),
    ],
)
def test_formulas_follow_the_usual_precedence(text, expected):
    assert value_at(parse_formula(text), 2) == pytest.approx(expected)


@pytest.mark.parametrize("name", [*FUNCTIONS, "acosh"])
def test_each_function_and_its_derivative_agree_with_mpmath(name):
    formula, function, point = parse_formula(f"{name}(t)"), getattr(mpmath, name), 1.5 if name == "acosh" else 0.375
    assert value_at(formula, point) == pytest.approx(float(function(point)))
    assert value_at(derivative(formula), point) == pytest.approx(float(mpmath.diff(function, point)))


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "t.real",
        "(" * 500 + "t" + ")" * 500,
        "t^(10^10)",
        "9^9^9^9*t",
        "t+" * 3000 + "t",
        "",
        "1/0*t",
    ],
    ids=range(8),
)
def test_code_and_oversized_formulas_are_refused(text):
    with pytest.raises(InputError):
        parse_generator(text)


@pytest.mark.parametrize(
    ("statement", "cause", "place"),
    [
        ("S(x, z) + >= 0", "expected", ">="),
        ("S(x, z) >= Q(x, z)", "unknown function", "Q"),
        ("S(x, z) * S(y, w) >= 0", "product of two terms", "*"),
        ("S(x, z) = S(z, w)", "a dual point elsewhere", "z"),
        ("S(x, z) > 0", "strict", ">"),
    ],
)
def test_a_bad_claim_is_pointed_at(statement, cause, place):
    with pytest.raises(InputError, match=cause) as error:
        read_claim(statement, [])
    *_, line, caret = str(error.value).split("\n")
    assert line[caret.index("^") :].startswith(place)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1", Fraction(1, 10)),
        ("1/3", Fraction(1, 3)),
        ("1D-3", Fraction(1, 1000)),
        ("−2.5", Fraction(-5, 2)),
        (0.1, Fraction(0.1)),
    ],
)
def test_text_means_what_was_typed_and_a_float_its_binary_value(text, expected):
    assert exact(text) == fmpq(expected.numerator, expected.denominator)


@given(st.fractions())
def test_numbers_survive_printing(number):
    assert exact(to_text(exact(number))) == exact(number)


def soup(*words):
    return st.one_of(st.text(), st.lists(st.sampled_from(words), max_size=14).map("".join))


def gives_a_result_or_our_error(cases, read, *arguments):
    try:
        assert read(*arguments) is not None
    except InputError:
        cases["refused"] += 1
    else:
        cases["read"] += 1


# Loose words seldom make a formula, so some texts follow the grammar.
FORMULA_TEXT = st.recursive(
    st.sampled_from(["t", "t", "0", "2", "pi"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(sorted(FUNCTIONS)), inner)
    ),
    max_leaves=3,
)


@pytest.mark.at_least(read=10, refused=100)
@effort(10)
@given(FORMULA_TEXT | soup(*"tx()+-*/^ 0129.e", "**", "pi", "power(", *(f"{name}(" for name in FUNCTIONS)))
def test_any_formula_gives_a_result_or_our_error(cases, text):
    gives_a_result_or_our_error(cases, parse_generator, text)


CLAIM_TEXT = soup(*"xyzw(),+-*/=012 PDAa", "S(", "D(", "dot(", "phi(", "psi(", ">=", " in ", "null(", "row(", "S(x,z)")


@pytest.mark.at_least(read=20, refused=100)
@effort(10)
@given(CLAIM_TEXT, st.lists(CLAIM_TEXT, max_size=2))
def test_any_claim_gives_a_result_or_our_error(cases, statement, hypotheses):
    gives_a_result_or_our_error(cases, read_claim, statement, [])
    gives_a_result_or_our_error(cases, read_claim, "S(x, z) >= 0", hypotheses)


@pytest.mark.at_least(read=15, refused=100)
@effort(10)
@given(soup(*'0123,;.\t\n "-eD#a[]{}=:'), st.sampled_from([".json", ".toml", ""]))
def test_any_file_text_gives_a_result_or_our_error(cases, text, suffix):
    collector = Collector("prior", [(Along.UNKNOWNS,), (Along.ROWS, Along.COLUMNS)], Choice(), Wanted(least=2))
    gives_a_result_or_our_error(cases, collector.from_file, text_cuts(text, Choice()))
    gives_a_result_or_our_error(cases, lambda: [parse_document(text, suffix)])


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 3) | st.floats() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["shape", "entries", "show", "given"]), inner)
    ),
    max_leaves=8,
)


@pytest.mark.at_least(read=1, refused=100)
@effort(10)
@given(st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=2))
def test_any_values_give_a_problem_or_our_error(cases, changes):
    gives_a_result_or_our_error(cases, Problem.from_dict, {"A": [[1, 2]], "b": [3], "prior": [1, 1]} | changes)
    gives_a_result_or_our_error(
        cases, Problem.from_dict, {"cost": [[1]], "reg": 1, "row_sums": [1], "col_sums": [1]} | changes
    )
    gives_a_result_or_our_error(cases, read_claims, changes)
