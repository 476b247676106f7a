//! The consolidated metadata of a store, which describes all its arrays in one document.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::array::{Array, Packing, ScaleOffset};
use super::compressor::Compressor;
use super::number::NumberType;

/// A chunk may inflate to this much. Those of NASA POWER take 7 MB.
const MAX_CHUNK_BYTES: usize = 128 << 20;
/// No axis is longer. A century of hours is under a million steps.
const MAX_AXIS_LENGTH: usize = 1 << 22;

/// The document `.zmetadata`.
#[derive(Deserialize)]
pub(crate) struct Metadata {
    #[serde(rename = "metadata")]
    documents: Map<String, Value>,
}

/// The document `.zarray`.
#[derive(Deserialize)]
struct ArrayDocument {
    zarr_format: u64,
    shape: Vec<usize>,
    chunks: Vec<usize>,
    dtype: String,
    order: String,
    compressor: Option<Codec>,
    filters: Option<Vec<Codec>>,
    #[serde(default)]
    fill_value: Value,
    dimension_separator: Option<String>,
}

#[derive(Deserialize)]
struct Codec {
    id: String,
    #[serde(flatten)]
    settings: Map<String, Value>,
}

impl Metadata {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, String> {
        serde_json::from_slice(&with_quoted_non_numbers(bytes)).map_err(|error| {
            format!("it is not the consolidated metadata of a Zarr version 2 store ({error})")
        })
    }

    /// The names of the store's arrays.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let keys = self.documents.keys();
        keys.filter_map(|key| key.strip_suffix("/.zarray"))
    }

    /// An attribute of the whole store, if it is text.
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.documents.get(".zattrs")?.get(name)?.as_str()
    }

    /// The array called `name`. It fails on anything about it that cannot be read as it is meant.
    pub(crate) fn array(&self, name: &str) -> Result<Array, String> {
        let Some(document) = self.documents.get(&format!("{name}/.zarray")) else {
            let count = self.names().count();
            return Err(format!("`{name}` is not among the store's {count} arrays"));
        };
        let attributes = self.documents.get(&format!("{name}/.zattrs"));
        let attributes = attributes.and_then(Value::as_object);
        ArrayDocument::deserialize(document)
            .map_err(|error| format!("its description is not understood ({error})"))
            .and_then(|document| document.array(name, attributes.cloned().unwrap_or_default()))
            .map_err(|fault| format!("`{name}` cannot be read: {fault}"))
    }
}

impl ArrayDocument {
    fn array(self, name: &str, attributes: Map<String, Value>) -> Result<Array, String> {
        if self.zarr_format != 2 {
            return Err(format!("its format is {}, and not 2", self.zarr_format));
        }
        let number_type = NumberType::parse(&self.dtype)?;
        let filter = self.filter()?;
        let stored_type = filter.map_or(number_type, |filter| filter.stored_type);

        Ok(Array {
            name: name.to_owned(),
            dimensions: self.dimensions(&attributes)?,
            chunk_bytes: self.chunk_bytes(stored_type)?,
            strides: self.strides()?,
            separator: self.separator()?,
            compressor: match &self.compressor {
                Some(codec) => Compressor::named(&codec.id)?,
                None => Compressor::None,
            },
            packing: self.packing(number_type, &attributes)?,
            number_type,
            filter,
            shape: self.shape,
            chunk_shape: self.chunks,
            attributes,
        })
    }

    /// The names of the axes, which xarray keeps in an attribute.
    fn dimensions(&self, attributes: &Map<String, Value>) -> Result<Vec<String>, String> {
        let listed = attributes.get("_ARRAY_DIMENSIONS");
        listed
            .and_then(|names| Vec::<String>::deserialize(names).ok())
            .filter(|names| names.len() == self.shape.len())
            .ok_or_else(|| "`_ARRAY_DIMENSIONS` does not name each of its axes".to_owned())
    }

    fn chunk_bytes(&self, stored_type: NumberType) -> Result<usize, String> {
        let Self { shape, chunks, .. } = self;
        let is_length = |length: &usize| (1..=MAX_AXIS_LENGTH).contains(length);
        if shape.is_empty()
            || shape.len() != chunks.len()
            || !shape.iter().chain(chunks).all(is_length)
        {
            return Err(format!(
                "its shape {shape:?} and its chunks {chunks:?} are not those of a grid"
            ));
        }

        let mut lengths = chunks.iter();
        lengths
            .try_fold(stored_type.bytes, |bytes, &length| {
                bytes.checked_mul(length)
            })
            .filter(|&bytes| bytes <= MAX_CHUNK_BYTES)
            .ok_or_else(|| {
                let limit = MAX_CHUNK_BYTES >> 20;
                format!("its chunks {chunks:?} take more than {limit} MiB each")
            })
    }

    /// How many values apart the neighbours along each axis are stored in a chunk.
    fn strides(&self) -> Result<Vec<usize>, String> {
        let stride = |axis: usize| match self.order.as_str() {
            "C" => Ok(self.chunks[axis + 1..].iter().product()),
            "F" => Ok(self.chunks[..axis].iter().product()),
            other => Err(format!("its order `{other}` is neither C nor F")),
        };
        (0..self.chunks.len()).map(stride).collect()
    }

    fn separator(&self) -> Result<&'static str, String> {
        match self.dimension_separator.as_deref() {
            None | Some(".") => Ok("."),
            Some("/") => Ok("/"),
            Some(other) => Err(format!("its separator `{other}` is neither `.` nor `/`")),
        }
    }

    fn filter(&self) -> Result<Option<ScaleOffset>, String> {
        let filters = self.filters.as_deref().unwrap_or_default();
        if let Some(other) = filters.iter().find(|it| it.id != "fixedscaleoffset") {
            return Err(format!("its filter `{}` is not fixedscaleoffset", other.id));
        }
        let settings = match filters {
            [] => return Ok(None),
            [only] => &only.settings,
            _ => return Err("it has more than one filter".to_owned()),
        };

        let type_of = |key: &str| settings.get(key).and_then(Value::as_str);
        if type_of("dtype").is_some_and(|decoded| decoded != self.dtype) {
            return Err("its filter gives another type than its own".to_owned());
        }
        let scale = finite(settings, "scale")?.filter(|&scale| scale != 0.0);
        let (scale, offset) = scale
            .zip(finite(settings, "offset")?)
            .ok_or("its filter lacks a scale or an offset")?;
        Ok(Some(ScaleOffset {
            scale,
            offset,
            stored_type: NumberType::parse(type_of("astype").unwrap_or(&self.dtype))?,
        }))
    }

    fn packing(
        &self,
        number_type: NumberType,
        attributes: &Map<String, Value>,
    ) -> Result<Packing, String> {
        if attributes.contains_key("_Unsigned") {
            return Err("its attribute `_Unsigned` changes its type".to_owned());
        }

        let stated = ["_FillValue", "missing_value"].map(|key| attributes.get(key));
        let mut fills = Vec::new();
        for value in stated.into_iter().flatten().chain([&self.fill_value]) {
            for fill in listed(value).iter().filter(|fill| !fill.is_null()) {
                let fill = number(fill).ok_or_else(|| format!("its fill {fill} is no number"))?;
                fills.push(number_type.cast(fill));
            }
        }
        fills.retain(|fill| fill.is_finite());

        Ok(Packing {
            fills,
            scale: finite(attributes, "scale_factor")?.unwrap_or(1.0),
            offset: finite(attributes, "add_offset")?.unwrap_or(0.0),
        })
    }
}

/// The items of a list, or else the value alone.
fn listed(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        alone => std::slice::from_ref(alone),
    }
}

/// A number, which Zarr writes as text if it is NaN or infinite.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

/// The number under `key`, if there is anything under it.
fn finite(settings: &Map<String, Value>, key: &str) -> Result<Option<f64>, String> {
    let Some(value) = settings.get(key) else {
        return Ok(None);
    };
    match listed(value) {
        [only] if number(only).is_some_and(f64::is_finite) => Ok(number(only)),
        _ => Err(format!("its `{key}` is {value}, which is no number")),
    }
}

/// Python writes `NaN` and `Infinity` bare in attributes, which JSON forbids. This quotes them.
fn with_quoted_non_numbers(mut rest: &[u8]) -> Vec<u8> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];

    let mut json = Vec::with_capacity(rest.len());
    let mut is_in_text = false;
    let mut is_escaped = false;
    while let Some((&byte, after)) = rest.split_first() {
        if !is_in_text && let Some(word) = WORDS.iter().find(|word| rest.starts_with(word)) {
            json.push(b'"');
            json.extend(*word);
            json.push(b'"');
            rest = &rest[word.len()..];
            continue;
        }
        is_in_text ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        json.push(byte);
        rest = after;
    }
    json
}
