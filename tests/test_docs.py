"""The docs' examples run, and their links lead somewhere."""

import re
import shlex

import pytest

from surveycalc.cli import main
from surveycalc.cli.arguments import _parser
from surveycalc.formats.read.readers import readers
from surveycalc.formats.write.writers import WRITERS
from surveycalc.manual import PAGES
from tests.support import ROOT

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOVENE = sorted((ROOT / "docs" / "sl").glob("*.md"))
COMMANDS = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def blocks(language):
    return [
        block
        for page in DOCS
        for block in re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    ]


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for block in blocks("sh") for line in block.splitlines() if line.startswith("surveycalc ")]
    assert len(lines) > 5
    for line in lines:
        assert main(shlex.split(line, comments=True)[1:]) == 0, line
    assert {"report.pdf", "sheets.pdf", "sheets-answers.pdf"} <= {path.name for path in tmp_path.iterdir()}
    assert blocks("python")
    for block in blocks("python"):
        exec(block, {})


@pytest.mark.parametrize("page", DOCS + SLOVENE, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", [page.name for page in SLOVENE])
def test_a_slovene_page_keeps_up_with_the_english_one(name):
    def skeleton(text):
        beginnings = re.findall(r"^(#+ |\||- |!\[)", text, re.M)
        return beginnings, sorted(set(re.findall("`[^`]+`", text))), text.count("\n\n")

    english, slovene = ((folder / name).read_text(encoding="utf-8") for folder in (ROOT / "docs", ROOT / "docs" / "sl"))
    mark = "*To stran je iz angleščine prevedel jezikovni model.*\n\n"
    assert mark in slovene
    assert skeleton(slovene.replace(mark, "")) == skeleton(english)


def test_every_command_and_flag_is_documented():
    for name, command in _parser()[1].items():
        assert f"`{name}" in COMMANDS
        assert [flag for flag in re.findall(r"--[\w-]+", command.format_usage()) if flag not in COMMANDS] == []


def test_the_manual_lists_every_page_for_users():
    assert {page.stem for page in DOCS} - set(PAGES) == {"README", "architecture"}


def test_every_format_is_documented():
    read, written = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8").split("## Written")
    assert [reader.name for reader in readers() if reader.name not in read] == []
    assert [suffix for suffix in WRITERS if f"`{suffix}`" not in written] == []
