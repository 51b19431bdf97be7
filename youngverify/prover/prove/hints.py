"""The one guess that matching cannot make: the scalars by which subgradients are multiplied and added."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from youngverify.kernel.logic.language.forms import UNIT, Convex, Form, Item, Subgradient
from youngverify.kernel.logic.language.ratios import ONE
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.theories import RULES
from youngverify.prover.prove.matching import Application, Instances, Known


def rough_subgradients(
    theorem: Theorem, known: Mapping[type, Sequence[Known]], instances: Instances
) -> Iterator[Known]:
    """For each convex function and each point, a subgradient of that part of it which has no gradient."""
    functions = [each.assertion.function for each in known.get(Convex, ()) if isinstance(each.assertion, Convex)]
    at_point: dict[Item, list[tuple[Known, Subgradient]]] = {}
    for source in known.get(Subgradient, ()):
        if isinstance(source.assertion, Subgradient):
            at_point.setdefault(source.assertion.point, []).append((source, source.assertion))
    smooth = theorem.smooth
    for rest, (point, sources) in product(functions, at_point.items()):
        total: Known | None = None
        for source, given in sources:
            rough = next((f for f in given.function if f.name not in smooth and f in rest), None)
            if rough is None or given.function[rough] != ONE:
                continue
            values = {"t": Form({UNIT: rest[rough]}), "x": Form.of(point)}
            if total is not None and isinstance(so_far := total.assertion, Subgradient):
                values |= {"s": so_far.slope, "f": so_far.function, "r": given.slope, "g": given.function}
                total = instances.known(Application(RULES["subgradient_sum"], values, (total, source)))
            elif rest[rough] != ONE:
                values |= {"s": given.slope, "f": given.function}
                total = instances.known(Application(RULES["subgradient_multiple"], values, (source,)))
            else:
                total = source
            rest -= given.function.times(rest[rough])
        if total is not None and all(f.name in smooth for f in rest):
            yield total
