//! One raster of a run: its place in the output folder, and what its values mean.

use super::unit::unit_in;
use crate::cell::{Layer, Ramp};
use crate::text::{Argument, Language, Text, TextBuf, printable};

/// A colour's red, green and blue, each from 0 to 255.
pub(crate) type Rgb = [u8; 3];

/// Colours that readers with any colour vision can tell apart (Okabe and Ito, then Tol).
const CLASS_COLOURS: [u32; 10] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0xd55e00, 0x56b4e9, 0xf0e442, 0x332288, 0x882255,
    0x999933,
];
/// It follows the title of a raster that comes from too short a record.
const ILLUSTRATIVE_MARK: Text = Text::new(" (illustrative)", " (ilustrativo)");

/// One code of a raster of classes.
#[derive(Debug, Clone)]
pub(crate) struct Class {
    pub(crate) code: u8,
    pub(crate) name: TextBuf,
    /// What a legend calls it, where its name says too little.
    pub(crate) longer_name: Option<Text>,
    pub(crate) colour: Rgb,
}

impl Class {
    /// The name may be one that the user gave, so it is made safe to print.
    pub(crate) fn new(code: u8, name: impl Argument, colour: Rgb) -> Self {
        Self {
            code,
            name: TextBuf::from_fn(|language| printable(&name.in_language(language).to_string())),
            longer_name: None,
            colour,
        }
    }

    /// What a legend calls it. Scripts read its `name`, which never changes.
    pub(crate) fn label(&self, language: Language) -> &str {
        match self.longer_name {
            Some(name) => name.get(language),
            None => self.name.get(language),
        }
    }

    /// The colour of the class or the line at `index`. The colours repeat once all are used.
    pub(crate) fn colour_of(index: usize) -> Rgb {
        let [_, red, green, blue] = CLASS_COLOURS[index % CLASS_COLOURS.len()].to_be_bytes();
        [red, green, blue]
    }
}

/// One GeoTIFF of a run, apart from its values.
#[derive(Debug, Clone)]
pub(crate) struct Raster {
    /// It is `resource`, a plant's name, or empty for the top of the output folder.
    pub(crate) folder: String,
    /// The file's name, without its extension.
    pub(crate) name: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) title: Text,
    pub(crate) ramp: Ramp,
    /// It is empty unless the raster holds codes, which are stored as bytes.
    pub(crate) classes: Vec<Class>,
    /// Whether it comes from a record that is too short to rely on.
    pub(crate) is_illustrative: bool,
    /// What its metadata say of the origins of the run's inputs.
    pub(crate) caveat: Option<String>,
    /// Whether the run traced waves to each cell. It is `None` unless the raster rests on waves.
    pub(crate) is_nearshore: Option<bool>,
    /// Whether the report shows a map of this layer of the resource or of a plant.
    pub(crate) is_in_report: bool,
}

impl Raster {
    /// The raster that holds `layer` in `folder`.
    pub(crate) fn of(folder: &str, layer: &Layer, is_illustrative: bool) -> Self {
        let mut classes = Vec::new();
        if let Ramp::Classes(named_codes) = layer.ramp {
            for (index, (code, name)) in named_codes.iter().enumerate() {
                classes.push(Class::new(*code, name, Class::colour_of(index)));
            }
        }

        Self {
            folder: folder.to_owned(),
            name: layer.name,
            unit: layer.unit,
            title: layer.title,
            ramp: layer.ramp,
            classes,
            is_illustrative,
            caveat: None,
            is_nearshore: None,
            is_in_report: false,
        }
    }

    pub(crate) fn has_classes(&self) -> bool {
        matches!(self.ramp, Ramp::Classes(_))
    }

    /// The path of its file with this extension, relative to the output folder.
    pub(crate) fn path(&self, extension: &str) -> String {
        let file = format!("{}.{extension}", self.name);
        if self.folder.is_empty() {
            file
        } else {
            format!("{}/{file}", self.folder)
        }
    }

    /// The paths of the GeoTIFF, of its QGIS style, and of any file with its classes' names.
    pub(crate) fn files(&self) -> Vec<String> {
        let mut files = vec![self.path("tif"), self.path("qml")];
        if self.has_classes() {
            files.push(self.path("tif.aux.xml"));
        }
        files
    }

    /// Its title, which says so if the raster is only illustrative.
    pub(crate) fn title(&self, language: Language) -> String {
        let mut title = self.title.get(language).to_owned();
        if self.is_illustrative {
            title.push_str(ILLUSTRATIVE_MARK.get(language));
        }
        title
    }

    /// Its unit, with the words in it translated.
    pub(crate) fn unit_in(&self, language: Language) -> String {
        unit_in(self.unit, language)
    }
}
