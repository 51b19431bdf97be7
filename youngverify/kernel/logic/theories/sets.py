"""Sets, and the projection of y on a set: a member p, inside the domain, at which D(·, y) is least."""

from youngverify.kernel.logic.rules import Rule

RULES = [
    Rule("projected", ["p = proj(C, y)"], gives="p in C"),
    Rule(
        "obtuse_angle",
        ["p = proj(C, y)", "u in C", "C convex set"],
        gives="dot(grad h(p) - grad h(y), u - p) >= 0",
        reason="a projection on a convex set",
    ),
    Rule("nearest", ["p = proj(C, y)", "u in C"], gives="D(u, y) >= D(p, y)", reason="the projection is nearest"),
]
