"""What a search ends with, before it is put into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.active import ActiveSet
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.terms import Enclosure
from youngverify.solver.presolve.reducing import NoSolution


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """It is certified when it has a certificate. Otherwise `reason` says why not, and `values` is the last iterate."""

    status: str
    reduction: Reduction
    iterations: int = 0
    values: Enclosure | None = None
    zero_bound: str | None = None
    certificate: Document | None = None
    active: ActiveSet | None = None  # the guess that led to the certificate
    reconciled: Document | None = None
    replaced: Mapping[int, Weights] = field(default_factory=dict)  # rows that are redundant up to rounding
    nearly_dependent: tuple[int, ...] = ()  # rows that count in full, though others almost imply them
    refutation: NoSolution | None = None
    reason: str = ""
    culprit: int | None = None  # the entry whose prior the reason is about
    remarks: tuple[str, ...] = ()
    conditions: Mapping[str, bool | None] | None = None
