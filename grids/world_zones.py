"""Every country's approximate zone: its land, and the sea within 200 nautical miles whose nearest coast is its own.

The demo's zones are traced from a grid, which would take too long for the world. Here the lines between
neighbours are edges of the coast's Voronoi diagram, and the outer limit is a contour of the distance to the coast.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr
from scipy.spatial import ConvexHull, KDTree

from vectors import WGS84_E2, ZONE_REACH_KM, Coast, Countries, Floats, chord_km, geocentric_km, multipolygon, polygons
from world_land import WORLD, LandIndex, Piece, box_of, on_lattice

# The diagram takes one point of each country's coast from each cube of this size.
SITE_SPACING_KM = 3.0
# Nearer than this to a foreign coast it takes them all, so that a short coast such as Monaco's keeps its sea.
BORDER_KM = 15.0
# A great circle of this length is straight enough in longitude and latitude.
ARC_STEP_DEG = 0.1
LIMIT_CELLS_PER_DEG = 10
# The distance is first measured in blocks of this many cells a side, and then cell by cell near the limit.
BLOCK_CELLS = 5
# More than the distance from a block's centre to any cell next to the block.
BLOCK_REACH_KM = 50.0
LINE_TOLERANCE_DEG = 0.003


def line_of(points: Floats) -> ogr.Geometry:
    header = b"\x01" + np.array([ogr.wkbLineString, len(points)], "<u4").tobytes()
    return ogr.CreateGeometryFromWkb(header + points.astype("<f8").tobytes())


def voronoi_sites(coast: Coast) -> NDArray[np.intp]:
    """The indices of enough of the coast's points."""

    def cubes(size_km: float, offset: float) -> Floats:
        return np.floor(coast.tree.data / size_km + offset).astype(np.int64) @ [2**32, 2**16, 1]

    owners = coast.owners[:-1]
    _, spaced = np.unique(cubes(SITE_SPACING_KM, 0) * 256 + owners, return_index=True)
    at_border = np.zeros(len(owners), dtype=bool)
    # Two points on either side of a cube's face share a cube of one of the shifted lattices.
    for offset in (0, 0.25, 0.5, 0.75):
        cube = cubes(BORDER_KM, offset)
        owned_cubes, owner_counts = np.unique(np.unique(cube * 256 + owners) // 256, return_counts=True)
        at_border |= np.isin(cube, owned_cubes[owner_counts > 1])
    return np.union1d(spaced, np.flatnonzero(at_border))


def arc(start: Floats, end: Floats) -> Floats:
    """The longitudes and latitudes along a great circle between two directions from the Earth's centre."""
    steps = int(np.degrees(np.linalg.norm(end - start)) / ARC_STEP_DEG) + 1
    x, y, z = np.linspace(start, end, steps + 1).T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, (1 - WGS84_E2) * np.hypot(x, y))]))


def median_lines(points: Floats, point_owners: NDArray[np.uint8]) -> Iterator[ogr.Geometry]:
    """The lines that are equally far from two countries' coasts. One that crosses 180° comes once on each side."""
    # The hull of points on a sphere is their Delaunay triangulation, and its normals are the Voronoi vertices.
    hull = ConvexHull(points / np.linalg.norm(points, axis=1, keepdims=True))
    centres = hull.equations[:, :3]
    owners = point_owners[hull.simplices]
    # A triangle's neighbour lies across the side that is opposite the corner of the same index.
    divides = np.roll(owners, 1, axis=1) != np.roll(owners, 2, axis=1)
    once = hull.neighbors > np.arange(len(centres))[:, np.newaxis]
    for triangle, corner in np.argwhere(divides & once):
        line = arc(centres[triangle], centres[hull.neighbors[triangle, corner]])
        if np.abs(np.diff(line[:, 0])).max() < 180:
            yield line_of(line)
        else:
            is_west = line[:, [0]] < 0
            yield line_of(np.where(is_west, line + [360, 0], line))
            yield line_of(np.where(is_west, line, line - [360, 0]))


def outer_limits(points: Floats) -> Iterator[ogr.Geometry]:
    """The lines 200 nautical miles from the nearest coast, which run a little past 180°."""
    tree = KDTree(points)
    limit_km = chord_km(ZONE_REACH_KM)
    step = 1 / LIMIT_CELLS_PER_DEG
    margin = BLOCK_CELLS * step
    west = WORLD.west - margin
    columns, rows = round((360 + 2 * margin) / step), round(180 / step)
    lon, lat = np.meshgrid(west + (np.arange(columns) + 0.5) * step, 90 - (np.arange(rows) + 0.5) * step)

    def distance_km(lon: Floats, lat: Floats) -> Floats:
        far_km = limit_km + 2 * BLOCK_REACH_KM
        found, _ = tree.query(geocentric_km(lon.ravel(), lat.ravel()), distance_upper_bound=far_km)
        return np.minimum(found, far_km).reshape(lon.shape)

    middles = slice(BLOCK_CELLS // 2, None, BLOCK_CELLS)
    coarse = distance_km(lon[middles, middles], lat[middles, middles])
    distances = coarse.repeat(BLOCK_CELLS, axis=0).repeat(BLOCK_CELLS, axis=1)
    near_limit = np.abs(distances - limit_km) < BLOCK_REACH_KM
    distances[near_limit] = distance_km(lon[near_limit], lat[near_limit])

    raster = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float64)
    raster.SetGeoTransform((west, step, 0, 90, 0, -step))
    raster.GetRasterBand(1).WriteArray(distances)
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    contours = store.CreateLayer("contours", geom_type=ogr.wkbLineString)
    gdal.ContourGenerateEx(raster.GetRasterBand(1), contours, [f"FIXED_LEVELS={limit_km}"])
    for contour in contours:
        yield contour.GetGeometryRef().Clone()


def nearest_coast_areas(coast: Coast) -> dict[int, list[ogr.Geometry]]:
    """By country number, the areas of land or sea that are in reach of its coast and nearest to it."""
    sites = voronoi_sites(coast)
    points = coast.tree.data[sites]
    lines = ogr.Geometry(ogr.wkbMultiLineString)
    for line in [*median_lines(points, coast.owners[sites]), *outer_limits(points)]:
        lines.AddGeometry(line)
    noded = lines.Union(WORLD.polygon().Boundary())
    # Each line is simplified once, from junction to junction, so neighbours neither overlap nor leave a gap.
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = store.CreateLayer("lines")
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(noded)
    layer.CreateFeature(feature)
    merged = store.ExecuteSQL("SELECT ST_LineMerge(geometry) FROM lines", dialect="SQLite")
    feature = merged.GetNextFeature()
    simplified = feature.GetGeometryRef().SimplifyPreserveTopology(LINE_TOLERANCE_DEG)
    store.ReleaseResultSet(merged)

    areas = defaultdict(list)
    for face in polygons(simplified.Union(WORLD.polygon().Boundary()).Polygonize()):
        lon, lat = face.PointOnSurface().GetPoint_2D()
        if abs(lon) < 180:
            areas[int(coast.nearest_country(np.array([lon]), np.array([lat]), ZONE_REACH_KM)[0])].append(face)
    return areas


def world_zones(land: Countries, coast: Coast, coast_codes: list[str]) -> Countries:
    """The zone of each code in `coast_codes`, which lists them in the order of the coast's numbers."""
    all_land = LandIndex([Piece(code, part) for code, shape in land.items() for part in polygons(shape)])
    areas = nearest_coast_areas(coast)
    zones = {}
    for number, code in enumerate(coast_codes, start=1):
        zone = land[code]
        for area in areas[number]:
            for piece in all_land.reaching(box_of(area)):
                if piece.code != code and piece.shape.Intersects(area):
                    area = area.Difference(piece.shape)
            zone = zone.Union(area)
        zones[code] = multipolygon(part for polygon in polygons(zone) for part in on_lattice(polygon))
    return zones
