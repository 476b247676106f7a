"""Stands in for NASA POWER: two Zarr stores that xarray writes, served on the loopback address.

It writes `weather.zarr` and `sunshine.zarr` in the working folder. It also writes the same values as `wind.nc`,
`wind_and_air.nc`, `air.nc` and `solar.nc`, stamped as MERRA-2 and ERA5 stamp theirs, for a run to read directly.

    power.py LON       Miami's typical year as 2018, around this longitude at Miami's latitude
    power.py ERA5.nc   the year of an hourly ERA5 file

As in the real stores, a chunk ends on 30 December, and the time axis runs on unfilled.
"""

import sys
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import pandas as pd
import xarray as xr

TYPICAL_YEAR = Path(__file__).parents[4] / "grids" / "miami_tmy.csv"
MIAMI_LON = -80.3
HOUR = np.timedelta64(60, "m")
CHUNK_HOURS = 8760
# The values go on to the end of the next February, and the axis for two more chunks.
FILLED_HOURS = 24 + 8760 + 59 * 24
AXIS_HOURS = 3 * CHUNK_HOURS
DIMENSIONS = ("time", "lat", "lon")
UNITS = {
    "WS10M": "m/s",
    "WS50M": "m/s",
    "T2M": "C",
    "PS": "hPa",
    "ALLSKY_SFC_SW_DWN": "W m-2",
    "ALLSKY_SFC_SW_DNI": "W m-2",
}


def dataset(year: int, lat: Any, lon: Any, series: dict[str, Any]) -> xr.Dataset:
    """Repeats each year of hours, which starts on 1 January, over the filled hours, in hundredths."""
    hours = np.arange(FILLED_HOURS) - 24
    variables = {
        name: (DIMENSIONS, values[hours % len(values)].round(2).astype("f4"), {"units": UNITS[name]})
        for name, values in series.items()
    }
    starts = np.datetime64(f"{year}-01-01", "ns") + hours * HOUR
    return xr.Dataset(variables, {"time": starts, "lat": lat, "lon": lon})


def from_miami(middle_lon: float) -> tuple[xr.Dataset, xr.Dataset]:
    table = pd.read_csv(TYPICAL_YEAR)
    # The table's first hour starts at 05:00 UTC, and the sun comes an hour later for each 15° to the west.
    delay_hours = 5 + round((MIAMI_LON - middle_lon) % 360 / 15) % 24

    def spread(column: str, lat: Any, lon: Any, change: float) -> Any:
        """Gives each node a factor of its own, so that none can stand in for another."""
        factors = 1 + change * np.linspace(0, 1, len(lat) * len(lon)).reshape(len(lat), len(lon))
        return np.roll(table[column].to_numpy(), delay_hours)[:, None, None] * factors

    lat = np.arange(23.5, 28, 0.5)
    lon = 0.625 * (round(middle_lon / 0.625) + np.arange(-4, 5))
    speed = spread("wind_speed_m_s", lat, lon, 0.3)
    air = spread("air_c", lat, lon, -0.1)
    weather = dataset(2018, lat, lon, {"WS10M": 1.2 * speed, "WS50M": 1.4 * speed, "T2M": air, "PS": 1040 - air})

    lat = np.arange(22.5, 29)
    lon = round(middle_lon) + np.arange(-3.5, 4)
    light = {"ALLSKY_SFC_SW_DWN": "ghi_w_m2", "ALLSKY_SFC_SW_DNI": "dni_w_m2"}
    return weather, dataset(2018, lat, lon, {name: spread(column, lat, lon, 0.1) for name, column in light.items()})


def from_era5(path: str) -> tuple[xr.Dataset, xr.Dataset]:
    era5 = xr.open_dataset(path)
    lat, lon = (axis.to_numpy().astype("f8").round(2) for axis in (era5.latitude, era5.longitude))
    axes = (int(era5.time.dt.year[0]), lat, lon)
    weather = {
        "WS10M": np.hypot(era5.u10, era5.v10),
        "WS50M": np.hypot(era5.u100, era5.v100),
        "T2M": era5.t2m - 273.15,
        "PS": era5.sp / 100,
    }
    # ERA5 stamps a sum at the end of its hour. Its beam on the ground stands in for the normal beam.
    light = era5[["ssrd", "fdir"]].roll(time=-1).clip(min=0) / 3600
    sunshine = {"ALLSKY_SFC_SW_DWN": light.ssrd, "ALLSKY_SFC_SW_DNI": light.fdir}
    return (
        dataset(*axes, {name: values.to_numpy() for name, values in weather.items()}),
        dataset(*axes, {name: values.to_numpy() for name, values in sunshine.items()}),
    )


def write_store(values: xr.Dataset, name: str, encoding: dict[str, Any]) -> None:
    stored = values.reindex(time=values.time.to_numpy()[0] + np.arange(AXIS_HOURS) * HOUR)
    stored = stored.assign_coords(lon=stored.lon.where(stored.lon < 180, stored.lon - 360)).sortby("lon")
    stored.attrs["time_standard"] = "UTC"
    encodings = {variable: {"chunks": (CHUNK_HOURS, 5, 5), **encoding} for variable in stored.data_vars}
    encodings["time"] = {"chunks": (10_000,)}
    stored.to_zarr(name, zarr_format=2, consolidated=True, write_empty_chunks=False, encoding=encodings)


def write_direct(values: xr.Dataset, name: str, stamp_hours: float) -> None:
    first_year = values.isel(time=slice(24, CHUNK_HOURS))
    first_year.assign_coords(time=first_year.time + stamp_hours * HOUR).to_netcdf(name)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


def main() -> None:
    source = sys.argv[1]
    weather, sunshine = from_era5(source) if source.endswith(".nc") else from_miami(float(source))

    # The first is stored as users of POWER's stores describe them. The second is stored otherwise.
    hundredths = numcodecs.FixedScaleOffset(offset=1000, scale=100, dtype="<f4", astype="<f4")
    blosc = numcodecs.Blosc(cname="zstd", clevel=1)
    write_store(weather, "weather.zarr", {"filters": [hundredths], "compressors": [blosc]})
    reordered = sunshine.sortby("lat", ascending=False)
    write_store(reordered, "sunshine.zarr", {"compressors": [numcodecs.Zstd(level=1)], "_FillValue": -999.0})

    write_direct(weather[["WS10M", "WS50M"]], "wind.nc", 0.5)
    write_direct(weather, "wind_and_air.nc", 0.5)
    write_direct(weather[["T2M"]], "air.nc", 0.5)
    write_direct(sunshine.rename(ALLSKY_SFC_SW_DWN="ghi", ALLSKY_SFC_SW_DNI="dni"), "solar.nc", 1)

    server = ThreadingHTTPServer(("127.0.0.1", 0), QuietHandler)
    print(server.server_port, flush=True)
    server.serve_forever()


if __name__ == "__main__":
    main()
