"""The check of a counterexample: exact values that meet the hypotheses and break the statement."""

from itertools import pairwise
from operator import lt

from flint import fmpq

from youngverify.kernel import limits
from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.exact.numbers import Vector, exact, exact_vector
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.closed_forms import ClosedForm, Value
from youngverify.kernel.logic.counterexamples.matrices import Matrices, inner
from youngverify.kernel.logic.counterexamples.piecewise import Piecewise, slopes_along
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import Assertion, Form, H, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import NUMBER, PRIMAL
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio
from youngverify.kernel.logic.language.signs import SIGNS
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import Theorem, kind_in


def _number(ratio: Ratio) -> fmpq:
    assert ratio.constant is not None
    return ratio.constant


def _require_nonzero(divisor: Ratio) -> None:
    require(bool(divisor), "a denominator is 0")


class Instance:
    """Values for the names of a claim.

    h is one function of one variable, added up over the coordinates. It is given in pieces, or by a closed form
    `phi`. Any other function has its own pieces for each coordinate.
    """

    def __init__(self, theorem: Theorem, evidence: Document) -> None:
        self.theorem, self._evidence, self.size = theorem, evidence, evidence["n"]
        self.k = evidence["k"] if theorem.is_stepped or "k" in evidence else 0
        require(type(self.size) is int and self.size >= 1, "the dimension is out of range")
        require(type(self.k) is int and theorem.start <= self.k <= theorem.largest_k, "k is out of range")
        self.values_used: dict[Item, object] = {}  # those of the names of scalars and points
        self.reader = Reader(theorem, self._scalar, _require_nonzero)
        self._functions: dict[Item, list[Piecewise]] = {}
        self._closed_form = ClosedForm(evidence["phi"], evidence.get("domain")) if "phi" in evidence else None
        if self._closed_form:
            self._require_points_inside(self._closed_form)
        else:
            self._functions[H] = self._generator_in_pieces()

    def _generator_in_pieces(self) -> list[Piecewise]:
        require(self.size <= limits.CLAIM_POINTS, "the dimension is out of range")
        h = Piecewise(*self._evidence["functions"]["h"])
        rises = slopes_along([(fmpq(1), h)])[::2]
        require(h.is_smooth and all(map(lt, rises, rises[1:])), "h must be smooth and strictly convex")
        return [h] * self.size

    def _require_points_inside(self, generator: ClosedForm) -> None:
        """A closed form need not be defined on the whole line, as pieces are."""
        for label, entries in self._evidence["points"].items():
            text, bracket, _ = label.partition("[")
            if (name := (text, bool(bracket))) in self.theorem.in_domain:
                for t in exact_vector(entries, label, self.size):
                    (generator.phi if self.theorem.kinds[name] == PRIMAL else generator.psi)(t)

    def _scalar(self, item: Item) -> Ratio:
        self.values_used[item] = value = exact(self._evidence["scalars"][item.label])
        return Ratio.of(value)

    def _function(self, item: Item) -> list[Piecewise]:
        if item not in self._functions:
            require(item != H, "convexity, subgradients and projections need h in pieces")
            self._functions[item] = found = list(map(Piecewise, self._evidence["functions"][item.label]))
            require(len(found) == self.size, f"{item.label} needs one function for each coordinate")
            is_fit = item.name not in self.theorem.smooth or all(pieces.is_smooth for pieces in found)
            require(is_fit, f"{item.label} must be differentiable")
        return self._functions[item]

    def point(self, item: Item) -> Vector:
        """The coordinates of a name, of ψ of a name, or of a gradient."""
        if self._closed_form and item.tag == Tag.GRAD and item.parts[0] == H:
            return [-self._closed_form.phi(t) for t in self.point(item.parts[1])]
        if self._closed_form and item.tag == Tag.PSI:
            return list(map(self._closed_form.psi, self.point(item.parts[0])))
        if item.tag == Tag.GRAD:
            return [
                f.slopes(t)[0] for f, t in zip(self._function(item.parts[0]), self.point(item.parts[1]), strict=True)
            ]
        require(item.tag in (Tag.NAME, Tag.PSI), "an item of a vector has no coordinates")
        label = f"psi({item.parts[0].label})" if item.tag == Tag.PSI else item.label
        point = exact_vector(self._evidence["points"][label], label, self.size)
        if item.tag == Tag.PSI:
            image = [-self._functions[H][0].slopes(t)[0] for t in point]
            require(image == list(self.point(item.parts[0])), f"{label} is not that point")
        else:
            self.values_used[item] = point
        return point

    def vector(self, form: Form) -> list[fmpq]:
        terms = [(_number(c), self.point(item)) for item, c in form.items()]
        return [sum((c * point[j] for c, point in terms), fmpq(0)) for j in range(self.size)]

    def value(self, form: Form) -> Value:
        """The number that a form stands for."""
        rational, potentials = fmpq(0), dict[fmpq, fmpq]()
        for item, coefficient in form.items():
            c = _number(coefficient)
            if not (self._closed_form and item.tag == Tag.VALUE and item.parts[0] == H):
                rational += c * self._rational_value(item)
                continue
            for t in self.point(item.parts[1]):
                if (potential := self._closed_form.rational_potential(t)) is None:
                    potentials[t] = potentials.get(t, fmpq(0)) - c
                else:
                    rational -= c * potential
        return Value(rational, {t: c for t, c in potentials.items() if c})

    def _rational_value(self, item: Item) -> fmpq:
        if item.tag == Tag.DOT:
            return inner(*map(self.point, item.parts))
        if item.tag == Tag.VALUE:
            return sum(map(Piecewise.value, self._function(item.parts[0]), self.point(item.parts[1])), fmpq(0))
        require(item.tag == Tag.ONE, "an item of a number has no value")
        return fmpq(1)

    def _sign(self, value: Value) -> int:
        number = self._closed_form.enclosure(value) if self._closed_form and value.potentials else value.rational
        if number > 0:
            return 1
        if number < 0:
            return -1
        require(not value.potentials, "the sign of an irrational value cannot be told")
        return 0

    def _text(self, form: Form) -> str:
        value = self.value(form)
        return self._closed_form.text(value) if self._closed_form and value.potentials else str(value.rational)

    def _coordinates(self, function: Form) -> list[list[tuple[fmpq, Piecewise]]]:
        return [[(_number(c), self._function(f)[j]) for f, c in function.items()] for j in range(self.size)]

    def _is_convex(self, function: Form) -> bool:
        return all(a <= b for terms in self._coordinates(function) for a, b in pairwise(slopes_along(terms)))

    def _region(self, item: Item) -> tuple[list[list[fmpq]], bool]:
        """Points, and whether the set is their convex hull or they alone."""
        region = self._evidence["sets"][item.label]
        require(type(region["hull"]) is bool, "hull must be true or false")
        return [list(exact_vector(point, item.label, self.size)) for point in region["points"]], region["hull"]

    def _is_member(self, vector: list[fmpq], item: Item) -> bool:
        points, is_hull = self._region(item)
        return vector in points or (is_hull and self.size == 1 and bool(points) and min(points) < vector < max(points))

    def _is_projection(self, projection: forms.Projection) -> bool:
        h, (points, is_hull) = self._function(H)[0], self._region(projection.region)
        p, y = self.point(projection.image), self.point(projection.point)

        def rise(u: list[fmpq]) -> fmpq:
            """Of D(·, y) from p to u; for a convex set, that of its tangent."""
            own = (h.slopes(a)[0] * (b - a) if is_hull else h.value(b) - h.value(a) for a, b in zip(p, u, strict=True))
            return sum(own, fmpq(0)) - sum((h.slopes(t)[0] * (b - a) for t, a, b in zip(y, p, u, strict=True)), fmpq(0))

        # On a finite set the nearest point has to be the only one.
        is_least = all(rise(u) > 0 or (rise(u) == 0 and (is_hull or u == list(p))) for u in points)
        return is_least and self._is_member(list(p), projection.region)

    def _is_subgradient(self, given: forms.Subgradient) -> bool:
        places = zip(self._coordinates(given.function), self.point(given.point), self.vector(given.slope), strict=True)
        return self._is_convex(given.function) and all(
            sum(c * f.slopes(t)[0] for c, f in terms) <= slope <= sum(c * f.slopes(t)[1] for c, f in terms)
            for terms, t, slope in places
        )

    def holds(self, assertion: Assertion) -> bool:
        """Whether the instance meets an assertion.

        For a comparison or a membership, False means that it fails. For the others, only that it is not shown.
        """
        if isinstance(assertion, forms.Comparison):
            return self._sign(self.value(assertion.excess)) in SIGNS[assertion.relation]
        if isinstance(assertion, forms.Membership):
            vector = self.vector(assertion.vector)
            if assertion.matrix is None:
                return not any(vector)
            return Matrices(self._evidence).contains(vector, assertion.side, assertion.matrix.label)
        if isinstance(assertion, forms.Convex):
            return self._is_convex(assertion.function)
        if isinstance(assertion, forms.ConvexSet):
            return self._region(assertion.region)[1]
        if isinstance(assertion, forms.Member):
            return self._is_member(self.vector(assertion.vector), assertion.region)
        if isinstance(assertion, forms.Subgradient):
            return self._is_subgradient(assertion)
        return isinstance(assertion, forms.Projection) and self._is_projection(assertion)

    def _run_length(self) -> int:
        least = self.theorem.run_length(self.k)
        if self.theorem.is_cut_off or not self.theorem.is_stepped:
            return least
        length: int = self._evidence["steps"]
        require(type(length) is int and least <= length <= least + limits.INDEX, f"the run needs {least} steps")
        return length

    def require_hypotheses(self) -> None:
        """Returns only when every hypothesis holds, at each step of the run."""
        theorem, feasible, length = self.theorem, dict[str, Form](), self._run_length()
        for line in theorem.hypotheses:
            for step in theorem.steps(line, length):
                for given in self.reader.line(line, Index(False, step)):
                    if isinstance(given, forms.Feasible):  # the first such point settles P or D
                        first = feasible.setdefault(given.side, given.vector)
                        given = forms.Membership(given.vector - first, given.side, forms.MATRIX)
                    require(self.holds(given), f"the hypothesis {brief(line.text)} does not hold")

    def refutation(self) -> dict[str, str]:
        """The values that break the conclusion. Returns only when this is a counterexample."""
        self.require_hypotheses()
        theorem, at = self.theorem, Index(False, self.k)
        for name in theorem.namesakes:
            is_the_row = [list(self.point(Item(Tag.NAME, text=name)))] == Matrices(self._evidence).rows(name)
            require(is_the_row, f"{name} names both a point and a row, and the instance gives them different values")
        [goal], [node] = self.reader.line(theorem.goal, at), theorem.goal.assertions
        if not isinstance(goal, forms.Comparison | forms.Membership) or self.holds(goal):
            raise NotEstablished("the conclusion is not broken")
        sides = [self.reader.form(side, at) for side in node.args[: 1 if node.op == Predicate.SUBSPACE else 2]]
        if node.op == Predicate.COMPARE and kind_in(node) == NUMBER:
            left, right = sides
            return {"left": self._text(left), "right": self._text(right), "left - right": self._text(left - right)}
        texts = (f"({', '.join(map(str, self.vector(side)))})" for side in sides)
        return dict(zip(("left", "right"), texts, strict=False))


def as_counterexample(theorem: Theorem, instance: Document) -> Document:
    """The instance as evidence, with its values. Returns only when it is a counterexample."""
    return {"kind": "counterexample", **instance, "values": Instance(theorem, instance).refutation()}


def check_counterexample(theorem: Theorem, evidence: Document) -> None:
    """Returns only when the evidence is a counterexample, and its printed values are right."""
    require(Instance(theorem, evidence).refutation() == evidence["values"], "the printed values are not the instance's")
