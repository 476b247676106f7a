//! A raster of classes or of any quantity, by which cells are excluded.

use std::path::Path;
use std::sync::Arc;

use super::catalog::{Catalog, Known};
use super::field::Field;
use super::measure::Measure;
use super::units::{Affine, Unit};
use super::{FileIdentity, InputSpec};
use crate::error::Result;
use crate::grid::Places;
use crate::text::Text;

pub(crate) struct Mask(Arc<Field>);

impl Mask {
    pub(crate) fn open(spec: &InputSpec, folder: &Path) -> Result<Self> {
        let catalog = Catalog::open(spec, folder)?;
        let members = catalog.given(
            "variable",
            &spec.variable,
            &Known {
                names: &[],
                standard_names: &[],
            },
        )?;
        let members = members.or_else(|| catalog.sole());
        let members = members.ok_or_else(|| {
            catalog.missing("single variable", "Choose one by adding `variable = \"…\"`")
        })?;
        const ANY_VALUE: Measure = Measure::new(
            Text::new("value", "valor"),
            Unit::Plain,
            f32::NEG_INFINITY,
            f32::INFINITY,
        )
        .with_evident_unit();
        let field = Field::converted(&catalog, members, ANY_VALUE, |_| Ok(Affine::IDENTITY))?;
        field.check_depth(None)?;
        if field.stamps.len() > 1 {
            return Err(field
                .first()
                .error("it changes in time. Give one layer, such as its mean"));
        }
        Ok(Self(field))
    }

    pub(crate) fn files(&self) -> Vec<FileIdentity> {
        self.0.identities().cloned().collect()
    }

    /// The value under each cell's centre: NaN where it is masked, and `None` past the raster's
    /// edge.
    pub(crate) fn values(&self, places: &Places) -> Result<Vec<Option<f32>>> {
        self.0.read_places(
            &places
                .lon
                .iter()
                .copied()
                .zip(places.lat.iter().copied())
                .collect::<Vec<_>>(),
        )
    }
}
