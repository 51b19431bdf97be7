"""Random claims against an evaluator that shares no code with the package."""

import operator
from collections import Counter
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.support import effort
from youngverify import check, prove
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.prover.refute.quick import find_quickly
from youngverify.prover.stages import has_a_proof

# φ, ψ and Φ
CURVES = [
    (lambda t: 1 / t, lambda t: 1 / t, np.log),
    (lambda t: -np.log(t) - 1, lambda z: np.exp(-1 - z), lambda t: -t * np.log(t)),
]
A, B = np.array([[1.0, 1, 1, 0], [1, -1, 0, 1]]), np.array([[1.0, 1, -2, 0], [0, 1, -1, 1]])
MOVES = {
    "x": {"x - y in null(A)": B, "x - y in row(b)": B[:1], "x - y in null(a)": np.vstack([B, A[1]]), "x = y": 0 * B},
    "z": {
        "z - w in row(A)": A,
        "z - w in row(a)": A[:1],
        "z - w in null(b)": np.vstack([A, [1, -1, 0, 0]]),
        "z = w": 0 * A,
    },
}
ATOMS = [f"S({x}, {z})" for x in "xy" for z in "zw"] + ["D(x, y)", "D(y, x)", "dot(x - y, z - w)"]
# Sums that are zero or of one sign under some of the hypotheses, so that true claims are common.
PATTERNS = [[1, -1, -1, 1, 0, 0, 0], [1, -1, -1, 1, 0, 0, -1], [0, 1, 0, -1, -1, 0, 0], *np.eye(7, dtype=int).tolist()]


def random_claim(random):
    weights = sum(random.choice([-1, 1, 1, 2]) * np.array(random.choice(PATTERNS)) for _ in range(random.randint(1, 2)))
    left = " ".join(f"{weight:+}*{atom}" for weight, atom in zip(weights, ATOMS, strict=True))
    relation = random.choice(["=", ">=", ">=", "<="])
    hypotheses = [random.choice(list(moves)) for moves in MOVES.values() if random.random() < 0.85]
    return weights, relation, f"0 {left} {relation} 0", hypotheses + ["w = phi(y)"] * (random.random() < 0.5)


def value_on_a_random_instance(weights, hypotheses, generator):
    phi, psi, potential = CURVES[generator.integers(2)]

    def inaccuracy(x, z):
        return np.sum((x - psi(z)) * z - potential(x) + potential(psi(z)))

    def moved(point, name):
        rows = next((rows for text, rows in MOVES[name].items() if text in hypotheses), np.eye(4))
        return point + generator.uniform(-0.08, 0.08, len(rows)) @ rows

    y = generator.uniform(0.5, 2, 4)
    w = phi(y) if "w = phi(y)" in hypotheses else phi(y * generator.uniform(0.95, 1.05, 4))
    x, z = moved(y, "x"), moved(w, "z")
    atoms = [inaccuracy(p, q) for p in (x, y) for q in (z, w)]
    return weights @ [*atoms, inaccuracy(x, phi(y)), inaccuracy(y, phi(x)), (x - y) @ (z - w)]


def survives_sampling(weights, relation, hypotheses):
    generator = np.random.default_rng(0)
    values = np.array([value_on_a_random_instance(weights, hypotheses, generator) for _ in range(40)])
    return {"=": operator.eq, ">=": operator.ge, "<=": operator.le}[relation](values.round(11), 0).all()


def test_the_evaluators_rows_are_what_their_names_say():
    assert not (A @ B.T).any()
    assert not (MOVES["x"]["x - y in null(a)"] @ A[0]).any()
    assert not (MOVES["z"]["z - w in null(b)"] @ B[0]).any()


@pytest.mark.at_least(proved=8, refuted=8)
@effort(2)
@given(st.integers(0, 2**32))
def test_no_proved_claim_fails_on_an_instance(cases, seed):
    weights, relation, statement, hypotheses = random_claim(Random(seed))
    decision = prove(statement, hypotheses)
    cases[decision.verdict] += 1
    assert decision.verdict == "undecided" or check(decision).accepted
    if decision.verdict == "proved":
        assert survives_sampling(weights, relation, hypotheses)


@pytest.mark.at_least(proved=4)
@effort(0.1)
@given(st.integers(0, 2**32))
def test_no_claim_is_both_proved_and_refuted(cases, seed):
    *_, statement, hypotheses = random_claim(Random(seed))
    claim = read_claim(statement, hypotheses)
    assume(has_a_proof(claim))
    cases["proved"] += 1
    assert find_quickly(claim, effort=0.1) is None


def test_random_claims_are_often_true_and_often_false():
    claims = (random_claim(Random(seed)) for seed in range(60))
    counts = Counter(
        bool(survives_sampling(weights, relation, hypotheses)) for weights, relation, _, hypotheses in claims
    )
    assert min(counts[True], counts[False]) >= 15


@pytest.mark.parametrize(
    ("hypotheses", "holds"),
    [(["x - y in null(A)", "z - w in row(A)"], True), (["x - y in null(a)", "z - w in null(b)"], False)],
)
def test_the_evaluator_tells_lemma_3_1_from_corollary_3_3(hypotheses, holds):
    assert survives_sampling(np.array(PATTERNS[0]), "=", hypotheses) == holds
