"""The search for a formula's sign gives up with a reason, and never with a sign."""

from fractions import Fraction

import pytest

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.generators import monotonicity
from youngverify.kernel.generators.factors import factored
from youngverify.kernel.generators.generator import parse_generator


def formula(text):
    return parse_generator(text, None).phi


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(t + exp(t))^40", "too high a power"),
        ("(t^150 + 1)*(t^150 + 2)", "too large"),
        ("1/((t + 1)^2 - t^2 - 2*t - 1)", "division by zero"),
    ],
)
def test_what_is_not_factored(text, reason):
    with pytest.raises(NotEstablished, match=reason):
        factored(formula(text))


def test_a_spent_budget_gives_no_sign(monkeypatch):
    positive, ends = formula("t + 1"), (Fraction(0), Fraction(1))
    assert monotonicity._Signs().of(positive, *ends, strict=True) == 1
    monkeypatch.setattr(monotonicity, "_BUDGET", positive.size)
    with pytest.raises(NotEstablished, match="out of budget"):
        monotonicity._Signs().of(positive, *ends, strict=True)
