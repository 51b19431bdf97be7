"""Labels on their way out: into saved problems, solutions, exports and pandas."""

import csv
import json
import sys

import numpy as np
import pandas as pd
import pytest

from youngverify import InputError, Problem, audit, check, solve
from youngverify.kernel.errors import NotEstablished

REGIONS, YEARS = pd.Index(["=N", "+S"], name="region"), pd.Index([2019, -1], name="@year")
TABLE = pd.DataFrame([[1.0, 2.0], [3.0, 4.0]], REGIONS, YEARS)
CUBE = pd.Series(np.arange(1.0, 9), pd.MultiIndex.from_product([REGIONS, YEARS, pd.Index(["f", "m"], name="sex")]))
RECORDS = pd.DataFrame({"d": [1.0, 3.0]}, REGIONS)
# Each problem, and its solution.
CASES = {
    "table": ({"prior": TABLE, "row_sums": [6, 14], "col_sums": [8, 12]}, 2 * TABLE),
    "transport": ({"cost": 0 * TABLE, "reg": 1, "row_sums": [2, 2], "col_sums": [2, 2]}, 0 * TABLE + 1),
    "three axes": ({"prior": CUBE, "margins": [{"axes": ["sex"], "totals": [32, 40]}]}, 2 * CUBE),
    "calibration": ({"data": RECORDS, "design_weights": "d", "population": 8}, 2 * RECORDS["d"]),
    "projection": ({"A": pd.DataFrame([[1, 1]], ["sum"], REGIONS), "b": [8], "prior": [1, 3]}, 2 * RECORDS["d"]),
}
each_form = pytest.mark.parametrize(("document", "x"), CASES.values(), ids=CASES)


@each_form
def test_pandas_gets_the_users_own_index(document, x):
    found = solve(document).to_pandas()
    assert found.equals(x)
    assert [axis.names for axis in found.axes] == [axis.names for axis in x.axes]


@each_form
def test_labels_survive_in_files(document, x, tmp_path):
    problem = Problem.from_dict(document)
    problem.save(tmp_path / "p.json")
    solve(problem).save(tmp_path / "s.json")
    assert check(tmp_path / "s.json")
    for name in ("p.json", "s.json"):
        loaded = Problem.load(tmp_path / name)
        assert (loaded, loaded.axes) == (problem, problem.axes)
        assert audit(loaded, x[::-1])


@each_form
def test_an_export_keeps_labels_as_text_and_can_be_audited(document, x, tmp_path):
    solve(document).save(path := tmp_path / "x.csv")
    header, *rows = csv.reader(path.read_text().splitlines())
    assert {row[0] for row in rows} == {"'=N", "'+S"}
    assert not [cell for row in (header, *rows) for cell in row if cell.startswith(("=", "+", "-", "@"))]
    assert [float(row[-1]) for row in rows] == x.to_numpy().reshape(len(rows), -1)[:, -1].tolist()
    path.write_text("\n".join(map(",".join, [header, *rows[::-1]])))
    assert audit(document, path)


def test_a_solution_is_an_answer_to_the_same_problem_in_another_order(tmp_path):
    turned = solve({"prior": TABLE[::-1], "row_sums": [14, 6], "col_sums": [8, 12]})
    turned.save(tmp_path / "s.json")
    assert audit(CASES["table"][0], turned) and audit(CASES["table"][0], tmp_path / "s.json")


def test_stated_labels_name_and_align():
    labels = {"region": ["N", "S"], "sex": ["f", "m"]}
    document = {"prior": [[1, 2], [3, 4]], "row_sums": {"S": 14, "N": 6}, "col_sums": [8, 12], "labels": labels}
    assert solve(document).to_pandas().loc["S", "f"] == 6


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ({"region": ["N"], "sex": ["f", "m"]}, "expected 2 for region, found 1"),
        ([["+S", "=N"], None], "another order"),
        ([None, None, None], "each of the 2 axes"),
        ([[[1], [2]], None], "text or a number"),
        ("region", "those of each axis"),
    ],
)
def test_labels_that_do_not_fit_are_refused(labels, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(CASES["table"][0] | {"labels": labels})


def test_a_batch_renews_a_result_whose_labels_have_changed(cli, write):
    for name in ("a", "b"):
        write("in/p.json", {"A": [[1]], "b": [2], "prior": {name: 1}})
        cli("solve", "in", "--out", "out", "--jobs", 1)
        with open("out/p.json") as file:
            assert json.load(file)["labels"][0]["labels"] == [name]


def test_pandas_without_labels_without_a_solution_and_without_pandas(monkeypatch):
    reference = solve({"prior": [[1, 1]], "row_sums": [3], "col_sums": [1, 2]})
    assert reference.to_pandas().equals(pd.DataFrame([[1.0, 2.0]]))
    with pytest.raises(NotEstablished):
        solve("example:unequal-totals").to_pandas()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        reference.to_pandas()
    assert solve("example:survey").certified
