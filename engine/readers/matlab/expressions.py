"""Expressions: numbers, strings, matrices, cell arrays, arithmetic and indexing."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from engine.readers.limits import MOST_CELLS, MOST_NESTING
from engine.readers.matlab import values
from engine.readers.matlab.values import Unreadable, Value, numeric, scalar
from engine.readers.source import quoted

BLANK = re.compile(r"(?:[ \t]+|\.\.\.[^\n]*\n?)*+")
GAP = re.compile(r"(?:[\s;,]+|[%#][^\n]*|\.\.\.[^\n]*)*+")
NAME = re.compile(r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*")
STRING = re.compile(r"'((?:[^'\n]|'')*+)'|\"((?:[^\"\n]|\"\")*+)\"")
_NUMBER = re.compile(r"(?:[0-9]+(?:\.(?![*/^]|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?(?![\w])")
_PLAIN_ROW = re.compile(r"[-+0-9.eEInf \t,]++(?=[;\n%\]])")
_PLAIN_MATRIX = re.compile(r"((?:[-+0-9.eEInf \t,;\n]++|%[^\n]*+)*+)\]")
_ROW = re.compile(r"%[^\n]*|([^\s;,%])[^;\n%]*")
_LONE_STRING = re.compile(r"'([^'\n]*)'(?=[;\n])")
_OPERATOR = re.compile(r"\.[*/^]|[=~<>]=|[-+*/^<>&|:]")
_LEVELS = (("|",), ("&",), ("==", "~=", "<", "<=", ">", ">="), (":",), ("+", "-"), ("*", "/", ".*", "./"))
_CONSTANTS = {
    "pi": math.pi,
    "Inf": math.inf,
    "inf": math.inf,
    "NaN": math.nan,
    "nan": math.nan,
    "true": 1,
    "false": 0,
}
_MOST_WORK = 6 * MOST_CELLS


class Expressions:
    """Reads expressions from `text` at `at`, working them out as it goes."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.variables: dict[str, Value | Unreadable] = {}
        self.row_starts: list[int] = []
        """Where each row of the last matrix read begins."""
        self._spaced: list[bool] = []  # for each open bracket, whether blanks separate cells
        self._ends: list[int] = []
        self._work = 0

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def take(self, symbol: str) -> bool:
        start = self.at
        self.match(BLANK)
        found = self.text.startswith(symbol, self.at)
        self.at = self.at + len(symbol) if found else start
        return found

    def unexpected(self) -> Unreadable:
        rest = self.text[self.at : self.at + 20].split("\n")[0]
        if self.at >= len(self.text):
            return Unreadable("the file is cut short")
        return Unreadable(f"{quoted(rest)} is not understood" if rest.strip() else "the line ends too soon")

    def spend(self, value: Value) -> Value:
        """Count the cells handled, so that a short file cannot ask for hours of arithmetic."""
        self._work += value.size if isinstance(value, np.ndarray) else 1
        if self._work > _MOST_WORK:
            raise Unreadable("the file asks for more arithmetic than a case needs")
        return value

    def expression(self, level: int = 0) -> Value:
        if level == len(_LEVELS):
            return self._signed()
        parts = [self.expression(level + 1)]
        while operator := self._operator(_LEVELS[level]):
            parts.append(self.expression(level + 1))
            if operator != ":":
                parts = [self.spend(values.combine(operator, *parts))]
        return self.spend(values.span(parts)) if len(parts) > 1 else parts[0]

    def subscripts(self, indexed: Value | None) -> list[Value]:
        """What stands between the parentheses just opened after `indexed`, or after a function."""
        found: list[Value] = []
        with self._inside(spaced=False):
            while not found or self.take(","):
                self._ends.append(self._extent(indexed, len(found)))
                try:
                    found.append(
                        values.span([scalar(1), scalar(self._ends[-1])])
                        if self.take(":")
                        else self.expression()
                    )
                finally:
                    self._ends.pop()
            self._close(")")
        return found

    def _extent(self, indexed: Value | None, axis: int) -> int:
        if indexed is None:
            return self._ends[-1] if self._ends else 0
        matrix = numeric(indexed)
        alone = axis == 0 and re.match(r"[^,()]*\)", self.text[self.at : self.at + 200])
        return int(matrix.size if alone else matrix.shape[min(axis, 1)])

    @contextmanager
    def _inside(self, *, spaced: bool) -> Iterator[None]:
        if len(self._spaced) >= MOST_NESTING:
            raise Unreadable(f"brackets nest more than {MOST_NESTING} deep, which is the limit")
        self._spaced.append(spaced)
        try:
            yield
        finally:
            self._spaced.pop()

    def _close(self, bracket: str) -> None:
        if not self.take(bracket):
            raise self.unexpected()

    def _operator(self, allowed: tuple[str, ...]) -> str | None:
        start = self.at
        self.match(BLANK)
        found = self.match(_OPERATOR)
        if found and found[0] in allowed:
            # In a matrix "1 -2" is two cells, and "1 - 2" is one.
            sign = (
                found[0] in "+-" and found.start() > start and not self.text[self.at : self.at + 1].isspace()
            )
            if not (sign and self._spaced and self._spaced[-1]):
                return found[0]
        self.at = start
        return None

    def _sign(self) -> int:
        sign = 1
        while (minus := self.take("-")) or self.take("+"):
            sign = -sign if minus else sign
        return sign

    def _signed(self) -> Value:
        sign, value = self._sign(), self._operand()
        while operator := self._operator(("^", ".^")):
            exponent = values.combine("*", scalar(self._sign()), self._operand())
            value = self.spend(values.combine(operator, value, exponent))
        return value if sign > 0 else self.spend(-numeric(value).astype(float))

    def _operand(self) -> Value:
        self.match(BLANK)
        if found := self.match(STRING):
            return found[0][1:-1].replace(found[0][0] * 2, found[0][0])
        value = self._primary()
        while self.text.startswith("'", self.at):
            self.at += 1
            value = numeric(value).T if isinstance(value, np.ndarray) else value
        return value

    def _primary(self) -> Value:
        if found := self.match(_NUMBER):
            return scalar(float(found[0].lower().replace("d", "e")))
        if found := self.match(NAME):
            return self.spend(self._named(found[0]))
        for opening, closing in ("[]", "{}"):
            if self.take(opening):
                with self._inside(spaced=True):
                    return self.spend(self._array(closing))
        self._close("(")
        with self._inside(spaced=False):
            value = self.expression()
            self._close(")")
        return value

    def _named(self, name: str) -> Value:
        called = self.text.startswith("(", self.at) or not (self._spaced and self._spaced[-1])
        if name in self.variables:
            value = self.variables[name]
            if isinstance(value, Unreadable):
                raise Unreadable(f"it depends on {name}, which only running the file would give")
            return values.select(value, self.subscripts(value)) if called and self.take("(") else value
        if name == "end" and self._ends:
            return scalar(self._ends[-1])
        if name in _CONSTANTS:
            return scalar(_CONSTANTS[name])
        if name in (*values.FUNCTIONS, "zeros", "ones", "size") and self.take("("):
            return values.call(name, self.subscripts(None))
        raise Unreadable(f"{quoted(name)} is not a number, nor a name that the file has set")

    def _array(self, closing: str) -> Value:
        if closing == "]" and (matrix := self._plain_matrix()) is not None:
            return matrix
        rows: list[list[Value]] = []
        starts: list[int] = []
        cells = 0
        while self.match(GAP) and not self.take(closing):
            starts.append(self.at)
            rows.append(self._quick_row() or self._row(closing))
            values.bounded(cells := cells + sum(getattr(cell, "size", 1) for cell in rows[-1]))
        self.row_starts = starts
        if closing == "}" or (rows and isinstance(rows[0][0], str)):
            return rows
        blocks = [values.join(row, 1) for row in rows]
        if all(len(block) == 1 for block in blocks):
            self._require_even([block.size for block in blocks])
        return values.join(blocks, 0)

    def _require_even(self, widths: list[int]) -> None:
        usual = sorted(widths)[len(widths) // 2] if widths else 0
        for start, width in zip(self.row_starts, widths, strict=True):
            if width != usual:
                self.at = start
                raise Unreadable(f"this row has {width} values where the others have {usual}")

    def _plain_matrix(self) -> Value | None:
        """A whole table of bare numbers at once, as nearly every table is."""
        if not (found := _PLAIN_MATRIX.match(self.text, self.at)):
            return None
        rows = [row for row in _ROW.finditer(self.text, *found.span(1)) if row[1]]
        if not rows:
            return None
        values.bounded(len(rows) * len(rows[0][0].replace(",", " ").split(None, MOST_CELLS)))
        try:
            matrix = np.loadtxt([row[0].replace(",", " ") for row in rows], ndmin=2)
        except ValueError:
            return None
        self.at, self.row_starts = found.end(), [row.start() for row in rows]
        return matrix

    def _quick_row(self) -> list[Value] | None:
        """One name, or one row of bare numbers, without the cost of reading each as an expression."""
        if found := self.match(_LONE_STRING):
            return [found[1]]
        if found := _PLAIN_ROW.match(self.text, self.at):
            try:
                row = np.array([found[0].replace(",", " ").split()], dtype=float)
            except ValueError:
                return None
            self.at = found.end()
            return [row]
        return None

    def _row(self, closing: str) -> list[Value]:
        row = [self.expression()]
        while True:
            end = self.at
            self.take(",")
            self.match(BLANK)
            if self.text.startswith((";", "\n", "%", "#", closing), self.at):
                return row
            if self.at == end:
                raise self.unexpected()
            row.append(self.expression())
