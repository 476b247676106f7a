"""The benchmark. Arguments: the comparisons to run; all by default. docs/performance.md has the method."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np
from osgeo import gdal

import synthetic
from timing import (
    ROOT,
    WORK,
    Timed,
    build_of,
    check_agreement,
    in_turn,
    mean_of,
    peer,
    report,
    report_speed,
    seascreen,
    timed,
)

PLANTS = '[plants.otec]\nmodel = "otec-closed"\n[plants.wave]\nmodel = "wave"\n[plants.wind]\nmodel = "wind"\n'
# cdo reads a map at a time, and inflates series-shaped chunks anew for each.
CDO_SECONDS = 20
# The cost of the nearshore step is measured against this commit, which does not have it.
BASELINE_COMMIT = "111ae83"


def made(name: str, make: Callable[[Path], None]) -> str:
    if not (WORK / name).exists():
        print(f"Making {name}", flush=True)
        make(WORK / name)
    return name


def pipeline(name: str, inputs: dict[str, str | list[str]], rest: str, version: int = 1) -> str:
    lines = "".join(f"{key} = {value!r}\n" for key, value in inputs.items())
    (WORK / name).write_text(f'version = {version}\nname = "Synthetic benchmark"\n[inputs]\n{lines}{rest}')
    return name


def national_inputs(per_degree: int, years: int) -> dict[str, str | list[str]]:
    def series(name: str, make: Callable[[Path], None]) -> list[str]:
        first = made(f"{name}.nc", make)
        copy = partial(synthetic.in_year, WORK / first)
        return [first, *(made(f"{name}_{year}.nc", partial(copy, year=year)) for year in range(2022, 2021 + years))]

    return {
        "bathymetry": made(f"relief_{per_degree}.nc", partial(synthetic.gebco, per_degree=per_degree)),
        "ocean_temperature": made("temperature.nc", synthetic.glorys),
        "waves": series("waves", synthetic.waves),
        "wind": series("wind", synthetic.wind),
    }


def national_case(per_degree: int = 240, years: int = 1) -> str:
    return pipeline(f"national_{per_degree}_{years}.toml", national_inputs(per_degree, years), PLANTS)


def nearshore_case() -> str:
    """The national case in version 2, with the same heights and periods and a direction beside them."""
    inputs = national_inputs(240, 1)
    inputs["waves"] = made("waves_with_direction.nc", partial(synthetic.waves, has_direction=True))
    return pipeline("national_nearshore.toml", inputs, PLANTS, version=2)


def era5_sea() -> str:
    lon, lat = np.arange(-120, -79.99, 0.25), np.arange(7, 33.01, 0.25)
    return made("sea.nc", partial(synthetic.flat_sea, lon=lon, lat=lat))


def atlite() -> None:
    cube = made("cutout.nc", synthetic.cutout)
    plant = '[plants.wind]\nmodel = "wind"\ndensity_correction = false\n'
    run = pipeline("atlite.toml", {"bathymetry": era5_sea(), "wind": cube}, plant)
    curves = ROOT / "tables" / "power_curves.csv"
    for threads in (1, 2):
        theirs, ours = in_turn(
            partial(peer, "atlite", "atlite_wind.py", cube, curves, str(threads)),
            partial(seascreen, run, threads=threads),
        )
        check_agreement("capacity factor", mean_of("wind/gross_capacity_factor"), theirs.answer, 1e-5)
        report_speed(f"Wind capacity factor against atlite, {threads} thread(s)", ours, theirs, 3)


def cubes() -> None:
    for shape, cube in (
        ("series", made("wind.nc", synthetic.wind)),
        ("map", made("wind_maps.nc", partial(synthetic.wind, maps=True))),
    ):
        run = pipeline("cube.toml", {"bathymetry": era5_sea(), "wind": cube}, "")
        xarray, cdo, ours = in_turn(
            partial(peer, "atlite", "xarray_mean.py", cube, "2"),
            partial(timed, "cdo", "-P", "2", "timmean", cube, "mean.nc", most_seconds=CDO_SECONDS),
            partial(seascreen, run),
        )
        speed = peer("atlite", "xarray_mean.py", cube, "2", "speed").answer
        check_agreement("mean speed, with xarray", mean_of("resource/wind_speed"), speed, 1e-5)
        if cdo.seconds < CDO_SECONDS:
            with netCDF4.Dataset(WORK / "mean.nc") as file:
                if abs(file["u100"][:].mean() / xarray.answer - 1) > 1e-4:
                    sys.exit("cdo and xarray differ.")
        else:
            print("  cdo was stopped before it ended, so its ratio is a lower bound", flush=True)
        report_speed(f"Cube in {shape}-shaped chunks against xarray", ours, xarray, 3)
        report_speed(f"Cube in {shape}-shaped chunks against cdo", ours, cdo, 1)


def otex() -> None:
    lon, lat = -100 + 0.05 * np.arange(250), 10 + 0.05 * np.arange(41)
    sea = made("sites_sea.nc", partial(synthetic.flat_sea, lon=lon, lat=lat))
    water = made("sites.nc", partial(synthetic.daily_sites, lon=lon, lat=lat))
    plant = '[plants.otec]\nmodel = "otec-optimised"\npreset = "langer-2023"\ntime_steps = "full"\n'
    # OTEX rounds 8000 hours to 91.4 % of the year.
    plant += f"operating_hours = {0.914 * 8760}\n"
    run = pipeline("otex.toml", {"bathymetry": sea, "ocean_temperature": water}, plant)
    from_cache = partial(seascreen, run, "--cache=sites_cache", threads=1)
    from_cache()
    km = gdal.Open(str(WORK / "out/resource/distance_to_shore.tif")).ReadAsArray()[:0:-1].ravel()
    with netCDF4.Dataset(WORK / water) as file:
        warm, cold = (np.array(file["thetao"][:, level, :-1], "f8").reshape(366, -1) for level in (1, 3))
    np.savez(WORK / "sites.npz", warm=warm, cold=cold, km=km.astype("f8"))
    theirs, ours, cached = in_turn(
        partial(peer, "otex", "otex_search.py", "sites.npz"), partial(seascreen, run, threads=1), from_cache
    )
    check_agreement("mean LCOE", mean_of("otec/lcoe"), theirs.answer, 1e-5)
    report_speed(f"Design search at {km.size} sites against OTEX, 1 thread", ours, theirs, 20)
    report_speed("The same with the series in the cache, as OTEX has them in memory", cached, theirs, 20)


def floor() -> Timed:
    """Inflating the inputs once on two threads, and writing the last run's layers with GDAL."""
    chunks = ("temperature.nc:thetao", "waves.nc:swh", "waves.nc:mwp", "wind.nc:u100", "wind.nc:v100")
    seconds = peer("chunks", "inflate.py", *chunks).seconds / 2
    for layer in sorted((WORK / "out").rglob("*.tif")):
        timed("gdal_translate", "-co", "TILED=YES", layer, "plain.tif")
        has_classes = layer.stem in ("feasibility", "quality", "best_technology")
        how = ["RESAMPLING=NEAREST"] if has_classes else ["RESAMPLING=AVERAGE", "PREDICTOR=YES"]
        options = [
            word for option in ("COMPRESS=DEFLATE", "LEVEL=1", "NUM_THREADS=2", *how) for word in ("-co", option)
        ]
        seconds += timed("gdal_translate", "-of", "COG", *options, "plain.tif", "cog.tif").seconds
    return Timed(seconds, 0)


def stamps() -> dict[Path, int]:
    return {path.relative_to(WORK / "out"): path.stat().st_mtime_ns for path in (WORK / "out").rglob("*.tif")}


def national() -> None:
    run = national_case()

    def again() -> Timed:
        before = stamps()
        rerun = seascreen(run, "--set=finance.discount_rate=0.1", anew=False)
        changed = sorted(str(path) for path, stamp in stamps().items() if stamp != before[path])
        rerun.log = f"{rerun.log.count('Reading')} series read; {len(changed)} of {len(before)} rewritten: {changed}"
        return rerun

    vary = "{ 'finance.discount_rate' = { uniform = [0.06, 0.12] }, capex_multiplier = { triangular = [0.7, 1, 1.6] }, "
    vary += "energy_multiplier = { normal = [1, 0.05] } }"
    one, uncertain, two, least, rerun = in_turn(
        partial(seascreen, run, threads=1),
        partial(seascreen, run, f"--set=uncertainty.vary={vary}"),
        partial(seascreen, run),
        floor,
        again,
        rounds=3,
    )
    report(
        "National case over its floor",
        f"{two.seconds:.1f} s against {least.seconds:.1f} s",
        two.seconds / least.seconds,
        most=1.5,
    )
    report("National case, peak memory in GB", f"{two.megabytes:.0f} MB", two.megabytes / 1000, most=1.5)
    report_speed("National case, two threads against one", two, one, 1.7)
    report("National case, 1000 draws over none", f"{uncertain.seconds:.1f} s", uncertain.seconds / two.seconds, most=3)
    megabytes = sum(path.stat().st_size for path in (WORK / "out").rglob("*.tif")) / 1e6
    print(f"National case, its rasters: {megabytes:.0f} MB", flush=True)
    print(f"National case at another discount rate: {rerun.seconds:.1f} s; {rerun.log}", flush=True)


def has_traced(run: Timed) -> bool:
    return any(line.startswith("Tracing") for line in run.log.splitlines())


def nearshore() -> None:
    run = nearshore_case()
    # The run at another rate finds the cache of the side before it, so that side must have the step on.
    baseline, off, on, rerun = in_turn(
        partial(seascreen, national_case(), program=build_of(BASELINE_COMMIT)),
        partial(seascreen, run, "--set=resource.nearshore=off"),
        partial(seascreen, run),
        partial(seascreen, run, "--set=finance.discount_rate=0.1", anew=False),
        rounds=3,
    )
    if not has_traced(on):
        sys.exit(f"The nearshore step did not run:\n{on.log}")
    if has_traced(off) or has_traced(rerun):
        sys.exit("Waves were traced with the step off, or for another discount rate.")
    report(
        f"Nearshore waves over commit {BASELINE_COMMIT}",
        f"{on.seconds:.1f} s against {baseline.seconds:.1f} s",
        on.seconds / baseline.seconds,
        most=3,
    )
    report("Nearshore waves, peak memory in GB", f"{on.megabytes:.0f} MB", on.megabytes / 1000, most=1.5)
    print(f"The same case with the step off: {off.seconds:.1f} s, {off.megabytes:.0f} MB", flush=True)
    print(f"Nearshore waves at another discount rate: {rerun.seconds:.1f} s; nothing traced", flush=True)


def growth() -> None:
    runs = (national_case(76), national_case(), national_case(76, years=10))
    small, cells, years = in_turn(*(partial(seascreen, run) for run in runs), rounds=3)
    for what, large in (("cells", cells), ("years", years)):
        report(
            f"Ten times the {what}, time",
            f"{large.seconds:.1f} s against {small.seconds:.1f} s",
            large.seconds / small.seconds,
            most=11,
        )
        report(
            f"Ten times the {what}, memory",
            f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB",
            large.megabytes / small.megabytes,
            most=1.25,
        )


def demo() -> None:
    (run,) = in_turn(partial(seascreen, ROOT / "pipelines" / "mexico.toml"))
    report("The demo, in seconds", f"{run.megabytes:.0f} MB", run.seconds, most=5)


if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    comparisons = {one.__name__: one for one in (demo, atlite, cubes, otex, national, nearshore, growth)}
    for name in sys.argv[1:] or comparisons:
        comparisons[name]()
