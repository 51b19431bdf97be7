"""What a solver takes: its forms, its generators or distances, and the features of each form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypedDict

from youngverify.files.problem import Problem
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.generators.generator import Generator, parse_generator

Names = str | Sequence[str]

_GENERAL = ("weights", "lower", "upper", "G", "importance")
FEATURES = {
    "young": (),
    "projection": (*_GENERAL, "only-G"),
    "table": ("margins", "signed", *_GENERAL),
    "transport": ("forbidden", "reg_m", "reg_m-pair", "entropy", "mass"),
    "calibration": ("design_weights", "population", "bounds", "q", "lower", "upper", "tolerances", "missing"),
}
ALL_FEATURES = tuple(dict.fromkeys(name for names in FEATURES.values() for name in names))
PARENTS = {"only-G": "G", "reg_m-pair": "reg_m", "entropy": "reg_m"}
DISTANCES = ("raking", "linear", "logit")
TOTALS = ("counts", "sums", "shares")


class ScopeOptions(TypedDict, total=False):
    phi: Names
    takes: Names
    needs: Names
    distance: Names | None
    totals: Names | None


def listed(names: Names, known: Sequence[str] | None = None, what: str = "") -> list[str]:
    chosen = [names] if isinstance(names, str) else list(names)
    if not chosen:
        raise InputError(f"{what}: expected at least one name")
    for name in chosen:
        if known is not None and name not in known:
            raise InputError(f"{what}: unknown {brief(name)}; {suggestion(str(name), known)}")
    return chosen


def _with_parents(features: Sequence[str]) -> frozenset[str]:
    return frozenset(PARENTS.get(name, name) for name in features).union(features)


def _features(names: Names, forms: Sequence[str], what: str) -> frozenset[str]:
    chosen = listed(names, ALL_FEATURES, what) if names else []
    for name in chosen:
        if not any(name in FEATURES[form] for form in forms):
            owners = " or ".join(form for form in FEATURES if name in FEATURES[form])
            raise InputError(f"{what}: {name!r} belongs to the form {owners}, not to {', '.join(forms)}")
    return _with_parents(chosen)


@dataclass(frozen=True)
class Scope:
    """A problem has every feature of `needs`, and none outside `takes`, which includes those."""

    forms: Sequence[str]
    generators: Sequence[Generator]
    takes: frozenset[str]
    needs: frozenset[str]
    distances: Sequence[str]
    totals: Sequence[str]

    @classmethod
    def of(
        cls,
        form: Names,
        phi: Names = "kl",
        takes: Names = (),
        needs: Names = (),
        distance: Names | None = None,
        totals: Names | None = None,
    ) -> "Scope":
        forms = listed(form, list(FEATURES), "form")
        generators = list(map(parse_generator, listed(phi, what="phi")))
        if "calibration" not in forms and (distance is not None or totals is not None):
            raise InputError(f"{'totals' if distance is None else 'distance'}: only the form calibration has that")
        if set(forms) == {"calibration"} and any(generator.name != "kl" for generator in generators):
            raise InputError(f"phi: a calibration has a distance instead, which is one of {', '.join(DISTANCES)}")
        needed = _features(needs, forms, "needs")
        return cls(
            forms,
            generators,
            _features(takes, forms, "takes") | needed,
            needed,
            listed("raking" if distance is None else distance, DISTANCES, "distance"),
            listed(("counts", "sums") if totals is None else totals, TOTALS, "totals"),
        )

    def focused(self, *features: str) -> "Scope":
        """Just these beside what is needed. Design weights stay, because they tell a ratio from a weight."""
        needs = self.needs | _with_parents(features)
        if set(self.forms) == {"calibration"}:
            needs |= self.takes & {"design_weights"}
        return replace(self, takes=needs, needs=needs)

    def admits(self, problem: Problem) -> bool:
        features, takes, document = features_of(problem), self.takes, problem.to_dict()
        if problem.form == "calibration":
            takes |= {"bounds"} if document["distance"] == "logit" else set()
            is_known = document["distance"] in self.distances and totals_of(problem) <= set(self.totals)
        else:
            is_known = problem.phi in [generator.name for generator in self.generators]
        return is_known and problem.form in self.forms and self.needs <= features <= takes

    def __str__(self) -> str:
        text = f"the form {', '.join(self.forms)}"
        if set(self.forms) != {"calibration"}:
            text += f" and phi {', '.join(generator.name for generator in self.generators)}"
        if "calibration" in self.forms:
            text += f" and the totals {', '.join(self.totals)}"
        if self.needs:
            text += f", with {', '.join(sorted(self.needs))}"
        return text


def features_of(problem: Problem) -> frozenset[str]:
    document = problem.to_dict()
    unnamed = {
        "only-G": problem.form == "projection" and "A" not in document,
        "forbidden": any("inf" in row for row in document.get("cost", ())),
        "reg_m-pair": isinstance(document.get("reg_m"), list),
        "entropy": document.get("reg_type") == "entropy",
    }
    return frozenset(name for name in FEATURES[problem.form] if name in document or unnamed.get(name))


def totals_of(problem: Problem) -> set[str]:
    document = problem.to_dict()
    kinds = {"counts" if isinstance(total, Mapping) else "sums" for total in document.get("totals", {}).values()}
    return kinds | (document.keys() & {"shares"})
