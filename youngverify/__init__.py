"""Prove, refute and certify statements and solutions in Young programming."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = ["InputError", "Problem", "YoungVerifyError", "audit", "check", "prove", "solve"]

if TYPE_CHECKING:
    from youngverify.audits import audit
    from youngverify.check_files import check
    from youngverify.files.problem import Problem
    from youngverify.kernel.errors import InputError, YoungVerifyError
    from youngverify.prover.decision import prove
    from youngverify.solver.solving import solve

# Imported on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    "audit": "audits",
    "check": "check_files",
    "Problem": "files.problem",
    "InputError": "kernel.errors",
    "YoungVerifyError": "kernel.errors",
    "prove": "prover.decision",
    "solve": "solver.solving",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'youngverify' has no attribute {name!r}")
    return getattr(import_module(f"youngverify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
