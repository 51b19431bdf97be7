"""A table beyond the limits is refused from counts, and one at the limit is read."""

import json

import openpyxl
import pytest

from youngverify import InputError, Problem
from youngverify.files.problem import json_counting
from youngverify.kernel import limits

TABLE = {"row_sums": [1], "col_sums": [1]}


@pytest.mark.parametrize(
    ("cell", "delimiter"), [("1", ","), ("0,5", ";"), ("1.", "\t"), ("1", " , "), ("1e0", " "), ("NA", ",")]
)
def test_a_text_file_is_refused_before_it_is_read(write, cell, delimiter):
    path = write("t.csv", (delimiter.join([cell] * 2400) + "\n") * 2400)
    with pytest.raises(InputError, match="or more unknowns are beyond the limit of 4,000,000"):
        Problem.from_dict(TABLE | {"prior": path})
    with pytest.raises(InputError, match="or more unknowns are beyond the limit of 4,000,000"):
        Problem.from_dict({"prior": path, "margins": [{"axes": [0], "totals": [1]}]})


def test_a_worksheet_is_refused_before_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    for _ in range(5050):
        book.active.append([1])
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(InputError, match="or more constraints are beyond the limit of 5,000"):
        Problem.from_dict({"A": [[1]], "prior": [1], "b": tmp_path / "b.xlsx"})


def test_titles_labels_and_comments_do_not_count(write):
    names = ",".join(f"c{j}" for j in range(30))
    rows = "".join(f"r{i}," + ",".join(["1"] * 30) + "\n" for i in range(5000))
    path = write("A.csv", f"# made in 2020\nTable 4\nk,{names}\n{rows}")
    assert Problem.from_dict({"A": path, "b": [30] * 5000, "prior": [1] * 30}).A.shape == (5000, 30)


def test_pandas_header_and_index_do_not_hide_one_row_too_many(write):
    rows = "".join(f"{i}" + ",1.5" * 2000 + "\n" for i in range(2001))
    path = write("t.csv", "".join(f",{j}" for j in range(2000)) + "\n" + rows)
    with pytest.raises(InputError, match="or more unknowns are beyond the limit"):
        Problem.from_dict(TABLE | {"prior": path})


@pytest.mark.parametrize(
    ("key", "cell", "shape", "encoding", "message"),
    [
        ("prior", "1", (2001, 2000), "utf-8", "prior: .* or more unknowns"),
        ("Cost", '"1/3"', (2001, 2000), "utf-8-sig", "cost: .* or more unknowns"),
        ("A", "0.5", (5001, 300), "utf-16", "A: 5,001 or more constraints"),
    ],
)
def test_json_is_refused_before_it_is_parsed(tmp_path, key, cell, shape, encoding, message):
    rows = ",\n".join([f"[{', '.join([cell] * shape[1])}]"] * shape[0])
    path = tmp_path / "p.json"
    path.write_text(f'{{"labels": ["a\\"[{{,"], "{key}": [{rows}], no parser gets past this', encoding=encoding)
    with pytest.raises(InputError, match=message):
        Problem.load(path)


def _table(prior, **more):
    return {"prior": prior, "row_sums": [3, 3], "col_sums": [2, 2, 2], **more}


@pytest.mark.parametrize("chunk", [13, 16, 29])
@pytest.mark.parametrize(
    ("document", "is_counted"),
    [
        (_table([[1, "1/3", 1], [1, 1, 0.5]], labels={"prior": ["a,[,", 'b\\",,'], "b": list("xyz")}), True),
        ({"A": [1] * 6, "b": [1], "prior": [[1]] * 6}, True),
        ({"A": [[1] * 6] * 5, "b": [1] * 5, "prior": dict.fromkeys("uvwxyz", 1)}, True),
        (_table({"shape": [2, 3], "entries": [[i, j, 1] for i in range(2) for j in range(3)]}), False),
        (_table([{"r": r, "c": c, "n": 1} for r in "ab" for c in "xyz"]), False),
    ],
)
def test_json_at_the_limits_is_read_wherever_its_chunks_end(write, monkeypatch, document, is_counted, chunk):
    path, expected = write("p.json", json.dumps(document)), Problem.from_dict(document)
    monkeypatch.setattr(json_counting, "CHUNK", chunk)
    monkeypatch.setattr(limits, "ROWS", 5)
    monkeypatch.setattr(limits, "COLUMNS", 6)
    assert Problem.load(path) == expected
    if is_counted:
        monkeypatch.setattr(limits, "COLUMNS", 5)
        with pytest.raises(InputError, match="6 or more unknowns"):
            json_counting.require_small_json(path)
