//! The parts of a descriptor. No part has a default, so a new kind cannot overlook one.

use super::RasterSigns;
use crate::error::Result;
use crate::input::InputSpec;
use crate::input::catalog::Catalog;
use crate::input::series::Recognised;
use crate::input::stated::Conditions;
use crate::input::station::{Column, Reading, Station, StationFile};
use crate::record::{Quantity, Source};
use crate::resource::InputLayers;
use crate::settings::SettingsGroup;
use crate::text::Notice;

/// One kind of input.
pub(crate) struct InputKind {
    /// Its key in a pipeline file.
    pub(crate) key: &'static str,
    /// The keys of [`InputSpec`] that apply to it, in groups.
    pub(crate) shared_keys: &'static [&'static [&'static str]],
    /// The keys that only this kind has. It reads them with [`InputSpec::own`].
    pub(crate) own_keys: Option<SettingsGroup>,
    /// Those of its own keys that can name its files in place of `path`.
    pub(crate) file_keys: &'static [&'static str],
    pub(crate) content: Content,
    /// How to tell that a bare raster holds it, if it comes as one.
    pub(in crate::input) raster_signs: Option<&'static RasterSigns>,
    /// The request that `seascreen data` prints for it.
    pub(crate) request: Option<Request>,
}

/// What the files of an input hold.
pub(crate) enum Content {
    /// The elevation of the land and of the sea floor.
    Relief,
    Features(LayerSigns),
    TimeSeries(&'static SeriesKind),
    /// The best tracks of cyclones.
    Tracks,
}

/// How `seascreen inspect` and `seascreen init` tell that a vector layer is of a kind.
///
/// Words are English and Spanish, in the singular, and joined by `_` where they make a phrase.
pub(crate) struct LayerSigns {
    pub(crate) geometry: Geometry,
    /// Providers of such layers, each with the fields that give it away.
    pub(crate) fields: &'static [(&'static str, &'static [&'static str])],
    /// Fields, each with a value that gives the kind away.
    pub(crate) values: &'static [(&'static str, &'static str)],
    /// Whole words of a name that mean this kind.
    pub(crate) words: &'static [&'static str],
    /// Words that other layers are named with too. They count only if nothing else does.
    pub(crate) hints: &'static [&'static str],
}

/// The geometry that a vector input must have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Geometry {
    Any,
    Polygons,
    Points,
}

/// An input that varies in time, such as the waves.
pub(crate) struct SeriesKind {
    /// The name by which the models ask for it.
    pub(crate) source: Source,
    /// Finds its quantities among the variables of gridded files.
    pub(in crate::input) recognise: fn(&Catalog) -> Result<Recognised>,
    /// Whether `seascreen inspect` and `seascreen init` may take a file for this kind unasked.
    pub(crate) is_detected: bool,
    /// Says whether some quantities are enough to make its record.
    pub(in crate::input) is_complete: fn(&[Quantity]) -> bool,
    /// How it is read from a table of one place's series.
    pub(in crate::input) table: TableForm,
    /// How `seascreen plant` takes it as numbers.
    pub(crate) stated: Option<StatedForm>,
    /// The resource layers that it yields, with or without a plant.
    pub(crate) layers: Option<&'static InputLayers>,
    /// The plants that `seascreen init` writes when it has this input.
    pub(crate) starters: &'static [Starter],
    /// `seascreen init` adds it only beside this other input, since it has no use alone.
    pub(crate) only_beside: Option<Source>,
    /// Whether plants at sea use it. If so, its gaps at sea get a warning, and `seascreen data`
    /// requests it for a pipeline that has no plants and no series yet.
    pub(crate) is_used_at_sea: bool,
}

/// How a kind is read from a table of one place's series.
pub(crate) struct TableForm {
    /// The columns that have fixed names.
    pub(in crate::input) columns: &'static [Column],
    /// Recognises the columns whose names follow a pattern.
    pub(in crate::input) patterned_column: Option<ColumnPattern>,
    /// Corrects or checks the series once it has been read, and tells what is in doubt.
    pub(in crate::input) adjust: Option<AdjustStation>,
    /// Checks a series that is to stand in for every cell of a map.
    pub(in crate::input) check_for_map: Option<CheckStation>,
}

type ColumnPattern = fn(&str, &InputSpec) -> Option<Column>;
type AdjustStation = fn(&mut Station, &StationFile) -> Result<Vec<Notice>>;
type CheckStation = fn(&Station) -> Result<()>;

impl TableForm {
    /// A table that needs nothing but its columns. With none, the kind is never read from a table.
    pub(super) const fn of(columns: &'static [Column]) -> Self {
        Self {
            columns,
            patterned_column: None,
            adjust: None,
            check_for_map: None,
        }
    }
}

/// How `seascreen plant` takes a kind as numbers.
pub(crate) struct StatedForm {
    /// Its conditions, which `read` gets from [`Conditions::own`].
    pub(crate) keys: SettingsGroup,
    /// The conditions that state the resource itself. If the user gives none of any kind, a preset
    /// takes the site and the yield that its source prints.
    pub(crate) weather_keys: &'static [&'static str],
    /// Names the conditions to give, for the error of a plant that lacks this input.
    pub(crate) remedy: &'static str,
    /// Ordinary conditions in TOML, with which `seascreen list` builds each model.
    pub(crate) example: &'static str,
    /// Makes its series from the conditions. The result is `None` if they do not state it.
    pub(in crate::input) read: fn(&Conditions) -> Result<Option<Reading>>,
}

/// A plant that `seascreen init` writes.
pub(crate) struct Starter {
    pub(crate) name: &'static str,
    pub(crate) model: &'static str,
    /// A setting worth knowing, as a TOML comment.
    pub(crate) hint: Option<&'static str>,
}

/// Where an input can be downloaded.
pub(crate) enum Request {
    Gebco,
    CopernicusMarine(CopernicusRequest),
    Era5(Era5Request),
}

/// A call of the Copernicus Marine toolbox.
pub(crate) struct CopernicusRequest {
    /// The key that holds the command in `seascreen data --json`. Each kind needs its own.
    pub(crate) json_key: &'static str,
    /// What the product is, for the comment above the command.
    pub(crate) title: &'static str,
    pub(crate) dataset: &'static str,
    pub(crate) variables: &'static [&'static str],
    /// More variables, each with the model that needs it.
    pub(crate) variables_for_models: &'static [(&'static str, &'static str)],
    /// Whether it needs the levels down to the cold intake, and not the surface alone.
    pub(crate) reaches_cold_intake: bool,
    /// The start of the downloaded file's name.
    pub(crate) file_stem: &'static str,
}

/// A request to the Climate Data Store for ERA5's single levels.
pub(crate) struct Era5Request {
    pub(crate) hours_between_steps: usize,
    pub(crate) variables: &'static [&'static str],
}

impl InputKind {
    /// Every key that its entry in a pipeline file may have.
    pub(crate) fn keys(&self) -> Vec<&'static str> {
        let mut keys = self.shared_keys.concat();
        if let Some(own) = self.own_keys {
            keys.extend(own.keys);
        }
        keys
    }

    pub(crate) fn series(&self) -> Option<&'static SeriesKind> {
        match self.content {
            Content::TimeSeries(series) => Some(series),
            Content::Relief | Content::Features(_) | Content::Tracks => None,
        }
    }
}
