"""Synthetic inputs with the real products' sizes, packing, chunking and noise. They are no data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from scipy import ndimage

WEST, SOUTH, EAST, NORTH = -120.0, 7.0, -80.0, 33.0
HOURS = 8760
ETOPO5 = Path(__file__).parent.parent / "grids" / "etopo5.nc"
# GLORYS's levels, to the first below 1000 m.
LEVELS_M = [
    *(0.494, 1.541, 2.646, 3.819, 5.078, 6.441, 7.930, 9.573, 11.405, 13.467, 15.810, 18.496),
    *(21.599, 25.211, 29.445, 34.434, 40.344, 47.374, 55.764, 65.807, 77.854, 92.326, 109.729),
    *(130.666, 155.851, 186.126, 222.475, 266.040, 318.127, 380.213, 453.938, 541.089, 643.567),
    *(763.333, 902.339, 1062.44),
]
# Longitudes and latitudes along the land between the two oceans. The Atlantic lies to the north of it.
DIVIDE = ((-105, -100, -95, -90, -85, -84, -80), (34, 20, 17, 15, 12.5, 10, 8.7))
# Swell reaches the Pacific coast from the south-west, and the trades' sea reaches the other from the east.
PACIFIC_FROM_DEG, ATLANTIC_FROM_DEG = 235, 85
# Long swell and short sea come from different sides, so most of the direction's drift follows the period's.
DRIFT_WITH_PERIOD_DEG, OWN_DRIFT_DEG = 25, 14
PERIOD_SEED = 6
UNITS = {"lat": "degrees_north", "lon": "degrees_east", "dep": "m", "val": "seconds since 1970-01-01"}


@contextmanager
def created(path: Path, axes: dict[str, Any], form: str = "NETCDF4") -> Iterator[Any]:
    """A file with its axes, which gets its name only when it is whole."""
    aside = path.with_suffix(".unfinished")
    with netCDF4.Dataset(aside, "w", format=form) as file:
        file.title = "SYNTHETIC: made for a benchmark"
        for name, values in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis[:] = values
            if name[:3] in UNITS:
                axis.units = UNITS[name[:3]]
        yield file
    aside.rename(path)


def relief_at(lon: Any, lat: Any) -> Any:
    """ETOPO5, interpolated to a grid."""
    with netCDF4.Dataset(ETOPO5) as file:
        places = np.meshgrid((lat - file["lat"][0]) * 12, (lon - file["lon"][0]) * 12, indexing="ij")
        return ndimage.map_coordinates(file["elevation"][:].astype("f4"), places, order=1)


def rough(random: Any, shape: tuple[int, ...], cells: float) -> Any:
    """Noise of about unit size, correlated over some cells on the last two axes."""
    sigma = (0,) * (len(shape) - 2) + (cells, cells)
    return ndimage.gaussian_filter(random.standard_normal(shape, "f4"), sigma) * (3.5 * cells)


def gebco(path: Path, per_degree: int) -> None:
    lon = WEST + (np.arange(int(EAST - WEST) * per_degree) + 0.5) / per_degree
    lat = SOUTH + (np.arange(int(NORTH - SOUTH) * per_degree) + 0.5) / per_degree
    random = np.random.default_rng(1)
    with created(path, {"lat": lat, "lon": lon}, "NETCDF3_64BIT_OFFSET") as file:
        elevation = file.createVariable("elevation", "i2", ("lat", "lon"), fill_value=False)
        elevation.units = "m"
        for row in range(0, len(lat), 520):
            smooth = relief_at(lon, lat[row : row + 520])
            noise = rough(random, smooth.shape, 2) * (1 + 0.01 * np.abs(smooth))
            elevation[row : row + 520] = np.round(smooth + noise)


def glorys(path: Path) -> None:
    lon, lat = np.arange(WEST, EAST + 0.01, 1 / 12), np.arange(SOUTH, NORTH + 0.01, 1 / 12)
    months = np.arange("2021-01", "2022-01", dtype="M8[M]").astype("M8[s]").astype("f8") + 15 * 86400
    axes = {"valid_time": months, "depth": LEVELS_M, "latitude": lat, "longitude": lon}
    floor, depth = relief_at(lon, lat), np.array(LEVELS_M)[:, None, None]
    random = np.random.default_rng(2)
    with created(path, axes) as file:
        chunks = (1, 7, len(lat), len(lon))
        thetao = file.createVariable(
            "thetao", "i2", tuple(axes), zlib=True, complevel=1, chunksizes=chunks, fill_value=-32767
        )
        thetao.setncatts({"units": "degrees_C", "scale_factor": 0.000732444226741791, "add_offset": 21.0})
        for month in range(12):
            season = np.cos((month - 7) * np.pi / 6) * (lat[:, None] - 5) / 8
            surface = 29.5 - 0.012 * (lat[:, None] - 12) ** 2 + season + 0.3 * rough(random, floor.shape, 6)
            water = 4.4 + (surface - 4.4) * np.exp(-((depth / 220) ** 1.3)) + 0.1 * rough(random, floor.shape, 6)
            thetao[month] = np.ma.masked_where(np.broadcast_to(floor, water.shape) > -depth, water)


def weather(seed: int, shape: tuple[int, int]) -> Iterator[Any]:
    """A field of unit size that drifts from day to day, a day at a time."""
    random = np.random.default_rng(seed)
    today = rough(random, shape, 10)
    share = np.linspace(0, np.pi / 2, 24, endpoint=False, dtype="f4")[:, None, None]
    while True:
        tomorrow = rough(random, shape, 10)
        noise = random.standard_normal((24, *shape), "f4")
        yield today * np.cos(share) + tomorrow * np.sin(share) + 0.03 * noise
        today = tomorrow


def year_of(seed: int, shape: tuple[int, int]) -> Any:
    days = weather(seed, shape)
    return np.concatenate([next(days) for _ in range(HOURS // 24)])


def as_grib(values: Any, step: float) -> Any:
    """GRIB keeps 16 bits above each map's own least value."""
    least = np.nanmin(values, axis=(1, 2), keepdims=True)
    return least + np.round((values - least) / np.float32(step)) * np.float32(step)


# For each name, its unit and what makes its year on a grid of some shape.
Variables = dict[str, tuple[str, Callable[[tuple[int, int]], Any]]]


def era5(path: Path, step: float, variables: Variables, maps: bool = False) -> None:
    """A year of hours, as the Climate Data Store writes it. `maps` chunks it a map at a time."""
    lon, lat = np.arange(WEST, EAST + 0.01, step), np.arange(NORTH, SOUTH - 0.01, -step)
    hours = np.datetime64("2021-01-01", "s").astype("f8") + 3600 * np.arange(HOURS)
    axes = {"valid_time": hours, "latitude": lat, "longitude": lon}
    chunks = (1, len(lat), len(lon)) if maps else None
    with created(path, axes) as file:
        for name, (units, make) in variables.items():
            variable = file.createVariable(
                name, "f4", tuple(axes), zlib=True, complevel=1, chunksizes=chunks, fill_value=np.nan
            )
            variable.units = units
            values = make((len(lat), len(lon)))
            if name in ("swh", "mwp", "mwd"):
                values[:, relief_at(lon, lat) >= 0] = np.nan
            variable[:] = as_grib(values, 2**-11)


def wind(path: Path, maps: bool = False) -> None:
    variables: Variables = {
        "u100": ("m s**-1", lambda shape: -4 + 5.5 * year_of(3, shape)),
        "v100": ("m s**-1", lambda shape: -2 + 5.5 * year_of(4, shape)),
    }
    era5(path, 0.25, variables, maps)


def wave_direction(shape: tuple[int, int]) -> Any:
    """A year of directions that drift about each ocean's own, so that a node fills as many classes as a real one."""
    lon, lat = np.linspace(WEST, EAST, shape[1]), np.linspace(NORTH, SOUTH, shape[0])
    is_atlantic = lat[:, None] > np.interp(lon, *DIVIDE)
    prevailing = np.where(is_atlantic, ATLANTIC_FROM_DEG, PACIFIC_FROM_DEG).astype("f4")
    drift = DRIFT_WITH_PERIOD_DEG * year_of(PERIOD_SEED, shape) + OWN_DRIFT_DEG * year_of(8, shape)
    return (prevailing + drift) % 360


def waves(path: Path, has_direction: bool = False) -> None:
    variables: Variables = {
        "swh": ("m", lambda shape: 1.8 * np.exp(0.3 * year_of(5, shape))),
        "mwp": ("s", lambda shape: 8.5 * np.exp(0.15 * year_of(PERIOD_SEED, shape))),
    }
    if has_direction:
        variables["mwd"] = ("Degree true", wave_direction)
    era5(path, 0.5, variables)


def in_year(source: Path, path: Path, year: int) -> None:
    """A copy of an hourly file, dated in another year."""
    aside = path.with_suffix(".unfinished")
    aside.write_bytes(source.read_bytes())
    with netCDF4.Dataset(aside, "a") as file:
        file["valid_time"][:] = np.datetime64(f"{year}-01-01", "s").astype("f8") + 3600 * np.arange(HOURS)
    aside.rename(path)


def flat_sea(path: Path, lon: Any, lat: Any) -> None:
    """Water 2000 m deep, with land along its northern edge."""
    with created(path, {"lat": lat, "lon": lon}) as file:
        elevation = file.createVariable("elevation", "i2", ("lat", "lon"))
        elevation.units = "m"
        elevation[:] = np.where(lat[:, None] < lat.max(), -2000, 10) * np.ones(len(lon))


def cutout(path: Path) -> None:
    """An uncompressed atlite cutout of Weibull wind."""
    lon, lat = np.arange(WEST, EAST + 0.01, 0.25), np.arange(SOUTH, NORTH + 0.01, 0.25)
    random = np.random.default_rng(7)
    with created(path, {"time": np.arange(HOURS), "y": lat, "x": lon}) as file:
        file["time"].units = "hours since 2021-01-01"
        file.setncatts({"module": "era5", "prepared_features": "wind"})
        for name, axis in (("lon", "x"), ("lat", "y")):
            file.createVariable(name, "f8", (axis,))[:] = file[axis][:]
        for name, units in (("wnd100m", "m s**-1"), ("roughness", "m")):
            variable = file.createVariable(name, "f4", ("time", "y", "x"))
            variable.setncatts({"units": units, "coordinates": "lon lat", "module": "era5", "feature": "wind"})
            for hour in range(0, HOURS, 730):
                shape = (730, len(lat), len(lon))
                spread = 9 * random.weibull(2, shape) if name == "wnd100m" else 2e-4 * random.lognormal(0, 0.5, shape)
                variable[hour : hour + 730] = spread


def daily_sites(path: Path, lon: Any, lat: Any) -> None:
    """A leap year of daily temperatures at sites that all differ."""
    days = np.datetime64("2020-01-01T12", "s").astype("f8") + 86400 * np.arange(366)
    site = np.arange(len(lat) * len(lon)).reshape(len(lat), len(lon))
    phase = np.linspace(0, 2 * np.pi, 366, endpoint=False)[:, None, None]
    warm = 25 + 4 * site / site.size + 1.5 * np.sin(phase + site)
    cold = 4.5 + 0.5 * np.cos(site) + 0.2 * np.sin(phase + 2 * site)
    axes = {"valid_time": days, "depth": LEVELS_M[11:13] + LEVELS_M[-2:], "latitude": lat, "longitude": lon}
    with created(path, axes) as file:
        thetao = file.createVariable("thetao", "f4", tuple(axes))
        thetao.units = "degrees_C"
        thetao[:] = np.stack([warm, warm, cold, cold], axis=1)
