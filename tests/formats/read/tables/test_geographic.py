"""Point lists that are not on a grid."""

import math

import pytest
from pytest import approx

# 46° N, 15° E on GRS 80, by PROJ. It lies on the central meridian of EPSG:3794.
CENTRED = "4287088.0155,1148721.7716,4565247.5407"


def warnings(read):
    return "\n".join(problem["message"] for problem in read["problems"] if problem["severity"] != "note")


def degrees(read):
    return [math.degrees(read["points"][0][key]) for key in ("latitude", "longitude")]


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("name,latitude,longitude\nA,46.0875,14.755\n", (1, 1)),
        ("name,lon,lat\nA,-14.755,-46.0875\n", (-1, -1)),
        ("Punkt;Breite;Länge\nA;46,0875;14,755\n", (1, 1)),
        ("Nr;B;L\nA;46 05 15;14 45 18\n", (1, 1)),
        ("točka;φ;λ\nA;46°05′15″;14°45′18″\n", (1, 1)),
        ("name;lat;lon\nA;46°05'15\"S;14°45'18\"W\n", (-1, -1)),
        ("name,lat,lon\nA,S 46 05 15.0,E 14 45 18.0\n", (-1, 1)),
        ("name,lat,lon\nA,N46.0875,W14.7550\n", (1, -1)),
        ("name,lat,lon\nA,46d05m15s,14d45m18s\n", (1, 1)),
        ("name,lat,lon\nA,46°05.25'N,14°45.3'E\n", (1, 1)),
        ("Točka;Geografska širina;Geografska dolžina\nA;46°05'15\" S;14°45'18\" V\n", (1, 1)),
        ("name,lat deg,lat min,lat sec,lon deg,lon min,lon sec\nA,-46,5,15,14,45,18.0\n", (-1, 1)),
        ("name,Latitude,,,,Longitude,,,\nA,46,5,15,S,14,45,18,W\n", (-1, -1)),
        ("name,lat,N/S,lon,E/W\nA,46.0875,S,14.755,W\n", (-1, -1)),
        ("name,lat [DDD.MMSS],lon [DDD.MMSS]\nA,46.0515,14.4518\n", (1, 1)),
        ("A 46°05'15\"N 14°45'18\"E\nB 46°05'16\"N 14°45'19\"E\n", (1, 1)),
    ],
)
def test_latitude_and_longitude_as_they_are_written(text, signs, command):
    read = command("check", text, flags="--angle-unit gon")
    assert degrees(read) == approx([signs[0] * 46.0875, signs[1] * 14.755], abs=1e-12)
    assert read["points"][0].keys() == {"name", "latitude", "longitude"}


def test_angles_that_may_be_packed_are_asked_about(command):
    text = "name,lat,lon\nA,46.051500,14.451800\n"
    assert "latitude-unit=dms" in warnings(command("check", text, flags="--crs 3794"))
    assert degrees(command("check", text, flags="--assume latitude-unit=dms")) == approx([46.0875, 14.755])


@pytest.mark.parametrize("cells", ["144.9°,-37.8°", "144°54'E,37°48'S"])
def test_columns_that_can_only_be_swapped_are_swapped_with_a_warning(cells, command):
    read = command("check", f"name,lat,lon\nA,{cells}\n", flags="--crs 7855")
    assert (degrees(read), "column2=latitude" in warnings(read)) == (approx([-37.8, 144.9]), True)


@pytest.mark.parametrize(
    ("cells", "cause"), [("14.78,46.09", "change places"), ("46.09,-14.78", "longitudes change their sign")]
)
def test_a_place_outside_the_system_names_its_likely_cause(cells, cause, command):
    assert cause in warnings(command("check", f"name,lat,lon\nA,{cells}\n", flags="--crs 3794"))


@pytest.mark.parametrize("cells", ["46.1,", "91.5,14.5", "-46.1000N,14.5", "46.1000E,14.5"])
def test_a_bad_position_is_left_out(cells, table):
    read = table(f"name,lat,lon\nA,46.1000N,14.5\nB,{cells}\nC,46.2000N,14.6\n")
    assert (list(read.points), "left out" in read.warnings) == (["A", "C"], True)


@pytest.mark.parametrize(
    ("headers", "heights", "warns"),
    [
        ("ellipsoidal_height", {"ellipsoidal_height": 346}, False),
        ("Elipsoidna višina [m]", {"ellipsoidal_height": 346}, False),
        ("h", {"ellipsoidal_height": 346}, False),
        ("Height", {"ellipsoidal_height": 346}, True),
        ("H", {"z": 346}, True),
        ("Nadmorska višina", {"z": 346}, False),
        ("h,H", {"ellipsoidal_height": 346, "z": 300}, False),
        ("H,h", {"z": 346, "ellipsoidal_height": 300}, False),
    ],
)
def test_which_height_stands_beside_a_latitude(headers, heights, warns, command):
    cells = "346,300" if "," in headers else "346"
    read = command("check", f"name,lat,lon,{headers}\nA,46.09,14.78,{cells}\n", flags="--crs 3794")
    point = read["points"][0]
    assert ({key: point[key] for key in ("z", "ellipsoidal_height") if key in point}, bool(warnings(read))) == (
        heights,
        warns,
    )


@pytest.mark.parametrize(
    "header", ["name,ecef_x,ecef_y,ecef_z\n", "name,X,Y,Z\n", "Točka,X (ECEF),Y (ECEF),Z (ECEF)\n", ""]
)
def test_earth_centred_points_are_never_taken_for_the_grid(header, command):
    (point,) = command("check", f"{header}A,{CENTRED}\n", flags="--length-unit ft")["points"]
    assert point == {"name": "A", "ecef": [4287088.0155, 1148721.7716, 4565247.5407]}


def test_a_northing_as_large_as_the_earth_stays_on_the_grid(table):
    assert table("name,Y,X,Z\nA,500000,6350000,120\n").points == {"A": (500000, 6350000, 120)}


def test_earth_centred_sigmas_are_turned_to_the_horizon(command):
    # On the equator at 90° E, X points west, Y up and Z north.
    text = "name,ecef_x,ecef_y,ecef_z,sX,sY,sZ\nA,0,6378137,0,0.001,0.002,0.003\n"
    (point,) = command("check", text)["points"]
    assert [point[key] for key in ("sy", "sx", "sz")] == approx([0.001, 0.003, 0.002])


def test_a_list_with_both_is_checked_against_the_system(command):
    # The meridian arc to 46° is 5 096 085.926 m, and the grid scales it by 0.9999.
    text = "name,E,N,lat,lon\nA,500000,95576.318,46,15\n"
    assert not warnings(command("check", text, flags="--crs 3794"))
    assert "the two differ by" in warnings(command("check", text, flags="--crs 32633"))


def test_a_classical_datum_is_pointed_out(command):
    assert "hundreds of metres" in warnings(command("check", "name,lat,lon\nA,46.09,14.78\n", flags="--crs 3912"))


@pytest.mark.parametrize(
    ("second", "clashes"),
    [
        ("name,E,N\nA,500000,95576.318\n", False),
        ("name,E,N\nA,500000,95576.418\n", True),
        ("name,lat,lon\nA,46.000001,15\n", True),
        (f"name,X,Y,Z\nA,{CENTRED}\n", False),
        (f"name,X,Y,Z\nA,{CENTRED.replace('47.5', '48.5')}\n", True),
    ],
)
def test_a_point_that_comes_again_in_another_way_is_compared(second, clashes, command):
    read = command("check", "name,lat,lon,h\nA,46,15,0\n", second, flags="--crs 3794")
    assert ("comes again" in warnings(read)) == clashes


@pytest.mark.parametrize("more", ["Breite,Länge", "lat,lon", "B,L"])
def test_other_columns_never_cost_a_point_its_grid_coordinates(more, table):
    assert table(f"name,E,N,{more}\nA,1,2,5103.25,120\nB,3,4,46,\n").points == {"A": (1, 2), "B": (3, 4)}


@pytest.mark.parametrize(("latitude", "warns"), [("46", False), ("4.6001E+01", True)])
def test_latitudes_are_checked_against_x_y_and_z(latitude, warns, command):
    read = command("check", f"name,X,Y,Z,lat,lon\nA,{CENTRED},{latitude},15\n", flags="--crs 3794")
    assert ("disagree" in warnings(read)) == warns


def test_a_column_of_other_roles_is_left_with_a_warning(table):
    read = table("name,E,N,role\nA,1,2,boundary\n")
    assert (read.points, "column4=role" in read.warnings) == ({"A": (1, 2)}, True)
