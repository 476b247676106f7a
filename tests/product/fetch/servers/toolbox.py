"""Runs the real Copernicus Marine toolbox, with its built-in addresses replaced by the origin in STAND_IN."""

import os

from copernicusmarine.command_line_interface.copernicus_marine import command_line_interface
from copernicusmarine.core_functions import credentials_utils, custom_open_zarr, marine_datastore_config

ORIGIN = os.environ["STAND_IN"]

credentials_utils.COPERNICUS_MARINE_AUTH_SYSTEM_TOKEN_ENDPOINT = f"{ORIGIN}/token"
credentials_utils.COPERNICUS_MARINE_AUTH_SYSTEM_USERINFO_ENDPOINT = f"{ORIGIN}/userinfo"
marine_datastore_config.MARINE_DATASTORE_CONFIG_URL_DIRECT = f"{ORIGIN}/config"
marine_datastore_config.MARINE_DATASTORE_CONFIG_URL_CDN = f"{ORIGIN}/config"

# The toolbox drops the port of a store's address, and tests that run side by side cannot all have port 80.
parse_address = custom_open_zarr.parse_access_dataset_url
custom_open_zarr.parse_access_dataset_url = lambda address: (ORIGIN, *parse_address(address)[1:])

command_line_interface()
