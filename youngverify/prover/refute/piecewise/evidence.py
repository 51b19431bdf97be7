"""From an exact solution to the evidence, which the kernel then accepts or refuses."""

from collections.abc import Sequence

from flint import fmpq

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import as_counterexample
from youngverify.kernel.logic.language.forms import H, Item, Tag
from youngverify.prover.refute.piecewise.program import Program


def _function(program: Program, unknowns: Sequence[fmpq]) -> Document:
    """Without the knots at which nothing changes."""
    knots, (value, slope, *changes) = program.knots, unknowns
    rises, jumps = changes[: len(knots) - 1], dict(zip(program.kinks, changes[len(knots) - 1 :], strict=False))
    bends = [rise / (b - a) for rise, a, b in zip(rises, knots, knots[1:], strict=False)]
    kept, slopes = [], list[str | list[str]]()
    for i, (knot, rise) in enumerate(zip(knots, [*rises, 0], strict=True)):
        jump = jumps.get(knot, 0)
        if jump or i in (0, len(bends)) or bends[i - 1] != bends[i]:
            kept.append(str(knot))
            slopes.append([str(slope), str(slope + jump)] if jump else str(slope))
        slope += jump + rise
    return {"knots": kept, "slopes": slopes, "value": str(value)}


def _label(point: Item) -> str:
    return f"psi({point.parts[0].label})" if point.tag == Tag.PSI else point.label


def _in_order(items: Sequence[Item]) -> list[Item]:
    return sorted(items, key=lambda item: (_label(item).partition("[")[0], (*item.parts, item)[0].at or (False, -1)))


def written(program: Program, solution: Sequence[fmpq]) -> Document:
    """The instance, without the `values` of a statement."""
    scenario, space = program.scenario, program.scenario.space
    numbers = {**program.places, **{entry: solution[j] for entry, j in program.columns.items()}}
    scalars = {**scenario.scalars, **{item: numbers[item, 0] for item in scenario.unknowns}}

    def vector(point: Item) -> list[str]:
        return [str(numbers[point, j]) for j in range(space.size)]

    def function(f: Item) -> list[Document]:
        return [_function(program, solution[program.blocks[f, j]]) for j in range(1 if f == H else space.size)]

    def region(name: Item) -> Document:
        points = dict.fromkeys(tuple(vector(point)) for point in scenario.members[name])
        return {"points": list(map(list, points)), "hull": name in scenario.hulls}

    return {
        "n": space.size,
        "k": scenario.k,
        **({"steps": scenario.theorem.run_length(scenario.k)} if scenario.theorem.is_stepped else {}),
        "scalars": {item.label: str(scalars[item]) for item in _in_order(list(scalars))},
        "points": {
            _label(p): vector(p) for p in _in_order(scenario.points) + _in_order(scenario.duals) if p.tag != Tag.MEMBER
        },
        "functions": {f.label: function(f) for f in scenario.functions},
        "sets": {name.label: region(name) for name in scenario.members},
        "A": [list(map(str, row)) for row in space.a],
        "B": [list(map(str, row)) for row in space.b],
        "rows": {name: place for name, place in space.rows.items() if name in scenario.matrices},
    }


def accepted(program: Program, instance: Document) -> Document | None:
    theorem = program.scenario.theorem
    try:
        return as_counterexample(theorem, instance)
    except (NotEstablished, InputError):
        return None
