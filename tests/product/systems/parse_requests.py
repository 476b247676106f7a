"""Gives what `seascreen data` printed to the providers' own clients, short of sending it."""

import datetime
import inspect
import json
import pathlib
import shlex
import sys
from unittest import mock

import cdsapi
from copernicusmarine.command_line_interface.group_subset import subset

text = pathlib.Path(sys.argv[1]).read_text(encoding="utf-8")

words = shlex.split(next(line for line in text.splitlines() if line.startswith("copernicusmarine subset")))
options = subset.make_context("subset", words[2:]).params
assert "thetao" in options["variables"] and options["maximum_depth"] > 1062.44
assert -180 <= options["minimum_longitude"] < options["maximum_longitude"] < 360
assert datetime.datetime.fromisoformat(options["start_datetime"]) < datetime.datetime.fromisoformat(
    options["end_datetime"]
)

signature = inspect.signature(cdsapi.Client.retrieve)
with mock.patch("cdsapi.Client") as client:
    client.return_value.retrieve.side_effect = lambda name, request, target: pathlib.Path(target).touch()
    exec(text.split("<<'END'\n")[1].split("\nEND\n")[0], {})
calls = [signature.bind(None, *call.args).arguments for call in client.return_value.retrieve.call_args_list]
assert len({call["target"] for call in calls}) == len(calls) == 4, "a store that refuses nothing is asked once"
for call in calls:
    request = json.loads(json.dumps(call["request"]))
    north, west, south, east = request["area"]
    assert call["name"] == "reanalysis-era5-single-levels" and south < north and west < east
    assert len({"wave" in name for name in request["variable"]}) == 1, "waves go in requests of their own"
