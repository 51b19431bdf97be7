"""Whether an exception is a solver's refusal. A solver that trips over its own code has not refused anything."""

import dis
import sys
from types import TracebackType

_PROGRAMMING_ERRORS = (NameError, AttributeError, TypeError, LookupError, ImportError, RecursionError, MemoryError)
# A solver may raise these on purpose, but so do arithmetic and arrays of the wrong shape.
_DOUBTFUL = (ValueError, ZeroDivisionError, OverflowError)
_LIBRARIES = sys.stdlib_module_names | {
    *("numpy", "scipy", "pandas", "xarray", "sklearn", "mpmath", "sympy"),
    *("torch", "jax", "jaxlib", "tensorflow", "cupy", "dask"),
}


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _began_at_own_raise(traceback: TracebackType) -> bool:
    while traceback.tb_next:
        traceback = traceback.tb_next
    frame, offset = traceback.tb_frame, traceback.tb_lasti
    at_raise = any(i.offset == offset and i.opname == "RAISE_VARARGS" for i in dis.get_instructions(frame.f_code))
    return at_raise and not _is_library(frame.f_globals.get("__name__", ""))


def is_refusal(error: Exception) -> bool:
    if isinstance(error, _PROGRAMMING_ERRORS):
        return False
    if isinstance(error, _DOUBTFUL) and _is_library(type(error).__module__):
        return error.__traceback__ is not None and _began_at_own_raise(error.__traceback__)
    return True
