//! An input that varies in time, opened from grids or from a table.

use std::path::{Path, PathBuf};

use super::kinds::SeriesKind;
use super::provenance::{GridFacts, InputProvenance, RecordFacts, StationFacts};
use super::station::Reading;
use super::{FileIdentity, InputSpec, Series, Station, text};
use crate::error::{Error, Result};
use crate::record::{Record, Source};
use crate::text::{Notice, notices};

notices! {
    fn station_stands_in() -> Caveat {
        en:
            "one place's series stands in for every cell, so the maps show nothing of how it \
             varies",
        es: "la serie de un solo lugar se usa en todas las celdas, así que los mapas no muestran \
             cómo varía de un lugar a otro",
    }
}

pub(crate) struct TimeSeriesInput {
    pub(crate) kind: &'static SeriesKind,
    pub(crate) data: SeriesData,
    pub(crate) provenance: InputProvenance,
    /// The assumptions made in reading it, and the weaknesses of its record.
    pub(crate) notices: Vec<Notice>,
}

pub(crate) enum SeriesData {
    Grid(Series),
    /// The series of one place, which stands in for every cell.
    Station(Station),
}

impl TimeSeriesInput {
    /// Opens the files of `spec`, which are relative to `folder`.
    pub(crate) fn open(kind: &'static SeriesKind, spec: &InputSpec, folder: &Path) -> Result<Self> {
        let files = spec.files(folder)?;
        if spec.layer.is_some() && !files.iter().any(|path| text::is_workbook(path)) {
            let fault = "it names a sheet, but the input is no workbook. Remove it";
            return Err(Error::setting("layer", fault));
        }
        let is_one_place = files.iter().any(|path| text::is_table(path))
            || files.first().is_some_and(|path| Station::may_be_in(path));
        let mut input = if is_one_place {
            Self::from_table(kind, spec, &files)?
        } else {
            Self::from_grids(kind, spec, folder)?
        };

        input.provenance.record = Some(RecordFacts::new(input.record()));
        input.notices.extend(input.record().timeline.cautions());
        Ok(input)
    }

    fn from_table(kind: &'static SeriesKind, spec: &InputSpec, files: &[PathBuf]) -> Result<Self> {
        let path = &files[0];
        let Some(reading) = Reading::of_files(files, kind, spec)? else {
            let key = kind.source.key();
            return Err(Error::file(
                path,
                format!("it lacks the columns that {key} needs; docs/inputs.md lists them"),
            ));
        };

        let station = reading.station;
        let mut notices = vec![station_stands_in()];
        notices.extend(reading.notices);
        if let Some(check) = kind.table.check_for_map {
            check(&station)?;
        }
        let identities = files.iter().map(|path| FileIdentity::of(path));
        let provenance = InputProvenance {
            station: Some(StationFacts { at: station.place }),
            ..InputProvenance::of_files(identities.collect::<Result<_>>()?)
        };
        Ok(Self {
            kind,
            data: SeriesData::Station(station),
            provenance,
            notices,
        })
    }

    fn from_grids(kind: &'static SeriesKind, spec: &InputSpec, folder: &Path) -> Result<Self> {
        let series = Series::open(kind, spec, folder)?;
        let variables = series
            .variables()
            .into_iter()
            .map(|(quantity, name)| (format!("{quantity:?}"), name));
        let provenance = InputProvenance {
            grid: Some(GridFacts::new(&series.source_grid, variables.collect())),
            period: Some(series.period()),
            ..InputProvenance::of_files(series.files())
        };
        Ok(Self {
            kind,
            notices: series.notices.clone(),
            data: SeriesData::Grid(series),
            provenance,
        })
    }

    pub(crate) fn source(&self) -> Source {
        self.kind.source
    }

    pub(crate) fn record(&self) -> &Record {
        match &self.data {
            SeriesData::Grid(series) => &series.record,
            SeriesData::Station(station) => &station.record,
        }
    }

    /// Its series, if it is gridded.
    pub(crate) fn grid(&self) -> Option<&Series> {
        match &self.data {
            SeriesData::Grid(series) => Some(series),
            SeriesData::Station(_) => None,
        }
    }
}
