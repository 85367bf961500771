import pytest

from surveycalc import InputError
from surveycalc.formats.read.xml.parsing import read_elements


def records(text):
    found = []
    read_elements(text, {"job"}, {"inner"}, {"skipped"}, found.append)
    return [(element.kind, element.line, element.fields) for element in found]


def test_an_element_becomes_a_record_with_its_line_and_all_that_it_holds():
    text = """\n<?xml version="1.0"\nencoding="cp1250"?><n:job xmlns:n="urn:x">
    <a id="1">own<b c="2"><d> 3 </d><d>4</d></b><skipped><inner/></skipped>\n<inner e="5"/></a></n:job>\x1a\0"""
    fields = {"id": "1", "b/c": "2", "b/d": "3", "b/d (2)": "4", "skipped": "…", "text": "own"}
    assert records(text) == [("inner", 5, {"e": "5"}), ("a", 4, fields), ("job", 3, {})]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('<!DOCTYPE job [<!ENTITY a "b">]><job>&a;</job>', "entities"),
        ("<job>\n<a>1", "line 2: The XML ends too early"),
        ("<job/>\n<job/>", "line 2: The XML is damaged"),
        ("<a>" * 200, "more than 100 levels"),
    ],
)
def test_unreadable_xml_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        records(text)
