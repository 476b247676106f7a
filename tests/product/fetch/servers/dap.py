"""Serves the providers' products with pydap, as strictly as ERDDAP and THREDDS do.

It lays out real values as each provider does, saves those files under sources/, and prints its port.
A path is /erddap/FILE, /thredds/FILE or /bare/FILE. The last sends arrays without their coordinates.
"""

import re
from collections.abc import Callable, Iterable
from socketserver import ThreadingMixIn
from typing import Any
from urllib.parse import unquote
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

from dap_products import products_from_arguments
from pydap.handlers.lib import BaseHandler
from pydap.model import BaseType, DatasetType, GridType
from webob import Request, Response

PROJECTION = re.compile(r"(\w+)((?:\[\d+:\d+:\d+\])+)")
SLICE = re.compile(r"\[(\d+):(\d+):(\d+)\]")
# ERDDAP writes these words of a description in capitals, and leaves a line before the data.
ERDDAP_WORDS = [(b"Grid {", b"GRID {"), (b"Array:", b"ARRAY:"), (b"Maps:", b"MAPS:")]


class Refusal(Exception):
    """A request that the real server would not answer. Its arguments are the status and the message."""


def dap_dataset(product: Any, is_bare: bool) -> Any:
    """Turns an xarray data set of stored numbers into pydap's."""

    def array(name: str) -> Any:
        variable = product[name]
        return BaseType(name, variable.values, dims=variable.dims, attributes=dict(variable.attrs))

    dataset = DatasetType("product", attributes={"NC_GLOBAL": {"history": 'made {by} a "test";\nof two lines'}})
    for name in product.coords:
        dataset[name] = array(name)
    for name, variable in product.data_vars.items():
        if is_bare:
            dataset[name] = array(name)
            continue
        grid = GridType(name, attributes=dict(variable.attrs))
        for member in (name, *variable.dims):
            grid[member] = array(member)
        dataset[name] = grid
    return dataset


def check_query(query: str, product: Any, is_erddap: bool) -> None:
    """Refuses what pydap would forgive, such as an index past the end of an axis."""
    if re.search(r"[\[\]]", query):
        raise Refusal(400, "Invalid character found in the request target")

    brackets_of_grids = set()
    has_axis = False
    for projection in unquote(query).split(","):
        match = PROJECTION.fullmatch(projection)
        if not match or match[1] not in product.variables:
            raise Refusal(400, f"Query error: {projection} is not understood")
        check_slices(SLICE.findall(match[2]), product[match[1]].shape)
        if match[1] in product.coords:
            has_axis = True
        else:
            brackets_of_grids.add(match[2])

    if is_erddap and len(brackets_of_grids) + has_axis > 1:
        raise Refusal(400, "Query error: all variables need the same constraints, and no axis may come with them")


def check_slices(slices: list[tuple[str, ...]], shape: tuple[int, ...]) -> None:
    if len(slices) != len(shape):
        raise Refusal(400, "Query error: every axis needs a constraint")
    for numbers, length in zip(slices, shape, strict=True):
        first, stride, last = map(int, numbers)
        if stride < 1 or not first <= last < length:
            raise Refusal(404, "Not Found: Your query produced no matching results.")


def in_erddap_words(body: bytes) -> bytes:
    description, marker, data = body.partition(b"Data:\n")
    for word, erddap_word in ERDDAP_WORDS:
        description = description.replace(word, erddap_word)
    return description + (b"\n" if marker else b"") + marker + data


def answer(request: Any, products: dict[str, Any]) -> Any:
    _, dialect, path = request.path.split("/", 2)
    name, _, kind = path.rpartition(".")
    product = products.get(name.removesuffix(".nc"))
    if product is None:
        raise Refusal(404, f"Not Found: Currently unknown datasetID={name}")
    if kind == "dods":
        check_query(request.query_string, product, dialect == "erddap")

    response = request.get_response(BaseHandler(dap_dataset(product, dialect == "bare")))
    if dialect == "erddap" and kind != "das":
        response.body = in_erddap_words(response.body)
    return response


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


def main() -> None:
    products = products_from_arguments()

    def application(environment: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        try:
            response = answer(Request(environment), products)
        except Refusal as refusal:
            status, message = refusal.args
            text = f'Error {{\n    code={status};\n    message="{message}";\n}}\n'
            response = Response(text, status=status, content_type="text/plain")
        body: Iterable[bytes] = response(environment, start_response)
        return body

    server = make_server("127.0.0.1", 0, application, Server, QuietHandler)
    print(server.server_port, flush=True)
    server.serve_forever()


if __name__ == "__main__":
    main()
