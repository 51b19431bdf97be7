"""Titles, headers, comments and notes are read alike, whichever key names the file."""

import pandas as pd
import pytest

from youngverify import InputError, Problem

PRIOR, ROWS, COLUMNS = [[6, 2, 5], [12, 3, 4]], {"S": 40, "N": 60}, {"c": 20, "a": 36, "b": 44}
WIDE = "region,a,b,c\nN,6,2,5\nS,12,3,4\n"
CELLS = "N,a,6\nN,b,2\nN,c,5\nS,a,12\nS,b,3\nS,c,4\n"
LONG = "region,kind,n\n" + CELLS
PROJECTION = {"A": [[1, 1, 1], [1, 2, 3]], "b": [12, 26], "prior": [1, 2, 3]}


def both_forms(prior, rows=ROWS, columns=COLUMNS):
    yield {"prior": prior, "row_sums": rows, "col_sums": columns}
    yield {"prior": prior, "margins": [{"axes": [0], "totals": rows}, {"axes": [1], "totals": columns}]}


@pytest.mark.parametrize(
    "text",
    [
        "region,a,b,c,Remarks\nN,6,2,5,fine\nS,12,3,4,fine\n",
        "Persons by region, 2020\n" + WIDE,
        "Table 3\n" + WIDE.replace(",", " "),
        "Survey; wave 2\n" + WIDE.replace(",", "\t") + "\nSource: census, 2020\n",
        "Persons, by region, 2020\n" + LONG,
        CELLS,
        LONG + "Total,,32\n",
        LONG + ",,32\n",
        "region,kind,n\nGermany,,32\n" + CELLS,
        LONG + "Both,a,18\nBoth,b,5\nBoth,c,9\n",
        LONG + "N,Total,13\nS,Total,19\nTotal,,32\n",
        "region,kind,n\nN,a,6\n,b,2\n,c,5\nS,a,12\n,b,3\n,c,4\n",
        ",n,n,n\nkind,a,b,c\nregion,,,\nN,6,2,5\nS,12,3,4\n",
    ],
)
def test_a_table_is_read_with_either_kind_of_totals(write, text):
    for problem in both_forms(write("t.csv", text)):
        read = Problem.from_dict(problem)
        assert (read.prior.tolist(), read.b.tolist()) == (PRIOR, [60, 40, 36, 44, 20])


@pytest.mark.parametrize("title", ["Persons by region, 2020", "Persons, 2020", "Table 3", "2020 census, persons"])
@pytest.mark.parametrize("body", ["region,n\nS,40\nN,60\n", "region n\nS 40\nN 60\n", "n\n60\n40\n"])
def test_a_title_with_a_number_is_no_entry(write, title, body):
    for problem in both_forms(write("t.csv", WIDE), write("r.csv", f"{title}\n{body}")):
        assert Problem.from_dict(problem).b[:2].tolist() == [60, 40]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("across", [["age"], ["year"], ["age", "year"], ["year", "age"]])
@pytest.mark.parametrize("is_frame", [False, True])
def test_an_unstacked_table_keeps_its_axes(tmp_path, suffix, across, is_frame):
    labels = {"region": ["N", "S"], "sex": ["f", "m"], "age": ["old", "young"], "year": [2019, 2020]}
    cells = pd.Series(range(1, 17), pd.MultiIndex.from_product(labels.values(), names=labels), name="n")
    wide, path = (cells.to_frame() if is_frame else cells).unstack(across), tmp_path / f"t{suffix}"
    (wide.to_csv if suffix == ".csv" else wide.to_excel)(path)
    order = [*wide.index.names, *across]
    margins = [{"axes": [k], "totals": cells.groupby(name).sum()[::-1].to_dict()} for k, name in enumerate(order)]
    expected = cells.reorder_levels(order).sort_index().tolist()
    assert Problem.from_dict({"prior": path, "margins": margins}).prior.ravel().tolist() == expected


def test_codes_that_do_not_rise_need_labelled_totals(write):
    path = write("t.csv", LONG.replace("N,", "7,").replace("S,", "3,"))
    assert Problem.from_dict(next(both_forms(path, {3: 40, 7: 60}))).prior.tolist() == PRIOR
    with pytest.raises(InputError, match="do not rise, so it is open in which order row_sums has them"):
        Problem.from_dict(next(both_forms(path, [60, 40])))


@pytest.mark.parametrize("label", ["#old", "#2", "// old"])
def test_a_marked_line_that_fits_either_way_is_asked_about(write, label):
    files = {
        "A": write("A.csv", f"n,1,1,1\n{label},5,5,5\nm,1,2,3\n"),
        "b": write("b.csv", f"n,12\n{label},60\nm,26\n"),
    }
    with pytest.raises(InputError, match=r'two ways.*"comments"'):
        Problem.from_dict(PROJECTION | files)
    for are_comments, targets in ((True, [12, 26]), (False, [12, 60, 26])):
        chosen = {"A": {"file": files["A"], "comments": are_comments}}
        assert Problem.from_dict(PROJECTION | files | chosen).b.tolist() == targets


@pytest.mark.parametrize("text", ["id,sex\n1,f\n#2,m\n3,m\n", "id,sex,age\nA,f,30\n#2,m,41\nC,m,52\n"])
def test_a_marked_record_is_asked_about(write, text):
    def sexes(**options):
        data = {"file": write("r.csv", text), **options}
        return Problem.from_dict({"data": data, "totals": {"sex": {"f": 1, "m": 2}}}).data["sex"]

    with pytest.raises(InputError, match="line 3 starts like a comment, but is built like the other lines"):
        sexes()
    assert (list(sexes(comments=True)), list(sexes(comments=False))) == (["f", "m"], ["f", "m", "m"])


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("18–34,35—64,65‑99", ["18-34", "35-64", "65-99"]),
        ("18 - 34,35 to 64,65_99", ["18-34", "35-64", "65-99"]),
        ("Val-d’Oise,Zu\u0308rich,New\u00a0York\u200b", ["Val d'Oise", "Zurich", "new_york"]),
    ],
)
def test_labels_in_another_typography_are_the_same(write, header, labels):
    columns = {labels[2]: 20, labels[0]: 36, labels[1]: 44}
    for problem in both_forms(write("t.csv", WIDE.replace("a,b,c", header)), columns=columns):
        assert Problem.from_dict(problem).b[2:].tolist() == [36, 44, 20]


@pytest.mark.parametrize(
    ("own", "labels"), [("NS", ["North", "South"]), (["18-34", "35+"], ["age 18-34", "35 and over"])]
)
def test_labels_that_are_alike_are_not_matched_against_their_order(write, own, labels):
    path = write("t.csv", WIDE.replace("N,", f"{own[0]},").replace("S,", f"{own[1]},"))
    in_order = dict(zip(labels, [60, 40], strict=True))
    assert "matched by position" in Problem.from_dict(next(both_forms(path, in_order))).notes[0]
    with pytest.raises(InputError, match="which stands in another place"):
        Problem.from_dict(next(both_forms(path, dict(reversed(in_order.items())))))
