"""What is redundant up to the rounding of the data counts as redundant, and a real difference stays."""

import json
import subprocess
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.support import require_r
from youngverify import InputError, Problem, audit, check, solve
from youngverify.batch import solve_many

# How numbers may be given, and the relative error that this leaves in a solution.
ACCURACY = {"float64": 1e-10, "float32": 1e-4, "%r": 1e-10, "%.15g": 1e-10, "%.9g": 1e-5, "%.6f": 1e-3, "print32": 1e-4}


def given_as(kind, values):
    values = np.asarray(values, dtype=float)
    if kind.startswith("float"):
        return values.astype(kind)[()]
    spell = (lambda v: str(np.float32(v))) if kind == "print32" else (lambda v: kind % float(v))
    return np.vectorize(spell, otypes=[object])(values).tolist()


def checked(problem, **options):
    reference = solve(problem, 8, **options)
    assert check(json.loads(json.dumps(reference.to_dict()))).accepted
    return reference


def survey(columns, weights, design, kind="float64", **more):
    data = {name: given_as(kind, values) for name, values in columns.items()}
    totals = {name: given_as(kind, weights @ values) for name, values in columns.items()}
    return {"data": data, "totals": totals, "population": weights.sum(), "design_weights": design, **more}


def raked(columns, seed=0):
    """Design weights, and the solution: under raking it is d·exp(Σ λ·column), for any λ."""
    draw = np.random.default_rng(seed)
    design = draw.uniform(5, 50, len(next(iter(columns.values())))).round(1)
    return design * np.exp(sum(draw.uniform(-0.2, 0.2) * v / np.abs(v).max() for v in columns.values())), design


def collinear(relation, count=40, seed=0):
    draw = np.random.default_rng(seed)
    first, second = draw.lognormal(3, 1, count), draw.lognormal(1, 1, count)
    if relation == "shares":
        return dict(zip("abc", draw.dirichlet([2, 2, 2], count).T, strict=True))
    if relation == "sum":
        return {"income": first + second, "wage": first, "other": second, "age": draw.integers(18, 90, count) * 1.0}
    return {"raw": first, "standardised": (first - first.mean()) / first.std()}


@pytest.mark.parametrize("kind", ACCURACY)
@pytest.mark.parametrize("relation", ["shares", "sum", "affine"])
def test_columns_that_are_collinear_up_to_rounding(relation, kind):
    columns = collinear(relation)
    weights, design = raked(columns)
    problem = survey(columns, weights, design, kind)
    reference = checked(problem)
    assert np.allclose(reference.to_numpy(), weights, rtol=ACCURACY[kind], atol=0)
    assert any("up to the rounding of the data" in note for note in reference.notes)
    assert reference.to_dict()["format"] == "youngverify-solution/3"
    name = next(iter(columns))
    problem["totals"][name] = given_as(kind, (1 + 10 * ACCURACY[kind]) * weights @ columns[name])
    assert checked(problem).status == "infeasible"


def test_the_note_states_the_relation_and_the_exact_reading_stays_available():
    columns = collinear("sum")
    weights, design = raked(columns)
    problem = survey(columns, weights, design, distance="linear")
    reference, literal = checked(problem), checked(problem, reconcile=False)
    assert any(f"income = {sum_}" in " ".join(reference.notes) for sum_ in ("other + wage", "wage + other"))
    assert literal.to_dict()["reconciled"] is None
    assert any("almost imply" in note for note in literal.notes)
    assert not np.allclose(literal.to_numpy(), reference.to_numpy(), rtol=1e-3)
    assert audit(literal, literal.to_numpy())
    assert audit(problem, reference.to_numpy())
    assert not audit(problem, literal.to_numpy())


R_SCRIPT = """
design <- survey::svydesign(~1, weights = ~d, data = read.csv("records.csv"))
for (distance in c("raking", "linear", "logit")) {
  bounds <- if (distance == "logit") c(0.3, 3) else c(-Inf, Inf)
  totals <- scan("totals.txt", quiet = TRUE)
  made <- survey::calibrate(design, ~wage + other + age, totals, calfun = distance, bounds = bounds, epsilon = 1e-12)
  cat(sprintf("%.17g", weights(made)), "\\n")
}
"""


def test_the_weights_are_those_of_r_without_the_redundant_column(tmp_path):
    require_r("survey")
    columns = collinear("sum")
    weights, design = raked(columns)
    pd.DataFrame(columns | {"d": design}).to_csv(tmp_path / "records.csv", index=False)
    np.savetxt(tmp_path / "totals.txt", [weights.sum(), *(weights @ columns[k] for k in ("wage", "other", "age"))])
    (tmp_path / "peer.R").write_text(R_SCRIPT, encoding="utf-8")
    run = subprocess.run(["Rscript", "peer.R"], cwd=tmp_path, capture_output=True, text=True, check=True)
    problem = survey(columns, weights, design) | {"data": tmp_path / "records.csv", "design_weights": "d"}
    distances = [{}, {"distance": "linear"}, {"distance": "logit", "bounds": [0.3, 3]}]
    for distance, line in zip(distances, run.stdout.splitlines(), strict=True):
        assert np.allclose(checked(problem | distance).to_numpy(), np.array(line.split(), float), rtol=1e-8, atol=0)


def test_a_relation_among_more_records_than_the_sample_must_hold_for_each():
    columns = collinear("shares", 2_500)
    weights, design = raked(columns)
    assert np.allclose(checked(survey(columns, weights, design)).to_numpy(), weights, rtol=1e-10, atol=0)
    columns["a"][1234] += 1e-3
    assert solve(survey(columns, weights, design), 3).to_dict()["reconciled"] is None


def test_a_relation_need_not_hold_where_the_solution_is_zero():
    share = np.random.default_rng(0).random(9) / 3
    matrix, x = np.array([np.ones(9), share, 1 - share, np.eye(9)[0]]), np.exp(share / 5)
    matrix[2, 0], x[0] = 0.25, 0
    reference = checked({"A": matrix, "b": matrix @ x, "prior": np.ones(9)})
    assert np.allclose(reference.to_numpy(), x, rtol=1e-10, atol=0)


@pytest.mark.parametrize("kind", ["float64", "float32", "%.15g"])
@pytest.mark.parametrize("layout", ["dense", "sparse", "young", "sweeps"])
def test_a_matrix_whose_rank_is_low_up_to_rounding(kind, layout):
    draw = np.random.default_rng(1)
    matrix, prior = draw.normal(size=(7, 2)) @ draw.normal(size=(2, 6)), draw.uniform(1, 2, 6)
    x = prior + draw.normal(size=7) @ matrix / 20
    problem = {"A": given_as(kind, matrix), "b": given_as(kind, matrix @ x), "prior": prior, "phi": "euclidean"}
    if layout == "sparse" and kind.startswith("float"):
        problem["A"] = sparse.csr_array(problem["A"])
    if layout == "young":
        problem = {"A": problem["A"], "x_hat": x, "z_hat": -prior, "phi": "euclidean"}
    reference = checked(problem, method="primal" if layout == "sweeps" else "newton")
    assert np.allclose(reference.to_numpy(), x, rtol=ACCURACY[kind], atol=0)
    assert len(reference.to_dict()["reconciled"]["rows"]) == 5


@pytest.mark.parametrize("kind", ACCURACY)
def test_shares_over_nested_columns(kind):
    data = {"cell": ["Nf", "Nm", "Sf", "Sm"], "region": ["N", "N", "S", "S"]}
    for counts in np.random.default_rng(2).integers(5, 90, (4, 4)):
        cells = counts / counts.sum()
        regions = cells.reshape(2, 2).sum(axis=1)
        shares = {"cell": dict(zip(data["cell"], given_as(kind, cells), strict=True))}
        shares["region"] = dict(zip("NS", given_as(kind, regions), strict=True))
        assert np.allclose(checked({"data": data, "shares": shares}).to_numpy(), 4 * cells, rtol=ACCURACY[kind])
    shares["region"] = dict(zip("NS", given_as(kind, regions * [1 + 10 * ACCURACY[kind], 1]), strict=True))
    assert checked({"data": data, "shares": shares}).status == "infeasible"


@pytest.mark.parametrize("kind", [*ACCURACY, "float16"])
@pytest.mark.parametrize("form", ["table", "transport", "partial", "axes"])
def test_margins_that_differ_by_rounding(form, kind):
    draw = np.random.default_rng(3)
    x = np.outer(draw.uniform(1, 2, 5), draw.uniform(1, 2, 7)) / 9
    rows, columns = given_as(kind, x.sum(axis=1)), given_as(kind, x.sum(axis=0))
    problem = {
        "table": {"prior": np.ones(x.shape), "row_sums": rows, "col_sums": columns},
        "transport": {"cost": np.ones(x.shape), "reg": 1, "row_sums": rows, "col_sums": columns},
        "partial": {"cost": np.ones(x.shape), "reg": 1, "row_sums": rows, "col_sums": columns},
        "axes": {
            "prior": np.ones(x.shape),
            "margins": [{"axes": [1], "totals": columns}, {"axes": [0], "totals": rows}],
        },
    }[form]
    if form == "partial":
        problem["mass"] = given_as(kind, x.sum())
    assert np.allclose(checked(problem).to_numpy(), x, rtol=ACCURACY.get(kind, 1e-2), atol=0)


THIRDS = {"prior": np.ones((3, 7)), "row_sums": np.ones(3, "f") / 3, "col_sums": np.ones(7, "f") / 7}


def test_the_type_comes_from_arrays_frames_and_files_and_is_saved(tmp_path):
    np.save(tmp_path / "rows.npy", THIRDS["row_sums"])
    for rows in (tmp_path / "rows.npy", pd.Series(THIRDS["row_sums"]), list(THIRDS["row_sums"])):
        assert checked(THIRDS | {"row_sums": rows, "col_sums": np.ones(7) / 7})
    Problem.from_dict(THIRDS).save(tmp_path / "problem.json")
    assert checked(tmp_path / "problem.json")
    assert "rounding error, but reconciling is forbidden" in checked(THIRDS, reconcile=False).notes[0]
    as_doubles = {key: np.asarray(value, dtype=float) for key, value in THIRDS.items()}
    assert checked(as_doubles).status == "infeasible"
    assert checked(as_doubles | {"stored_as": "float32"})


def test_float32_is_known_by_its_full_print():
    rows = np.array([0.1, 0.2, 0.7], "f")
    np.testing.assert_allclose(
        checked({"prior": np.ones((3, 1)), "row_sums": list(map(repr, rows.tolist())), "col_sums": [1]}).to_numpy(),
        [[0.1], [0.2], [0.7]],
        rtol=1e-6,
    )


def test_a_type_that_made_no_difference_needs_no_new_format():
    problem = {"A": np.ones((1, 2), "f"), "b": np.array([0.1], "f"), "prior": [1, 2]}
    assert checked(problem).to_dict()["format"] == "youngverify-solution/1"


@pytest.mark.parametrize(("stored_as", "cause"), [("float8", "expected float16"), ({"prior": "float32"}, "is no key")])
def test_a_wrong_type_is_refused(stored_as, cause):
    with pytest.raises(InputError, match=cause):
        solve(THIRDS | {"stored_as": stored_as})


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ([0.5, 0.5], [0.5, 0.5000001]),
        (["0.5", "0.5"], ["0.5", "0.5000001"]),
        (["0.5", "0.5"], ["0.25", "0.25", "0.5000001"]),
        ([0.5, 0.5], [0.5, 0.5 + 2**-23]),
        ([10**15], [10**15 + 1]),
        (np.array([2**23], "f"), np.array([2**23 + 1], "f")),
        (np.array([0.5, 0.5], "f"), np.array([0.5, 0.50001], "f")),
        ([1], ["0.333"] * 3),
        (["2469135.79"], ["1234567.89"] * 2),
        ([1], [Fraction(1, 3), Fraction(2, 3) + Fraction(1, 10**30)]),
    ],
)
def test_a_real_difference_between_totals_stays(rows, columns):
    problem = {"prior": np.ones((len(rows), len(columns))), "row_sums": rows, "col_sums": columns}
    reference = checked(problem)
    assert reference.status == "infeasible"


@pytest.mark.parametrize(
    ("first", "second"),
    [(0.5, 0.5000001), ("0.5", "0.5000001"), (10**15, 10**15 + 1), ("0.3", "0.30001"), (1 / 3, 1 / 3 + 1e-12)],
)
def test_a_real_difference_between_rows_stays(first, second):
    """The two rows differ in the first entry alone, and so they fix it."""
    matrix = [[Fraction(first), 1, 1], [Fraction(second), 1, 1]]
    b = [2 * row[0] + 3 for row in matrix]
    reference = checked({"A": [[first, 1, 1], [second, 1, 1]], "b": b, "prior": [1, 1, 1]})
    assert reference.to_numpy().tolist() == [2, 1.5, 1.5]


@pytest.fixture(scope="module")
def honest():
    columns = collinear("sum", 12)
    return json.dumps(checked(survey(columns, *raked(columns))).to_dict())


def replacement(row, *weights):
    return {"row": row, "weights": list(weights)}


# The rows are population, age, income, other and wage.
@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([replacement(2, [3, 1], [4, "1.000001"])], "nowhere within rounding"),
        ([replacement(2, [2, 1])], "replaced by itself"),
        ([replacement(2, [3, 1], [9, 1])], "only equations"),
        ([replacement(1, [0, 40])], "not rounded"),
        ([replacement(3, [2, 10**15], [4, -(10**15)])], "far more rounding error"),
        ([replacement(2, [3, 1], [4, 1]), replacement(4, [2, 1], [3, -1])], "serves a second time"),
        ([replacement(2, [3, 1], [4, 1]), replacement(4, [3, 1])], "stands in for another"),
    ],
)
def test_a_forged_replacement_is_rejected(honest, rows, reason):
    document = json.loads(honest)
    document["reconciled"]["rows"] = rows
    assert reason in check(document).reason


def test_a_replacement_that_is_hidden_or_goes_too_far_is_rejected(honest):
    hidden, moved = json.loads(honest), json.loads(honest)
    assert not check(hidden | {"reconciled": None})
    assert "later format" in check(hidden | {"format": "youngverify-solution/2"}).reason
    change = moved["reconciled"]["changes"][0]
    change["to"] = str(Fraction(change["to"]) * (1 + Fraction(1, 10**12)))
    assert "more than rounding error" in check(moved).reason


def test_a_float32_is_not_moved_without_its_type():
    document = checked(THIRDS).to_dict()
    del document["problem"]["stored_as"]
    assert "more than rounding error" in check(document).reason


def test_a_batch_does_not_keep_a_result_that_took_rounding_for_a_constraint(tmp_path):
    columns = collinear("shares", 12)
    problem = Problem.from_dict(survey(columns, *raked(columns), distance="linear"))
    problem.save(tmp_path / "shares.json")
    earlier = solve(problem, 8, reconcile=False).to_dict()
    earlier["options"]["reconcile"] = True
    (tmp_path / "out").mkdir()
    (tmp_path / "out/shares.json").write_text(json.dumps(earlier), encoding="utf-8")
    runs = [solve_many(tmp_path / "shares.json", tmp_path / "out", digits=8)[0] for _ in range(2)]
    assert [outcome.reused for outcome in runs] == [False, True]
    assert all(runs)


def test_no_double_is_shown_as_a_fraction(cli, tmp_path):
    capped = {"data": {"size": [1, 2, 9]}, "design_weights": [1.3, 1.1, 1.7], "totals": {"size": 24.0}}
    solve(capped | {"bounds": [0.6, 1.3]}, 20).save(tmp_path / "weights.csv")
    assert np.loadtxt(tmp_path / "weights.csv")[2] == 1.7 * 1.3
    thirds = Problem.from_dict({"A": [[1, 1, 1]], "b": [3], "prior": [1, 1, 1], "upper": [0.6, "1/3", 9]})
    solve(thirds, 20).save(tmp_path / "x.csv")
    assert (tmp_path / "x.csv").read_text().split()[:2] == ["0.6", str(Decimal(1) / 3)[:22]]
    thirds.save(tmp_path / "thirds.json")
    assert [line.split()[1] for line in cli("solve", "thirds.json").stdout.splitlines()[1:3]] == ["0.6", "1/3"]
    beyond = capped | {"bounds": [0.6, 1.1], "distance": "logit"}
    assert "(0.6, 1.1)" in solve(beyond).notes[0]
    with pytest.raises(InputError, match=r"has -0\.6, but"):
        solve(capped | {"design_weights": [1, -0.6, 1]})


@pytest.mark.parametrize("tiny", [1e-60, 1e-200, 0.0])
def test_a_tiny_entry_of_a_large_problem_is_not_taken_for_zero(tiny):
    """x is the prior plus 1, which all but cancels in the first entry."""
    size = 6_000
    prior = [Fraction(tiny) - 1] + [Fraction(2)] * (size - 1)
    problem = {"A": np.ones((1, size), int), "b": [sum(prior) + size], "prior": prior, "phi": "euclidean"}
    reference, x = solve(problem, 6), np.array([tiny] + [3.0] * (size - 1))
    assert (reference.to_numpy() == x).all()
    assert audit(reference, x, atol=0)
    x[0] = 0.0 if tiny else 1e-300
    assert not audit(reference, x, atol=0)
