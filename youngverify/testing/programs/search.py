"""A check's first failure, and then the smallest problem with the same diagnosis.

Hypothesis needs hundreds of runs to make a problem smaller, and a program may take seconds to start. But drawing is
cheap. So small problems are tried first, and Hypothesis shrinks the least of them that fails.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from math import inf, prod
from tempfile import TemporaryDirectory
from time import monotonic

from hypothesis.configuration import set_hypothesis_home_dir

from youngverify.files.problem import Problem
from youngverify.kernel.errors import InputError
from youngverify.testing.checks import SolverCheck
from youngverify.testing.programs.problem_text import problem_text
from youngverify.testing.programs.trial import Trial

_POOL = 200
_OF_EACH_SIZE = 3


class _Failed(Exception):
    """Tells Hypothesis to shrink."""


class _Stop(BaseException):
    """Passes through Hypothesis."""


@contextmanager
def _caches_elsewhere() -> Iterator[None]:
    """Or Hypothesis leaves them in the user's folder."""
    with TemporaryDirectory(prefix="youngverify-") as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


def _size(problem: Problem) -> int:
    return prod(problem.shape)


class Search:
    def __init__(self, check: SolverCheck, trial: Callable[[str], Trial]) -> None:
        self._check, self._trial = check, trial
        self._least: tuple[float, float] = (inf, inf)  # the entries of x, and the length of the file
        self._obstacle: Exception | None = None
        self.passed: set[str] = set()  # before the first failure
        self.smallest: Trial | None = None
        self.unsettled: Trial | None = None
        self.is_cut_short = False

    def run(self, examples: int, shrink_seconds: float) -> None:
        def until_failure(problem: Problem) -> None:
            if self._fails(problem):
                raise _Stop

        with _caches_elsewhere(), suppress(_Stop):
            self._draw(until_failure, examples)
            if self.smallest and not isinstance(self._check.problems, Problem):
                start = monotonic()
                has_smaller = self._try_small_ones(start + shrink_seconds / 4, start + shrink_seconds * 3 / 4)
                self._shrink(_POOL if has_smaller else examples, start + shrink_seconds)
        if self._obstacle:
            raise self._obstacle

    def _draw(self, visit: Callable[[Problem], None], examples: int) -> None:
        with suppress(_Failed, _Stop):
            self._check.run(visit, examples)

    def _fails(self, problem: Problem) -> bool:
        try:
            trial = self._trial(problem_text(problem))
        except (InputError, OSError) as error:  # no fault of this problem, so there is nothing to shrink
            self._obstacle = error
            raise _Stop from None
        if trial.verdict == "unsettled":
            self.unsettled = self.unsettled or trial
        elif trial.verdict == "pass" and not self.smallest:
            self.passed.add(trial.problem)
        if trial.verdict != "fail" or trial.diagnosis != (self.smallest or trial).diagnosis:
            return False
        if (size := (_size(problem), len(trial.problem))) < self._least:
            self._least, self.smallest = size, trial
        return True

    def _try_small_ones(self, end_of_drawing: float, deadline: float) -> bool:
        pool = []

        def collect(problem: Problem) -> None:
            if monotonic() >= end_of_drawing:
                raise _Stop
            if _size(problem) < self._least[0]:
                pool.append(problem)

        self._draw(collect, _POOL)
        alike = (islice(group, _OF_EACH_SIZE) for _, group in groupby(sorted(pool, key=_size), _size))
        return any(monotonic() < deadline and self._fails(problem) for group in alike for problem in group)

    def _shrink(self, examples: int, deadline: float) -> None:
        """The draws are seeded, so they come to the smallest failure again."""
        assert self.smallest is not None
        start, largest, has_begun = self.smallest.problem, self._least[0], False

        def visit(problem: Problem) -> None:
            nonlocal has_begun
            if monotonic() >= deadline:
                self.is_cut_short = True
                raise _Stop
            has_begun = has_begun or problem_text(problem) == start
            if has_begun and _size(problem) <= largest and self._fails(problem):
                raise _Failed

        self._draw(visit, examples)
