"""The tokens of formulas and claims, with errors that point at the place."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief

NUMBER_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER_PATTERN})"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*'*)"
    r"|(?P<symbol>\*\*|<=|>=|==|\S)"
)
_SPELLINGS = {
    "**": "^", "==": "=", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "·": "*", "×": "*",
    "φ": "phi", "ψ": "psi", "π": "pi", "∈": "in",
}  # fmt: skip


class Token(NamedTuple):
    kind: str
    text: str
    position: int


def error_at(source: str, position: int, message: str) -> InputError:
    start = max(0, position - 60)
    shown = "".join(c if c.isprintable() else " " for c in source[start : position + 40])
    return InputError(f"{message} (column {position + 1})\n    {shown}\n    {' ' * (position - start)}^")


class Scanner:
    def __init__(self, source: object, what: str, pattern: re.Pattern[str] = _TOKEN) -> None:
        if not isinstance(source, str):
            raise InputError(f"{what} must be text, found {brief(source)}")
        if len(source) > limits.TEXT_LENGTH:
            raise InputError(f"{what} may have at most {limits.TEXT_LENGTH:,} characters, found {len(source):,}")
        self.source = source
        self.tokens: list[Token] = []
        for match in pattern.finditer(source):
            text = _SPELLINGS.get(match[0], match[0])
            kind = "name" if text in ("phi", "psi", "pi", "in") else str(match.lastgroup)
            self.tokens.append(Token(kind, text, match.start()))
        self.tokens.append(Token("end", "", len(source)))
        self._index = 0
        self._depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self._index]

    @property
    def previous(self) -> Token:
        return self.tokens[self._index - 1]

    def take(self) -> Token:
        token = self.next
        self._index = min(self._index + 1, len(self.tokens) - 1)
        return token

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.next.text in texts else None

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(repr(text) if text else "an operator or the end")

    def error(self, message: str, token: Token) -> InputError:
        return error_at(self.source, token.position, message)

    def unexpected(self, wanted: str) -> InputError:
        found = brief(self.next.text) if self.next.text else "the end"
        return self.error(f"expected {wanted}, found {found}", self.next)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise self.error(f"nested deeper than the limit of {limits.NESTING}", self.next)
        yield
        self._depth -= 1
