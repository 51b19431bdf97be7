"""The named checks of a scope, run against a program."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from youngverify.kernel.errors import InputError
from youngverify.testing.checks import SolverCheck, named_checks, reasons, require_problems
from youngverify.testing.programs.search import Search
from youngverify.testing.programs.trial import Program, Trial
from youngverify.testing.scope import Scope

_PATIENCE = 3  # failed checks, for a program that has yet to give any reply


@dataclass(frozen=True)
class Result:
    check: str
    verdict: str  # pass, fail, known-failure, unsettled or skipped
    problems: int = 0  # the different ones that passed, before any failure
    diagnosis: str | None = None
    message: str | None = None
    trial: Trial | None = None
    is_cut_short: bool = False  # whether shrinking ran out of time

    def file_in(self, folder: Path) -> Path:
        """Named by its content too, so that no other problem is overwritten."""
        assert self.trial is not None
        return folder / f"{self.check}-{sha256(self.trial.problem.encode()).hexdigest()[:8]}.json"


def chosen_checks(
    scope: Scope, only: Sequence[str], skip: Sequence[str], known: Sequence[str]
) -> dict[str, SolverCheck]:
    require_problems(scope)
    checks = named_checks(scope)
    for option, names in (("check", only), ("skip", skip), ("known-failure", known)):
        reasons(names, list(checks), option)
    chosen = {name: checks[name] for name in only or checks}
    if all(check.problems is None or name in skip for name, check in chosen.items()):
        raise InputError(f"no check is left to run for {scope}")
    return chosen


def _result(name: str, search: Search, is_known: bool) -> Result:
    passed, trial = len(search.passed), search.smallest or search.unsettled
    if trial is not None:
        verdict = "known-failure" if is_known and trial.verdict == "fail" else trial.verdict
        return Result(name, verdict, passed, trial.diagnosis, trial.message, trial, search.is_cut_short)
    if is_known:
        return Result(name, "fail", passed, "unexpected-pass", "it is listed as a known failure, but passes")
    return Result(name, "pass", passed)


def results(
    program: Program,
    checks: Mapping[str, SolverCheck],
    known: Sequence[str],
    skip: Sequence[str],
    examples: int,
    shrink_seconds: float,
) -> Iterator[Result]:
    replies = failures = 0

    @cache  # checks share their simplest problems, and Hypothesis repeats a failing one
    def trial(text: str) -> Trial:
        nonlocal replies
        found = program.trial(text)
        replies += found.has_reply
        return found

    for name, check in checks.items():
        if name in skip:
            yield Result(name, "skipped", message="listed in --skip")
        elif check.problems is None:
            yield Result(name, "skipped", message="no such problem exists for these options")
        elif failures >= _PATIENCE and not replies:
            yield Result(name, "skipped", message="the program has not yet replied to any problem")
        else:
            search = Search(check, trial)
            search.run(examples, 0 if name in known else shrink_seconds)
            result = _result(name, search, name in known)
            failures += result.verdict == "fail"
            yield result
