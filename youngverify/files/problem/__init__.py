"""Problems as users bring them: from JSON, TOML, array files and Python."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from youngverify.files.axes import Along, axes_of_x
from youngverify.files.formats.options import is_pandas
from youngverify.files.grids.labels import Axis
from youngverify.files.grids.sources import EXAMPLE_PREFIX, EXAMPLES, SUFFIXES
from youngverify.files.problem.assembly import Assembled, assemble
from youngverify.files.problem.attributes import Attributes
from youngverify.files.problem.json_counting import require_small_json
from youngverify.files.problem.label_keys import LABEL_KEYS
from youngverify.files.problem.names import Labelling, Names
from youngverify.files.problem.stored_types import with_stored_types
from youngverify.files.reading import inside, parse_document, read_document
from youngverify.files.records.roster import Roster
from youngverify.files.writing import write_json
from youngverify.kernel.errors import InputError, suggestion
from youngverify.kernel.problems.forms import FORMATS
from youngverify.kernel.problems.statement import StatedProblem

_DEPTH = 4  # of a frame with options, as a margin's totals


def example_names(suffix: str = ".json") -> list[str]:
    """The names of the shipped examples with that suffix."""
    return sorted(entry.name.removesuffix(suffix) for entry in EXAMPLES.iterdir() if entry.name.endswith(suffix))


def example_text(name: str, suffix: str) -> str:
    if name.lower() not in (known := example_names(suffix)):
        raise InputError(f"there is no such example; {suggestion(name, known)}")
    return (EXAMPLES / f"{name.lower()}{suffix}").read_text(encoding="utf-8")


def read_file_or_example(path: str | PathLike[str], suffix: str) -> object:
    """The document in a JSON or TOML file, or in `example:NAME`."""
    if not str(path).startswith(EXAMPLE_PREFIX):
        return read_document(Path(path))
    return parse_document(example_text(str(path).removeprefix(EXAMPLE_PREFIX), suffix), suffix)


def _assembled(document: object, folder: Path) -> Assembled:
    parts = assemble(document, folder)
    return replace(parts, statement=with_stored_types(parts.statement, document, folder))


class Problem(Attributes):
    """A problem in any form, held exactly. Make one with `load` or `from_dict`.

    Its keys are attributes that hold the nearest doubles, and `A` and `b` exist for every form.
    docs/files.md#a-problems-attributes lists them. `notes` says what was passed over or reordered in reading it.
    """

    def __init__(self, parts: Assembled, indexes: Sequence[object] = ()) -> None:
        self._statement, self._array_files, self._roster = parts.statement, parts.files, parts.roster
        self._indexes = indexes
        self.notes = tuple(parts.notes)  # what reading passed over or reordered
        self.axes: Mapping[Along, Axis] = dict(parts.axes)  # only those that the user labelled

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Problem":
        """Reads a JSON or TOML file, or `example:NAME`. A saved solution gives the problem that it holds."""
        with inside(path):
            if str(path).lower().endswith(SUFFIXES):
                raise InputError("this is an array; a problem is a JSON or TOML file, which may name such files")
            require_small_json(Path(path))
            document = read_file_or_example(path, ".json")
            if isinstance(document, dict) and str(document.get("format")).startswith("youngverify-solution/"):
                labels, document = (
                    {key: document[key] for key in LABEL_KEYS if key in document},
                    document.get("problem"),
                )
                document = document | labels if isinstance(document, dict) else document
            return cls(_assembled(document, Path(path).parent))

    @classmethod
    def from_dict(cls, values: Mapping[str, object]) -> "Problem":
        """Takes the keys of a file, with lists, NumPy or SciPy arrays, or pandas objects as values."""
        return cls(_assembled(values, Path()), indexes_in(values))

    def to_dict(self) -> dict[str, Any]:
        """The keys, with their exact numbers and without labels."""
        return self._statement.document()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the problem and its labels as one JSON file, which `load` reads."""
        labels = labelling_of(self).document()
        version = 3 if self._statement.stored_as else 2 if labels else self._statement.version
        write_json(path, {"format": FORMATS[version - 1], **self.to_dict(), **labels})

    @property
    def form(self) -> str:
        """One of "projection", "young", "table", "transport" and "calibration"."""
        return self._statement.form

    @property
    def phi(self) -> str:
        """The generator's name or formula."""
        return self._statement.general.generator.name

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of x."""
        return self._statement.shape

    def __eq__(self, other: object) -> bool:
        """Problems with the same numbers are equal, whatever their labels and the types that they were stored as."""
        untyped = {"stored_as": None}
        return isinstance(other, Problem) and self.to_dict() | untyped == other.to_dict() | untyped

    def __hash__(self) -> int:
        return hash((self.form, self._statement.general.targets))

    def __repr__(self) -> str:
        matrix = self._statement.general.matrix
        if matrix.width <= 64 and matrix.height <= 16:
            return f"Problem.from_dict({self.to_dict()!r})"
        return f"<Problem: {self.form} form, {self.phi}, {matrix.width:,} unknowns, {matrix.height:,} constraints>"


# Functions and not attributes, so that the public class shows only what is documented.
def statement_of(problem: Problem) -> StatedProblem:
    return problem._statement


def labelling_of(problem: Problem) -> Labelling:
    x = tuple(map(problem.axes.get, axes_of_x(len(problem.shape))))
    return Labelling(x, problem.axes.get(Along.CONSTRAINTS), problem.axes.get(Along.INEQUALITIES))


def names_of(problem: Problem) -> Names:
    return Names(problem._statement, labelling_of(problem))


def records_of(problem: Problem) -> Roster | None:
    return problem._roster


def indexes_of(problem: Problem) -> Sequence[object]:
    """Those of the pandas objects that it was made from."""
    return problem._indexes


def array_files_of(problem: Problem) -> Sequence[Path]:
    return problem._array_files


def as_problem(source: object) -> Problem:
    """A problem from a `Problem`, the name of its file, or its keys."""
    if isinstance(source, Problem):
        return source
    return (
        Problem.load(source)
        if isinstance(source, str | PathLike)
        else Problem(_assembled(source, Path()), indexes_in(source))
    )


def indexes_in(value: object, depth: int = 0) -> list[object]:
    """The indexes of the pandas objects in a document. A result gets them back, with their types and levels."""
    if is_pandas(value):
        return list(getattr(value, "axes", ()))
    if depth == _DEPTH:
        return []
    if isinstance(value, Mapping):
        return [index for part in value.values() for index in indexes_in(part, depth + 1)]
    if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping) and "totals" in value[0]:
        return [index for part in value for index in indexes_in(part, depth + 1)]
    return []
