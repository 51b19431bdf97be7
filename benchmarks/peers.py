"""Other packages, each called as its own documentation advises. Each returns x, and whether it reported success."""

import warnings
from typing import Any

import cvxpy
import numpy as np
import ot
from ipfn import ipfn
from scipy import optimize, sparse, special

from youngverify import Problem

Answer = tuple[Any, bool]
_FLOOR = 1e-12  # keeps SLSQP's gradient, a logarithm, finite


def pot(problem: Problem, method: str, **options: Any) -> Answer:
    """POT reports trouble by a warning about convergence or numerical errors."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan = ot.sinkhorn(problem.row_sums, problem.col_sums, problem.cost, problem.reg, method=method, **options)
    return plan, not any(issubclass(warning.category, UserWarning) for warning in caught)


def proportional_fitting(problem: Problem, **options: Any) -> Answer:
    margins = [problem.row_sums, problem.col_sums]
    table, converged = ipfn.ipfn(problem.prior, margins, [[0], [1]], verbose=1, **options).iteration()
    return table, bool(converged)


def conic(problem: Problem, solver: str, **options: Any) -> Answer:
    return conic_arrays(problem.A, problem.b, *_terms(problem), solver, **options)


def _terms(problem: Problem) -> tuple[Any, Any]:
    """A prior and a linear cost. Transport is stated by its cost, so that exp(−cost/reg) cannot underflow."""
    if problem.form == "transport":
        return np.ones(problem.cost.size), problem.cost.ravel() / problem.reg
    return problem.prior.ravel(), np.zeros(problem.prior.size)


def conic_arrays(matrix: Any, targets: Any, prior: Any, linear: Any, solver: str, **options: Any) -> Answer:
    x = cvxpy.Variable(len(prior))
    divergence = cvxpy.sum(cvxpy.kl_div(x, prior))
    model = cvxpy.Problem(
        cvxpy.Minimize(divergence + linear @ x if linear.any() else divergence), [matrix @ x == targets]
    )
    try:
        model.solve(solver=solver, **options)
    except cvxpy.SolverError:
        return None, False
    return x.value, model.status == cvxpy.OPTIMAL


def slsqp(problem: Problem, **options: Any) -> Answer:
    """With exact derivatives. SLSQP needs independent constraints, and cannot evaluate a zero prior, so those go."""
    prior, linear = _terms(problem)
    free = prior > 0
    matrix, targets, prior, linear = (
        sparse.csr_array(problem.A).toarray()[:, free],
        problem.b,
        prior[free],
        linear[free],
    )
    if len(problem.shape) == 2 and np.isclose(problem.row_sums.sum(), problem.col_sums.sum()):
        matrix, targets = matrix[:-1], targets[:-1]
    start = prior
    if len(problem.shape) == 2:  # the product of the margins is feasible, which SLSQP likes
        start = np.outer(problem.row_sums, problem.col_sums).ravel()[free] / problem.row_sums.sum()
    result = optimize.minimize(
        lambda x: special.kl_div(x, prior).sum() + linear @ x,
        np.maximum(start, _FLOOR),
        jac=lambda x: np.log(x / prior) + linear,
        method="SLSQP",
        bounds=optimize.Bounds(_FLOOR, np.inf),
        constraints=optimize.LinearConstraint(matrix, targets, targets),
        options=options,
    )
    x = np.zeros(len(free))
    x[free] = result.x
    return x, bool(result.success)
