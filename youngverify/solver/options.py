"""What a caller of `solve` may choose."""

from dataclasses import dataclass
from operator import index
from typing import SupportsIndex

from youngverify.algorithms.row_action import METHODS
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.numbers import exact

METHOD_NAMES = ("newton", *METHODS)


@dataclass(frozen=True)
class Options:
    digits: int = 50
    method: str = "newton"
    reconcile: bool = True
    max_iterations: int | None = None
    gram_schmidt: bool = False
    first_phase: bool = False
    paper_rule: object = None
    anchor: bool = False

    def __post_init__(self) -> None:
        if not _is_count(self.digits) or self.digits > limits.DIGITS:
            raise InputError(f"digits: expected a whole number from 1 to {limits.DIGITS:,}, found {brief(self.digits)}")
        if self.method not in METHOD_NAMES:
            raise InputError(f"method: unknown {brief(self.method)}; {suggestion(str(self.method), METHOD_NAMES)}")
        if self.max_iterations is not None and not _is_count(self.max_iterations):
            raise InputError(f"max_iterations: expected a whole number from 1, found {brief(self.max_iterations)}")
        if self.paper_rule is not None and not exact(self.paper_rule, "paper_rule") > 0:
            raise InputError("paper_rule: the tolerance must be positive")
        if self.method == "newton" and (self.gram_schmidt or self.first_phase or self.paper_rule is not None):
            raise InputError("Gram-Schmidt, the first phase and the paper's rule need a row action method, not newton")
        if self.method == "newton" and self.anchor:
            raise InputError("the anchor step ends a sweep, so it needs a row action method, not newton")
        object.__setattr__(self, "digits", int(self.digits))

    def switches(self) -> dict[str, bool]:
        """What, beside the digits and the method, can change a certified result."""
        return {
            "reconcile": bool(self.reconcile),
            "gram_schmidt": bool(self.gram_schmidt),
            "first_phase": bool(self.first_phase),
            **({"anchor": True} if self.anchor else {}),  # left out otherwise, so that stored results still match
        }


def _is_count(value: object) -> bool:
    return isinstance(value, SupportsIndex) and not isinstance(value, bool) and index(value) >= 1
