//! A raster of classes or of any quantity, by which cells are excluded.

use std::path::Path;
use std::sync::Arc;

use super::catalog::{Catalog, FileVariable, KnownNames};
use super::field::Field;
use super::measure::{Measure, SENTINELS};
use super::units::{Affine, Unit};
use super::{FileIdentity, InputSpec};
use crate::error::Result;
use crate::grid::{LonLat, Places};
use crate::text::Text;

/// A mask may hold any number, in any unit.
const ANY_VALUE: Measure = Measure::new(
    Text::new("value", "valor"),
    Unit::Plain,
    f32::NEG_INFINITY,
    f32::INFINITY,
)
.with_evident_unit();

/// A class or a count is never this low, unless it marks missing data.
const MAX_MARK: f32 = -99.0;
/// The marks that programs take from the ends of a type's range are this low or lower.
const MAX_TYPE_MARK: f32 = -32_767.0;

/// One map, with no depth levels and no time steps, whose values are taken as they are stored.
pub(crate) struct Mask {
    field: Arc<Field>,
}

impl Mask {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        let catalog = Catalog::open(spec, folder)?;
        let members = chosen_variable(&catalog)?;
        let field = Field::converted(&catalog, members, ANY_VALUE, |_| Ok(Affine::IDENTITY))?;

        field.check_depth(None)?;
        if field.stamps.len() > 1 {
            let fault = "it changes in time. Give one layer, such as its mean";
            return Err(field.first().error(fault));
        }
        Ok(Self { field })
    }

    pub(crate) fn files(&self) -> Vec<FileIdentity> {
        self.field.identities().cloned().collect()
    }

    /// The value under each cell's centre.
    ///
    /// It is NaN where the raster is masked, and `None` past the raster's edge.
    pub(crate) fn values(&self, places: &Places) -> Result<Vec<Option<f32>>> {
        let centres: Vec<LonLat> = std::iter::zip(&places.lon, &places.lat)
            .map(|(&lon, &lat)| LonLat { lon, lat })
            .collect();
        self.field.read_places(&centres)
    }

    /// Fails if one of its `values` looks like an undeclared mark for missing data.
    pub(crate) fn refuse_marks(&self, values: &[Option<f32>]) -> Result<()> {
        for &value in values.iter().flatten() {
            if value <= MAX_TYPE_MARK || (value <= MAX_MARK && SENTINELS.contains(&value)) {
                return Err(self.field.first().error(format!(
                    "it holds {value}, which looks like a mark for missing data, and would exclude \
                     its cells. Add `missing_value = {value:?}` to this exclusion, or list the \
                     `values` that exclude"
                )));
            }
        }
        Ok(())
    }
}

/// The variable that the user named, or else the only one in each file.
fn chosen_variable(catalog: &Catalog) -> Result<Vec<FileVariable>> {
    let no_known_names = KnownNames {
        names: &[],
        standard_names: &[],
        meaning: None,
    };
    if let Some(members) = catalog.given("variable", &catalog.spec.variable, &no_known_names)? {
        return Ok(members);
    }

    let remedy = "Choose one by adding `variable = \"…\"`";
    catalog
        .sole()
        .ok_or_else(|| catalog.missing("single variable", remedy))
}
