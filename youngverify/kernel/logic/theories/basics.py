"""What needs no analysis: 1 is positive, and equal things can stand for each other."""

from youngverify.kernel.logic.rules import Rule

RULES = [
    Rule("positive", [], gives="1 > 0"),
    Rule("primal_zero", ["v = 0"], gives="dot(v, w) = 0", reason="one factor is 0, {why}"),
    Rule("dual_zero", ["w = 0"], gives="dot(v, w) = 0", reason="one factor is 0, {why}"),
    Rule("same_value", ["x = y"], gives="f(x) = f(y)", reason="the points are equal, {why}"),
    Rule("same_gradient", ["x = y"], gives="grad f(x) = grad f(y)", reason="the points are equal, {why}"),
]
