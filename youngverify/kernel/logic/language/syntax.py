"""The parser of claims: from a line of text to a tree. `kinds` finds out afterwards what each name is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.scanner import Scanner, Token, error_at
from youngverify.kernel.logic.language.spelling import Spelling

RELATIONS = ("=", "<=", ">=", "<", ">", "!=")
_CALLS = {"S": 2, "D": 2, "dot": 2, "phi": 1, "psi": 1}
_WORDS = {*_CALLS, "in", "null", "row", "P", "A", "B", "grad", "subgrad", "proj", "sum", "convex", "concave", "set"}
_FORMULAS = {
    "abs",
    "exp",
    "ln",
    "log",
    "max",
    "min",
    "norm",
    "sqrt",
    "sin",
    "cos",
    "inf",
    "sup",
    "argmin",
    "Phi",
    "Psi",
}


class Op(StrEnum):
    """What a part of an expression is."""

    NUMBER = "number"
    NAME = "name"
    STEP = "step"  # k, or in a sum its own variable
    ADD = "add"
    NEG = "neg"
    MUL = "mul"
    INVERSE = "inverse"
    POWER = "power"
    SUM = "sum"
    VALUE = "value"  # of a function at a point
    GRAD = "grad"
    D = "D"
    S = "S"
    DOT = "dot"
    PHI = "phi"
    PSI = "psi"
    # The rest have no value of their own.
    PROJECTED = "projected"  # proj(C, y), until the parser has made an assertion of it
    MATRIX = "matrix"  # A, B or a row
    INDEX = "index"  # it has the `numbers` a and c, and stands for a·step + c
    KIND = "kind"  # its text is the kind of its parent's first part


class Predicate(StrEnum):
    """What an assertion says."""

    COMPARE = "compare"
    SUBSPACE = "subspace"  # x in null(M), or in row(M)
    FEASIBLE = "feasible"  # x in P, or z in D
    CONVEX = "convex"
    CONVEX_SET = "convex set"
    MEMBER = "member"
    SUBGRAD = "subgrad"
    PROJECTION = "projection"
    FIXED = "fixed"  # which only settles how a name is read


@dataclass(frozen=True)
class Node:
    """A part of a line's tree: an assertion, or a part of an expression."""

    op: Op | Predicate
    args: tuple["Node", ...] = ()
    text: str = ""
    numbers: tuple[int, ...] = ()
    source: str = field(default="", compare=False, repr=False)
    position: int = field(default=0, compare=False, repr=False)

    def error(self, message: str) -> InputError:
        return error_at(self.source, self.position, message)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.args:
            yield from child.walk()


GENERATOR = Node(Op.NAME, text="h")


class Parser(Scanner):
    """A recursive descent parser for one line of a claim."""

    def __init__(self, source: object, spelling: Spelling) -> None:
        super().__init__(source, "a statement")
        self.tokens = spelling.tokens(source)
        self._has_scalars = spelling.primed is None
        self._steps = [spelling.step] if spelling.step else []  # the last is the one in force

    def _node(
        self, op: Op | Predicate, token: Token, *args: Node, text: str = "", numbers: tuple[int, ...] = ()
    ) -> Node:
        return Node(op, args, text, numbers, self.source, token.position)

    def whole_expression(self) -> Node:
        node = self._sum()
        self.expect("")
        return node

    def whole_line(self) -> tuple[Node, ...]:
        subjects = [self._sum()]
        while self.accept(","):
            subjects.append(self._sum())
        if token := self.accept("convex", "concave"):
            assertions = self._convexity(subjects, token)
        elif token := self.accept("fixed"):
            assertions = [self._node(Predicate.FIXED, token, subject) for subject in subjects]
        elif token := self.accept("in"):
            assertions = self._memberships(subjects, token)
        else:
            assertions = self._chain(subjects)
        self.expect("")
        return tuple(assertions)

    def _convexity(self, subjects: list[Node], token: Token) -> list[Node]:
        if token.text == "convex" and self.accept("set", "sets"):
            return [self._node(Predicate.CONVEX_SET, token, subject) for subject in subjects]
        functions = subjects if token.text == "convex" else [self._node(Op.NEG, token, each) for each in subjects]
        return [self._node(Predicate.CONVEX, token, _arbitrary(function)) for function in functions]

    def _memberships(self, subjects: list[Node], token: Token) -> list[Node]:
        text, rest = "", []
        if word := self.accept("P", "D"):
            op, text = Predicate.FEASIBLE, word.text
        elif word := self.accept("null", "row"):
            self.expect("(")
            if not re.fullmatch(r"A|B|[ab][0-9]*", self.next.text):
                raise self.unexpected("A, B or one of their rows a, a1, a[k], ..., b, b1, b[k], ...")
            name = self.take()
            op, text = Predicate.SUBSPACE, word.text
            rest = [self._node(Op.MATRIX, name, *(self._subscript() if name.text.islower() else ()), text=name.text)]
            self.expect(")")
        elif self.accept("subgrad"):
            op, rest = Predicate.SUBGRAD, [self._function(), *self._arguments(1)]
        else:
            op, rest = Predicate.MEMBER, [self._name("P, D, null(...), row(...), subgrad or the name of a set")]
        return [self._node(op, token, subject, *rest, text=text) for subject in subjects]

    def _relation(self) -> Token | None:
        if self.next.text == "!":
            raise self.error("factorials are not in the language; for ≠ write !=", self.next)
        return self.accept(*RELATIONS)

    def _chain(self, lefts: list[Node]) -> list[Node]:
        assertions = []
        while token := self._relation():
            right = self._sum()
            for left in lefts:
                point, image = (right, left) if left.op == Op.PROJECTED else (left, right)
                if token.text == "=" and image.op == Op.PROJECTED:
                    assertions.append(self._node(Predicate.PROJECTION, token, point, *image.args))
                else:
                    assertions.append(self._node(Predicate.COMPARE, token, left, right, text=token.text))
            lefts = [right]
        if not assertions:
            raise self.unexpected("'=', '<=', '>=', 'in' or 'convex'")
        return assertions

    def _sum(self) -> Node:
        terms, first = [self._product()], self.next
        while token := self.accept("+", "-"):
            terms.append(self._product() if token.text == "+" else self._node(Op.NEG, token, self._product()))
        return self._node(Op.ADD, first, *terms) if terms[1:] else terms[0]

    def _product(self) -> Node:
        factors, first = [self._signed()], self.next
        while True:
            is_word = self.next.text in ("in", "convex", "concave")
            if self.previous.kind == "number" and (self.next.kind == "name" or self.next.text == "(") and not is_word:
                self._refuse_two_readings()
                factors.append(self._signed())
            elif token := self.accept("*", "/"):
                factors.append(self._signed() if token.text == "*" else self._node(Op.INVERSE, token, self._signed()))
            else:
                return self._node(Op.MUL, first, *factors) if factors[1:] else factors[0]

    def _refuse_two_readings(self) -> None:
        """People write 1/2L for 1/(2L), and rho^2k for rho^(2k). But 1/2 D(x, y) is half of D."""
        before = next((t.text for t in reversed(self.tokens[: self._index - 1]) if t.text not in ("+", "-")), "")
        is_call = self.next.kind == "name" and (self.next.text == "grad" or self.tokens[self._index + 1].text == "(")
        if before in ("/", "^") and not is_call and self._has_scalars:
            raise self.error("this can be read in two ways; write * or brackets, as in 1/2*L or 1/(2*L)", self.next)

    def _signed(self) -> Node:
        with self.nested():
            if token := self.accept("+", "-"):
                return self._signed() if token.text == "+" else self._node(Op.NEG, token, self._signed())
            base = self._primary()
            if token := self.accept("^"):
                return self._node(Op.POWER, token, base, _as_index(self._signed(), is_exponent=True))
            return base

    def _primary(self) -> Node:
        token = self.next
        if self.accept("("):
            node = self._sum()
            self.expect(")")
            return node
        if self.accept("⟨"):
            left = self._sum()
            self.expect(",")
            node = self._node(Op.DOT, token, left, self._sum())
            self.expect("⟩")
            return node
        if token.kind == "number":
            return self._node(Op.NUMBER, self.take(), text=token.text)
        if self._steps and token.text in self._steps:
            if token.text != self._steps[-1]:
                raise self.error(
                    f"a sum's term may depend only on its own {self._steps[-1]}, not on {token.text}", token
                )
            return self._node(Op.STEP, self.take())
        if self.accept("grad"):
            return self._node(Op.GRAD, token, self._function(), *self._arguments(1))
        if token.text in ("sum", "proj", *_CALLS) and self.tokens[self._index + 1].text == "(":
            return self._call(self.take())
        if re.match("D_[A-Za-z]", token.text) and self.tokens[self._index + 1].text in ("(", "["):
            function = self._node(Op.NAME, self.take(), *self._subscript(), text=token.text[2:])
            return self._node(Op.D, token, _arbitrary(function), *self._arguments(2))
        name = self._name("a term, a point or a number")
        return self._value(name, token) if self.next.text == "(" else name

    def _call(self, token: Token) -> Node:
        if token.text == "sum":
            return self._total(token)
        if token.text == "proj":
            return self._node(Op.PROJECTED, token, *self._arguments(2))
        arguments = self._arguments(_CALLS[token.text])
        return self._node(Op(token.text), token, *([GENERATOR, *arguments] if token.text == "D" else arguments))

    def _value(self, function: Node, token: Token) -> Node:
        _arbitrary(function)
        self.expect("(")
        point = self._sum()
        if self.next.text == ",":
            known = ["S", "D", "dot", "D_f"]
            raise self.error(f"unknown function {brief(function.text)}; {suggestion(function.text, known)}", token)
        self.expect(")")
        return self._node(Op.VALUE, token, function, point)

    def _name(self, wanted: str) -> Node:
        if self.next.kind != "name":
            raise self.unexpected(wanted)
        if (token := self.take()).text in (*_WORDS, *self._steps):
            raise self.error(f"{token.text} is a word of the language and cannot be a name", token)
        return self._node(Op.NAME, token, *self._subscript(), text=token.text)

    def _subscript(self) -> tuple[Node, ...]:
        if not self.accept("["):
            return ()
        index = _as_index(self._sum())
        self.expect("]")
        return (index,)

    def _function(self) -> Node:
        """A name, or a combination in brackets."""
        wanted = "the name of a function, as in grad f(x)"
        return _arbitrary(self._primary() if self.next.text == "(" else self._name(wanted))

    def _arguments(self, count: int) -> list[Node]:
        found = []
        for opening in "(" + "," * (count - 1):
            self.expect(opening)
            found.append(self._sum())
        self.expect(")")
        return found

    def _total(self, token: Token) -> Node:
        """sum(i < k, term), also with <= and with a first value, as in sum(1 <= i <= k, term)."""
        self.expect("(")
        if self._steps[1:]:
            raise self.error("a sum may not stand inside a sum", token)
        first = 0
        if self.next.kind == "number":
            first = _as_index(self._primary()).numbers[1]
            if self.accept("<"):
                first += 1
            elif not self.accept("<="):
                raise self.unexpected("'<' or '<='")
        variable = self._name("the variable of the sum, as in sum(i < k, ...)")
        if variable.args or not (relation := self.accept("<", "<=")):
            raise self.unexpected("'<' or '<=', as in sum(i < k, ...)")
        slope, offset = _as_index(self._sum()).numbers
        end = self._node(Op.INDEX, relation, numbers=(slope, offset + 1 if relation.text == "<=" else offset))
        self.expect(",")
        self._steps.append(variable.text)
        term = self._sum()
        self._steps.pop()
        self.expect(")")
        return self._node(Op.SUM, token, end, term, numbers=(first,))


def _arbitrary(function: Node) -> Node:
    """Refuses a name that a reader would take for one fixed function, or for the derivative of another."""
    for node in function.walk():
        if node.op == Op.NAME and node.text in (*_FORMULAS, *_WORDS):
            raise node.error(f"{node.text} is not in the language, whose functions are arbitrary, but for h")
    if function.op == Op.NAME and re.search("'|^(grad|subgrad|nabla)", function.text):
        raise function.error(f"{function.text} would be an arbitrary function; a gradient is written grad f(x)")
    return function


def _as_index(node: Node, is_exponent: bool = False) -> Node:
    slope, offset = numbers = _linear(node)
    if max(abs(slope), abs(offset)) > limits.INDEX:
        raise node.error(f"an index or an exponent is beyond the limit of {limits.INDEX}")
    if not is_exponent and (slope not in (0, 1) or (slope == 0 and offset < 0)):
        raise node.error("an index is a whole number from 0, or the step plus or minus a whole number")
    return Node(Op.INDEX, (), "", numbers, node.source, node.position)


def _linear(node: Node) -> tuple[int, int]:
    if node.op == Op.STEP:
        return 1, 0
    if node.op == Op.NUMBER and node.text.isdigit():
        return 0, int(node.text)
    parts = [_linear(child) for child in node.args] if node.op in (Op.NEG, Op.ADD, Op.MUL) else []
    if node.op in (Op.NEG, Op.ADD):
        sign = -1 if node.op == Op.NEG else 1
        return sign * sum(a for a, _ in parts), sign * sum(c for _, c in parts)
    if node.op == Op.MUL and len(parts) == 2 and not (parts[0][0] and parts[1][0]):
        (a, c), (b, d) = parts
        return a * d + b * c, c * d
    raise node.error("an index or an exponent is a whole number, or the step plus a whole number, as in k + 1")
