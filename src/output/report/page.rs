//! A page of pixels: drawing SVG on it, and saving it as a PNG.

use std::sync::{Arc, LazyLock};

use base64::Engine;
use libdeflater::{CompressionLvl, Compressor};
use maud::{Markup, html};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg;

use crate::error::{Error, Result};

/// The page's width, in its own units. Each becomes [`PIXELS`] pixels.
pub(super) const WIDTH: f64 = 900.0;
pub(super) const PIXELS: f32 = 1.6;
pub(super) const INK: &str = "#222";

fn undrawn(cause: impl std::fmt::Display) -> Error {
    Error::system(format!("cannot draw a map: {cause}"))
}

pub(super) fn blank_page(height: f64) -> Result<Pixmap> {
    let [width, height] = [WIDTH, height].map(|side| (side as f32 * PIXELS).round() as u32);
    Pixmap::new(width, height).ok_or_else(|| undrawn("the page is empty"))
}

/// The font is built in, so a map is the same on every machine.
pub(super) fn render(drawing: &Markup, page: &mut Pixmap) -> Result<()> {
    static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        Arc::new(fonts)
    });
    let height = page.height() as f32 / PIXELS;
    let svg = html! { svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) font-family="DejaVu Sans" font-size="14" fill=(INK) { (drawing) } };
    let tree = usvg::Tree::from_str(
        &svg.0,
        &usvg::Options {
            fontdb: FONTS.clone(),
            ..usvg::Options::default()
        },
    )
    .map_err(undrawn)?;
    resvg::render(
        &tree,
        Transform::from_scale(PIXELS, PIXELS),
        &mut page.as_mut(),
    );
    Ok(())
}

/// Of a page with no clear pixel. libdeflate packs it several times as fast as the PNG crate does.
pub(super) fn png(page: &Pixmap) -> Result<Vec<u8>> {
    const LESS_THE_ROW_ABOVE: u8 = 2;
    let (width, pixels) = (page.width() as usize, page.data().as_chunks::<4>().0);
    let (mut rows, mut above) = (
        vec![LESS_THE_ROW_ABOVE; (1 + 3 * width) * page.height() as usize],
        &vec![[0; 4]; width][..],
    );
    for (row, pixels) in rows.chunks_mut(1 + 3 * width).zip(pixels.chunks(width)) {
        for ((bytes, pixel), above) in row[1..]
            .as_chunks_mut::<3>()
            .0
            .iter_mut()
            .zip(pixels)
            .zip(above)
        {
            *bytes = [0, 1, 2].map(|at| pixel[at].wrapping_sub(above[at]));
        }
        above = pixels;
    }
    let mut compressor = Compressor::new(CompressionLvl::new(2).unwrap_or_default());
    let (mut packed, mut file) = (
        vec![0; compressor.zlib_compress_bound(rows.len())],
        Vec::new(),
    );
    let length = compressor
        .zlib_compress(&rows, &mut packed)
        .map_err(undrawn)?;
    let mut encoder = png::Encoder::new(&mut file, page.width(), page.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_chunk(png::chunk::IDAT, &packed[..length]))
        .map_err(undrawn)?;
    Ok(file)
}

/// A PNG as an address that holds it.
pub(super) fn data_address(png: &[u8]) -> String {
    format!(
        "data:image/png;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(png)
    )
}
