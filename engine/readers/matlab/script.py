"""Statements: the assignments of a case file, in order.

What only running the file could give is kept as unreadable, and is an error if the grid needs it.
"""

import math
import re
from bisect import bisect_left
from functools import cached_property

import numpy as np

from engine.readers.matlab import values
from engine.readers.matlab.expressions import BLANK, GAP, NAME, Expressions
from engine.readers.matlab.values import Unreadable, Value, scalar
from engine.readers.source import Source, quoted

# What MATPOWER's idx_bus, idx_brch and idx_gen return, in order.
_COLUMNS = {
    function: dict(zip(names.split(), numbers, strict=True))
    for function, names, numbers in (
        (
            "idx_bus",
            "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN "
            "LAM_P LAM_Q MU_VMAX MU_VMIN",
            [*range(1, 5), *range(1, 18)],
        ),
        (
            "idx_brch",
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF MU_ST "
            "ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
            [*range(1, 12), *range(14, 20), 12, 13, 20, 21],
        ),
        (
            "idx_gen",
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN "
            "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
            [*range(1, 11), *range(22, 26), *range(11, 22)],
        ),
    )
}
_HARMLESS = {
    "clc", "clear", "close", "format", "disp", "fprintf", "warning", "error", "global",
    "elseif", "case", "catch", "break", "continue", "return",
}  # fmt: skip
_BLOCKS = {"if", "for", "parfor", "while", "switch", "try"}
_ENDS = {"end", "endif", "endfor", "endwhile", "endswitch", "endfunction"}
_BLOCK_COMMENT = re.compile(r"^[ \t]*%([{}])[ \t]*$", re.MULTILINE)
_SEVERAL = re.compile(r"\[((?:[\w\s,~.])*+)\]\s*=(?!=)\s*(\w*)")
_PIECE = re.compile(
    r"""(?<![\w)\]}'.])'(?:[^'\n]|'')*+'|"[^"\n]*"|[%#][^\n]*|\.\.\.[^\n]*\n?|[()\[\]{};,\n]"""
)
_STATEMENT_END = re.compile(r"[;,\n%#]|\Z")


class Script(Expressions):
    """The variables that a file sets, by name: "mpc.bus" is one name."""

    def __init__(self, source: Source) -> None:
        super().__init__(_without_block_comments(source.text))
        self.source = source
        self.skipped: list[str] = []
        """Statements that were not followed and might matter."""
        self._rows: dict[str, list[int]] = {}
        self._failures: dict[str, int] = {}
        self._open_blocks = 0
        with np.errstate(all="ignore"):
            while self.match(GAP) and self.at < len(self.text) and self._statement():
                pass

    def get(self, name: str) -> Value | None:
        value = self.variables.get(name)
        if isinstance(value, Unreadable):
            raise self.source.error(self._line(self._failures[name]), f"{name} cannot be read: {value}.")
        return value

    def lines(self, name: str) -> list[int]:
        """The line of each row of a matrix as it was written out."""
        return [self._line(start) for start in self._rows.get(name, [])]

    @cached_property
    def _line_ends(self) -> list[int]:
        return [found.start() for found in re.finditer("\n", self.text)]

    def _line(self, at: int) -> int:
        return bisect_left(self._line_ends, min(at, len(self.text) - 1)) + 1

    def _statement(self) -> bool:
        """Follow one statement, and tell whether the case's own function goes on."""
        start = self.at
        if several := self.match(_SEVERAL):
            self._assign_several(re.findall(r"[\w~]+(?:\.\w+)*", several[1]), several[2])
            self._skip(start)
            return True
        word = found[0] if (found := self.match(NAME)) else ""
        if (word == "function" and self.variables) or (word == "return" and not self._open_blocks):
            return False
        if word in _BLOCKS or word in _ENDS:
            self._open_blocks = max(self._open_blocks + (1 if word in _BLOCKS else -1), 0)
        if word in ("else", "try", "otherwise"):
            return True
        if word in ("for", "parfor") and (
            counter := re.match(r"[\s(]*(\w+)", self.text[self.at : self.at + 80])
        ):
            self._fail(counter[1], Unreadable("it is set in a loop"))
        if word == "define_constants":
            self.variables.update(
                {name: scalar(at) for names in _COLUMNS.values() for name, at in names.items()}
            )
        elif word not in {"function", *_BLOCKS, *_ENDS, *_HARMLESS}:
            self._assignment(word, start)
            return True
        self._skip(start)
        return True

    def _assign_several(self, names: list[str], function: str) -> None:
        columns = list(_COLUMNS.get(function, {}).values())
        for at, name in enumerate(names):
            if at < len(columns):
                self.variables[name] = scalar(columns[at])
            else:
                self._fail(name, Unreadable(f"it comes from {quoted(function)}, and the file is never run"))

    def _assignment(self, name: str, start: int) -> None:
        after = self.at
        whole = self.take("=") and not self.text.startswith("=", self.at)
        try:
            if name and whole:
                self._assign(name)
                return
            self._skip(start)
            end, statement = self.at, self.text[start : self.at]
            if name and re.match(r"[^'\"]*?(?<![=~<>])=(?!=)", statement):
                self.at = after
                self._assign_cells(name, end)
            else:
                self.skipped.append(f"line {self._line(start)} ({quoted(statement)})")
        except Unreadable as problem:
            self._fail(name, problem)
            self._skip(start)

    def _value(self) -> Value:
        if self._open_blocks:
            raise Unreadable("it is set inside an 'if' or a loop, and the file is never run")
        value = self.expression()
        self.match(BLANK)
        if not _STATEMENT_END.match(self.text, self.at):
            raise self.unexpected()
        return value

    def _assign(self, name: str) -> None:
        self.match(BLANK)
        written_out = self.text.startswith("[", self.at)
        self.variables[name] = self._value()
        if written_out:
            self._rows[name] = self.row_starts

    def _assign_cells(self, name: str, end: int) -> None:
        old = self.variables.get(name, np.empty((0, 0)))
        if isinstance(old, Unreadable):
            self.at = end
            return
        start = self.at
        try:
            if not self.take("("):
                raise self.unexpected()
            subscripts = self.subscripts(old)
            if not self.take("="):
                raise self.unexpected()
            self.variables[name] = self.spend(values.assigned(old, subscripts, self._value()))
        except Unreadable:
            # Only the columns named become unknown: most such edits are to limits, which do not matter here.
            columns = re.match(r"[^=]{0,200},([^,=():]+)\)\s*=(?!\s*\[\s*\])", self.text[start:end])
            if not columns or name not in self.variables:
                raise
            self.at = start + columns.start(1)
            everywhere = [np.ones((len(values.numeric(old)), 1), bool), self.expression()]
            self.variables[name] = self.spend(values.assigned(old, everywhere, scalar(math.nan)))
            if not name.endswith(("gen", "gencost")):
                self.skipped.append(f"line {self._line(start)} (an edit of {name})")
        self.at = end

    def _fail(self, name: str, problem: Unreadable) -> None:
        """Mark a variable, and every field it has, as beyond reading."""
        for spoiled in [name, *(field for field in self.variables if field.startswith(f"{name}."))]:
            self.variables[spoiled] = problem
            self._failures[spoiled] = self.at
        if len(self.variables) > 2_000:
            raise self.source.error(
                self._line(self.at), "this is a program, not a case: it sets over 2,000 variables."
            )

    def _skip(self, start: int) -> None:
        """Move to the end of the statement that begins at `start`."""
        depth = 0
        for piece in _PIECE.finditer(self.text, start):
            depth += (piece[0] in "([{") - (piece[0] in ")]}")
            if depth <= 0 and piece[0] in ";,\n":
                self.at = piece.start()
                return
        if depth > 0:
            cause = "a bracket opened here never closes. Is the file cut short?"
            raise self.source.error(self._line(start), cause)
        self.at = len(self.text)


def _without_block_comments(text: str) -> str:
    """`text` with what stands between lone %{ and %} lines blanked, and its lines still in place."""
    if "%{" not in text:
        return text
    kept, depth, start = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(text):
        piece = text[start : mark.start()]
        kept.append("\n" * piece.count("\n") if depth else piece)
        depth, start = max(depth + (1 if mark[1] == "{" else -1), 0), mark.end()
    return "".join(kept) + ("" if depth else text[start:])
