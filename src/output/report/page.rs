//! A page of pixels: drawing SVG on it, and saving it as a PNG.

use std::iter::zip;
use std::sync::{Arc, LazyLock};

use base64::Engine;
use libdeflater::{CompressionLvl, Compressor};
use maud::{Markup, html};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, fontdb};

use crate::error::{Error, Result};

/// The page's width, in the units that its SVG uses.
pub(super) const WIDTH: f64 = 900.0;
pub(super) const PIXELS_PER_UNIT: f32 = 1.6;
/// The colour of text and outlines.
pub(super) const INK: &str = "#222";

/// A low level, since the time to draw the maps matters more than their size.
const DEFLATE_LEVEL: i32 = 2;
/// The code of PNG's filter "Up", which stores each byte less the one above it.
const FILTER_UP: u8 = 2;
/// A pixel of the PNG has a byte each for red, green and blue.
pub(super) const RGB_BYTES: usize = 3;
/// A pixel of the page has one more, for its alpha.
pub(super) const RGBA_BYTES: usize = 4;

/// The font is built in, so a map is the same on every machine.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_font_data(dejavu::sans::regular().to_vec());
    Arc::new(fonts)
});

/// A transparent page that is `height` units high.
pub(super) fn blank_page(height: f64) -> Result<Pixmap> {
    Pixmap::new(whole_pixels(WIDTH), whole_pixels(height))
        .ok_or_else(|| Error::system("cannot draw a map: the page is empty"))
}

fn whole_pixels(units: f64) -> u32 {
    (units as f32 * PIXELS_PER_UNIT).round() as u32
}

/// Draws SVG elements over what is on `page`.
pub(super) fn render(drawing: &Markup, page: &mut Pixmap) -> Result<()> {
    let height = page.height() as f32 / PIXELS_PER_UNIT;
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height)
            font-family="DejaVu Sans" font-size="14" fill=(INK) {
            (drawing)
        }
    };

    let options = usvg::Options {
        fontdb: FONTS.clone(),
        ..usvg::Options::default()
    };
    let tree = usvg::Tree::from_str(&svg.into_string(), &options).map_err(cannot_draw)?;
    let to_pixels = Transform::from_scale(PIXELS_PER_UNIT, PIXELS_PER_UNIT);
    resvg::render(&tree, to_pixels, &mut page.as_mut());
    Ok(())
}

/// Encodes a page that has no transparent pixel as a PNG.
///
/// The rows are filtered here and compressed by libdeflate, which is several times as fast as the
/// PNG crate. That crate only writes the chunks around them.
pub(super) fn encode_png(page: &Pixmap) -> Result<Vec<u8>> {
    let image_data = compress(&filtered_rows(page))?;

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, page.width(), page.height());
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().map_err(cannot_draw)?;
    writer
        .write_chunk(png::chunk::IDAT, &image_data)
        .map_err(cannot_draw)?;
    // The writer adds the closing chunk when it is dropped.
    drop(writer);
    Ok(file)
}

/// The page's rows as a PNG holds them: the filter's code, and then the filtered colours.
fn filtered_rows(page: &Pixmap) -> Vec<u8> {
    let width = page.width() as usize;
    let row_bytes = 1 + RGB_BYTES * width;
    let mut filtered = vec![0; row_bytes * page.height() as usize];

    // PNG takes the row above the first to be all zeros.
    let zeros = vec![[0; RGBA_BYTES]; width];
    let mut row_above = zeros.as_slice();

    let (pixels, _) = page.data().as_chunks::<RGBA_BYTES>();
    for (filtered_row, row) in zip(filtered.chunks_mut(row_bytes), pixels.chunks(width)) {
        filtered_row[0] = FILTER_UP;
        let (differences, _) = filtered_row[1..].as_chunks_mut::<RGB_BYTES>();
        for (difference, (pixel, above)) in zip(differences, zip(row, row_above)) {
            for channel in 0..RGB_BYTES {
                difference[channel] = pixel[channel].wrapping_sub(above[channel]);
            }
        }
        row_above = row;
    }
    filtered
}

fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    let level = CompressionLvl::new(DEFLATE_LEVEL).expect("libdeflate has levels 0 to 12");
    let mut compressor = Compressor::new(level);

    let mut compressed = vec![0; compressor.zlib_compress_bound(bytes.len())];
    let length = compressor
        .zlib_compress(bytes, &mut compressed)
        .map_err(cannot_draw)?;
    compressed.truncate(length);
    Ok(compressed)
}

/// A `data:` URL that holds a PNG, so that the report needs no other file.
pub(super) fn data_url(png: &[u8]) -> String {
    let encoded = base64::engine::general_purpose::STANDARD.encode(png);
    format!("data:image/png;base64,{encoded}")
}

fn cannot_draw(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::system(format!("cannot draw a map: {cause}")).caused_by(cause)
}
