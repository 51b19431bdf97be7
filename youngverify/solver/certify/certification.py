"""Drives a method until the kernel's enclosures give every value its digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from math import ceil, log10
from typing import Protocol, runtime_checkable

import numpy as np
from flint import arb, arb_mat, ctx, fmpz

from youngverify.kernel import limits
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import Value, log2
from youngverify.kernel.exact.numbers import decimal_text
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.box import Box, enclose_by_box
from youngverify.kernel.problems.budget import affordable_box, affordable_frame
from youngverify.kernel.problems.frame import Frame, enclose_by_frame
from youngverify.kernel.problems.terms import Enclosure, KlDuals
from youngverify.solver.certify.frame_choice import frame_near, inverse_in_doubles
from youngverify.solver.certify.multiplier_signs import Assumption, by_gap, concluded
from youngverify.solver.system.decimals import bits_for, in_steps
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import Progress, System

_ATTEMPTS = 12
_FRAMES = 2  # that may be refused before a box is tried
_MOST_BOX_ROWS = 2_100  # its Jacobian is dense, and takes over a gigabyte there
_SPARE_BITS = 14  # so that rounding the midpoint is within the kernel's tolerance of rounding the true value


class Iteration(Protocol):
    """A method in progress, which can bring its multipliers y as near to the solution as is asked."""

    system: System
    y: Array
    precision: int
    condition_bits: int

    @property
    def iterations(self) -> int: ...

    def approach(self, accuracy: int) -> None: ...

    def approx_inverse(self) -> arb_mat | None: ...


@runtime_checkable
class PrimalIteration(Protocol):
    """A method that works where ψ has no finite slope, so that only a gap can certify its result."""

    def estimates(self, accuracy: int) -> tuple[Sequence[Value], Sequence[Value]]:
        """x and y over the whole problem, in balls as wide as that accuracy."""


@dataclass(frozen=True)
class Certified:
    evidence: Document
    enclosure: Enclosure
    zero_bound: str | None


def _centre(system: System, method: Iteration, places: Sequence[int], precision: int) -> list[str]:
    """Rounded to those places, so that the last bits of doubles leave no trace in the file."""
    with ctx.workprec(precision + 64):
        pairs = zip(system.unscaled(list(method.y)), places, strict=True)
        units = [(y / arb(10) ** place + 0.5).mid().floor().unique_fmpz() for y, place in pairs]
    return [decimal_text(count, place) if count else "0" for count, place in zip(units, places, strict=True)]


def _places(system: System, accuracy: int) -> list[int]:
    return [ceil((-accuracy - exponent) * log10(2)) for exponent in system.exponents]


def _box(system: System, method: Iteration, accuracy: int, jacobian_bits: int) -> Box:
    places, precision = _places(system, accuracy), max(method.precision, jacobian_bits)
    centre = _centre(system, method, [place - 3 for place in places], precision)
    return Box(centre, [decimal_text(fmpz(1), place) for place in places], precision, jacobian_bits, system.basis)


def _frame(system: System, method: Iteration, accuracy: int, columns: list[int]) -> Frame:
    centre = _centre(system, method, _places(system, accuracy + 24), method.precision)
    return Frame(centre, columns, method.precision)


def data_bits(system: System) -> int:
    """The length of the longest number."""
    longest = max(number.height_bits() for number in (*system.problem.numbers(), *system.reduction.targets))
    return int(longest) + system.problem.matrix.denominator.bit_length()


def _large_zero_bits(wanted: int) -> int:
    """Each bit costs too much in a large system to go further than the square of the last digit."""
    return 2 * wanted + 64


def _has_vanishing_multiplier(method: Iteration) -> bool:
    """As symmetry gives. To foresee that spares a pass over all the entries."""
    sizes = np.abs(np.array(method.y, dtype=float))
    return bool(sizes.min() < 1e-11 * max(1.0, sizes.max()))


def _zero_bits(system: System, enclosure: Enclosure, wanted: int) -> int:
    """How small a ball round 0 must be before it is printed as 0: well below anything that the data could produce."""
    if system.is_large:
        return _large_zero_bits(wanted)
    sizes = [log2(x) for x in enclosure.x if isinstance(x, arb) and not x.contains(0)]
    smallest = min(2**12, max(0, -min(sizes, default=0)))
    from_data = 2 * (wanted + data_bits(system) + max(map(abs, system.exponents), default=0))
    # An objective near 0 is quadratic in the data.
    order = 2 if isinstance(enclosure.objective, arb) and enclosure.objective.contains(0) else 1
    return max(from_data, order * (wanted + smallest))


def _loose(values: Sequence[Value], wanted: int) -> list[arb]:
    balls = values if set(map(type, values)) == {arb} else [value for value in values if type(value) is arb]
    return list(compress(balls, map(wanted.__gt__, map(arb.rel_accuracy_bits, balls))))


def _nearest_to_zero(z: KlDuals, wanted: int) -> list[arb]:
    """Those that may lack bits. The error of z is the relative error of x, and z is 0 at 1/e."""
    spare = min(min(map(arb.rel_accuracy_bits, z.x)) - wanted - 4, 40)
    if spare < 4:
        return list(z)
    distances = np.abs(np.fromiter(map(float, z.x), float, len(z)) - np.exp(-1))
    return [z[k] for k in np.flatnonzero(distances < 2.0**-spare).tolist()]


def _shortfall(system: System, enclosure: Enclosure, wanted: int) -> tuple[int, int | None]:
    """The bits that the worst value lacks, and the bound in bits on possible zeros, if there are any."""
    z = _nearest_to_zero(enclosure.z, wanted) if isinstance(enclosure.z, KlDuals) else enclosure.z
    loose = [
        value for part in (enclosure.x, z, enclosure.y or (), [enclosure.objective]) for value in _loose(part, wanted)
    ]
    zeros = [value for value in loose if value.contains(0)]
    lacking = [wanted - max(value.rel_accuracy_bits(), 0) for value in loose if not value.contains(0)]
    if not zeros:
        return max(lacking, default=0), None
    zero_bits = _zero_bits(system, enclosure, wanted)
    return max([0, *lacking, *(log2(value) + zero_bits for value in zeros)]), zero_bits


def certify(method: Iteration, assumption: Assumption, digits: int, progress: Progress) -> Certified:
    """Raises NotEstablished when the kernel keeps refusing, and lets Stalled and WrongGuess through."""
    system, wanted = method.system, bits_for(digits) + _SPARE_BITS
    size = system.matrix.width if system.is_large else system.matrix.height * system.matrix.width
    accuracy = max(wanted + 12 + size.bit_length(), 64)
    if system.is_large and _has_vanishing_multiplier(method):
        accuracy += _large_zero_bits(wanted) - wanted
    refusal, refusals = "the enclosures stay too wide", 0
    for _ in range(_ATTEMPTS):
        accuracy = max(accuracy, in_steps(method.condition_bits) + 32)
        if accuracy > limits.PRECISION_BITS // 2 or refusals > 4:
            break
        method.approach(accuracy if system.is_large and not refusals else accuracy + 16)
        method.precision = in_steps(method.precision)
        progress(f"certifying at {method.precision:,} bits")
        try:
            evidence, enclosure = _attempt(method, assumption, digits, accuracy, refusals)
        except NotEstablished as error:
            refusal, refusals = str(error), refusals + 1
            accuracy += max(accuracy, _data_range(system)) if refusals > 1 else 0
            method.precision += method.precision // 2
            continue
        lacking, zero_bits = _shortfall(system, enclosure, wanted)
        if not lacking:
            bound = None if zero_bits is None else f"1e-{int(zero_bits * log10(2))}"
            return Certified(evidence, enclosure, bound)
        if isinstance(method, PrimalIteration):  # where φ is flat, x gains only a share of each further bit
            lacking = max(lacking, accuracy)
        accuracy += lacking + 16
        method.precision += lacking + 16
    raise NotEstablished(refusal)


def _attempt(
    method: Iteration, assumption: Assumption, digits: int, accuracy: int, refusals: int
) -> tuple[Document, Enclosure]:
    system = method.system
    if isinstance(method, PrimalIteration):
        with ctx.workprec(method.precision):
            return by_gap(assumption, *method.estimates(accuracy), digits)
    if system.is_large and not system.basis and refusals < _FRAMES and (columns := frame_near(system, method.y)):
        frame = affordable_frame(system.reduction, _frame(system, method, accuracy, columns), digits)
        enclosure = enclose_by_frame(system.equations, frame, inverse_in_doubles)
        return concluded(assumption, frame, enclosure, digits)
    require(len(system.rows) <= _MOST_BOX_ROWS, "doubles find no frame, and there are too many rows for a box")
    row_spread = max(system.exponents, default=0) - min(system.exponents, default=0)
    jacobian_bits = in_steps((method.condition_bits + 24) * (1 + refusals) + 2 * row_spread)
    box = affordable_box(system.reduction, _box(system, method, accuracy, jacobian_bits), digits)
    enclosure = enclose_by_box(system.reduction, box, None if refusals else method.approx_inverse())
    return concluded(assumption, box, enclosure, digits)


def _data_range(system: System) -> int:
    """Bits between 1 and the most extreme datum: a guide to how near an edge of the range z may lie."""
    data = (*system.problem.numbers(), *system.targets)
    return 2 * max(abs(int(number.p.bit_length() - number.q.bit_length())) for number in data)
