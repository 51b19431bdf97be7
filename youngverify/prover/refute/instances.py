"""A brief search for an instance of a proved claim's hypotheses, in which the points differ and the sequences move."""

from contextlib import suppress
from math import inf

import numpy as np

from youngverify.kernel.errors import InputError, NotEstablished, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.triviality import coincidences
from youngverify.kernel.logic.language.kinds import PRIMAL
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.proofs.checker import absurd
from youngverify.prover.clock import OutOfTime
from youngverify.prover.refute.piecewise.search import RunSearch
from youngverify.prover.refute.piecewise.simplifying import drafted
from youngverify.prover.refute.quick import find_quickly

_BUDGET, _BUDGET_FOR_A_RUN = 200_000, 1_500_000
_QUICK_EFFORT = 0.01


def find_instance(theorem: Theorem) -> Document | None:
    """The least trivial one that is found. Any instance is a counterexample to the statement 0 ≥ 1."""
    search = _InstanceSearch(theorem)
    with suppress(OutOfTime), np.errstate(all="ignore"):
        search.run()
    return search.best


class _InstanceSearch:
    def __init__(self, theorem: Theorem) -> None:
        self._theorem = theorem
        self.best: Document | None = None

    @property
    def _fewest(self) -> float:
        return len(self.best["coincidences"]) if self.best else inf

    def _keeps(self, instance: Document) -> bool:
        """Whether the kernel accepts it, and it is no more trivial than the best so far."""
        with suppress(NotEstablished, InputError):
            if len(found := coincidences(self._theorem, instance)) <= self._fewest:
                self.best = {**instance, "coincidences": found}
                return True
        return False

    def _unless_trivial(self, _: Theorem, instance: Document) -> Document:
        require(self._keeps(instance) and not self._fewest, "the instance is trivial")
        return instance

    def run(self) -> None:
        runs, near = RunSearch(absurd(self._theorem, [])), None
        has_run = any(is_indexed and kind == PRIMAL for (_, is_indexed), kind in self._theorem.kinds.items())
        while self._fewest and runs.bench.work.done < (_BUDGET_FOR_A_RUN if has_run else _BUDGET):
            trial = runs.another_start(near)
            if (draft := drafted(runs.bench, trial)) and self._keeps(draft.instance):
                near = trial
        if self._fewest:
            find_quickly(runs.bench.theorem, judge=self._unless_trivial, effort=_QUICK_EFFORT)
