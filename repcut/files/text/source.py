"""A file's text, and the errors and notes that point into it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from repcut.files.text import limits
from repcut.problem.errors import InputError, show


@dataclass
class Source:
    """A file's text, with "\\n" line ends, and what the user should be told about how it was read."""

    name: str
    text: str = ""
    notes: list[str] = field(default_factory=list)
    wrappers: list[str] = field(default_factory=list)
    """The compression, archive or workbook that the text came out of."""
    member: str | None = None
    """The file's name inside an archive."""
    delimiter: str | None = None
    """What divides the cells, if the text was made from a workbook."""
    format: str | None = None
    """The name of the format that it was read as."""
    selection: str | None = None
    """The sheet, archive member or network that the user chose, until a reader takes it."""

    @property
    def suffix(self) -> str:
        return re.sub(r"\.(gz|bz2|xz)$", "", (self.member or self.name).lower()).rpartition(".")[2]

    @cached_property
    def lines(self) -> list[str]:
        lines = self.text.split("\n")
        if len(lines) > 1 and not lines[-1]:
            lines.pop()
        if len(self.text) > limits.MAX_NODES:
            for line in (line for line in lines if len(line) > limits.MAX_NODES):
                if (gaps := max(map(line.count, " \t,;|"))) > limits.MAX_NODES:
                    self.within(lines.index(line) + 1, gaps, limits.MAX_NODES, "words on one line")
        return lines

    def take_lines(self) -> list[str]:
        """The lines, for a reader that changes them and will not keep them."""
        lines = self.lines
        del self.lines
        return lines

    def first_lines(self) -> Iterator[str]:
        """The lines one by one, for a reader that needs only the first few."""
        return (match[1] for match in re.finditer(r"(.*+)\n?", self.text))

    def release(self) -> None:
        """Free the text, once no error can point into it."""
        self.text, self.lines = "", []

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def words(self, comments: str | tuple[str, ...] = ()) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.lines, 1):
            if (words := line.split()) and not words[0].startswith(comments):
                yield number, words

    def error(self, line: int | None, message: object) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}")

    def ambiguity(self, line: int | None, subject: str, *readings: str) -> InputError:
        """A refusal that lists the readings. Each should name, in brackets, the option that chooses it."""
        return self.error(line, f"{subject} could be {', or '.join(readings)}")

    def select(self, names: Sequence[str], what: str) -> int:
        """The place of the sheet, member or network that the user chose, by its name or its number."""
        wanted, self.selection = self.selection, None
        numbers = [str(number) for number in range(1, len(names) + 1)]
        for spellings in names, [name.casefold() for name in names], numbers:
            for spelling in (wanted, wanted.casefold()) if wanted is not None else ():
                if spelling in spellings:
                    return spellings.index(spelling)
        fault = f"it holds {len(names)} {what}s" if wanted is None else f"it has no {what} {show(wanted)}"
        raise self.error(None, f"{fault}; choose with --select among {', '.join(map(show, names[:12]))}")

    def note(self, message: str) -> None:
        if (note := f"{self.name}: {message}") not in self.notes:
            self.notes.append(note)

    def note_lookalikes(self, names: Iterable[object], what: str) -> None:
        """Names that differ only in letter case, spacing or the like stay apart, and may be a slip."""
        seen: dict[str, str] = {}
        for name in names:
            if isinstance(name, str):
                key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".0")
                if (other := seen.setdefault(key.rstrip("."), name)) != name:
                    return self.note(f"{show(other)} and {show(name)} look alike, but are different {what}")

    def whole(self, line: int, word: str, what: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) <= 100):
            raise self.error(line, f"{what} must be a whole number, not {show(word)}")
        return int(word)

    def node_count(self, line: int, word: str) -> int:
        return self.within(line, self.whole(line, word, "the number of nodes"), limits.MAX_NODES, "nodes")

    def edge_count(self, line: int, word: str) -> int:
        return self.within(line, self.whole(line, word, "the number of edges"), limits.MAX_EDGES, "edges")

    def within(self, line: int | None, count: int, limit: int, what: str) -> int:
        if count > limit:
            raise self.error(line, f"it has more {what} than the limit of {limit:,}")
        return count

    def require_size(self, size: int) -> None:
        if size > limits.MAX_BYTES:
            raise self.error(None, f"it is larger than the limit of {limits.MAX_BYTES >> 20} MiB, unpacked")

    def node(self, line: int, word: str, count: int) -> int:
        """A node in a format that numbers them from 1."""
        if word.isdecimal() and len(word) < 20 and 1 <= (node := int(word)) <= count:
            return node
        raise self.error(line, f"there is no node {show(word)}: they run from 1 to {count}")

    def require_count(self, line: int, declared: int, found: int, what: str) -> None:
        if declared != found:
            raise self.error(line, f"it declares {declared} {what}, but the file holds {found}")
