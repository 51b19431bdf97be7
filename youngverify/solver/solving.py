"""`solve`: a problem is translated, settled, and presented."""

from youngverify.files.problem import Problem, as_problem, statement_of
from youngverify.kernel.json_data import Document
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.results.reference import Reference
from youngverify.solver.searching import settle


def solve(
    problem: object,
    digits: int = 50,
    *,
    method: str = "newton",
    reconcile: bool = True,
    max_iterations: int | None = None,
    gram_schmidt: bool = False,
    first_phase: bool = False,
    paper_rule: object = None,
    anchor: bool = False,
) -> Reference:
    """Solves a problem to `digits` significant digits, or proves that it has no solution. Returns a `Reference`.

    `problem` is a `Problem`, a dict of its keys, or the path of its file. Only a result whose `certified` is true
    carries a guarantee. Each other option is the flag of that name in docs/commands.md#solve.
    """
    options = Options(digits, method, reconcile, max_iterations, gram_schmidt, first_phase, paper_rule, anchor)
    return solve_with(as_problem(problem), options)


def solve_with(problem: Problem, options: Options, observer: Observer | None = None) -> Reference:
    outcome = settle(statement_of(problem), options, observer or Observer())
    return Reference(problem, options, outcome, solve_again)


def solve_again(document: Document, digits: int) -> Document:
    """A solution's document with more digits. It reads the problem as that one did, exactly or reconciled."""
    return solve(document["problem"], digits, reconcile=document["reconciled"] is not None).to_dict()
