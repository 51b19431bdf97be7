"""Convex functions on the domain, which is open and convex, and their subgradients."""

from youngverify.kernel.logic.rules import Rule

RULES = [
    Rule(
        "subgradient",
        ["s in subgrad f(y)"],
        gives="f(x) >= f(y) + dot(s, x - y)",
        reason="the subgradient inequality",
    ),
    Rule(
        "tangent",
        ["f convex"],
        gives="f(x) >= f(y) + dot(grad f(y), x - y)",
        reason="`{f}` is convex",
    ),
    # Only the sum need be convex, and neither part.
    Rule(
        "tangent_of_sum",
        ["s in subgrad g(y)", "g + f convex"],
        gives="f(x) + g(x) >= f(y) + g(y) + dot(grad f(y) + s, x - y)",
        reason="`{g} + {f}` is convex",
    ),
    Rule(
        "subgradient_exists",
        ["f convex"],
        gives="s in subgrad f(x)",
        new="s",
        reason="`{f}` is convex, so it has a subgradient `{s}` at `{x}`",
    ),
    Rule("subgradient_multiple", ["s in subgrad f(x)", "t >= 0"], gives="t*s in subgrad (t*f)(x)"),
    Rule(
        "subgradient_sum",
        ["s in subgrad f(x)", "r in subgrad g(x)", "t >= 0"],
        gives="s + t*r in subgrad (f + t*g)(x)",
    ),
]
