"""Prove, refute and certify statements and solutions in Young programming."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["InputError", "Problem", "YoungVerifyError", "audit", "check", "prove", "solve"]

if TYPE_CHECKING:
    from youngverify.auditing import audit
    from youngverify.checking import check
    from youngverify.files.problem import Problem
    from youngverify.model.errors import InputError, YoungVerifyError
    from youngverify.prover import prove
    from youngverify.solvers.reference import solve

# Imported on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    "audit": "auditing",
    "check": "checking",
    "Problem": "files.problem",
    "InputError": "model.errors",
    "YoungVerifyError": "model.errors",
    "prove": "prover",
    "solve": "solvers.reference",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'youngverify' has no attribute {name!r}")
    return getattr(import_module(f"youngverify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
