"""The lines of a RAW file as records: commas or blanks between fields, and a slash before a comment."""

import re
from collections.abc import Iterator

from engine.readers.source import Source

_QUOTED = r"""'[^']*'|"[^"]*\""""
_DATA = re.compile(rf"(?:{_QUOTED}|[^/'\"]+)*+")
_FIELD = re.compile(rf"\s*+({_QUOTED}|[^\s,]*+)\s*+,?")
# An apostrophe inside a name, as in 'O'HARE', which PSS/E itself writes.
_INNER_APOSTROPHE = re.compile(r"(?<=\w)'(?=\w)")


class Record:
    def __init__(self, source: Source, line: int, text: str) -> None:
        self.source, self.line = source, line
        text = _INNER_APOSTROPHE.sub("\0", text) if "'" in text else text
        end = found.end() if (found := _DATA.match(text)) else 0
        self.comment = text[end:]
        self.fields: list[str] = _FIELD.findall(text[:end].strip())[:-1]
        if self.comment.startswith(("'", '"')):
            raise source.error(line, "a quotation mark is never closed.")

    def text(self, at: int) -> str:
        field = self.fields[at] if at < len(self.fields) else ""
        return (field[1:-1] if field.startswith(("'", '"')) else field).replace("\0", "'").strip()

    def number(self, at: int, what: str, default: float | None = 0.0) -> float:
        text = self.text(at)
        return self.source.number(self.line, what, text) if text or default is None else default

    def whole(self, at: int, what: str, default: int | None = 0) -> int:
        text = self.text(at)
        return self.source.whole(self.line, what, text) if text or default is None else default

    def code(self, at: int, what: str, default: int, allowed: range) -> int:
        code = self.whole(at, what, default)
        if code not in allowed:
            advice = "Is the version on the first line right?"
            raise self.source.error(
                self.line, f"{what} is {code}, not {allowed[0]} to {allowed[-1]}. {advice}"
            )
        return code

    def bus(self, at: int) -> str:
        """A minus sign marks the metered end, and is no part of the number."""
        return str(abs(self.whole(at, "a bus number", None)))

    def pair(self, at: int, what: str) -> complex:
        return complex(self.number(at, what), self.number(at + 1, what))


class Records:
    """The records that follow the header and its two lines of title."""

    def __init__(self, source: Source) -> None:
        self._source = source
        lines = [
            (at, line)
            for at, line in enumerate(source.text.split("\n"), 1)
            if not line.lstrip().startswith("@!")
        ]
        first = next((at for at, (_, line) in enumerate(lines) if line.strip()), None)
        if first is None:
            raise source.error(None, "it holds only comments.")
        self.header = Record(source, *lines[first])
        self._lines = [
            (at, line) for at, line in reversed(lines[first + 3 :]) if line.strip()[:1] not in ("", "/")
        ]
        self._last = self._lines[0][0] if self._lines else self.header.line
        self.terminator = self.header
        self.quit = False
        """Whether a line Q has said that all further sections are empty."""

    @property
    def finished(self) -> bool:
        return self.quit or not self._lines

    def peek(self) -> Record | None:
        return None if self.finished else Record(self._source, *self._lines[-1])

    def take(self, section: str) -> Record:
        if not self._lines:
            advice = "Is it cut short? If it is whole, end it with a line Q."
            raise self._source.error(self._last, f"the file ends within the {section} data. {advice}")
        return Record(self._source, *self._lines.pop())

    def continuation(self, section: str) -> Record:
        """A further line of a record that takes several."""
        record = self.take(section)
        if record.fields in (["Q"], ["q"]) or (record.fields == ["0"] and record.comment):
            raise self._source.error(record.line, f"the {section} record above lacks a line.")
        return record

    def section(self, name: str) -> Iterator[Record]:
        """The first line of each record, up to the 0 that ends the section."""
        while not self.quit:
            record = self.take(name)
            self.quit = record.fields in (["Q"], ["q"])
            # A correction table's later lines may begin with 0.
            if self.quit or (
                record.fields[:1] == ["0"] and (len(record.fields) == 1 or "correction" not in name)
            ):
                self.terminator = record
                return
            yield record
