"""Running programs in turn, and the figures that come of it."""

import json
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal

ROOT = Path(__file__).parent.parent.resolve()
WORK = ROOT / "target" / "bench"
THIS_BUILD = ROOT / "target" / "release" / "seascreen"
TIMED_OUT = 124
PACKAGES = {
    "atlite": ["atlite==0.7.0"],
    "otex": ["otex==0.5.3"],
    "chunks": ["h5py", "deflate"],
}


@dataclass
class Timed:
    seconds: float
    megabytes: float
    answer: float = 0.0
    log: str = ""


def timed(*command: str | Path, most_seconds: int = 0) -> Timed:
    """The whole process: its wall time and its peak memory. It is stopped after `most_seconds`, unless that is 0."""
    figures = WORK / "time.txt"
    watch: list[str | Path] = ["time", "--quiet", "-f", "%e %M", "-o", figures, "timeout", str(most_seconds)]
    done = subprocess.run([*watch, *command], cwd=WORK, capture_output=True, text=True)
    if done.returncode not in (0, TIMED_OUT):
        sys.exit(f"{command} failed:\n{done.stderr}")
    seconds, kibibytes = figures.read_text().split()
    return Timed(float(seconds), int(kibibytes) * 1.024e-3, log=done.stderr + done.stdout)


def seascreen(
    pipeline: str | Path, *options: str, threads: int = 2, anew: bool = True, program: Path = THIS_BUILD
) -> Timed:
    """A run into `out`. Unless it is `anew`, it finds the last run's results and cache there."""
    if anew:
        shutil.rmtree(WORK / "out", ignore_errors=True)
    return timed(program, "run", pipeline, "--out=out", f"--threads={threads}", *options)


def build_of(commit: str) -> Path:
    """A release build of an earlier commit. SEASCREEN_BASELINE may name one that exists already."""
    if given := os.environ.get("SEASCREEN_BASELINE"):
        return Path(given).resolve()
    folder = WORK / commit
    program = folder / "target" / "release" / "seascreen"
    if not program.exists():
        print(f"Building commit {commit}", flush=True)
        sources = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE)
        if sources.returncode != 0:
            sys.exit(f"This checkout lacks commit {commit}. Name a release build of it in SEASCREEN_BASELINE.")
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=sources.stdout, check=True)
        subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir=target"], cwd=folder, check=True)
    return program


def peer(environment: str, script: str, *arguments: str | Path) -> Timed:
    """A peer's own time, without its start and its imports."""
    folder = WORK / environment
    if not (folder / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--quiet", *PACKAGES[environment]], check=True)
        (folder / "installed").touch()
    whole = timed(folder / "bin" / "python", ROOT / "benches" / "peers" / script, *arguments)
    own = json.loads(whole.log.splitlines()[-1])
    return Timed(own["seconds"], whole.megabytes, own["answer"])


def in_turn(*sides: Callable[[], Timed], rounds: int = 7) -> list[Timed]:
    """Each side's median time and memory, over rounds in which they alternate."""
    results = [[side() for side in sides] for _ in range(rounds)]
    return [
        Timed(
            statistics.median(run.seconds for run in runs),
            statistics.median(run.megabytes for run in runs),
            runs[-1].answer,
            runs[-1].log,
        )
        for runs in zip(*results, strict=True)
    ]


def mean_of(layer: str) -> float:
    raster = gdal.Open(str(WORK / "out" / f"{layer}.tif"))
    return float(raster.GetRasterBand(1).GetMetadataItem("STATISTICS_MEAN"))


def check_agreement(what: str, ours: float, theirs: float, tolerance: float) -> None:
    print(f"  {what}: seascreen {ours:.6g}, peer {theirs:.6g}", flush=True)
    if not abs(ours - theirs) <= tolerance * abs(theirs):
        sys.exit(f"The answers differ by more than {tolerance:g}.")


def report(what: str, figures: str, value: float, least: float = 0, most: float = float("inf")) -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}"
    verdict = "met" if least <= value <= most else "MISSED"
    print(f"{what}: {figures} -> {value:.2f} (target {target}: {verdict})", flush=True)


def report_speed(what: str, ours: Timed, theirs: Timed, least: float) -> None:
    report(what, f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s", theirs.seconds / ours.seconds, least)
