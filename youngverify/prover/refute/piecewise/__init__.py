"""The search for counterexamples, as runs with functions in pieces.

Once the scalars that multiply and the primal points are chosen, all else is linear: the functions' slopes, the dual
points and the scalars that only add. So a local search moves the former, and a linear program finds the latter.
"""

from youngverify.prover.refute.piecewise.search import find_run

__all__ = ["find_run"]
