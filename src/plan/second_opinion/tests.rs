//! The atlas's own files, which the readers must take as they are, and which must pass.

use proptest::prelude::*;

use super::*;
use crate::atlas::Layer;
use crate::input::kinds::kind_of;
use crate::testing::seeded;

const LAYERS: [(Layer, &str); 5] = [
    (Layer::Relief, "bathymetry"),
    (Layer::OceanTemperature, "ocean_temperature"),
    (Layer::SeaWind, "wind"),
    (Layer::Sunshine, "solar"),
    (Layer::AirTemperature, "air_temperature"),
];

/// The notices of reading each layer that has data in `bounds`, and of the second opinion on it.
fn notices_on_atlas(bounds: Bounds) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut notices = Vec::new();
    for (layer, key) in LAYERS
        .into_iter()
        .filter(|(layer, _)| layer.has_data(bounds))
    {
        let name = format!("{key}.nc");
        layer.write(bounds, &folder.path().join(&name)).unwrap();
        let kind = kind_of(key).unwrap();
        let spec = InputSpec::read(kind, name.into()).unwrap();

        notices.extend(second_opinion(kind, &spec, folder.path()).unwrap());
        notices.extend(match kind.series() {
            Some(kind) => {
                TimeSeriesInput::open(kind, &spec, folder.path())
                    .unwrap()
                    .notices
            }
            None => Bathymetry::open(&spec, folder.path()).unwrap().notices,
        });
    }
    notices
        .iter()
        .map(|notice| notice.english().to_owned())
        .collect()
}

#[test]
fn the_atlas_passes_across_180_degrees_and_around_the_poles() {
    for [west, south, east, north] in [
        [176.0, -20.0, 182.0, -15.0],
        [-180.0, 87.0, 180.0, 90.0],
        [-10.0, -90.0, 10.0, -88.0],
    ] {
        let bounds = Bounds {
            west,
            south,
            east,
            north,
        };
        assert_eq!(notices_on_atlas(bounds), [""; 0], "{bounds}");
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_atlas_passes_anywhere(lon in -180.0..180.0, lat in -80.0..80.0, reach in 0.0..6.0) {
        let bounds = Bounds::point(lon, lat).widened_deg(reach, reach);
        prop_assert_eq!(notices_on_atlas(bounds), [""; 0]);
    }
}
