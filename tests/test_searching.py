from surveycalc import manual
from surveycalc.searching import Index, best


def index(*titles, more=""):
    return Index((title, more, title) for title in titles)


def test_the_very_name_comes_first_and_then_those_that_begin_so():
    assert best("21", [index("121", "210", "old 21", "21", "12")], 9) == ["21", "210", "old 21", "121"]


def test_case_accents_and_the_order_of_words_do_not_matter():
    assert best("gora CRNA", [index("Črna gora", "Črna")], 9) == ["Črna gora"]


def test_many_points_leave_room_for_a_command():
    points = index(*(f"S{number}" for number in range(100)))
    assert best("s", [points, index("Save")], 2) == ["S0", "S1", "Save"]


def test_words_beyond_the_title_serve_only_where_no_title_begins_so():
    pages = index("Heights", more="the geoid")
    assert best("geoid", [pages], 9) == ["Heights"]
    assert best("geoid", [pages, index("Geoid grids")], 9) == ["Geoid grids"]


def test_a_pages_sections_begin_with_its_title():
    sections = dict(manual.sections("window"))
    assert next(iter(sections)) == "The window"
    assert "Ctrl+D" in sections["Tables"]
