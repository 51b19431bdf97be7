"""A table whose zeros have no column has the solution of the same table written in full."""

import json
from copy import deepcopy

import numpy as np
import pytest
from scipy import io, sparse

from tests.support import ROOT, agree, sinkhorn_iterates
from youngverify import InputError, Problem, audit, check, solve
from youngverify.files.formats import sparsity
from youngverify.files.problem import statement_of
from youngverify.kernel.generators.curve import is_unbounded
from youngverify.kernel.generators.generator import CATALOGUE, parse_generator
from youngverify.kernel.problems.forms.table import zeros_need_no_column
from youngverify.testing.programs.problem_text import problem_text
from youngverify.testing.transforms import permuted

TABLE = {"prior": [[1, 2, 0], [3, 1, 1], [0, 2, 5]], "row_sums": [4, 5, 6], "col_sums": [5, 5, 5]}
BLOCKS = [[1, 2, 0, 0], [0, 0, 0, 0], [3, 1, 0, 0], [0, 0, 0, 5]]
TRIANGLE = {"prior": [[1, 1], [0, 1]], "row_sums": [1, 1], "col_sums": [1, 1]}
CUBE = [[[1, 0, 2], [2, 1, 0]], [[0, 3, 1], [1, 1, 1]]]
PROBLEMS = {
    "kl": TABLE,
    "itakura-saito": TABLE | {"phi": "itakura-saito"},
    "a formula": TABLE | {"phi": "1/sqrt(t)"},
    "both ends": {"phi": "logit", "prior": [[1, 0, 0.5], [0.5, 0.25, 0.5]], "row_sums": [1.5, 1.5]}
    | {"col_sums": [1.5, 0.5, 1]},
    "weights": TABLE | {"weights": [[1, 2, 3], [4, 5, 6], [7, 8, 9]]},
    "soft": TABLE | {"importance": [1, 2, "inf", 3, "inf", "inf"], "row_sums": [0, 7, 6]},
    "signed": TABLE | {"prior": [[1, 2, 0], [3, -1, 1], [0, 2, 5]], "signed": True},
    "labels": TABLE | {"labels": [{"name": "from", "labels": list("abc")}, {"name": "to", "labels": list("def")}]},
    "blocks and empty lines": {"prior": BLOCKS, "row_sums": [2, 0, 3, 7], "col_sums": [4, 1, 0, 7]},
    "rounded": TABLE | {"row_sums": np.ones(3) / 3, "col_sums": np.array([2, 2, 3]) / 7},
    "forced": TRIANGLE,
    "three axes": {
        "prior": CUBE,
        "margins": [{"axes": [2, 0], "totals": [[3, 2], [2, 3], [1, 4]]}, {"axes": [1], "totals": [7, 8]}],
    },
    "infinite divergence": TRIANGLE | {"phi": "itakura-saito"},
    "an empty row": {"prior": BLOCKS, "row_sums": [2, 1, 3, 7], "col_sums": [4, 2, 0, 7]},
    "unequal blocks": {"prior": BLOCKS, "row_sums": [2, 0, 3, 7], "col_sums": [4, 2, 0, 6]},
    "out of reach": TRIANGLE | {"row_sums": [1, 2], "col_sums": [2, 1]},
}


def listed(prior):
    array = np.array(prior)
    return {"shape": list(array.shape), "entries": [[*at, array[*at].item()] for at in np.argwhere(array).tolist()]}


@pytest.fixture
def as_if_large(monkeypatch):
    def read(document):
        with monkeypatch.context() as patch:
            patch.setattr(sparsity, "MOST_SMALL_CELLS", 0)
            patch.setattr(sparsity, "FULLEST", 1)
            return Problem.from_dict(document)

    return read


@pytest.mark.parametrize("name", PROBLEMS)
def test_both_statements_have_one_result(name, as_if_large):
    full, thin = Problem.from_dict(PROBLEMS[name]), as_if_large(PROBLEMS[name])
    assert len(statement_of(thin).entries) == np.count_nonzero(full.prior) < full.prior.size
    expected, found = (solve(problem, 20).to_dict() for problem in (full, thin))
    assert check(found)
    assert found["format"] == "youngverify-solution/2"
    for key in ("status", "x", "z", "y", "objective", "notes"):
        assert found[key] == expected[key]
    assert (thin.A != full.A).nnz == 0
    for key in ("prior", "b", "weights", "importance"):
        assert np.array_equal(getattr(thin, key), getattr(full, key))


@pytest.mark.parametrize("method", ["primal", "dual", "primal-dual"])
def test_row_action_finds_the_same_table(method, as_if_large):
    assert agree(solve(as_if_large(TABLE), 12, method=method).x, solve(TABLE, 20).x, 12)


def test_a_clash_names_the_zeros_as_its_cause(as_if_large):
    problem = {"prior": [[1, 0], [0, -1]], "row_sums": [1, -1], "col_sums": [2, -2], "signed": True}
    assert solve(as_if_large(problem)).notes[0].endswith("as the zeros of the prior stay 0")


@pytest.mark.parametrize("name", ["kl", "signed", "three axes"])
def test_a_small_table_is_written_in_full(name):
    problem = PROBLEMS[name]
    assert solve(problem | {"prior": listed(problem["prior"])}).to_dict() == solve(problem).to_dict()


@pytest.mark.parametrize(
    "more",
    [
        {"phi": "euclidean"},
        {"phi": "-t"},
        {"phi": "1/t - t"},
        {"lower": 0.5},
        {"upper": 4},
        {"G": [[0, 0, -1, 0, 0, 0, 0, 0, 0]], "h": [-1]},
    ],
)
def test_zeros_that_may_move_or_have_limits_keep_their_columns(more, as_if_large):
    assert as_if_large(TABLE | more | {"prior": listed(TABLE["prior"])}) == Problem.from_dict(TABLE | more)
    document = {"active": solve(TABLE | more).active, **solve(TABLE | more).to_dict()}
    document["format"], document["problem"]["prior"] = "youngverify-solution/2", listed(TABLE["prior"])
    assert check(document)


@pytest.mark.parametrize("phi", [*CATALOGUE, "power(1/2)", "power(-3)", "1/t^2", "-t"])
@pytest.mark.parametrize("domain", [[0, 1], ["1/2", 1]])
def test_zeros_are_left_out_just_where_phi_is_infinite_at_0(phi, domain):
    generator = parse_generator(phi, domain)
    assert zeros_need_no_column({}, generator) == is_unbounded(generator, 0)


def test_audits_see_the_zeros(as_if_large):
    problem = as_if_large(TABLE)
    iterates = np.array(sinkhorn_iterates(problem, 60))
    assert audit(problem, iterates)
    assert audit(problem, sparse.csr_array(iterates[-1]))
    iterates[-1, 2, 0] = 0.5
    assert audit(problem, iterates).step == 120
    assert "x[2][0] = 0.5" in (message := audit(problem, iterates[-1]).message)
    assert "prior" in message


def test_the_kit_hands_on_nested_lists(as_if_large):
    problem = as_if_large(TABLE)
    assert json.loads(problem_text(problem))["prior"] == TABLE["prior"]
    assert permuted(problem, [2, 1, 0], [0, 1, 2]).prior.tolist() == TABLE["prior"][::-1]


SIZE = 150
RING = np.eye(SIZE) + np.roll(np.eye(SIZE), 1, axis=1) / 4
SCALED = np.arange(1, SIZE + 1)[:, None] * RING * np.arange(2, SIZE + 2)  # of the form u·prior·v, so it is the solution
MARGINS = {"row_sums": SCALED.sum(axis=1), "col_sums": SCALED.sum(axis=0)}


def test_every_way_to_give_a_large_prior_gives_one_problem(tmp_path):
    matrix = sparse.coo_array(RING)
    sparse.save_npz(tmp_path / "p.npz", matrix)
    io.mmwrite(tmp_path / "p.mtx", matrix)
    io.savemat(tmp_path / "p.mat", {"prior": matrix})
    np.save(tmp_path / "p.npy", RING)
    np.savetxt(tmp_path / "p.csv", RING, delimiter=",")
    shuffled = {"shape": [SIZE, SIZE], "entries": [[0, 9, "0.0"], *reversed(listed(RING)["entries"])]}
    for prior in (matrix, RING, RING.tolist(), shuffled, *tmp_path.iterdir()):
        problem = Problem.from_dict({"prior": prior, **MARGINS})
        assert problem.to_dict()["prior"] == {
            "shape": [SIZE, SIZE],
            "entries": [[i, j, 1 if i == j else "0.25"] for i, j in np.argwhere(RING).tolist()],
        }
        assert statement_of(problem).general.matrix.width == 2 * SIZE


def test_a_large_table_goes_through_its_files(tmp_path):
    reference = solve({"prior": sparse.csr_array(RING), **MARGINS}, 17)
    assert np.array_equal(reference.to_numpy(), SCALED)
    assert reference.notes[0].endswith(f"x[0][7] and {SIZE * (SIZE - 2) - 6:,} more")
    for name in ("x.json", "x.npz", "x.csv"):
        reference.save(tmp_path / name)
    assert check(tmp_path / "x.json")
    assert Problem.load(tmp_path / "x.json") == reference.problem
    assert np.array_equal(np.loadtxt(tmp_path / "x.csv", delimiter=","), SCALED)
    assert np.array_equal(np.load(tmp_path / "x.npz")["z"] == np.inf, RING == 0)
    reference.problem.save(tmp_path / "p.json")
    assert json.loads((tmp_path / "p.json").read_text())["format"] == "youngverify-problem/2"


@pytest.mark.parametrize(
    ("prior", "cause"),
    [
        ({"shape": [3, 3]}, "prior: a sparse table is"),
        ({"shape": [3, "3"], "entries": []}, "prior: a sparse table is"),
        ({"shape": [3, 3, 1], "entries": []}, "need 2 axes, found 3"),
        ({"shape": [3000, 3000], "entries": []}, "beyond the limit of 4,000,000"),
        ({"shape": [3, 3], "entries": [[0, 1]]}, r"entries\[0\]: expected 2 indices"),
        ({"shape": [3, 3], "entries": [[0, 3, 1]]}, "expected an index from 0 to 2, found 3"),
        ({"shape": [3, 3], "entries": [[1, -1, 1]]}, "expected an index from 0 to 2, found -1"),
        ({"shape": [3, 3], "entries": [[0, 1, 0], [0, 1, 2]]}, r"the place \(0, 1\) is given twice"),
        ({"shape": [3, 3], "entries": [[1, 2, "one"]]}, r"prior\[1\]\[2\]: "),
        ({"shape": [3, 3], "entries": [[0, 0, 1], [2, 1, -1]]}, r"prior\[2\]\[1\]: -1 is outside the domain"),
    ],
)
def test_a_faulty_prior_is_named(prior, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(TABLE | {"prior": prior})


@pytest.mark.parametrize(
    "forge",
    [
        lambda document: document["x"].__setitem__(2, "1e-99"),
        lambda document: document["z"].__setitem__(2, "nan"),
        lambda document: document["z"].__setitem__(2, None),
        lambda document: document["x"].pop(2),
        lambda document: document["problem"]["prior"]["entries"].append([0, 2, "1e-9"]),
        lambda document: document["problem"]["prior"]["entries"][1].__setitem__(1, 2),
        lambda document: document["problem"].update(lower=0.25),
        lambda document: document["problem"].update(G=[[0, 0, -1, 0, 0, 0, 0, 0, 0]], h=[-1]),
        lambda document: document.update(format="youngverify-solution/1") or document.pop("active"),
    ],
)
def test_forgeries_are_rejected(forge):
    document = json.loads((ROOT / "tests/data/formats/solution-2-sparse.json").read_text())
    assert check(deepcopy(document))
    forge(document)
    assert check(document).verdict == "rejected"


def test_zeros_that_may_move_refute_nothing(as_if_large):
    document = solve(as_if_large(PROBLEMS["out of reach"])).to_dict()
    assert check(document)
    document["problem"]["phi"] = "-t"  # on (0, ∞), as kl is
    assert check(document).verdict == "rejected"


def test_each_layout_counts_its_own_entries(as_if_large):
    problem = {"phi": "itakura-saito", "prior": [[0, 1], [1, 1]], "row_sums": [1, 1], "col_sums": [1, 1]}
    full, thin = solve(problem).to_dict(), solve(as_if_large(problem)).to_dict()
    assert (full["certificate"]["infinite_at"], thin["certificate"]["infinite_at"]) == (3, 2)
    assert [check(document).accepted for document in (full, thin)] == [True, True]
    assert not check(full | {"certificate": thin["certificate"]})
    assert not check(thin | {"certificate": full["certificate"]})
