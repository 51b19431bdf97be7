"""Output files, written whole or not at all."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from uuid import uuid4

from youngverify.kernel.errors import InputError

_LINE = 100
_OTHER_FORMATS = {
    ".csv",
    ".html",
    ".mat",
    ".md",
    ".mtx",
    ".npy",
    ".npz",
    ".pdf",
    ".tex",
    ".toml",
    ".tsv",
    ".v",
    ".xls",
    ".xlsx",
}


class WriteError(InputError):
    """A file could not be written. What was there before is still there."""


@contextmanager
def _writing(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise WriteError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def staged(files: Mapping[Path, bytes]) -> Iterator[None]:
    """Writes the files under other names, and puts them in place after the block. So a full disk replaces none."""
    moves = []
    try:
        for path, content in files.items():
            with _writing(path):
                if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                    path.write_bytes(content)
                    continue
                target = Path(os.path.realpath(path))
                if not target.parent.exists():
                    target.parent.mkdir(parents=True, exist_ok=True)
                temporary = target.parent / f".{uuid4().hex}.part"
                moves.append((path, temporary, target))
                with temporary.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
        yield
        for path, temporary, target in moves:
            with _writing(path):
                temporary.replace(target)
    finally:
        for _, temporary, _ in moves:
            with suppress(OSError):
                temporary.unlink()


def write_together(files: Mapping[Path, bytes]) -> None:
    """Writes all of the files, or none."""
    with staged(files):
        pass


def write_bytes(path: str | PathLike[str], content: bytes) -> None:
    write_together({Path(path): content})


def json_text(value: object, indent: str = "") -> str:
    """JSON with a key to a line, and with short lists of plain values kept on one line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(value) > _LINE and len(indent) <= 2 and set(map(type, value)) <= {str, int}:
        items = json.dumps(value, separators=(f",\n{inner}", ": "))[1:-1]  # the same lines, in one call
        return f"[\n{inner}{items}\n{indent}]"
    flat = json.dumps(value, allow_nan=False)
    if (
        not isinstance(value, list | tuple)
        or len(flat) <= _LINE
        or (len(indent) > 2 and not isinstance(value[0], dict))
    ):
        return flat
    return "[\n" + ",\n".join(inner + json_text(item, inner) for item in value) + f"\n{indent}]"


def json_bytes(document: object) -> bytes:
    return (json_text(document) + "\n").encode()


def require_json_name(path: str | PathLike[str]) -> None:
    """Refuses a file name whose suffix promises another format."""
    if (suffix := Path(path).suffix.lower()) in _OTHER_FORMATS:
        raise InputError(f"cannot write {path}: this would be JSON, not {suffix}; --help lists the formats")


def write_json(path: str | PathLike[str], document: object) -> None:
    require_json_name(path)
    write_bytes(path, json_bytes(document))
