"""A derivation: a proof as the checker has understood it. The report and the export see nothing else of a proof."""

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from youngverify.kernel.logic.language.forms import Comparison, Form, Index, Item
from youngverify.kernel.logic.language.ratios import Ratio, Variables
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.kernel.logic.rules import Rule, Values

Meaning = TypeVar("Meaning")


class Written(NamedTuple, Generic[Meaning]):
    """A text of the certificate, with what it means."""

    text: str
    meaning: Meaning


class Citation(NamedTuple):
    """A hypothesis or a lemma, at a step where it is known to hold."""

    is_lemma: bool
    place: int
    line: Line
    step: Index


class Cited(NamedTuple):
    """One of the assertions of a cited line."""

    citation: Citation
    position: int


class Applied(NamedTuple):
    """A rule with values for its variables. A premise on scalars alone stands as it is, and holds by its sign."""

    rule: Rule
    texts: Mapping[str, str]
    values: Values
    premises: Sequence["Use | Comparison"]


class New(NamedTuple):
    """What a rule has said of the vector that it brought in under this name."""

    name: str


class Summed(NamedTuple):
    """The comparison that the parts of a case add up to."""


Source: TypeAlias = Cited | Applied | New | Summed


class Use(NamedTuple):
    """An assertion from some source, where one is wanted that says the same.

    An equation may be turned round. One among vectors may first lose terms whose coefficients are known to be 0.
    """

    source: Source
    is_turned: bool
    dropped: Form


class Step(NamedTuple):
    """A multiple of a fact."""

    multiplier: Written[Ratio]
    fact: Written[Comparison]
    use: Use


class Part(NamedTuple):
    """Steps that add up to a comparison."""

    goal: Comparison
    steps: Sequence[Step]


class LastRule(NamedTuple):
    """A rule that gives the goal from one premise, as x = y follows from D(x, y) <= 0."""

    premise: str
    use: Use


class Sum(NamedTuple):
    """The end of an argument that adds up facts. It has one part, or one for each direction of an equation."""

    new: Sequence[Applied]
    goal: Comparison
    parts: Sequence[Part]
    by: LastRule | None


class Split(NamedTuple):
    """The end of an argument that goes by the sign of a scalar. Each branch has its relation to 0."""

    value: Written[Ratio]
    branches: Sequence[tuple[str, "Argument"]]


class SignLemma(NamedTuple):
    """The sign of a scalar, which is a sum of products whose signs are known."""

    shows: Written[Comparison]
    terms: Sequence[Sequence[Written[Ratio]]]


class Argument(NamedTuple):
    """Signs of scalars, and then its end. It has no end if the signs leave the scalars no values."""

    signs: Sequence[SignLemma]
    end: Sum | Split | None


class Case(NamedTuple):
    """The proof at one step; or if that runs, at the step for every k ≥ `least`. Its ratios are in its `variables`."""

    at: Index
    least: int
    variables: Variables[Item]
    ranges: Sequence[Citation]
    argument: Argument


class Lemma(NamedTuple):
    """A line that is shown, by induction, at the steps from `first` on that its `reach` allows."""

    line: Line
    first: int
    reach: int | None
    cases: Sequence[Case]


class Contradiction(NamedTuple):
    """The step from which nothing meets the hypotheses, and the two points that they force to be equal, if any."""

    k: int
    points: Sequence[str]


class Derivation(NamedTuple):
    """A whole proof of the `claim`. `theorem` is what its cases show: with the probe, and without what is unneeded."""

    claim: Theorem
    theorem: Theorem
    lemmas: Sequence[Lemma]
    cases: Sequence[Case]
    unneeded: Sequence[str] = ()
    probe: str = ""
    contradiction: Contradiction | None = None
