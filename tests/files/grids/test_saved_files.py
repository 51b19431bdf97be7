"""Files as R, jsonlite and pandas wrote them. The scripts stand beside them."""

import pytest

from tests.support import ROOT
from youngverify import InputError, Problem

SAVED = ROOT / "tests/data/saved"
CLEAN = {"prior": [[10, 20, 5], [12, 3, 4], [7, 8, 9]], "row_sums": [41, 27, 32], "col_sums": [35, 45, 20]}


def saved(pattern):
    return pytest.mark.parametrize("path", sorted(SAVED.glob(pattern)), ids=lambda p: f"{p.parent.name}/{p.name}")


@saved("*/prior-*")
def test_a_table_is_read_as_it_was_saved(path):
    assert Problem.from_dict(CLEAN | {"prior": path}) == Problem.from_dict(CLEAN)


@saved("*/prior-*")
def test_the_labels_of_a_table_put_its_margins_in_order(path):
    has_rows = not any(word in path.name for word in ("unnamed", "no-row", "bare", "no-index", "default"))
    has_columns = not any(word in path.name for word in ("unnamed", "bare", "no-header", "default"))
    margins = {"row_sums": SAVED / "r/row_sums-reversed.txt"} if has_rows else {}
    margins |= {"col_sums": SAVED / "pandas/col_sums-counted.csv"} if has_columns else {}
    assert Problem.from_dict(CLEAN | margins | {"prior": path}) == Problem.from_dict(CLEAN)


@saved("*/*_sums-*")
def test_a_margin_is_read_as_it_was_saved(path):
    problem = CLEAN | {"prior": SAVED / "r/prior-csv.csv", path.name.partition("-")[0]: path}
    assert Problem.from_dict(problem) == Problem.from_dict(CLEAN)


@saved("r/transport-*")
def test_jsonlite_writes_a_transport_problem(path):
    clean = {"cost": CLEAN["prior"], "reg": 2, "row_sums": CLEAN["row_sums"], "col_sums": CLEAN["col_sums"]}
    assert Problem.load(path) == Problem.from_dict(clean)


@saved("r/one-row-*")
def test_jsonlite_writes_a_single_constraint(path):
    assert Problem.load(path) == Problem.from_dict({"A": [[1, 1, 1]], "b": [12], "prior": [1, 2, 3]})


def test_na_is_called_a_missing_value():
    with pytest.raises(InputError, match=r"line 2.*missing value"):
        Problem.from_dict(CLEAN | {"row_sums": SAVED / "r/missing.csv"})
    with pytest.raises(InputError, match=r"prior\[1\].*missing value"):
        Problem.load(SAVED / "r/missing.json")


def test_sheets_and_columns_are_picked_by_name():
    book = SAVED / "pandas/book.xlsx"
    problem = {
        "prior": {"file": book, "sheet": "survey"},
        "row_sums": {"file": book, "sheet": 1, "column": 2021},
        "col_sums": book,
    }
    assert Problem.from_dict(problem) == Problem.from_dict(CLEAN)
    for change, cause in [
        ({"prior": book}, "the sheets 'Survey', 'Census', 'col_sums'"),
        ({"prior": {"file": book, "sheet": "Surve"}}, "did you mean 'Survey'"),
        ({"row_sums": {"file": book, "sheet": "Census"}}, 'pick one with .*"column"'),
        ({"row_sums": {"file": book, "sheet": "Census", "column": "n"}}, "none has the name 'n'"),
    ]:
        with pytest.raises(InputError, match=cause):
            Problem.from_dict(problem | change)
