//! The slips that put true values in the wrong place.

use super::verdict::{Candidate, Tally};
use crate::grid::{Bounds, LonLat, earth};
use crate::text::{TextBuf, text};

#[derive(Debug, Clone, Copy)]
pub(super) enum Misplacement {
    /// The rows of a grid with these bounds run the other way from its latitudes.
    RowsReversed(Bounds),
    ColumnsReversed(Bounds),
    /// The rows of a square grid with these bounds are its columns.
    Transposed(Bounds),
    LatitudeSign,
    LongitudeSign,
    AxesSwapped,
    /// The values belong this many degrees further east.
    Shifted(f64),
}

impl Misplacement {
    /// The slips that any coordinates can have. A half turn confuses 0 to 360 with -180 to 180.
    pub(super) const OF_COORDINATES: [Self; 4] = [
        Self::LatitudeSign,
        Self::LongitudeSign,
        Self::AxesSwapped,
        Self::Shifted(180.0),
    ];

    /// The slips that a grid with these `bounds` can have.
    pub(super) fn of_grid(bounds: Bounds) -> Vec<Self> {
        let of_storage = [Self::RowsReversed, Self::ColumnsReversed, Self::Transposed];
        let mut all = Vec::from(of_storage.map(|slip| slip(bounds)));
        all.extend(Self::OF_COORDINATES);
        all
    }

    /// Where the value that is given for `place` belongs, if that is on the globe.
    pub(super) fn true_place(self, place: LonLat) -> Option<LonLat> {
        let LonLat { lon, lat } = place;
        let (lon, lat) = match self {
            Self::RowsReversed(grid) => (lon, grid.south + grid.north - lat),
            Self::ColumnsReversed(grid) => (grid.west + grid.east - lon, lat),
            Self::Transposed(grid) => {
                let aspect = (grid.east - grid.west) / (grid.north - grid.south);
                let east = (lat - grid.south) * aspect;
                let north = (grid.near(lon) - grid.west) / aspect;
                (grid.west + east, grid.south + north)
            }
            Self::LatitudeSign => (lon, -lat),
            Self::LongitudeSign => (-lon, lat),
            Self::AxesSwapped => (lat, lon),
            Self::Shifted(degrees) => (lon + degrees, lat),
        };
        let lon = earth::wrap(lon);
        (lon.is_finite() && lat.abs() <= 90.0).then_some(LonLat { lon, lat })
    }

    pub(super) fn candidate(self, tally: Tally) -> Candidate {
        Candidate {
            wording: self.wording(),
            tally,
        }
    }

    fn wording(self) -> TextBuf {
        let slip = match self {
            Self::RowsReversed(_) => text!(
                "north and south are exchanged, so its latitudes are probably flipped",
                "se intercambian el norte y el sur, así que sus latitudes parecen estar invertidas",
            ),
            Self::ColumnsReversed(_) => text!(
                "east and west are exchanged, so its longitudes probably run the wrong way",
                "se intercambian el este y el oeste, así que sus longitudes parecen ir al revés",
            ),
            Self::Transposed(_) => text!(
                "rows and columns are exchanged, so its axes are probably swapped",
                "se intercambian filas y columnas, así que sus ejes parecen estar intercambiados",
            ),
            Self::LatitudeSign => text!(
                "it is mirrored in the equator, so its latitudes probably have the wrong sign",
                "se refleja en el ecuador, así que sus latitudes parecen tener el signo contrario",
            ),
            Self::LongitudeSign => text!(
                "it is mirrored in the prime meridian, so its longitudes probably have the wrong \
                 sign",
                "se refleja en el meridiano de Greenwich, así que sus longitudes parecen tener el \
                 signo contrario",
            ),
            Self::AxesSwapped => text!(
                "longitude and latitude are exchanged, so its axes are probably swapped",
                "se intercambian longitud y latitud, así que sus ejes parecen estar intercambiados",
            ),
            Self::Shifted(degrees) => text!(
                "{degrees:+.1}° is added to its longitudes, so they are probably shifted",
                "se suman {degrees:+.1}° a sus longitudes, así que parecen estar desplazadas",
                degrees,
            ),
        };
        text!(
            "It fits if {slip}. Correct the file's coordinates",
            "Concuerda si {slip}. Corrija las coordenadas del archivo",
            slip,
        )
    }
}
