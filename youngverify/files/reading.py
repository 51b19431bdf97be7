"""Files opened and decoded, and JSON and TOML as people save them. Numbers stay as they were typed."""

import codecs
import io
import json
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeVar

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief

_Key = TypeVar("_Key")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {"\u2212": "-", "\u00a0": " "}
# Outside strings: a Unicode minus, a no-break space, or the D of a Fortran exponent.
_STRING_OR_SPELLING = re.compile(
    r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|([\u2212\u00a0])|(?<![A-Za-z_])([0-9]+(?:\.[0-9]+)?)[dD](?=[+\-\u2212]?[0-9])'
)


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Names the place in any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_bytes(path: Path) -> bytes:
    """The content of a file. One that is empty, unreadable or too large is an InputError."""
    try:
        if path.stat().st_size <= limits.FILE_BYTES:
            with path.open("rb") as file:
                content = file.read() if path.is_file() else file.read(limits.FILE_BYTES // 16)
            if content.strip():
                return content
            raise InputError("the file is empty")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("this is not a valid file name") from None
    raise InputError(f"the file is beyond the limit of {limits.FILE_BYTES >> 20:,} MiB")


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line breaks."""
    content = read_bytes(path)
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and 10 * content[:200].count(0) > len(content[:200]):
        encodings = ["utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252")


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table = dict(pairs)
    if len(table) < len(pairs):
        keys = [key for key, _ in pairs]
        raise InputError(f"the key {brief(next(key for key in table if keys.count(key) > 1))} is given twice")
    return table


def _parse(text: str, is_toml: bool) -> object:
    if is_toml:
        return tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    return json.loads(
        text,
        parse_float=str,
        parse_constant=str,
        parse_int=lambda digits: int(digits) if len(digits) < 19 else digits,
        object_pairs_hook=_unique_keys,
    )


def _respelt(match: re.Match[str]) -> str:
    return _PLAIN[match[1]] if match[1] else f"{match[2]}e" if match[2] else match[0]


def parse_document(text: str, suffix: str) -> object:
    """JSON or TOML as plain data, with each decimal as the text that was typed."""
    is_toml = suffix == ".toml" or (suffix != ".json" and not re.match(r"\s*(\{|\[\s*[-+0-9.\[\"])", text))
    try:
        try:
            document = _parse(text, is_toml)
        except (json.JSONDecodeError, tomllib.TOMLDecodeError):
            document = _parse(_STRING_OR_SPELLING.sub(_respelt, text), is_toml)
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"nested deeper than the limit of {limits.NESTING}") from None
    except ValueError as error:
        raise InputError(f"not valid {'TOML' if is_toml else 'JSON'}: {error}") from None
    return document


def read_document(path: Path) -> object:
    """The plain data in a JSON or TOML file."""
    return parse_document(read_text(path), path.suffix.lower())


def canonical_keys(table: Mapping[_Key, object], known: Iterable[str]) -> dict[_Key | str, object]:
    """Keys in any letter case, and with spaces or hyphens for underscores, become the known ones."""
    spelling = {key.lower(): key for key in known}
    renamed: dict[_Key | str, object] = {}
    for key, value in table.items():
        name = spelling.get(re.sub(r"[\s-]", "_", key.strip().lower()), key) if isinstance(key, str) else key
        if name in renamed:
            raise InputError(f"the key {brief(name)} is given twice, in different spellings")
        renamed[name] = value
    return renamed


def _open(path: Path) -> IO[bytes]:
    try:
        if path.is_file() and 0 < path.stat().st_size <= limits.FILE_BYTES:
            return path.open("rb")
    except (OSError, ValueError):
        pass  # reading it names the cause
    return io.BytesIO(read_bytes(path))


@contextmanager
def opened(path: Path, kind: str) -> Iterator[IO[bytes]]:
    """A seekable stream. Whatever goes wrong while it is read becomes an InputError."""
    with _open(path) as stream:
        try:
            yield stream
        except InputError:
            raise
        except Exception as error:  # the readers of NumPy, SciPy and gzip raise all kinds on a damaged file
            raise InputError(f"not a readable {kind} file: {str(error)[:200]}") from None
