"""Output files, written whole or not at all."""

import json
import os
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any
from uuid import uuid4

from youngverify.model.errors import InputError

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
    ".xls",
    ".xlsx",
}


def write_bytes(path: str | PathLike[str], content: bytes) -> None:
    target = Path(path)
    temporary = None
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):  # a pipe or a device cannot be replaced
            target.write_bytes(content)
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.parent / f".{uuid4().hex}.part"
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def json_text(value: Any, indent: str = "") -> str:
    """JSON with a key to a line, and with short lists of plain values kept on one line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    flat = json.dumps(value, allow_nan=False)
    if not isinstance(value, list | tuple) or len(flat) <= 100 or (len(indent) > 2 and not isinstance(value[0], dict)):
        return flat
    return "[\n" + ",\n".join(inner + json_text(item, inner) for item in value) + f"\n{indent}]"


def json_bytes(document: Any) -> bytes:
    return (json_text(document) + "\n").encode()


def require_json_name(path: str | PathLike[str]) -> None:
    if (suffix := Path(path).suffix.lower()) in _OTHER_FORMATS:
        raise InputError(f"cannot write {path}: this would be JSON, not {suffix}; --help lists the formats")


def write_json(path: str | PathLike[str], document: Any) -> None:
    require_json_name(path)
    write_bytes(path, json_bytes(document))
