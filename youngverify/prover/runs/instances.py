"""A brief search for an instance of a proved claim's hypotheses, in which the points differ and the sequences move."""

from contextlib import suppress

import numpy as np

from youngverify.kernel.claims.claim import PRIMAL
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.instances import coincidences
from youngverify.kernel.theorems.proofs import absurd
from youngverify.kernel.theorems.theorem import Theorem
from youngverify.prover.runs.search import RunSearch
from youngverify.prover.runs.simplifying import drafted
from youngverify.prover.runs.trials import Trial

_BUDGET, _BUDGET_FOR_A_RUN = 200_000, 1_500_000


def find_instance(theorem: Theorem) -> Document | None:
    """The least trivial one that is found. Any instance is a counterexample to the statement 0 ≥ 1."""
    search = RunSearch(absurd(theorem, []))
    has_run = any(is_indexed and kind == PRIMAL for (_, is_indexed), kind in theorem.kinds.items())
    budget = _BUDGET_FOR_A_RUN if has_run else _BUDGET
    best: tuple[Trial, Document] | None = None
    with np.errstate(all="ignore"):
        while search.bench.work.done < budget and not (best and not best[1]["coincidences"]):
            trial = search.another_start(near=best[0] if best else None)
            if draft := drafted(search.bench, trial):
                with suppress(NotEstablished, InputError):
                    found = coincidences(theorem, draft.instance)
                    if best is None or len(found) <= len(best[1]["coincidences"]):
                        best = trial, {**draft.instance, "coincidences": found}
    return best[1] if best else None
