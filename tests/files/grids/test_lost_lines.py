"""No row and no header vanishes for looking like a comment, a title or an empty line."""

import zipfile

import numpy as np
import openpyxl
import pandas
import pytest
from scipy import sparse

from youngverify import InputError, Problem, audit
from youngverify.files.problem.answers import read_submission

PROJECTION = {"A": [[1, 1, 1], [1, 2, 3]], "b": [12, 26], "prior": [1, 2, 3]}
TABLE = {"prior": [[6, 2, 5], [12, 3, 4]], "row_sums": [60, 40], "col_sums": [36, 44, 20]}
BODY = "N,6,2,5\nS,12,3,4\n"


def projection(write, matrix, targets):
    return Problem.from_dict(PROJECTION | {"A": write("A.csv", matrix), "b": write("b.csv", targets)})


def table(write, text, names):
    a, b, c = names
    return Problem.from_dict(TABLE | {"prior": write("t.csv", text), "col_sums": {c: 20, a: 36, b: 44}})


@pytest.mark.parametrize(("first", "second"), [(",estimated", ""), ("", ",estimated"), (",", ""), ("", ",")])
def test_a_marked_row_is_data_whatever_stands_behind_its_numbers(write, first, second):
    problem = projection(write, f"n,1,1,1{first}\n% f,1,2,3{second}\n", f"n,12{first}\n% f,26{second}\n")
    assert problem == Problem.from_dict(PROJECTION)


@pytest.mark.parametrize(("row", "target"), [("1,2,3", ""), ("1,2,3", "NA"), ("1,NA,3", "26"), ("1%,2%,3%", "26%")])
def test_a_marked_row_with_a_bad_number_is_refused(write, row, target):
    with pytest.raises(InputError, match=r"line 3.*missing value|%' is not a number"):
        projection(write, f"k,x,y,z\nn,1,1,1\n% f,{row}\n", f"k,b\nn,12\n% f,{target}\n")


def test_a_comment_that_a_spreadsheet_padded_is_passed_over(write):
    problem = projection(write, "n,1,1,1\n# checked,,,\nm,1,2,3\n", "n,12\n# checked,\nm,26\n")
    assert problem == Problem.from_dict(PROJECTION)


def test_a_row_that_is_switched_off_is_noted(write):
    problem = projection(write, "1,1,1\n#5,5,5\n1,2,3\n", "12\n#3\n26\n")
    assert problem == Problem.from_dict(PROJECTION)
    assert "passed over line 2 as a comment" in problem.notes[0]


def test_a_row_may_be_called_like_a_footnote(write):
    problem = Problem.from_dict(PROJECTION | {"A": write("A.csv", "all,1,1,1\nsource: coal,1,2,3\nSource: UN,2020\n")})
    assert problem == Problem.from_dict(PROJECTION)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("% a,b,c\n" + BODY, ["% a", "b", "c"]),
        ("% of all,1,2,3+\n" + BODY, ["1", "2", "3+"]),
        ('"5\\" pipe" "the \\"rest\\"" "c"\n"N" 6 2 5\n"S" 12 3 4\n', ['5" pipe', 'the "rest"', "c"]),
        ('"","a\\","b\\","c"\n' + BODY, ["a\\", "b\\", "c"]),
        ("k,FALSE.,TRUE.,NA.\n" + BODY, ["FALSE", "TRUE", "NA"]),
    ],
)
def test_a_header_as_r_writes_it_orders_the_margin(write, text, names):
    assert table(write, text, names) == Problem.from_dict(TABLE)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("very low low very high\n" + BODY.replace(",", " "), ["very low", "low", "very high"]),
        ("# the columns are a, b and c\n" + BODY, "abc"),
    ],
)
def test_labels_in_a_line_that_is_no_header_must_be_in_order(write, text, names):
    with pytest.raises(InputError, match="line 1 has the labels of col_sums in another order"):
        table(write, text, names)
    in_order = {"prior": write("t.csv", text), "col_sums": dict(zip(names, TABLE["col_sums"], strict=True))}
    assert Problem.from_dict(TABLE | in_order) == Problem.from_dict(TABLE)


def test_a_missing_value_alone_on_its_line_is_refused(write):
    text = pandas.Series([60, None, 40], name="n").to_csv(index=False)
    with pytest.raises(InputError, match=r"line 3.*missing value"):
        Problem.from_dict(TABLE | {"row_sums": write("r.csv", text)})


def test_counts_as_a_dict_keep_their_labels():
    counts = pandas.DataFrame({"kind": np.repeat(list("abc"), TABLE["col_sums"])}).value_counts().to_dict()
    prior = pandas.DataFrame(TABLE["prior"], columns=list("abc"))
    assert Problem.from_dict(TABLE | {"prior": prior, "col_sums": counts}) == Problem.from_dict(TABLE)


def test_shuffled_codes_from_one_are_not_matched_to_row_numbers_from_zero():
    frame = PROJECTION | {"A": pandas.DataFrame(PROJECTION["A"])}
    assert Problem.from_dict(frame | {"b": {1: 12, 2: 26}}) == Problem.from_dict(PROJECTION)
    with pytest.raises(InputError, match="agree only in part"):
        Problem.from_dict(frame | {"b": {2: 26, 1: 12}})


def workbook(path, cell, calculated):
    """A workbook whose second target is that cell."""
    book = openpyxl.Workbook()
    book.active.append([12, 99])
    book.calculation.fullCalcOnLoad = not calculated
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(b'<c r="B1" t="n"><v>99</v></c>', cell))
    return path


@pytest.mark.parametrize("value", [b"", b"<v />", b"<v></v>", b"<v>0</v>"])  # XlsxWriter saves the 0
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, value):
    path = workbook(tmp_path / "b.xlsx", b'<c r="B1"><f>A1+14</f>%s</c>' % value, calculated=False)
    with pytest.raises(InputError, match="the formula in B1 has no saved value"):
        Problem.from_dict(PROJECTION | {"b": path})


def test_a_formula_may_give_zero_or_an_empty_text(tmp_path):
    cells = b'<c r="B1"><f>A1-12</f><v>0</v></c><c r="C1" t="str"><f>""</f><v></v></c>'
    path = workbook(tmp_path / "b.xlsx", cells, calculated=True)
    assert Problem.from_dict(PROJECTION | {"b": path}).b.tolist() == [12, 0]


def test_repeated_entries_of_a_narrow_type_do_not_wrap_around(tmp_path):
    matrix = sparse.coo_array((np.array([200, 200, 1], "uint8"), ([0, 0, 1], [0, 0, 2])))
    sparse.save_npz(tmp_path / "m.npz", matrix)
    for source in (matrix, tmp_path / "m.npz"):
        assert Problem.from_dict(PROJECTION | {"A": source}).A[0, 0] == 400
        assert Problem.from_dict(TABLE | {"prior": source}).prior[0, 0] == 400


def test_a_word_behind_a_tab_does_not_join_the_label(write):
    with pytest.raises(InputError, match="'under 6' is not a number"):
        Problem.from_dict(TABLE | {"prior": write("t.tsv", "N\tunder 6\t2\t5\nS\t12\t3\t4\n")})


def test_a_stray_zero_byte_is_not_taken_for_utf_16(write):
    with pytest.raises(InputError, match="this is not text"):
        Problem.from_dict(TABLE | {"prior": write("t.csv", "k,a,b,c\0\n" + BODY + "\n")})


def test_years_and_a_default_header_do_not_make_up_one_more_column(write):
    files = {"prior": write("t.csv", "year,110,12\n2019,1,1\n2020,1,1\n"), "col_sums": write("c.csv", "0\n2\n2\n")}
    with pytest.raises(InputError, match="two ways"):
        Problem.from_dict(files | {"row_sums": [2, 2]})


def test_a_damaged_first_iterate_is_no_header(write):
    with pytest.raises(InputError, match=r"'about 1\.5' was read as a label"):
        audit(PROJECTION, write("x.csv", "about 1.5,2,3.25\n3,4,5\n"))


def test_the_side_of_a_step_is_read_in_any_case_or_refused():
    def trace(side):
        steps = [{"side": side, "x": [3, 4, 5]}]
        return {"format": "youngverify-trace/1", "digits": 17, "start": {"primal": [1, 2, 3]}, "steps": steps}

    problem = Problem.from_dict(PROJECTION)
    assert read_submission(trace(" Primal"), problem).sides == ("primal",)
    with pytest.raises(InputError, match="side: expected one of primal, dual, newton, found 'prime'"):
        read_submission(trace("prime"), problem)
