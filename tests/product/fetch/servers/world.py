"""Real values for any place, from the built-in atlas and the demo's waves, and a web server to hand them out."""

import io
import json
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

GRIDS = Path(__file__).parents[4] / "grids"


def unsigned(stream: io.BytesIO) -> int:
    """Read one of postcard's integers, which have seven bits to a byte."""
    byte = stream.read(1)[0]
    return byte if byte < 128 else byte - 128 + (unsigned(stream) << 7)


def atlas(name: str, lat: Any, lon: Any) -> Any:
    """The nearest values of one of the atlas's grids, by plane, latitude and longitude."""
    stream = io.BytesIO((GRIDS / "atlas" / f"{name}.bin").read_bytes())
    west, south, step = struct.unpack("<3d", stream.read(24))
    columns, rows, planes, side = (unsigned(stream) for _ in range(4))
    levels = np.frombuffer(stream.read(4 * unsigned(stream)), "<f4")
    tiles = [stream.read(unsigned(stream)) for _ in range(unsigned(stream))]

    row = np.clip(np.rint((lat - south) / step).astype(int), 0, rows - 1)
    column = np.rint((lon - west) / step).astype(int) % columns
    values = np.empty((planes, len(lat), len(lon)), np.float32)
    for tile_row in set(row // side):
        for tile_column in set(column // side):
            packed = zlib.decompress(tiles[tile_row * -(-columns // side) + tile_column])
            low, high = np.frombuffer(packed, np.uint8).reshape(2, -1).astype(int)
            symbols = low + 256 * high
            zigzag = np.maximum(symbols - 1, 0)
            tile = np.where(symbols > 0, levels[np.cumsum((zigzag >> 1) ^ -(zigzag & 1))], np.nan)
            tile = tile.reshape(planes, min(side, rows - tile_row * side), -1)
            in_rows, in_columns = np.ix_(row // side == tile_row, column // side == tile_column)
            values[:, in_rows, in_columns] = tile[:, row[in_rows] % side, column[in_columns] % side]
    return values


def filled(values: Any) -> Any:
    """Give the nodes without a value the mean of their plane."""
    return np.where(np.isnan(values), np.nanmean(values, axis=(1, 2), keepdims=True), values)


def sea_states(steps: int, lat: Any, lon: Any) -> list[Any]:
    """Height, peak period and direction. Each node runs through the demo's sea states from a start of its own."""
    with netCDF4.Dataset(GRIDS / "gfs_wave.nc") as demo:
        states = np.ma.compress_cols(np.ma.stack([demo[name][:].ravel() for name in ("hs", "tp", "direction")]))
    start = np.rint(370 * lat[:, None] + 110 * (lon % 360)).astype(int)
    index = (start + 7 * np.arange(steps)[:, None, None]) % states.shape[1]
    is_sea = atlas("relief", lat, lon) < 0
    return [np.where(is_sea, values[index], np.nan).astype(np.float32) for values in states]


def write_relief(west: float, south: float, east: float, north: float) -> None:
    """Write relief.nc, for the studies whose bathymetry is not under test."""
    axes = {"lat": np.arange(10 * south, 10 * north + 1) / 10, "lon": np.arange(10 * west, 10 * east + 1) / 10}
    with netCDF4.Dataset("relief.nc", "w") as file:
        for (name, values), units in zip(axes.items(), ("degrees_north", "degrees_east"), strict=True):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,)).units = units
            file[name][:] = values
        file.createVariable("elevation", "i2", ("lat", "lon")).units = "m"
        file["elevation"][:] = atlas("relief", axes["lat"], axes["lon"])[0]


@dataclass
class Request:
    path: str
    headers: Any
    body: bytes

    @property
    def origin(self) -> str:
        return f"http://{self.headers['Host']}"


@dataclass
class Reply:
    status: int
    body: Any
    headers: dict[str, str] = field(default_factory=dict)


def serve(answer: Callable[[Request], Reply]) -> None:
    """Print a free port, and answer requests on it. A body that is not bytes is sent as JSON."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = answer(Request(self.path.split("?")[0], self.headers, sent))
            body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            self.send_response(reply.status)
            for name, value in {"Content-Length": str(len(body)), **reply.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        # It refuses HEAD, for which the tests' proxy would report a length of 0.
        do_POST = do_GET

        def log_message(self, format: str, *args: Any) -> None:
            pass

    ThreadingHTTPServer.request_queue_size = 64
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    print(server.server_port, flush=True)
    server.serve_forever()


def habits(name: str) -> dict[str, Any]:
    """How the test wants the server to behave just now."""
    path = Path(name)
    return dict(json.loads(path.read_text())) if path.exists() else {}
