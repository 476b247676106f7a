//! The best tracks of tropical cyclones: those that are built in, and those of the user's files.
//!
//! Each format's reader finds `records` of fixes, which become storms there. The providers' files
//! are far larger than any table that people type, so they are read a row at a time.

mod columns;
mod doubles;
mod format;
mod hurdat;
mod layer;
pub(super) mod records;
mod typed;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use flate2::read::GzDecoder;
use format::TrackFile;
use records::Records;
use serde::Serialize;

use super::FileIdentity;
use crate::error::{Error, Result};
use crate::resource::cyclone::Storm;
use crate::text::{Notice, notices};

/// The winds of the US agencies over the whole globe, from IBTrACS v04r01. NOTICE has the credit.
const BUILT_IN_TRACKS: &[u8] = include_bytes!("../../../tables/cyclone_tracks_1980_2024.csv.gz");
/// The names of some of those storms, by their ids.
const BUILT_IN_NAMES: &str = include_str!("../../../tables/cyclone_names.csv");

/// In best tracks, far fewer spans than this share are too long to follow.
const NOTABLE_GAP_SHARE: f64 = 0.05;

notices! {
    fn cyclone_doubles_dropped(count: usize) -> Assumption {
        en: "{count} storm(s) are given more than once, and only the longest track of each counts",
        es: "{count} tormenta(s) aparecen más de una vez, y solo cuenta la trayectoria más larga \
             de cada una",
    }

    fn cyclone_fixes_far_apart(percent: f64) -> Caveat {
        en: "{percent:.0} % of the spans between fixes are longer than 12 h. They bring no wind, \
             so the hazard is too low. Give a fix every 6 h",
        es: "el {percent:.0} % de los tramos entre posiciones dura más de 12 h. No aportan viento, \
             así que el peligro queda subestimado. Proporcione una posición cada 6 h",
    }
}

/// The storms that ship inside the program. They are unpacked when they are first asked for.
pub(crate) fn built_in() -> &'static [Storm] {
    static STORMS: LazyLock<Vec<Storm>> = LazyLock::new(|| {
        let mut records = Records::default();
        columns::read_text(GzDecoder::new(BUILT_IN_TRACKS), b',', &mut records)
            .expect("the tests read the built-in tracks");
        let mut storms = records.into_storms().expect("the tests read them");

        let lines = BUILT_IN_NAMES.lines();
        let names: HashMap<&str, &str> = lines.filter_map(|line| line.split_once(',')).collect();
        for storm in &mut storms {
            storm.name = names.get(storm.id.as_str()).map(|&name| name.to_owned());
        }
        storms
    });
    &STORMS
}

/// The storms of some files, each once.
pub(crate) struct Tracks {
    pub(crate) storms: Vec<Storm>,
    pub(crate) files: Vec<FileIdentity>,
    pub(crate) notices: Vec<Notice>,
}

impl Tracks {
    pub(crate) fn read(paths: &[PathBuf]) -> Result<Self> {
        if paths.is_empty() {
            return Err(Error::input("it names no file; add `path = \"…\"`"));
        }
        let mut storms = Vec::new();
        let mut files = Vec::new();
        for path in paths {
            files.push(FileIdentity::of(path)?);
            files.extend(layer::attribute_file(path));
            let file = TrackFile::open(path)?.ok_or_else(|| format::unknown(path))?;
            storms.extend(file.storms()?);
        }

        let mut notices = Vec::new();
        let doubles = doubles::remove(&mut storms);
        if doubles > 0 {
            notices.push(cyclone_doubles_dropped(doubles));
        }
        notices.extend(of_gaps(&storms));
        Ok(Self {
            storms,
            files,
            notices,
        })
    }
}

fn of_gaps(storms: &[Storm]) -> Option<Notice> {
    let spans = || storms.iter().flat_map(|storm| storm.fixes.windows(2));
    let gaps = spans().filter(|pair| !pair[0].leads_to(&pair[1]));
    let share = gaps.count() as f64 / spans().count() as f64;
    (share > NOTABLE_GAP_SHARE).then(|| cyclone_fixes_far_apart(100.0 * share))
}

/// How much some tracks hold.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct TrackFacts {
    pub(crate) storms: usize,
    pub(crate) fixes: usize,
    pub(crate) first_year: u32,
    pub(crate) last_year: u32,
}

impl TrackFacts {
    pub(crate) fn of(storms: &[Storm]) -> Self {
        let years = || storms.iter().map(Storm::year);
        Self {
            storms: storms.len(),
            fixes: storms.iter().map(|storm| storm.fixes.len()).sum(),
            first_year: years().min().unwrap_or(0),
            last_year: years().max().unwrap_or(0),
        }
    }
}

/// A file of tracks, as `seascreen inspect` describes it.
#[derive(Serialize)]
pub(crate) struct TrackFileDescription {
    file: String,
    pub(crate) format: &'static str,
    usable_as: [&'static str; 1],
    #[serde(flatten)]
    pub(crate) facts: TrackFacts,
    strongest_1min_kt: f64,
}

impl TrackFileDescription {
    /// It is `None` for any other file, and an error for tracks that cannot be read.
    pub(super) fn of(path: &Path) -> Result<Option<Self>> {
        let Ok(Some(file)) = TrackFile::open(path) else {
            return Ok(None);
        };
        let storms = file.storms()?;
        let fixes = storms.iter().flat_map(|storm| &storm.fixes);
        let strongest_m_s = fixes.map(|fix| fix.wind_m_s).fold(0.0, f64::max);
        Ok(Some(Self {
            file: path.display().to_string(),
            format: file.format.name(),
            usable_as: [super::kinds::CYCLONES.key],
            facts: TrackFacts::of(&storms),
            strongest_1min_kt: (strongest_m_s / crate::resource::cyclone::M_S_PER_KNOT).round(),
        }))
    }
}
