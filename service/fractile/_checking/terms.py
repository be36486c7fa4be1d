"""Turns a formula's steps into nodes of a graph, and checks their dimensions."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile._checking.expressions import COMPARISONS, Call, Name, Step, Text
from fractile._errors import BadValueError, quote
from fractile._units import NONE, Dimension, Quantity
from fractile_inference._graph import Apply, Column, Constant, Node, Power
from fractile_inference._problem import Finding

MAX_NODES = 5000

_ARITHMETIC: dict[str, Callable[..., Any]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_ARITHMETIC |= {"/": operator.truediv, "**": math.pow, "negative": operator.neg, "sqrt": math.sqrt, "log": math.log}


@dataclass(frozen=True)
class Term:
    node: int | None
    """None for a number that has no node yet."""
    dimension: Dimension | None
    """None if it goes with any: a bare number, or one times pure numbers."""
    known: float | None = None
    """Its value, if arithmetic on numbers gives it."""
    scaled: bool = False
    """Whether a bare number is a factor of it, as in an empirical formula."""
    remedy: str = ""
    """What to do if a dimension is wanted of it and it has none."""


@dataclass(frozen=True)
class Cells:
    """A column of a table, which a formula may use as text or as numbers."""

    name: str
    texts: Sequence[str]
    numbers: Callable[[], Term]


class Terms:
    """The nodes and numbers of one graph, as they are gathered."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.constants: list[float] = []
        self.columns: list[NDArray[Any]] = []
        self.findings: list[Finding] = []

    def add(self, node: Node) -> int:
        if len(self.nodes) >= MAX_NODES:
            raise BadValueError(f"the study has more than the limit of {MAX_NODES:,} numbers and operations; split it")
        self.nodes.append(node)
        return len(self.nodes) - 1

    def node(self, term: Term) -> int:
        if term.node is not None:
            return term.node
        assert term.known is not None
        self.constants.append(term.known)
        return self.add(Constant(len(self.constants) - 1))

    def column(self, values: NDArray[Any]) -> int:
        self.columns.append(values)
        return self.add(Column(len(self.columns) - 1))

    def lower(self, steps: Sequence[Step], resolve: Callable[[str], Term | Cells], field: str) -> Term:
        stack: list[Term | Cells | Text] = []
        for step in steps:
            match step:
                case Quantity():
                    stack.append(Term(None, step.unit.dimension if step.unit else None, step.value))
                case Name():
                    stack.append(resolve(step.name))
                case Text():
                    stack.append(step)
                case Call():
                    arguments = stack[-step.count :]
                    del stack[-step.count :]
                    if any(isinstance(argument, Text) for argument in arguments):
                        stack.append(self._compare_texts(step.operation, arguments, field))
                    else:
                        stack.append(self._apply(step.operation, list(map(numeric, arguments)), field))
        return numeric(stack[0])

    def _compare_texts(self, operation: str, arguments: list[Term | Cells | Text], field: str) -> Term:
        texts = [argument.text for argument in arguments if isinstance(argument, Text)]
        cells = next((argument for argument in arguments if isinstance(argument, Cells)), None)
        if operation not in ("==", "!=", "in") or cells is None or len(texts) != len(arguments) - 1:
            raise BadValueError(
                f"the text {quote(texts[0])} can only be compared with a table's column, by ==, != or in"
            )
        present = {cell.casefold(): cell for cell in cells.texts}
        for text in sorted(set(texts) - set(cells.texts)):
            if text.casefold() in present:
                raise BadValueError(
                    f"no row of {quote(cells.name)} is {quote(text)}; did you mean {quote(present[text.casefold()])}?"
                )
            message = f"{field}: no row of {quote(cells.name)} is {quote(text)}."
            self.findings.append(Finding("TEXT_NEVER_MATCHES", message, "Check its spelling against the table."))
        matches = np.array([cell in texts for cell in cells.texts]) != (operation == "!=")
        return Term(self.column(matches.astype(float)), NONE)

    def _apply(self, operation: str, terms: list[Term], field: str) -> Term:
        if operation == "in":
            tests = [self._apply("==", [terms[0], term], field) for term in terms[1:]]
            return self._apply("max", tests, field)
        dimension = self._dimension(operation, terms, field)
        known = _arithmetic(operation, terms)
        scaled = any(term.scaled or term.dimension is None for term in terms[: 1 if operation == "**" else None])
        remedy = next((term.remedy for term in terms if term.remedy), "")
        result = Term(None, dimension, known, scaled and operation in ("*", "/", "**", "sqrt", "negative"), remedy)
        if known is not None and all(term.node is None for term in terms):
            return result
        if operation == "**" and terms[1].node is None and terms[1].known in range(-8, 9):
            return replace(result, node=self.add(Power(int(terms[1].known or 0), (self.node(terms[0]),))))
        return replace(result, node=self.add(Apply(operation, tuple(map(self.node, terms)))))

    def _dimension(self, operation: str, terms: list[Term], field: str) -> Dimension | None:
        first, last = terms[0].dimension, terms[-1].dimension
        match operation:
            case "+" | "-" | "min" | "max" | "abs" | "negative":
                return self.common(terms, field, f"the parts of {operation}")
            case _ if operation in COMPARISONS:
                self.common(terms, field, f"the two sides of {operation}")
                return NONE
            case "where":
                self.conform(terms[0], NONE, field, "the condition of where")
                return self.common(terms[1:], field, "the branches of where")
            case "*" | "/":
                product = (first or NONE) * (last or NONE) ** (1 if operation == "*" else -1)
                return None if None in (first, last) and {first, last} <= {None, NONE} else product
            case "sqrt":
                return first and first ** Fraction(1, 2)
            case "**":
                self.conform(terms[1], NONE, field, "an exponent", empirical=True)
                return first if first in (None, NONE) else _power(first or NONE, terms[1].known)
        for term in terms:
            self.conform(term, NONE, field, f"the argument of {operation}", empirical=True)
        return None if first is None and operation == "exp" else NONE

    def common(self, terms: Sequence[Term], field: str, what: str) -> Dimension | None:
        """The dimension that the terms must share."""
        sized = [term for term in terms if term.dimension is not None]
        if not sized:
            return None
        leader = min(sized, key=lambda term: _is_empirical(term))
        for term in sized:
            if term.dimension != leader.dimension and not _is_empirical(term):
                remedy = next(
                    (t.remedy for t in (leader, term) if t.dimension == NONE and t.remedy), "check their units"
                )
                raise BadValueError(f"{what} differ: one is {leader.dimension}, another {term.dimension}; {remedy}")
        assert leader.dimension is not None
        for term in terms:
            self.conform(term, leader.dimension, field, what)
        return leader.dimension

    def conform(self, term: Term, wanted: Dimension, field: str, what: str, empirical: bool = False) -> None:
        """Refuse a term that is not of the wanted dimension, and warn if a bare number has to supply it."""
        if term.dimension == wanted or (term.dimension is None and (wanted == NONE or term.known == 0)):
            return
        if term.dimension is None:
            number = "a number" if term.known is None else f"the number {term.known:g}"
            message = f"{field}: {number} has no unit, and is taken in {wanted.unit}."
            advice = f"Write its unit, as in `5 {wanted.usual_units[-1 if len(wanted.usual_units) < 2 else 1]}`."
        elif _is_empirical(term) or (empirical and term.scaled):
            message = f"{field}: the formula holds in one system of units only, and is worked in N, mm, t and s."
            advice = "Write the units of its numbers, as in `0.3 MPa * (f_c / 1 MPa)**(2/3)`."
        else:
            remedy = (
                f"give it in {' or '.join(wanted.usual_units[:2])}"
                if wanted != NONE
                else "divide it by a quantity of its unit"
            )
            raise BadValueError(f"{what} must be {wanted}, but is {term.dimension}; {term.remedy or remedy}")
        self.findings.append(Finding("BARE_NUMBER", message, advice))


def numeric(item: Term | Cells | Text) -> Term:
    if isinstance(item, Text):
        raise BadValueError(f"the text {quote(item.text)} is not a number; a model's choices go under `options:`")
    return item.numbers() if isinstance(item, Cells) else item


def _is_empirical(term: Term) -> bool:
    """As 0.3 * f_c**(2/3) is, where the number makes up for a fractional power of a unit."""
    size = term.dimension or NONE
    return term.scaled and any(power.denominator > 1 for power in (size.force, size.length, size.time))


def _power(dimension: Dimension, exponent: float | None) -> Dimension:
    if exponent is None or abs(exponent) > 24:
        raise BadValueError(f"the exponent of {dimension} must be a fixed number up to 24; or divide by its unit first")
    result = dimension ** Fraction(exponent).limit_denominator(1000)
    if any(not -99 < power < 99 or power.denominator > 999 for power in (result.force, result.length, result.time)):
        raise BadValueError("the powers of the units grow beyond use; divide by a unit before taking powers")
    return result


def _arithmetic(operation: str, terms: Sequence[Term]) -> float | None:
    if operation not in _ARITHMETIC or any(term.known is None for term in terms):
        return None
    try:
        value = float(_ARITHMETIC[operation](*(term.known for term in terms)))
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value) and all(term.node is None for term in terms):
        raise BadValueError(
            f"{operation} has no finite result for {' and '.join(f'{t.known:g}' for t in terms)}; check them"
        )
    return value if math.isfinite(value) else None
