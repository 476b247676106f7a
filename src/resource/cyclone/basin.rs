//! The basins by which the agencies divide their tracks into files.

use serde::{Deserialize, Serialize};

use super::track::Storm;
use crate::grid::{LonLat, earth};
use crate::numerics::{bracket, lerp};
use crate::text::{Figure, Notice, Text, notices};

// The meridians between the basins, as IBTrACS draws them.
const NORTH_INDIAN_WEST_DEG: f64 = 30.0;
const NORTH_INDIAN_EAST_DEG: f64 = 100.0;
const SOUTH_INDIAN_WEST_DEG: f64 = 10.0;
const SOUTH_INDIAN_EAST_DEG: f64 = 135.0;
const SOUTH_ATLANTIC_WEST_DEG: f64 = -70.0;

// A line along the land of the Americas, which parts the Atlantic from the Pacific.
const DIVIDE_LATS: [f64; 6] = [8.0, 9.0, 14.5, 17.0, 18.5, 30.0];
const DIVIDE_LONS: [f64; 6] = [-77.5, -83.0, -87.0, -94.0, -99.0, -106.0];

notices! {
    fn cyclone_basin_missing(basin: Text, km2: Figure) -> Caveat {
        en: "the tracks seem to lack the {basin}: over {km2} km² they bring under a quarter of \
             the storms that the built-in tracks do, so those cells have no cyclone data. Add that \
             basin's file, or remove `inputs.cyclones`",
        es: "a las trayectorias parece faltarles el {basin}: en {km2} km² dan menos de la cuarta \
             parte de las tormentas que dan las incorporadas, así que esas celdas quedan sin datos \
             de ciclones. Agregue el archivo de esa cuenca o quite `inputs.cyclones`",
    }

    fn cyclone_basin_missing_at_site(basin: Text) -> Caveat {
        en: "the tracks seem to lack the {basin}: they bring under a quarter of the storms that \
             the built-in tracks do, so a site there has no cyclone data. Add that basin's file, \
             or remove `inputs.cyclones`",
        es: "a las trayectorias parece faltarles el {basin}: dan menos de la cuarta parte de las \
             tormentas que dan las incorporadas, así que un sitio allí queda sin datos de \
             ciclones. Agregue el archivo de esa cuenca o quite `inputs.cyclones`",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Basin {
    NorthAtlantic,
    EastPacific,
    WestPacific,
    NorthIndian,
    SouthIndian,
    SouthPacific,
    SouthAtlantic,
}

impl Basin {
    pub(crate) const ALL: [Self; 7] = [
        Self::NorthAtlantic,
        Self::EastPacific,
        Self::WestPacific,
        Self::NorthIndian,
        Self::SouthIndian,
        Self::SouthPacific,
        Self::SouthAtlantic,
    ];

    /// The basin in which a storm was strongest.
    pub(super) fn of(storm: &Storm) -> Self {
        let fixes = storm.fixes.iter();
        let strongest = fixes.max_by(|a, b| a.wind_m_s.total_cmp(&b.wind_m_s));
        Self::at(strongest.expect("a storm has a fix").eye)
    }

    fn at(place: LonLat) -> Self {
        let lon = earth::wrap(place.lon);
        if place.lat < 0.0 {
            return match lon {
                SOUTH_ATLANTIC_WEST_DEG..SOUTH_INDIAN_WEST_DEG => Self::SouthAtlantic,
                SOUTH_INDIAN_WEST_DEG..SOUTH_INDIAN_EAST_DEG => Self::SouthIndian,
                _ => Self::SouthPacific,
            };
        }

        let (south, north, share) = bracket(&DIVIDE_LATS, place.lat);
        let divide_lon = lerp(DIVIDE_LONS[south], DIVIDE_LONS[north], share);
        match lon {
            NORTH_INDIAN_EAST_DEG.. => Self::WestPacific,
            NORTH_INDIAN_WEST_DEG.. => Self::NorthIndian,
            _ if lon < divide_lon => Self::EastPacific,
            _ => Self::NorthAtlantic,
        }
    }

    fn name(self) -> Text {
        match self {
            Self::NorthAtlantic => Text::new("North Atlantic", "Atlántico Norte"),
            Self::EastPacific => {
                Text::new("East and Central Pacific", "Pacífico Oriental y Central")
            }
            Self::WestPacific => Text::new("West Pacific", "Pacífico Occidental"),
            Self::NorthIndian => Text::new("North Indian Ocean", "Índico Norte"),
            Self::SouthIndian => Text::new("South Indian Ocean", "Índico Sur"),
            Self::SouthPacific => Text::new("South Pacific", "Pacífico Sur"),
            Self::SouthAtlantic => Text::new("South Atlantic", "Atlántico Sur"),
        }
    }

    /// The warning that the user's tracks lack this basin, which leaves an area without data.
    pub(crate) fn is_missing(self, area_km2: f64) -> Notice {
        cyclone_basin_missing(self.name(), Figure(area_km2)).about("cyclones")
    }

    /// The same warning for single sites.
    pub(super) fn is_missing_here(self) -> Notice {
        cyclone_basin_missing_at_site(self.name()).about("cyclones")
    }
}
