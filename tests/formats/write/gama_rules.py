"""What gama-local's schema allows, as far as the writer could break it."""

import re
from xml.etree.ElementTree import fromstring

NAMESPACE = "{http://www.gnu.org/software/gama/gama-local}"
NUMBER = r"-?[0-9]+(\.[0-9]+)?"
NAME = r"\S+( \S+)*"
ROLE = "xy|XY|z|Z|xyz|XYZ|XYz|xyZ"
VALUES = {
    **dict.fromkeys(("id", "from", "to", "bs", "fs"), NAME),
    **dict.fromkeys(("dim", "band"), "[0-9]+"),
    "fix": ROLE,
    "adj": ROLE,
    "axes-xy": "ne|sw|es|wn|en|nw|se|ws",
    "angles": "(left|right)-handed",
    "sigma-act": "aposteriori|apriori",
}
SIGHT = ("to val", "from stdev from_dh to_dh", "")
ELEMENTS = {
    "gama-local": ("", "", "network,"),
    "network": ("", "axes-xy angles", "((description|parameters|points-observations),)*"),
    "description": ("", "", ""),
    "parameters": ("", "sigma-apr conf-pr sigma-act", ""),
    "points-observations": ("", "", "((point|obs|coordinates|height-differences|vectors),)*"),
    "point": ("id", "x y z fix adj", ""),
    "obs": ("", "from", "((direction|distance|angle|s-distance|z-angle|azimuth),)*(cov-mat,)?"),
    "direction": ("to val", "stdev from_dh to_dh", ""),
    **dict.fromkeys(("distance", "s-distance", "z-angle", "azimuth"), SIGHT),
    "angle": ("bs fs val", "from stdev", ""),
    "height-differences": ("", "", "(dh,)+(cov-mat,)?"),
    "dh": ("to val", "from stdev dist", ""),
    "coordinates": ("", "", "(point,)+cov-mat,"),
    "vectors": ("", "", "(vec,)+cov-mat,"),
    "vec": ("to dx dy dz", "from from_dh to_dh", ""),
    "cov-mat": ("dim band", "", ""),
}
"""The attributes that an element needs, those that it may have, and the order of its children."""


def valid_points(content):
    """Assert that the file is valid, and give the attributes of each declared point."""
    root = fromstring(content)
    for element in root.iter():
        assert element.tag.startswith(NAMESPACE)
        needed, optional, children = ELEMENTS[element.tag.removeprefix(NAMESPACE)]
        assert set(needed.split()) <= set(element.attrib) <= {*needed.split(), *optional.split()}
        assert re.fullmatch(children, "".join(child.tag.removeprefix(NAMESPACE) + "," for child in element))
        assert all(re.fullmatch(VALUES.get(key, NUMBER), value) for key, value in element.attrib.items())
        assert ("x" in element.attrib) == ("y" in element.attrib)
    points = [point.attrib for point in root.iterfind(f"./*/{NAMESPACE}points-observations/{NAMESPACE}point")]
    assert len({point["id"] for point in points}) == len(points)
    return points
