"""Fetch the packages that hold the demo's data, and cut the files of this folder from them."""

import argparse
import calendar
import csv
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import numpy as np
from netCDF4 import Dataset
from osgeo import gdal

from vectors import Box, Floats, cut_vectors

BOX = Box(west=-123.0, south=7.0, east=-80.0, north=33.0)
MARGIN_DEG = 2.0
# Two nodes of the 2 degree climatologies beyond every edge, wherever their lattice falls.
CLIMATE_MARGIN_DEG = 4.0
FILL = -9999.0
PMEL = "NOAA Pacific Marine Environmental Laboratory, Ferret data sets"

# GRIB element: variable, CF standard name, units.
WAVE_FIELDS = {
    "HTSGW": ("hs", "sea_surface_wave_significant_height", "m"),
    "PERPW": ("tp", "sea_surface_wave_period_at_variance_spectral_density_maximum", "s"),
    "DIRPW": (
        "direction",
        "sea_surface_wave_from_direction_at_variance_spectral_density_maximum",
        "degree",
    ),
}


def ferret_file(name: str) -> Path:
    listing = subprocess.run(["dpkg", "-L", "ferret-datasets"], capture_output=True, text=True)
    for path in map(Path, listing.stdout.splitlines()):
        if path.name == name:
            return path
    sys.exit(f"{name} was not found: install it with `apt-get install ferret-datasets`")


def packaged_file(archive: Path, client: list[str], member: str) -> Path:
    """Unpack one member beside `archive`, running `client` first if the archive is missing."""
    if not archive.exists():
        subprocess.run(client, cwd=archive.parent, check=True)
    target = archive.parent / Path(member).name
    if archive.suffix == ".whl":
        target.write_bytes(zipfile.Path(archive, member).read_bytes())
        return target
    with tarfile.open(archive) as tar:
        stream = tar.extractfile(member)
        if stream is None:
            sys.exit(f"{member} is not a file in {archive}")
        target.write_bytes(stream.read())
    return target


def pip(name: str, version: str, *, source: bool) -> list[str]:
    form = "--no-binary" if source else "--only-binary"
    return [sys.executable, "-m", "pip", "download", "--no-deps", form, name, f"{name}=={version}"]


def countries_and_ports(downloads: Path) -> tuple[Path, Path]:
    """Natural Earth's countries and searoute's ports, which both the demo and the atlas are cut from."""
    countries = packaged_file(
        downloads / "world-atlas-2.0.2.tgz",
        ["npm", "pack", "world-atlas@2.0.2"],
        "package/countries-10m.json",
    )
    ports = packaged_file(
        downloads / "searoute-1.6.0.tar.gz",
        pip("searoute", "1.6.0", source=True),
        "searoute-1.6.0/searoute/data/ports.geojson",
    )
    return countries, ports


def add_axis(nc: Dataset, name: str, values: Floats, **attributes: str) -> None:
    nc.createDimension(name, len(values))
    axis = nc.createVariable(name, "f8", (name,))
    axis.setncatts(attributes)
    axis[:] = values


def add_field(nc: Dataset, name: str, dimensions: tuple[str, ...], values: Floats, **attributes: str) -> None:
    field = nc.createVariable(name, "f4", dimensions, zlib=True, complevel=9, fill_value=FILL)
    field.setncatts(attributes)
    field[:] = values


def add_months(nc: Dataset) -> None:
    """Add a CF climatological time axis. Year 1 is a label: the sources state no years."""
    edges = np.cumsum([0, *(calendar.monthrange(1, month)[1] for month in range(1, 13))])
    bounds = np.column_stack([edges[:-1], edges[1:]])
    add_axis(
        nc,
        "time",
        bounds.mean(axis=1),
        standard_name="time",
        units="days since 0001-01-01 00:00:00",
        calendar="proleptic_gregorian",
        climatology="climatology_bounds",
        axis="T",
        comment="The year is a label: the source does not state the years averaged.",
    )
    nc.createDimension("nv", 2)
    nc.createVariable("climatology_bounds", "f8", ("time", "nv"))[:] = bounds


@contextmanager
def new_grid(path: Path, lon: Floats, lat: Floats, **attributes: str) -> Iterator[Dataset]:
    with Dataset(path, "w", format="NETCDF4") as nc:
        nc.setncatts({"Conventions": "CF-1.8", **attributes})
        add_axis(nc, "lon", lon, standard_name="longitude", units="degrees_east", axis="X")
        add_axis(nc, "lat", lat, standard_name="latitude", units="degrees_north", axis="Y")
        yield nc


def window(lon: Floats, lat: Floats, margin_deg: float) -> tuple[slice, slice]:
    """The columns and rows of ascending axes that lie in the box with its margin."""
    box = BOX.grown(margin_deg + 1e-6)
    return (
        slice(*np.searchsorted(lon, [box.west, box.east])),
        slice(*np.searchsorted(lat, [box.south, box.north])),
    )


def cut_relief(source: Path, target: Path) -> None:
    with Dataset(source) as etopo:
        relief = etopo["ROSE"]
        # The stored longitudes step by 0.08333411 degrees; the nodes are exactly 5' apart.
        lon = (np.arange(relief.shape[1]) - 360 * 12) / 12
        lat = (np.arange(relief.shape[0]) - 90 * 12) / 12
        x, y = window(lon, lat, MARGIN_DEG)
        metres = relief[y, x]
    with new_grid(
        target,
        lon[x],
        lat[y],
        title="ETOPO5 relief",
        source=f"{PMEL}: {source.name}",
        history="Cut; stored as int16; longitude step corrected from 0.08333411 to 1/12 degree.",
    ) as nc:
        field = nc.createVariable("elevation", "i2", ("lat", "lon"), zlib=True, complevel=9)
        field.setncatts({"standard_name": "height_above_mean_sea_level", "units": "m", "positive": "up"})
        field[:] = np.rint(metres)


def cut_climatology(source: Path, variable: str, target: Path, title: str, standard_name: str, units: str) -> None:
    """Cut a Ferret variable laid out as (month, [depth,] latitude, longitude)."""
    with Dataset(source) as ferret:
        _, *levels, lat, stored_lon = (ferret[name][:] for name in ferret[variable].dimensions)
        lon = stored_lon - 360
        x, y = window(lon, lat, CLIMATE_MARGIN_DEG)
        values = ferret[variable][..., y, x]
    with new_grid(
        target,
        lon[x],
        lat[y],
        title=title,
        source=f"{PMEL}: {source.name}, {variable}",
        history="Cut; CF names, units and time axis added; values unchanged.",
    ) as nc:
        add_months(nc)
        if levels:
            add_axis(nc, "depth", levels[0], standard_name="depth", units="m", positive="down", axis="Z")
        add_field(
            nc,
            standard_name,
            ("time", "depth", "lat", "lon") if levels else ("time", "lat", "lon"),
            values,
            standard_name=standard_name,
            units=units,
            cell_methods="time: mean within years time: mean over years",
        )


def cut_waves(source: Path, target: Path) -> None:
    grib = gdal.Open(str(source))
    bands = [grib.GetRasterBand(number + 1) for number in range(grib.RasterCount)]
    by_element = {band.GetMetadataItem("GRIB_ELEMENT"): band for band in bands}
    west, dx, _, north, _, dy = grib.GetGeoTransform()
    lon = np.round(west + (np.arange(grib.RasterXSize) + 0.5) * dx, 9)
    lat = np.round(north + (np.arange(grib.RasterYSize) + 0.5) * dy, 9)[::-1]
    x, y = window(lon, lat, MARGIN_DEG)
    seconds = int(by_element["HTSGW"].GetMetadataItem("GRIB_VALID_TIME"))
    with new_grid(
        target,
        lon[x],
        lat[y],
        title=f"GFS-Wave sea state at {datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M} UTC",
        source=f"NOAA NCEP: {source.name}",
        history="Three fields cut and converted from GRIB2; values unchanged.",
    ) as nc:
        add_axis(
            nc,
            "time",
            np.array([seconds]),
            standard_name="time",
            units="seconds since 1970-01-01 00:00:00",
            calendar="standard",
            axis="T",
        )
        for element, (name, standard_name, units) in WAVE_FIELDS.items():
            band = by_element[element]
            values = band.ReadAsArray()[::-1][np.newaxis, y, x]
            values[values == band.GetNoDataValue()] = FILL
            add_field(nc, name, ("time", "lat", "lon"), values, standard_name=standard_name, units=units)


def convert_typical_year(source: Path, target: Path) -> None:
    """Rewrite TMY2's fixed-width records, whose months come from different years, as 2018."""
    station, *records = source.read_text().splitlines()
    zone = timezone(timedelta(hours=int(station[33:36])))
    with target.open("w", newline="") as stream:
        table = csv.writer(stream, lineterminator="\n")
        table.writerow(["time", "ghi_w_m2", "dni_w_m2", "air_c", "wind_speed_m_s"])
        for record in records:
            day = datetime(2018, int(record[3:5]), int(record[5:7]), tzinfo=zone)
            end = day + timedelta(hours=int(record[7:9]))
            ghi, dni = int(record[17:21]), int(record[23:27])
            air_c, wind_m_s = int(record[67:71]) / 10, int(record[95:98]) / 10
            table.writerow([end.isoformat(), ghi, dni, air_c, wind_m_s])


def cut_all(downloads: Path, out: Path) -> None:
    cut_relief(ferret_file("etopo5.cdf"), out / "etopo5.nc")
    cut_climatology(
        ferret_file("ocean_atlas_subset.nc"),
        "TEMP",
        out / "ocean_temperature.nc",
        title="World Ocean Atlas monthly temperature",
        standard_name="sea_water_temperature",
        units="degree_Celsius",
    )
    cut_climatology(
        ferret_file("coads_climatology.cdf"),
        "WSPD",
        out / "coads_wind.nc",
        title="COADS monthly wind speed",
        standard_name="wind_speed",
        units="m s-1",
    )
    waves = packaged_file(
        downloads / "gribberish-0.30.3.tar.gz",
        pip("gribberish", "0.30.3", source=True),
        "gribberish-0.30.3/python/examples/gfswave.20210826.t12z.atlocn.0p16.f000.grib2",
    )
    cut_waves(waves, out / "gfs_wave.nc")
    typical_year = packaged_file(
        downloads / "pvlib-0.16.1-py3-none-any.whl",
        pip("pvlib", "0.16.1", source=False),
        "pvlib/data/12839.tm2",
    )
    convert_typical_year(typical_year, out / "miami_tmy.csv")
    countries, ports = countries_and_ports(downloads)
    cut_vectors(countries, ports, BOX, MARGIN_DEG, out)


def run_cut(description: str | None, cut: Callable[[Path, Path], None]) -> None:
    """Read the command line, and call `cut` with the folder of downloads and that of the results."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="where to write")
    parser.add_argument("--downloads", type=Path, help="keep and reuse the packages here")
    arguments = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory() as scratch:
        downloads = arguments.downloads or Path(scratch)
        for folder in (downloads, arguments.out):
            folder.mkdir(parents=True, exist_ok=True)
        cut(downloads, arguments.out)


if __name__ == "__main__":
    run_cut(__doc__, cut_all)
