"""One problem of a batch: what a worker does with it, and how that is stored."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from os.path import isfile
from pathlib import Path

from youngverify.check_files import check
from youngverify.files.problem import Problem, labelling_of, statement_of
from youngverify.files.problem.assembly import is_reading_note
from youngverify.files.problem.label_keys import LABEL_KEYS
from youngverify.files.reading import read_document
from youngverify.files.writing import WriteError, json_bytes, staged
from youngverify.kernel.errors import InputError, YoungVerifyError
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.solutions import FORMATS
from youngverify.solver.options import Options
from youngverify.solver.presolve.reducing import NoSolution, Presolve
from youngverify.solver.results.exports import EXPORTS, exported
from youngverify.solver.results.reference import nearest_of
from youngverify.solver.solving import solve_again, solve_with


@dataclass(frozen=True)
class Work:
    status: str
    certified: bool
    reused: bool
    message: str
    files: dict[str, bytes]
    outdated: dict[str, bytes]  # the exports of the result that this one replaces


def task(source: str, path: Path, options: Options, formats: Sequence[str]) -> Callable[[], Work]:
    """Reads all that the work needs, so that it can be done anywhere."""
    present = [name for name in EXPORTS if isfile(path.with_suffix(f".{name}"))]
    return partial(_solved, Problem.load(source), options, _earlier_result(path), formats, present)


def _still_serves(earlier: Document, problem: Problem, options: Options) -> bool:
    with suppress(InputError, LookupError, TypeError):
        same = (earlier["digits"], earlier["method"], earlier["options"]) == (
            options.digits,
            options.method,
            options.switches(),
        )
        return (
            same
            and options.paper_rule is None
            and Problem.from_dict(earlier["problem"]) == problem
            and {key: earlier[key] for key in LABEL_KEYS if key in earlier} == labelling_of(problem).document()
            and tuple(filter(is_reading_note, map(str, earlier["notes"]))) == problem.notes
            and check(earlier).accepted
            and _is_reconciled_alike(earlier, problem, options)
        )
    return False


def _is_reconciled_alike(earlier: Document, problem: Problem, options: Options) -> bool:
    """An earlier release, or other types of the same numbers, may have taken rounding error for a constraint."""
    presolve = Presolve(statement_of(problem), options.reconcile)
    with suppress(NoSolution):
        presolve.start()
    if earlier["reconciled"] is None:
        return presolve.reconciled is None
    return bool(earlier["problem"].get("stored_as") == (statement_of(problem).stored_as or None))


def _solved(
    problem: Problem, options: Options, earlier: Document, formats: Sequence[str], present: Sequence[str]
) -> Work:
    reused = _still_serves(earlier, problem, options)
    reference = None if reused else solve_with(problem, options)
    document, nearest = (earlier, None) if reference is None else (reference.to_dict(), partial(nearest_of, reference))
    status, certified = document["status"], document["certified"]
    is_solved = certified and status == "optimal"
    files = {name: exported(name, document, solve_again, nearest) for name in formats if is_solved}
    outdated = {}
    if not reused:
        files["json"] = json_bytes(document)
        for name in present:
            with suppress(YoungVerifyError, LookupError, TypeError, ValueError):
                outdated[name] = exported(name, earlier, solve_again)
    return Work(status, certified, reused, "" if is_solved else document["notes"][0], files, outdated)


def _earlier_result(path: Path) -> Document:
    """What an earlier run left there. A damaged file counts as nothing; somebody else's file is never replaced."""
    try:
        document = read_document(path) if isfile(path) else None
    except InputError:
        return {}
    if isinstance(document, dict) and document.get("format") in FORMATS:
        return document
    if document:
        raise InputError(f"{path} is in the way, and is not a result of solve")
    return {}


def store(work: Work, path: Path) -> None:
    """An export of the earlier result goes with it, so that it cannot be taken for the new one."""
    targets = {name: path.with_suffix(f".{name}") for name in (*EXPORTS, "json")}
    if not work.reused:
        _earlier_result(path)  # somebody's file may have come in the meantime
    try:
        wanted = [name for name in EXPORTS if name in work.files or name in work.outdated]
        found = {name: targets[name].read_bytes() for name in wanted if isfile(targets[name])}
        for name, content in found.items():
            if name in work.files and content not in (work.files[name], work.outdated.get(name)):
                raise InputError(f"{targets[name]} is in the way, and is not an export of this problem")
        with staged({targets[name]: content for name, content in work.files.items()}):
            for name, content in found.items():
                if name not in work.files and content == work.outdated[name]:
                    targets[name].unlink()
    except OSError as error:
        raise WriteError(f"cannot replace {error.filename}: {error.strerror}") from None
