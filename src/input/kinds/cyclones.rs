//! The best tracks of tropical cyclones, in place of those that are built in.

use super::{Content, InputKind};

pub(crate) static KIND: InputKind = InputKind {
    key: "cyclones",
    shared_keys: &[&["path"]],
    own_keys: None,
    file_keys: &[],
    content: Content::Tracks,
    raster_signs: None,
    request: None,
};
