"""The picture of a counterexample in dimension 1: its functions, their slopes, its points, its run and its sets."""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise

from flint import fmpq
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from youngverify.kernel.exact.numbers import exact, fraction
from youngverify.kernel.generators.formula import DOUBLES, interpret
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.piecewise import Piecewise
from youngverify.report.blocks import Picture
from youngverify.report.counterexamples import functions_of, primal_points
from youngverify.report.figures import SHADES, house_style, svg_text
from youngverify.report.formulas import formula_pieces

_MOST_FUNCTIONS, _MOST_SETS, _SAMPLES = 5, 4, 80
_PATTERNS = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))


class _FromFormula:
    """The h of a counterexample that gives φ by a formula. It has the methods of `Piecewise`, in doubles."""

    knots = ()

    def __init__(self, evidence: Document) -> None:
        self.generator = generator = parse_generator(evidence["phi"], evidence.get("domain"))
        assert generator.potential is not None
        self._phi, self._potential = interpret(generator.phi, DOUBLES), interpret(generator.potential, DOUBLES)

    def value(self, t: fmpq) -> fmpq:
        return fmpq(*(-self._potential(float(t))).as_integer_ratio())

    def slopes(self, t: fmpq) -> tuple[fmpq, fmpq]:
        slope = fmpq(*(-self._phi(float(t))).as_integer_ratio())
        return slope, slope

    def within_the_domain(self, end: fmpq, point: fmpq) -> fmpq:
        """An end of the picture, moved towards the point until it is well inside."""
        while not self.generator.contains(fraction(2 * end - point)):
            end = (end + point) / 2
        return end


def _label(text: str) -> str:
    return f"${''.join(formula_pieces(text))}$".replace(r"\text", r"\mathrm")


def _curves(
    panels: Sequence[Axes],
    functions: Mapping[str, Piecewise | _FromFormula],
    marks: Sequence[fmpq],
    ends: Sequence[fmpq],
) -> None:
    (values, slopes), (low, high) = panels, ends
    for (name, function), colour, pattern in zip(functions.items(), cycle(SHADES), _PATTERNS):
        knots = (knot for knot in function.knots if low < knot < high)
        places = sorted({*knots, *(low + (high - low) * j / _SAMPLES for j in range(_SAMPLES + 1))})
        heights = [float(function.value(t)) for t in places]
        values.plot(list(map(float, places)), heights, color=colour, linestyle=pattern, label=_label(name))
        values.plot(list(map(float, marks)), [float(function.value(t)) for t in marks], "o", color=colour, markersize=4)
        sides = [(float(t), float(slope)) for t in places for slope in function.slopes(t)]
        slopes.plot(*zip(*sides, strict=True), color=colour, linestyle=pattern)
    values.set_ylabel("value")
    slopes.set_ylabel("slope")


def _names(axes: Axes, points: Mapping[fmpq, Sequence[str]], span: fmpq) -> None:
    """Neighbours take turns on two lines, and a name with no room on either is left out."""
    last: dict[int, fmpq] = {}
    for place, names in sorted(points.items()):
        line = next((j for j in (0, 1) if j not in last or place - last[j] > span / 12), None)
        if line is not None:
            last[line] = place
            shown = list(map(_label, names))
            text = ", ".join(shown if len(shown) <= 3 else [shown[0], "…", shown[-1]])
            axes.annotate(text, (float(place), 0), (0, -15 - 12 * line), textcoords="offset points", ha="center")


def _run(axes: Axes, points: Mapping[fmpq, Sequence[str]], span: fmpq) -> bool:
    """An arrow from each term of a sequence to the next. Tells whether there is one."""
    terms = sorted(
        (name.partition("[")[0], int(name.partition("[")[2][:-1]), place)
        for place, names in points.items()
        for name in names
        if name.endswith("]")
    )
    moves = {(a[2], b[2]) for a, b in pairwise(terms) if (a[0], a[1] + 1) == b[:2] and a[2] != b[2]}
    for start, end in sorted(moves):
        bend = min(0.9, float(span / abs(end - start)) / 9) * (-1 if end > start else 1)
        arrow = {"arrowstyle": "-|>", "color": "#555555", "connectionstyle": f"arc3,rad={bend:.3f}"}
        axes.annotate("", (float(end), 0), (float(start), 0), arrowprops=arrow)
    return bool(moves)


def _sets(axes: Axes, sets: Mapping[str, Document]) -> None:
    levels = [-2.3 - 0.8 * j for j in range(len(sets))]
    for level, region in zip(levels, sets.values(), strict=True):
        members = sorted(float(exact(point[0])) for point in region["points"])
        axes.plot(members, [level] * len(members), "s-" if region["hull"] else "s", color=SHADES[2], linewidth=4)
    axes.set_yticks([0, *levels], ["points", *map(_label, sets)])
    axes.set_ylim(min([-1.5, *levels]) - 0.6, 1.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def run_picture(entry: Document, name: str) -> Picture | None:
    """None without points, or if doubles cannot tell the ends of the picture apart."""
    evidence, points = entry["evidence"], primal_points(entry)
    h = {"h": _FromFormula(evidence)} if "phi" in evidence else {}
    every_function: dict[str, Piecewise | _FromFormula] = {**h, **functions_of(evidence)}
    functions = dict(list(every_function.items())[:_MOST_FUNCTIONS])
    sets = dict(list(evidence.get("sets", {}).items())[:_MOST_SETS])
    places = [*points, *(exact(point[0]) for region in sets.values() for point in region["points"])]
    if not places:
        return None
    span = max(places) - min(places) or fmpq(2)
    ends = min(places) - span / 8, max(places) + span / 8
    try:
        if h and not all(h["h"].generator.contains(fraction(place)) for place in places):
            return None
        if h:
            ends = h["h"].within_the_domain(ends[0], min(places)), h["h"].within_the_domain(ends[1], max(places))
        largest = max(abs(number) for t in ends for f in functions.values() for number in (t, f.value(t), *f.slopes(t)))
    except (ArithmeticError, ValueError):
        return None
    if largest > 10**100 or span < max(*map(abs, ends), fmpq(1, 10**50)) / 10**9:
        return None
    with house_style():
        figure = Figure(figsize=(5.2, 4.2 + 0.2 * len(sets)), layout="constrained")
        *panels, line = figure.subplots(3, sharex=True, height_ratios=(3, 2, 1.7 + 0.4 * len(sets)))
        for axes in panels:
            axes.tick_params(axis="x", length=0)
            for place in points:
                axes.axvline(float(place), color="#e4e4e4", linewidth=0.8)
        _curves(panels, functions, list(points), ends)
        figure.legend(loc="outside upper center", ncols=_MOST_FUNCTIONS)
        line.axhline(0, color="#b5b5b5", linewidth=0.8)
        line.plot(list(map(float, points)), [0] * len(points), "o", color=SHADES[0], markersize=4)
        line.set_xlim(float(ends[0]), float(ends[1]))
        _names(line, points, span)
        _sets(line, sets)
        caption = "The functions of the counterexample, their slopes, and its points."
        if _run(line, points, span):
            caption += " The arrows follow the run."
        if sets:
            caption += " Squares mark a set."
        if len(functions) < len(every_function) or len(sets) < len(evidence.get("sets", {})):
            caption += " Only the first functions and sets are drawn."
        return Picture(name, caption, svg_text(figure))
