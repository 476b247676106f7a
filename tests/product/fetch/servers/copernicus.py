"""A login, a catalogue and a store that the Copernicus Marine toolbox accepts, with GLORYS and WAVERYS in one box.

Usage: copernicus.py YEAR WEST SOUTH EAST NORTH. It also writes the box as source_glorys.nc and source_waverys.nc.
"""

import sys
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import xarray as xr
import zarr
from world import Reply, Request, atlas, filled, sea_states, serve, write_relief

DATASETS = {"glorys": "cmems_mod_glo_phy_my_0.083deg_P1M-m", "waverys": "cmems_mod_glo_wav_my_0.2deg_PT3H-i"}
CHUNKS = {
    "glorys": {"time": 2081, "elevation": 1, "latitude": 16, "longitude": 16},
    "waverys": {"time": 17720, "latitude": 8, "longitude": 4},
}
# Some of the levels of GLORYS, and all those of the atlas.
LEVELS_M = np.array([0.494025, 18.49556, 21.59882, 380.213, 902.3393, 1062.44, 1245.291], np.float32)
ATLAS_LEVELS_M = [0, 10, 20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 800, 1000, 1200, 1500]
FILL = -32767
AXES = {
    "latitude": {"units": "degrees_north", "standard_name": "latitude", "axis": "Y"},
    "longitude": {"units": "degrees_east", "standard_name": "longitude", "axis": "X"},
    "elevation": {"units": "m", "positive": "up", "axis": "Z"},
    "time": {"units": "hours since 1950-01-01", "calendar": "gregorian"},
}
# Each variable's standard name, unit and scale.
VARIABLES = {
    "thetao": ("sea_water_potential_temperature", "degrees_C", 0.001),
    "VHM0": ("sea_surface_wave_significant_height", "m", 0.01),
    "VTM10": ("sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment", "s", 0.01),
    "VMDR": ("sea_surface_wave_from_direction", "degree", 0.02),
}


def temperatures(steps: int, lat: Any, lon: Any) -> dict[str, Any]:
    profiles = filled(atlas("ocean_year", lat, lon))
    values = np.apply_along_axis(lambda profile: np.interp(LEVELS_M, ATLAS_LEVELS_M, profile), 0, profiles)
    depth_m = LEVELS_M[:, None, None]
    seasons = np.cos(2 * np.pi * np.arange(steps) / 12)[:, None, None, None] * np.exp(-depth_m / 100)
    is_water = depth_m < -atlas("relief", lat, lon)
    return {"thetao": np.where(is_water, values + seasons, np.nan)[:, ::-1]}


def waves(steps: int, lat: Any, lon: Any) -> dict[str, Any]:
    height, period, direction = sea_states(steps, lat, lon)
    return {"VHM0": height, "VTM10": 0.9 * period, "VMDR": direction}


def write(name: str, time: Any, nodes_per_degree: int, make: Any, box: list[float]) -> dict[str, Any]:
    """Write a global store that has chunks only in the box, and return its axes."""
    west, south, east, north = box
    lat = (np.arange(170 * nodes_per_degree) / nodes_per_degree - 80).astype(np.float32)
    lon = (np.arange(360 * nodes_per_degree) / nodes_per_degree - 180).astype(np.float32)
    hours = ((time - pd.Timestamp("1950-01-01")) / pd.Timedelta(hours=1)).values
    axes = {"time": hours, "elevation": -LEVELS_M[::-1], "latitude": lat, "longitude": lon}
    axes = {axis: axes[axis] for axis in CHUNKS[name]}

    rows = np.flatnonzero((south <= lat) & (lat <= north))
    unwrapped = np.where(lon < west, lon.astype(float) + 360, lon)
    columns = np.argsort(unwrapped)[: np.sum(unwrapped <= east)]
    source = xr.Dataset(coords={axis: (axis, values, AXES[axis]) for axis, values in axes.items()})
    source.to_zarr(f"arco/{name}.zarr", zarr_format=2, consolidated=False, mode="w")
    source = source.isel(latitude=rows, longitude=columns)

    group = zarr.open_group(f"arco/{name}.zarr", zarr_format=2)
    for variable, values in make(len(time), lat[rows], lon[columns]).items():
        standard_name, units, scale = VARIABLES[variable]
        attributes = {"standard_name": standard_name, "units": units, "scale_factor": scale, "add_offset": 0.0}
        packed = np.where(np.isnan(values), FILL, np.rint(values / scale)).astype(np.int16)
        array = group.create_array(
            variable,
            shape=tuple(map(len, axes.values())),
            chunks=tuple(min(CHUNKS[name][axis], len(values)) for axis, values in axes.items()),
            dtype="<i2",
            fill_value=FILL,
            attributes=attributes | {"_ARRAY_DIMENSIONS": list(axes)},
        )
        array.oindex[..., rows, columns] = packed
        source[variable] = (list(axes), packed, attributes | {"_FillValue": np.int16(FILL)})
    zarr.consolidate_metadata(f"arco/{name}.zarr", zarr_format=2)
    source.assign_coords(longitude=("longitude", unwrapped[columns], AXES["longitude"])).to_netcdf(f"source_{name}.nc")
    return axes | {"time": time.as_unit("ms").asi8}


def item(name: str, origin: str) -> dict[str, Any]:
    """The catalogue's entry for one dataset."""
    axes = STORES[name]
    variables = [variable for variable in VARIABLES if (variable == "thetao") == (name == "glorys")]
    views = {}
    for axis, values in axes.items():
        steps = {"min": values[0].item(), "max": values[-1].item(), "step": np.diff(values).mean().item()}
        coords = {"values": values.tolist()} if axis == "elevation" else steps
        units = "milliseconds since 1970-01-01 00:00:00Z (no leap seconds)" if axis == "time" else AXES[axis]["units"]
        views[axis] = {"chunkLen": CHUNKS[name][axis], "len": len(values), "units": units, "coords": coords}
    store = {"href": f"{origin}/arco/{name}.zarr", "type": "application/vnd+zarr", "viewDims": views}
    return {
        "type": "Feature",
        "stac_version": "1.0.0",
        "id": f"{DATASETS[name]}_202311",
        "geometry": None,
        "bbox": [-180, -80, 180, 90],
        "links": [],
        "assets": {"geoChunked": store},
        "properties": {
            "datetime": "2023-11-30T00:00:00Z",
            "cube:dimensions": {axis: {"axis": AXES[axis].get("axis", "T").lower()} for axis in axes},
            "cube:variables": {
                variable: {"id": variable, "dimensions": list(axes), "standardName": VARIABLES[variable][0]}
                for variable in variables
            },
        },
    }


def catalogue(origin: str) -> dict[str, Any]:
    services = ["mds", "mds/serverlessArco", "mds/serverlessArco/meta"]
    places = {"stac": f"{origin}/stac/catalog.stac.json", "stacRoot": f"{origin}/stac/", "idMapping": f"{origin}/ids"}
    pages: dict[str, Any] = {
        "/config": {"clientVersions": dict.fromkeys(services, ">=2.0.0"), "catalogues": [places]},
        "/ids": {dataset: name for name, dataset in DATASETS.items()},
        "/userinfo": {"preferred_username": "analyst"},
    }
    for name, dataset in DATASETS.items():
        link = f"{dataset}_202311/dataset.stac.json"
        pages[f"/stac/{name}/{link}"] = item(name, origin)
        pages[f"/stac/{name}/product.stac.json"] = {
            "type": "Collection",
            "stac_version": "1.0.0",
            "id": name,
            "description": name,
            "license": "other",
            "extent": {"spatial": {"bbox": [[-180, -80, 180, 90]]}, "temporal": {"interval": [[None, None]]}},
            "links": [{"rel": "item", "href": link}],
        }
    return pages


def answer(request: Request) -> Reply:
    if request.path == "/token":
        is_known = parse_qs(request.body.decode())["password"] == ["right-password"]
        return Reply(200, {"access_token": "granted"}) if is_known else Reply(400, {"error": "invalid_grant"})
    if request.path.startswith("/arco/"):
        # Like the real store, it does not tell a chunk that is absent from one that is refused.
        chunk = Path(request.path[1:])
        return Reply(200, chunk.read_bytes()) if chunk.is_file() else Reply(403, b"")
    page = catalogue(request.origin).get(request.path)
    return Reply(200, page) if page else Reply(404, {})


warnings.simplefilter("ignore")
YEAR = sys.argv[1]
BOX = [float(side) for side in sys.argv[2:]]
# Twelfths of a degree round in single precision, which would move the last bit of a raster. Eighths do not.
STORES = {
    "glorys": write("glorys", pd.date_range(f"{YEAR}-01-01", periods=12, freq="MS"), 8, temperatures, BOX),
    "waverys": write("waverys", pd.date_range(f"{YEAR}-01-01", f"{YEAR}-12-31 21:00", freq="3h"), 5, waves, BOX),
}
write_relief(*BOX)
serve(answer)
