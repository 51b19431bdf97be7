"""What is a header, a label, a total or a comment, and which entry a label means."""

import subprocess
import sys

import numpy as np
import pandas
import pytest

from youngverify import InputError, Problem, audit, solve
from youngverify.files.grids.labels import Axis

CLEAN = {"prior": [[6, 2, 5], [12, 3, 4], [7, 8, 9]], "row_sums": [50, 27, 23], "col_sums": [36, 44, 20]}
NAMED = "k,a,b,c\nN,6,2,5\nS,12,3,4\nE,7,8,9\n"
CODED = "age,10,20,30\n1,6,2,5\n2,12,3,4\n3,7,8,9\n"
PROJECTION = {"A": [[0, 1, 2], [1, 1, 1]], "b": [7, 6], "prior": [1, 2, 3]}
FRAME = pandas.DataFrame(CLEAN["prior"], index=[1, 2, 3], columns=[2019, 2020, 2021])


@pytest.fixture
def load(write):
    """Text with a line break stands for a file, and a pair for a file with options."""

    def run(base, **changes):
        for key, value in changes.items():
            text, options = value if isinstance(value, tuple) else (value, {})
            if isinstance(text, str):
                changes[key] = {"file": write(f"{key}.csv", text), **options}
        return Problem.from_dict(base | changes)

    return run


@pytest.mark.parametrize(
    "files",
    [
        {"row_sums": "age,n\n1,50\n2,27\n3,23\n"},
        {"row_sums": "# age,n\n1,50\n2,27\n3,23\n"},
        {"row_sums": "n,age\n50,1\n27,2\n23,3\n", "prior": CODED},
        {"row_sums": "1,50\n2,27\n3,23\n"},
        {"row_sums": "3,23\n1,50\n2,27\n", "prior": CODED},
        {"row_sums": "n\n50,0\n27,00\n23,0\n"},
        {"row_sums": "50,0\n27,0\n23,0\n"},
        {"row_sums": "k n\nE 23\nN 50\nS 27\n", "prior": NAMED.replace(",", " ")},
        {"row_sums": "Far E 23\nN 50\nS 27\n", "prior": NAMED.replace(",", " ").replace("E", "Far E")},
        {"row_sums": "n,k\n23,e\n50,n\n27,s\n", "prior": NAMED},
        {"row_sums": "id,k,n\n7,E,23\n8,N,50\n9,S,27\n", "prior": NAMED},
        {"row_sums": "k,n\nTotal,100\nE,23\nN,50\nS,27\n", "prior": NAMED},
        {"row_sums": "North,50\nSouth,27\nEast,23\n", "prior": NAMED},
        {"row_sums": "k,n\n#3,23\n#1,50\n#2,27\n", "prior": "k,a,b,c\n#1,6,2,5\n#2,12,3,4\n#3,7,8,9\n"},
        {"row_sums": ("k,n,share\nE,23,.23\nN,50,.5\nS,27,.27\n", {"column": "n"}), "prior": NAMED},
        {"row_sums": ("9,50\n4,27\n7,23\n", {"index": True})},
        {"col_sums": "30,10,20\n20,36,44\n", "prior": CODED},
        {"col_sums": "c,20\na,36\nb,44\n", "prior": "# a,b,c\n6,2,5\n12,3,4\n7,8,9\n"},
        {"col_sums": "k,n\n3+,20\n1,36\n2,44\n", "prior": NAMED.replace("a,b,c", "1,2,3+")},
        {"col_sums": "c,20\na,36\nb,44\n", "prior": "# a b c\n6 2 5\n12 3 4\n7 8 9\n"},
        {"col_sums": "2021,20\n2019,36\n2020,44\n", "prior": "# 2019,2020,2021\n6,2,5\n12,3,4\n7,8,9\n"},
        {"col_sums": "k,n\nc,20\n# of a,36\nb b,44\n", "prior": "# of a,b b,c\n6,2,5\n12,3,4\n7,8,9\n"},
        {"col_sums": "k,n\nc,20\n% a,36\nb,44\n", "prior": NAMED.replace("k,a", ",% a").replace(",", "\t")},
        {"row_sums": ";n\n# N;50,0\n% S;27,0\n% E;23,0\n"},
        {"prior": "# the survey's counts\n6 2 5\n12 3 4\n7 8 9\n"},
        {"prior": "```csv\n" + NAMED + "```\n"},
        {"prior": "size,a,b,c\n1,6,2,5\n2,12,3,4\n3+,7,8,9\n"},
        {"prior": "a,b,c,size\n6,2,5,1\n12,3,4,2\n7,8,9,3+\n"},
        {"prior": "6,2,5,revised\n12,3,4\n7,8,9\n"},
        {"prior": "6,2,5,13\n12,3,4,19\n7,8,9,24\n25,13,18,56\n"},
        {"prior": "k,a,b,c,Total\nN,6,2,5,13\nS,12,3,4,19\nE,7,8,9,24\nTotal,25,13,18,56\n"},
        {"prior": "Table 4,,,\nYear,2020,,\n,,,\n" + NAMED + ',,,\n"Source: census, 2020",,,\nProvisional,,,\n'},
        {"prior": '"place of\nbirth",a,b,c\n' + NAMED.partition("\n")[2]},
        {"prior": "# by hand\n% 1,2,3\n6,2,5\n#1,1,1\n12,3,4\n// end\n7,8,9\n"},
        {"prior": NAMED + "#W,1,2,3\n"},
        {"prior": ("9,1,5\n6,2,5\n12,3,4\n7,8,9\n", {"header": True})},
    ],
    ids=str,
)
def test_the_shapes_and_labels_settle_how_files_are_read(load, files):
    assert load(CLEAN, **files) == Problem.from_dict(CLEAN)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"prior": NAMED, "row_sums": "a,36\nb,44\nc,20\n"}, "belong to the columns of prior"),
        ({"prior": NAMED, "row_sums": "E,23\nN,50\nSouth,27\n"}, "'South' only in row_sums; 'S' only in the rows"),
        ({"prior": NAMED, "row_sums": "N,50\nS,27\n"}, "'E' only in the rows"),
        ({"prior": NAMED, "row_sums": "W,1\nN,50\nS,27\nE,23\n"}, "'W' only in row_sums"),
        ({"prior": CODED, "row_sums": "age,n\n1,50\n2,27\n4,23\n"}, "'4' only in row_sums"),
        ({"prior": NAMED.replace("S", "N"), "row_sums": "N,50\nE,23\nN,27\n"}, "'N' is repeated"),
        (
            {
                "prior": CODED.replace("10,20,30", "1,2,3"),
                "row_sums": "edu,n\n1,36\n2,44\n3,20\n",
                "col_sums": "age,n\n1,50\n2,27\n3,23\n",
            },
            "called 'age', so they belong to the rows",
        ),
        ({"row_sums": "age,n\n1,50\n2,NA\n3,23\n"}, "missing value"),
        ({"row_sums": "age,n\n1,\n2,\n3,\n"}, "missing value"),
        ({"row_sums": "k,n\nN,\nS,27\nE,23\n"}, "line 2"),
        ({"row_sums": "k,n\nN,50\nS,27\nE,\n"}, "missing value"),
        ({"row_sums": "age,n\n1,50\n2,2x7\n3,23\n"}, "'2x7' is not a number"),
        ({"row_sums": "age,n\n1,50 kg\n2,27 kg\n3,23 kg\n"}, "not a number"),
        ({"row_sums": "k,n,share\nN,50,.5\nS,27,.27\nE,23,.23\n"}, "column"),
        ({"row_sums": "k;n\nN;1.05,5\nS;2.02,5\nE;3.02,5\n"}, "'1.05,5' is not a number"),
        ({"row_sums": "1,51\n2,27\n3,23\n"}, "two ways"),
        ({"row_sums": "9\n50\n27\n23\n"}, "found 4"),
        ({"prior": "9,1,5\n6,2,5\n12,3,4\n7,8,9\n"}, '"header": true'),
        ({"prior": (NAMED, {"heading": True})}, "did you mean 'header'"),
        ({"prior": (NAMED, {"header": "yes"})}, "true or false"),
        ({"prior": (NAMED, {"sheet": "a"})}, "only a workbook"),
    ],
    ids=str,
)
def test_what_cannot_be_settled_is_refused_with_the_cause(load, files, cause):
    with pytest.raises(InputError, match=cause):
        load(CLEAN, **files)


def test_a_first_row_0_1_2_is_data_where_the_shapes_say_so(load):
    clean = Problem.from_dict(PROJECTION)
    assert load(PROJECTION, A="0,1,2\n1,1,1\n", b="7\n6\n") == clean
    assert load(PROJECTION, A="0,1,2\n0,1,2\n1,1,1\n") == clean
    with pytest.raises(InputError, match=r'two ways.*"header": true'):
        load(PROJECTION, A="0,1,2\n0,1,2\n1,1,1\n", b="0\n7\n6\n")
    assert load(PROJECTION, A=("0,1,2\n0,1,2\n1,1,1\n", {"header": True}), b="0\n7\n6\n") == clean
    assert load(PROJECTION, A=("0,1,2\n0,1,2\n1,1,1\n", {"header": False}), b="0\n7\n6\n").b.tolist() == [0, 7, 6]


def test_a_label_may_start_like_a_comment(load):
    problem = load(PROJECTION, A="# survey\n% female,0,1,2\ntotal,1,1,1\n", b="total,6\n% female,7\n")
    assert problem == Problem.from_dict(PROJECTION)


def test_a_constraint_that_sums_the_others_stays(load):
    problem = load(PROJECTION, A="men,1,0,0\nwomen,0,1,1\ntotal,1,1,1\n", b="men,2\nwomen,4\ntotal,6\n")
    assert problem.b.tolist() == [2, 4, 6]


def test_reading_leaves_notes_and_keeps_the_labels(load):
    problem = load(CLEAN, prior="Survey\n" + NAMED, row_sums="k,n\nE,23\nN,50\nS,27\nTotal,100\n")
    notes = "\n".join(solve(problem, digits=5).notes)
    assert all(words in notes for words in ("passed over line 1", "'Total' as a total", "row_sums: reordered"))
    assert problem.axes == {"rows": Axis(("N", "S", "E"), "k"), "columns": Axis(("a", "b", "c"))}
    assert Problem.from_dict(CLEAN).axes == {}


@pytest.mark.parametrize(
    "change",
    [
        {"row_sums": pandas.Series([23, 50, 27], index=[3, 1, 2])},
        {"row_sums": pandas.Series([23, 27, 50], index=pandas.RangeIndex(3, 0, -1))},
        {"row_sums": pandas.Series([50, 27, 23])},
        {"row_sums": pandas.DataFrame({"age": [3, 1, 2], "n": [23, 50, 27]})},
        {"row_sums": {3: 23, 1: 50, 2: 27}},
        {"col_sums": pandas.DataFrame([[20, 36, 44]], columns=["2021", "2019", "2020"])},
        {"prior": FRAME.astype("Int64").set_axis(["N", "S", "E"]).reset_index()},
        {"prior": FRAME.stack()},
    ],
    ids=range(8),
)
def test_pandas_objects_are_matched_by_their_labels(change):
    assert Problem.from_dict(CLEAN | {"prior": FRAME} | change) == Problem.from_dict(CLEAN)


def test_b_and_the_prior_are_matched_to_a_frame():
    frame = pandas.DataFrame(PROJECTION["A"], index=["mean", "count"])
    given = {"A": frame, "b": pandas.Series({"count": 6, "mean": 7}), "prior": pandas.Series([3, 1, 2], [2, 0, 1])}
    assert Problem.from_dict(given) == Problem.from_dict(PROJECTION)
    with pytest.raises(InputError, match="'size' only in b"):
        Problem.from_dict(given | {"b": pandas.Series({"size": 6, "mean": 7})})
    with pytest.raises(InputError, match=r"b\[0\].*missing value"):
        Problem.from_dict(given | {"b": pandas.Series({"count": 6, "mean": np.nan})})


def test_an_answer_is_matched_by_its_labels(tmp_path):
    rows, columns = pandas.Series({"N": 6, "S": 4}), pandas.Series({2019: 2, 2020: 3, 2021: 5})
    problem = {"prior": pandas.DataFrame(1, rows.index, columns.index), "row_sums": rows, "col_sums": columns}
    # A uniform prior gives the product of the margins.
    answer = pandas.DataFrame(np.outer(rows, columns) / 10, rows.index, columns.index).iloc[::-1, [2, 0, 1]]
    answer.to_csv(tmp_path / "x.csv")
    answer.to_excel(tmp_path / "x.xlsx")
    for given in (answer, answer.stack(), {"x": answer}, tmp_path / "x.csv", {"file": tmp_path / "x.xlsx"}):
        assert audit(problem, given)
    assert audit(problem, [answer, answer], projections=False).steps
    assert not audit(problem, answer.to_numpy())
    assert audit(problem, answer * np.nan).diagnosis == "not-finite"
    with pytest.raises(InputError, match="'W' only in"):
        audit(problem, answer.rename(index={"N": "W"}))
    with pytest.raises(InputError, match="belong to the columns"):
        audit(problem, answer.T)


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    with pandas.ExcelWriter(tmp_path / "t.xlsx") as book:
        pandas.DataFrame({"About": ["Counts of the survey"]}).to_excel(book, sheet_name="Read me", index=False)
        FRAME.to_excel(book, sheet_name="Counts")
    assert Problem.from_dict(CLEAN | {"prior": tmp_path / "t.xlsx"}) == Problem.from_dict(CLEAN)


def test_a_no_break_space_between_keys_is_a_space(write):
    text = "".join(f"{key}\u00a0= {value}\n" for key, value in CLEAN.items())
    assert Problem.load(write("p.toml", text)) == Problem.from_dict(CLEAN)


def test_reading_a_file_does_not_import_pandas(write):
    path = write("p.json", CLEAN | {"prior": write("t.csv", NAMED).name})
    script = "import sys, youngverify; youngverify.Problem.load(sys.argv[1]); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", script, path], check=True)
