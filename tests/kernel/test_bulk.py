"""What reads, writes and rounds many numbers at once must agree with exact arithmetic on each."""

from array import array
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from math import inf

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from youngverify.kernel.exact.assembling import stacked
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.matrices import Dense, DenseDoubles
from youngverify.kernel.exact.numbers import exact, fraction, to_json
from youngverify.kernel.exact.packing import packed, written
from youngverify.kernel.exact.printing import nearest_texts
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.exact.vectors import Packed, affine, as_balls, extreme, places_of
from youngverify.kernel.generators.formula import interpret
from youngverify.kernel.generators.formula_parser import parse_formula
from youngverify.kernel.generators.in_balls import BALLS, at_each
from youngverify.solver.system.decimals import nearest_doubles

DOUBLES = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(2**20), 2**20).map(lambda n: n / 2**17)
LISTS = st.lists(DOUBLES, min_size=1, max_size=6)


@given(LISTS)
def test_doubles_are_written_exactly_and_read_back(doubles):
    texts = written(Packed(doubles))
    assert list(map(Fraction, texts)) == list(map(Fraction, doubles))
    assert texts == to_json(list(map(exact, doubles)))
    again = packed(texts)
    assert again is None or list(again.doubles) == doubles


@pytest.mark.parametrize(
    "odd",
    [2**53 + 1, 10**400, True, None, "0.1", "1/3", f"{2**53 + 1}/2", "1/0", "1/-2", "1/2/4", "1/2,1/4", "/2", "1_0/2",
     "1-1/2", "--1/2", "١/2", f"1/{2**1080}", "inf", inf, float("nan")],
)  # fmt: skip
@pytest.mark.parametrize("others", [[], [0.5], ["1/2", 3]])
def test_what_is_not_exactly_a_finite_double_is_not_packed(odd, others):
    assert packed([*others, odd]) is None


def test_only_the_infinity_with_a_meaning_is_packed():
    assert list(packed(["1/2", "inf", inf], inf)) == [fmpq(1, 2), inf, inf]
    assert packed([0.5, -inf], inf) is None


@given(LISTS, st.fractions(min_value=Fraction(1, 99), max_value=99), st.fractions(min_value=-3, max_value=3))
def test_an_affine_image_of_doubles_stays_exact(doubles, scale, shift):
    truth = [scale * Fraction(double) + shift for double in doubles]
    image = affine(Packed(doubles), exact(scale), exact(shift))
    assert list(map(fraction, image)) == truth
    assert fraction(extreme(image, min)) == min(truth)
    assert places_of(image, exact(truth[0])) == [k for k, value in enumerate(truth) if value == truth[0]]
    balls = as_balls(image)
    with ctx.workprec(5000):
        assert all(ball.overlaps(arb(exact(value))) for ball, value in zip(balls, truth, strict=True))


@given(st.integers(-(10**9), 10**9).filter(bool), st.integers(-400, 400), st.integers(1, 8), st.integers(0, 12))
def test_a_text_is_what_both_ends_of_the_ball_round_to(mantissa, exponent, digits, blur):
    with ctx.workprec(200):
        [text] = nearest_texts([(mantissa + arb(0, 2.0**-blur)) * arb(10) ** exponent], digits)
    wide, narrow = Context(prec=99), Context(prec=digits, rounding=ROUND_HALF_EVEN)
    ends = {narrow.plus(wide.scaleb(wide.add(mantissa, Decimal(sign * 2.0**-blur)), exponent)) for sign in (-1, 1)}
    assert text is None or (ends == {Decimal(text)} and len(Decimal(text).as_tuple().digits) == digits)


def test_texts_of_known_values():
    with ctx.workprec(4000):
        values = [arb.pi(), -arb(2).sqrt() / 10**7, arb(1000).exp(), fmpq(1, 3), arb(1.25), arb(0), arb("nan")]
        assert nearest_texts(values, 2) == ["3.1", "-1.4e-7", "2.0e434", "1/3", None, None, None]
        assert nearest_texts([arb(-(10**30)).exp(), arb(10**30).exp()], 2) == [None, None]
        assert nearest_texts([arb(2) / 3], 1000) == ["0." + "6" * 999 + "7"]


@given(st.fractions().filter(bool), st.integers(-1100, 900))
def test_doubles_are_correctly_rounded(value, exponent):
    value *= Fraction(2) ** exponent
    with ctx.workprec(400):
        found = nearest_doubles([arb(exact(value)), exact(value)])
    assert abs(value) > 1e300 or found == [value.numerator / value.denominator] * 2


def test_a_ball_on_the_border_between_two_doubles_gives_none():
    with ctx.workprec(200):
        assert nearest_doubles([1 + arb(2) ** -53 + arb(0, 1e-50)]) == [None]


FINITE = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(FINITE, min_size=6, max_size=6), st.lists(st.fractions(), min_size=3, max_size=3))
def test_a_matrix_of_doubles_multiplies_rationals_exactly(doubles, vector):
    matrix = stacked(*(DenseDoubles(array("d", row), 1, 3) for row in (doubles[:3], doubles[3:])))
    expected = [sum(Fraction(a) * x for a, x in zip(doubles[k : k + 3], vector, strict=True)) for k in (0, 3)]
    assert matrix.times(list(map(exact, vector))) == list(map(exact, expected))


@given(st.lists(st.integers(-9, 9).filter(bool), min_size=6, max_size=6), st.integers(1, 5))
def test_scaled_columns_act_as_the_matrix_written_out(factors, divisor):
    rows = [[int(n) * factor for n, factor in zip(row, factors, strict=True)] for row in Margins(2, 3).table()]
    both = ScaledColumns(Margins(2, 3), factors, divisor), Dense(rows, 6, divisor)
    scaled, written_out = (matrix.restricted([0, 2, 4], [0, 2, 3, 5]) for matrix in both)
    vector = [fmpq(k, 7) for k in (1, -2, 3, 5)]
    assert scaled.table() == written_out.table()
    assert scaled.times(vector) == written_out.times(vector)
    assert scaled.transposed_times(vector[:3]) == written_out.transposed_times(vector[:3])
    assert scaled.combination({0: 2, 1: -2}) == written_out.combination({0: 2, 1: -2})


@pytest.mark.parametrize("text", ["t", "pi", "1/3 - t^2/7", "log(1 + t)*t^(1/3) - pi/t", "exp(t) - 1"])
def test_a_formula_in_bulk_gives_the_same_balls(text):
    formula, points = parse_formula(text), [arb(1) / 3, arb(2, 1e-9), arb(5)]
    alone = map(interpret(formula, BALLS), points)
    assert [(a.mid(), a.rad()) for a in at_each(formula, points)] == [(a.mid(), a.rad()) for a in alone]
