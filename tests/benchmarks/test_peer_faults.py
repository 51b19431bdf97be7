"""docs/peer-faults.md. test_manual.py shows that `solve` prints the page's answers; here they meet the mathematics."""

import json
import re
import subprocess
import sys
from fractions import Fraction
from functools import cache
from importlib.metadata import version
from math import exp

import numpy as np
import peers
import pytest
from markdown_it import MarkdownIt

from tests.support import ROOT, require_r
from youngverify import solve

PAGE = (ROOT / "docs/peer-faults.md").read_text(encoding="utf-8")
BLOCKS = [token for token in MarkdownIt().parse(PAGE) if token.type == "fence"]
CALLS = [block for block in BLOCKS if block.info in ("r", "python")]
LOPSIDED = {"cost": [[0, 1]], "row_sums": [1], "col_sums": [1, 1], "reg": 0.02, "reg_m": 1}


def problem(name):
    return next(json.loads(block.content) for block in BLOCKS if f'"{name}.json"' in block.info)


def shown(name):
    output = next(block.content for block in BLOCKS if f"solve {name}.json" in block.content)
    return np.array([Fraction(text) for text in re.findall(r"^  (?:x\[\d\]|0) +(\S+)$", output, re.MULTILINE)])


@cache
def r_versions():
    return dict(entry.split() for entry in peers.r_versions().split(", "))


def require_the_version_on_the_page(package):
    """A later release may have mended the fault, and that is no failure of ours."""
    if package == "POT":
        installed = version("pot")
    else:
        require_r("survey", "sampling")
        installed = r_versions()[package]
    if f"## {package} {installed}:" not in PAGE:
        pytest.skip(f"the page does not speak of {package} {installed}")


def test_the_truncated_weights_meet_the_conditions_of_optimality():
    document, w = problem("truncated"), shown("truncated")
    columns, d = np.array(list(document["data"].values())), document["design_weights"]
    lower, upper = (d * Fraction(bound) for bound in document["bounds"])
    multipliers = [Fraction(-9, 40), Fraction(41, 40)]
    assert list(w) == [min(max(d * (1 + u), lower), upper) for u in multipliers @ columns]
    theirs = np.array([19, 19, 5, 20])
    assert list(columns @ w) == list(columns @ theirs) == list(document["totals"].values())
    assert (sum((theirs - d) ** 2), sum((w - d) ** 2)) == (287, 284.25)


@pytest.mark.parametrize("name", ["bounded", "q"])
def test_equal_records_share_the_total_equally(name):
    document = problem(name)
    column, total = document["data"]["a"], document["totals"]["a"]
    assert set(column) == {1}
    assert list(shown(name)) == [Fraction(total, len(column))] * len(column)
    lower, upper = document.get("bounds", (0, np.inf))
    assert lower < shown(name)[0] / document["design_weights"] < upper


@pytest.mark.parametrize("name", ["stabilised", "invariant"])
def test_the_plan_of_one_cell_is_stationary(name):
    document, (x,) = problem(name), shown(name)
    (a,), (b,), (rows, columns) = document["row_sums"], document["col_sums"], np.broadcast_to(document["reg_m"], 2)
    assert document["cost"] == [[0]]
    assert (x / (a * b)) ** document["reg"] * (x / a) ** int(rows) * (x / b) ** int(columns) == 1


def test_the_plan_of_one_costly_cell_is_stationary():
    """cost + 3 ln x = 0."""
    [[cost]], (x,) = problem("small")["cost"], shown("small")
    assert float(x) == pytest.approx(exp(-cost / 3), rel=1e-5, abs=0)


def test_the_lopsided_plan_has_a_closed_form():
    """cost + 1.02 ln x + ln(the sum of x) = 0 for both entries."""
    ratio = exp(-1 / 1.02)
    first = (1 + ratio) ** (-1 / 2.02)
    assert solve(LOPSIDED).to_numpy().ravel() == pytest.approx([first, first * ratio], rel=1e-13)
    assert f"should be {first:.3f}" in PAGE


@pytest.mark.parametrize("block", CALLS, ids=lambda block: block.content.split("# gives: ")[1].strip())
def test_the_peer_gives_what_the_page_says(block):
    in_r = block.info == "r"
    require_the_version_on_the_page(re.search(r"(\w+)::", block.content)[1] if in_r else "POT")
    command = ["Rscript", "-"] if in_r else [sys.executable, "-"]
    run = subprocess.run(command, input=block.content, capture_output=True, text=True)
    assert block.content.split("# gives: ")[1].strip() in run.stdout + run.stderr


def test_the_stabilised_solver_calls_a_huge_plan_a_success():
    require_the_version_on_the_page("POT")
    [answer] = peers.pot_unbalanced([LOPSIDED], method="sinkhorn_stabilized", stopThr=1e-14)
    assert answer.succeeded
    assert answer.x[0, 0] == pytest.approx(5e15, rel=0.1)


def test_the_default_method_reads_the_arguments_as_we_do():
    documents = [problem("stabilised"), problem("small"), problem("invariant"), LOPSIDED]
    for document, answer in zip(documents, peers.pot_unbalanced(documents, stopThr=1e-12), strict=True):
        assert answer.x == pytest.approx(solve(document).to_numpy(), rel=1e-9, abs=0)


def test_the_remedies_in_r_give_the_certified_weights():
    require_r("jsonlite", "survey", "sampling")
    [truncated] = peers.survey([problem("truncated")])
    assert truncated.x == pytest.approx(shown("truncated").astype(float))
    [rescaled] = peers.sampling([problem("q") | {"q": 1}])
    assert rescaled.x == pytest.approx(shown("q").astype(float), rel=1e-5)
