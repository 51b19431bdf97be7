"""Files as released versions wrote them must open in every later one."""

import pytest

from tests.support import ROOT
from youngverify import Problem, audit, check

STORED = ROOT / "tests/data/formats"


@pytest.mark.parametrize(
    "name",
    ["solution-1", "solution-1-reconciled", "solution-1-infeasible", "claims-1", "claims-2", "phi-1", "report-1"],
)
def test_certificates_are_still_accepted(name):
    assert check(STORED / f"{name}.json").accepted


@pytest.mark.parametrize("name", ["box", "ties", "gap", "basis", "frame", "infeasible", "sparse"])
def test_certificates_of_the_general_problem_are_still_accepted(name):
    assert check(STORED / f"solution-2-{name}.json").accepted


def test_a_general_problem_still_opens():
    assert Problem.load(STORED / "problem-2.json") == Problem.load(STORED / "solution-2-box.json")


def test_a_problem_and_its_trace_still_open():
    assert Problem.load(STORED / "problem-1.json") == Problem.load(STORED / "solution-1.json")
    assert audit(STORED / "problem-1.json", STORED / "trace-1.json").verdict == "pass"


def test_reconciled_rows_and_stored_types_are_still_read():
    assert check(STORED / "solution-3-rows.json").accepted
    assert check(STORED / "solution-3-float32.json").accepted
    assert Problem.load(STORED / "problem-3.json").to_dict()["stored_as"] == {"row_sums": "float32"}
