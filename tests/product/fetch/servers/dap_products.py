"""Lays out real values as ETOPO 2022, the World Ocean Atlas, CAWCR and PacIOOS store theirs.

Each product holds only a box, so one that crosses its seam has a gap in the middle of its longitudes.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

Box = list[float]
Products = dict[str, Any]

YEAR = 2018
HOUR = np.timedelta64(1, "h")
FLOAT_FILL = np.float32(9.96921e36)
SHORT_FILL = np.int16(-32767)
NORTH = {"units": "degrees_north", "standard_name": "latitude"}
EAST = {"units": "degrees_east", "standard_name": "longitude"}
HEIGHT = "sea_surface_wave_significant_height"
DIRECTION = "sea_surface_wave_from_direction"
PEAK_PERIOD = "sea_surface_wave_period_at_variance_spectral_density_maximum"
# WAVEWATCH III gives this name to the energy period of the whole sea.
ENERGY_PERIOD = "sea_surface_wind_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment"


def first_of(path: str, names: list[str]) -> Any:
    dataset = xr.open_dataset(path, decode_times=False, decode_timedelta=False)
    return dataset[next(name for name in names if name in dataset)]


def read_box(path: str, names: list[str], box: Box) -> Any:
    """Reads a variable within a box, on the axes (time, depth,) lat and lon."""
    variable = first_of(path, names).reset_coords(drop=True)
    variable = variable.rename(dict(zip(variable.dims, ["time", "depth", "lat", "lon"][-variable.ndim :], strict=True)))
    west, south, east, north = box
    variable = from_meridian(variable, west)
    return variable.sortby("lat").sel(lat=slice(south, north), lon=slice(west, east)).load()


def widened(box: Box, by: float) -> Box:
    west, south, east, north = box
    return [west - by, south - by, east + by, north + by]


def from_meridian(data: Any, west: float, name: str = "lon") -> Any:
    lon = data[name].values.astype(float)
    moved = (lon - 360 * np.floor((lon - west) / 360)).astype(data[name].dtype)
    return data.assign_coords({name: (name, moved, EAST)}).sortby(name)


def on_exact_cells(relief: Any) -> Any:
    """Takes the nearest values to cells whose size is a power of two.

    Other coordinates round differently in a tile, or a turn away, and that moves the last bit of a few cells of a map.
    """
    step = 2.0 ** np.round(np.log2(float(relief.lat[1] - relief.lat[0])))
    centres = {
        name: step * (0.5 + np.arange(np.ceil(float(relief[name][0]) / step), np.floor(float(relief[name][-1]) / step)))
        for name in ("lat", "lon")
    }
    return relief.sel(centres, method="nearest").assign_coords(centres)


def etopo(relief: Any) -> Products:
    """The second host counts longitudes from 0. Its rows here also run southward."""
    attributes = {"_FillValue": np.float32(-99999), "units": "meters", "standard_name": "height", "positive": "up"}
    axes = {"latitude": ("latitude", relief.lat.values, NORTH), "longitude": relief.lon.values}
    grid = xr.Dataset({"z": (list(axes), relief.values.astype("f4"), attributes)}, axes)
    return {
        "etopo": from_meridian(grid, -180, "longitude"),
        "etopo_mirror": from_meridian(grid, 0, "longitude").isel(latitude=slice(None, None, -1)),
    }


def woa(water: Any) -> Products:
    """No real salinity is at hand, so it is made from the temperature."""
    products = {}
    for month in range(12):
        celsius = water.isel(time=[month % water.sizes["time"]]).values
        months_since = {"units": "months since 1955-01-01 00:00:00", "climatology": "climatology_bounds"}
        axes = {
            "time": ("time", np.array([612.5 + month], "f4"), months_since),
            "depth": ("depth", water.depth.values.astype("f4"), {"units": "meters", "positive": "down"}),
            "lat": ("lat", water.lat.values.astype("f4"), NORTH),
            "lon": water.lon.values.astype("f4"),
        }
        for name, values, units in [
            ("temperature", celsius, "degrees_celsius"),
            ("salinity", 34 + celsius / 15, "1e-3"),
        ]:
            attributes = {"_FillValue": FLOAT_FILL, "standard_name": f"sea_water_{name}", "units": units}
            analysed = np.where(np.isnan(values), FLOAT_FILL, values).astype("f4")
            sampled = np.full_like(analysed, FLOAT_FILL)
            variables = {f"{name[0]}_mn": sampled, f"{name[0]}_an": analysed}
            grid = xr.Dataset({key: (list(axes), numbers, attributes) for key, numbers in variables.items()}, axes)
            products[f"{name}/woa23_decav91C0_{name[0]}{month + 1:02}_04"] = from_meridian(grid, -180)
    return products


def sea_states(path: str, relief: Any, box: Box, step: float) -> Any:
    """Deals a file's real sea states at random to each hour and sea node, so that no two maps are alike."""
    names = [["hs", "VHM0"], ["tp", "VTPK"], ["direction", "VMDR"]]
    pool = np.stack([first_of(path, choices).values.ravel() for choices in names])
    pool = pool[:, (pool[0] > 0) & (pool[1] > 0) & np.isfinite(pool[2])]

    west, south, east, north = box
    lat = step * np.arange(np.ceil(south / step), np.floor(north / step) + 1)
    lon = step * np.arange(np.ceil(west / step), np.floor(east / step) + 1)
    time = np.arange(f"{YEAR}-01-01", f"{YEAR + 1}-02-01", dtype="datetime64[h]")
    drawn = pool[:, np.random.default_rng(2017).integers(pool.shape[1], size=(time.size, lat.size, lon.size))]
    drawn[:, :, relief.sel(lat=lat, lon=lon, method="nearest").values >= 0] = np.nan

    hours = (time - np.datetime64("1970-01-01", "h")) // HOUR
    axes = {"time": hours, "latitude": ("latitude", lat.astype("f4"), NORTH), "longitude": (lon % 360).astype("f4")}
    states = xr.Dataset({name: (list(axes), drawn[index]) for index, name in enumerate(["hs", "tp", "dir"])}, axes)
    return from_meridian(states, 0, "longitude")


def hours_at(date: str) -> int:
    return int((np.datetime64(date, "h") - np.datetime64("1970-01-01", "h")) // HOUR)


def packed(values: Any, scale: float, standard_name: str, units: str) -> Any:
    numbers = np.where(np.isnan(values), SHORT_FILL, np.round(values / scale)).astype("i2")
    packing = {"_FillValue": SHORT_FILL, "scale_factor": np.float32(scale), "add_offset": np.float32(0)}
    limits = {"valid_min": np.int32(0), "valid_max": np.int32(32000)}
    return values.dims, numbers, {**packing, **limits, "standard_name": standard_name, "units": units}


def cawcr(states: Any, saved: Products) -> Products:
    """Each file also has the first hour of the next month. The last file is only half written."""
    products = {}
    for month in np.arange(f"{YEAR}-01", f"{YEAR + 1}-02", dtype="datetime64[M]"):
        hourly = states.sel(time=slice(hours_at(str(month)), hours_at(str(month + 1))))
        # One month is packed in another way than the others.
        height_scale = 0.004 if str(month) == f"{YEAR}-06" else 0.002
        variables = {
            "hs": packed(hourly.hs, height_scale, HEIGHT, "m"),
            "t0m1": packed(0.9 * hourly.tp, 0.01, ENERGY_PERIOD, "s"),
            "dir": packed(hourly.dir, 0.1, DIRECTION, "degree"),
        }
        days = (hourly.time.values - hours_at("1990-01-01")) / 24
        name = f"ww3.glob_24m.{str(month).replace('-', '')}"
        is_unfinished = str(month) > f"{YEAR}-12"
        if is_unfinished:
            days[days.size // 2 :] = FLOAT_FILL

        time = ("time", days, {"units": "days since 1990-01-01T00:00:00Z", "calendar": "standard"})
        products[name] = xr.Dataset(variables, hourly.coords).assign_coords(time=time)
        if not is_unfinished:
            is_taken = (hourly.time.values % 9 == 0) & (hourly.time.values < hours_at(str(month + 1)))
            saved[name] = products[name].isel(time=is_taken)
    return products


def pacioos(states: Any, saved: Products) -> Products:
    """It lacks May, a fortnight and a few hours, has one empty day, and runs on past the year."""
    hours = states.time.values

    def between(first: str, end: str) -> Any:
        return (hours >= hours_at(f"{YEAR}-{first}")) & (hours < hours_at(f"{YEAR}-{end}"))

    is_present = ~(between("05-01", "06-01") | between("11-01", "11-16") | between("02-10T00", "02-10T04"))
    is_empty = between("08-20", "08-21")
    seconds = 3600.0 * hours
    axes = {
        "time": ("time", seconds, {"units": "seconds since 1970-01-01T00:00:00Z"}),
        "depth": ("depth", [0.0], {"units": "m", "positive": "down"}),
        "latitude": states.latitude,
        "longitude": states.longitude,
    }
    grid = xr.Dataset(coords=axes)
    for name, source, standard_name, units in [
        ("Tdir", "dir", DIRECTION, "degrees"),
        ("Tper", "tp", PEAK_PERIOD, "second"),
        ("Thgt", "hs", HEIGHT, "meters"),
    ]:
        values = states[source].values.astype("f4")[:, np.newaxis]
        values[is_empty] = np.nan
        grid[name] = (
            list(axes),
            values,
            {"_FillValue": np.float32("nan"), "standard_name": standard_name, "units": units},
        )

    is_taken = is_present & ~is_empty & (hours % 9 == 0) & (hours < hours_at(f"{YEAR + 1}-01-01"))
    saved["ww3_global"] = grid.isel(time=is_taken)
    return {"ww3_global": grid.isel(time=is_present)}


def around(product: Any, box: Box) -> Any:
    """The nodes within a box, and the next past each side.

    A map depends on how far its files reach: through the shores in them, and through the spacing that a
    reader works out from their first and last coordinates. So the files are saved with a download's margins.
    """
    lat, lon = ("lat", "lon") if "lat" in product.dims else ("latitude", "longitude")
    step = abs(float(product[lat][1] - product[lat][0]))
    west, south, east, north = widened(box, 0.995 * step)
    rows = (product[lat].values > south) & (product[lat].values < north)
    return product.isel({lat: rows, lon: (product[lon].values - west) % 360 < east - west})


def products_from_arguments() -> Products:
    """Makes the products, and saves them under sources/. Of the waves it saves one step in 9 h."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--region", required=True, help="west,south,east,north; the east may pass 180")
    parser.add_argument("--relief", required=True)
    parser.add_argument("--temperature")
    parser.add_argument("--waves", help="any file of sea states")
    arguments = parser.parse_args()

    region = [float(side) for side in arguments.region.split(",")]
    box = widened(region, 3)
    relief = on_exact_cells(read_box(arguments.relief, ["elevation", "z", "ROSE"], box))
    products = etopo(relief)
    if arguments.temperature:
        products |= woa(read_box(arguments.temperature, ["sea_water_temperature", "water_temp", "TEMP"], box))
    saved = dict(products)
    if arguments.waves:
        products |= cawcr(sea_states(arguments.waves, relief, widened(region, 2), 0.4), saved)
        products |= pacioos(sea_states(arguments.waves, relief, widened(region, 2), 0.5), saved)

    for name, product in saved.items():
        path = Path("sources") / f"{name}.nc"
        path.parent.mkdir(parents=True, exist_ok=True)
        around(product, widened(region, 2 if "z" in product else 1)).to_netcdf(path)
    return products
