"""Serves ranges of a global file in GEBCO's layout, which has the atlas's relief in one box and is empty elsewhere.

Usage: gebco.py NODES_PER_DEGREE LAYOUT WEST SOUTH EAST NORTH. It also writes the box alone, as source.nc.
The layout `turned` is big-endian, runs southward, and has its axes and their metadata after the map.
"""

import itertools
import math
import re
import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from world import Reply, Request, atlas, habits, serve

GLOBE = Path("globe.nc")
REPLIES = itertools.count()


def create(path: Path, lat: Any, lon: Any, layout: str) -> Any:
    file = netCDF4.Dataset(path, "w")
    file.set_fill_off()
    file.createDimension("lat", len(lat))
    file.createDimension("lon", len(lon))

    def add_axes() -> None:
        for name, units in (("lon", "degrees_east"), ("lat", "degrees_north")):
            file.createVariable(name, "f8", (name,)).units = units

    if layout != "turned":
        add_axes()
    storage = {
        "plain": {"datatype": "i2", "contiguous": True},
        "turned": {"datatype": ">i2", "contiguous": True, "endian": "big"},
        "chunked": {"datatype": "i2", "zlib": True},
    }
    elevation = file.createVariable("elevation", dimensions=("lat", "lon"), **storage[layout])
    elevation.setncatts({"standard_name": "height_above_mean_sea_level", "units": "m"})
    if layout == "turned":
        elevation[-1, -1] = 0
        add_axes()
    file["lon"][:], file["lat"][:] = lon, lat
    elevation[-1, -1] = 0
    return file


def write(nodes_per_degree: int, layout: str, west: float, south: float, east: float, north: float) -> None:
    lat = (np.arange(180 * nodes_per_degree) + 0.5) / nodes_per_degree - 90
    lon = (np.arange(360 * nodes_per_degree) + 0.5) / nodes_per_degree - 180
    if layout == "turned":
        lat = lat[::-1]
    rows = np.flatnonzero((south < lat) & (lat < north))
    unwrapped = np.where(lon < west, lon + 360, lon)

    with create(GLOBE, lat, lon, layout) as globe:
        for columns in (np.flatnonzero((west < turn) & (turn < east)) for turn in (lon, lon + 360)):
            if len(columns):
                window = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
                globe["elevation"][window] = atlas("relief", lat[rows], lon[columns])[0]
    box = np.sort(unwrapped[unwrapped < east])
    with create(Path("source.nc"), lat[rows], box, "plain") as source:
        source["elevation"][:] = atlas("relief", lat[rows], (box + 180) % 360 - 180)[0]


def answer(request: Request) -> Reply:
    habit = habits("gebco.json")
    asked = re.fullmatch(r"bytes=(\d+)-(\d+)", request.headers.get("Range", ""))
    if habit.get("ignores_ranges") or not asked:
        return Reply(200, GLOBE.read_bytes())

    length = GLOBE.stat().st_size
    first, last = int(asked[1]), min(int(asked[2]), length - 1)
    version = habit.get("version", 1) + (next(REPLIES) >= habit.get("changes_at_reply", math.inf))
    headers = {"Content-Range": f"bytes {first}-{last}/{length}", "ETag": f'"{version}"'}
    with GLOBE.open("rb") as file:
        file.seek(first)
        return Reply(206, file.read(last - first + 1), headers)


write(int(sys.argv[1]), sys.argv[2], *map(float, sys.argv[3:]))
serve(answer)
