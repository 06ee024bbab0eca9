"""How values are spelled in the address. A backslash keeps a comma, a colon or a blank inside an id."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import engine

LONGEST_QUOTE = 60


class Spelling(NamedTuple):
    read: Callable[[str], Any]
    write: Callable[[Any], str]


def quoted(text: str) -> str:
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…")


def _escaped(item: str) -> str:
    return re.sub(r"[\\,:]|^\s|\s\Z", r"\\\g<0>", item)


def _unescaped(piece: str) -> str:
    """Blanks at either end are dropped, unless escaped."""
    marks = re.findall(r"\\.|.", piece.lstrip(), flags=re.DOTALL)
    while marks and marks[-1].isspace():
        marks.pop()
    return "".join(mark[-1] for mark in marks)


def _pieces(text: str, separator: str) -> list[str]:
    pieces = re.findall(rf"(?:\\.?|[^\\{separator}])+", text, flags=re.DOTALL)
    return [piece for piece in pieces if piece.strip()]


def _read_list(text: str) -> tuple[str, ...]:
    return tuple(map(_unescaped, _pieces(text, ",")))


def _write_list(items: Iterable[str]) -> str:
    return ",".join(map(_escaped, items))


def _read_pairs(text: str) -> tuple[tuple[str, ...], ...]:
    pairs = tuple(tuple(map(_unescaped, _pieces(piece, ":"))) for piece in _pieces(text, ","))
    for pair in pairs:
        if len(pair) != 2:
            raise engine.InputError(f"Expected two parts with a colon between, not {quoted(':'.join(pair))}.")
    return pairs


def _write_pairs(pairs: Iterable[Iterable[str]]) -> str:
    return ",".join(":".join(map(_escaped, pair)) for pair in pairs)


def _read_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise engine.InputError(f"Expected a number, zero or more, not {quoted(text)}.")
    return int(number) if number.is_integer() else number


def _write_number(number: float) -> str:
    return str(number).removesuffix(".0")


def _read_whole(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text.strip()):
        raise engine.InputError(f"Expected a whole number above zero, not {quoted(text)}.")
    return int(text.strip().lstrip("0"))


def one_of(*choices: str) -> Spelling:
    def read(text: str) -> str:
        if text not in choices:
            raise engine.InputError(f"Expected one of {', '.join(choices)}, not {quoted(text)}.")
        return text

    return Spelling(read, str)


def _by_bus(value: Spelling) -> Spelling:
    def read(text: str) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for bus, item in _read_pairs(text):
            if values.setdefault(bus, value.read(item)) != value.read(item):
                raise engine.InputError(f"Bus {quoted(bus)} is given twice, with different values.")
        return values

    def write(values: Mapping[str, Any]) -> str:
        return _write_pairs((bus, value.write(item)) for bus, item in values.items())

    return Spelling(read, write)


ZERO_INJECTION_RULES = ("data", "paper", "no-load", "none")


def _write_zins(choice: str | Iterable[str]) -> str:
    """A trailing comma tells a bus named "data" from the rule."""
    if isinstance(choice, str):
        return choice
    text = _write_list(choice)
    return f"{text}," if text in ZERO_INJECTION_RULES else text or "none"


TEXT = Spelling(str, str)
NUMBER = Spelling(_read_number, _write_number)
WHOLE = Spelling(_read_whole, str)
FLAG = Spelling(lambda text: one_of("0", "1").read(text) == "1", lambda flag: str(int(flag)))
ONE_OR_TWO = Spelling(lambda text: int(one_of("1", "2").read(text)), str)
BUSES = Spelling(_read_list, _write_list)
LINES = Spelling(_read_pairs, _write_pairs)
NUMBERS = Spelling(
    lambda text: tuple(map(_read_number, _read_list(text))),
    lambda numbers: ",".join(map(_write_number, numbers)),
)
NUMBER_BY_BUS = _by_bus(NUMBER)
TEXT_BY_BUS = _by_bus(TEXT)
ZINS = Spelling(lambda text: text if text in ZERO_INJECTION_RULES else _read_list(text), _write_zins)
