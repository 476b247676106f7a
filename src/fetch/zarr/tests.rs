//! The chunks here are laid out as the Zarr version 2 specification describes.

use std::io::Write;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Array, Metadata};
use crate::testing::seeded;

/// An array of 4 by 5 floats in chunks of 2 by 3, with `changes` to its description.
fn array(changes: Value, mut attributes: Value) -> Result<Array, String> {
    let mut description = json!({
        "zarr_format": 2, "shape": [4, 5], "chunks": [2, 3], "dtype": "<f4", "order": "C",
        "compressor": null, "filters": null, "fill_value": "NaN",
    });
    for (key, value) in changes.as_object().unwrap() {
        description[key] = value.clone();
    }
    attributes["_ARRAY_DIMENSIONS"] = json!(["y", "x"]);
    let document = json!({"metadata": {"v/.zarray": description, "v/.zattrs": attributes}});
    Metadata::parse(document.to_string().as_bytes())?.array("v")
}

/// The six values of a chunk, row by row.
fn values(array: &Array, stored: &[u8]) -> Vec<f64> {
    let chunk = array.decode(stored).unwrap();
    let position = |index: usize| array.offset(0, index / 3) + array.offset(1, index % 3);
    (0..6).map(|index| chunk.value(position(index))).collect()
}

fn compressed(id: &str, bytes: &[u8]) -> Vec<u8> {
    let level = flate2::Compression::fast();
    let mut stored = vec![0_u8; bytes.len() + 128];
    let (source, target) = (bytes.as_ptr().cast(), stored.as_mut_ptr().cast());
    let (length, room) = (bytes.len(), stored.len());
    let written = match id {
        "zlib" => {
            let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), level);
            encoder.write_all(bytes).unwrap();
            return encoder.finish().unwrap();
        }
        "gzip" => {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), level);
            encoder.write_all(bytes).unwrap();
            return encoder.finish().unwrap();
        }
        // SAFETY: Each pointer comes with the length of its buffer.
        "zstd" => unsafe { zstd_sys::ZSTD_compress(target, room, source, length, 1) },
        // SAFETY: The same holds here, and the name of the codec ends in a zero.
        _ => unsafe {
            let codec = c"lz4".as_ptr();
            blosc_src::blosc_compress_ctx(5, 1, 4, length, source, target, room, codec, 0, 1)
                as usize
        },
    };
    stored.truncate(written);
    stored
}

#[test]
fn either_order_of_axes_and_of_bytes_is_read() {
    let stored = [1, -2, 3, -4, 5, -6_i16].map(i16::to_be_bytes).concat();
    let by_rows = array(json!({"dtype": ">i2"}), json!({})).unwrap();
    let by_columns = array(json!({"dtype": ">i2", "order": "F"}), json!({})).unwrap();

    assert_eq!(values(&by_rows, &stored), [1., -2., 3., -4., 5., -6.]);
    assert_eq!(values(&by_columns, &stored), [1., 3., 5., -2., -4., -6.]);
}

#[test]
fn fills_are_found_before_values_are_unpacked() {
    let stored = [10, 65_535, 7, 0, 40_000, 2_u16].map(u16::to_le_bytes);
    let attributes = json!({"scale_factor": 0.5, "add_offset": [100], "missing_value": [7]});
    let packed = array(json!({"dtype": "<u2", "fill_value": 65_535}), attributes).unwrap();

    let found = format!("{:?}", values(&packed, &stored.concat()));
    assert_eq!(found, "[105.0, NaN, NaN, 100.0, 20100.0, 101.0]");
}

#[test]
fn the_filter_gives_back_hundredths() {
    let filter = json!({
        "id": "fixedscaleoffset", "scale": 100, "offset": 1000, "dtype": "<f4", "astype": "<i4",
    });
    let filtered = array(json!({"filters": [filter], "fill_value": -999}), json!({})).unwrap();
    let stored = [-99_247, -199_900, 0, 0, 0, 0_i32].map(i32::to_le_bytes);

    let found = values(&filtered, &stored.concat());
    assert_eq!(found[0], f64::from(7.53_f32));
    assert!(found[1].is_nan());
}

#[test]
fn an_edge_chunk_has_its_key_and_no_padding() {
    let nested = array(json!({"dimension_separator": "/"}), json!({})).unwrap();
    assert_eq!(nested.chunk_key(&[0, 1]), "v/0/1");
    assert_eq!(nested.chunk_count(1), 2);
    assert_eq!(nested.indices_in(1, 1), 3..5);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    for (changes, word) in [
        (json!({"compressor": {"id": "pcodec"}}), "pcodec"),
        (json!({"filters": [{"id": "delta"}]}), "delta"),
        (json!({"filters": [{"id": "fixedscaleoffset"}]}), "scale"),
        (json!({"dtype": "<f2"}), "<f2"),
        (json!({"dtype": "<M8[ns]"}), "<M8[ns]"),
        (json!({"order": "Z"}), "`Z`"),
        (json!({"dimension_separator": "-"}), "`-`"),
        (json!({"zarr_format": 3}), "format is 3"),
        (json!({"fill_value": "none"}), "none"),
        (json!({"chunks": [0, 3]}), "[0, 3]"),
        (json!({"chunks": [4_000_000, 4_000_000]}), "MiB"),
        (json!({"shape": [4]}), "_ARRAY_DIMENSIONS"),
    ] {
        let fault = array(changes, json!({})).unwrap_err();
        assert!(fault.contains(word), "{fault}");
    }
}

#[test]
fn pythons_bare_nan_is_read_and_text_is_left_alone() {
    let text = br#"{"metadata": {".zattrs": {"a": NaN, "b": -Infinity, "c": "\"NaN\\"}}}"#;
    let metadata = Metadata::parse(text).unwrap();
    assert_eq!(metadata.attribute("c"), Some(r#""NaN\"#));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn only_a_whole_chunk_of_the_right_length_is_read(
        id in prop::sample::select(&["blosc", "gzip", "zlib", "zstd"][..]),
        numbers in prop::collection::vec(-50..50_i8, 300),
        place in any::<prop::sample::Index>(),
        noise in 1..=u8::MAX,
    ) {
        let changes = json!({"compressor": {"id": id}, "chunks": [10, 30]});
        let array = array(changes, json!({})).unwrap();
        let bytes = Vec::from_iter(numbers.iter().flat_map(|&it| f32::from(it).to_le_bytes()));
        let mut stored = compressed(id, &bytes);

        let chunk = array.decode(&stored).unwrap();
        for (position, &number) in numbers.iter().enumerate() {
            prop_assert_eq!(chunk.value(position), f64::from(number));
        }

        let place = place.index(stored.len());
        prop_assert!(array.decode(&stored[..place]).is_err());
        prop_assert!(array.decode(&compressed(id, &bytes[4..])).is_err());
        prop_assert!(array.decode(&compressed(id, &bytes.repeat(2))).is_err());
        // Not every compressor has a checksum, so a changed byte need only be survived.
        stored[place] ^= noise;
        let _ = array.decode(&stored);
    }

    #[test]
    fn any_shape_is_refused_or_stays_within_its_chunk(
        chunks in prop::collection::vec(prop_oneof![0..9_u64, any::<u64>()], 1..4),
        order in "[CF]",
        dtype in "[<>|][fiu][1248]",
        index in any::<usize>(),
    ) {
        let changes = json!({"chunks": chunks, "order": order, "dtype": dtype});
        if let Ok(array) = array(changes, json!({})) {
            let chunk = array.decode(&vec![0; array.chunk_bytes]).unwrap();
            prop_assert_eq!(chunk.value(array.offset(0, index) + array.offset(1, index)), 0.0);
        }
    }
}
