//! The fast code against the plain code, and both against what linear theory says.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::plain::{Chart, Tables, Waves};
use super::seabed::ON_LAND;
use super::seas::{ClassPacket, Gains};
use super::*;
use crate::grid::{NodeIndex, Window};
use crate::numerics::simd::{LANES, Level, dispatch};
use crate::record::Timeline;
use crate::testing::{assert_near, assert_relative, seeded};

const SIDE: i64 = 48;
const SIZE: CellSize = CellSize {
    width_m: 400.0,
    height_m: 460.0,
};

fn model() -> &'static RayModel {
    static MODEL: OnceLock<RayModel> = OnceLock::new();
    MODEL.get_or_init(|| {
        RayModel::new(&ResourceSettings {
            nearshore_reach_km: 20.0,
            nearshore_rays: 36,
            ..ResourceSettings::default()
        })
    })
}

fn chart_of(depth_m: impl Fn(f64, f64) -> f64) -> Chart {
    let row = |row| {
        let depths_m = (0..SIDE).map(|column| depth_m(column as f64, row as f64));
        Vec::from_iter(depths_m.map(|depth_m| (depth_m > 0.0).then_some(depth_m.ceil())))
    };
    Chart {
        depths_m: (0..SIDE).map(row).collect(),
        size: SIZE,
    }
}

/// A shelf that shoals to a coast in the east, with an island whose middle is at `island`.
fn coast(slope: f64, island: (f64, f64)) -> Chart {
    chart_of(|column, row| {
        let shelf_m = slope * (44.0 - column);
        shelf_m.min(12.0 * ((column - island.0).hypot(row - island.1) - 3.0))
    })
}

fn seabed_of(chart: &Chart) -> Seabed {
    let floors = chart.depths_m.iter().flatten();
    let floors = floors.map(|depth_m| depth_m.map_or(Floor::LAND, |it| Floor::sea(it as f32)));
    let square = |margin: i64| Window {
        columns: -margin..SIDE + margin,
        rows: -margin..SIDE + margin,
    };
    let floors = Vec::from_iter(floors);
    Seabed::new(model(), square(SEABED_MARGIN_CELLS), &square(0), &floors)
}

fn launch(column: i64, row: i64) -> Launch {
    Launch {
        cell: NodeIndex { column, row },
        size: SIZE,
    }
}

fn climate_of(seas: &[(f64, f64, f64)]) -> Option<WaveClimate> {
    let mut sums = ClassSums::new();
    let step = &Timeline::even(1).steps[0];
    for &(hs_m, te_s, from_deg) in seas {
        sums.add(step, hs_m, te_s, from_deg);
    }
    sums.finish(None)
}

/// The height and the period at a cell, by the fast code.
fn fast_sea(seabed: &Seabed, launch: Launch, sea: (f64, f64, f64)) -> (f64, f64) {
    let (tables, _) = model().trace(seabed, &[launch]);
    let depth_m = seabed.depth_m(launch.cell);
    let packet = ClassPacket::new(model(), &climate_of(&[sea]).unwrap().classes);
    let Seas {
        heights_m,
        periods_s,
    } = dispatch!(Level::new(), simd => {
        let gains = packet.gains(simd, &tables[0], depth_m);
        packet.at_cell(simd, model(), [&gains, &Gains::OPEN], depth_m)
    });
    (heights_m[0].into(), periods_s[0].into())
}

#[test]
fn a_sea_of_ten_seconds_has_its_energy_at_nine_and_twelve() {
    let expected = [0.0265, 0.1320, 0.3772, 0.4236, 0.0404, 0.0003];
    for (table, expected) in model().sea_tables().energy_shares.iter().zip(expected) {
        assert_near(table.at(10.0).into(), expected, 2e-4, "share");
    }
}

#[test]
fn deep_water_with_no_land_changes_nothing() {
    let seabed = seabed_of(&chart_of(|_, _| 3000.0));
    let (hs_m, te_s) = fast_sea(&seabed, launch(20, 20), (2.0, 11.0, 77.0));
    assert_relative(hs_m, 2.0, 1e-4, "height");
    assert_relative(te_s, 11.0, 1e-4, "period");
}

#[test]
fn a_hole_in_the_data_neither_shelters_nor_bends() {
    let window = |margin: i64| Window {
        columns: -margin..SIDE + margin,
        rows: -margin..SIDE + margin,
    };
    let floor_at = |node: NodeIndex| match node.column + node.row < 30 {
        true => Floor::UNKNOWN,
        false => Floor::sea(3000.0),
    };
    let floors = Vec::from_iter(window(0).nodes().map(floor_at));
    let seabed = Seabed::new(model(), window(SEABED_MARGIN_CELLS), &window(0), &floors);

    let (hs_m, _) = fast_sea(&seabed, launch(17, 16), (2.0, 11.0, 250.0));
    assert_relative(hs_m, 2.0, 1e-4, "height");
    assert!(model().trace(&seabed, &[launch(17, 16)]).0[0].leaves_the_data);
}

#[test]
fn a_node_needs_a_direction_nine_times_in_ten_but_not_in_a_calm() {
    let with = |directed: usize, other: (f64, f64, f64)| {
        let mut seas = vec![(1.0, 8.0, 270.0); directed];
        seas.resize(10, other);
        climate_of(&seas).is_some()
    };
    assert!(with(9, (1.0, 8.0, f64::NAN)));
    assert!(!with(8, (1.0, 8.0, f64::NAN)));
    assert!(with(2, (0.0, 8.0, f64::NAN)));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_depth_keeps_its_whole_metres(whole_m in 2..=2048u16, depth_m in 2.0..11_000f32) {
        prop_assert_eq!(Floor::sea(whole_m.into()).depth_m(), f32::from(whole_m));
        assert_relative(Floor::sea(depth_m).depth_m().into(), depth_m.into(), 5e-4, "depth");
    }

    #[test]
    fn the_classes_keep_the_power_and_its_side(
        seas in prop::collection::vec((0.0..8.0, 2.0..18.0, -400.0..400.0), 1..60),
    ) {
        let power_and_northward = |(hs_m, te_s, from_deg): (f64, f64, f64), share: f64| {
            let power = share * hs_m * hs_m * te_s;
            [power, power * f64::to_radians(from_deg).cos()]
        };
        let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
        let share = 1.0 / seas.len() as f64;
        let exact = seas.iter().map(|&sea| power_and_northward(sea, share)).fold([0.0; 2], add);

        let classes = climate_of(&seas).unwrap().classes.into_iter().map(|it| {
            let sea = (it.height_m.into(), it.period_s.into(), it.direction_deg.into());
            power_and_northward(sea, it.share.into())
        });
        let found = classes.fold([0.0; 2], add);
        assert_relative(found[0], exact[0], 1e-6, "power");
        // Within half a sector of 22.5°, the mean of a cosine is off by 2 % at most.
        assert_near(found[1], exact[1], 0.02 * exact[0], "northward power");
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_strides_are_the_plain_ones(slope in 0.5..9.0, island in (5.0..25.0, 5.0..40.0)) {
        let chart = coast(slope, island);
        let seabed = seabed_of(&chart);
        for (period, period_s) in PERIODS_S.into_iter().enumerate() {
            let waves = Waves { model: model(), chart: &chart, period_s };
            for index in (0..SIDE * SIDE).step_by(7) {
                let (column, row) = (index % SIDE, index / SIDE);
                let cell = seabed.cells[seabed.index_of(NodeIndex { column, row })];
                let expected = match chart.depths_m[row as usize][column as usize] {
                    Some(_) => waves.stride((column, row)).ilog2(),
                    None => ON_LAND,
                };
                prop_assert_eq!(cell.stride_power(period), expected);
            }
        }
    }

    /// A ray that grazes land or a cell's edge may go either way by rounding, so a few may differ.
    #[test]
    fn the_rays_end_as_the_plain_ones(slope in 0.5..9.0, island in (5.0..25.0, 5.0..40.0)) {
        let chart = coast(slope, island);
        let seabed = seabed_of(&chart);
        let mut ends = Vec::new();
        let mut differing = 0;
        for (period, period_s) in PERIODS_S.into_iter().enumerate() {
            let waves = Waves { model: model(), chart: &chart, period_s };
            model().trace_period(&seabed, &[launch(35, 24)], period, &mut ends);
            for ray in 0..model().rays {
                let (ends, lane) = (&ends[ray / LANES], ray % LANES);
                let plain = waves.trace((35, 24), model().first_bearing_deg(ray).to_radians());
                let turn = f64::from(ends.east[lane].atan2(ends.north[lane])) - plain.bearing;
                let is_same = (ends.stop[lane] == ON_LAND) == plain.is_blocked
                    && (f64::from(ends.length[lane]) * SIZE.unit_m() - plain.length_m).abs() < 1.0
                    && (turn / TAU - (turn / TAU).round()).abs() < 0.2 / 360.0;
                differing += usize::from(!is_same);
            }
        }
        prop_assert!(differing <= 6, "{differing} of 216 rays differ");
    }

    #[test]
    fn the_sea_at_a_cell_is_the_plain_one(
        slope in 0.5..9.0,
        island in (5.0..25.0, 5.0..40.0),
        column in 30..44i64,
        seas in prop::collection::vec((0.3..7.0, 3.0..17.0, 0.0..360.0), 12),
    ) {
        let chart = coast(slope, island);
        let seabed = seabed_of(&chart);
        let tables = Tables::new(model(), &chart, (column, 24));
        for sea in seas {
            let (hs_m, te_s) = fast_sea(&seabed, launch(column, 24), sea);
            let (plain_hs_m, plain_te_s) = tables.sea(model(), sea.0, sea.1, sea.2);
            assert_relative(hs_m, plain_hs_m, 0.01, "height");
            assert_relative(te_s, plain_te_s, 0.01, "period");
        }
    }

    #[test]
    fn a_cell_gets_the_same_bits_beside_any_others(
        island in (5.0..25.0, 5.0..40.0),
        others in prop::collection::vec((30..44i64, 0..SIDE), 1..9),
    ) {
        let seabed = seabed_of(&coast(2.0, island));
        let mut launches = Vec::from_iter(others.iter().map(|&(column, row)| launch(column, row)));
        launches.push(launch(35, 24));
        let (together, _) = model().trace(&seabed, &launches);
        let (alone, _) = model().trace(&seabed, &[launch(35, 24)]);
        prop_assert_eq!(together[others.len()].swell, alone[0].swell);
        prop_assert_eq!(together[others.len()].shadow, alone[0].shadow);
    }
}
