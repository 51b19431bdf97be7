"""Calibration from files and frames. With one column of targets, each weight is d times its category's ratio."""

import json
import subprocess

import numpy as np
import pandas as pd
import pytest

from tests.support import require_r
from youngverify import InputError, Problem, audit, check, solve

FRAME = pd.DataFrame({"region": ["N", "S", "N", "S"], "size": [2, 5, 3, 4], "d": [1.5, 2.0, 2.5, 6.0]})
KEYS = {"design_weights": "d", "totals": {"region": {"N": 8, "S": 4}}}
WEIGHTS = [3, 1, 5, 3]
IDS = pd.Index([17, 4, 9, 30], name="id")
CSV = "region,size,d\nN,2,1.5\nS,5,2\nN,3,2.5\nS,4,6\n"
WITH_IDS = "id,region,d\n17,N,1.5\n4,S,2\n9,N,2.5\n30,S,6\n"


def weights(problem):
    return solve(problem, 20).to_numpy().tolist()


@pytest.fixture
def load(write):
    def run(text, **keys):
        write("r.csv", text)
        return Problem.load(write("p.json", {"data": "r.csv", **KEYS, **keys}))

    return run


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t"),
        CSV.replace(",", " "),
        CSV.replace("\n", ",\n"),
        CSV.upper().replace("\n", "\r\n").encode("utf-16"),
        f"Households by region, 2020\n\n{CSV},,\n\nSource: a survey\n",
        "# made up\n" + CSV.replace("N,3", "# checked, twice, today, again\nN,3"),
        CSV + "Total,14,12\n",
        '"","region","d"\n"1","N",1.5\n"2","S",2\n"3","N",2.5\n"4","S",6\n',
        '"region" "d"\n"1" "N" 1.5\n"2" "S" 2\n"3" "N" 2.5\n"4" "S" 6\n',
        ",region,d\n0,N,1.5\n1,S,2\n2,N,2.5\n3,S,6\n",
        'region,remark,d\nN,"a, b",1.5\nS,"two\nlines",2\nN,NA,2.5\nS,,6\n',
    ],
)
def test_records_are_read_as_people_save_them(load, text):
    assert weights(load(text)) == WEIGHTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CSV.replace("2.5", "2,5"), "line 4 has 4 cells, but the header has 3"),
        (CSV.replace("2.5", "abc"), r"\[2\] \(line 4 of r.csv\): 'abc' is not a number"),
        (CSV.replace("2.5", "NA"), r"record 2 \(line 4 of r.csv\) has a missing value in the column 'd'"),
        (WITH_IDS.replace("9,N", "9,W"), r"record 2 \(id 9, line 4 of r.csv\) has the category 'W'"),
        (CSV.replace("S,", "N,"), "the category 'S' has a target, but no record"),
        (CSV.replace("N,3", "n,3"), "the category 'n', which has no target"),
        (CSV.replace("size", "d"), "several columns have the name 'd'"),
        (CSV.replace("region", "regoin"), "no column 'region'; did you mean 'regoin'"),
        ('region,d\nN,"1,500"\nS,"2,000"\n', "may mark decimals or thousands"),
        ("region,d\nN,1,5\nS,2,5\n", "line 2 has 3 cells"),
        ("region,d\n", "no records"),
    ],
)
def test_a_bad_file_of_records_names_its_fault(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


def test_one_column_with_decimal_commas_is_not_two(load):
    assert weights(load("d\n1,5\n2,5\n", totals={}, population=8)) == [3, 5]


def test_na_is_a_gap_unless_it_has_a_target(load):
    assert weights(load(CSV + "NA,1,1\n,1,1\nN,1,\n", missing="drop")) == [*WEIGHTS, 0, 0, 0]
    totals = {"region": {"NA": 8, "S": 4}}
    assert weights(load(CSV.replace("N,", "NA,"), totals=totals)) == WEIGHTS
    assert weights(load('"region","d"\n"NA",1\nNA,1\n"S",1\n', totals=totals, missing="drop")) == [8, 0, 4]
    with pytest.raises(InputError, match="'None', which has no target"):
        load(CSV + "None,1,1\n", missing="drop")


def test_a_workbook_holds_records_and_targets(tmp_path, write):
    with pd.ExcelWriter(tmp_path / "b.xlsx") as book:
        pd.Series({"S": 4, "N": 8}).to_excel(book, sheet_name="region")
        FRAME.set_index(IDS).to_excel(book, sheet_name="Sample", startrow=2, startcol=1)
    text = 'design_weights = "d"\ndata = {file = "b.xlsx", sheet = "sample"}\ntotals = {region = "b.xlsx"}\n'
    assert solve(write("p.toml", text)).to_pandas().to_dict() == dict(zip(IDS, WEIGHTS, strict=True))


@pytest.mark.parametrize(
    "data",
    [
        FRAME,
        FRAME.astype({"region": "category"}),
        FRAME.convert_dtypes(),
        FRAME.set_index("region"),
        FRAME.to_dict("records"),
        FRAME.to_records(index=False),
        {name: column.to_numpy() for name, column in FRAME.items()},
        dict(FRAME.items()),
    ],
)
def test_records_come_from_any_python_object(data):
    assert weights({"data": data, **KEYS}) == WEIGHTS


@pytest.mark.parametrize("kind", ["object", "category", "string"])
@pytest.mark.parametrize("gap", [None, np.nan, pd.NA])
def test_every_kind_of_gap_is_one(kind, gap):
    data = pd.DataFrame(
        {"region": pd.Series(["N", gap, "S", "S"], dtype=kind), "d": pd.array([1, 1, 1, None], "Int64")}
    )
    assert weights({"data": data, **KEYS, "missing": "drop"}) == [8, 0, 4, 0]
    assert weights({"data": {"region": ["N", gap, "S"]}, "totals": KEYS["totals"], "missing": "drop"}) == [8, 0, 4]
    with pytest.raises(InputError, match="has a missing value"):
        Problem.from_dict({"data": data, **KEYS})


@pytest.mark.parametrize(
    "codes", [[1, 0, 1, 0], [1.0, 0.0, 1.0, 0.0], ["1", "0", "1.0", 0], [True, False, True, False]]
)
@pytest.mark.parametrize("labels", [(1, 0), ("1", "0"), (1.0, 0.0), ("1.0", "0.0"), (np.int8(1), np.int8(0))])
def test_codes_meet_their_targets_in_any_type(codes, labels):
    for targets in (dict(zip(labels, (8, 4), strict=True)), pd.Series([8, 4], labels)):
        assert weights({**KEYS, "data": FRAME.assign(region=codes), "totals": {"region": targets}}) == WEIGHTS


def test_codes_that_differ_as_text_are_not_merged(load):
    text = "region,d\n1.1,1\n1.10,1\n"
    assert weights(load(text, totals={"region": {"1.10": 3, "1.1": 2}})) == [2, 3]
    with pytest.raises(InputError, match=r"'1\.10', which has no target"):
        load(text, totals={"region": {"1.1": 2}})


def test_intervals_and_truth_values_serve_as_categories_and_numbers():
    data = FRAME.assign(band=pd.cut(FRAME["size"], [0, 3, 9]), big=FRAME["size"] > 3)
    targets = data.assign(w=WEIGHTS).groupby("band", observed=True)["w"].sum()
    assert weights({"data": data, "design_weights": "d", "totals": {"band": targets}}) == WEIGHTS
    assert weights({"data": data, "design_weights": "d", "totals": pd.Series({"big": 4}), "population": 12}) == WEIGHTS
    assert weights({"data": data, "design_weights": "d", "shares": {"big": {True: 1, False: 2}}}) == WEIGHTS


def test_targets_come_from_files(load, write):
    write("t.csv", "region;persons\nS;4,0\nN;8,0\nTotal;12,0\n")
    assert weights(load(CSV, totals={"region": "t.csv"})) == WEIGHTS
    write("all.csv", "column,category,total\nregion,S,4\nsize,,38\nregion,N,8\n")
    assert load(CSV, totals="all.csv").totals == {"region": {"N": 8, "S": 4}, "size": 38}
    write("t.csv", "region,n\nN,8\nS,4\nN,1\n")
    with pytest.raises(InputError, match="'N' is given twice"):
        load(CSV, totals={"region": "t.csv"})


@pytest.mark.parametrize("key", ["design_weights", "q", "lower", "upper"])
@pytest.mark.parametrize("index", [IDS, IDS.rename(None), pd.RangeIndex(4), pd.Index([2, 0, 3, 1]), list("wxyz")])
def test_a_number_for_each_record_follows_the_index(key, index):
    data = FRAME.set_axis(index)
    column = data["d"]
    for value in ("d", list(column), column.to_numpy(), column[::-1], column[::-1].to_dict(), data[["d"]][::-1]):
        problem = Problem.from_dict({"data": data, "population": 12, key: value})
        assert getattr(problem, key).tolist() == [1.5, 2, 2.5, 6]


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2\n2.5\n6\n",
        "1.5,2,2.5,6\n",
        "w\n1,5\n2\n2,5\n6\n",
        "id,w\n30,6\n9,2.5\n4,2\n17,1.5\n",
        "30,6\n9,2.5\n4,2\n17,1.5\n",
        "w,region,ID\n6,S,30\n2.5,N,9\n2,S,4\n1.5,N,17\n",
        ",id,w\n0,30,6\n1,9,2.5\n2,4,2\n3,17,1.5\n",
        '"","x"\n"1",1.5\n"2",2\n"3",2.5\n"4",6\n',
    ],
)
def test_design_weights_come_from_a_file(load, write, text):
    write("w.csv", text)
    assert weights(load(WITH_IDS, design_weights="w.csv")) == WEIGHTS


def test_any_column_that_tells_the_records_apart_aligns_a_series():
    keys = {**KEYS, "design_weights": FRAME.set_index(IDS)["d"].sort_index()}
    assert weights({"data": FRAME.assign(id=IDS), **keys}) == WEIGHTS
    with pytest.raises(InputError, match="'30' only in design_weights; '31' only in the records"):
        Problem.from_dict({"data": FRAME.assign(id=[17, 4, 9, 31]), **keys})


def test_a_gap_among_the_design_weights_is_a_missing_value():
    document = {"data": FRAME, **KEYS, "design_weights": np.array([1.5, np.nan, 2.5, 6])}
    assert weights(document | {"missing": "drop"}) == [3, 0, 5, 4]
    with pytest.raises(InputError, match="record 1 has a missing value in the column 'design_weights'"):
        Problem.from_dict(document)


def test_what_r_writes_is_read(tmp_path):
    require_r("jsonlite")
    script = """
        d <- data.frame(region = c("N", "S", NA, "N", "S"), d = c(1.5, 2, 1, 2.5, 6), row.names = letters[1:5])
        keys <- list(design_weights = "d", missing = "drop", totals = list(region = list(N = 8, S = 4)))
        write.csv(d, "a.csv"); write.csv2(d, "b.csv"); write.table(d, "c.txt")
        sources <- list(d, "a.csv", "b.csv", "c.txt")
        for (k in 1:4) jsonlite::write_json(c(list(data = sources[[k]]), keys), paste0(k, ".json"))
    """
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True)
    for k in range(1, 5):
        assert solve(tmp_path / f"{k}.json").to_pandas().to_dict() == {"a": 3, "b": 1, "c": 0, "d": 5, "e": 3}


@pytest.mark.parametrize(
    "text",
    [
        "3\n1\n5\n3\n0\n",
        "3\n1\n5\n3\n",
        "id,w\n5,0\n30,3\n9,5\n4,1\n17,3\n",
        "id,w\n30,3\n9,5\n4,1\n17,3\n",
        "id,region,d,final\n30,S,6,3\n9,N,2.5,5\n4,S,2,1\n17,N,1.5,3\n",
    ],
)
def test_an_answer_is_matched_to_the_records_and_may_omit_those_left_out(load, write, text):
    problem = load(WITH_IDS + "5,NA,1\n", missing="drop")
    assert audit(problem, write("x.csv", text))
    wrong = text.replace("5\n3\n", "5\n4\n").replace(",3\n9", ",4\n9")
    assert "misses region S by 1.00" in audit(problem, write("x.csv", wrong)).message


def test_an_answer_in_python_is_matched_to_the_records():
    for data in (FRAME, FRAME.set_index(IDS)):
        problem, answer = {"data": data, **KEYS}, pd.Series(WEIGHTS, data.index)
        assert audit(problem, answer[::-1]) and audit(problem, answer[::-1].to_dict())
        assert audit(problem, data.assign(w=answer)[::-1])
        assert not audit(problem, answer.to_numpy()[::-1])
    assert "x[id 17] is 4" in audit(problem, [4, 1, 4, 3]).message
    with pytest.raises(InputError, match="expected 4 entries, one for each record, found 3"):
        audit(problem, [1, 2, 3])


def test_the_shipped_survey_meets_its_totals(cli, write):
    write("p.json", cli("examples", "survey").stdout)
    assert cli("solve", "p.json", "--out", "x.json", "--export", "csv").returncode == 0
    assert check("x.json")
    records = pd.read_csv(write("h.csv", cli("examples", "households.csv").stdout), index_col="id")
    records["w"] = pd.read_csv("x.csv", index_col="id")["x"]
    assert records.groupby("tenure")["w"].sum().tolist() == pytest.approx([216, 144])
    assert records["w"] @ records["rooms"] == pytest.approx(1330)
    assert cli("audit", "p.json", "x.csv").returncode == 0


def test_every_category_without_a_record_is_named(load):
    with pytest.raises(InputError, match=r"'E' has a target, but no record; so it is with 'W'$"):
        load(CSV, totals={"region": {"N": 8, "S": 4, "E": 1, "W": 1, "none": 0}})


def test_records_that_are_left_out_are_named(load):
    notes = solve(load(WITH_IDS + "5,,1\n6,N,0\n", missing="drop")).notes
    assert notes[0] == "left out, for a missing value or a design weight of 0: x[id 5], x[id 6]"


def test_a_record_is_not_lost_as_a_total(load):
    keys = {"totals": {}, "population": 14}
    problem = load("meals,children,d\nsome,0,1\nnone,0,1\nall,0,5\n", **keys)
    assert weights(problem) == [2, 2, 10] and "line 4 starts with 'all', and was read as data" in problem.notes[0]
    text = "meals,children,d\nsome,1,1\nnone,0,1\nall,1,5\n"
    with pytest.raises(InputError, match='in only some columns; choose with the option "totals"'):
        load(text, **keys)
    assert weights(load(text, data={"file": "r.csv", "totals": False}, **keys)) == [2, 2, 10]
    assert weights(load(text, data={"file": "r.csv", "totals": True}, **keys)) == [7, 7]
    assert weights(load(CSV.replace("N,2", "N,NA") + "Total,12,12\n")) == WEIGHTS


def test_a_first_column_of_words_labels_the_records(load, write):
    problem = load("home,region,d\n#a,N,1.5\n#b,S,2\n#c,N,2.5\n#d,S,6\n")
    assert solve(problem).to_pandas().to_dict() == dict(zip(["#a", "#b", "#c", "#d"], WEIGHTS, strict=True))
    assert audit(problem, write("from R.csv", '"","w"\n"2",1\n"3",5\n"4",3\n"1",3\n'))
    assert audit(problem, write("from pandas.csv", ",w\n1,1\n2,5\n3,3\n0,3\n"))


def test_a_frame_may_come_as_its_dict_or_its_json(write):
    frame = FRAME.set_axis(list("abcd"))
    problems = {"data": frame.to_dict(), **KEYS}, write("p.json", {"data": json.loads(frame.to_json()), **KEYS})
    for problem in problems:
        assert solve(problem).to_pandas().to_dict() == dict(zip("abcd", WEIGHTS, strict=True))
    assert Problem.from_dict({"data": FRAME.to_dict(), **KEYS}).axes == {}


@pytest.mark.parametrize("kind", [dict, pd.DataFrame])
def test_truth_values_keep_their_spelling_as_categories(kind):
    data = kind({"owns": np.array([True, False, True, False]), "d": FRAME["d"].to_numpy()})
    for totals in ({np.True_: 8, False: 4}, pd.Series([4, 8], [False, True])):
        problem = Problem.from_dict({"data": data, "design_weights": "d", "totals": {"owns": totals}})
        assert (weights(problem), problem.notes, problem.totals) == (WEIGHTS, (), {"owns": {"true": 8, "false": 4}})


@pytest.mark.parametrize("distance", ["raking", "linear", "logit"])
def test_an_audit_knows_weights_on_another_scale(load, distance):
    problem = load(CSV + ",1,1\n", distance=distance, bounds=[0.1, 9], missing="drop")
    ratios, shares = audit(problem, [2, 0.5, 2, 0.5, 0]), audit(problem, [0.75, 0.25, 1.25, 0.75, 0])
    assert not ratios and "looks like the ratios w/d" in ratios.message
    assert not shares and shares.message.endswith("the right weights times 0.2500")
    for wrong in ([4, 1, 4, 3, 0], [*WEIGHTS, 1], [0] * 5):
        assert "looks like" not in audit(problem, wrong).message


def test_a_table_of_targets_may_have_its_numbers_anywhere(load, write):
    for text in ("n,of,is\n8,region,N\n4,region,S\n", "of,is,n,source\nregion,N,8,census\nregion,S,4,guess\n"):
        assert weights(load(CSV, totals=str(write("t.csv", text)))) == WEIGHTS
    with pytest.raises(InputError, match="line 3 lacks a number for 'region S'"):
        load(CSV, totals=str(write("t.csv", "of,is,n\nregion,N,8\nregion,S,NA\n")))
