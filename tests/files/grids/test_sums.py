"""A spreadsheet's line of sums is never taken for data, and data never for sums."""

import pandas as pd
import pytest

from youngverify import InputError, Problem

NAMES = ["Total", "Germany", "All regions", "Σ", ""]
RECORDS = ["H1,5,30", "H2,2,20", "H3,4,25", "H4,1,45"]
TABLE = {"prior": [[6, 2], [12, 3], [7, 8]], "row_sums": [50, 27, 24], "col_sums": [56, 45]}


def with_line(lines, place, line):
    return "\n".join([*lines[:place], line, *lines[place:]]) + "\n"


def design_weights(data, **keys):
    return Problem.from_dict({"data": data, "design_weights": "d", "population": 99, **keys}).design_weights.tolist()


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("name", NAMES)
def test_sums_among_records_are_passed_over(write, name, place):
    path = write("r.csv", "id,rooms,d\n" + with_line(RECORDS, place, f"{name},12,120"))
    assert design_weights(path) == design_weights(pd.read_csv(path)) == [30, 20, 25, 45]
    assert len(design_weights({"file": path, "totals": False})) == 5


def test_subtotals_are_passed_over(write):
    lines = [*RECORDS[:2], "North Total,7,50", *RECORDS[2:], "South Total,5,70", "Grand Total,12,120"]
    assert design_weights(write("r.csv", "id,rooms,d\n" + "\n".join(lines))) == [30, 20, 25, 45]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rooms,d\n5,30\n2,20\n4,25\n11,75\n", "line 5 .* may be a record, or the sums"),
        ("rooms,d\n3.67,75\n5,30\n2,20\n4,25\n", "line 2 .* may be a record, or the sums"),
        ("name,d\nAnn,30\nBo,20\nSample,75\nCy,25\n", "line 4 .* may be a record, or the sums"),
        ("id,d\nH1,30\nH2,20\n,50\nH3,25\n,25\n", "line 4 .* may be a record, or the sums"),
        ("id,d\nH1,30\nH2,20\nH3,25\nTotal,990\n", "the others do not add up to it"),
        ("id,d\nH1,30\nH2,20\nH3,25\nMean,25\n", "the others do not add up to it"),
    ],
)
def test_a_line_that_may_be_sums_is_asked_about(write, text, cause):
    with pytest.raises(InputError, match=cause):
        design_weights(write("r.csv", text))
    assert design_weights({"file": write("r.csv", text), "totals": True}) == [30, 20, 25]


@pytest.mark.parametrize("text", ["id,d\nH1,1\nH2,2\nH3,3\nH4,6\n", "sex,d\nf,1\nf,2\nf,3\nm,6\n"])
def test_a_record_like_the_others_may_be_their_sum_by_chance(write, text):
    assert design_weights(write("r.csv", text)) == [1, 2, 3, 6]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("id,d\n1,10\n2,20\n3,30\n", [10, 20, 30]),
        ("firm,d\nAcme,25\nTotal Energies,25\nZeta,25\n", [25] * 3),
        ("meals,d\nsome,1\nall,1\nnone,1\nall,1\n", [1] * 4),
    ],
)
def test_small_numbers_and_equal_weights_are_no_sums(write, text, weights):
    assert design_weights(write("r.csv", text)) == weights


def test_the_count_of_records_settles_a_file_of_weights(write):
    path = write("w.csv", "w\n1\n2\n3\n6\n")
    assert design_weights({"x": [1, 2, 3]}, design_weights=path) == [1, 2, 3]
    assert design_weights({"x": [1, 2, 3, 4]}, design_weights=path) == [1, 2, 3, 6]


@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize("name", NAMES)
def test_sums_in_a_table_and_in_its_margin_are_passed_over(write, name, place):
    files = {
        "prior": write("t.csv", "k,a,b\n" + with_line(["N,6,2", "S,12,3", "E,7,8"], place, f"{name},25,13")),
        "row_sums": write("r.csv", "k,n\n" + with_line(["E,24", "N,50", "S,27"], place, f"{name},101")),
    }
    for keys in ({"prior"}, {"row_sums"}, files):
        problem = TABLE | {"row_sums": {"S": 27, "E": 24, "N": 50}, "prior": pd.DataFrame(TABLE["prior"], list("NSE"))}
        assert Problem.from_dict(problem | {key: files[key] for key in keys}) == Problem.from_dict(TABLE)


def test_sums_in_every_array_are_asked_about(write):
    files = {
        "prior": write("t.csv", "k,a,b,Both\nN,6,2,8\nS,12,3,15\nE,7,8,15\nLand,25,13,38\n"),
        "row_sums": write("r.csv", "N,50\nS,27\nE,24\nLand,101\n"),
        "col_sums": write("c.csv", "a,56\nb,45\nBoth,101\n"),
    }
    with pytest.raises(InputError, match=r'two ways.*"totals"'):
        Problem.from_dict(files)
    chosen = {key: {"file": path, "totals": True} for key, path in files.items()}
    assert Problem.from_dict(chosen) == Problem.from_dict(TABLE)


def test_a_small_entry_that_is_the_sum_of_two_is_not_dropped_to_fit(write):
    with pytest.raises(InputError, match=r'found 3.*"totals": true'):
        Problem.from_dict({"A": [[1, 1]], "b": [1], "prior": write("p.csv", "N,10\nS,20\nE,30\n")})
