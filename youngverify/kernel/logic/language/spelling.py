"""The tokens of a claim. Text as printed, such as `∇f(x_{k+1})`, gives the same ones as `grad f(x[k+1])`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from unicodedata import normalize

from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.scanner import NUMBER_PATTERN, Scanner, Token

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ϵ": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "φ": "phi", "ϕ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma",
    "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "ℓ": "ell",
}  # fmt: skip
_SYMBOLS = {"∇": "grad", "∂": "subgrad", "⋅": "*", "∗": "*", "⩽": "<=", "⩾": ">=", "≠": "!=", "〈": "⟨", "〉": "⟩"}
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER_PATTERN})"
    rf"|(?P<worded>[A-Za-z{''.join(GREEK)}][A-Za-z0-9]*_\{{[A-Za-z]{{2,}}\}}|D_\{{[A-Za-z]\}})"
    rf"|(?P<greek>[{''.join(GREEK)}][0-9]*(?:_[A-Za-z0-9_]*)?'*)"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*'*)"
    r"|(?P<below>[₀-₉₊₋ᵢⱼₖₘₙₜ]+)"
    r"|(?P<above>[⁰¹²³⁴-⁹⁺⁻ⁱᵏⁿᵗ]+)"
    r"|(?P<symbol>\*\*|<=|>=|==|!=|\S)"
)
_GREEK_TERM = re.compile(rf"[{''.join(GREEK)}]_[ijknt]\b")  # γ_k, which marks a text as printed
# Any other letter in an exponent, as in t^p, is more likely a real number than a step.
_STEPS_IN_EXPONENTS = ("k", "n")


@dataclass(frozen=True)
class Spelling:
    """What the whole of a claim settles about its names.

    `step` is the name of the step, or "" if the claim has none. `subscripted` has the names that stand for a term of
    a sequence, such as `x_0` beside `x_{k+1}`. Only a basic claim has `primed`, with new names for its points.
    """

    step: str = ""
    subscripted: frozenset[str] = frozenset()
    primed: Mapping[str, str] | None = None

    def tokens(self, source: object) -> list[Token]:
        primed = self.primed or {}
        tokens = [token._replace(text=primed.get(token.text, token.text)) for token in _tokens(source)]
        return _with_indices(tokens, self.subscripted)


def spelling_of(texts: Sequence[object], steps_in_exponents: Sequence[str] = _STEPS_IN_EXPONENTS) -> Spelling:
    """The spelling of the claim that has these lines."""
    tokens = [token for text in texts for token in _tokens(text)]
    is_printed = any(token.kind == "subscript" for token in tokens) or bool(
        _GREEK_TERM.search(" ".join(map(str, texts)))
    )
    endings = {token.text: _stem_and_end(token.text) for token in tokens if is_printed and token.kind == "name"}
    endings = {name: (stem, end) for name, (stem, end) in endings.items() if stem.rstrip("'") not in ("", "D")}

    sequences = _indexed_names(tokens)
    subscripted = {name for name, (stem, end) in endings.items() if stem in sequences and len(end) == 1}
    step = _step_name(_with_indices(tokens, frozenset(subscripted)), steps_in_exponents)
    step = step or next((letter for letter in "knt" if any(end == letter for _, end in endings.values())), "")
    letters = {step, *(variable for variable, _, _ in sums_in(tokens))}
    subscripted |= {name for name, (_, end) in endings.items() if end in letters}
    sequences |= {endings[name][0] for name in subscripted}
    subscripted |= {name for name, (stem, end) in endings.items() if stem in sequences and end.isdigit()}
    return Spelling(step, frozenset(subscripted))


def _stem_and_end(name: str) -> tuple[str, str]:
    """x' and k, for the name x_k'."""
    bare = name.rstrip("'")
    stem, _, end = bare.rpartition("_")
    return stem + name[len(bare) :], end


def _tokens(source: object) -> list[Token]:
    """With words for Greek letters and symbols, and with brackets for subscripts and exponents."""
    found: list[Token] = []
    closings: list[str] = []
    for token in Scanner(source, "a statement", _TOKEN).tokens:
        kind, text, position = token
        before = found[-1] if found else Token("end", "", 0)
        if kind == "worded":
            found.append(Token("name", GREEK.get(text[0], text[0]) + re.sub("[{}]", "", text[1:]), position))
        elif kind == "greek":
            found.append(Token(kind, GREEK[text[0]] + text[1:], position))
        elif kind in ("below", "above"):
            found += _small_print(token)
        elif text == "{" and before.text.endswith("_") and before.kind in ("name", "greek"):
            found[-1:] = [before._replace(text=before.text[:-1]), Token("subscript", "[", position)]
            closings.append("]")
        elif text == "{" and before.text == "^":
            found.append(token._replace(text="("))
            closings.append(")")
        elif text == "}" and closings:
            found.append(token._replace(text=closings.pop()))
        elif text in ("∇", "⟨", "〈") and _ends_a_factor(before):
            found += [Token("symbol", "*", position), token._replace(text=_SYMBOLS.get(text, text))]
        else:
            found.append(token._replace(text=_SYMBOLS.get(text, text)))
    return [token._replace(kind="name") if token.kind == "greek" else token for token in found]


def _ends_a_factor(token: Token) -> bool:
    return token.text in (")", "]") or (token.kind in ("name", "greek") and token.text != "in")


def _small_print(token: Token) -> list[Token]:
    """`ₖ₊₁` as `[k+1]`, and `²` as `^(2)`."""
    inner = Scanner(normalize("NFKC", token.text), "a statement").tokens[:-1]
    if token.kind == "below":
        parts = [Token("subscript", "[", 0), *inner, Token("symbol", "]", 0)]
    else:
        parts = [Token("symbol", "^", 0), Token("symbol", "(", 0), *inner, Token("symbol", ")", 0)]
    return [part._replace(position=token.position) for part in parts]


def _with_indices(tokens: Sequence[Token], subscripted: frozenset[str]) -> list[Token]:
    found = []
    for token in tokens:
        if token.text in subscripted:
            stem, end = _stem_and_end(token.text)
            parts = [("name", stem), ("subscript", "["), ("number" if end.isdigit() else "name", end), ("symbol", "]")]
            found += [Token(kind, text, token.position) for kind, text in parts]
        else:
            found.append(token)
    return found


def _indexed_names(tokens: Sequence[Token]) -> set[str]:
    return {token.text for token, following in pairwise(tokens) if following.text == "["}


def _closing(tokens: Sequence[Token], opening: int) -> int:
    """The place of the bracket that closes the one at that place, or else of the end of the line."""
    depth = 0
    for place in range(opening, len(tokens)):
        if tokens[place].text in ("(", "["):
            depth += 1
        elif tokens[place].text in (")", "]"):
            depth -= 1
        if depth == 0 or tokens[place].kind == "end":
            break
    return place


def sums_in(tokens: Sequence[Token]) -> Iterator[tuple[str, range, range]]:
    """For each sum, its variable, the places of its limits, and the places of its term."""
    for place, (token, following) in enumerate(pairwise(tokens)):
        if (token.text, following.text) == ("sum", "("):
            end = _closing(tokens, place + 1)
            comma = next((i for i in range(place, end) if tokens[i].text == ","), end)
            names = [i for i in range(place + 2, comma) if tokens[i].kind == "name"]
            yield (
                (tokens[names[0]].text if names else ""),
                range(min(names, default=comma) + 1, comma),
                range(comma, end),
            )


def _step_name(tokens: Sequence[Token], steps_in_exponents: Sequence[str]) -> str:
    sums = list(sums_in(tokens))
    indices = [place for _, limits, _ in sums for place in limits]
    exponents: list[int] = []
    for place, token in enumerate(tokens):
        if token.text == "[":
            indices += range(place, _closing(tokens, place))
        elif token.text == "^":
            start = next(i for i in range(place + 1, len(tokens)) if tokens[i].text not in ("+", "-"))
            exponents += range(start, _closing(tokens, start) + 1)

    def free_names(places: Sequence[int]) -> list[str]:
        free = (p for p in places if not any(p in term and tokens[p].text == own for own, _, term in sums))
        return list(dict.fromkeys(tokens[p].text for p in free if tokens[p].kind == "name"))

    names = free_names(indices) or [name for name in steps_in_exponents if name in free_names(exponents)][:1]
    if len(names) > 1:
        raise InputError(
            f"both {names[0]} and {names[1]} stand in an index or at the end of a sum; give the step one name. "
            "A hypothesis that names the step holds at every step, so it needs no letter of its own"
        )
    if names:
        return names[0]
    return "k" if sums or indices else ""
