"""Calibration: the weights w nearest to the design weights d that meet the totals. Minimise Σ (d/q)·G(w/d)."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from flint import fmpq

from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.numbers import Vector, fraction, readable
from youngverify.kernel.exact.vectors import Packed, taken
from youngverify.kernel.generators.formula import ONE, T, call, number
from youngverify.kernel.generators.generator import CATALOGUE, Generator
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import Array, read_array
from youngverify.kernel.problems.forms.controls import Controls, controlled_columns
from youngverify.kernel.problems.forms.extras import rescaled
from youngverify.kernel.problems.forms.records import Records, column_named
from youngverify.kernel.problems.general import Bounds, GeneralProblem
from youngverify.kernel.problems.statement import Given, ProblemForm, StatedProblem

_DISTANCES = ("raking", "linear", "logit")
_EACH = ("design_weights", "q", "lower", "upper")


def _translate(document: Document) -> StatedProblem:
    """The general problem, in the weights or under logit in their ratios to the design weights."""
    for key in document.keys() & {"phi", "domain"}:
        raise InputError(f"{key}: a calibration has a distance instead, which is one of {', '.join(_DISTANCES)}")
    distance, missing = _word(document, "distance", _DISTANCES), _word(document, "missing", ("error", "drop"))
    used = {name: key for key in _EACH if (name := column_named(document, key)) is not None}
    records = Records(document["data"], used | controlled_columns(document), missing == "drop")
    given: dict[str, Given] = {}
    each = _values_of_the_records(records, document, given)
    d, q = each["design_weights"], each["q"]
    controls = Controls(document, records, sum(d, fmpq(0)))
    low, high = _ratio_bounds(document, distance, given)
    general = GeneralProblem(
        CATALOGUE["euclidean" if distance == "linear" else "kl"],
        controls.matrix,
        controls.targets,
        prior=d,
        inequalities=controls.inequalities,
        lower=_bounds(each.get("lower"), None if distance == "logit" else low, d, side=0),
        upper=_bounds(each.get("upper"), None if distance == "logit" else high, d, side=1),
    )
    if distance == "raking":  # d·G(w/d) is KL(w‖d)
        general = replace(general, weights=tuple(1 / factor for factor in q) if "q" in document else ())
    elif distance == "linear":  # d·G(w/d) is (w − d)²/2d
        general = replace(general, weights=tuple(1 / (a * b) for a, b in zip(d, q, strict=True)))
    else:  # G(g) is this multiple of the divergence of g from 1
        assert low is not None and high is not None
        factor = (1 - low) * (high - 1) / (high - low)
        weights = tuple(factor * a / b for a, b in zip(d, q, strict=True))
        general = replace(general, generator=_logit(low, high), prior=Packed([1.0] * len(d)), weights=weights)
    statement = StatedProblem(
        form="calibration",
        shape=(records.count,),
        settings={"distance": distance} | ({"missing": missing} if missing == "drop" else {}),
        given={"data": records.given(), **given, **controls.given},
        general=general,
        groups=controls.groups,
        places=records.kept if len(records.kept) < records.count else None,
        why_absent="the record is left out",
        left_out_for="a missing value or a design weight of 0",
        design_weights=d,
        version=2,
    )
    return rescaled(statement, d) if distance == "logit" else statement


def _word(document: Document, key: str, choices: Sequence[str]) -> str:
    """The value of a key that is one of some words. The first is the default."""
    word = document.get(key, choices[0])
    if word not in choices:
        raise InputError(f"{key}: unknown {brief(word)}; {suggestion(str(word), choices)}")
    return str(word)


def _values_of_the_records(records: Records, document: Document, given: dict[str, Given]) -> dict[str, Vector]:
    """The design weight, q and the bounds of each record that is kept.

    A record whose design weight is 0 can have no other weight, and is left out.
    """
    each: dict[str, Vector] = dict.fromkeys(("design_weights", "q"), (fmpq(1),) * len(records.kept))
    for key in _EACH:
        if key in document:
            given[key], each[key] = records.each(document, key)
    for k, d, q in zip(records.kept, each["design_weights"], each["q"], strict=True):
        if d < 0 or q <= 0:
            cause = "a design weight cannot be negative" if d < 0 else "it must be positive"
            key, value = ("design_weights", d) if d < 0 else ("q", q)
            raise InputError(f"{key}: record {k} has {readable(value)}, but {cause}")
    for key, sign in (("lower", 1), ("upper", -1)):
        for k, d, bound in zip(records.kept, each["design_weights"], each.get(key, ()), strict=False):
            if d == 0 and not isinstance(bound, float) and sign * bound > 0:
                raise InputError(f"{key}: record {k} has the design weight 0, so its weight is 0, beyond this bound")
    positive = [place for place, d in enumerate(each["design_weights"]) if d]
    if not positive:
        raise InputError("data: no record is left that has every value in use and a positive design weight")
    records.kept = [records.kept[place] for place in positive]
    return {key: taken(values, positive) for key, values in each.items()}


def _ratio_bounds(document: Document, distance: str, given: dict[str, Given]) -> Bounds:
    """L and U, the bounds on w/d, with None for an infinite one."""
    pair = document.get("bounds", ("-inf", "inf"))
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"bounds: expected [L, U], the least and the greatest ratio w/d, found {brief(pair)}")
    ends = tuple(
        read_array({"bounds": end}, "bounds", (), sign * inf).values[0] for end, sign in zip(pair, (-1, 1), strict=True)
    )
    low, high = (None if isinstance(end, float) else end for end in ends)
    if "bounds" in document:
        given["bounds"] = Array(ends, (2,))
    if distance == "logit" and (low is None or high is None or not low < 1 < high):
        raise InputError("bounds: the logit distance needs finite bounds [L, U] with L < 1 < U")
    if low is not None and high is not None and low > high:
        raise InputError("bounds: the lower one must come first")
    return low, high


def _bounds(own: Vector | None, ratio: fmpq | None, d: Vector, side: int) -> Bounds:
    """The tighter of each record's own bound and that of the ratio."""
    from_ratio = () if ratio is None else tuple([ratio * value for value in d])
    if own is None:
        return from_ratio
    return tuple(
        other if isinstance(bound, float) else bound if other is None else (max, min)[side](bound, other)
        for bound, other in zip(own, from_ratio or [None] * len(d), strict=True)
    )


def _logit(low: fmpq, high: fmpq) -> Generator:
    """The generator of the logit distance.

    Its divergence of g from 1 is (g − L) ln((g − L)/(1 − L)) + (U − g) ln((U − g)/(U − 1)).
    """
    ends = fraction(low), fraction(high)
    above, below = T - number(ends[0]), number(ends[1]) - T
    psi = number(ends[0]) + number(ends[1] - ends[0]) / (ONE + call("exp", T))
    potential = number(-1) * (above * call("log", above) + below * call("log", below))
    return Generator("the logit distance", call("log", below / above), ends, psi, potential)


CALIBRATION = ProblemForm(
    "calibration",
    ("data",),
    _translate,
    ("totals", "population", "shares", "tolerances", "distance", "bounds", "missing", *_EACH),
)
