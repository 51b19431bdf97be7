"""A real package through the kit."""

import ot
import pytest

from youngverify.testing import solver_checks


@pytest.mark.filterwarnings("ignore:divide by zero")
@solver_checks(
    form="transport",
    rtol=1e-6,
    examples=8,
    known_failures={"infeasible": "POT does not compare the totals"},
    skip=dict.fromkeys(["nearly-dependent", "near-boundary"], "Sinkhorn needs too many sweeps here"),
)
def test_log_domain_sinkhorn(problem):
    arrays = problem.row_sums, problem.col_sums, problem.cost, problem.reg
    return ot.sinkhorn(
        *arrays, method="sinkhorn_log", stopThr=1e-12, numItermax=500 if is_unbalanced(problem) else 20_000, warn=False
    )


def is_unbalanced(problem):
    return problem.row_sums.sum() != problem.col_sums.sum()
