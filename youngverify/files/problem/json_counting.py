"""Refuses an array that is typed into a problem's JSON file from a count of its commas, before the file is parsed."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from youngverify.files.axes import Along
from youngverify.files.formats.size_limits import CHUNK, require_within_limits
from youngverify.files.problem.array_keys import ARRAY_KEYS
from youngverify.files.reading import canonical_keys, inside
from youngverify.kernel import limits

_KEY_DEPTH = 1
_DEPTH_CHANGES = {b"[": 1, b"{": 1, b"]": -1, b"}": -1}
_PLAIN = rb'[^"\[\]{}]++'
_ENTRIES = _PLAIN + rb'|"[^"\\,\[\]{}]*+"'
_MARK = rb'("(?:[^"\\]++|\\.)*+"|[\[\]{}])?'
_AMONG_KEYS = re.compile(rb"(%s)?%s" % (_PLAIN, _MARK), re.DOTALL)
# Whole rows are taken in one match, so that a list of a million short ones is quick too.
_IN_A_VALUE = re.compile(rb"((?:%s|\[(?:%s)*+\])*+)%s" % (_ENTRIES, _ENTRIES, _MARK), re.DOTALL)


def require_small_json(path: Path) -> None:
    """Refuses a JSON file that holds a dense array beyond the limits."""
    try:
        if not (path.suffix.lower() == ".json" and path.is_file() and CHUNK < path.stat().st_size <= limits.FILE_BYTES):
            return
        with path.open("rb") as file:
            for key, lists, entries in _counts(file):
                with inside(key):
                    _require_small(ARRAY_KEYS[key].axes or (Along.UNKNOWNS,), lists, entries)
    except OSError:
        pass  # reading it names the cause


def _require_small(axes: tuple[Along, ...], lists: int, entries: int) -> None:
    rows = max(1, lists) if len(axes) == 2 else entries
    require_within_limits(rows, max(1, entries // rows), axes)


def _counts(file: IO[bytes]) -> Iterator[tuple[str, int, int]]:
    """For each dense array under a known key, again and again: its inner lists so far, and its complete entries."""
    key, text = "", b""
    depth = lists = commas = 0
    while (chunk := file.read(CHUNK)) and len(text) < CHUNK:
        text, at = text + chunk.replace(b"\0", b""), 0  # UTF-16 and UTF-32 pad each mark with zeros
        while (found := (_IN_A_VALUE if depth > _KEY_DEPTH else _AMONG_KEYS).match(text, at)) and found.end() > at:
            at, mark = found.end(), found[2]
            if depth > _KEY_DEPTH and key in ARRAY_KEYS:
                lists += found[1].count(b"[") + (1 if mark == b"[" else 0)
                commas += found[1].count(b",")
                if commas and mark != b"{":
                    yield key, lists, commas + 1 if mark == b"]" else commas
            if mark == b"{":
                key = ""  # records, labels and sparse entries are judged once they are parsed
            elif depth == _KEY_DEPTH and mark and mark.startswith(b'"'):
                (key,) = canonical_keys({mark[1:-1].decode("latin-1"): None}, ARRAY_KEYS)
                lists = commas = 0
            depth += _DEPTH_CHANGES.get(mark, 0)
        text = text[at:]  # a string that goes on in the next chunk
