"""Problems built backwards from a chosen x* and y*."""

from fractions import Fraction

from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from tests.support import GENERATORS, effort
from youngverify import check, solve
from youngverify.kernel.exact.balls import ball
from youngverify.testing import problems, young_problems
from youngverify.testing.strategies import CONDITIONINGS

RATIONAL = {
    "itakura-saito": lambda t: 1 / t,
    "power(-2)": lambda t: t**-3,
    "euclidean": lambda t: -t,
    "1/t + 1/t^3": lambda t: 1 / t + t**-3,
}


@effort(2)
@given(young_problems(conditioning=CONDITIONINGS), st.sampled_from(list(RATIONAL)), st.integers(1, 300), st.data())
def test_enclosures_hold_the_exact_solution_and_are_tight(drawn, phi, digits, data):
    rows, x = [list(map(Fraction, row)) for row in drawn.A], list(map(Fraction, drawn.x_hat))
    z = list(map(RATIONAL[phi], x))
    small = min(map(abs, z)) / (2 * sum(abs(a) for row in rows for a in row))  # keeps ẑ in the range of φ
    y = [small * data.draw(st.sampled_from([1, -1])) / data.draw(st.integers(1, 10**6)) for _ in rows]
    z_hat = [value - sum(weight * row[j] for weight, row in zip(y, rows, strict=True)) for j, value in enumerate(z)]

    reference = solve({"phi": phi, "A": rows, "x_hat": x, "z_hat": z_hat}, digits)

    assert reference.certified
    document = reference.to_dict()
    for name, truth in (("x", x), ("z", z), ("y", y)):
        for enclosure, text, true in zip(getattr(reference._values, name), document[name], truth, strict=True):
            assert abs(Fraction(text) - true) <= abs(true) * Fraction(10) ** (1 - digits)
            with ctx.workprec(8 * digits + 4000):
                assert enclosure.contains(ball(true))
                assert enclosure.rad() < abs(ball(true)) * arb(10) ** -digits


@effort(4)
@given(st.booleans(), st.booleans(), st.data())
def test_random_problems_are_settled_as_they_were_built(zeros, infeasible, data):
    problem = data.draw(problems(phi=GENERATORS, conditioning=CONDITIONINGS, zeros=zeros, infeasible=infeasible))
    reference = solve(problem, 20)
    assert reference.status == ("infeasible" if infeasible else "optimal")
    assert check(reference).accepted
