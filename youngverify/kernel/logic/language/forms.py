"""What lines mean: linear forms in points and terms, with rational functions for coefficients."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from youngverify.kernel.errors import require
from youngverify.kernel.logic.language.kinds import Kind, Name
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio
from youngverify.kernel.logic.language.syntax import Node


class Index(NamedTuple):
    """A step: k + offset if it runs, and else the offset itself."""

    runs: bool
    offset: int

    def plus(self, more: int) -> "Index":
        return Index(self.runs, self.offset + more)

    def __str__(self) -> str:
        return str(self.offset) if not self.runs else f"k{self.offset:+}" if self.offset else "k"


class Tag(StrEnum):
    """What an item is."""

    NAME = "name"  # of a point, a scalar, a function, a set or a row
    PSI = "psi"  # ψ of a dual name
    VALUE = "value"  # of a function at a point
    GRAD = "grad"  # of a function at a point
    DOT = "dot"  # of a primal and a dual item
    ONE = "one"
    STEP = "k"
    POWER = "power"  # a base to the power k
    SUM = "sum"  # whose variable stays below k
    # Only the search for a counterexample makes these two.
    RIGHT_SLOPE = "right"  # of a function at a kink, where GRAD is the slope on the left
    MEMBER = "member"  # of a set, which has no name in the claim


class Item(NamedTuple):
    """One unknown of a form, which is not taken apart any further."""

    tag: Tag
    parts: tuple["Item", ...] = ()
    text: str = ""
    at: Index | None = None
    subject: Ratio | Node | None = None  # of a power or a sum

    @property
    def name(self) -> Name:
        return self.text, self.at is not None

    @property
    def label(self) -> str:
        return self.text if self.at is None else f"{self.text}[{self.at}]"


UNIT, STEP, H = Item(Tag.ONE), Item(Tag.STEP), Item(Tag.NAME, text="h")
MATRIX = Item(Tag.NAME, text="A")


class Form(dict[Item, Ratio]):
    """A linear combination of items: a number, a vector or a function. No coefficient is zero."""

    @classmethod
    def of(cls, item: Item) -> "Form":
        return cls({item: ONE})

    @classmethod
    def total(cls, terms: Iterable[tuple[Item, Ratio]]) -> "Form":
        sums: dict[Item, Ratio] = {}
        for item, coefficient in terms:
            sums[item] = sums[item] + coefficient if item in sums else coefficient
        return cls({item: coefficient for item, coefficient in sums.items() if coefficient})

    def __add__(self, other: "Form") -> "Form":
        return Form.total([*self.items(), *other.items()])

    def __neg__(self) -> "Form":
        return Form({item: -coefficient for item, coefficient in self.items()})

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def times(self, factor: Ratio) -> "Form":
        return Form({item: coefficient * factor for item, coefficient in self.items()} if factor else {})

    @property
    def scalar(self) -> Ratio:
        return self.get(UNIT, ZERO)

    @property
    def is_scalar(self) -> bool:
        return self.keys() <= {UNIT}

    @property
    def item(self) -> Item:
        """The one item that the form is."""
        require(list(self.values()) == [ONE], "expected one point or one name")
        return next(iter(self))


def between(head: Item, tail: Item) -> Form:
    """The vector from the tail to the head."""
    return Form.of(head) - Form.of(tail)


def dot(primal: Form, dual: Form) -> Form:
    """The inner product of two vectors, multiplied out."""
    return Form({Item(Tag.DOT, (p, q)): a * b for p, a in primal.items() for q, b in dual.items()})


def value(function: Form, point: Item) -> Form:
    """The value of a combination of functions at a point."""
    return Form({Item(Tag.VALUE, (f, point)): c for f, c in function.items()})


def gradient(function: Form, point: Item) -> Form:
    """The gradient of a combination of functions at a point. ∇h is −φ, so at ψ(z) it is −z."""
    is_mapped = point.tag == Tag.PSI
    return Form.total(
        (point.parts[0], -c) if f == H and is_mapped else (Item(Tag.GRAD, (f, point)), c) for f, c in function.items()
    )


def phi(point: Item) -> Form:
    return -gradient(Form.of(H), point)


def psi(dual: Form) -> Item:
    """The primal point that φ takes to the dual one, which is a name or φ of a point."""
    for item in dual:
        if item.tag == Tag.GRAD and dual == phi(item.parts[1]):
            return item.parts[1]
    require(dual.item.tag == Tag.NAME, "expected one point")
    return Item(Tag.PSI, (dual.item,))


def divergence(x: Item, y: Item, function: Form | None = None) -> Form:
    """The Bregman divergence of x from y, written out. The function is h unless another is given."""
    function = Form.of(H) if function is None else function
    return value(function, x) - value(function, y) - dot(between(x, y), gradient(function, y))


class Relation(StrEnum):
    """How a number stands to 0. A comparison with `<=` or `<` is turned round."""

    EQUAL = "="
    AT_LEAST = ">="
    ABOVE = ">"
    UNEQUAL = "!="


@dataclass(frozen=True)
class Comparison:
    """The assertion that a number, the larger side less the smaller, stands in a relation to 0."""

    excess: Form
    relation: Relation


@dataclass(frozen=True)
class Membership:
    """The assertion that a vector lies in a subspace. Without a matrix, it says that the vector is 0.

    A primal vector lies in null(A), null(a) or row(b), and a dual one in row(A), row(a) or null(b).
    """

    vector: Form
    side: Kind
    matrix: Item | None = None


@dataclass(frozen=True)
class Feasible:
    """The assertion that a point lies in P if it is primal, and in D if it is dual."""

    vector: Form
    side: Kind


@dataclass(frozen=True)
class Convex:
    """The assertion that a combination of functions is convex."""

    function: Form


@dataclass(frozen=True)
class ConvexSet:
    """The assertion that a set is convex."""

    region: Item


@dataclass(frozen=True)
class Member:
    """The assertion that a vector lies in a set."""

    vector: Form
    region: Item


@dataclass(frozen=True)
class Subgradient:
    """The assertion that `slope` is a subgradient of the function at the point."""

    slope: Form
    function: Form
    point: Item


@dataclass(frozen=True)
class Projection:
    """The assertion that `image` is a projection of `point` on the region."""

    image: Item
    region: Item
    point: Item


Assertion: TypeAlias = Comparison | Membership | Feasible | Convex | ConvexSet | Member | Subgradient | Projection
