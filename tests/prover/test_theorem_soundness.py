"""Known results and their mutants, against an evaluator that shares no code with the kernel."""

import re
import tomllib
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.prover.concrete_claims import outcomes
from tests.support import ROOT, effort
from youngverify import check, prove
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.logic.counterexamples.checker import check_counterexample
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.proofs.checker import check_proof
from youngverify.prover.prove.prover import Prover
from youngverify.prover.refute.piecewise import find_run

SHIPPED = tomllib.loads((ROOT / "youngverify/examples/convergence.toml").read_text(encoding="utf-8"))
INSTANCES = 1_200
CHANGES = [
    (" <= ", " <= 1/2*"), (" <= ", " <= 2*"), (" = ", " = 2*"), (r"\b1\b(?!\])", "2"), (r"\bL\*", "2*L*"),
    (r" \+ ", " - "), (" - ", " + "), (" <= ", " >= "), (" >= ", " <= "), (" < (?!k)", " <= "), (" > ", " >= "),
    (r"\[([ki])\+1\]", r"[\1]"), (r"\[([ki])\]", r"[\1+1]"), (r"\[0\]", "[1]"), ("i < k", "i < k+1"),
    (r"(?<=[*/^])k\b", "(k + 1)"), (r"D\(([^,()]+), ([^,()]+)\)", r"D(\2, \1)"),
]  # fmt: skip


def lines_of(name):
    return SHIPPED[name]["show"], SHIPPED[name].get("given", [])


def changed(text):
    for pattern, replacement in CHANGES:
        for match in re.finditer(pattern, text):
            yield text[: match.start()] + match.expand(replacement) + text[match.end() :]


@cache
def mutants(name):
    """With one constant, sign, index or order of arguments changed, or one hypothesis dropped."""
    statement, hypotheses = lines_of(name)
    texts, found = [(other, hypotheses) for other in changed(statement)], []
    for place, line in enumerate(hypotheses):
        for others in ([], *([other] for other in changed(line))):
            texts.append((statement, [*hypotheses[:place], *others, *hypotheses[place + 1 :]]))
    for pair in texts:
        with suppress(InputError):
            found.append(read_claim(*pair))
    return found


def is_false(theorem):
    return not all(outcomes(theorem.statement, theorem.given, INSTANCES))


def proof_of(theorem):
    prover = Prover(theorem)
    return prover.plain_proof() or prover.proof_by_potential(is_wide=False)


@pytest.mark.usefixtures("shared_searches")
@pytest.mark.at_least(refused=1)
@pytest.mark.parametrize("name", SHIPPED)
def test_what_is_proved_holds_on_real_runs_and_its_proof_fits_no_false_mutant(cases, name):
    decision = prove(*lines_of(name))
    assert (decision.verdict, check(decision).verdict) == ("proved", "accepted")
    truths = list(outcomes(*lines_of(name), INSTANCES))
    assert len(truths) >= 10
    assert all(truths)
    for mutant in mutants(name)[:: max(1, 200 // settings().max_examples)]:
        try:
            check_proof(mutant, decision.evidence)
        except (NotEstablished, InputError, IndexError):
            cases["refused"] += 1
        else:
            assert not is_false(mutant), (mutant.statement, mutant.given)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("pythagoras", "C convex set", "u in C"),
        ("convex-in-the-first-argument", "t <= 1", "t <= 2"),
        ("fejer", "D(u, x[k+1]) <=", "D(u, x[k+1]) >="),
        ("mirror-descent-rate", "1/L", "3/L"),
        ("mirror-descent-linear-rate", ")^k", ")^(k + 1)"),
        ("proximal-point-linear-rate", "gamma*mu", "2*gamma*mu"),
    ],
)
def test_the_evaluator_and_the_prover_agree_on_false_claims(name, old, new):
    statement, hypotheses = lines_of(name)
    theorem = read_claim(statement.replace(old, new), [line.replace(old, new) for line in hypotheses])
    assert is_false(theorem)
    assert prove(theorem.statement, theorem.given).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "hypotheses"),
    [
        ("r^2 + 0*e[k] > 0", ["k >= 1", "e[k] <= r^k"]),  # r = 0 and e = 0
        ("t[0]^2 + 0*e[k] > 0", ["k >= 1", "sum(1 <= i < k, 1/t[i]) >= e[k]"]),  # nothing is said of the first t
    ],
)
def test_a_divisor_that_no_hypothesis_has_may_be_0(statement, hypotheses):
    assert prove(statement, hypotheses).verdict == "refuted"


@pytest.mark.at_least(decided=2)
@effort(0.2)
@given(st.randoms(use_true_random=True))
def test_no_false_mutant_is_proved(cases, random):
    name = random.choice(list(SHIPPED))
    assume(mutants(name))
    mutant = random.choice(mutants(name))
    proof, run = proof_of(mutant), find_run(mutant, effort=0.03)
    cases["decided" if proof or run else "open"] += 1
    assert not (proof and (run or is_false(mutant))), (mutant.statement, mutant.given)
    if run:
        with pytest.raises((NotEstablished, LookupError)):
            check_counterexample(read_claim(*lines_of(name)), run)
