"""The signs that a rational function may take on the whole range of the scalars."""

from collections.abc import Iterable
from copy import copy
from typing import TypeAlias

from youngverify.kernel.errors import require
from youngverify.kernel.logic.language.forms import Item
from youngverify.kernel.logic.language.ratios import ONE, Ratio, Variables

Sign: TypeAlias = frozenset[int]
POSITIVE, NOUGHT, ANY = frozenset({1}), frozenset({0}), frozenset({-1, 0, 1})
SIGNS: dict[str, Sign] = {
    ">": POSITIVE, "=": NOUGHT, "<": frozenset({-1}), ">=": ANY - {-1}, "<=": ANY - {1}, "!=": ANY - {0},
}  # fmt: skip


def product_of(signs: Iterable[Sign]) -> Sign:
    """The signs that a product may have, from those of its factors."""
    result = POSITIVE
    for sign in signs:
        result = frozenset(a * b for a in result for b in sign)
    return result


def sum_of(signs: Iterable[Sign]) -> Sign:
    """The signs that a sum may have, from those of its terms."""
    result = NOUGHT
    for sign in signs:
        result = frozenset(c for a in result for b in sign for c in (ANY if a * b < 0 else (a or b,)))
    return result


class Signs:
    """What is known of the signs of rational functions, on the range of the scalars in one case.

    Every function that it is asked or told about must be defined on the whole range.
    """

    def __init__(self, variables: Variables[Item]) -> None:
        self._variables = variables
        self.known: dict[Ratio, Sign] = {}  # by functions whose leading coefficient is 1

    def copy(self) -> "Signs":
        twin = copy(self)
        twin.known = dict(self.known)
        return twin

    @property
    def is_void(self) -> bool:
        """Whether the range is empty."""
        return not all(self.known.values())

    def of(self, value: Ratio) -> Sign:
        if not value:
            return NOUGHT
        lead, monic = _split(value)
        parts = (self._of_power(factor, exponent) for factor, exponent in monic.factors[1])
        sign = product_of(parts) & self.known.get(monic, ANY) & self.known.get(ONE / monic, ANY)
        return product_of([lead, sign])

    def _of_power(self, factor: Ratio, exponent: int) -> Sign:
        sign = self.known.get(factor, ANY) - ({0} if exponent < 0 else set())
        for item, variable in self._variables.ratios.items():
            if isinstance(item.subject, Ratio) and variable == factor:  # a base to the power k, which may be 0
                base = self.of(item.subject)
                sign &= base | POSITIVE
        return frozenset(each ** abs(exponent) for each in sign)

    def note(self, value: Ratio, sign: Sign) -> None:
        sign &= self.of(value)
        if not sign:
            self.known[ONE] = sign
        if not (value and sign):
            return
        lead, monic = _split(value)
        self.known[monic] = product_of([lead, sign])
        for factor, exponent in monic.factors[1]:
            if exponent < 0 or 0 not in sign:
                self.known[factor] = self.known.get(factor, ANY) - {0}

    def assume_nonzero(self, value: Ratio) -> None:
        self.note(value, SIGNS["!="])

    def require_nonzero(self, value: Ratio) -> None:
        require(0 not in self.of(value), "a denominator is not shown to differ from 0 on the whole range")


def _split(value: Ratio) -> tuple[Sign, Ratio]:
    lead = value.top.leading_coefficient()
    return frozenset({1 if lead > 0 else -1}), value if lead == 1 else Ratio(value.top / lead, value.bottom)
