"""Counts, lists and the verdict, in words."""

from collections.abc import Collection, Iterable, Sequence

import engine

PLURALS = {"bus": "buses", "loss": "losses"}


def noun(number: float, word: str) -> str:
    """`word`, or its last word made plural."""
    *before, last = word.split(" ")
    return word if number == 1 else " ".join([*before, PLURALS.get(last, f"{last}s")])


def count(number: int, word: str) -> str:
    return f"{number:,} {noun(number, word)}"


def amount(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")


def listing(items: Iterable[str], most: int = 8) -> str:
    """Items as prose: "4, 6 and 9", cut short past `most`."""
    words = list(items)
    last = f"{len(words) - most:,} more" if len(words) > most else "".join(words[-1:])
    first = words[:most] if len(words) > most else words[:-1]
    return f"{', '.join(first)} and {last}" if first else last


def buses(ids: Collection[str]) -> str:
    return f"{noun(len(ids), 'bus')} {listing(ids)}"


def loss(lost: Sequence[str]) -> str:
    return f"PMU {lost[0]}" if len(lost) == 1 else f"Line {lost[0]}–{lost[1]}"


def verdict(grid: engine.Grid, dark: Collection[str]) -> str:
    if dark:
        return f"{count(len(dark), 'bus')} {'is' if len(dark) == 1 else 'are'} dark."
    total = len(grid.buses)
    return "The one bus is observable." if total == 1 else f"All {total:,} buses are observable."


def sentence(words: str) -> str:
    """With a capital first, and the ids that follow left as they are."""
    return words[:1].upper() + words[1:]
