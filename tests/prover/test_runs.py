"""Counterexamples as runs with functions in pieces. The false claims are known results with one thing spoilt."""

import pytest
from flint import fmpq

from youngverify.kernel.logic.counterexamples.checker import check_counterexample
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.prover.refute.piecewise import find_run
from youngverify.prover.refute.piecewise.roots import simplest_between

SMOOTH = ["f convex", "L > 0", "L*h - f convex"]
STEP = "grad h(x[k+1]) = grad h(x[k]) - gamma*grad f(x[k])"
DESCENT = [*SMOOTH, "0 < gamma <= 1/L", STEP]
STRONG = ["0 < mu < L", "f - mu*h convex", "L*h - f convex", "grad f(u) = 0", "gamma = 1/L", STEP]
PROJECTED = [*DESCENT[:-1], "C convex set", "u in C", STEP.replace("x[k+1]", "y[k+1]"), "x[k+1] = proj(C, y[k+1])"]
PROXIMAL = ["g convex", "gamma[k] > 0", "s[k+1] in subgrad g(x[k+1])", "phi(x[k+1]) = phi(x[k]) + gamma[k]*s[k+1]"]
PROJECTION = ["C convex set", "u in C", "p = proj(C, y)"]
ROW_ACTION = ["grad h(x[k+1]) - grad h(x[k]) in row(a[k])", "u - x[k+1] in null(a[k])"]
MEAN = "m = t*x + (1 - t)*y"
GAP = "gamma*k*(f(x[k]) - f(u))"

FALSE = {
    "a constant too good": (f"{GAP} <= 0.99*D(u, x[0])", DESCENT),
    "swapped arguments": (f"{GAP} <= D(x[0], u)", [*DESCENT, "grad f(u) = 0"]),
    "a step too long": (f"{GAP} <= D(u, x[0])", [*SMOOTH, "0 < gamma <= 1.01/L", STEP]),
    "no convexity": (f"{GAP} <= D(u, x[0])", DESCENT[1:]),
    "a shifted index": (f"{GAP} <= D(u, x[1])", DESCENT),
    "a linear rate too good": ("D(u, x[k]) <= (1 - 1.01*mu/L)^k*D(u, x[0])", STRONG),
    "projected": (f"{GAP} <= 0.99*D(u, x[0])", PROJECTED),
    "varying steps": ("sum(i < k, gamma[i])*(g(x[k]) - g(u)) <= 0.99*D(u, x[0])", PROXIMAL),
    "non-convex": ("(1/gamma - 0.99*L)*sum(i < k, D(x[i+1], x[i])) <= f(x[0]) - f(x[k])", DESCENT[1:]),
    "scalars that add": ("gamma*k*e[k] <= 0.99*R", [*DESCENT, "e[k] = f(x[k]) - f(u)", "D(u, x[0]) <= R"]),
    "a set that is not convex": ("D(u, y) >= D(u, p) + D(p, y)", PROJECTION[1:]),
    "a combination in a set": ("D(x, y) >= D(p, y)", ["C convex set", "(x + z)/2 in C", "p = proj(C, y)"]),
    "a projection that needs room": ("D(y, u) >= D(p, u) + D(y, p)", PROJECTION),
    "convex in the second": ("D(u, m) <= t*D(u, x) + (1 - t)*D(u, y)", ["0 <= t <= 1", MEAN]),
    "the wrong centroid": ("D(m, x) + D(m, y) <= D(u, x) + D(u, y)", ["m = (x + y)/2"]),
    "rows": ("D(u, x[k+1]) <= 0.9*D(u, x[k])", ROW_ACTION),
    "a subspace": ("grad h(x) - grad h(y) in row(A)", ["x, y in P"]),
    "psi": ("t*S(x, z) <= t*D(psi(z), x)", ["t > 0"]),
    "a kink": ("s = r", ["g convex", "s, r in subgrad g(x)"]),
    "a function that vanishes": ("t > 0", ["t >= 0", "s in subgrad (t*g)(x)"]),
    "a recurrence": ("r[k] <= 0.99*rho^k*r[0] + c", ["0 < rho < 1", "c >= 0", "r[k+1] <= rho*r[k]", "k >= 3"]),
    "two scalars": ("p^2 + q^2 >= 2.001*p*q", []),
}


def run_for(statement, given, effort=1.0):
    theorem = read_claim(statement, given)
    if evidence := find_run(theorem, effort):
        check_counterexample(theorem, evidence)
    return evidence


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted_by_a_short_run(name):
    evidence = run_for(*FALSE[name])
    assert [key for key in evidence if key != "steps"] == [
        "kind",
        "n",
        "k",
        "scalars",
        "points",
        "functions",
        "sets",
        "A",
        "B",
        "rows",
        "values",
    ]
    assert evidence["k"] <= 3
    most = 9 if "steps" in evidence else 6  # a run goes on for three steps past the statement, and each may need a knot
    assert all(len(pieces["knots"]) <= most for function in evidence["functions"].values() for pieces in function)


@pytest.mark.parametrize(
    ("statement", "given", "t"),
    [
        ("D(x, y) <= 0", ["t >= 0", "t*D(x, y) <= 0"], "0"),
        ("D(x, y) <= 0", ["0 < t < 1", "(7*t - 3)^2*D(x, y) <= 0"], "3/7"),
        ("(3*t - 1)^2 > 0", ["0 < t < 1"], "1/3"),
        ("t^2 != 4/9", ["t > 0"], "2/3"),
    ],
)
def test_the_only_value_that_breaks_a_claim_is_found(statement, given, t):
    evidence = run_for(statement, given)
    assert (evidence["scalars"], evidence["n"]) == ({"t": t}, 1)


@pytest.mark.parametrize(
    ("statement", "given", "k"),
    [
        ("sum(i < k, gamma[i]) <= 3", ["gamma[k] = 1/(k + 1)"], 11),  # the harmonic numbers pass 3 there
        ("(11/10)^k <= 1 + k", [], 39),  # 1.1^38 = 37.4 and 1.1^39 = 41.1
        (f"k*{GAP} <= 6*D(u, x[0])", DESCENT, 7),  # the rate 1/k is tight
        (f"k*{GAP} <= 4*D(u, x[0])", PROJECTED, 5),
    ],
)
def test_a_claim_that_holds_at_first_is_refuted_at_the_least_k(statement, given, k):
    assert run_for(statement, given)["k"] == k


def test_h_is_quadratic_where_that_serves():
    evidence = run_for("D(u, y) = D(u, p) + D(p, y)", PROJECTION)
    assert len(evidence["functions"]["h"][0]["knots"]) == 2


def test_the_search_is_repeatable():
    assert run_for(*FALSE["a subspace"]) == run_for(*FALSE["a subspace"])


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        (f"{GAP} <= D(u, x[0])", DESCENT),
        ("D(u, x[k+1]) <= D(u, x[k])", ROW_ACTION),
        ("t*(1 - t) <= 1/4", []),
        ("D(x, y)/(t - t) <= 0", []),  # never defined
        ("D(x, y) <= 0", ["t > 1", "t < 1"]),
        ("D(x, y) <= 0", ["t^2 = 2"]),  # false, but at no rational t
        ("1e400*D(x, y) >= t^200*D(x, x)", []),
        ("h(x) = h(x)", []),
        (f"{GAP} <= D(u, x[0])", [*PROJECTED, "k >= 150"]),  # too large to try
    ],
)
def test_the_search_gives_up_where_there_is_no_run(statement, given):
    assert run_for(statement, given, effort=0.05) is None


@pytest.mark.parametrize(
    ("low", "high", "simplest"),
    [("-1", "1/9", "0"), ("0", "1/3", "1/4"), ("3/10", "7/20", "1/3"), ("-2", "-1", "-3/2")],
)
def test_the_simplest_number_between_two(low, high, simplest):
    assert simplest_between(fmpq(low), fmpq(high)) == fmpq(simplest)
