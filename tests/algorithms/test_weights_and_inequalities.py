"""Weights, inequalities and bounds, on instances built from a chosen optimum and multipliers."""

from dataclasses import replace

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from tests.support import effort
from youngverify import InputError
from youngverify.algebra.spaces import inner
from youngverify.algorithms import conditions
from youngverify.algorithms.instance import Instance, refusal
from youngverify.algorithms.row_action import METHODS, RowAction
from youngverify.algorithms.side import LeftTheDomain, Side
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.generators.generator import parse_generator

# φ and its integral, written out here so that nothing expected comes from the package.
CURVES = {
    "kl": (lambda t: -mp.log(t), lambda t: t - t * mp.log(t)),
    "itakura-saito": (lambda t: 1 / t, mp.log),
    "euclidean": (lambda t: -t, lambda t: -t * t / 2),
    "logit": (lambda t: mp.log((1 - t) / t), lambda t: -t * mp.log(t) - (1 - t) * mp.log(1 - t)),
    "1/sqrt(t) + 1/t^3": (lambda t: 1 / mp.sqrt(t) + t**-3, lambda t: 2 * mp.sqrt(t) - t**-2 / 2),
}
TYPED = {"kl": "-log(t)"}  # fixes the constant in φ


def q(text):
    return [None if word == "-" else exact(word) for word in text.split()]


def real(value):
    return mp.mpf(int(value.p)) / int(value.q) if isinstance(value, fmpq) else mp.mpf(value)


def close(found, expected, digits=20):
    return all(abs(real(a) - real(b)) < 10**-digits for a, b in zip(found, expected, strict=True))


@pytest.fixture(autouse=True)
def precision():
    with mp.workprec(200):
        yield


X, W = q("1/2 1/4 2/5 3/5"), q("1 3 1/2 2")
EQUATIONS = [q("1 1 1 1"), q("1 -2 0 1")]


def built(name, rows, y, slack=(), push=(0, 0, 0, 0), weights=W, **more):
    """X is optimal with the multipliers y: w·(φ(X) − ẑ) = Aᵀy + push. `slack` is that of the last rows."""
    phi = CURVES[name][0]
    pull = [inner(y, [row[j] for row in rows]) + push[j] for j in range(4)]
    z_hat = [exact(phi(real(x))) - p / w for x, p, w in zip(X, pull, weights, strict=True)]
    targets = [inner(row, X) + s for row, s in zip(rows, [0] * (len(rows) - len(slack)) + list(slack), strict=True)]
    generator = parse_generator(TYPED.get(name, name))
    return Instance(generator, rows, targets, z_hat=z_hat, weights=weights, inequalities=len(slack), **more)


def young(name):
    x_hat = [x + d / 20 for x, d in zip(X, q("1 0 0 -1"), strict=True)]
    return built(name, EQUATIONS, q("1/5 -1/10"), x_hat=x_hat)


def converged(instance, method="primal", digits=22):
    run = RowAction(instance, method, 128)
    assert run.run_until(lambda: close(run.pair[0], X, digits), 3000)
    return run


def divergence(name, xs, ys):
    phi, potential = CURVES[name]
    triples = zip(map(real, W), map(real, xs), map(real, ys), strict=True)
    return sum(w * (potential(y) - potential(x) + phi(y) * (x - y)) for w, x, y in triples)


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("orthogonal", [False, True])
def test_every_method_finds_the_weighted_optimum(name, method, orthogonal):
    converged(young(name).after_gram_schmidt() if orthogonal else young(name), method)


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("method", ["primal", "dual"])
@pytest.mark.parametrize("anchored", [False, True])
def test_every_step_meets_the_weighted_pythagorean_identity(name, method, anchored):
    run = RowAction(replace(young(name), anchored=anchored), method, 128)
    before, steps = run.pair[0], list(run.steps(3))
    assert len(steps) >= 3
    for step in steps:
        sides = ((X, before), (X, step.x), (step.x, before))
        whole, rest, fall = (divergence(name, *(pair if method == "primal" else pair[::-1])) for pair in sides)
        assert fall > 1e-25 and abs(whole - rest - fall) < 1e-33
        before = step.x


@pytest.mark.parametrize("method", METHODS)
def test_gram_schmidt_solves_a_weighted_quadratic_in_one_sweep(method):
    assert converged(young("euclidean").after_gram_schmidt(), method).sweeps == 1


def test_dependent_rows_are_taken_unless_they_contradict_each_other():
    rows = [EQUATIONS[0], q("2 2 2 2"), q("0 0 0 0"), EQUATIONS[1], q("2 -1 1 2")]
    instance = built("kl", rows, q("1/5 0 0 -1/10 1/7"))
    converged(instance)
    assert len(converged(instance.after_gram_schmidt()).multipliers) == 2
    with pytest.raises(InputError, match="row 4: it contradicts"):
        replace(instance, targets=[*instance.targets[:4], fmpq(9)]).after_gram_schmidt()


def test_the_papers_rule_reads_the_weighted_gap():
    run = RowAction(young("kl"), "primal-dual", 128)
    assert run.run_paper_rule(mp.mpf(1e-6), 100, lambda _: None)
    x, z = run.pair
    assert close([run.gap()], [divergence("kl", x, [mp.exp(-real(value)) for value in z])], 30)
    assert 0 < run.gap() < 1e-6


def test_the_conditions_weigh_the_gap_and_the_limits():
    # For φ = 1/t², S(x, z) = x·z + 1/x − 2√z, which tends to 1/x as z → 0. Here the terms are 0 and 1.
    plain = Instance.young(parse_generator("power(-1)"), [q("1 -1")], q("1 1"), q("1 4"))
    found = conditions.evaluate(replace(plain, weights=q("3 5")))
    assert close([float(found.gap), float(found.thresholds["P2"])], [5, 3], 14) and found.holds["P2"] is False
    # With the terms 0 and 1/4, P2 asks for w₂/4 < min(w₁, w₂).
    near = replace(plain, z_hat=q("1 9/4"))
    assert [conditions.evaluate(replace(near, weights=q(w))).holds["P2"] for w in ("1 3", "1 5")] == [True, False]


def test_the_first_phase_keeps_the_weighted_problem():
    # x = (1, 1, 1) has φ(x) = 1, and w·(1 − ẑ) = −6·(1, 2, 3).
    rows, weights = [q("1 2 3")], q("1 1/2 3")
    instance = Instance.young(parse_generator("power(-1)"), rows, q("2 1/2 1"), q("7 25 7"), weights)
    restart, sweeps = conditions.first_phase(instance, ["P2"], 50)
    assert sweeps > 0 and conditions.evaluate(restart).holds["P2"]
    run = RowAction(restart, "primal-dual", 128)
    assert run.run_until(lambda: close(run.pair[0] + run.pair[1], [1] * 6), 500)


# Active, inactive, just touching, the first again, and one that holds wherever x > 0.
INEQUALITIES = [q("1 0 -1 0"), q("0 1 1 0"), q("0 1 0 -1"), q("1 0 -1 0"), q("-1 -1 0 0")]


def with_inequalities(name):
    return built(name, [EQUATIONS[0], *INEQUALITIES], q("-1/5 1/4 0 0 1/8 0"), q("0 1/100 0 0 5"))


@pytest.mark.parametrize("name", CURVES)
def test_inequalities_reach_the_optimum_and_its_multipliers(name):
    y = converged(with_inequalities(name)).multipliers
    assert close([y[0], y[1] + y[4], y[3]], q("-1/5 3/8 0"), 17)
    assert y[2] == y[5] == 0 and min(y[1:]) >= 0


@pytest.mark.parametrize("name", CURVES)
def test_bounds_reach_the_optimum_and_its_multipliers(name):
    # Entry 0 is held from below, 1 has equal bounds, 2 just touches, and 3 has bounds beyond most domains.
    bounds = {"lower": q("1/2 1/4 - -1"), "upper": q("9/10 1/4 2/5 2")}
    run = converged(built(name, EQUATIONS[:1], q("1/5"), push=q("-1/3 1/2 0 0"), **bounds))
    lower, upper = run.bound_multipliers
    assert close([*run.multipliers, *(u - v for u, v in zip(upper, lower, strict=True))], q("1/5 -1/3 1/2 0 0"), 17)
    assert min(lower + upper) >= 0 and upper[0] == lower[2] == lower[3] == upper[3] == 0


ROW = st.lists(st.integers(-2, 2).map(fmpq), min_size=4, max_size=4)
KIND = st.sampled_from([q("1/50 0"), q("0 1/10"), q("0 0")])  # multiplier and slack


@effort(1)
@given(st.sampled_from(list(CURVES)), st.lists(st.tuples(ROW, KIND), min_size=1, max_size=3), st.permutations(W))
def test_each_step_keeps_the_multipliers_and_the_limit_is_the_optimum(name, drawn, weights):
    rows, y, slack = [row for row, _ in drawn], *([kind[k] for _, kind in drawn] for k in (0, 1))
    instance = built(name, rows, y, slack, weights=weights)
    with mp.workprec(200):
        run = RowAction(instance, "primal", 128)
        for step in run.steps(3):
            found = list(map(real, run.multipliers))
            pull = [mp.fdot(found, (real(row[j]) for row in rows)) for j in range(4)]
            moved = zip(weights, step.x, instance.z_hat, strict=True)
            assert close([real(w) * (CURVES[name][0](real(x)) - real(z)) for w, x, z in moved], pull, 30)
            spare = real(instance.targets[step.row]) - mp.fdot(map(real, rows[step.row]), map(real, step.x))
            assert min(found) >= 0 and spare > -1e-30 and abs(found[step.row] * spare) < 1e-30
        converged(instance, digits=4)


@pytest.mark.parametrize(
    ("shortest", "limit"),
    [(Side.shortest_step, "3/2 3/2"), (lambda side, _: side.mp.zero, "2 1"), (lambda side, _: -100, "1 2")],
    ids=["corrected", "never-gives-back", "never-cut"],
)
def test_without_the_correction_the_limit_is_another_point(monkeypatch, shortest, limit):
    # The nearest point to 0 with x₁ ≥ 1 and x₁ + x₂ ≥ 3 is (3/2, 3/2).
    monkeypatch.setattr(Side, "shortest_step", shortest)
    rows = [q("-1 0"), q("-1 -1")]
    run = RowAction(
        Instance(parse_generator("euclidean"), rows, q("-1 -3"), prior=q("0 0"), inequalities=2), "primal", 128
    )
    list(run.steps(100))
    assert close(run.pair[0], q(limit))


def test_resuming_keeps_the_multipliers():
    instance = replace(with_inequalities("kl"), upper=q("1/2 - - 3/5"))
    coarse = RowAction(instance, "primal", 53)
    list(coarse.steps(3))
    fine = RowAction(instance, "primal", 160, resume=coarse)
    assert (fine.multipliers, fine.bound_multipliers) == (coarse.multipliers, coarse.bound_multipliers)
    assert any(fine.multipliers[1:]) and close(fine.pair[0], coarse.pair[0], 13)
    assert fine.run_until(lambda: close(fine.pair[0], X, 35), 3000)


def test_a_bound_that_leaves_no_room_is_named():
    instance = Instance(parse_generator("kl"), [], [], prior=q("1 1"), upper=q("- -1"))
    with pytest.raises(LeftTheDomain, match="a bound of entry 1"):
        list(RowAction(instance, "primal", 64).sweep())


@pytest.mark.parametrize(
    ("change", "kind"), [({"inequalities": 1}, "inequalities"), ({"lower": q("0 - - -")}, "bounds")]
)
@pytest.mark.parametrize(
    ("attempt", "who"),
    [
        (lambda i: RowAction(i, "dual", 64), "the dual method"),
        (lambda i: RowAction(i, "primal-dual", 64), "the primal-dual method"),
        (Instance.after_gram_schmidt, "Gram–Schmidt"),
        (lambda i: conditions.first_phase(i, ["P2"], 1), "the first phase"),
        (lambda i: RowAction(i, "primal", 64).run_paper_rule(1, 1, lambda _: None), "stopping rule"),
        (conditions.evaluate, "D1 and D2"),
    ],
)
def test_what_needs_equations_refuses_the_rest(change, kind, attempt, who):
    attempt(replace(young("kl"), upper=[None] * 4))
    with pytest.raises(InputError, match=f"{who} cannot take .*{kind}.*: "):
        attempt(replace(young("kl"), **change))
    assert refusal("primal", **{kind: True}) is None


@pytest.mark.parametrize(
    "change", [{"weights": q("1 0 1 1")}, {"weights": q("1")}, {"upper": q("1")}, {"inequalities": 3}]
)
def test_a_malformed_instance_is_refused(change):
    with pytest.raises(InputError, match=f"{next(iter(change))}: expected"):
        replace(young("kl"), **change)
