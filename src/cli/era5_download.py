import calendar
import datetime
import pathlib
import re
import zipfile
from typing import Any

import cdsapi

DAY = datetime.timedelta(days=1)
# The store's newest day is five days old, or six in some time zones.
NEWEST_DAY = datetime.date.today() - 6 * DAY
# A request's size is the number of dates that its form lists, in which every month has 31.
MONTH = 31
YEAR = 12 * MONTH

client = cdsapi.Client()


def is_cut_short(path: pathlib.Path) -> bool:
    """Whether a ZIP lacks its end, or a NetCDF-4 file is shorter than its header says."""
    with path.open("rb") as file:
        head = file.read(48)
    if head.startswith(b"PK"):
        return not zipfile.is_zipfile(path)
    if head.startswith(b"\x89HDF") and len(head) == 48:
        length = head[28:36] if head[8] >= 2 else head[40:48]
        return path.stat().st_size < int.from_bytes(length, "little")
    return b"\x89HDF".startswith(head[:4])


def days_between(first: datetime.date, last: datetime.date) -> set[datetime.date]:
    return {first + count * DAY for count in range((last - first).days + 1)}


def end_of_month(year: int, month: int) -> datetime.date:
    return datetime.date(year, month, calendar.monthrange(year, month)[1])


def days_on_disk(name: str) -> set[datetime.date]:
    """The days in this folder's whole files. Each is named by its first and last day, or by its month."""
    days = set()
    for path in pathlib.Path().glob(f"era5_{name}_*.nc"):
        if span := re.fullmatch(rf"era5_{name}_(\d{{4}}-\d\d-\d\d)_(\d{{4}}-\d\d-\d\d)", path.stem):
            first, last = map(datetime.date.fromisoformat, span.groups())
        elif month := re.fullmatch(rf"era5_{name}_(\d{{4}})_(\d\d)", path.stem):
            last = end_of_month(*map(int, month.groups()))
            first = last.replace(day=1)
        else:
            continue
        if is_cut_short(path):
            print(f"{path} is cut short, and is downloaded again")
            path.unlink()
        else:
            days |= days_between(first, last)
    return days


def spans_from(first: datetime.date, end: datetime.date) -> list[tuple[int, datetime.date]]:
    """The size and last day of each span that one form can ask for: days of a month, months of a year, or years."""
    days = range(first.day, end_of_month(first.year, first.month).day + 1)
    spans = [(day - first.day + 1, first.replace(day=day)) for day in days]
    if first.day == 1:
        months = range(first.month, 13)
        spans += [((month - first.month + 1) * MONTH, end_of_month(first.year, month)) for month in months]
    if first.day == first.month == 1:
        years = range(first.year, end.year + 1)
        spans += [((year - first.year + 1) * YEAR, end_of_month(year, 12)) for year in years]
    return [(size, last) for size, last in spans if last <= end]


def halved(size: int) -> int:
    unit = next(unit for unit in (YEAR, MONTH, 1) if size > unit)
    return (size // unit + 1) // 2 * unit


def dates(first: datetime.date, last: datetime.date) -> dict[str, list[str]]:
    days = sorted(days_between(first, last))
    return {
        "year": sorted({f"{day:%Y}" for day in days}),
        "month": sorted({f"{day:%m}" for day in days}),
        "day": sorted({f"{day:%d}" for day in days}),
    }


def download(name: str, dataset: str, years: tuple[int, int], form: dict[str, Any]) -> None:
    """Gets the days that this folder lacks, in requests as large as the store accepts."""
    for leftover in pathlib.Path().glob(f"unfinished-era5_{name}_*"):
        leftover.unlink()
    end = min(datetime.date(years[1], 12, 31), NEWEST_DAY)
    if end == NEWEST_DAY:
        print(f"ERA5 has nothing after {end} yet")
    missing = days_between(datetime.date(years[0], 1, 1), end) - days_on_disk(name)
    limit = (years[1] - years[0] + 1) * YEAR

    while missing:
        first = gap_end = min(missing)
        while gap_end + DAY in missing:
            gap_end += DAY
        size, last = max(span for span in spans_from(first, gap_end) if span[0] <= limit)
        target = f"era5_{name}_{first}_{last}.nc"
        try:
            client.retrieve(dataset, {**form, **dates(first, last)}, f"unfinished-{target}")
        except Exception as error:
            if not re.search("cost limits exceeded|too large", str(error), re.IGNORECASE):
                raise
            if size == 1:
                raise SystemExit("The store refuses even one day for its cost. Ask for a smaller region.") from error
            print(f"{first} to {last} costs too much at once. Asking for half.")
            limit = halved(size)
            continue
        pathlib.Path(f"unfinished-{target}").replace(target)
        missing -= days_between(first, last)
