import pandas as pd
import pytest

from youngverify import InputError, Problem

PRIOR = pd.DataFrame([[1, 2], [3, 4]], index=["n", "s"], columns=["f", "m"])
TABLE = {"prior": PRIOR, "row_sums": [4, 6], "col_sums": [5, 5]}


def test_labels_decide_which_bound_is_which(write):
    write("prior.csv", "name,p\na,1\nb,2\nc,3\n")
    write("upper.csv", "name,cap\nc,5\na,Inf\nb,7\n")
    write("G.csv", ",c,b,a\nfirst,1,0,0\nsecond,0,2,0\n")
    keys = {"prior": "prior.csv", "upper": "upper.csv", "G": "G.csv", "h": {"second": 9, "first": 4}}
    problem = Problem.load(write("p.json", keys))
    in_order = sorted(zip(problem.prior, problem.upper, *problem.G, strict=True))
    assert in_order == [(1, float("inf"), 0, 0), (2, 7, 0, 2), (3, 5, 1, 0)]
    assert problem.h.tolist() == [4, 9]


def test_the_keys_of_a_table_follow_its_labels():
    cells = pd.MultiIndex.from_product([["s", "n"], ["m", "f"]])
    extras = {
        "weights": PRIOR.iloc[::-1, ::-1],
        "importance": {"m": 4, "f": 3, "s": 2, "n": 1},
        "G": pd.DataFrame([[4, 3, 2, 1]], columns=cells),
        "h": 50,
    }
    problem = Problem.from_dict(TABLE | extras)
    assert problem.weights.tolist() == [[1, 2], [3, 4]]
    assert problem.importance.tolist() == problem.G[0].tolist() == [1, 2, 3, 4]


def test_a_scalar_that_r_has_boxed_is_one_number():
    assert Problem.from_dict(TABLE | {"lower": [1], "upper": ["Inf"]}).lower.tolist() == [[1, 1], [1, 1]]


@pytest.mark.parametrize(
    ("extras", "cause"),
    [
        ({"importance": [1, 2]}, "importance: expected 4 entries"),
        ({"G": [[1, 1]], "h": [1]}, "G: expected 4 columns"),
        ({"lower": [0, 0, 0, 0]}, "lower: expected 2 entries"),
        ({"upper": PRIOR.rename(index={"s": "w"})}, "only in part"),
    ],
)
def test_a_key_that_does_not_fit_the_table_is_named(extras, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(TABLE | extras)
