"""Margins are matched to a table by position. Labels that show another order are therefore an error."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from youngverify.files.arrays import TEXT_SUFFIXES
from youngverify.files.delimited import is_label
from youngverify.files.reading import read_text
from youngverify.model.errors import InputError, brief


def labels(source: Any) -> list[Any]:
    """Those of a text file or of a pandas object, in reading order: a table's columns, then its rows."""
    if isinstance(source, Path):
        cells = re.split(r"[,;|\t\n]", read_text(source)) if source.suffix.lower() in TEXT_SUFFIXES else []
        return [word.casefold() for cell in cells if is_label(word := cell.strip(' "'))]
    axes = reversed(getattr(source, "axes", []))
    return [str(label).casefold() for axis in axes if type(axis).__name__ != "RangeIndex" for label in axis]


def require_same_order(key: str, table: Sequence[Any], margin: Sequence[Any], length: int) -> None:
    """A label may stand in the table twice, first over a column and then before a row."""
    margin = margin[-length:]
    place = {label: k for k, label in (list(enumerate(table))[:: 1 if key == "row_sums" else -1])}
    if len(set(margin)) == length and set(margin) <= place.keys():
        for found, expected in zip(margin, sorted(margin, key=place.__getitem__), strict=True):
            if found != expected:
                raise InputError(f"{key}: {brief(found)} stands where the table has {brief(expected)}; reorder it")
