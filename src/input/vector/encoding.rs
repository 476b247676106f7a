//! The text of attributes, which is UTF-8 or else Windows-1252, as that of a table is.
//!
//! GDAL passes on the bytes of a file that declares no encoding, and the `gdal` crate would replace
//! those that are not UTF-8. So the bytes are read here.

use std::ffi::{CStr, CString, c_char, c_int};
use std::ops::RangeInclusive;

use encoding_rs::WINDOWS_1252;
use gdal::vector::{Feature, Layer, LayerAccess};

/// GDAL reads a shapefile that declares "ANSI" as ISO 8859-1, which has these control characters
/// where Windows-1252 has dashes and quotation marks.
const LATIN_1_CONTROLS: RangeInclusive<char> = '\u{80}'..='\u{9f}';

/// The names of a layer's fields, in order.
pub(super) fn field_names(layer: &Layer) -> Vec<String> {
    stored_names(layer)
        .iter()
        .map(|name| decode(name))
        .collect()
}

/// The attribute at `index` as text.
pub(super) fn field_text(feature: &Feature, index: usize) -> String {
    decode(&stored_text(feature, index))
}

/// Sets a layer's filter. GDAL compares bytes, so the filter must be in the layer's own encoding.
pub(super) fn set_filter(layer: &mut Layer, filter: &str) -> gdal::errors::Result<()> {
    if filter.is_ascii() {
        return layer.set_attribute_filter(filter);
    }
    let (windows_bytes, ..) = WINDOWS_1252.encode(filter);
    match form_of(layer) {
        Form::Utf8 => layer.set_attribute_filter(filter),
        Form::Utf8AsLatin1 => layer.set_attribute_filter(&as_latin_1(filter.as_bytes())),
        Form::WindowsAsLatin1 => layer.set_attribute_filter(&as_latin_1(&windows_bytes)),
        Form::Windows => {
            let encoded = CString::new(windows_bytes)?;
            // SAFETY: the layer is open, and GDAL copies the text.
            let status =
                unsafe { gdal_sys::OGR_L_SetAttributeFilter(layer.c_layer(), encoded.as_ptr()) };
            if status == gdal_sys::OGRErr::OGRERR_NONE {
                return Ok(());
            }
            layer.set_attribute_filter(filter)
        }
    }
}

/// How GDAL hands a text over, with the surest sign last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Utf8,
    WindowsAsLatin1,
    /// The file holds UTF-8 but declares "ANSI", so that `í` arrives as `Ã` and a soft hyphen.
    Utf8AsLatin1,
    Windows,
}

impl Form {
    fn of(bytes: &[u8]) -> Self {
        match std::str::from_utf8(bytes) {
            Err(_) => Self::Windows,
            Ok(text) if recovered_utf8(text).is_some() => Self::Utf8AsLatin1,
            Ok(text) if text.contains(|it| LATIN_1_CONTROLS.contains(&it)) => Self::WindowsAsLatin1,
            Ok(_) => Self::Utf8,
        }
    }
}

/// The form of a layer's field names and texts.
fn form_of(layer: &mut Layer) -> Form {
    let names = stored_names(layer);
    let mut surest = Form::Utf8;
    let mut has_sound_text = false;
    let mut weigh = |bytes: &[u8]| {
        let form = Form::of(bytes);
        has_sound_text |= form == Form::Utf8 && !bytes.is_ascii();
        surest = surest.max(form);
    };
    names.iter().for_each(|name| weigh(name));
    for feature in layer.features() {
        (0..names.len()).for_each(|index| weigh(&stored_text(&feature, index)));
    }

    // A few garbled texts among sound ones were garbled before they came into the file.
    if surest == Form::Utf8AsLatin1 && has_sound_text {
        return Form::Utf8;
    }
    surest
}

fn as_latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The UTF-8 that was misread as ISO 8859-1 to give `text`, if that is what it is.
fn recovered_utf8(text: &str) -> Option<String> {
    // The accented letters of western Europe start with one of these bytes.
    if !text.contains(['Â', 'Ã']) {
        return None;
    }
    let bytes: Option<Vec<u8>> = text.chars().map(|it| u8::try_from(it).ok()).collect();
    String::from_utf8(bytes?).ok()
}

fn stored_names(layer: &Layer) -> Vec<Vec<u8>> {
    // SAFETY: the layer is open, each index is that of a field, and each name is copied at once.
    unsafe {
        let definition = layer.defn().c_defn();
        (0..gdal_sys::OGR_FD_GetFieldCount(definition))
            .map(|index| gdal_sys::OGR_FD_GetFieldDefn(definition, index))
            .map(|field| copy(gdal_sys::OGR_Fld_GetNameRef(field)))
            .collect()
    }
}

fn stored_text(feature: &Feature, index: usize) -> Vec<u8> {
    // SAFETY: the feature is alive, GDAL checks the index, and the text is copied at once.
    unsafe {
        let text = gdal_sys::OGR_F_GetFieldAsString(feature.c_feature(), index as c_int);
        copy(text)
    }
}

/// # Safety
///
/// `text` must be null, or point to bytes that end in a zero.
unsafe fn copy(text: *const c_char) -> Vec<u8> {
    if text.is_null() {
        return Vec::new();
    }
    // SAFETY: the caller vouches for the pointer.
    unsafe { CStr::from_ptr(text) }.to_bytes().to_vec()
}

fn decode(bytes: &[u8]) -> String {
    let from_windows = |bytes: &[u8]| {
        WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
            .into_owned()
    };
    let valid = match std::str::from_utf8(bytes) {
        Ok(text) => text,
        // A field of fixed width may cut UTF-8 in the middle of its last letter.
        Err(error) if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() => {
            return decode(&bytes[..error.valid_up_to()]);
        }
        Err(_) => return from_windows(bytes),
    };

    if let Some(text) = recovered_utf8(valid) {
        return text;
    }

    let mut text = String::with_capacity(valid.len());
    for letter in valid.chars() {
        if LATIN_1_CONTROLS.contains(&letter) {
            text += &from_windows(&[letter as u8]);
        } else {
            text.push(letter);
        }
    }
    text
}
