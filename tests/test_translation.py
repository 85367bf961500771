import ast
import re
import runpy
import shutil
import subprocess
import sys

from babel.messages.pofile import read_po

from surveycalc import i18n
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


def test_every_translation_is_shown_as_it_is_written():
    i18n.set_language("sl")
    written = {message: text for message, text in catalogue().items() if text}
    assert {message: i18n._(message) for message in written} == written


def test_an_empty_or_unknown_text_stays_as_it_is():
    i18n.set_language("sl")
    assert [i18n._(""), i18n._("T17")] == ["", "T17"]


def test_a_checkout_shows_an_edited_translation_at_its_next_start(tmp_path):
    for folder in ("surveycalc", "resources"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    source = tmp_path / "resources" / "translations" / "sl.po"

    def shown():
        code = "from surveycalc import i18n; i18n.set_language('sl'); print(i18n._('Traverse'))"
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip()

    assert shown() == "Poligon"
    # Some editors keep a compiled copy beside the source.
    runpy.run_path(str(ROOT / "packaging" / "shipped.py"))["shipped_files"](source.parent)
    source.write_bytes(source.read_bytes().replace(b'msgstr "Poligon"', b'msgstr "Vlak"'))
    assert shown() == "Vlak"
