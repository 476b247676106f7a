//! `seascreen fetch`, against stand-ins for the providers.
//!
//! A test that starts a server is ignored, and runs inside `scripts/without-network`. If it also
//! needs the real files, its name starts with `served_real_`.

mod proxy;
mod stand_in;

mod command;
mod network;
mod plan;

// The routes over DAP2.
mod dap;

// The routes over Zarr and WFS.
mod margins;
mod marine_regions;
mod power;

// GEBCO, and the routes that need an account.
mod copernicus;
mod era5;
mod gebco;
