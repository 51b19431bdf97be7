"""The check of a counterexample: rational points that meet the hypotheses exactly and break the conclusion."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import mul

from flint import arb, ctx, fmpq_mat, fmpz

from youngverify.kernel.claims.claim import ORIGIN, PRIMAL, UNIT, Atom, Claim, Comparison, Membership, Point
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.linear import Combination
from youngverify.kernel.exact.numbers import exact_vector, fraction, rational
from youngverify.kernel.generators.formula import Arithmetic, interpret
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.monotonicity import require_decreasing
from youngverify.kernel.json_data import Document

Rows = list[list[Fraction]]
_Term = Atom | Fraction  # UNIT, or the t of an irrational Φ(t)


def _irrational(*_: object) -> Fraction:
    raise NotEstablished("a value is not rational")


def _exact_power(exponent: Fraction) -> Callable[[Fraction], Fraction]:
    def power(base: Fraction) -> Fraction:
        require(base > 0 or (exponent.denominator == 1 and (base or exponent > 0)), "a power is not defined")
        if (order := exponent.denominator) > 1:
            require(order <= 64, "a root is of too high an order")
            root = Fraction(int(fmpz(base.numerator).root(order)), int(fmpz(base.denominator).root(order)))
            base = root if root**order == base else _irrational()
        return base**exponent.numerator

    return power


RATIONALS = Arithmetic(
    Fraction,
    _irrational,
    _exact_power,
    lambda name: lambda u: Fraction(0) if (name, u) == ("log", 1) else _irrational(),
)


def _rank(rows: Rows) -> int:
    return int(fmpq_mat([list(map(rational, row)) for row in rows]).rank()) if rows else 0


def _dot(u: Sequence[Fraction], v: Sequence[Fraction]) -> Fraction:
    return sum(map(mul, u, v), Fraction(0))


class Subspaces:
    """Those of an instance's A and B, and of their rows."""

    def __init__(self, evidence: Document) -> None:
        self._places, size = evidence["rows"], evidence["n"]
        self._a, self._b = (
            [list(map(fraction, exact_vector(row, key, size))) for row in evidence[key]] for key in "AB"
        )
        both = self._a + self._b
        require(self._a and _rank(both) == len(both) == size, "A or B has the wrong rank")
        require(not any(_dot(a, b) for a in self._a for b in self._b), "the rows of B are not in the null space of A")

    def rows(self, matrix: str) -> Rows:
        if matrix == "A":
            return self._a
        rows, index = self._a if matrix.startswith("a") else self._b, self._places[matrix]
        require(type(index) is int and 0 <= index < len(rows), f"{matrix} is not a row")
        return [rows[index]]

    def contains(self, vector: list[Fraction], side: str, matrix: str) -> bool:
        rows = self.rows(matrix)
        if (side == PRIMAL) == (matrix[0] in "Aa"):
            return not any(_dot(row, vector) for row in rows)
        return _rank([*rows, vector]) == len(rows)


class Instance:
    """Values for a claim's points. A term's value is a combination of 1 and of the irrational values of Φ."""

    def __init__(self, claim: Claim, evidence: Document) -> None:
        self.claim, self._evidence = claim, evidence
        self.generator = generator = parse_generator(evidence["phi"], evidence.get("domain"))
        require_decreasing(generator)
        if generator.psi is None or generator.potential is None:
            raise NotEstablished("the generator has no closed forms")
        phi, psi = interpret(generator.phi, RATIONALS), interpret(generator.psi, RATIONALS)
        self._potential = generator.potential
        self.size = evidence["n"]
        require(type(self.size) is int and self.size >= 1, "the dimension must be at least 1")
        require(set(evidence["points"]) == {point.name for point in claim.points}, "the points are not the claim's")
        self.values = {point: self._vector(evidence["points"][point.name]) for point in claim.points}
        for point in claim.in_domain:
            own = self.values[point]
            x = own if point.side == PRIMAL else list(map(psi, own))
            require(all(map(generator.contains, x)), f"{point} is outside the domain")
            z = list(map(phi, x))
            require(point.side == PRIMAL or z == own, f"{point} is outside the range of phi")
            self.values[point.partner] = z if point.side == PRIMAL else x

    def _vector(self, entries: object) -> list[Fraction]:
        return list(map(fraction, exact_vector(entries, "counterexample", self.size)))

    def _combined(self, vector: Combination[Point]) -> list[Fraction]:
        return [sum((c * self.values[p][j] for p, c in vector.items()), Fraction(0)) for j in range(self.size)]

    def _potential_of(self, point: Point) -> Combination[_Term]:
        """Φ(x), or Ψ(z) = ⟨ψ(z), z⟩ − Φ(ψ(z))."""
        if point.side != PRIMAL:
            inner = _dot(self.values[point], self.values[point.partner])
            return inner * Combination[_Term].of(UNIT) - self._potential_of(point.partner)
        terms: list[tuple[_Term, Fraction]] = []
        for entry in self.values[point]:
            try:
                terms.append((UNIT, interpret(self._potential, RATIONALS)(entry)))
            except NotEstablished:
                terms.append((entry, Fraction(1)))
        return Combination.total(terms)

    def value(self, form: Combination[Atom]) -> Combination[_Term]:
        total = Combination[_Term]()
        for atom, coefficient in form.items():
            if atom[0] == "potential":
                total += coefficient * self._potential_of(atom[1])
            else:
                factor = 1 if atom[0] == "one" else _dot(self.values[atom[1]], self.values[atom[2]])
                total += coefficient * factor * Combination[_Term].of(UNIT)
        return total

    def _ball(self, value: Combination[_Term]) -> arb:
        potential = interpret(self._potential, BALLS)
        return sum((ball(c) * (1 if item == UNIT else potential(ball(item))) for item, c in value.items()), arb(0))

    def truth(self, assertion: Comparison | Membership) -> bool | None:
        """None when the balls cannot tell."""
        if isinstance(assertion, Membership):
            vector = self._combined(assertion.vector)
            if assertion.matrix == ORIGIN or not any(vector):
                return not any(vector)
            return Subspaces(self._evidence).contains(vector, assertion.side, assertion.matrix)
        excess = self.value(assertion.excess)
        with ctx.workprec(256):
            number = self._ball(excess)
        return True if not excess else False if number < 0 else assertion.relation != "=" if number > 0 else None

    def _text(self, value: Combination[_Term]) -> str:
        constant = value.get(UNIT, Fraction(0))
        terms = Combination({f"Phi({item})": c for item, c in sorted(i for i in value.items() if i[0] != UNIT)})
        if not terms:
            return str(constant)
        if constant:
            terms = Combination({str(abs(constant)): constant / abs(constant), **terms})
        with ctx.workprec(256):
            return f"{terms} = {self._ball(value).str(12, radius=False)}..."

    def refutation(self) -> dict[str, str]:
        """The values that break the conclusion. Returns only when this is a counterexample."""
        for matrix in self.claim.matrices():
            Subspaces(self._evidence).rows(matrix)
        for point in self.claim.namesakes():
            is_the_row = [self.values[point]] == Subspaces(self._evidence).rows(point.name)
            require(is_the_row, f"{point} names both a point and a row, and the instance gives them different values")
        require(all(self.truth(a) is True for a in self.claim.assumptions()), "a hypothesis does not hold")
        goal = self.claim.goal
        require(self.truth(goal) is False, "the conclusion is not broken")
        if isinstance(goal, Membership):
            return {str(goal.vector): f"({', '.join(map(str, self._combined(goal.vector)))})"}
        sides = {"left": goal.left, "right": goal.right, "left - right": goal.left - goal.right}
        return {name: self._text(self.value(form)) for name, form in sides.items()}


def check_counterexample(claim: Claim, evidence: Document) -> None:
    require(Instance(claim, evidence).refutation() == evidence["values"], "the printed values are not the instance's")
