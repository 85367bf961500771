"""The words of headers in English, Slovene, German and Croatian, and the idea that each stands for.

Words are matched in lower case and without accents.
"""

import re
import unicodedata
from functools import lru_cache

from surveycalc.formats.read.field_data import Role
from surveycalc.units.dimensions import GRID_UNITS

_IDEAS = {
    "east": r"east(ing)?s?|vzhod\w*|istok|istocn\w+|ost(en|ing)?|rechts|rw",
    "north": r"north(ing)?s?|sever\w*|sjever\w*|nord(en|ing)?|hoch|hw",
    "west": r"west(ings?|en)?|zahod|zapad",
    "south": r"south(ings?)?|jug|sue?d(en)?",
    "height": r"heights?|hgt|hght|visin[aei]|visinsk[ai]|vis|hoe?hen?",
    "elevation": r"elevations?|elev|el|elv|levels?|rl|altitude|up|kot[ae]|nmv|elevacij\w+|ortho\w*|ortometr\w+"
    r"|m?aod|m?a?msl|masl",
    "latitude": r"lat(itude)?|φ|phi|fi|breitengrad|breite|sirina",
    "longitude": r"lon(gitude|g)?|lng|λ|lambda|lae?ngengrad",
    "geographic": r"geogr\w*|zemljepisn\w+|geodetic",
    "ellipsoid": r"ell|ell?ip|ell?ips(oid\w{0,6})?|hae",
    "covariance": r"cov(ar(iance)?)?|kov(arian[cz]a?|arijanca)?|var(iance|ian[cz]a?|ijanca)?",
    "correlation": r"correl(ation)?|korr?el(acija|ation)?|rho|ρ",
    "role": r"roles?|vloga|rolle|uloga",
    "unit": r"units?|enot[ae]|einheit|jedinica",
    "geocentric": r"ecef|geo[cz]entri\w+",
    "point": r"points?|pts?|pnt|pid|punkte?|pkt|pnr|tock[aei]|tock|tack[ae]|tc|mark|benchmark|reper|peg|vertex",
    "name": r"names?|label|ime|naziv|oznaka|bezeichnung|bez",
    "number": r"numbers?|num|no|nr|id|nummer|st|stev|stevilka|br|broj",
    "counter": r"lfd|laufende|zap|zaporedna|redni|rb|rbr|row|index|seq|serial|fid|objectid|oid",
    "code": r"codes?|kod[ae]?|sifra|feature|fc|art",
    "remark": r"desc(r|riptions?)?|remarks?|notes?|comments?|opis|opomb[ae]|beschreibung|bemerkung(en)?|kommentar"
    r"|napomen[ae]|primjedb[ae]|komentar",
    "station": r"stations?|stn|sta|occ(upied)?|standpoint|stand(ort)?|stpkt|stojisc[ae]|stajalist[ae]|stanic[ae]",
    "from": r"from|von|od",
    "to": r"to|nach|bis|do",
    "target": r"targets?|tgt|sighted|vizur\w+|cilj\w*|tarc[ae]|ziel|anschluss",
    "instrument": r"instr?(ument(a|en|s)?)?|gerae?te?|kippachse?n?",
    "reflector": r"refle[ck]tor(ja|a)?|refl|prism(a|en)?|prizm[ae]|rod|staff|letv[ae]|pole"
    r"|signala?|tafel|stab|trasirk[ae]",
    "backsight": r"backsights?|back|bs|rue?ck(blick)?|zadaj|nazaj|natrag|zadnj[aei]|straznj[aei]"
    r"|orij?entacij[ae]|priklep",
    "foresight": r"foresights?|fore|fs|vor(blick)?|spredaj|naprej|naprijed|prednj[aei]|sprednj[aei]",
    "direction": r"directions?|dir|smeri?|richtung(en)?|pravac|pravci|smjer|ha|hcr|har",
    "bearing": r"bearing|brg|azimuth?|az|smerni|smjerni|richtungswinkel|direkcijski",
    "angle": r"angles?|ang|kot|kut|ugao|winkel",
    "circle": r"circle|krog|krug|kreis",
    "horizontal": r"hz|hor(iz)?|horizontal\w{0,3}|vodoravn\w+",
    "vertical": r"vert|verti[ck]al\w{0,3}|navpicn\w+|va|vz|vcr",
    "zenith": r"zenith?(al|n\w+)?|zen|za|ze|zd",
    "slope": r"slope|slant|posevn\w+|schrae?ge?|kos[aei]|sdist",
    "distance": r"distances?|dist|length|range|dolzin[ae]|razdalj[ae]|distanc[ae]|distanz|strecken?|entfernung"
    r"|lae?nge|duljin[ae]|duzin[ae]|udaljenost",
    "difference": r"diff(erenc?e|erenz)?|delta|razlik[ae]|unterschied",
    "rise": r"rise|steigen",
    "fall": r"fall(en)?",
    "sigma": r"sigma|σ|std|stdev|stddev|dev|deviation|rmse?|precision|prec|accuracy|acc|error|err|uncertainty|odklon"
    r"|natancnost|(standard)?abweichung|stdabw|genauigkeit|fehler|odstupanje|tocnost|preciznost|pogresk[ae]"
    r"|pogresek",
    "offset": r"offsets?|ecc(entricity)?|exzentr\w+|ekscentr\w+|odmik|pomak|versatz|shift|const(ant)?"
    r"|konst|konstant[ae]|ppm"
    r"|scale|merilo|mjerilo|massstab|corr(ection)?|poprav\w+|korrektur|residuals?",
    "setup": r"setups?|sets?|round|postavitev|niz|girus|satz|aufstellung|serija",
    "face": r"face|lage|lega|polozaj",
    "used": r"used?|uporabi|verwenden|koristi",
    "kind": r"kind|type|typ|tip|vrsta",
    "value": r"values?|vrednost|vrijednost|wert|observed|messwert",
    "aside": r"date|time|datum|cas|ura|zeit|uhrzeit|vrijeme|operator|observer|weather|temp(erature|eratura?)?|pressure"
    r"|tlak|druck|source|vir|layer|status|quality|class|[phvg]dop|sat(ellite)?s|antenn?[ae]n?|count|photo",
    "former": r"old|alte?[rs]?|star[aeio]|local|lokal\w*|approx\w*|pribliz\w+|nae?herung|design|compass|previous",
    "filler": r"new|neue?[rs]?|nov[aeio]|grid|coord(inate)?s?|koord(inat\w*)?|of|the|der|des|in|im|and|und|at|na"
    r"|adjusted|adj|final|measured|mean|reduced|given|known|global|national|state|plane|projected|map"
    r"|nadmorsk\w+|normal\w*|above|sea|ue?ber|axis|os|achse|standard\w*|readings?|ablesung|odcitek"
    r"|ocitanje|gauss|krue?ger|utm|gk|tm|survey|ground|izravnan\w+|merjen\w+|mjeren\w+|gemessene?|drzavn\w+|right"
    r"|trst|triest?e?|adria|koper|amsterdam",
}  # fmt: skip
_PATTERNS = {idea: re.compile(words) for idea, words in _IDEAS.items()}
_SHORTEST_PART, _LONGEST_WORD = 2, 32

_UNITS = {
    "usft": r"u\.?s\.? ?(survey )?(f(ee|oo)?t|fuss)|(survey f(ee|oo)?t|ft ?us|sft|usf|f(ee|oo)t us)"
    r"|(amerisk|americk)\w+ (cevlj\w+|stop[ae]\w*)",
    **{unit: unit for unit in GRID_UNITS},
    "ift": r"int(ernational|l)?\.? ?f(ee|oo)?t|ift",
    "ft": r"f(ee|oo)?t|fuss|cevlj\w+|cevelj|stop[ae]|stopama",
    "packed": r"d+[. ]?mm ?ss+|gg+[. ]?mm ?ss+|packed",
    "sexagesimal": r"dms|gms|d[-: /]m[-: /]s|° ?' ?\"|deg min sec",
    "mm": r"mm|mill?imet(er|re|r|ar)\w*",
    "cm": r"cm|[cz]entimet(er|re|r|ar)\w*",
    "dm": r"dm|de[cz]imet(er|re|r|ar)\w*",
    "km": r"km|kilomet(er|re|r|ar)\w*",
    "m": r"m|met(er[sn]?|res?|ri|rih|rov|ar|ara|rima)",
    "mgon": r"mgon",
    "gon": r"gon(s|i|ih|a|ima)?|grads|gradians?|neugrad|gradi",
    "grad": r"grad",
    "°": r"°|(decimal |dec\.? )?deg(rees?)?|stopinj\w*|stup(anj|nj\w+)|altgrad|dezimalgrad",
    "rad": r"rad(ians?|iani|ijani|iant)?",
    "mil": r"mils?",
    "'": r"'|min(ut\w*)?",
    '"': r"\"|(arc)?se[ck]([ou]nd\w*)?",
    "cc": r"cc",
    "?": r"yards?|yds?|inch(es)?|chains?|links?|miles?|rods|fathoms?|varas?|zoll|klafter|ruten?|hvat[ai]?|sez(enj|nji)"
    r"|percent|%",
}  # fmt: skip
UNIT_PATTERNS = {
    unit: re.compile(rf"(?<![^\W\d])(?:{words})(?![^\W\d])|(?<=\w)(?=\W)(?:{words})") for unit, words in _UNITS.items()
}
"""Longer spellings come first. "ft" and "grad" leave open which foot, and whether gon or the German for degrees."""

SUMMARIES = re.compile(
    r"(grand |sub)?totals?|sum(me|a)?|average|avg|mean|median|min(imum)?|max(imum)?|std ?dev|count|centroid|σ|∑"
    r"|skupaj|vsota|povprecje|sredina|srednja vrednost|gesamt|mittel(wert)?|durchschnitt|ukupno|zbroj|prosjek"
)
_ROLES: dict[Role, str] = {
    "fixed": r"fix(ed)?|known|given|control|held|dan[aeio]?|znan[aeio]?|poznat[aeio]?|fiks\w+|fest(punkt)?|bekannt",
    "free": r"free|new|unknown|approx(imate)?|prost[aeio]?|nov[aeio]?|pribliz\w+|slobod\w+|frei|neu(punkt)?",
    "weighted": r"weighted|utezen[aeio]?|tezinsk[aeio]|gewichtet|stochastisch",
}
NEGATIVES = frozenset({"no", "n", "0", "false", "ne", "nein", "falsch"})


def plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("đ", "d"))
    return "".join(character for character in letters if not unicodedata.combining(character))


@lru_cache(maxsize=256)
def role_named(text: str) -> Role:
    """Empty for a word that is not known."""
    return next((role for role, words in _ROLES.items() if re.fullmatch(words, plain(text))), "")


@lru_cache(maxsize=4096)
def ideas_of(word: str) -> tuple[str, ...]:
    """One idea, or several for a compound such as Zielpunktnummer. None for a word that is not known."""
    if len(word) > _LONGEST_WORD:
        return ()
    if idea := _idea(word):
        return (idea,)
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        # German joins the parts of a compound with an s.
        first = _idea(word[:cut]) or _idea(word[:cut].removesuffix("s"))
        # Two short words make a long one by chance: "to" and "do".
        if first and (len(word) > 5 or first == "point") and (rest := ideas_of(word[cut:])):
            return (first, *rest)
    return ()


@lru_cache(maxsize=16384)
def _idea(word: str) -> str:
    return next((idea for idea, pattern in _PATTERNS.items() if pattern.fullmatch(word)), "")
