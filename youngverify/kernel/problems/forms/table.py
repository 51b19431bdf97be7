"""The table form: minimise D(x‖prior) over the tables with the given margins.

Where the prior is written as a shape and entries, and its zeros have to stay, they have no column.
"""

from collections.abc import Mapping, Sequence
from math import prod

from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.margins import Margins, grouped
from youngverify.kernel.exact.matrices import Matrix, Sparse
from youngverify.kernel.exact.vectors import Scattered, extreme, signs_and_sizes
from youngverify.kernel.generators.generator import CATALOGUE, Generator, generator_of
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import (
    Array,
    along_each_axis,
    read_array,
    read_block,
    read_scattered,
    read_table,
    read_vector,
    require_in_domain,
    require_size,
)
from youngverify.kernel.problems.forms.extras import EXTRAS, rescaled, with_extras
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.statement import Given, ProblemForm, RowGroup, StatedProblem

Margin = tuple[RowGroup, Array]


def read_sums(document: Document, key: str, table: Array) -> list[Margin]:
    """`row_sums` and `col_sums`, as the two margins of the table under that key."""
    margins = []
    for axis, (name, line) in enumerate((("row_sums", "row"), ("col_sums", "column"))):
        totals = read_vector(document, name, table.shape[axis], f"{line} of {key}")
        margins.append((RowGroup(name, totals.shape, (axis,), is_partition=True), totals))
    return margins


def _read_margins(margins: object, shape: tuple[int, ...]) -> list[Margin]:
    """`margins`, each as its group of rows and its totals."""
    layout = '{"axes": [0, 1], "totals": …}'
    if not isinstance(margins, list | tuple) or not margins:
        raise InputError(f"margins: expected a list of one or more margins, each like {layout}")
    found = []
    for k, margin in enumerate(margins):
        key = f"margins[{k}]"
        if not isinstance(margin, Mapping) or set(margin) != {"axes", "totals"}:
            raise InputError(f"{key}: expected just the keys axes and totals, as in {layout}")
        axes = margin["axes"]
        if not isinstance(axes, list | tuple) or not all(type(a) is int and 0 <= a < len(shape) for a in axes):
            raise InputError(f"{key}.axes: expected a list of axes from 0 to {len(shape) - 1}, found {brief(axes)}")
        if len(set(axes)) < len(axes):
            raise InputError(f"{key}.axes: an axis is given twice in {brief(axes)}")
        own, name = tuple(shape[axis] for axis in axes), f"{key}.totals"
        totals = read_array({name: margin["totals"]}, name, own)
        if totals.shape != own:
            raise InputError(f"{name}: expected {' x '.join(map(str, own))} numbers, found one")
        found.append((RowGroup(key, own, tuple(axes), is_partition=True), totals))
    return found


def _sums(shape: tuple[int, ...], groups: Sequence[RowGroup], places: Sequence[int] | None) -> Matrix:
    """One row for each total, which adds up the cells that have its indices on the margin's axes."""
    if len(shape) == 2 and [group.axes for group in groups] == [(0,), (1,)]:
        require_size("prior", sum(shape), 0, 0)
        return Margins(shape[0], shape[1], places)
    require_size("margins", sum(prod(group.shape) for group in groups), prod(shape), len(groups) * prod(shape))
    cells = range(prod(shape)) if places is None else places
    lines, along = [], along_each_axis(cells, shape)
    for group in groups:
        owners = [0] * len(cells)
        for axis in group.axes:
            owners = [owner * shape[axis] + index for owner, index in zip(owners, along[axis], strict=True)]
        lines += grouped(owners, prod(group.shape))
    return Sparse(((line, [1] * len(line)) for line in lines), len(cells))


def zeros_need_no_column(document: Document, generator: Generator) -> bool:
    """Whether a prior of 0 keeps its cell at 0 at no cost, and nothing but the margins speaks of that cell."""
    # Of the generators with closed forms, only euclidean is finite at 0.
    is_infinite = generator.psi is not None and generator.phi != CATALOGUE["euclidean"].phi
    return is_infinite and generator.domain[0] == 0 and document.keys().isdisjoint(("lower", "upper", "G"))


def _translate(document: Document) -> StatedProblem:
    """The general problem, with a column for each cell and a row for each total."""
    generator, is_signed = generator_of(document), document.get("signed", False)
    if not isinstance(is_signed, bool):
        raise InputError(f"signed: expected true or false, found {brief(is_signed)}")
    given: dict[str, Given]
    is_sparse = isinstance(document["prior"], Mapping)
    if "margins" not in document:
        prior = (read_scattered if is_sparse else read_table)(document, "prior")
        if len(prior.shape) != 2:
            raise InputError(
                f"prior: row_sums and col_sums need 2 axes, found {len(prior.shape)}; give margins instead"
            )
        margins = read_sums(document, "prior", prior)
        given = {group.key: totals for group, totals in margins}
    elif "row_sums" in document:
        raise InputError("margins: it stands in place of row_sums and col_sums, so give one or the other")
    else:
        prior = (read_scattered if is_sparse else read_block)(document, "prior")
        margins = _read_margins(document["margins"], prior.shape)
        given = {"margins": [{"axes": group.axes, "totals": totals} for group, totals in margins]}
    if not is_signed:
        require_in_domain(prior, "prior", generator)
    elif generator != CATALOGUE["kl"]:
        raise InputError("signed: a signed table is defined under kl alone")
    groups, targets = tuple(group for group, _ in margins), tuple(b for _, totals in margins for b in totals.values)
    places, values, may_omit_zeros = None, prior.values, zeros_need_no_column(document, generator)
    if isinstance(values, Scattered):
        is_thinned = values.places and may_omit_zeros
        places, values = (values.places, values.values) if is_thinned else (None, tuple(values))
    # |p|·(r ln r − r + 1) is the divergence of |x| from |p|.
    signs, values = signs_and_sizes(values) if is_signed and extreme(values, min) < 0 else ((), values)
    statement = StatedProblem(
        form="table",
        shape=prior.shape,
        settings=generator.document() | ({"signed": True} if is_signed else {}),
        given={"prior": prior, **given},
        general=GeneralProblem(generator, _sums(prior.shape, groups, places), targets, prior=values),
        groups=groups,
        places=places,
        may_omit_zeros=may_omit_zeros,
        version=2 if is_signed or is_sparse or "margins" in given else 1,
    )
    statement = with_extras(statement, document)
    return rescaled(statement, signs) if signs else statement


TABLE = ProblemForm(
    "table",
    ("prior", "row_sums", "col_sums"),
    _translate,
    ("margins", "signed", *EXTRAS),
    {"margins": ("row_sums", "col_sums")},
)
