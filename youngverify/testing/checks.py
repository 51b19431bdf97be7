"""The named checks of a scope. pytest and `test-program` run the same ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from youngverify.files.problem import EXAMPLE_PREFIX, Problem, example_names
from youngverify.kernel.errors import InputError
from youngverify.testing import transforms
from youngverify.testing.scope import ALL_FEATURES, FEATURES, Names, Scope, features_of, listed
from youngverify.testing.strategies import CONDITIONINGS, problems_of
from youngverify.testing.variants import CAUSES, DEGENERACIES, variants

# Another example without features would be a new check for every solver that passes today.
_PLAIN_EXAMPLES = (
    *("empty-bins", "example-6.1-z1", "example-6.1-z2", "forced-zero", "large-costs", "loaded-die", "out-of-reach"),
    *("own-generator", "raking", "transport", "unequal-totals", "young-kl", "zero-target"),
)
# Another seed would give users other problems, and could upset their passes and their known failures.
_SEED = 0x30C03079878F9632FBCDDF6D1BA423976628DC794077C91491EB156F05019BE3EC32F0303A0F969A11125BFE3D1D7DAF
_PHASES = (Phase.generate, Phase.shrink)
_Drawn = Problem | tuple[Problem, Problem]


@dataclass(frozen=True)
class SolverCheck:
    """A shipped example, or drawn problems. None if the scope has no problem of this kind."""

    problems: Problem | st.SearchStrategy[_Drawn] | None
    is_feasible: bool | None = True  # None where only solving tells

    def run(self, judge: Callable[[Problem], None], examples: int) -> None:
        """If `judge` raises, the error is that of a shrunk problem."""
        __tracebackhide__ = True
        if isinstance(self.problems, Problem):
            judge(self.problems)
            return
        assert self.problems is not None

        def check(drawn: _Drawn) -> None:
            __tracebackhide__ = True
            for problem in drawn if isinstance(drawn, tuple) else [drawn]:
                judge(problem)

        @seed(_SEED)
        @settings(
            max_examples=examples,
            database=None,
            deadline=None,
            report_multiple_bugs=False,
            phases=_PHASES,
            suppress_health_check=list(HealthCheck),
        )
        @given(self.problems)
        def run(problem: _Drawn) -> None:
            __tracebackhide__ = True
            check(problem)

        run()


def _cases(scope: Scope) -> dict[str, SolverCheck]:
    examples = {name: Problem.load(EXAMPLE_PREFIX + name) for name in example_names()}
    return {
        f"case-{name}": SolverCheck(problem, None)
        for name, problem in examples.items()
        if scope.admits(problem) and (name in _PLAIN_EXAMPLES or problem.form == "calibration" or features_of(problem))
    }


def _row_scaling(scope: Scope) -> SolverCheck:
    """Scaling a constraint leaves the solution as it is, so the reference is the test of invariance."""

    def scaled(problem: Problem) -> st.SearchStrategy[Problem]:
        exponents = st.tuples(*[st.sampled_from((1, -30, 30, -10, 10, 0))] * len(transforms.scalable_rows(problem)))
        return exponents.map(partial(transforms.with_scaled_rows, problem))

    forms = ["young", "projection", "calibration"] if "sums" in scope.totals else ["young", "projection"]
    plain = problems_of(variants(replace(scope, forms=[form for form in scope.forms if form in forms])))
    return SolverCheck(None if plain is None else plain.flatmap(scaled))


def _permutation(scope: Scope) -> SolverCheck:
    def with_another_order(problem: Problem) -> st.SearchStrategy[_Drawn]:
        orders = st.tuples(*(st.permutations(range(size)) for size in transforms.order_sizes(problem)))
        return orders.map(lambda drawn: (problem, transforms.permuted(problem, *drawn)))

    plain = problems_of(variants(scope), rows=(2, 4))
    return SolverCheck(None if plain is None else plain.flatmap(with_another_order))


def _infeasible(scope: Scope, cause: str) -> SolverCheck:
    kinds = variants(scope, troubles=["infeasible"])
    return SolverCheck(problems_of([[variant for variant in kind if variant.cause == cause] for kind in kinds]), False)


def _of_features(scope: Scope) -> dict[str, SolverCheck]:
    narrowed = {name: scope.focused(name) for name in ALL_FEATURES if name in scope.takes}
    if "calibration" in scope.forms:
        plain = replace(scope, forms=["calibration"]).focused()
        narrowed = {
            **{name: replace(plain, distances=[name]) for name in scope.distances},
            **{name: replace(plain, totals=[name]) for name in scope.totals},
            **narrowed,
        }
    checks = {
        **{name: SolverCheck(problems_of(variants(narrow))) for name, narrow in narrowed.items()},
        **{name: SolverCheck(problems_of(variants(scope, troubles=[name]))) for name in DEGENERACIES},
        **{f"infeasible-{cause}": _infeasible(scope, cause) for cause in CAUSES["infeasible"] if cause != "totals"},
    }
    return {name: check for name, check in checks.items() if check.problems is not None}


def require_problems(scope: Scope) -> None:
    """Refuses a scope of which some part would silently go untested."""
    for form in scope.forms:
        for name in sorted(scope.needs.difference(FEATURES[form])):
            raise InputError(f"needs: no problem of the form {form} has {name!r}; list it in takes instead")
    for narrow in (scope, *(scope.focused(name) for name in sorted(scope.takes))):
        if not any(variants(narrow)):
            raise InputError(f"no problem exists for {narrow}")


def named_checks(scope: Scope) -> dict[str, SolverCheck]:
    kinds = variants(scope)
    return {
        **_cases(scope),
        "random": SolverCheck(problems_of(kinds)),
        **{name: SolverCheck(problems_of(kinds, [name])) for name in CONDITIONINGS if name != "good"},
        "zeros": SolverCheck(problems_of(variants(scope, zeros=True))),
        "row-scaling": _row_scaling(scope),
        "permutation": _permutation(scope),
        "infeasible": _infeasible(scope, "totals"),
        **_of_features(scope),
    }


def reasons(marked: Mapping[str, str] | Names, known: Sequence[str], what: str) -> dict[str, str]:
    names = listed(list(marked) if isinstance(marked, Mapping) else marked, known, what) if marked else []
    return {name: marked[name] if isinstance(marked, Mapping) else f"listed in {what}" for name in names}
