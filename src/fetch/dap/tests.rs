//! The parsers, on replies in each server's layout, and the choice of nodes.

use proptest::prelude::*;

use super::dds::Type;
use super::packing::Packing;
use super::selection::Selection;
use super::{das, dds, dods};
use crate::grid::Bounds;
use crate::testing::seeded;

/// ERDDAP writes `GRID` in capitals, and leaves a blank line before `Data:`.
const ERDDAP_GRID: &str = "Dataset {\n  GRID {\n    ARRAY:\n      Int16 z[lat = 1][lon = 2];\n    \
    MAPS:\n      Float64 lat[lat = 1];\n      Float32 lon[lon = 2];\n  } z;\n} relief;\n\nData:\n";

const THREDDS_ATTRIBUTES: &str = r#"Attributes {
    hs {
        Int16 _FillValue -32767;
        String long_name "height of \"wind\" {and} swell;
waves";
        Float32 scale_factor 0.002;
        Int32 valid_min 0;
        Int32 valid_max 32000;
        UInt32 _ChunkSizes 1, 391, 900;
        DODS { Int32 strlen 0; }
    }
    t_an { Float32 _FillValue 9.96921E36; Int16 valid_range 0, 5; }
    Thgt { Thgt { Float32 _FillValue NaN; Float64 missing_value -999.9; } }
    NC_GLOBAL { String xmlns:xsi ""; String empty; }
}"#;

/// An array in XDR, whose elements are given as bytes.
fn xdr<const BYTES: usize>(elements: &[[u8; BYTES]]) -> Vec<u8> {
    let count = (elements.len() as u32).to_be_bytes();
    [&count, &count, elements.as_flattened()].concat()
}

fn erddap_reply() -> Vec<u8> {
    [
        ERDDAP_GRID.as_bytes(),
        &xdr(&[[0xff, 0xff, 0xfc, 0x18], [0, 0, 0, 7]]),
        &xdr(&[12.5_f64.to_be_bytes()]),
        &xdr(&[269.0_f32.to_be_bytes(), 269.5_f32.to_be_bytes()]),
    ]
    .concat()
}

fn numbers(reply: &[u8]) -> Vec<Vec<f64>> {
    let arrays = dods::parse(reply).unwrap();
    arrays.into_iter().map(|array| array.numbers).collect()
}

fn span(west: f64, east: f64) -> Bounds {
    Bounds {
        west,
        south: west,
        east,
        north: east,
    }
}

fn slices(selection: &Selection, max_len: usize) -> String {
    let runs = selection.runs(max_len);
    let text: String = runs.iter().map(ToString::to_string).collect();
    text.replace("%5B", "[").replace("%5D", "]")
}

#[test]
fn a_grid_a_structure_and_a_bare_array_give_the_same_numbers() {
    let grid = numbers(&erddap_reply());
    assert_eq!(grid, [vec![-1000.0, 7.0], vec![12.5], vec![269.0, 269.5]]);

    for description in [
        "Dataset {\n Structure {\n Int16 z[lat = 1][lon = 2];\n } z;\n} a/b-c/d.2014.nc;\nData:\n",
        "dataset{int16 z[1][2];}x%2Enc;\r\nData:\r\n",
    ] {
        let values = xdr(&[[0, 0, 0xfc, 0x18], [0, 0, 0, 7]]);
        assert_eq!(
            numbers(&[description.as_bytes(), &values].concat()),
            grid[..1]
        );
    }
}

#[test]
fn bytes_are_filled_up_to_a_word() {
    let description = b"Dataset { Byte a[3]; UInt16 b[1]; } x;\nData:\n";
    let bytes = xdr(&[[1], [2], [255]]);
    let reply = [description, &bytes[..], &[0], &xdr(&[[0, 0, 0xff, 0xff]])].concat();
    assert_eq!(numbers(&reply), [vec![1.0, 2.0, 255.0], vec![65_535.0]]);
}

#[test]
fn a_reply_of_any_other_length_is_refused() {
    let reply = erddap_reply();
    for length in 0..reply.len() {
        assert!(dods::parse(&reply[..length]).is_err(), "{length}");
    }
    assert!(dods::parse(&[&reply[..], b"Error {"].concat()).is_err());
}

#[test]
fn a_description_cannot_exhaust_the_memory_or_the_stack() {
    let huge = b"Dataset { Float64 z[4294967295]; } x;\nData:\n\xff\xff\xff\xff\xff\xff\xff\xff";
    assert!(dods::parse(huge).unwrap_err().contains("cut short"));
    let overflowing = b"Dataset { Byte z[4294967296][4294967296]; } x;\nData:\n";
    assert!(dods::parse(overflowing).unwrap_err().contains("larger"));

    let nested = "Structure { ".repeat(100_000);
    assert!(dds::parse(&format!("Dataset {{ {nested}")).is_err());
    assert!(das::parse(&format!("Attributes {{ {nested}")).is_err());
}

#[test]
fn an_error_gives_its_message_on_one_line() {
    let erddap =
        b"Error {\n    code=404;\n    message=\"Not Found: \\\"z\\\"\n\x1b is unknown\";\n}\n";
    assert_eq!(
        dods::error_message(erddap).unwrap(),
        "Not Found: \"z\" is unknown"
    );
    let thredds = b"Error {\n    code = 403;\n    message = \"Request too big\";\n};\n";
    assert_eq!(dods::error_message(thredds).unwrap(), "Request too big");
    assert_eq!(dods::error_message(&erddap_reply()), None);
}

#[test]
fn numbers_are_masked_as_they_are_stored_and_then_unpacked() {
    let attributes = das::parse(THREDDS_ATTRIBUTES).unwrap();
    assert_eq!(
        attributes["hs"].text("long_name"),
        "height of \"wind\" {and} swell;\nwaves"
    );

    let height = Packing::of(Type::Int16, &attributes["hs"]).unwrap();
    assert_eq!(height.value(1250.0), 1250.0 * f64::from(0.002_f32));
    for stored in [-32_767.0, -1.0, 32_001.0] {
        assert!(height.value(stored).is_nan(), "{stored}");
    }

    // These limits are integers, and were left behind by an earlier packing.
    let temperature = Packing::of(Type::Float32, &attributes["t_an"]).unwrap();
    assert_eq!(temperature.value(28.5), 28.5);
    assert!(temperature.value(9.969_209_968_386_869e36).is_nan());

    let forecast = Packing::of(Type::Float32, &attributes["Thgt"]).unwrap();
    assert_eq!(forecast.value(0.0), 0.0);
    assert!(forecast.value((-999.9_f32).into()).is_nan());
}

#[test]
fn a_box_across_the_seam_is_two_slices() {
    let from_zero: Vec<f64> = (0..360).map(f64::from).collect();
    let greenwich = Selection::longitudes(&from_zero, &span(-1.5, 2.0)).unwrap();
    assert_eq!(greenwich.values(), [-2.0, -1.0, 0.0, 1.0, 2.0]);
    assert_eq!(slices(&greenwich, 99), "[358:1:359][0:1:2]");

    let with_both_ends: Vec<f64> = (-180..=180).map(f64::from).collect();
    let fiji = Selection::longitudes(&with_both_ends, &span(178.0, 182.0)).unwrap();
    assert_eq!(fiji.values(), [178.0, 179.0, 180.0, 181.0, 182.0]);
    assert_eq!(slices(&fiji, 99), "[358:1:359][0:1:2]");
}

#[test]
fn an_axis_that_is_broken_or_elsewhere_is_refused() {
    for (stored, words) in [
        (&[0.0, 1.0, 2.0, 6.0, 7.0][..], "nothing between 2 and 6"),
        (&[20.0, 21.0], "does not reach"),
        (&[0.0, 2.0, 1.0], "out of order"),
        (&[0.0, f64::NAN], "not in degrees"),
        (&[], "too short"),
    ] {
        let fault = Selection::latitudes(stored, &span(0.0, 7.0)).unwrap_err();
        assert!(fault.contains(words), "{fault}");
    }
}

#[test]
fn levels_end_one_past_the_intake_or_at_the_last() {
    let depths_m = [0.0, 950.0, 1000.0, 1050.0, 1500.0];
    let deepest = |depth_m| Selection::whole(&depths_m).down_to(depth_m).values().pop();
    assert_eq!(deepest(975.0), Some(1000.0));
    assert_eq!(deepest(1000.0), Some(1050.0));
    assert_eq!(deepest(2000.0), Some(1500.0));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_floats_come_back_bit_for_bit(values in prop::collection::vec(-1e30..1e30f32, 0..40)) {
        let description = format!("Dataset {{ Float32 v[n = {}]; }} x;\nData:\n", values.len());
        let elements: Vec<[u8; 4]> = values.iter().map(|value| value.to_be_bytes()).collect();
        let found = numbers(&[description.as_bytes(), &xdr(&elements)].concat());
        prop_assert_eq!(&found[0], &values.into_iter().map(f64::from).collect::<Vec<_>>());
    }

    #[test]
    fn no_damage_to_a_reply_causes_a_panic(
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        for mut reply in [erddap_reply(), THREDDS_ATTRIBUTES.into()] {
            for (place, byte) in &changes {
                *place.get_mut(&mut reply) = *byte;
            }
            super::parse_every_way(&reply);
        }
    }

    #[test]
    fn every_convention_gives_the_same_columns(
        west in -180.0..180.0f64,
        width in 0.0..300.0f64,
        first in prop::sample::select(vec![-180, 0, 20]),
        is_descending: bool,
    ) {
        let mut stored: Vec<f64> = (first..first + 360).map(f64::from).collect();
        if is_descending {
            stored.reverse();
        }
        let columns = Selection::longitudes(&stored, &span(west, west + width)).unwrap();

        let expected = west.floor() as i32..=(west + width).ceil() as i32;
        prop_assert_eq!(columns.values(), expected.map(f64::from).collect::<Vec<_>>());
        for node in &columns.0 {
            prop_assert_eq!((node.value - stored[node.index]).rem_euclid(360.0), 0.0);
        }
    }

    #[test]
    fn the_slices_name_just_the_chosen_nodes(
        is_chosen in prop::collection::vec(any::<bool>(), 1..60),
        max_len in 1..9usize,
    ) {
        let axis: Vec<f64> = (0..is_chosen.len()).map(|index| index as f64).collect();
        let chosen = Selection::whole(&axis).filtered(|value| is_chosen[value as usize]);

        let mut named = Vec::new();
        for slice in slices(&chosen, max_len).split_terminator(']') {
            let parts: Vec<usize> = slice[1..].split(':').flat_map(str::parse).collect();
            let indices = (parts[0]..=parts[2]).step_by(parts[1]);
            prop_assert!(indices.clone().count() <= max_len);
            named.extend(indices.map(|index| index as f64));
        }
        prop_assert_eq!(named, chosen.values());
    }
}
