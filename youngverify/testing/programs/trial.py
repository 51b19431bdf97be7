"""One problem put to a program, and the verdict on what came back."""

import re
import signal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from youngverify.audits.judge import REFERENCE_DIGITS, audit
from youngverify.files.problem import as_problem
from youngverify.files.reading import parse_document, read_text
from youngverify.kernel.errors import InputError, NotEstablished, require
from youngverify.kernel.exact.numbers import exact
from youngverify.solver.results.reference import Reference
from youngverify.solver.solving import solve
from youngverify.testing.programs.process import Ending, run

_PLACES = re.compile(r"\{(problem|answer)\}")
_LONGEST_TIME = 86_400
_HOW_TO_REFUSE = 'to refuse a problem, it writes {"refused": "why"} and exits with 0'
_SILENCES = ("crashed", "timed-out", "no-answer", "unreadable")


@dataclass(frozen=True)
class Trial:
    problem: str  # the text of the file
    verdict: str  # pass, fail or unsettled
    diagnosis: str
    message: str
    output: str = ""

    @property
    def has_reply(self) -> bool:
        return self.diagnosis not in _SILENCES


def _refusal(text: str) -> str | None:
    """The reason, which may be empty. None if the text is no refusal."""
    if text == "null" or text.startswith("refused"):
        return "" if text == "null" else text.removeprefix("refused").lstrip(":").strip()
    document = parse_document(text, ".json") if text.startswith("{") else None
    if document == {}:
        raise InputError(f"it is {{}}, which is how jsonlite writes R's NULL; {_HOW_TO_REFUSE}")
    if not isinstance(document, Mapping) or document.get("refused") in (None, False, [False]):
        return None
    if document.get("x"):
        raise InputError('it has both "x" and "refused"')
    reason = document["refused"]
    return " ".join(part for part in (reason if isinstance(reason, list) else [reason]) if isinstance(part, str))


@dataclass(frozen=True)
class Program:
    command: Sequence[str]
    seconds: float
    rtol: str
    atol: str | None

    def __post_init__(self) -> None:
        if not 0 < self.seconds <= _LONGEST_TIME:
            raise InputError(f"timeout: expected more than 0 and at most {_LONGEST_TIME:,} seconds")
        for name, value in (("rtol", self.rtol), ("atol", self.atol)):
            if value is not None and exact(value, name) < 0:
                raise InputError(f"{name}: a tolerance cannot be negative")
        if not self.command[0]:
            raise InputError("the name of the program is empty")
        if len(self._places()) == 1:
            raise InputError("the command needs both {problem} and {answer}, or neither")

    def _places(self) -> set[str]:
        return {name for argument in self.command for name in _PLACES.findall(argument)}

    def arguments(self, **paths: str) -> list[str]:
        command = self.command if self._places() else [*self.command, "{problem}", "{answer}"]
        return [_PLACES.sub(lambda match: paths[match[1]], argument) for argument in command]

    def trial(self, text: str) -> Trial:
        reference = solve(as_problem(parse_document(text, ".json")), REFERENCE_DIGITS)
        with TemporaryDirectory(prefix="youngverify-", ignore_cleanup_errors=True) as folder:
            problem, answer = Path(folder, "problem.json"), Path(folder, "answer.json")
            problem.write_text(text, encoding="utf-8")
            ending = run(self.arguments(problem=str(problem), answer=str(answer)), self.seconds)
            try:
                diagnosis, message = self._silence(ending, answer) or self._judged(reference, answer)
            except NotEstablished as reason:
                return Trial(text, "unsettled", "no-reference", str(reason))
        return Trial(text, "pass" if diagnosis == "correct" else "fail", diagnosis, message, ending.output)

    def _silence(self, ending: Ending, answer: Path) -> tuple[str, str] | None:
        if ending.status is None:
            return "timed-out", f"the program had not ended after {self.seconds:g} s, and was stopped; see --timeout"
        if ending.status < 0:
            return "crashed", f"the program was ended by signal {-ending.status} ({signal.strsignal(-ending.status)})"
        if ending.status > 0:
            return "crashed", f"the program exited with status {ending.status}; {_HOW_TO_REFUSE}"
        if not answer.is_file() or not answer.stat().st_size:
            place = "{answer}" if self._places() else "its last argument"
            return "no-answer", f"the program exited with 0, but wrote nothing to the file named by {place}"
        return None

    def _judged(self, reference: Reference, answer: Path) -> tuple[str, str]:
        try:
            text = read_text(answer).strip()
            reason = _refusal(text)
            if reason is None:
                if not text.startswith(("[", "{")):
                    answer = answer.replace(answer.with_suffix(".txt"))
                result = audit(reference, answer, self.rtol, self.atol)
                message = "; ".join(filter(None, [result.message, result.trace_message]))
                return result.diagnosis if result.step is None else "broken-step", message
        except InputError as error:
            return "unreadable", f"the answer cannot be read: {str(error).removeprefix(f'{answer}: ')}"
        require(reference.certified, "there is no certified reference to compare with")
        if reference.status == "infeasible":
            return "correct", "the program refused a problem that has no solution"
        message = "the program refused a problem that has a solution"
        return "refused", f"{message}: {reason[:300]}" if reason else message
