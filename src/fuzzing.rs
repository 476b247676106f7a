//! The entry point of the fuzz target in `fuzz/`. It exists only in that target's build.

use crate::fetch::store_parsers::{ZarrMetadata, zone_areas};
use crate::input::cf_time::{self, Encoded};
use crate::input::units::Unit;
use crate::input::{Station, private_parsers};
use crate::record::Timeline;
use crate::table::{SeaStateMatrix, Table};

/// Gives `bytes` to each parser, and panics if one of them breaks its promise.
pub fn parse_every_way(bytes: &[u8]) {
    netcdf_header(bytes);
    grib_sections(bytes);
    crate::fetch::parse_dap_every_way(bytes);
    zarr_store(bytes);
    zone_reply(bytes);

    let Ok(text) = str::from_utf8(bytes) else {
        return;
    };
    time(text);
    unit(text);
    matrix(text);
    table(text);
    Station::parse_every_way(text);
}

fn netcdf_header(bytes: &[u8]) {
    if let Ok(length) = private_parsers::promised_length(bytes) {
        assert_eq!(length.is_some(), bytes.starts_with(b"CDF"));
    }
}

fn grib_sections(bytes: &[u8]) {
    if !private_parsers::is_grib(bytes) {
        return;
    }
    let Ok(inventory) = private_parsers::inventory(bytes) else {
        return;
    };
    assert!(!inventory.fields.is_empty());
    for field in &inventory.fields {
        assert!(field.message.end <= bytes.len() as u64);
        let grid = &inventory.grids[field.grid];
        if grid.obstacle().is_none() {
            assert!(grid.west_if_stored_last_deg().is_none_or(f64::is_finite));
        }
    }
}

/// The first line is a store's metadata, and the rest is a chunk of each of its arrays.
fn zarr_store(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let Ok(metadata) = ZarrMetadata::parse(parts.next().unwrap_or_default()) else {
        return;
    };
    let stored = parts.next().unwrap_or_default();
    for array in metadata
        .names()
        .filter_map(|name| metadata.array(name).ok())
    {
        if let Ok(chunk) = array.decode(stored) {
            let lengths = array.chunk_shape.iter().enumerate();
            chunk.value(
                lengths
                    .map(|(axis, length)| array.offset(axis, length - 1))
                    .sum(),
            );
        }
    }
}

fn zone_reply(bytes: &[u8]) {
    for area in zone_areas(bytes).unwrap_or_default() {
        let mut corners = area.polygons.iter().flat_map(|polygon| polygon.exterior());
        assert!(corners.all(|corner| corner.x.is_finite() && corner.y.is_finite()));
    }
}

/// The first line is the units, the second is the calendar, and each other line is a value.
fn time(text: &str) {
    let mut lines = text.lines();
    let units = lines.next().unwrap_or("");
    let calendar = lines.next().unwrap_or("");
    let values: Vec<f64> = lines.filter_map(|line| line.parse().ok()).collect();

    for is_climatology in [false, true] {
        let encoded = Encoded {
            values: &values,
            units,
            calendar,
            is_climatology,
        };
        let Ok((mut stamps, calendar)) = cf_time::decode(&encoded) else {
            continue;
        };
        assert_eq!(stamps.len(), values.len());

        stamps.sort();
        stamps.dedup();
        let mut timeline = Timeline::new(&stamps, calendar);
        if timeline.has_one_day_a_month() {
            timeline.weigh_mean_days(calendar);
        }
        for step in &timeline.steps {
            assert!(step.hours > 0.0 && step.hours.is_finite());
        }
        assert!(timeline.cautions().len() <= 3);
    }
}

fn unit(text: &str) {
    for unit in [
        Unit::Celsius,
        Unit::Metre,
        Unit::Second,
        Unit::MetrePerSecond,
        Unit::WattPerSquareMetre,
        Unit::JoulePerSquareMetre,
        Unit::Plain,
    ] {
        if let Some(conversion) = unit.conversion_from(text) {
            assert!(conversion.scale > 0.0);
        }
    }
}

fn matrix(text: &str) {
    if let Ok(matrix) = SeaStateMatrix::parse("", text) {
        assert_eq!(
            matrix.values.len(),
            matrix.heights_m.len() * matrix.periods_s.len()
        );
    }
}

fn table(text: &str) {
    const MAX_COLUMNS: usize = 4;

    let Ok(table) = Table::with_columns("", text, &[&["time", "x"]]) else {
        return;
    };
    for column in 0..table.header().len().min(MAX_COLUMNS) {
        if let Ok(numbers) = table.numbers(column) {
            assert!(numbers.iter().all(|number| number.is_finite()));
        }
        if let Ok(months) = table.months(column) {
            assert!(months.iter().all(|&month| month < 12));
        }
        if let Ok(times) = table.times(column) {
            assert_eq!(times.len(), table.len());
        }
        if let Ok(degrees) = table.degrees(0, column, ["WO", "E"]) {
            assert!(degrees.is_finite());
        }
    }
}

#[cfg(test)]
mod tests {
    /// This keeps the fuzz target compiling, and holds its promises for the inputs it starts from.
    #[test]
    fn the_seeds_pass() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
        let mut count = 0;
        for entry in folder.read_dir().unwrap() {
            super::parse_every_way(&std::fs::read(entry.unwrap().path()).unwrap());
            count += 1;
        }
        assert!(count > 0);
    }
}
