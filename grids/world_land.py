"""The world's land by ISO 3166-1 code: Natural Earth's countries, with its minor islands and GeoNames' islets."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr
from scipy.spatial import KDTree

from lakes import STEPS_PER_DEG
from vectors import Box, Countries, Floats, geocentric_km, multipolygon, polygons

# The code of land that the atlas gives to no country. It has no zone.
NOBODY = ""
WORLD = Box(-180.0, -90.0, 180.0, 90.0)

# Natural Earth's units that have no ISO code, each with the code of the country in which it is counted.
UNCODED = {
    "Akrotiri": "CY",
    "Baikonur": "KZ",
    "Bajo Nuevo Bank": NOBODY,
    "Clipperton I.": "CP",
    "Coral Sea Is.": "AU",
    "Cyprus U.N. Buffer Zone": "CY",
    "Dhekelia": "CY",
    "Indian Ocean Ter.": "CC",
    "Kosovo": "XK",
    "N. Cyprus": "CY",
    "Scarborough Reef": NOBODY,
    "Serranilla Bank": NOBODY,
    "Siachen Glacier": NOBODY,
    "Somaliland": "SO",
    "Spratly Is.": NOBODY,
    "USNB Guantanamo Bay": "CU",
}

# A piece of land that lies wholly in one of these boxes takes the box's code.
RECODED = {
    # ISO 3166 lists these apart from the state with which Natural Earth draws them, or under another.
    "Bonaire": ("BQ", Box(-68.5, 11.9, -68.1, 12.4)),
    "Bouvet Island": ("BV", Box(3.0, -55.0, 4.0, -54.0)),
    "Christmas Island": ("CX", Box(105.0, -11.0, 106.0, -10.0)),
    "Crimea": ("UA", Box(32.3, 44.3, 36.7, 46.3)),
    "French Guiana": ("GF", Box(-54.7, 2.0, -51.5, 5.9)),
    "Guadeloupe": ("GP", Box(-61.9, 15.75, -60.9, 16.6)),
    "Jan Mayen": ("SJ", Box(-9.5, 70.5, -7.5, 71.5)),
    "Martinique": ("MQ", Box(-61.3, 14.3, -60.7, 15.0)),
    "Mayotte": ("YT", Box(44.9, -13.1, 45.4, -12.5)),
    "Réunion": ("RE", Box(55.0, -21.5, 56.0, -20.7)),
    "Saba and Sint Eustatius": ("BQ", Box(-63.3, 17.44, -62.9, 17.7)),
    "Svalbard": ("SJ", Box(10.0, 74.0, 34.0, 81.0)),
    "Tokelau": ("TK", Box(-173.0, -9.6, -171.0, -8.3)),
    # Several states claim these islets, and a zone around one would be cut out of their undisputed coasts' zones.
    "Abu Musa and the Tunbs": (NOBODY, Box(54.95, 25.8, 55.4, 26.32)),
    "Liancourt Rocks": (NOBODY, Box(131.7, 37.1, 132.0, 37.4)),
    "Matthew and Hunter Islands": (NOBODY, Box(171.0, -22.6, 172.3, -22.1)),
    "Navassa Island": (NOBODY, Box(-75.1, 18.3, -74.9, 18.5)),
    "Paracel Islands": (NOBODY, Box(111.0, 15.5, 113.0, 17.3)),
    "Rockall": (NOBODY, Box(-13.9, 57.4, -13.5, 57.8)),
    "Senkaku or Diaoyu Islands": (NOBODY, Box(123.3, 25.6, 124.7, 26.0)),
    "Spratly Islands": (NOBODY, Box(111.5, 7.3, 116.3, 11.6)),
    # These minor islands lie nearer to another country than to their own.
    "Agathonisi and Farmakonisi": ("GR", Box(26.9, 37.25, 27.12, 37.52)),
    "Alborán": ("ES", Box(-3.1, 35.9, -3.0, 36.0)),
    "Cay Sal Bank": ("BS", Box(-80.6, 23.5, -79.4, 24.2)),
    "Chesterfield Islands": ("NC", Box(158.0, -20.5, 159.0, -19.0)),
    "Christie Island": ("MM", Box(97.9, 9.58, 98.05, 9.7)),
    "Corisco": ("GQ", Box(9.25, 0.85, 9.38, 0.97)),
    "Darnley and Murray Islands": ("AU", Box(143.6, -10.0, 144.2, -9.5)),
    "Dongyin": ("TW", Box(120.4, 26.3, 120.6, 26.45)),
    "Farquhar": ("SC", Box(50.8, -10.4, 51.4, -9.9)),
    "Kastellorizo": ("GR", Box(29.45, 36.08, 29.68, 36.17)),
    "Kawio Islands": ("ID", Box(125.3, 4.5, 125.6, 4.85)),
    "Maria": ("PF", Box(-154.9, -22.0, -154.5, -21.6)),
    "Matsu": ("TW", Box(119.85, 26.1, 120.06, 26.26)),
    "Nukumanu and Takuu": ("PG", Box(156.7, -4.9, 159.7, -4.3)),
    "Palagruža": ("HR", Box(16.2, 42.3, 16.4, 42.5)),
    "Pearl and Hermes Atoll": ("US", Box(-176.1, 27.6, -175.6, 28.1)),
    "Pearl Bank": ("PH", Box(119.5, 5.7, 119.85, 5.95)),
    "Redonda": ("AG", Box(-62.4, 16.9, -62.3, 17.0)),
    "Sapodilla Cayes": ("BZ", Box(-88.35, 16.05, -88.1, 16.3)),
    "Ujelang": ("MH", Box(160.6, 9.6, 161.2, 10.0)),
    "Utö": ("FI", Box(21.2, 59.7, 21.5, 60.05)),
}

# Western Sahara lies south of 27° 40' N. Natural Earth draws most of it with Morocco.
WESTERN_SAHARA_CORNER = (-8 - 40 / 60, 27 + 40 / 60)
# Natural Earth puts an island that does not exist at 0° E, 0° N.
NULL_ISLAND = Box(-0.1, -0.1, 0.1, 0.1)
# The countries' outlines are rounded to 400 m, which loses the Vatican.
VATICAN = Box(12.446, 41.900, 12.458, 41.907)
# That rounding also ruins atolls, so islands under this size come from the layer of land, which is not rounded.
SMALL_ISLAND_DEG2 = 0.05
# A settlement that lies this far out at sea stands on an island that Natural Earth lacks.
MISSING_ISLAND_KM = 8.0
# On atolls the next islet is near, and there is no mainland from which a wrong position could have strayed.
MISSING_ATOLL_KM = 1.5
ATOLL_COUNTRIES = {"CK", "FM", "KI", "MH", "MV", "PF", "TK", "TV"}
# An oil platform, and two villages that GeoNames places in open water.
ON_NO_ISLAND = {"Neft Daşları", "La Aguada", "Litayan"}
MASK_CELLS_PER_DEG = 20
KM_PER_DEG = 111.2
ISLET_HALF_WIDTH_DEG = 0.004


class Piece(NamedTuple):
    code: str
    shape: ogr.Geometry


class Settlement(NamedTuple):
    name: str
    code: str
    lon: float
    lat: float
    population: int


def box_of(shape: ogr.Geometry) -> Box:
    west, east, south, north = shape.GetEnvelope()
    return Box(west, south, east, north)


def holds(outer: Box, inner: Box) -> bool:
    holds_longitudes = outer.west <= inner.west and inner.east <= outer.east
    return holds_longitudes and outer.south <= inner.south and inner.north <= outer.north


def vertices(polygon: ogr.Geometry) -> Floats:
    return np.concatenate([ring.GetPoints() for ring in polygon])


def polygon_of(rings: list[Floats]) -> ogr.Geometry:
    wkb = b"\x01" + np.array([ogr.wkbPolygon, len(rings)], "<u4").tobytes()
    for ring in rings:
        wkb += np.array([len(ring)], "<u4").tobytes() + ring.astype("<f8").tobytes()
    return ogr.CreateGeometryFromWkb(wkb)


def repaired(shape: ogr.Geometry) -> list[ogr.Geometry]:
    return list(polygons(shape if shape.IsValid() else shape.MakeValid(["METHOD=STRUCTURE"])))


def on_lattice(polygon: ogr.Geometry, tries: int = 8) -> Iterator[ogr.Geometry]:
    """Valid polygons with the vertices that the files can hold. Rounding can make a ring cross itself."""
    if tries == 0:
        raise ValueError(f"the shape within {box_of(polygon)} is invalid once rounded")
    rings = [np.rint(np.array(ring.GetPoints()) * STEPS_PER_DEG) / STEPS_PER_DEG for ring in polygon]
    rounded = polygon_of(rings)
    if rounded.IsValid():
        # Vertices on a straight line stay, since a border is known by the edges that neighbours share.
        yield polygon_of([ring[np.append(True, np.diff(ring, axis=0).any(axis=1))] for ring in rings])
        return
    for part in repaired(rounded):
        yield from on_lattice(part, tries - 1)


def unwrapped(ring: ogr.Geometry) -> Floats:
    """A ring that passes 180° without a jump. One that circles the South Pole is closed through it."""
    points = np.array(ring.GetPoints())
    turns = np.append(0, np.cumsum(-np.rint(np.diff(points[:, 0]) / 360)))
    points[:, 0] += 360 * (turns - np.rint(np.median(turns)))
    if turns[-1] != 0:
        return np.vstack([points, [points[-1, 0], -90], [points[0, 0], -90], points[0]])
    return points


def shifted(polygon: ogr.Geometry, east_deg: float) -> ogr.Geometry:
    return polygon_of([np.array(ring.GetPoints()) + [east_deg, 0] for ring in polygon])


def split_at_180(polygon: ogr.Geometry) -> list[ogr.Geometry]:
    if holds(WORLD, box_of(polygon)):
        return [polygon]
    copies = (shifted(polygon, east_deg) for east_deg in (-360, 0, 360))
    return [part for copy in copies for part in polygons(copy.Intersection(WORLD.polygon()))]


def recoded(piece: Piece) -> Piece:
    extent = box_of(piece.shape)
    codes = (code for code, box in RECODED.values() if holds(box, extent))
    return Piece(next(codes, piece.code), piece.shape)


def morocco_and_western_sahara(shape: ogr.Geometry) -> Iterator[Piece]:
    """The cut starts at a vertex, so that the edges along Algeria's border stay as they are."""
    outline = vertices(shape)
    _, north = outline[np.linalg.norm(outline - WESTERN_SAHARA_CORNER, axis=1).argmin()]
    south_of_it = WORLD._replace(north=north).polygon()
    yield from (Piece("EH", part) for part in polygons(shape.Intersection(south_of_it)))
    yield from (Piece("MA", part) for part in polygons(shape.Difference(south_of_it)))


def country_pieces(source: Path, code_by_number: dict[int, str]) -> Iterator[Piece]:
    """The countries' polygons, unrepaired, so that neighbours have the very same edges along their borders."""
    atlas = ogr.Open(str(source))
    for feature in atlas.GetLayerByName("countries"):
        code = code_by_number[int(feature["id"])] if feature["id"] else UNCODED[feature["name"]]
        for polygon in polygons(feature.GetGeometryRef()):
            rings = [unwrapped(ring) for ring in polygon]
            # Antarctica comes as a ring of no area around the pole, with the coast as its hole.
            shape = polygon_of([ring for ring in rings if ring[:, 1].max() > -89])
            if code == "MA":
                yield from morocco_and_western_sahara(shape)
            else:
                yield recoded(Piece(code, shape))


def mainlands(pieces: list[Piece]) -> list[Piece]:
    """The pieces that are large, or that touch another."""
    corners = [set(map(tuple, vertices(piece.shape).tolist())) for piece in pieces]
    uses = Counter(corner for own in corners for corner in own)
    return [
        piece
        for piece, own in zip(pieces, corners, strict=True)
        if piece.shape.GetArea() >= SMALL_ISLAND_DEG2 or any(uses[corner] > 1 for corner in own)
    ]


class LandIndex:
    """Finds the pieces of land at or near a place."""

    def __init__(self, pieces: list[Piece]) -> None:
        self._pieces = pieces
        self._boxes = np.array([box_of(piece.shape) for piece in pieces])
        outlines = [vertices(piece.shape) for piece in pieces]
        self._piece_of_vertex = np.repeat(np.arange(len(pieces)), [len(outline) for outline in outlines])
        self._tree = KDTree(geocentric_km(*np.concatenate(outlines).T), balanced_tree=False)

    def reaching(self, box: Box) -> list[Piece]:
        west, south, east, north = self._boxes.T
        overlaps = (west <= box.east) & (east >= box.west) & (south <= box.north) & (north >= box.south)
        return [self._pieces[index] for index in np.flatnonzero(overlaps)]

    def nearest(self, places: Floats) -> tuple[Floats, list[Piece]]:
        """For each place, the distance in km to the nearest vertex, and that vertex's piece."""
        distances_km, found = self._tree.query(geocentric_km(*places.T))
        return distances_km, [self._pieces[index] for index in self._piece_of_vertex[found]]


def small_islands(land: list[ogr.Geometry], countries: list[Piece], large: list[Piece]) -> Iterator[Piece]:
    """The islands of the layer of land that are not among `large`, each with the code of the nearest country."""
    all_countries, large_pieces = LandIndex(countries), LandIndex(large)
    for island in land:
        if island.GetArea() > 2 * SMALL_ISLAND_DEG2 or holds(NULL_ISLAND, box_of(island)):
            continue
        outline = vertices(island)
        # The same island has the same vertices in both layers, but for the rounding.
        if np.quantile(large_pieces.nearest(outline)[0], 0.75) < 0.25:
            continue
        distances_km, nearest = all_countries.nearest(outline)
        yield recoded(Piece(nearest[int(distances_km.argmin())].code, island))


def islet(lon: float, lat: float, half_width_deg: float) -> ogr.Geometry:
    return Box(lon, lat, lon, lat).grown(half_width_deg).polygon()


def stored_parts(piece: Piece) -> list[ogr.Geometry]:
    """A piece as the files hold it. A rock that rounding would lose becomes the smallest square."""
    halves = (half for part in repaired(piece.shape) for half in split_at_180(part))
    parts = [part for half in halves for part in on_lattice(half)]
    lon, lat = vertices(piece.shape)[0]
    return parts or list(on_lattice(islet(lon, lat, 1 / STEPS_PER_DEG)))


def by_code(pieces: list[Piece]) -> Countries:
    shapes = defaultdict(list)
    for code, shape in pieces:
        shapes[code].append(shape)
    return {code: multipolygon(shapes[code]) for code in sorted(shapes)}


def stored_land(pieces: list[Piece]) -> Countries:
    """Each country's land: valid, split at 180°, rounded, and with no border inside it."""
    parts = [Piece(piece.code, part) for piece in pieces for part in stored_parts(piece)]
    land = by_code([*parts, Piece("VA", VATICAN.polygon())])
    land["IT"] = land["IT"].UnionCascaded().Difference(land["VA"])
    for code, shape in land.items():
        whole = shape if shape.IsValid() else shape.UnionCascaded()
        land[code] = multipolygon(part for polygon in polygons(whole) for part in on_lattice(polygon))
    return land


def may_be_at_sea(places: Floats, pieces: list[Piece]) -> NDArray[np.bool_]:
    """Whether each place lies in a cell whose centre is at sea. A test of every polygon would take too long."""
    raster = gdal.GetDriverByName("MEM").Create("", 360 * MASK_CELLS_PER_DEG, 180 * MASK_CELLS_PER_DEG)
    raster.SetGeoTransform([-180, 1 / MASK_CELLS_PER_DEG, 0, -90, 0, 1 / MASK_CELLS_PER_DEG])
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = store.CreateLayer("land")
    for piece in pieces:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(piece.shape)
        layer.CreateFeature(feature)
    gdal.RasterizeLayer(raster, [1], layer, burn_values=[1])
    column, row = ((places + [180, 90]) * MASK_CELLS_PER_DEG).astype(int).T
    return np.asarray(raster.ReadAsArray()[row, column] == 0)


def missing_islets(settlements: list[Settlement], pieces: list[Piece]) -> Iterator[Piece]:
    """A small square of land under each settlement that lies out at sea."""
    land = LandIndex(pieces)
    places = np.array([(place.lon, place.lat) for place in settlements])
    for index in np.flatnonzero(may_be_at_sea(places, pieces)):
        place = settlements[index]
        gap_km = MISSING_ATOLL_KM if place.code in ATOLL_COUNTRIES else MISSING_ISLAND_KM
        if place.name in ON_NO_ISLAND or land.nearest(places[[index]])[0] < gap_km:
            continue
        surroundings = Box(place.lon, place.lat, place.lon, place.lat).grown(gap_km / KM_PER_DEG)
        if not any(piece.shape.Intersects(surroundings.polygon()) for piece in land.reaching(surroundings)):
            yield recoded(Piece(place.code, islet(place.lon, place.lat, ISLET_HALF_WIDTH_DEG)))


def world_pieces(countries: Path, land: list[ogr.Geometry], code_by_number: dict[int, str]) -> list[Piece]:
    rounded = list(country_pieces(countries, code_by_number))
    large = mainlands(rounded)
    return [*large, *small_islands(land, rounded, large)]
