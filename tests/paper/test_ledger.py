"""The committed report, which test_report.py holds equal to a fresh one, against findings derived by hand."""

import json
from dataclasses import replace
from functools import partial

import pytest
from flint import fmpq

from tests.support import CASES, ROOT, agree
from youngverify import check, solve
from youngverify.algorithms.row_action import METHODS, Instance, RowAction, Side
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.verdicts import Finding, Verdict
from youngverify.paper import example, sampling
from youngverify.paper.arguments import arguments, example_6_1
from youngverify.paper.experiments import Runs
from youngverify.paper.verification import Verification
from youngverify.symbolic.argument import establish

REPORT = json.loads((ROOT / "reports/report.json").read_text(encoding="utf-8"))
CLAIMS = {entry["id"]: entry for entry in REPORT["claims"]}


def test_what_is_not_proved():
    refuted = ["joint-convexity", "case-itakura-saito", "corollary-3.3", "algorithm-1-stopping-rule", "equation-7"]
    assert {name: entry["verdict"] for name, entry in CLAIMS.items() if entry["verdict"] != "proved"} == {
        **dict.fromkeys([*refuted, "theorem-4.1-strictly-decreasing"], "refuted"),
        **dict.fromkeys(
            ["theorem-3.2", "theorem-4.1", "theorem-5.1", "theorem-5.1-repaired", "theorem-5.1-anchored"], "tested"
        ),
        "table-6.2": "not-reproduced",
    }
    assert all(entry["evidence"]["instances"] > 0 for entry in CLAIMS.values() if entry["verdict"] == "tested")


def test_the_gap_reaches_theorem_5_1_and_nothing_else():
    gaps = {name: entry["gaps"] for name, entry in CLAIMS.items() if entry["gaps"]}
    assert gaps == {"equation-7": ["corollary-3.3"], "theorem-5.1": ["corollary-3.3", "equation-7"]}


def test_the_figures_on_example_6_1():
    rows = CLAIMS["table-6.2"]["evidence"]["table"]["rows"]
    assert list(rows["rows as printed"].values()) == [["195", "248", "301"], ["5", "7", "9"], ["195", "248", "301"]]
    assert list(rows["after Gram-Schmidt"].values()) == [["2", "2", "3"], ["3", "4", "5"], ["3", "4", "5"]]
    assert "0.0145477 and 0.3224325" in CLAIMS["equation-7"]["about"]["observed"]
    assert agree(REPORT["solutions"][0]["x"], ["0.668336", "0.630777", "1.360877", "1.033386"], 6)
    assert agree(REPORT["solutions"][1]["x"], CASES["example-6.1-z2"]["x"], 30)


def test_the_counterexample_to_equation_7_is_a_real_first_sweep():
    evidence = CLAIMS["equation-7"]["evidence"]
    rows, points = [list(map(fmpq, row)) for row in evidence["A"]], evidence["points"]
    instance = Instance.young(
        parse_generator("1/t"), rows, list(map(fmpq, points["y"])), [fmpq(2), fmpq(5, 2), fmpq(5, 2)]
    )
    first, second, dual = RowAction(instance, "primal-dual", 100).sweep()
    assert agree([*first.z, *second.x, *dual.z], [*points["z"], *points["x"], *points["w"]], 25)


def test_check_accepts_the_report_and_says_what_it_left():
    result = check(REPORT)
    assert result.accepted
    assert "corollary-3.3: refuted" in result.checked
    assert {"theorem-5.1", "case-alpha"} <= {line.partition(":")[0] for line in result.not_checked}


def test_a_tested_claim_cannot_be_passed_off_as_proved():
    claims = [entry | {"verdict": "proved"} if entry["id"] == "theorem-3.2" else entry for entry in REPORT["claims"]]
    assert check(REPORT | {"claims": claims}).verdict == "rejected"
    assert Verification({"claims": claims}, {}).surprises() == ["theorem-3.2 is proved, but the ledger expects tested"]


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "proved"),
        ({"statement": "S(x_hat, z_hat) = dot(p, q) + S(x0, z0)"}, "undecided"),
        ({"given": ("x1 = x_hat",)}, "undecided"),
        ({"verdict": Verdict.REFUTED}, "undecided"),
    ],
    ids=range(4),
)
def test_the_induction_needs_a_step_that_fits(change, verdict):
    proved = {
        name: Finding(name, e["statement"], Verdict(e["verdict"]), {}, tuple(e["given"])) for name, e in CLAIMS.items()
    }
    proved["theorem-5.1-telescoping-primal"] = replace(proved["theorem-5.1-telescoping-primal"], **change)
    assert establish(arguments(proved)["theorem-5.1-telescoping"])[0] == verdict


def test_a_broken_algorithm_is_not_reported_as_tested(monkeypatch):
    right = Side.step_length
    monkeypatch.setattr(Side, "step_length", lambda side, index: right(side, index) / 2)
    assert sampling.theorem_4_1()[0] == sampling.algorithms_on(parse_generator("kl"))[0] == "undecided"


def test_example_6_1_is_not_proved_with_its_two_starts_exchanged(monkeypatch):
    monkeypatch.setattr(example, "NAMES", dict(zip(example.NAMES, reversed(example.NAMES.values()), strict=True)))
    assert establish(example_6_1)[0] == "undecided"


def test_theorem_3_2_is_not_tested_by_runs_that_ran_out_of_budget(monkeypatch):
    monkeypatch.setattr(sampling, "solve", partial(solve, max_iterations=1))
    assert sampling.theorem_3_2()[0] == "undecided"


def test_the_table_would_be_reproduced_by_runs_that_match_it(monkeypatch):
    runs = Runs({"rows as printed": dict.fromkeys(METHODS, (1, 1e-9, 1e-11, 1e-13))})
    assert runs.outcome(example.instance("ẑ₂"))[0] == "not-reproduced"
    monkeypatch.setattr(example, "PRINTED_TABLE", {method: ["1", "2", "3"] for method in METHODS})
    assert runs.outcome(example.instance("ẑ₂"))[0] == "tested"
