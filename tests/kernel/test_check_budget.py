"""What a small file can make `check` spend. Work is counted in bits of precision, and never timed."""

import pytest
from flint import ctx
from mpmath import mp

from tests.support import agree
from youngverify import check, solve
from youngverify.kernel.generators.quadrature import Integral
from youngverify.kernel.problems import gap

# Φ has no closed form. The prior (2, 3) meets the row, so it is the solution, with y = 0 and an objective of 0.
AT_REST = {"phi": "exp(-t^2) - t", "A": [[1, 1]], "b": [5], "prior": [2, 3]}
PINNED = AT_REST | {"lower": [1, 4], "upper": [1, 4]}
BOX = {"centre": ["0"], "radius": ["1e-30"], "jacobian_bits": 64}
NO_ROWS = BOX | {"centre": [], "radius": [], "dependencies": [{"row": 0, "weights": [[0, 1]]}]}
NARROW_GAP = {"point": [2, 3], "radius": ["1e-10000"] * 2, "multipliers": [0]}


def greedy(problem, certificate, digits=5):
    """A file with wrong values that asks for the highest precision."""
    return {
        "format": "youngverify-solution/2",
        "status": "optimal",
        "certified": True,
        "digits": digits,
        "shape": [2],
        **dict.fromkeys(("x", "z", "y", "active", "zero_bound", "reconciled")),
        "objective": "0",
        "problem": problem,
        "certificate": {"faces": [], "dependencies": [], "precision": 2**21, **certificate},
    }


def allow(monkeypatch, module, name, bits):
    function = getattr(module, name)

    def limited(*arguments):
        assert ctx.prec <= bits
        return function(*arguments)

    monkeypatch.setattr(module, name, limited)


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (greedy(AT_REST, NARROW_GAP), "active"),
        (greedy(AT_REST, BOX | {"basis": [0]}), "active"),
        (greedy(AT_REST | {"upper": "1e1000"}, BOX | {"radius": ["1e-7000"]}), "active"),
        (greedy(PINNED, NO_ROWS, digits=10_000), "active"),
        (greedy(PINNED | {"phi": "1/t + exp(-t^2)", "lower": [0, 5], "upper": [0, 5]}, NO_ROWS, 10_000), "finite"),
    ],
)
def test_a_short_objective_calls_for_no_long_quadrature(monkeypatch, document, reason):
    allow(monkeypatch, Integral, "up_to", 512)
    assert reason in check(document).reason


def test_a_radius_buys_only_so_much_precision(monkeypatch):
    allow(monkeypatch, gap, "measure_walls", 20_000)
    assert "active" in check(greedy(AT_REST, NARROW_GAP)).reason


def test_more_rows_than_entries_are_refused_before_any_jacobian():
    problem = {"G": {"shape": [50, 2], "entries": []}, "h": 1, "prior": [1, 1]}
    box = BOX | {"centre": ["0"] * 50, "radius": ["1"] * 50, "precision": 64}
    assert "more rows" in check(greedy(problem, box)).reason


@pytest.mark.parametrize("places", [3, 40, 150])
def test_an_objective_that_cancels_gets_the_bits_that_it_needs(places):
    """One entry moves from 2 by d, so the objective is d²/2 + d·exp(−4), less the area under exp(−t²)."""
    problem = {"phi": "exp(-t^2) - t", "A": [[1]], "b": [f"2.{'0' * (places - 1)}1"], "prior": [2]}
    document = solve(problem, 10).to_dict()
    with mp.workdps(400):
        d = mp.mpf(10) ** -places
        area = mp.sqrt(mp.pi) / 2 * (mp.erf(2 + d) - mp.erf(2))
        assert agree([document["objective"]], [d * d / 2 + d * mp.exp(-4) - area], 10)
    assert check(document)
    wrong = document["objective"].replace("5.3", "5.4", 1)
    assert "objective" in check(document | {"objective": wrong}).reason


def test_an_objective_of_zero_needs_no_quadrature_and_admits_no_other_value(monkeypatch):
    document = solve(AT_REST, 10).to_dict()
    allow(monkeypatch, Integral, "up_to", 0)
    assert document["objective"] == "0"
    assert check(document)
    assert "objective" in check(document | {"objective": "1.000000000e-90"}).reason
