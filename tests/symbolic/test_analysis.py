import os
import sys
import time
from multiprocessing.connection import Connection

import pytest
import sympy
from flint import arb

from youngverify import check
from youngverify.kernel.generators.formula import interpret
from youngverify.kernel.generators.formula_parser import parse_formula
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.symbolic.analysis import analyse
from youngverify.symbolic.closed_forms import ClosedForms, is_antiderivative, is_inverse
from youngverify.symbolic.time_limit import gathered

P, R = "proved", "refuted"


def verdicts(document):
    return {entry["id"]: entry["verdict"] for entry in document["claims"]}


# t^a is integrable at 0 for a > −1, and at ∞ for a < −1.
@pytest.mark.parametrize(
    ("phi", "paper_class", "p2", "d2"),
    [
        ("kl", R, R, R),
        ("1/t", P, P, P),
        ("power(1/2)", P, P, R),
        ("t^-3", P, R, P),
        ("log(1 + 1/t^2)", P, R, R),
        ("1/sqrt(t) + 1/t^3", P, P, P),
        ("exp(-t)/t", P, R, P),
        ("asinh(1/t)", P, P, R),
        ("1/t + 1", R, "undecided", P),
    ],
)
def test_verdicts_on_generators(phi, paper_class, p2, d2):
    document = analyse(parse_generator(phi), seconds=2)
    found = verdicts(document)
    assert [found[name] for name in ("decreasing", "paper-class", "p2-always", "d2-always")] == [P, paper_class, p2, d2]
    assert check(document).accepted


def test_the_inverse_is_the_positive_branch():
    psi = parse_formula(analyse(parse_generator("log(1 + 4/t^2)"))["psi"])
    assert float(interpret(psi, BALLS)(arb(5).log())) == pytest.approx(1)


def test_wrong_closed_forms_are_not_verified():
    generator, t = parse_generator("1/t^2"), sympy.Symbol("t", positive=True)
    assert [is_inverse(sign / sympy.sqrt(t), generator) for sign in (1, -1)] == [True, False]
    assert [is_antiderivative(sign / t, generator) for sign in (-1, 1)] == [True, False]


def test_what_the_domain_rules_out_does_not_apply():
    entry = next(e for e in analyse(parse_generator("euclidean"))["claims"] if e["id"] == "remark-2.2-iii")
    assert entry["verdict"] != P
    assert entry["about"] == {"applies": False}


@pytest.mark.parametrize("phi", ["log(t)", "1/t + sin(t)", "(t - 1)^2", "1/t + t/10^12", "-t + 1.0001*sin(t)"])
def test_a_formula_that_rises_somewhere_is_refuted(phi):
    document = analyse(parse_generator(phi))
    assert verdicts(document)["decreasing"] == R
    assert P not in verdicts(document).values()
    assert check(document).accepted


def endless():
    yield {"early": 1}
    time.sleep(600)
    yield {"late": 1}


def test_symbolic_work_is_stopped_and_keeps_what_it_found():
    assert gathered([endless], seconds=2) == {"early": 1}


def brief_task():
    yield {"found": 1}


def test_the_end_of_a_pipe_as_windows_reports_it(monkeypatch):
    """There `poll` raises once the child has ended and its messages are read."""
    poll, polled = Connection.poll, set()

    def poll_on_windows(pipe, seconds):
        if pipe in polled:
            raise BrokenPipeError(109, "The pipe has been ended")
        polled.add(pipe)
        return poll(pipe, seconds)

    monkeypatch.setattr(Connection, "poll", poll_on_windows)
    assert gathered([brief_task, endless], seconds=30) == {"found": 1, "early": 1}


def dies_in_mid_message():
    yield {"whole": 1}
    Connection.send = lambda pipe, _: os.write(pipe.fileno(), b"\0\0\1\0 and then no more")
    yield {"cut short": 1}


@pytest.mark.skipif(sys.platform == "win32", reason="there a message arrives whole or not at all")
def test_a_child_that_dies_in_mid_message_keeps_what_it_found():
    assert gathered([dies_in_mid_message, brief_task], seconds=30) == {"whole": 1, "found": 1}


def test_a_limit_that_has_no_value_in_arb_proves_nothing(monkeypatch):
    """This φ tends to 0 at 0, so both remarks are false for it."""
    monkeypatch.setattr(
        "youngverify.symbolic.analysis.closed_forms", lambda *_: ClosedForms(phi_limits={0: sympy.asin(2)})
    )
    monkeypatch.setattr("youngverify.kernel.generators.ends.limit_at_zero", lambda _: None)
    found = verdicts(analyse(parse_generator("1/t - 1/sin(t)", [0, 1])))
    assert [found[name] for name in ("decreasing", "remark-2.2-iii", "remark-2.2-v")] == [P, "undecided", "undecided"]
