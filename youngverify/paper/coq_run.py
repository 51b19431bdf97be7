"""Has Coq compile the sources afresh, and asks it what each result rests on."""

import re
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from youngverify.kernel.errors import InputError
from youngverify.paper.coq_sources import Result, Sources
from youngverify.solver.system.reduced import Progress

STANDARD_AXIOMS = tuple(
    f"{library}.{axiom}"
    for library in ("Coq", "Stdlib")  # the standard library's name in Coq 8, and in Rocq 9
    for axiom in (
        "Logic.ClassicalEpsilon.constructive_indefinite_description",
        "Logic.Classical_Prop.classic",
        "Logic.FunctionalExtensionality.functional_extensionality_dep",
        "Reals.ClassicalDedekindReals.sig_forall_dec",
        "Reals.ClassicalDedekindReals.sig_not_dec",
    )
)
_INSTALL = "apt-get install coq libcoq-coquelicot libcoq-interval"
_SECONDS = 300  # for each file
# Loaded and not imported, so that none of their notations can change what our questions mean.
_LOAD = "Require Young.Statements Young.Results."
_ASSUMPTION = re.compile(r"([\w']+(?:\.[\w']+)*)(?: :.*)?")


@dataclass(frozen=True)
class CoqRun:
    """Each result has either the `axioms` with which Coq accepted it, or one of the `objections`."""

    version: str
    axioms: dict[str, list[str]] = field(default_factory=dict)
    objections: dict[str, str] = field(default_factory=dict)


class _Objection(Exception):
    pass


@dataclass(frozen=True)
class _Coq:
    program: str
    folder: Path

    def call(self, subject: str, *arguments: str) -> str:
        try:
            done = subprocess.run(
                [self.program, *arguments],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise _Objection(f"{subject} took more than {_SECONDS} seconds") from None
        except OSError as error:
            raise _Objection(f"coqc did not start: {error.strerror}") from None
        if done.returncode:
            raise _Objection(f"{subject} failed: {' '.join(done.stderr.split())[:400] or f'status {done.returncode}'}")
        return done.stdout

    def compile(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")
        self.call(name, "-q", "-w", "-all", "-Q", ".", "Young", name)

    def ask(self, topic: str, preamble: Iterable[str], questions: Sequence[str]) -> list[str]:
        """Each answer goes to a file of its own, so that nothing else that Coq prints can be taken for it."""
        asked = [f'Redirect "{topic}{k}" {question}.' for k, question in enumerate(questions)]
        self.compile(f"{topic}.v", "\n".join([_LOAD, *preamble, *asked, ""]))
        return [(self.folder / f"{topic}{k}.out").read_text(encoding="utf-8") for k in range(len(questions))]


def _printed_names(answer: str) -> list[str]:
    """Of the axioms that `Print Assumptions` lists. Whatever else it says, such as that a check was off, objects."""
    heading, *lines = [line for line in answer.splitlines() if line and not line[0].isspace()] or [""]
    if heading == "Closed under the global context" and not lines:
        return []
    if heading != "Axioms:" or not lines:
        raise _Objection(f"it rests on more than axioms: {heading}")
    if odd := [line for line in lines if not _ASSUMPTION.fullmatch(line)]:
        raise _Objection(f"it rests on more than axioms: {odd[0]}")
    return [line.split()[0] for line in lines]


def _full_name(answer: str, printed: str) -> str:
    """`Locate` lists first what the name stands for, and then what it hides."""
    found = re.match(r"Constant\s+(\S+)", answer)
    return found[1] if found else f"{printed} (not located)"


def _examine(coq: _Coq, results: Sequence[Result], run: CoqRun) -> None:
    # A definition and not a `Check`, so that a coercion between the two types would show among the assumptions.
    typed = [
        f"Definition checked_{each.name} : Young.Statements.{each.name} := Young.Results.{each.theorem}."
        for each in results
    ]
    answers = coq.ask("Assumptions", typed, [f"Print Assumptions checked_{each.name}" for each in results])
    printed = {}
    for result, answer in zip(results, answers, strict=True):
        try:
            printed[result.name] = _printed_names(answer)
        except _Objection as objection:
            run.objections[result.name] = str(objection)
    # Coq prints the shortest name that will do, and an axiom of our own could have that of a standard one.
    short = sorted({name for names in printed.values() for name in names})
    located = coq.ask("Names", typed, [f"Locate Term {name}" for name in short])
    full = dict(zip(short, map(_full_name, located, short), strict=True))
    for name, names in printed.items():
        axioms = sorted(full[each] for each in names)
        if foreign := [axiom for axiom in axioms if axiom not in STANDARD_AXIOMS]:
            run.objections[name] = f"it assumes {', '.join(foreign)}, beyond the standard axioms"
        else:
            run.axioms[name] = axioms


def _version(coq: _Coq) -> str:
    try:
        coq.compile("Installed.v", "From Coquelicot Require Rbar.\n")
        return coq.call("coqc", "-print-version").partition(" ")[0].strip()
    except _Objection as objection:
        raise InputError(f"--coq needs Coq with Coquelicot, but {objection}\nInstall them: {_INSTALL}") from None


def run_coq(sources: Sources, progress: Progress = lambda _: None) -> CoqRun:
    if (program := shutil.which("coqc")) is None:
        raise InputError(f"--coq needs coqc, which is not on the PATH. Install it: {_INSTALL}")
    with TemporaryDirectory(prefix="youngverify-") as folder:
        coq = _Coq(str(Path(program).absolute()), Path(folder))
        run = CoqRun(_version(coq))
        try:
            for count, (name, text) in enumerate(sources.texts.items(), 1):
                progress(f"Coq compiles {name}, {count} of {len(sources.texts)}")
                coq.compile(name, text)
            progress("Coq lists the axioms of each result")
            _examine(coq, sources.results, run)
        except _Objection as objection:
            return CoqRun(run.version, objections={result.name: str(objection) for result in sources.results})
    return run
