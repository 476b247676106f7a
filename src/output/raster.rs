//! One raster of a run: its place in the output folder, and what its values mean.

use crate::cell::{Layer, Ramp};
use crate::text::{Argument, Language, Text, TextBuf, printable};

/// One code of a raster of classes.
#[derive(Debug, Clone)]
pub(crate) struct Class {
    pub(crate) code: u8,
    pub(crate) name: TextBuf,
    pub(crate) colour: [u8; 3],
}

impl Class {
    pub(crate) fn new(code: u8, name: impl Argument, colour: [u8; 3]) -> Self {
        Self {
            code,
            name: TextBuf::from_fn(|language| printable(&name.in_language(language).to_string())),
            colour,
        }
    }

    /// Colours that readers with any colour vision can tell apart (Okabe and Ito, then Tol).
    pub(crate) fn colour_of(index: usize) -> [u8; 3] {
        const COLOURS: [u32; 10] = [
            0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0xd55e00, 0x56b4e9, 0xf0e442, 0x332288,
            0x882255, 0x999933,
        ];
        let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
        [red, green, blue]
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Raster {
    /// `resource`, a plant's name, or empty.
    pub(crate) folder: String,
    pub(crate) name: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) title: Text,
    pub(crate) ramp: Ramp,
    /// Empty unless it holds codes, as bytes.
    pub(crate) classes: Vec<Class>,
    pub(crate) is_illustrative: bool,
    /// Whether the report shows a map of this resource layer.
    pub(crate) is_in_report: bool,
}

impl Raster {
    pub(crate) fn of(folder: &str, layer: &Layer, is_illustrative: bool) -> Self {
        let classes = if let Ramp::Classes(classes) = layer.ramp {
            classes
        } else {
            &[]
        };
        let class = |(index, (code, name)): (usize, &(u8, Text))| {
            Class::new(*code, name, Class::colour_of(index))
        };
        let Layer {
            name, unit, ramp, ..
        } = *layer;
        Self {
            folder: folder.to_owned(),
            name,
            unit,
            title: layer.title,
            ramp,
            is_in_report: false,
            classes: classes.iter().enumerate().map(class).collect(),
            is_illustrative,
        }
    }

    pub(crate) fn has_classes(&self) -> bool {
        matches!(self.ramp, Ramp::Classes(_))
    }

    /// Its file with this extension, from the output folder.
    pub(crate) fn path(&self, extension: &str) -> String {
        let file = format!("{}.{extension}", self.name);
        if self.folder.is_empty() {
            file
        } else {
            format!("{}/{file}", self.folder)
        }
    }

    /// The GeoTIFF, then the files beside it.
    pub(crate) fn files(&self) -> Vec<String> {
        ["tif", "qml", "tif.aux.xml"][..2 + usize::from(self.has_classes())]
            .iter()
            .map(|extension| self.path(extension))
            .collect()
    }

    pub(crate) fn title(&self, language: Language) -> String {
        let mark = if self.is_illustrative {
            Text::new(" (illustrative)", " (ilustrativo)").get(language)
        } else {
            ""
        };
        format!("{}{mark}", self.title.get(language))
    }

    pub(crate) fn unit_in(&self, language: Language) -> String {
        match language {
            Language::En => self.unit.to_owned(),
            Language::Es => self.unit.replace("year", "año").replace("day", "día"),
        }
    }
}
