//! What keeps GDAL from reading a GRIB field, and what to do about it.

use std::fmt;

const REPACK: &str = "Repack it with `grib_set -r -s packingType=grid_simple IN OUT.grib`, from a \
                      current ecCodes, or ask the provider for NetCDF";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Obstacle {
    ReducedGaussianGrid,
    OtherReducedGrid,
    SphericalHarmonics,
    CitedGrid,
    RotatedPole,
    SeveralGridsInMessage,
    /// GDAL reads such a field of GRIB 1 as zeros, and reports nothing.
    SecondOrderPacking,
    /// Only some builds of GDAL read this.
    CcsdsPacking,
}

impl Obstacle {
    fn cause(self) -> &'static str {
        match self {
            Self::ReducedGaussianGrid => "it is on a reduced Gaussian grid",
            Self::OtherReducedGrid => "it is on a reduced grid of longitudes and latitudes",
            Self::SphericalHarmonics => "it holds spherical harmonics",
            Self::CitedGrid => "it gives its grid only by a number",
            Self::RotatedPole => "its grid has a rotated pole",
            Self::SeveralGridsInMessage => "one of its messages holds several grids",
            Self::SecondOrderPacking => "it has second-order packing",
            Self::CcsdsPacking => "it has CCSDS packing",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::ReducedGaussianGrid => {
                "Convert it with `cdo -f nc4 setgridtype,regular IN OUT.nc`"
            }
            Self::OtherReducedGrid => {
                "Ask the provider for a regular grid, as with `grid = 0.25/0.25` in a request to \
                 ECMWF; cdo cannot convert this one"
            }
            Self::SphericalHarmonics => "Convert it with `cdo -f nc4 sp2gp IN OUT.nc`",
            Self::CitedGrid => "Ask the provider for NetCDF or GRIB 2",
            Self::RotatedPole => "Regrid it, as with `cdo -f nc4 remapbil,global_0.1 IN OUT.nc`",
            Self::SeveralGridsInMessage => {
                "Give each field a message of its own with `grib_copy IN OUT.grib`"
            }
            Self::SecondOrderPacking | Self::CcsdsPacking => REPACK,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.cause();
        write!(
            f,
            "this GDAL cannot read this GRIB file: {cause}. {}",
            self.remedy()
        )
    }
}

/// What to say where GDAL fails for `cause`, and the sections show no obstacle.
pub(super) fn unexplained(cause: &str) -> String {
    format!(
        "this GDAL cannot read this GRIB file ({cause}). It may be corrupt; download it again, or \
         ask the provider for NetCDF"
    )
}
