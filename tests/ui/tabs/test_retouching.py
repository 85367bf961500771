"""A picture that is given other digits shows what Typst would have set for them."""

import random
import re

import numpy as np
import pytest

from surveycalc.formula import notation as n
from surveycalc.i18n import set_language
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line, Step
from surveycalc.report.render.retouching import Original, retouched
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.typesetting import pictures, step_data, step_pieces
from surveycalc.ui.results.stamping import _parts
from surveycalc.units.printing import Display
from tests.benchmarks.window import EDITS

SIZE = 14.0


def glyphs(svg):
    """The outline and the colour of each, and their places."""
    _rules, outlines, found = _parts(svg, 4)
    places = np.array([(glyph.column, glyph.row) for glyph in found]) / 4
    return [(outlines[glyph.name], glyph.look[0]) for glyph in found], places


def assert_alike(svg, expected):
    (shapes, places), (expected_shapes, expected_places) = glyphs(svg), glyphs(expected)
    assert shapes == expected_shapes
    # Round digits reach a hair beyond the others, and a line is as tall as its glyphs.
    assert abs(places - expected_places).max() <= 1


@pytest.mark.parametrize("key", EDITS)
@pytest.mark.parametrize(("language", "width"), [("en", 700), ("sl", 280)])
def test_after_random_edits_every_glyph_is_the_one_that_typst_sets(key, language, width):
    set_language(language)
    (path, template), project, chance = EDITS[key], examples()[key].project, random.Random(1)
    shown, count = [], 0
    for digit in chance.sample(range(1, 10), 4):
        report = report_of(Computation(put(project, path, template.format(digit))).outcome(0), Display())
        pieces = [piece for step in report.steps for piece in step_pieces(step)]
        fresh = list(zip(pieces, pictures(pieces, width, SIZE, LIGHT), strict=True))
        for place, ((old, svg), (new, expected)) in enumerate(zip(shown, fresh, strict=False)):
            if old != new and (found := retouched([Original(svg, old, SIZE)], new)):
                assert_alike(found, expected)
                fresh[place], count = (old, svg), count + 1
        shown = fresh
    assert count >= 10


def line(source):
    """Each text in brackets is a number."""
    typst = re.sub(r"\[(.*?)\]", lambda number: n.number(number[1]).typst, source)
    return step_data(Step(1, "Step 12", [Line(n.letter("x"), (n.Math(typst, "", "formula"),))]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[12.5 m] + [12.5 m]", "[98.7 m] + [98.7 m]"),
        ("[12.5 m] + [34.5 m]", "[34.5 m] + [12.5 m]"),
        ("attach(a, t: [-1.25], b: attach(c, b: [77]))", "attach(a, t: [-3.06], b: attach(c, b: [48]))"),
        ("frac([10°20′30″], [1 234.5])", "frac([45°06′07″], [9 876.0])"),
    ],
)
def test_numbers_are_found_wherever_they_stand(old, new):
    before, expected = pictures([line(old), line(new)], 400, SIZE, LIGHT)
    assert_alike(retouched([Original(before, line(old), SIZE)], line(new)), expected)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[12.5 m] + [12.5 m]", "[12.5 m] + [12.6 m]"),
        ("[12.5 m] + [112.5 m]", "[12.6 m] + [112.5 m]"),
        ("frac([31], [2]) + [12]", "frac([31], [2]) + [13]"),
        ("[9.5 m]", "[10.5 m]"),
        ("[-9.5 m]", "[19.5 m]"),
        ("[30′]", "[30″]"),
        ("[1.5] + a", "[1.6] - a"),
        ("attach([1.5], t: 2)", "attach([1.6], t: 3)"),
    ],
)
def test_what_is_in_doubt_or_changes_its_form_is_left_to_typst(old, new):
    (before,) = pictures([line(old)], 400, SIZE, LIGHT)
    assert retouched([Original(before, line(old), SIZE)], line(new)) is None
