"""The search for counterexamples in the wider language.

Once the scalars that multiply and the primal points are chosen, all else is linear: the functions' slopes, the dual
points and the scalars that only add. So a local search moves the former, and a linear program finds the latter.
"""

from youngverify.prover.runs.instances import find_instance
from youngverify.prover.runs.search import find_run

__all__ = ["find_instance", "find_run"]
