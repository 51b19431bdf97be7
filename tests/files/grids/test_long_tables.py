"""Tables with `margins`. The margins are those of the prior times a factor for each region, so that is the solution."""

import numpy as np
import pandas as pd
import pytest

from youngverify import InputError, Problem, audit, solve

LABELS = {"region": ["S", "N"], "sex": ["f", "m"], "year": [2019, 2020, 2021]}
PRIOR = pd.Series(np.arange(1, 13), pd.MultiIndex.from_product(LABELS.values(), names=LABELS), name="n")
X = PRIOR * np.repeat([2, 3], 6)
CUBE = X.to_numpy().reshape(2, 2, 3)
LONG = PRIOR.reset_index()


def total(*names):
    return X.groupby(list(names)).sum()


MARGINS = [{"axes": list(names), "totals": total(*names)} for names in (("year", "region"), ("sex",))]
BY_NUMBER = [{"axes": [2, 0], "totals": total("year", "region")}, {"axes": [1], "totals": total("sex")}]
PLAIN = [{"axes": [2, 0], "totals": CUBE.sum(1).T}, {"axes": [1], "totals": CUBE.sum((0, 2))}]


def solved(prior, margins=MARGINS, **keys):
    return solve({"prior": prior, "margins": margins, **keys}, 20).to_numpy().tolist()


@pytest.mark.parametrize("margins", [MARGINS, BY_NUMBER, PLAIN])
@pytest.mark.parametrize("prior", [PRIOR, LONG, LONG.to_dict("records"), LONG.to_dict("list")])
def test_a_long_form_is_a_table(prior, margins):
    assert solved(prior, margins) == CUBE.tolist()


@pytest.mark.parametrize(
    "totals",
    [
        total("year", "region")[::-1],
        total("region", "year"),
        total("region", "year").reset_index(),
        total("region", "year").reset_index().iloc[:, ::-1],
        total("year", "region").unstack(),
        total("region", "year").unstack(),
        total("year", "region").to_dict(),
        total("region", "year").unstack().to_dict(),
    ],
)
def test_totals_are_aligned_by_name_and_label(totals, tmp_path):
    assert solved(PRIOR, [{"axes": ["year", "region"], "totals": totals}]) == CUBE.tolist()
    for name in ("t.csv", "t.xlsx") if hasattr(totals, "to_csv") else ():
        (totals.to_csv if name == "t.csv" else totals.to_excel)(tmp_path / name)
        assert solved(PRIOR, [{"axes": ["year", "region"], "totals": tmp_path / name}]) == CUBE.tolist()


@pytest.mark.parametrize(
    "text",
    [
        PRIOR.to_csv(),
        LONG.to_csv(),
        (PRIOR / 4).to_csv(sep=";", decimal=","),
        f"Persons, by sex\n\n{PRIOR.to_csv()}Total,,,78\nSource: made up\n",
        LONG.assign(remark="fine").to_csv(index=False),
        PRIOR.unstack().loc[["S", "N"]].to_csv(),
    ],
)
@pytest.mark.parametrize("margins", [MARGINS, BY_NUMBER])
def test_a_prior_is_read_from_a_file(write, text, margins):
    assert solved(write("p.csv", text), margins) == CUBE.tolist()


def test_other_layouts_of_a_prior(tmp_path):
    PRIOR.to_excel(tmp_path / "merged.xlsx")
    np.save(tmp_path / "p.npy", PRIOR.to_numpy().reshape(2, 2, 3))
    assert solved(tmp_path / "merged.xlsx") == solved(tmp_path / "p.npy", labels=LABELS) == CUBE.tolist()
    wide = solve({"prior": PRIOR.unstack(["sex", "year"]), "margins": MARGINS}).to_pandas()
    assert wide.to_dict() == X.to_dict()
    codes = LONG.assign(region=np.repeat([1, 2], 6), sex=[0, 0, 0, 1, 1, 1] * 2)
    assert solved(codes[::-1], PLAIN) == CUBE.tolist()


def test_two_axes_may_be_wide_and_named_by_the_margins(write):
    margins = [{"axes": "sex", "totals": {"m": 6, "f": 3}}, {"axes": "region", "totals": {"N": 6, "S": 3}}]
    for text in ("region,f,m\nS,1,1\nN,1,1\n", "region,sex,n\nS,f,1\nS,m,1\nN,f,1\nN,m,1\n"):
        assert solved(write("p.csv", text), margins) == [[1, 2], [2, 4]]
    assert solved(pd.Series({"S": 1, "N": 3}), [{"axes": [], "totals": np.int64(8)}]) == [2, 6]


def test_names_decide_between_axes_with_the_same_labels():
    index = pd.MultiIndex.from_product([["a", "b"]] * 2, names=["from", "to"])
    flows = pd.Series([1, 2, 3, 4], index)
    assert solved(flows * 0 + 1, [{"axes": ["from", "to"], "totals": flows.swaplevel()}]) == [[1, 2], [3, 4]]
    with pytest.raises(InputError, match="called 'to', but that is not among its axes"):
        solved(flows, [{"axes": ["from"], "totals": flows.groupby("to").sum()}])


@pytest.mark.parametrize("shape", [(1, 3), (3, 1), (3, 1, 1), (1, 1, 3), (1, 3, 1), (3,)])
def test_an_axis_of_length_one_is_kept(shape):
    prior = np.reshape([1, 2, 3], shape)
    margins = [{"axes": [len(shape) - 1], "totals": 2 * prior.sum(tuple(range(len(shape) - 1)))}]
    assert solved(prior, margins, weights=np.ones(shape)) == (2 * prior).tolist()
    assert audit({"prior": prior, "margins": margins}, 2 * prior)


def test_absent_and_repeated_lines_need_a_choice():
    with pytest.raises(InputError, match="no line has region 'S', sex 'f', year '2020'; to give such cells a value"):
        solved(LONG.drop(1))
    filled = Problem.from_dict({"prior": {"frame": LONG.drop(1), "fill": 0}, "margins": MARGINS})
    assert filled.prior.ravel().tolist() == [1, 0, *range(3, 13)]
    twice = pd.concat([LONG, LONG[1:2]], ignore_index=True)
    with pytest.raises(InputError, match="year '2020' is listed twice, in row 1 and row 12"):
        solved(twice)
    summed = Problem.from_dict({"prior": {"frame": twice, "repeated": "sum"}, "margins": MARGINS})
    assert summed.prior.ravel().tolist() == [1, 4, *range(3, 13)]


def test_totals_among_the_lines_are_no_cells():
    table = LONG.pivot_table("n", ["region", "sex"], "year", "sum", margins=True, sort=False)
    assert solved(table) == CUBE.tolist()


@pytest.mark.parametrize(
    ("prior", "margin", "cause"),
    [
        (PRIOR, {"axes": ["sx"], "totals": [1, 2]}, "no axis of the prior is called 'sx'; did you mean 'sex'"),
        (PRIOR, {"axes": ["sex", 1], "totals": [1]}, "given twice"),
        (PRIOR, {"axes": ["sex"], "totals": {"f": 1, "x": 2}}, "'x' only in .*'m' only in axis 1 of prior"),
        (PRIOR, {"axes": ["sex"], "totals": {"female": 1, "male": 2}}, "are not those of axis 1 of prior"),
        (PRIOR, {"axes": ["sex"], "totals": {"N": 1, "S": 2}}, "belong to axis 0 of prior"),
        (PRIOR, {"axes": ["sex"], "totals": [1, 2, 3]}, "expected 2 entries, found 3"),
        (PRIOR, {"axes": [0, 1], "totals": total("region", "sex")[1:]}, "no line has region 'N', sex 'f'"),
        (PRIOR.where(PRIOR != 2), MARGINS[1], r"row 1 \(region 'S', sex 'f', year '2020'\) has a missing value"),
        (LONG.assign(se=0.5), MARGINS[1], "several columns of numbers"),
        (CUBE, MARGINS[1], 'count them from 0, or name them under "labels"'),
    ],
)
def test_a_table_that_cannot_be_read_names_the_cause(prior, margin, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict({"prior": prior, "margins": [margin]})


def test_a_first_cell_is_not_lost_as_a_header(write):
    path = write("p.csv", PRIOR.to_csv(header=False))
    assert solved(path, PLAIN) == solved({"file": path, "fill": 0}, PLAIN) == CUBE.tolist()
    lone = write("lone.csv", "W,x,2018,1\n" + PRIOR.to_csv(header=False))
    with pytest.raises(InputError, match='may be no header; choose with the option "header"'):
        solved({"file": lone, "fill": 0}, PLAIN)


def test_margins_that_disagree_are_named_by_their_labels():
    other = total("region", "sex") + np.array([1, 0, 0, -1])
    notes = solve({"prior": PRIOR, "margins": [MARGINS[0], {"axes": ["region", "sex"], "totals": other}]}).notes
    assert notes[0] == (
        "for region S, the totals by year and region add up to 42 but the totals by region and sex to 41"
    )


@pytest.mark.parametrize("key", ["weights", "lower", "upper"])
def test_other_keys_follow_the_labels(key):
    problem = Problem.from_dict({"prior": PRIOR, "margins": MARGINS, key: X.reorder_levels([2, 0, 1]).sort_index()})
    assert getattr(problem, key).tolist() == CUBE.tolist()


def test_costs_and_signed_priors_follow_the_labels(write):
    sums = {"row_sums": {"b": 2, "a": 1}, "col_sums": {"v": 1.5, "u": 1.5}}
    frame = pd.DataFrame([[1, np.inf], [2, 3]], ["a", "b"], ["u", "v"])
    routes = {"file": write("c.csv", "from,to,cost\na,u,1\nb,u,2\nb,v,3\n"), "fill": "inf"}
    for cost in (frame, write("w.csv", frame.to_csv()), routes):
        assert solve({"cost": cost, "reg": 1, **sums}).to_numpy().tolist() == [[1, 0], [0.5, 1.5]]
    signed = pd.DataFrame([[2, -1], [-0.5, 2.5]], ["a", "b"], ["u", "v"])
    assert solve({"prior": signed, "signed": [True], **sums}).to_pandas().equals(signed)


def test_an_answer_with_three_axes_is_matched_by_its_labels(write):
    problem = Problem.from_dict({"prior": PRIOR, "margins": MARGINS})
    turned = X.reorder_levels([2, 0, 1]).sort_index()
    files = [write("long.csv", turned.to_csv()), write("flat.csv", X.to_csv(index=False))]
    for answer in (CUBE, CUBE.ravel(), turned, turned.reset_index(), X.unstack(), X[::-1].to_dict(), *files):
        assert audit(problem, answer)
    assert not audit(problem, turned.to_numpy())
    assert "misses year 2019, region N by" in audit(problem, turned + np.eye(12)[0] + np.eye(12)[1]).message
    with pytest.raises(InputError, match="no line has"):
        audit(problem, turned[1:])


def test_a_plan_may_omit_the_forbidden_routes_and_no_others(write):
    cost = write("c.csv", "from,to,cost\na,u,1\nb,u,2\nb,v,3\n")
    keys = {"reg": 1, "row_sums": {"b": 2, "a": 1}, "col_sums": {"v": 1.5, "u": 1.5}}
    with pytest.raises(InputError, match=r"no line has from 'a', to 'v'; .*fill"):
        Problem.from_dict({"cost": cost, **keys})
    problem = Problem.from_dict({"cost": {"file": cost, "fill": "inf"}, **keys})
    plan = write("x.csv", "from,to,flow\nb,v,1.5\na,u,1\nb,u,0.5\n")
    assert audit(problem, plan) and audit(problem, pd.read_csv(plan))
    assert not audit(problem, write("wrong.csv", "from,to,flow\nb,v,0.5\na,u,1\nb,u,1.5\n"))
    with pytest.raises(InputError, match="no line has from 'b', to 'u'"):
        audit(problem, write("short.csv", "from,to,flow\nb,v,1.5\na,u,1\na,v,0\n"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"prior": PRIOR.replace(4, -4)}, r'prior\S* \(region S, sex m, year 2019\): -4 is outside .*"signed": true'),
        ({"weights": X.replace(36, 0)}, r"weights\S* \(region N, sex m, year 2021\): must be positive"),
        ({"margins": [{"axes": ["sex"], "totals": [1, np.nan]}]}, r"totals\[1\] \(sex m\): .* missing value"),
        ({"col_sums": [1, 2]}, "give one or the other"),
    ],
)
def test_a_bad_entry_is_named_by_its_labels(keys, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict({"prior": PRIOR, "margins": MARGINS} | keys)


def test_a_switch_may_be_numpys():
    assert solved([1, -2], [{"axes": [0], "totals": [3, -4]}], signed=np.True_) == [3, -4]
