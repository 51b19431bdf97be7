"""Spans and limits as t falls to 0, against mpmath and against limits known from calculus."""

from fractions import Fraction
from math import inf

import pytest
from flint import arb, ctx
from hypothesis import assume, given, reject
from hypothesis import strategies as st
from mpmath import mp

from tests.support import effort, in_mpmath, mpf_of
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.generators.asymptotics import NearZero
from youngverify.kernel.generators.ends import limit_at_zero
from youngverify.kernel.generators.formula_parser import parse_formula
from youngverify.kernel.generators.spans import over

WIDTH = Fraction(1, 8)
# Each of these is positive on 0 < t < 1/8, and the first kind stays below 1.
SMALL = ["t", "t/3", "t^2", "sqrt(t)", "sin(t)", "sin(pi*t)", "tanh(2*t)", "1 - cos(t)", "exp(t) - 1", "log(1 + t)"]
SMALL += ["t - sin(t)", "acos(1 - t)", "acosh(1 + t)", "asin(t)", "atan(t)", "-t*log(t)", "cos(pi*(1 - t)/2)"]
OTHER = ["1", "2/3", "pi", "1 + t", "-log(t)", "atanh(1 - t)", "asinh(1/t)", "t^t", "t^pi", "2 + sin(log(t))"]
STEEP = ["exp(-1/t)", "sinh(1/t)", "cosh(1/t)", "2 + cos(1/t)"]
POWERS = st.sampled_from(["-2", "-1", "-1/2", "1/3", "2", "3"])


def formulas(atoms):
    def grown(parts):
        pairs = st.builds("({}) {} ({})".format, parts, st.sampled_from("+*/"), parts)
        return pairs | st.builds("({})^({})".format, parts, POWERS) | parts.map("log(1 + {})".format)

    positive = st.recursive(st.sampled_from(atoms), grown, max_leaves=3)
    difference = st.builds("{} - ({})".format, positive, positive)
    outer = st.sampled_from(["{0}", "({0})/({1})", "({0})*log({1})", "atan({0})/({1})", "({0})^3"])
    return st.builds(str.format, outer, difference | positive, positive)


def beside_its_order(strip, expr, offset):
    try:
        power = strip.order(expr) + offset
        return power, strip.span(expr, power)
    except NotEstablished:
        reject()


def holds(span, value, slack=0):
    return mpf_of(span.low[0]) - slack <= value <= mpf_of(span.high[0]) + slack


@pytest.mark.at_least(bounded=50)
@effort(5)
@given(formulas(SMALL + OTHER + STEEP), st.sampled_from([0, 0, 1, -1, Fraction(1, 2), Fraction(-1, 16)]), st.data())
def test_a_span_holds_the_formula_over_a_power(cases, text, offset, data):
    expr, width = parse_formula(text), WIDTH / data.draw(st.sampled_from([1, 3, 2**20]))
    with ctx.workprec(128):
        power, span = beside_its_order(NearZero(width), expr, offset)
        if inf not in (-span.low[0], span.high[0]):
            cases["bounded"] += 1
        with mp.workdps(600):
            for share in ("0.999999", "0.5", "0.1", "1e-3", "1e-12"):
                t = mpf_of(width) * mp.mpf(share)
                assert holds(span, in_mpmath(expr)(t) / t ** mpf_of(power), mp.mpf("1e-200"))


@pytest.mark.at_least(infinite=10, finite=10)
@effort(5)
@given(formulas(SMALL + OTHER), st.sampled_from([0, 0, Fraction(1, 4), Fraction(-1, 4)]))
def test_a_span_with_no_width_holds_the_limit(cases, text, offset):
    expr = parse_formula(text)
    assume(text.count("log") + text.count("atanh") + text.count("asinh") <= 1)  # else the limit is too slow to see
    with ctx.workprec(128):
        power, span = beside_its_order(NearZero(), expr, offset)
        with mp.workdps(3000):
            t = mp.mpf("1e-150")
            value = in_mpmath(expr)(t) / t ** mpf_of(power)
            if inf in (span.low[0], -span.high[0]):
                cases["infinite"] += 1
                nearer = in_mpmath(expr)(t / 10**50) / (t / 10**50) ** mpf_of(power)
                assert nearer > value if span.low[0] == inf else nearer < value
            elif "log" not in text and "atanh" not in text and "asinh" not in text:
                cases["finite"] += 1
                assert holds(span, value, mp.mpf("1e-5"))
            assert span.sign * value >= 0


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("t/(exp(t) - 1)", 1),
        ("(1 - cos(t))/t^2", "1/2"),
        ("(t - sin(t))/t^3", "1/6"),
        ("1/t - coth(t)", 0),
        ("1/t - 1/(exp(t) - 1)", "1/2"),
        ("1/sin(t)^2 - 1/t^2", "1/3"),
        ("t*log(t)^3", 0),
        ("t^t", 1),
        ("log((1 + t)^(1/t))", 1),
        ("t*cot(pi*t)*pi", 1),
        ("acos(1 - t)^2/t", 2),
        ("exp(-1/t)/t^9", 0),
        ("t*sin(1/t)", 0),
        ("1/sqrt(t) + log(t)", inf),
        ("t^2*sinh(1/t)", inf),
        ("(cos(t) - 1)/t^3", -inf),
    ],
)
def test_limits_from_calculus_are_found_to_full_precision(text, limit):
    with ctx.workprec(400):
        found = limit_at_zero(parse_formula(text))
        if isinstance(limit, float):
            assert found == limit
        else:
            assert found.overlaps(ball(Fraction(limit))) and found.rad() < 1e-110


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("(t + t^2*sin(1/t^3))/t + sin(1/t)", [0, 2]),
        ("(1e-60 + sin(t))/t", [inf]),
        ("t/(exp(t) - 1 + 1e-200)", [0]),
        ("(cos(t) - cos(1e-100))/t", [inf]),
        ("1/t - (1 + 1e-200)/sin(t)", [-inf]),
    ],
)
def test_what_only_looks_like_0_over_0_gets_no_false_limit(text, values):
    with ctx.workprec(128):
        found = limit_at_zero(parse_formula(text))
    assert found is None or all(found.contains(value) if isinstance(found, arb) else found == value for value in values)


@pytest.mark.parametrize("text", ["sin(" * 35 + "t" + ")" * 35 + "/t - 1", "(" + "+".join(["sin(t)"] * 110) + ")/t"])
def test_a_deep_formula_gives_its_limit_or_none(text):
    with ctx.workprec(128):
        found = limit_at_zero(parse_formula(text))
    assert found is None or found.contains(110 if "+" in text else 0)


@effort(3)
@given(st.sampled_from(["sin", "cos"]), *[st.fractions(-3, 3, max_denominator=6)] * 3, st.integers(1, 99))
def test_the_span_of_a_wave_in_pi_t_holds_its_values_and_their_sign(name, scale, low, high, percent):
    assume(low < high)
    with ctx.workprec(128), mp.workdps(60):
        span = over(parse_formula(f"{name}(({scale})*pi*t)"), low, high)
        value = getattr(mp, name + "pi")(mpf_of(scale * (low + (high - low) * Fraction(percent, 100))))
        assert holds(span, value, mp.mpf("1e-50"))
        assert span.sign in (0, mp.sign(value))


@pytest.mark.parametrize(("high", "sign"), [(1, 1), (1 + Fraction(1, 10**60), 0)])
def test_the_sine_of_pi_t_is_positive_up_to_1_and_no_further(high, sign):
    with ctx.workprec(128):
        assert over(parse_formula("sin(pi*t)"), Fraction(0), Fraction(high)).sign == sign
