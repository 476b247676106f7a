"""The demo's vector layers: land by country, coastal ports and approximate national zones."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr, osr
from scipy.spatial import KDTree

Floats: TypeAlias = NDArray[np.float64]
Countries = dict[str, ogr.Geometry]
Feature = tuple[dict[str, str], ogr.Geometry]

WGS84_A_KM = 6378.137
WGS84_E2 = 0.00669437999014
MEAN_RADIUS_KM = 6371.0088

COAST_STEP_DEG = 0.01
PORT_REACH_KM = 15.0
ZONE_REACH_KM = 200 * 1.852
# More than 200 nautical miles of longitude at any latitude of the box.
ZONE_REACH_DEG = 5.0
ZONE_CELLS_PER_DEG = 60
ZONE_TOLERANCE_DEG = 0.02
ZONE_NOTE = (
    "Approximation, not a legal boundary: the country's land, and the sea within "
    "200 nautical miles whose nearest coast is that country's."
)


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def grown(self, degrees: float) -> "Box":
        west, south, east, north = self
        return Box(west - degrees, south - degrees, east + degrees, north + degrees)

    def polygon(self) -> ogr.Geometry:
        w, s, e, n = self
        return ogr.CreateGeometryFromWkt(f"POLYGON(({w} {s},{e} {s},{e} {n},{w} {n},{w} {s}))")


def geocentric_km(lon: Floats, lat: Floats) -> Floats:
    lam, phi = np.radians(lon), np.radians(lat)
    normal = WGS84_A_KM / np.sqrt(1 - WGS84_E2 * np.sin(phi) ** 2)
    radial = normal * np.cos(phi)
    polar = normal * (1 - WGS84_E2) * np.sin(phi)
    return np.column_stack([radial * np.cos(lam), radial * np.sin(lam), polar])


def chord_km(arc_km: float) -> float:
    return float(2 * MEAN_RADIUS_KM * np.sin(arc_km / (2 * MEAN_RADIUS_KM)))


def polygons(geometry: ogr.Geometry) -> Iterator[ogr.Geometry]:
    """The polygons of any geometry, without the stray lines that repair and clipping leave."""
    if geometry.GetGeometryType() != ogr.wkbPolygon:
        for part in geometry:
            yield from polygons(part)
    elif not geometry.IsEmpty():
        yield geometry.Clone()


def multipolygon(parts: Iterable[ogr.Geometry]) -> ogr.Geometry:
    whole = ogr.Geometry(ogr.wkbMultiPolygon)
    for part in parts:
        whole.AddGeometry(part)
    return whole


def shared_area(one: ogr.Geometry, other: ogr.Geometry) -> float:
    return float(sum(part.GetArea() for part in polygons(one.Intersection(other))))


def coastal_edges(countries: Countries, without: str | None) -> tuple[Floats, Floats, NDArray[np.uint8]]:
    """The starts, ends and country numbers (from 1) of the edges that are no land border, nor `without`'s."""
    rings = [
        (number, np.array(ring.GetPoints()) @ [1, 1j])
        for number, land in enumerate(countries.values(), start=1)
        for polygon in land
        for ring in polygon
    ]
    # As complex numbers, positions sort by longitude and then by latitude.
    edges = np.sort(np.concatenate([np.column_stack([ring[:-1], ring[1:]]) for _, ring in rings]))
    numbers = np.concatenate([np.full(len(ring) - 1, number, np.uint8) for number, ring in rings])
    _, corners = np.unique(edges.ravel(), return_inverse=True)
    _, which, uses = np.unique(corners[::2] * len(corners) + corners[1::2], return_inverse=True, return_counts=True)
    is_wanted = np.array([name != without for name in countries])
    is_coast = (uses[which] == 1) & is_wanted[numbers - 1]
    ends = edges[is_coast].view(np.float64)
    return ends[:, :2], ends[:, 2:], numbers[is_coast]


class Coast:
    """Points along the sea coast, each with the number of its country (from 1)."""

    def __init__(self, countries: Countries, without: str | None = None) -> None:
        start, end, numbers = coastal_edges(countries, without)
        counts = (np.hypot(*(end - start).T) / COAST_STEP_DEG).astype(int) + 1
        edge = np.repeat(np.arange(len(counts)), counts)
        place_on_edge = np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
        # Midpoints, so that neighbours never tie on the vertex where their coasts meet.
        share = (place_on_edge + 0.5) / counts[edge]
        lon, lat = (start[edge] + share[:, np.newaxis] * (end - start)[edge]).T
        self.tree = KDTree(geocentric_km(lon, lat), balanced_tree=False, compact_nodes=False)
        # The tree answers "nothing in reach" with the index after the last point.
        self.owners = np.append(numbers[edge], 0).astype(np.uint8)

    def nearest_country(self, lon: Floats, lat: Floats, reach_km: float) -> NDArray[np.uint8]:
        """The country whose coast is nearest to each point, or 0 where none is in reach."""
        _, nearest = self.tree.query(geocentric_km(lon, lat), distance_upper_bound=chord_km(reach_km))
        return self.owners[np.asarray(nearest, dtype=np.intp)]


def read_countries(source: Path, box: Box) -> Countries:
    """The repaired, uncut land of every country that reaches into the box."""
    atlas = ogr.Open(str(source))
    area = box.polygon()
    countries = {}
    for feature in atlas.GetLayerByName("countries"):
        land = multipolygon(polygons(feature.GetGeometryRef().MakeValid()))
        if land.Intersects(area):
            countries[feature["name"]] = land
    return dict(sorted(countries.items()))


def coastal_ports(source: Path, coast: Coast, box: Box) -> Iterator[Feature]:
    for port in json.loads(source.read_text(encoding="utf-8"))["features"]:
        lon, lat = port["geometry"]["coordinates"]
        if not (box.west <= lon <= box.east and box.south <= lat <= box.north):
            continue
        given = port["properties"]
        if coast.nearest_country(np.array([lon]), np.array([lat]), PORT_REACH_KM)[0]:
            country = given["cty"].replace("_", " ").title()
            fields = {"name": given["name"], "port": given["port"], "country": country}
            yield fields, ogr.CreateGeometryFromJson(json.dumps(port["geometry"]))
        else:
            print(f"left out {given['name']} ({given['cty']}): far from the coast at {lon}, {lat}")


def zone_raster(countries: Countries, coast: Coast, box: Box) -> gdal.Dataset:
    """A grid of country numbers: the owner on land, and the nearest coast's at sea."""
    columns = round((box.east - box.west) * ZONE_CELLS_PER_DEG)
    rows = round((box.north - box.south) * ZONE_CELLS_PER_DEG)
    step = 1 / ZONE_CELLS_PER_DEG
    raster = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Byte)
    raster.SetGeoTransform((box.west, step, 0, box.north, 0, -step))
    wgs84 = osr.SpatialReference(osr.SRS_WKT_WGS84_LAT_LONG)
    wgs84.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    raster.SetSpatialRef(wgs84)
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    for number, land in enumerate(countries.values(), start=1):
        layer = store.CreateLayer(str(number), wgs84)
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(land)
        layer.CreateFeature(feature)
        gdal.RasterizeLayer(raster, [1], layer, burn_values=[number])
    numbers = raster.ReadAsArray()
    row, column = np.nonzero(numbers == 0)
    lon, lat = box.west + (column + 0.5) * step, box.north - (row + 0.5) * step
    numbers[row, column] = coast.nearest_country(lon, lat, ZONE_REACH_KM)
    raster.GetRasterBand(1).WriteArray(numbers)
    return raster


def national_zones(countries: Countries, coast: Coast, box: Box) -> Countries:
    raster = zone_raster(countries, coast, box)
    band = raster.GetRasterBand(1)
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    patches = store.CreateLayer("patches")
    patches.CreateField(ogr.FieldDefn("number", ogr.OFTInteger))
    gdal.Polygonize(band, band, patches, 0)
    # Each shared boundary is simplified once, so neighbours neither overlap nor leave a gap.
    outlines = store.ExecuteSQL("SELECT ST_LineMerge(ST_Union(ST_Boundary(geometry))) FROM patches", dialect="SQLite")
    merged = outlines.GetNextFeature()
    faces = merged.GetGeometryRef().SimplifyPreserveTopology(ZONE_TOLERANCE_DEG).Polygonize()
    store.ReleaseResultSet(outlines)
    names = list(countries)
    traced = [(names[patch["number"] - 1], patch.GetGeometryRef().MakeValid()) for patch in patches]
    zones: dict[str, list[ogr.Geometry]] = {}
    for face in polygons(faces):
        area, name = max((shared_area(face, patch), name) for name, patch in traced)
        if area > face.GetArea() / 2:  # otherwise it is high sea enclosed by zones
            zones.setdefault(name, []).append(face)
    return {name: multipolygon(zones[name]).UnionCascaded() for name in sorted(zones)}


def rounded_json(geometry: ogr.Geometry) -> object:
    """GeoJSON to 0.0001 degrees. Rounding can make a ring cross itself, so repair and retry."""
    for _ in range(5):
        text = geometry.ExportToJson(["COORDINATE_PRECISION=4"])
        rounded = ogr.CreateGeometryFromJson(text)
        if rounded.IsValid():
            return json.loads(text)
        geometry = multipolygon(polygons(rounded.MakeValid()))
    raise ValueError(f"the shape within {geometry.GetEnvelope()} is invalid once rounded")


def write_geojson(target: Path, features: Iterable[Feature]) -> None:
    lines = []
    for fields, geometry in features:
        feature = {"type": "Feature", "properties": fields, "geometry": rounded_json(geometry)}
        lines.append(json.dumps(feature, ensure_ascii=False, separators=(",", ":")))
    body = ",\n".join(lines)
    target.write_text(f'{{"type":"FeatureCollection","features":[\n{body}\n]}}\n', encoding="utf-8")


def cut_vectors(atlas: Path, ports: Path, box: Box, margin_deg: float, out: Path) -> None:
    ogr.UseExceptions()
    extent = box.grown(margin_deg)
    countries = read_countries(atlas, extent.grown(ZONE_REACH_DEG))
    coast = Coast(countries)
    clipped = {name: multipolygon(polygons(land.Intersection(extent.polygon()))) for name, land in countries.items()}
    write_geojson(
        out / "coastline.geojson",
        (({"name": name}, land) for name, land in clipped.items() if not land.IsEmpty()),
    )
    write_geojson(out / "ports.geojson", coastal_ports(ports, coast, box))
    write_geojson(
        out / "zones.geojson",
        (
            ({"name": name, "note": ZONE_NOTE}, multipolygon(polygons(zone)))
            for name, zone in national_zones(countries, coast, extent).items()
            if zone.Intersects(box.polygon())
        ),
    )
