"""The one XML parser. It builds no tree, refuses entities, and knows the line of each element."""

import math
import re
from collections.abc import Callable, Collection
from xml.parsers.expat import errors

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from surveycalc.formats.read.ledger import Record
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.progress import checkpoint
from surveycalc.units.reading import too_large

TEXT = "text"
"""The key of an element's own text."""
FOLDED = "…"
"""The value of a field that stands for a whole element, whatever that holds."""
_CUT_SHORT = {errors.codes[e] for e in (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)}
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,30})?")
_CHUNK = 1 << 18
_DEEPEST = 100
"""Levels of elements. None of the formats has more than ten."""
_LARGEST = 1e12


class Parser:
    """Hands over each start tag, end tag and piece of text as it goes by. A name is `namespace}name`, or bare."""

    def __init__(self) -> None:
        self._parser = DefusedXMLParser(target=object())
        # ElementTree's own handlers rename every attribute, which takes a third of the time. The guards stay.
        self._expat = self._parser.parser
        self._expat.ordered_attributes = False

    @property
    def line(self) -> int:
        return int(self._expat.CurrentLineNumber)

    def refusal(self, message: str) -> InputError:
        return InputError(Problem(message, line=self.line))

    def parse(
        self,
        text: str,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None],
        characters: Callable[[str], None],
    ) -> None:
        self._expat.StartElementHandler, self._expat.EndElementHandler = start, end
        self._expat.CharacterDataHandler = characters
        # The declaration names an encoding that no longer applies. Its lines stay, so that numbers hold.
        declaration = _DECLARATION.match(text)
        skipped = declaration.end() if declaration else 0
        # Instruments pad a file, or mark its end as DOS did.
        last = text.rfind(">") + 1
        stop = len(text) if text[last:].strip(" \t\n\x00\x1a") else last
        try:
            self._parser.feed("\n" * text.count("\n", 0, skipped))
            for first in range(skipped, stop, _CHUNK):
                checkpoint(_("Reading the file"))
                self._parser.feed(text[first : min(first + _CHUNK, stop)])
            self._parser.close()
        except DefusedXmlException:
            raise self.refusal(_("The XML declares entities, which are refused for safety.")) from None
        except ParseError as error:
            if error.code in _CUT_SHORT:
                message = _("The XML ends too early: the file is cut short.")
            else:
                message = _("The XML is damaged: {reason}.").format(reason=errors.messages.get(error.code, error))
            raise InputError(Problem(message, line=error.position[0])) from None


class Element(Record):
    """An element as a record. What it holds are its fields, by their paths: `ID`, `Grid/North`, `TargetPoint/name`."""

    __slots__ = ("parent",)

    def __init__(self, kind: str, line: int, parent: "Element | None") -> None:
        super().__init__(kind, {}, line)
        self.parent = parent

    def add(self, key: str, text: str) -> None:
        """A second value for a key stays under another, which no reader takes, so that the ledger lists it."""
        if self.fields.get(key, text) != text:
            key += " (2)"
        self.fields[key] = text
        self.left.add(key)

    def number(self, key: str) -> str:
        return plain_number(self.take(key))

    def flag(self, key: str) -> bool | None:
        """None where the element does not say."""
        text = self.take(key)
        if text and text.lower() not in ("true", "1", "false", "0"):
            message = _("{key} cannot be {text}. It is one of: {allowed}.")
            raise InputError(message.format(key=key, text=quoted(text), allowed="true, false"))
        return text.lower() in ("true", "1") if text else None

    def take_if_zero(self, key: str) -> None:
        """An offset or correction that is not applied needs no word while it is zero."""
        if key in self and not self.fields[key].strip("+-0."):
            self.take(key)

    def enclosing(self, kind: str) -> "Element | None":
        found = self.parent
        while found and found.kind != kind:
            found = found.parent
        return found


def plain_number(text: str) -> str:
    """An xs:double without an exponent or a plus sign. NaN stands for no value."""
    if not text or _PLAIN_NUMBER.fullmatch(text):
        return text
    try:
        value = float(text)
    except ValueError:
        raise InputError(_("{text} is not a number.").format(text=quoted(text))) from None
    if abs(value) >= _LARGEST:
        raise too_large(text)
    return "" if math.isnan(value) else f"{value:.14f}".rstrip("0").removesuffix(".")


def read_elements(
    text: str,
    containers: Collection[str],
    kinds: Collection[str],
    folded: Collection[str],
    handle: Callable[[Element], None],
) -> None:
    """Hand over each record when it ends, so after the records that it holds.

    The root, each child of one of the `containers` and each element of one of the `kinds` is a record. Any other
    element becomes fields of the record around it. What a `folded` element holds is passed over, and its name stays.
    """
    gatherer = _Gatherer(containers, kinds, folded, handle)
    gatherer.parser.parse(text, gatherer.start, gatherer.end, gatherer.characters)


class _Gatherer:
    def __init__(
        self,
        containers: Collection[str],
        kinds: Collection[str],
        folded: Collection[str],
        handle: Callable[[Element], None],
    ) -> None:
        self.containers, self.kinds, self.folded, self.handle = containers, kinds, folded, handle
        self.parser = Parser()
        self.open: list[tuple[Element, str, list[str]]] = []
        """For each open element: its record, its path within that, and its text so far."""
        self.passed_over = 0
        """How many open elements are folded, or lie in one that is."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.passed_over:
            self.passed_over += 1
            return
        if len(self.open) >= _DEEPEST:
            raise self.parser.refusal(_("The XML is nested more than {count} levels deep.").format(count=_DEEPEST))
        tag = tag.rpartition("}")[2]
        record, path, _text = self.open[-1] if self.open else (None, "", None)
        if record is None or tag in self.kinds or (not path and record.kind in self.containers):
            record, path = Element(tag, self.parser.line, record), ""
        else:
            path = f"{path}/{tag}" if path else tag
        if tag in self.folded:
            self.passed_over = 1
            if path:
                record.add(path, FOLDED)
            else:
                self.handle(record)
            return
        for key, value in attributes.items():
            # An attribute in a namespace belongs to XML itself, as the place of the schema does.
            if "}" not in key:
                record.add(f"{path}/{key}" if path else key, value.strip())
        self.open.append((record, path, []))

    def characters(self, text: str) -> None:
        if not self.passed_over:
            pieces = self.open[-1][2]
            if pieces or not text.isspace():
                pieces.append(text)

    def end(self, _tag: str) -> None:
        if self.passed_over:
            self.passed_over -= 1
            return
        record, path, pieces = self.open.pop()
        if pieces:
            record.add(path or TEXT, "".join(pieces).strip())
        if not path:
            self.handle(record)
