"""The generator h is strictly convex. So its divergence is not negative, and is 0 only between equal points."""

from youngverify.kernel.logic.rules import Rule

RULES = [
    Rule("young", [], gives="D(x, y) >= 0", reason="`h` is convex"),
    Rule("equal_points", ["D(x, y) <= 0"], gives="x = y", reason="the two points are equal"),
    Rule("equal_gradients", ["D(x, y) <= 0"], gives="grad h(x) = grad h(y)", reason="the two points are equal"),
    Rule("one_to_one", ["grad h(x) = grad h(y)"], gives="x = y", reason="the points are equal, {why}"),
]
