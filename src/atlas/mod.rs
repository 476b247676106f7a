//! The built-in world atlas: coarse grids, countries, ports and towns.
