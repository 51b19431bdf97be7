"""Null spaces and row spaces. The rows of B span null(A), so row(B) is read as null(A), and null(B) as row(A)."""

from youngverify.kernel.logic.rules import Rule

_ORTHOGONAL = "a row space is orthogonal to its null space"

RULES = [
    Rule("orthogonal", ["v in null(A)", "w in row(A)"], gives="dot(v, w) = 0", reason=_ORTHOGONAL),
    Rule("orthogonal_to_a", ["v in null(a)", "w in row(a)"], gives="dot(v, w) = 0", reason=_ORTHOGONAL),
    Rule("orthogonal_to_b", ["v in row(b)", "w in null(b)"], gives="dot(v, w) = 0", reason=_ORTHOGONAL),
    Rule("along_a", ["w in row(a)"], gives="w in row(A)"),
    Rule("along_b", ["v in row(b)"], gives="v in null(A)"),
    Rule("primal_difference", ["x in P", "y in P"], gives="x - y in null(A)"),
    Rule("dual_difference", ["z in D", "w in D"], gives="z - w in row(A)"),
]
