"""Find the fields, kinds of calculation and choices in a project's JSON that this version does not know."""

from typing import Any

from msgspec import inspect

from surveycalc.i18n import _
from surveycalc.problems import quoted

_UNKNOWN = object()
"""Stands for a value of which nothing can be kept."""


class Novelties:
    def __init__(self) -> None:
        self.found: list[str] = []
        """Each in words, with its place."""

    def without(self, value: Any, expected: inspect.Type, place: str = "") -> Any:
        """The value less its novelties. Whatever is still wrong with it then is damage."""
        options = expected.types if isinstance(expected, inspect.UnionType) else (expected,)
        structs = [option for option in options if isinstance(option, inspect.StructType)]
        if structs and isinstance(value, dict):
            return self._struct(value, structs, place)
        for option in options:
            if isinstance(option, inspect.CollectionType) and isinstance(value, list):
                items = [self.without(item, option.item_type, f"{place}[{i}]") for i, item in enumerate(value)]
                return [item for item in items if item is not _UNKNOWN]
            if isinstance(option, inspect.LiteralType) and isinstance(value, str) and value not in option.values:
                self.found.append(_("the choice {name} at {place}").format(name=quoted(value), place=place))
                return option.values[0]
        return value

    def _struct(self, value: dict[str, Any], structs: list[inspect.StructType], place: str) -> Any:
        struct, tag_field = structs[0], structs[0].tag_field
        if tag_field:
            tag = value.get(tag_field)
            if not isinstance(tag, str):
                return value
            tagged = [option for option in structs if option.tag == tag]
            if not tagged:
                self.found.append(_("the task {name} at {place}").format(name=quoted(tag), place=place))
                return _UNKNOWN
            struct = tagged[0]
        types = {field.encode_name: field.type for field in struct.fields}
        kept = {}
        for name, item in value.items():
            if name == tag_field:
                kept[name] = item
            elif name in types:
                kept[name] = self.without(item, types[name], f"{place}.{name}" if place else name)
            elif place:
                self.found.append(_("the field {name} at {place}").format(name=quoted(name), place=place))
            else:
                self.found.append(_("the field {name}").format(name=quoted(name)))
        return {name: item for name, item in kept.items() if item is not _UNKNOWN}
