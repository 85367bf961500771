import numpy as np
import pyproj
import pytest
from pytest import approx

from surveycalc.geodesy.catalogue import JobMiddle, entries, find

GRIDS, ALL = ["projected"], ["projected", "geographic", "geocentric"]
LJUBLJANA = JobMiddle((461_300, 100_600))


def codes(text="", job=None, country="", kinds=GRIDS):
    return [match.entry.code for match in find(text, kinds, job or JobMiddle(), country)]


@pytest.mark.parametrize("text", ["D96/TM", "d96 tm", "3794", "epsg: 3794", "Slovenia", "slovenija", "slovene 1996"])
def test_a_grid_is_found_by_its_alias_code_country_or_name(text):
    assert codes(text, LJUBLJANA)[0] == "EPSG:3794"


def test_a_number_is_never_taken_for_the_beginning_of_another():
    assert codes("379") == []


def test_a_system_from_outside_the_list_is_found_by_its_definition():
    definition = "+proj=tmerc +lon_0=14.5 +x_0=461300 +y_0=-5000000 +ellps=GRS80"
    (match,) = find(definition, GRIDS, LJUBLJANA)
    assert (match.entry.code, match.place[0]) == (definition, approx(14.5))
    assert codes("ESRI:102060") == ["ESRI:102060"]


def test_other_kinds_are_offered_only_when_asked_for():
    assert codes("4326") == codes("4978") == []
    assert set(codes("WGS 84", kinds=ALL)[:3]) == {"EPSG:4326", "EPSG:4978", "EPSG:4979"}


def test_the_users_own_grids_lead_those_that_fit():
    fitting = codes(job=LJUBLJANA, country="Slovenia")
    assert fitting[:2] == ["EPSG:3794", "EPSG:3912"]
    assert "EPSG:25833" not in fitting
    assert "EPSG:3794" in codes(job=LJUBLJANA)[:3]


def test_latitude_and_longitude_rank_national_then_continental_then_worldwide_then_withdrawn():
    fitting = codes(job=JobMiddle(on_globe=(14.5, 46.05)))
    ranks = [fitting.index(f"EPSG:{code}") for code in (3794, 25833, 32633, 2170)]
    assert ranks[0] == 0
    assert ranks == sorted(ranks)
    assert "EPSG:32634" not in fitting


def test_every_kind_of_grid_puts_the_job_where_proj_does():
    """Other meridians, feet, south-oriented axes and the date line, and a sample of the rest."""
    chosen = [f"EPSG:{code}" for code in (31283, 27572, 2263, 2053, 2056, 3460)]
    for entry in [entry for entry in entries() if entry.code in chosen] + [e for e in entries() if e.projection][::200]:
        place = entry.bounds.west + 0.4 * entry.bounds.width, (entry.bounds.south + entry.bounds.north) / 2
        crs = pyproj.CRS(entry.code)
        grid = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
        metres = np.multiply(grid, crs.axis_info[0].unit_conversion_factor)
        match = find(entry.code, GRIDS, JobMiddle(tuple(metres)))[0]
        assert match.fits, entry.code
        assert (match.place[0] % 360, match.place[1]) == approx((place[0] % 360, place[1]), abs=0.03), entry.code
