"""Plans that fall into blocks, and generators that are flat at the solution."""

import pytest
from mpmath import mp

from tests.solver.test_general import certified, is_solved_by
from tests.support import agree
from youngverify import solve

LINE = ["-inf", "inf"]


@pytest.mark.parametrize("cost", [10**3, 10**9, 10**60])
def test_a_symmetric_plan_in_blocks_has_every_digit(cost):
    """By symmetry the plan is the kernel over its row sum."""
    table = [[cost * (i != j) for j in range(3)] for i in range(3)]
    reference = certified({"cost": table, "reg": 1, "row_sums": [1] * 3, "col_sums": [1] * 3}, 50)
    with mp.workdps(200):
        far = mp.exp(-mp.mpf(cost))
        assert agree(reference.x, [(far if entry else 1) / (1 + 2 * far) for row in table for entry in row], 50)


def test_two_blocks_trade_the_geometric_mean_of_their_routes():
    reference = certified({"cost": [[0, 1], [3, 0]], "reg": "1e-12", "row_sums": [1, 1], "col_sums": [1, 1]}, 50)
    with mp.workdps(200):
        assert agree(reference.x, [1, mp.exp(-2 * 10**12), mp.exp(-2 * 10**12), 1], 50)


@pytest.mark.parametrize(
    ("problem", "x"),
    [
        ({"phi": "-t^3", "A": [[1, 1]], "b": [0], "prior": [1, 1]}, [0, 0]),
        ({"phi": "-t^5", "A": [[1, 1, 1]], "b": [0], "prior": [1, 1, 1]}, [0, 0, 0]),
        ({"phi": "-t^3", "A": [[1, 1]], "b": ["2e-30"], "prior": [1, 1]}, ["1e-30", "1e-30"]),
        ({"phi": "-t^3", "A": [[1, 1, 0]], "b": [4], "prior": [1, 1, 0]}, [2, 2, 0]),
        ({"phi": "-t^3", "A": [[1, 1, 1]], "b": [-1], "prior": [1, 1, 1], "upper": [5, 5, -1]}, [0, 0, -1]),
        ({"phi": "-(t - 1/3)^3", "A": [[1, 1, 1]], "b": [1], "prior": [2, 2, 2]}, ["1/3"] * 3),
    ],
)
def test_a_solution_where_phi_is_flat(problem, x):
    assert is_solved_by(certified(problem | {"domain": LINE}, 15), x, 15)


@pytest.mark.parametrize(
    ("problem", "x"),
    [
        ({"phi": "-(t - 1/3)^3", "A": [[1, 1]], "b": ["2/3"], "prior": [1, 1]}, ["1/3", "1/3"]),
        ({"phi": "atan(t) - t", "A": [[1, 0]], "b": [0], "prior": [2, 1]}, [0, 1]),
        ({"phi": "sin(t) - t", "A": [[1, 1]], "b": [0], "prior": [1, 1]}, [0, 0]),
        ({"phi": "-t^3", "A": [[1, 1]], "x_hat": [1, -1], "z_hat": [0, 0]}, [0, 0]),
        ({"phi": "-t^3", "A": [[1, 1]], "x_hat": [1, 2], "z_hat": [0, 0]}, ["3/2", "3/2"]),
    ],
)
def test_a_flat_solution_gets_fifty_digits_whichever_way_its_multiplier_is_rounded(problem, x):
    assert is_solved_by(certified(problem | {"domain": LINE}, 50), x, 50)


def test_the_search_at_a_flat_point_gives_up_with_its_reason():
    """φ′ = 1 + t − eᵗ is not proved negative, so no gap can end this search."""
    reference = solve({"phi": "1 + t + t^2/2 - exp(t)", "domain": LINE, "A": [[1, 1]], "b": [0], "prior": [0, 0]})
    assert not reference.certified
    assert "may be flat" in " ".join(reference.notes)


@pytest.mark.parametrize("method", ["primal", "dual", "primal-dual"])
def test_sweeps_do_not_crawl_towards_a_flat_point_unless_asked(method):
    problem = {"phi": "sin(t) - t", "domain": LINE, "A": [[1, 1, 1], [1, 0, -1]], "b": [0, 0], "prior": [1, 1, 1]}
    refused = solve(problem, method=method)
    assert (refused.certified, refused.iterations) == (False, 0)
    assert "flat at the solution" in " ".join(refused.notes)
    assert is_solved_by(certified(problem | {"b": [6, 0]}, 10, method=method), [2, 2, 2], 10)
