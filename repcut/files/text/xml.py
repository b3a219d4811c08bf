"""XML as a stream of elements, with line numbers and without entities."""

from dataclasses import dataclass
from typing import NoReturn
from xml.parsers import expat

from repcut.files.text.limits import MAX_DEPTH, TOO_DEEP
from repcut.files.text.source import Source
from repcut.problem.errors import show

PROLOGUE = r"\s*+(?s:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)\s*+)*+<(?:\w+:)?"
"""A pattern for all that comes before the name of the first element."""


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    data: dict[str, str]
    """What a reader has gathered from the elements inside this one."""
    text: str | None = None
    """What stands before the first element inside this one."""


class XmlReader:
    """Calls `take` as each element closes, while those around it are in `open`."""

    root: str

    def __init__(self, source: Source) -> None:
        self.source = source
        self.open: list[Element] = []
        self._content: list[str] = []
        self._parser = expat.ParserCreate()
        self._blank_lines = 0

    def take(self, element: Element, parent: Element) -> None:
        raise NotImplementedError

    def parse(self) -> None:
        parser, text = self._parser, self.source.text.lstrip()
        self._blank_lines = self.source.line_at(len(self.source.text) - len(text)) - 1
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._content.append
        parser.EntityDeclHandler = lambda *_: self._fail("XML entities are not read; write their text out")
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            self._fail(f"not valid XML: {expat.ErrorString(error.code)}")
        del self._parser  # it and this reader refer to each other, and the collector is paused

    def _fail(self, message: str) -> NoReturn:
        raise self.source.error(self._parser.CurrentLineNumber + self._blank_lines, message) from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if not self.open:
            if tag != self.root:
                self._fail(f"this XML starts with {show(tag)}, not {self.root}; save it as GraphML or GEXF")
        elif self.open[-1].text is None:
            self.open[-1].text = "".join(self._content).strip()
        if len(self.open) >= MAX_DEPTH:
            self._fail(TOO_DEEP)
        self._content.clear()
        self.open.append(Element(tag, attributes, self._parser.CurrentLineNumber + self._blank_lines, {}))

    def _end(self, _: str) -> None:
        element = self.open.pop()
        if element.text is None:
            element.text = "".join(self._content).strip()
        try:
            if self.open:
                self.take(element, self.open[-1])
        except KeyError as missing:
            raise self.source.error(element.line, f"<{element.tag}> needs the attribute {missing}") from None
