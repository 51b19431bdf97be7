"""A problem as plain JSON, which any language reads without knowing our spellings of a number."""

import json
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from youngverify.files.formats.sparsity import written_in_full
from youngverify.files.problem import Problem, statement_of
from youngverify.kernel.exact.numbers import exact, to_float

_WORDS = ("phi", "domain", "distance", "missing", "reg_type", "signed", "axes")
_ONE_FOR_EACH = ("weights", "lower", "upper", "h", "importance", "design_weights", "q")
_INFINITIES = {"inf": '"Inf"', "-inf": '"-Inf"'}  # which R's jsonlite turns into numbers


def _number(value: object) -> str:
    """Every digit of a double, and otherwise the shortest decimal near by. The point keeps R from 32-bit integers."""
    if value in _INFINITIES:
        return _INFINITIES[str(value)]
    number = exact(value)
    double = to_float(number)
    text = format(Decimal(double if exact(double) == number else repr(double)), "f")
    return text if "." in text else f"{text}.0"


def _table(pairs: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{json.dumps(key)}: {text}" for key, text in pairs.items()) + "}"


def _numbers(value: object) -> str:
    if isinstance(value, Mapping):
        return _table({key: _numbers(part) for key, part in value.items()})
    if isinstance(value, list):
        return "[" + ", ".join(map(_numbers, value)) + "]"
    return "null" if value is None else _number(value)


def _records(problem: Problem) -> str:
    """The columns that have totals. Categories are text."""
    targets = {**(problem.totals or {}), **(problem.shares or {})}
    return _table(
        {
            name: json.dumps(column) if isinstance(targets[name], Mapping) else _numbers(column)
            for name, column in problem.to_dict()["data"].items()
            if name in targets
        }
    )


def _value(problem: Problem, key: str, value: object) -> str:
    if key in _WORDS:
        return json.dumps(value)
    if key == "data":
        return _records(problem)
    if key == "margins" and isinstance(value, list):
        margins = (_table({name: _value(problem, name, part) for name, part in margin.items()}) for margin in value)
        return "[" + ", ".join(margins) + "]"
    if key in _ONE_FOR_EACH and not isinstance(value, list):
        column = problem.to_dict().get("data", {}).get(value)
        value = column or np.full(getattr(problem, key).shape, value, dtype=object).tolist()
    return _numbers(value)


def problem_text(problem: Problem) -> str:
    """A number such as 1/6 has no such spelling. So judge an answer by the problem that is read back from the text."""
    document = written_in_full(statement_of(problem))
    lines = [f" {json.dumps(key)}: {_value(problem, key, value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
