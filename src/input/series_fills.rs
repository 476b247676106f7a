//! Values of a gridded series that are in range and still cannot be weather: the zeros that a clip
//! or a model's land leaves, and water that is colder than the sea can be.
//!
//! Only the nodes that a region draws on are judged, and only at some steps. Zeros at the other
//! steps are looked for as the record is read, in `reduce::outages`.

use ndarray::{Array2, Array3, Axis, Zip};

use super::family::{CONVINCING_STEPS, Family, MIN_RECORDED_SHARE};
use super::{Channel, Series, sample};
use crate::error::{Error, Result};
use crate::grid::{Bounds, LonLat, Window, earth};
use crate::numerics::scattered_index;
use crate::record::Quantity;

/// About this many values of a quantity, which take 8 MB, are read at a time.
const MAX_VALUES: usize = 2 << 20;
/// So many of the first steps are read, if they fit: a year of months. They are stored together.
const FIRST_STEPS: usize = 12;
/// A node that is still zero is followed through this many steps from all over the record.
const SCATTERED_STEPS: usize = 32;
/// `missing_value = 0` is no remedy if more than this share of the true values is zero.
const MAX_TRUE_ZERO_SHARE: f64 = 0.05;
/// Nearer to a pole than this, the sun may stay down for days.
const POLAR_NIGHT_LAT: f64 = 65.0;
const TROPIC_LAT: f64 = 23.44;
/// Sea water freezes at about -1.9 °C, and a little lower under an ice shelf.
pub(super) const MIN_SEA_C: f32 = -2.5;
/// Beyond this latitude, ocean models and atlases overshoot that in a few nodes under the ice.
const SEA_ICE_LAT: f64 = 45.0;
/// Those few nodes are no more than this share of all.
const MAX_OVERSHOOT_SHARE: f64 = 0.05;

/// The first step that was sampled of a series. It is kept for other checks, since in a file of
/// long chunks one step costs as much to read as all of them.
pub(super) struct FirstMap {
    quantity: Quantity,
    strips: Vec<Window>,
    values: Array2<f32>,
}

/// The sampled nodes of a series.
struct Nodes<'a> {
    series: &'a Series,
    strips: Vec<Window>,
    places: Array2<LonLat>,
}

impl<'a> Nodes<'a> {
    /// The nodes in `bounds` and one more on each side, if there are any.
    fn around(series: &'a Series, bounds: Bounds) -> Option<Self> {
        let grid = &series.source_grid;
        let window = affordable_part(series, grid.window(bounds, 1));
        let strips = sample::strips(&window, MAX_VALUES);
        let columns = strips.first()?.columns.clone();
        let rows: Vec<i64> = strips.iter().flat_map(|strip| strip.rows.clone()).collect();

        let shape = (rows.len(), strips[0].width());
        let places = Array2::from_shape_fn(shape, |(row, column)| LonLat {
            lon: earth::wrap(grid.x.at(columns.start + column as i64)),
            lat: grid.y.at(rows[row]),
        });
        Some(Self {
            series,
            strips,
            places,
        })
    }

    /// The values by step, row and column, with rows from south to north.
    fn read(&self, channel: &Channel, steps: &[usize]) -> Result<Array3<f32>> {
        let mut values = Array3::zeros((steps.len(), 0, self.places.ncols()));
        for strip in &self.strips {
            let mut part = channel.read(steps, strip)?;
            if self.series.runs_southward() {
                part.invert_axis(Axis(1));
            }
            let appended = values.append(Axis(1), part.view());
            appended.map_err(|error| Error::system(error.to_string()))?;
        }
        Ok(values)
    }

    fn step_count(&self) -> usize {
        self.series.stored_order().iter().map(Vec::len).sum()
    }

    fn error(&self, what: String) -> Error {
        match self.series.files().first() {
            Some(file) => Error::file(&file.path, what),
            None => Error::input(what),
        }
    }
}

/// The part of `window` that can be judged without reading much of the record twice.
///
/// Where a stored chunk holds a long series, its first step costs as much to read as all of it. A
/// large window is then judged by the row of chunks through its middle.
fn affordable_part(series: &Series, window: Window) -> Window {
    let chunk_steps = series.stored_order().first().map_or(0, Vec::len);
    if chunk_steps <= FIRST_STEPS || window.len() * chunk_steps <= MAX_VALUES {
        return window;
    }

    let middle = (window.rows.start + window.rows.end) / 2;
    let is_in_chunk = |row: &i64| series.chunk_of_row(*row) == series.chunk_of_row(middle);
    let first = window.rows.clone().find(is_in_chunk).unwrap_or(middle);
    let last = window.rows.clone().rfind(is_in_chunk).unwrap_or(middle);
    Window {
        columns: window.columns,
        rows: first..last + 1,
    }
}

/// What the steps that were read show of each node.
struct Peaks {
    /// The largest magnitude at each node. It is NaN while the node has had no value.
    magnitudes: Array2<f32>,
    /// How many values of each node were exactly zero.
    zeros: Array2<u32>,
    maps: usize,
}

impl Peaks {
    fn new(nodes: &Nodes) -> Self {
        Self {
            magnitudes: Array2::from_elem(nodes.places.dim(), f32::NAN),
            zeros: Array2::zeros(nodes.places.dim()),
            maps: 0,
        }
    }

    fn add(&mut self, values: &Array3<f32>) {
        for map in values.outer_iter() {
            Zip::from(&mut self.magnitudes)
                .and(&mut self.zeros)
                .and(map)
                .for_each(|peak, zeros, &value| {
                    *peak = peak.max(value.abs());
                    *zeros += u32::from(value == 0.0);
                });
            self.maps += 1;
        }
    }

    fn count(&self, is_counted: impl Fn(f32) -> bool) -> usize {
        let peaks = self.magnitudes.iter();
        peaks.filter(|&&peak| is_counted(peak)).count()
    }

    /// The share of exact zeros among the values of the nodes that have others too.
    fn true_zero_share(&self) -> f64 {
        let nodes = self.magnitudes.iter().zip(&self.zeros);
        let live = nodes.filter(|(peak, _)| **peak > 0.0);
        let zeros: f64 = live.map(|(_, &zeros)| f64::from(zeros)).sum();
        zeros / (self.maps * self.count(|peak| peak > 0.0)).max(1) as f64
    }
}

impl Series {
    /// Fails if any of `quantities` holds an undeclared fill, or impossible water, near `bounds`.
    pub(crate) fn check_values(&self, quantities: &[Quantity], bounds: Bounds) -> Result<()> {
        let Some(nodes) = Nodes::around(self, bounds) else {
            return Ok(());
        };
        for (family, members) in Family::group(quantities) {
            check_family(&nodes, family, &members)?;
        }
        Ok(())
    }

    /// Some nodes in and around `bounds`, each with whether it has a value at the first step.
    pub(crate) fn coverage(
        &self,
        quantity: Quantity,
        bounds: Bounds,
    ) -> Result<Vec<(LonLat, bool)>> {
        let nodes = self.first_values(quantity, bounds)?.into_iter();
        // A wave model may mark its land with a negative number.
        Ok(nodes
            .map(|(place, value)| (place, value > MIN_SEA_C))
            .collect())
    }

    /// Some nodes in and around `bounds`, each with its value at the first step, or NaN.
    pub(crate) fn first_values(
        &self,
        quantity: Quantity,
        bounds: Bounds,
    ) -> Result<Vec<(LonLat, f32)>> {
        let Some(nodes) = Nodes::around(self, bounds) else {
            return Ok(Vec::new());
        };
        let values = match self.first_map.get() {
            Some(map) if map.quantity == quantity && map.strips == nodes.strips => {
                map.values.clone()
            }
            _ => nodes
                .read(&self.channel(quantity)?, &[0])?
                .remove_axis(Axis(0)),
        };
        Ok(nodes.places.iter().copied().zip(values).collect())
    }
}

fn check_family(nodes: &Nodes, family: Family, members: &[Quantity]) -> Result<()> {
    let series = nodes.series;
    let channels = members.iter().map(|&quantity| series.channel(quantity));
    let channels = channels.collect::<Result<Vec<_>>>()?;
    let step_count = nodes.step_count();
    let steps_that_fit = (MAX_VALUES / nodes.places.len()).clamp(1, FIRST_STEPS);
    let mut steps: Vec<usize> = (0..step_count.min(steps_that_fit)).collect();

    let mut peaks = Peaks::new(nodes);
    let mut cold_water = Ok(());
    for (&quantity, channel) in members.iter().zip(&channels) {
        let values = nodes.read(channel, &steps)?;
        series.first_map.get_or_init(|| {
            Box::new(FirstMap {
                quantity,
                strips: nodes.strips.clone(),
                values: values.index_axis(Axis(0), 0).to_owned(),
            })
        });
        peaks.add(&values);
        if matches!(family, Family::Water(_)) {
            cold_water = refuse_cold_water(nodes, family, &values);
        }
    }

    for turn in 1..=SCATTERED_STEPS {
        if peaks.count(|peak| peak == 0.0) == 0 {
            break;
        }
        let step = scattered_index(turn, step_count);
        if !steps.contains(&step) {
            steps.push(step);
            for channel in &channels {
                peaks.add(&nodes.read(channel, &[step])?);
            }
        }
    }
    refuse_zeros(nodes, family, &peaks, steps.len())?;
    cold_water
}

/// Fails if some nodes are zero at every step that was read, and stand apart from the rest.
fn refuse_zeros(nodes: &Nodes, family: Family, peaks: &Peaks, steps: usize) -> Result<()> {
    let is_sunshine = family == Family::Sunshine;
    if is_sunshine && nodes.series.record.timeline.days() < 1.0 {
        return Ok(());
    }
    let mut zeros = Vec::new();
    for (node, place) in nodes.places.indexed_iter() {
        let is_recorded = f64::from(peaks.zeros[node]) >= MIN_RECORDED_SHARE * peaks.maps as f64;
        let may_be_night = is_sunshine && place.lat.abs() > POLAR_NIGHT_LAT;
        if peaks.magnitudes[node] == 0.0 && is_recorded && !may_be_night {
            zeros.push(place);
        }
    }
    let Some(LonLat { lon, lat }) = zeros.first() else {
        return Ok(());
    };

    let faint = peaks.count(|peak| peak > 0.0 && peak < family.faint());
    let strong = peaks.count(|peak| peak >= family.faint());
    let stand_apart = zeros.len() > 2 * faint + 1;
    let never_stir = steps >= CONVINCING_STEPS && (!is_sunshine || faint == 0);
    if strong == 0 || !(stand_apart || never_stir) {
        return Ok(());
    }

    let remedy = if peaks.true_zero_share() <= MAX_TRUE_ZERO_SHARE {
        "Add `missing_value = 0` to this input"
    } else {
        "Its other nodes have true zeros, so 0 cannot be declared missing. Clip it again with a \
         nodata value, or keep `region.bbox` one node away from those nodes"
    };
    Err(nodes.error(format!(
        "its {} is always exactly 0 at {} node(s), such as {lon:.3},{lat:.3}, beside nodes with \
         ordinary values. A clip or a model's land leaves such zeros, and they would be blended \
         into the map. {remedy}",
        family.name(),
        zeros.len(),
    )))
}

/// Fails for water below its freezing point, or at 0 °C or less in the tropics.
fn refuse_cold_water(nodes: &Nodes, family: Family, values: &Array3<f32>) -> Result<()> {
    let frozen = values.iter().filter(|&&value| value < MIN_SEA_C).count();
    let known = values.iter().filter(|value| !value.is_nan()).count();
    let is_overshoot = frozen as f64 <= MAX_OVERSHOOT_SHARE * known as f64;

    for ((_, row, column), &celsius) in values.indexed_iter() {
        let LonLat { lon, lat } = nodes.places[(row, column)];
        let why = if celsius <= 0.0 && lat.abs() < TROPIC_LAT {
            "no tropical sea is that cold at any depth"
        } else if celsius < MIN_SEA_C && !(is_overshoot && lat.abs() > SEA_ICE_LAT) {
            "sea water freezes before it is that cold"
        } else {
            continue;
        };
        return Err(nodes.error(format!(
            "its {} is {celsius} °C at {lon:.3},{lat:.3}, and {why}. If that value marks missing \
             data, add `missing_value = {celsius}` to this input; if the file holds anomalies or \
             has lost its add_offset, give the temperatures themselves",
            family.name(),
        )));
    }
    Ok(())
}
