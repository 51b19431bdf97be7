"""The options that a user may give with a file or a frame."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath

from youngverify.files.formats.cells import is_number
from youngverify.files.reading import canonical_keys
from youngverify.kernel.errors import InputError, brief, suggestion


@dataclass(frozen=True)
class Choice:
    """`{"file": …}` or `{"frame": …}` with its options. None leaves the matter to the shapes."""

    file: str = ""
    header: bool | None = None
    index: bool | None = None
    totals: bool | None = None
    sheet: str | int | None = None
    column: str | int | None = None
    frame: object = None
    label_columns: tuple[str, ...] = ()  # `index`, where it gives names
    fill: object = None  # for the cells that a long form does not list
    repeated: str | None = None
    decimal: str | None = None
    comments: bool | None = None
    percent: bool = False  # no option: the key decides whether percent signs may be dropped

    @property
    def column_names(self) -> tuple[str, ...]:
        return (*self.label_columns, self.column) if isinstance(self.column, str) else self.label_columns

    @property
    def is_for_long_form(self) -> bool:
        return bool(self.label_columns or self.repeated) or self.fill is not None


def _are_names(option: object) -> bool:
    return isinstance(option, list | tuple) and bool(option) and all(isinstance(name, str) for name in option)


_SWITCH = (lambda option: isinstance(option, bool), "true or false")
_PART = (lambda option: type(option) in (str, int), "a name or a number")
_OPTIONS: dict[str, tuple[Callable[[object], bool], str]] = {
    "file": (lambda option: isinstance(option, str | PathLike), "the name of a file"),
    "header": _SWITCH,
    "index": (lambda option: isinstance(option, bool | str) or _are_names(option), "true or false, or columns' names"),
    "totals": _SWITCH,
    "comments": _SWITCH,
    "decimal": (lambda option: option in (".", ","), '"." or ","'),
    "sheet": _PART,
    "column": _PART,
    "fill": (lambda option: type(option) in (int, float, str) and is_number(option), "a number"),
    "repeated": (lambda option: option == "sum", '"sum"'),
}


def unboxed(value: object) -> object:
    """The item of a list of one. R has no scalars, so jsonlite writes each as such a list."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def is_pandas(value: object) -> bool:
    """Whether it is a series or a data frame. pandas is not imported to find out."""
    pandas = sys.modules.get("pandas")
    return bool(pandas and isinstance(value, pandas.Series | pandas.DataFrame))


def file_choice(value: object) -> Choice | None:
    """The file or frame that a value names, with its options. None if it is any other value."""
    if isinstance(value, str | PathLike):
        return Choice(fspath(value))
    if not isinstance(value, Mapping):
        return None
    frame = value["frame"] if is_pandas(value.get("frame")) else None
    if frame is None and not any(str(key).strip().lower() == "file" for key in value):
        return None
    given = {key: option for key, option in value.items() if frame is None or key != "frame"}
    options = {key: unboxed(option) for key, option in canonical_keys(given, _OPTIONS).items()}
    for key, option in options.items():
        if key not in _OPTIONS:
            raise InputError(f"unknown key {brief(key)}; {suggestion(str(key), _OPTIONS)}")
        if frame is not None and key in ("file", "sheet", "header", "decimal", "comments"):
            raise InputError(f"{key}: it has no meaning for a frame")
        is_valid, wanted = _OPTIONS[key]
        if (option is not None or key == "file") and not is_valid(option):
            raise InputError(f"{key}: expected {wanted}, found {brief(option)}")
    if isinstance(index := options.get("index"), str | list | tuple):
        options |= {"index": None, "label_columns": (index,) if isinstance(index, str) else tuple(index)}
    if isinstance(options.get("column"), str):
        options = {"header": True} | options
    if isinstance(path := options.get("file"), PathLike):
        options["file"] = fspath(path)
    return Choice(frame=frame, **options)  # type: ignore[arg-type]
