"""Right weights on another scale, which many calibration functions return. It is a hint, and changes no verdict."""

from collections.abc import Iterable

from flint import arb

from youngverify.audits.answers import AnswerErrors, shown

_CLOSE = 1e-4  # looser than the default tolerances of such functions


def scale_hint(comparison: AnswerErrors) -> str:
    statement, true = comparison.solution.statement, comparison.solution.x
    if len(statement.design_weights) < 2:
        return ""
    found, true = ([x[place] for place in statement.entries] for x in (comparison.x, true))
    if _are_close(found, true):
        return ""
    if _are_close((ratio * d for ratio, d in zip(found, statement.design_weights, strict=True)), true):
        return "it looks like the ratios w/d, so multiply it by the design weights"
    factor = sum(found, arb(0)) / sum(true, arb(0))
    if abs(factor - 1) > 10 * _CLOSE and _are_close((value / factor for value in found), true):
        return f"it looks like the right weights times {shown(factor, 4)}"
    return ""


def _are_close(found: Iterable[arb], true: Iterable[arb]) -> bool:
    return all(abs(a - b) <= _CLOSE * abs(b) for a, b in zip(found, true, strict=True))
