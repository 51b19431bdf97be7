"""Each kind of fact as a paper would write it, with what the kernel needs to find it again."""

from collections.abc import Callable
from typing import TypeAlias

from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems import forms, rules
from youngverify.kernel.theorems.forms import Form, H, Item
from youngverify.prover.theorems.writing import Writer, joined

Phrase: TypeAlias = Callable[[], Document]


class Phrases:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer

    def _points(self, *points: Item) -> Document:
        return {"points": list(map(self._writer.item, points))}

    def young(self, x: Item, y: Item) -> Document:
        return {"fact": f"{self._writer.divergence(x, y)} >= 0", **self._points(x, y)}

    def same_value(self, function: Item, x: Item, y: Item) -> Document:
        left, right = (self._writer.form(forms.value(Form.of(function), point)) for point in (x, y))
        return {"fact": f"{left} = {right}", "function": self._writer.item(function)}

    def product(self, primal: Form, dual: Form) -> Document:
        return {"fact": f"{self._dot(dual, primal)} = 0"}

    def _dot(self, dual: Form, primal: Form) -> str:
        return f"dot({self._writer.form(dual)}, {self._writer.form(primal)})"

    def subgradient(self, given: forms.Subgradient, x: Item) -> Document:
        return {"fact": self._above(given.function, x, given.point, given.slope), **self._points(x)}

    def tangent(self, function: Form, x: Item, y: Item, slope: Form, new_name: str) -> Document:
        """The multiple of h is written as a divergence."""
        rest = Form({f: c for f, c in function.items() if f != H})
        if new_name or H not in function or not rest:
            fact = self._above(function, x, y, slope)
        else:
            own = slope - forms.gradient(function - rest, y)
            is_upper = all(c.constant is not None and c.constant < 0 for c in rest.values())
            bend = self._writer.times(function[H] if is_upper else -function[H], self._writer.divergence(x, y))
            fact = self._above(-rest, x, y, -own, bend, "<=") if is_upper else self._above(rest, x, y, own, bend)
        named = {"slope": new_name} if new_name else {}
        return {"fact": fact, "convex": self._writer.form(function), **self._points(x, y), **named}

    def _above(self, function: Form, x: Item, y: Item, slope: Form, bend: str = "", relation: str = ">=") -> str:
        writer = self._writer
        values = [writer.times(c, writer.item(item)) for item, c in forms.value(function, y).items()]
        right = joined([*values, *[self._dot(slope, forms.between(x, y))] * bool(slope), *[bend] * bool(bend)])
        return f"{writer.form(forms.value(function, x))} {relation} {right}"

    def obtuse(self, projection: forms.Projection, member: Form) -> Document:
        slope = rules.gradient_difference(H, projection.image, projection.point)
        return {"fact": f"{self._dot(slope, member - Form.of(projection.image))} >= 0"}

    def nearest(self, projection: forms.Projection, member: Item) -> Document:
        far, near = (self._writer.divergence(point, projection.point) for point in (member, projection.image))
        return {"fact": f"{far} >= {near}", **self._points(member)}
