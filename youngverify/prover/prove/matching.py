"""The ways in which a rule applies to what is known. Nothing here knows any one rule."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import UNIT, Assertion, Comparison, Form, Item, Membership, Relation, Tag
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, NUMBER, PRIMAL
from youngverify.kernel.logic.language.ratios import ONE, Ratio, Variables
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.rules import NO_STEP, Rule, Values, names_in, point_in, require_fit

Need = tuple[Ratio, str]  # a scalar, and its relation to 0


class Known(NamedTuple):
    """An assertion and where it comes from. It holds if none of its `divisors` is 0 and its `needs` are met."""

    assertion: Assertion
    origin: "Document | Application"  # a citation, as a certificate has it, or a rule
    divisors: Sequence[Ratio] = ()
    needs: Sequence[Need] = ()


class Application(NamedTuple):
    """A rule with values for some or all of its variables, and what serves for its premises so far."""

    rule: Rule
    values: Values
    sources: tuple[Known, ...] = ()
    needs: Sequence[Need] = ()

    def given(self, more: Values) -> "Application":
        return self._replace(values={**self.values, **more})

    @property
    def unbound(self) -> list[str]:
        return [name for name in self.rule.variables if name not in self.values]

    @property
    def points(self) -> list[Item]:
        variables = self.rule.variables.items()
        return [point_in(each, self.values[name]) for name, each in variables if each.is_point and name in self.values]


def items_in(things: Iterable[object]) -> Iterator[Item]:
    """All that stand anywhere in some forms, items or assertions."""
    for thing in things:
        if isinstance(thing, Item):
            yield from (thing, *items_in(thing.parts))
        elif isinstance(thing, Form):
            yield from items_in(thing)
        elif isinstance(thing, Assertion):
            yield from items_in(vars(thing).values())


def points_among(theorem: Theorem, items: Iterable[Item]) -> list[Item]:
    """The names that lie in the domain, each dual one as ψ of it."""
    in_domain = theorem.in_domain
    inside = dict.fromkeys(item for item in items if item.tag == Tag.NAME and item.name in in_domain)
    return [item if theorem.kinds[item.name] == PRIMAL else Item(Tag.PSI, (item,)) for item in inside]


def is_zero(assertion: Assertion) -> bool:
    return isinstance(assertion, Membership) and assertion.matrix is None


def key_of(values: Iterable[object]) -> Hashable:
    return tuple(frozenset(value.items()) if isinstance(value, Form) else value for value in values)


@cache
def patterns(rule: Rule) -> list[Assertion]:
    """The premises and then the conclusion, with each variable standing for itself."""
    scalars, values = Variables[str](), {}
    for name, variable in rule.variables.items():
        values[name] = Form({UNIT: scalars[name]}) if variable.kind == NUMBER else Form.of(Item(Tag.NAME, text=name))
    reader = rule.reader(values, lambda divisor: None)
    return [reader.line(line, NO_STEP)[0] for line in rule.theorem.hypotheses]


def is_last_rule(rule: Rule) -> bool:
    """Whether it gives an equation of vectors from one comparison. Such a rule is used backwards, from the goal."""
    *premises, conclusion = patterns(rule)
    return is_zero(conclusion) and len(premises) == 1 and isinstance(premises[0], Comparison)


class Instances:
    """The lines of the rules, with values put in, for one claim."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem = theorem
        self._fitting: dict[Hashable, bool] = {}

    def fits(self, rule: Rule, name: str, value: Form) -> bool:
        variable = rule.variables[name]
        if variable.kind in (PRIMAL, DUAL) and not variable.is_point:
            return True
        if (key := (variable, name, *value.items())) not in self._fitting:
            self._fitting[key] = False
            with suppress(NotEstablished):
                require_fit(self.theorem, name, variable, value)
                self._fitting[key] = True
        return self._fitting[key]

    def line(self, application: Application, place: int) -> tuple[Assertion, list[Ratio]] | None:
        """The rule's line at that place, and its divisors. None, if a value does not fit its variable."""
        rule, values, names = application.rule, application.values, _names_at(application.rule, place)
        if not all(self.fits(rule, name, values[name]) for name in names):
            return None
        return _line(rule, place, tuple(tuple(values[name].items()) for name in names))

    def known(self, application: Application) -> Known | None:
        """What the rule gives, once its other premises have their sources. Those on scalars become needs."""
        rule, _, sources, needs = application
        divisors = [divisor for source in sources for divisor in source.divisors]
        needs = [*needs, *(need for source in sources for need in source.needs)]
        for place in (*_range_places(rule), -1):
            if (found := self.line(application, place)) is None:
                return None
            assertion, divisors = found[0], divisors + found[1]
            if place != -1 and isinstance(assertion, Comparison):
                needs.append((assertion.excess.scalar, assertion.relation))
        return Known(assertion, application, divisors, needs)


@lru_cache(maxsize=8192)  # the cases of a claim ask for the same ones many times
def _line(
    rule: Rule, place: int, terms: tuple[tuple[tuple[Item, Ratio], ...], ...]
) -> tuple[Assertion, list[Ratio]] | None:
    values, divisors = dict(zip(_names_at(rule, place), map(Form, terms), strict=True)), list[Ratio]()
    with suppress(NotEstablished):  # a coefficient is too large
        return rule.reader(values, divisors.append).line(rule.theorem.hypotheses[place], NO_STEP)[0], divisors
    return None


@cache
def _names_at(rule: Rule, place: int) -> list[str]:
    return names_in(rule.theorem.hypotheses[place])


@cache
def _range_places(rule: Rule) -> list[int]:
    return [place for place, line in enumerate(rule.premise_lines) if line.is_range]


class Matcher:
    """What finds values for a rule's variables. `reduced` puts the equations among the scalars into a coefficient."""

    def __init__(self, instances: Instances, functions: Sequence[Item], reduced: Callable[[Ratio], Ratio]) -> None:
        self._instances, self._functions, self._reduced = instances, functions, reduced

    def applications(self, rule: Rule, known: Mapping[type, Sequence[Known]]) -> list[Application]:
        """Each way to meet the premises. A variable that stands in none of them is left without a value."""
        found = [Application(rule, {})]
        for place in range(len(rule.premises)):
            if place not in _range_places(rule):
                found = [
                    each._replace(sources=(*each.sources, source))
                    for earlier, source in product(found, known.get(type(patterns(rule)[place]), ()))
                    for each in self.matches(earlier, place, source.assertion)
                ]
        return found

    def matches(self, application: Application, place: int, known: Assertion) -> Iterator[Application]:
        """With the values for which the rule's line at that place says what the assertion does."""
        rule, values, is_settled = application.rule, dict(application.values), True
        if type(pattern := patterns(rule)[place]) is not type(known):
            return
        for wanted, found in zip(vars(pattern).values(), vars(known).values(), strict=True):
            if (name := _lone_variable(rule, wanted)) and found is not None:
                value = Form.of(found) if isinstance(found, Item) else found
                if values.setdefault(name, value) != value or not self._instances.fits(rule, name, value):
                    return
            elif isinstance(wanted, Form) or (isinstance(wanted, Item) and wanted.parts):
                is_settled = False
            elif wanted != found:
                return
        if is_settled:
            yield application.given(values)
        else:
            yield from self._by_trial(application.given(values), place, known)

    def _by_trial(self, application: Application, place: int, known: Assertion) -> Iterator[Application]:
        """Points range over those of the assertion. A last function or vector is what the assertion has left over."""
        rule = application.rule
        unbound = [name for name in _names_at(rule, place) if name not in application.values]
        summands = _summands(patterns(rule)[place])
        last = next((name for name in unbound if name in summands and not rule.variables[name].is_point), "")
        points = points_among(self._instances.theorem, items_in([known]))
        others = [name for name in unbound if name != last]
        for chosen in product(*(self.choices(rule, name, points) for name in others)):
            trial = application.given(dict(zip(others, chosen, strict=True)))
            if last:
                field, coefficient = summands[last]
                without = self._instances.line(trial.given({last: Form()}), place)
                if without is None or not (rest := vars(known)[field] - vars(without[0])[field]):
                    continue
                trial = trial.given({last: rest.times(ONE / coefficient)})
            found = self._instances.line(trial, place)
            if found is not None and (needs := self._needs_to_agree(found[0], known)) is not None:
                yield trial._replace(needs=[*trial.needs, *needs])

    def choices(self, rule: Rule, name: str, points: Sequence[Item]) -> list[Form]:
        """The values to try for a point or a function. No others can be listed."""
        variable = rule.variables[name]
        if variable.is_point:
            return list(map(forms.phi if variable.kind == DUAL else Form.of, points))
        return list(map(Form.of, self._functions)) if variable.kind == FUNCTION else []

    def _needs_to_agree(self, wanted: Assertion, known: Assertion) -> list[Need] | None:
        if wanted == known:
            return []
        if isinstance(wanted, Comparison) and wanted.relation == Relation.EQUAL:
            return [] if known == replace(wanted, excess=-wanted.excess) else None
        if not (isinstance(wanted, Membership) and isinstance(known, Membership) and is_zero(known)):
            return None
        if not wanted.vector.keys() <= known.vector.keys():
            return None
        plain = Form.total((item, self._reduced(c)) for item, c in known.vector.items())
        if not plain or plain not in (wanted.vector, -wanted.vector):
            return None
        return [(c, "=") for c in (known.vector - plain).values()]


def _lone_variable(rule: Rule, part: object) -> str:
    """The name of the variable that a part of a pattern is, if it is one."""
    if isinstance(part, Form) and list(part.values()) == [ONE]:
        part = part.item
    return part.text if isinstance(part, Item) and part.text in rule.variables else ""


def _summands(pattern: Assertion) -> dict[str, tuple[str, Ratio]]:
    """The names that are added up in some field of a pattern, each with that field and its coefficient there."""
    return {
        item.text: (field, c)
        for field, form in vars(pattern).items()
        if isinstance(form, Form)
        for item, c in form.items()
        if item.tag == Tag.NAME and c.constant is not None
    }
