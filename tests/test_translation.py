import ast
import re
import runpy

from babel.messages.pofile import read_po

from tests.support import ROOT

TOOL = runpy.run_path(str(ROOT / "packaging" / "translations.py"))


def catalogue():
    with TOOL["CATALOGUE"].open("rb") as file:
        return {entry.id: entry.string for entry in read_po(file) if entry.id}


def test_every_message_is_translated_and_no_translation_is_left_over():
    assert {message for message, text in catalogue().items() if text} == set(TOOL["messages"]())


def test_the_extraction_misses_no_message():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in TOOL["PACKAGE"].rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    marked = [call.args[0] for call in calls if getattr(call.func, "id", "") in ("_", "N_")]
    assert {node.value for node in marked if isinstance(node, ast.Constant)} == set(catalogue())


def test_translations_keep_their_placeholders():
    for message, text in catalogue().items():
        wanted, found = (set(re.findall(r"\{\w*\}|%\(\w+\)\w|%[s1]", side)) for side in (message, text))
        assert found == wanted, message
