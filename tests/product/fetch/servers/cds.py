"""A Climate Data Store that cdsapi accepts. It cuts its replies from source_waves.nc and source_air.nc.

Usage: cds.py FIRST_YEAR LAST_YEAR WEST SOUTH EAST NORTH. The file cds.json sets its habits.
"""

import io
import json
import math
import sys
import threading
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from world import Reply, Request, atlas, filled, habits, sea_states, serve, write_relief

TOKEN = "0f3c9a52-test-token-7be41d68"
PROCESS = "/api/retrieve/v1/processes/reanalysis-era5-single-levels"
JOBS = "/api/retrieve/v1/jobs/"
# Each variable of the form, with its name in a file, its unit and its long name.
VARIABLES = {
    "significant_height_of_combined_wind_waves_and_swell": (
        "swh",
        "m",
        "Significant height of combined wind waves and swell",
    ),
    "mean_wave_period": ("mwp", "s", "Mean wave period"),
    "peak_wave_period": ("pp1d", "s", "Peak wave period"),
    "mean_wave_direction": ("mwd", "Degree true", "Mean wave direction"),
    "100m_u_component_of_wind": ("u100", "m s**-1", "100 metre U wind component"),
    "100m_v_component_of_wind": ("v100", "m s**-1", "100 metre V wind component"),
    "10m_u_component_of_wind": ("u10", "m s**-1", "10 metre U wind component"),
    "10m_v_component_of_wind": ("v10", "m s**-1", "10 metre V wind component"),
    "2m_temperature": ("t2m", "K", "2 metre temperature"),
    "surface_pressure": ("sp", "Pa", "Surface pressure"),
    "surface_solar_radiation_downwards": ("ssrd", "J m**-2", "Surface short-wave (solar) radiation downwards"),
    "total_sky_direct_solar_radiation_at_surface": ("fdir", "J m**-2", "Surface direct short-wave (solar) radiation"),
}


@dataclass
class Job:
    form: dict[str, Any]
    looks: int = 0
    file: bytes = b""


jobs: list[Job] = []
# The netCDF library serves one thread at a time.
lock = threading.Lock()


def dataset(time: Any, lat: Any, lon: Any, values: dict[str, Any]) -> Any:
    shape = (len(time), len(lat), len(lon))
    variables = {}
    for name, units, long_name in VARIABLES.values():
        if name in values:
            step_type = "accum" if name in ("ssrd", "fdir") else "instant"
            attributes = {"units": units, "long_name": long_name, "GRIB_stepType": step_type}
            stored = np.broadcast_to(values[name], shape).astype(np.float32)
            variables[name] = (("valid_time", "latitude", "longitude"), stored, attributes)
    axes = {
        "valid_time": ("valid_time", time, {"standard_name": "time"}),
        "latitude": ("latitude", lat, {"units": "degrees_north"}),
        "longitude": ("longitude", lon, {"units": "degrees_east"}),
    }
    return xr.Dataset(variables, axes, {"GRIB_centre": "ecmf"})


def waves(time: Any, lat: Any, lon: Any) -> Any:
    height, period, direction = sea_states(len(time), lat, lon)
    return dataset(time, lat, lon, {"swh": height, "mwp": 0.9 * period, "pp1d": period, "mwd": direction})


def mean_around(name: str, lat: Any, lon: Any) -> Any:
    """The mean of a grid that has values on land only, and none on small islands."""
    offsets = np.arange(-15, 15, 0.25)
    return np.nanmean(atlas(name, lat.mean() + offsets, lon.mean() + offsets))


def air(time: Any, lat: Any, lon: Any) -> Any:
    """The atlas's means, spread over hours that vary."""
    hours = np.arange(len(time))[:, None, None]
    speed = filled(atlas("sea_wind", lat, lon))[time.month - 1] * (1 + 0.6 * np.sin(hours / 17) * np.cos(hours / 5))
    east, north = speed * np.cos(hours / 90), speed * np.sin(hours / 90)

    # A sum covers the hour before its stamp.
    hour_angle = np.radians(15 * (hours % 24 - 12.5) + lon)
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (time.day_of_year.values[:, None, None] + 10) / 365)
    latitude = np.radians(lat)[:, None]
    sun = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    sun = np.maximum(sun, 0) * (1 + 0.2 * np.sin(hours / 29))
    ghi = 3.6e6 / 24 * mean_around("sunshine", lat, lon) * sun / sun.mean(axis=0)

    kelvin = 273.15 + mean_around("air_temperature", lat, lon) + 3 * np.cos(hour_angle)
    winds = {"u10": east, "v10": north, "u100": 1.22 * east, "v100": 1.22 * north}
    others = {"t2m": kelvin, "sp": 101_000 + 600 * np.sin(hours / 40), "ssrd": ghi, "fdir": 0.55 * ghi}
    return dataset(time, lat, lon, winds | others)


def write_sources(first: str, last: str, west: float, south: float, east: float, north: float) -> list[Any]:
    sources = []
    for make, step, frequency in ((waves, 0.5, "3h"), (air, 0.25, "h")):
        time = pd.date_range(f"{first}-01-01", f"{last}-12-31 23:00", freq=frequency)
        source = make(time, np.arange(north, south - 0.01, -step), np.arange(west, east + 0.01, step))
        source.to_netcdf(f"source_{make.__name__}.nc")
        sources.append(source)
    return sources


def cut(form: dict[str, Any], habit: dict[str, Any]) -> bytes:
    names = [VARIABLES[variable][0] for variable in form["variable"]]
    source = next(source for source in SOURCES if names[0] in source)
    time = source.indexes["valid_time"]
    is_asked = time.hour.isin([int(hour[:2]) for hour in form["time"]])
    for key in ("year", "month", "day"):
        is_asked &= getattr(time, key).isin([int(number) for number in form[key]])
    north, west, south, east = form["area"]
    part = source[names].sel(valid_time=is_asked, latitude=slice(north, south), longitude=slice(west, east))
    part = part.isel({axis: slice(length) for axis, length in habit.get("keeps_only", {}).items()})

    def stored(variables: list[str]) -> bytes:
        part[variables].to_netcdf("reply.tmp", engine="netcdf4")
        return Path("reply.tmp").read_bytes()

    if not habit.get("zips"):
        return stored(names)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        for name in names:
            members.writestr(f"data_stream-oper_{name}.nc", stored([name]))
    return archive.getvalue()


def refusal(status: int, title: str, detail: str) -> Reply:
    return Reply(status, {"type": "error", "title": title, "status": status, "detail": detail})


def status_of(number: int, request: Request, habit: dict[str, Any]) -> dict[str, Any]:
    states = ["accepted", "running"] if habit.get("has_queue") else []
    looks = jobs[number].looks
    state = states[looks] if looks < len(states) else habit.get("ends_as", "successful")
    monitor = {"rel": "monitor", "href": f"{habit.get('monitor_origin', request.origin)}{JOBS}{number}"}
    return {"jobID": str(number), "status": state, "links": [monitor]}


def submit(request: Request, habit: dict[str, Any]) -> Reply:
    form = json.loads(request.body)["inputs"]
    if habit.get("lacks_licence"):
        return refusal(403, "required licences not accepted", "Not all the required licences have been accepted.")
    fields = math.prod(len(form[key]) for key in ("variable", "year", "month", "day", "time"))
    if fields > habit.get("max_fields", math.inf):
        return refusal(403, "cost limits exceeded", "Your request is too large, please reduce your selection.")
    jobs.append(Job(form))
    with Path("accepted.jsonl").open("a") as record:
        print(json.dumps(form), file=record)
    return Reply(201, status_of(len(jobs) - 1, request, habit) | {"status": "accepted"})


def results(number: int, request: Request, habit: dict[str, Any]) -> Reply:
    if habit.get("ends_as", "successful") != "successful":
        traceback = f"MARS returned no data for {request.headers['PRIVATE-TOKEN']}"
        return Reply(400, {"title": "The job has failed", "traceback": traceback})
    if number < habit.get("expired_jobs", 0):
        return refusal(404, "results expired", f"results of job {number} expired")
    job = jobs[number]
    job.file = job.file or cut(job.form, habit)
    href = f"{habit.get('asset_origin', '../../../../..')}/cache/{number}"
    return Reply(200, {"asset": {"value": {"type": "application/netcdf", "href": href, "file:size": len(job.file)}}})


def answer(request: Request) -> Reply:
    habit = habits("cds.json")
    token = request.headers.get("PRIVATE-TOKEN")
    if request.path.startswith("/cache/"):
        return Reply(200, jobs[int(request.path.removeprefix("/cache/"))].file)
    if request.path == "/api/catalogue/v1/messages":
        return Reply(200, {"messages": []})
    if request.path == PROCESS:
        return Reply(200, {"id": PROCESS.rsplit("/", 1)[1]})
    if token != TOKEN:
        return refusal(401, "Authentication failed", f"{token} is not known")
    if request.path == "/api/profiles/v1/account/verification/pat":
        return Reply(200, {"id": 1})

    with lock:
        if request.path == f"{PROCESS}/execution":
            return submit(request, habit)
        number, _, rest = request.path.removeprefix(JOBS).partition("/")
        if not number.isdigit() or int(number) >= len(jobs):
            return refusal(404, "job not found", f"job {number} not found")
        if rest == "results":
            return results(int(number), request, habit)
        status = status_of(int(number), request, habit)
        jobs[int(number)].looks += 1
        return Reply(200, status)


BOX = [float(side) for side in sys.argv[3:]]
SOURCES = write_sources(sys.argv[1], sys.argv[2], *BOX)
write_relief(*BOX)
serve(answer)
