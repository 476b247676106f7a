//! From an order to its files: finding the hours that are filled, and joining parts into years.

use std::ops::Range;
use std::path::Path;

use super::DEFAULT_YEARS;
use super::axes::{HOUR_S, Hours, Nodes, new_year_s, overlap, without_stray_hours};
use super::parts::{Part, Selection};
use super::products::{Product, Variable};
use crate::error::{Error, Result};
use crate::fetch::job::Job;
use crate::fetch::route::Years;
use crate::fetch::zarr::{Array, Store};
use crate::grid::earth;
use crate::grid_file::{Axes, GridFile, Storage, TimeAxis};
use crate::input::cf_time::Encoded;

/// This many values are joined at a time, whatever the size of the region. They take 16 MiB.
const SLAB_VALUES: usize = 4 << 20;
/// A node may lack this share of a year's hours. With more, its seasons would weigh unevenly.
const MAX_MISSING_SHARE: f64 = 0.05;
/// The whole globe has 60 000 parts of a variable since 1981.
const MAX_PARTS: usize = 200_000;

/// An order, as a store holds it.
pub(super) struct Record<'a> {
    job: &'a Job<'a>,
    store: &'a Store<'a>,
    years: Years,
    variables: Vec<Variable>,
    selection: Selection,
}

/// The steps of one calendar year, and the name of their file.
struct YearFile {
    name: String,
    steps: Range<usize>,
}

impl<'a> Record<'a> {
    /// Reads the store's axes, and finds the order on them.
    pub(super) fn open(job: &'a Job, store: &'a Store, product: &Product) -> Result<Self> {
        let years = job.order.years.clone().unwrap_or(DEFAULT_YEARS);
        let variables = product.variables_in(store)?;
        let selection = select(job, store, &variables[0], &years)?;
        if variables
            .iter()
            .any(|it| selection.part_count(it) > MAX_PARTS)
        {
            let cause = "its chunks are too small for this order. Give the `temporal` store";
            return Err(store.fault(cause));
        }
        Ok(Self {
            job,
            store,
            years,
            variables,
            selection,
        })
    }

    /// Makes the files that an earlier run has not, and returns the names of all.
    pub(super) fn write_years(&self) -> Result<Vec<String>> {
        let parts_of = |variable| self.selection.parts(variable);
        let parts = Vec::from_iter(self.variables.iter().flat_map(parts_of));
        let filled = self.filled_steps(&parts)?;
        self.tell_if_short(&filled);

        let files = self.year_files(&filled);
        let lacking = Vec::from_iter(files.iter().filter(|file| !self.job.has_piece(&file.name)));
        let is_needed = |part: &&Part| {
            let mut shared = lacking.iter().map(|file| overlap(&file.steps, &part.steps));
            shared.any(|steps| !steps.is_empty())
        };
        let needed = Vec::from_iter(parts.iter().filter(is_needed));
        self.job.for_each("downloading", &needed, |part| {
            part.download(self.job, self.store)
        })?;

        // The netCDF library works on one file at a time, so threads would only take memory.
        let progress = self.job.connection.progress;
        progress.begin(
            &format!("{}: writing", self.job.order.input),
            files.len() as u64,
        );
        for file in &files {
            self.job.piece(&file.name, |path| {
                self.write_year(path, &file.steps, &parts)?;
                Ok(self.store.address().to_owned())
            })?;
            progress.advance(1);
        }
        Ok(files.into_iter().map(|file| file.name).collect())
    }

    /// The steps from the first to the last at which every variable has values.
    ///
    /// The time axis runs years past the data. One corner of the region shows where they end.
    fn filled_steps(&self, parts: &[Part]) -> Result<Range<usize>> {
        let is_corner = |part: &&Part| part.rows.start == 0 && part.columns.start == 0;
        let corner = Vec::from_iter(parts.iter().filter(is_corner));
        let spans = self.job.for_each("finding its hours", &corner, |part| {
            part.download(self.job, self.store)?;
            self.filled_in(part)
        })?;

        let mut filled = self.selection.steps.clone();
        for variable in &self.variables {
            let own = corner
                .iter()
                .zip(&spans)
                .filter(|(part, _)| part.is_of(variable));
            let own = own.filter_map(|(_, span)| span.clone());
            let hull = own.reduce(|earlier, later| earlier.start..later.end);
            filled = overlap(&filled, &hull.unwrap_or_default());

            if filled.is_empty() {
                corner.iter().for_each(|part| part.discard(self.job));
                return Err(self.store.fault(&format!(
                    "`{}` has no possible values in {} from {}. Choose other years with --years",
                    variable.array.name,
                    variable.units,
                    self.selection.hours.days(&self.selection.steps)
                )));
            }
        }
        Ok(filled)
    }

    /// The steps of a part from its first value to its last, if it has any.
    fn filled_in(&self, part: &Part) -> Result<Option<Range<usize>>> {
        let values = part.read(self.job, &part.steps)?;
        let step_of = |position: usize| part.steps.start + position / part.node_count();
        let first = values.iter().position(|value| !value.is_nan());
        let last = values.iter().rposition(|value| !value.is_nan());
        Ok(first
            .zip(last)
            .map(|(first, last)| step_of(first)..step_of(last) + 1))
    }

    /// Says so if the files will hold less than the years that were asked for.
    fn tell_if_short(&self, filled: &Range<usize>) {
        let hours = self.selection.hours;
        let asked_s = new_year_s(i64::from(*self.years.end()) + 1)
            - new_year_s(i64::from(*self.years.start()));
        let is_whole = |steps: &Range<usize>| steps.len() as i64 * HOUR_S == asked_s;
        if is_whole(filled) {
            return;
        }

        let is_by_choice = *filled == self.selection.steps && is_whole(&hours.within(&self.years));
        let reason = if is_by_choice {
            "The few hours left out lie in further chunks, which would be downloaded whole"
        } else {
            "NASA POWER has no more of these years. Choose whole years with --years, so that the \
             seasons weigh evenly"
        };
        let input = self.job.order.input;
        let message = format!(
            "{input}: the record runs from {}. {reason}.",
            hours.days(filled)
        );
        self.job.connection.progress.tell(&message);
    }

    fn year_files(&self, filled: &Range<usize>) -> Vec<YearFile> {
        let hours = self.selection.hours;
        let hour_text = |step: usize| {
            let date = hours.date(step);
            format!("{}T{:02}", date.day_text(), date.second / HOUR_S)
        };

        let mut files = Vec::new();
        for year in self.years.clone() {
            let steps = overlap(&hours.within(&(year..=year)), filled);
            if !steps.is_empty() {
                let name = format!("{}_{}.nc", hour_text(steps.start), hour_text(steps.end - 1));
                files.push(YearFile { name, steps });
            }
        }
        files
    }

    fn write_year(&self, path: &Path, steps: &Range<usize>, parts: &[Part]) -> Result<()> {
        let Selection {
            hours, lat, lon, ..
        } = &self.selection;
        let interval = |step| [hours.start_s(step), hours.start_s(step + 1)];
        let intervals = Vec::from_iter(steps.clone().map(interval));
        let axes = Axes {
            time: Some(TimeAxis::Intervals(&intervals)),
            depth_m: None,
            lat: &lat.degrees,
            lon: &lon.degrees,
        };
        let route = self.job.route;
        let attributes = [
            ("title", route.title),
            ("source", route.credit),
            ("license", route.terms),
        ];

        let mut file = GridFile::create(path, &axes, &attributes)?;
        for variable in &self.variables {
            let own_parts = Vec::from_iter(parts.iter().filter(|part| part.is_of(variable)));
            self.write_variable(&mut file, variable, steps, &own_parts)?;
        }
        file.close()
    }

    fn write_variable(
        &self,
        file: &mut GridFile,
        variable: &Variable,
        steps: &Range<usize>,
        parts: &[&Part],
    ) -> Result<()> {
        let quantity = variable.quantity;
        let attributes = [
            ("standard_name", quantity.standard_name),
            ("long_name", quantity.long_name),
            ("units", variable.units.as_str()),
        ];
        file.add(quantity.name, Storage::Float, &attributes)?;

        let node_count = self.selection.node_count();
        let slab_steps = (SLAB_VALUES / node_count).max(1);
        let mut missing_hours = vec![0; node_count];
        for start in steps.clone().step_by(slab_steps) {
            let slab = start..steps.end.min(start + slab_steps);
            let mut maps = vec![f32::NAN; slab.len() * node_count];
            for part in parts {
                part.paste(self.job, &slab, &mut maps)?;
            }
            count_missing(&maps, &mut missing_hours);
            file.put(quantity.name, start - steps.start, &maps)?;
        }

        let max_hours = (MAX_MISSING_SHARE * steps.len() as f64) as usize;
        match missing_hours.iter().position(|&hours| hours > max_hours) {
            Some(node) => Err(self.refuse_gap(parts, steps, node, missing_hours[node])),
            None => Ok(()),
        }
    }

    /// The error for a `node` that lacks too many of `steps`. The parts that hold it are discarded.
    fn refuse_gap(
        &self,
        parts: &[&Part],
        steps: &Range<usize>,
        node: usize,
        missing_hours: usize,
    ) -> Error {
        let Selection {
            hours, lat, lon, ..
        } = &self.selection;
        let row = node / lon.len();
        let column = node % lon.len();
        for part in parts {
            if part.rows.contains(&row) && part.columns.contains(&column) {
                part.discard(self.job);
            }
        }

        self.store.fault(&format!(
            "`{}` lacks {missing_hours} of the {} hours from {} at longitude {}, latitude {}. \
             Choose other years with --years",
            parts[0].variable.array.name,
            steps.len(),
            hours.days(steps),
            earth::wrap(lon.degrees[column]),
            lat.degrees[row]
        ))
    }
}

/// Adds to the count of each node the `maps` in which it has no value.
fn count_missing(maps: &[f32], counts: &mut [usize]) {
    for map in maps.chunks(counts.len()) {
        for (count, value) in counts.iter_mut().zip(map) {
            *count += usize::from(value.is_nan());
        }
    }
}

/// Finds the order's area and `years` on the axes of `variable`.
fn select(job: &Job, store: &Store, variable: &Variable, years: &Years) -> Result<Selection> {
    let Variable { array, axes, .. } = variable;
    let fault = |cause: String| store.fault(&cause);
    let area = job.order.area;

    let (_, latitudes) = read_axis(store, array, axes.lat)?;
    let lat = Nodes::of_latitude(&latitudes, area.south, area.north).map_err(fault)?;
    let (_, longitudes) = read_axis(store, array, axes.lon)?;
    let lon = Nodes::of_longitude(&longitudes, area.west, area.east).map_err(fault)?;

    let (time, times) = read_axis(store, array, axes.time)?;
    let encoded = Encoded {
        values: &times,
        units: time.attribute("units").unwrap_or_default(),
        calendar: time.attribute("calendar").unwrap_or_default(),
        is_climatology: false,
    };
    let hours = Hours::decode(&encoded).map_err(fault)?;
    let steps = without_stray_hours(hours.within(years), array.chunk_shape[axes.time]);
    if steps.is_empty() {
        let days = hours.days(&hours.all());
        return Err(fault(format!(
            "its hours run from {days}. Choose among them with --years"
        )));
    }
    Ok(Selection {
        hours,
        steps,
        lat,
        lon,
    })
}

/// The array of the coordinates along one `axis` of `array`, and its values.
fn read_axis(store: &Store, array: &Array, axis: usize) -> Result<(Array, Vec<f64>)> {
    let coordinate = store.array(&array.dimensions[axis])?;
    if coordinate.shape != [array.shape[axis]] {
        let cause = format!(
            "`{}` is not as long as `{}` needs",
            coordinate.name, array.name
        );
        return Err(store.fault(&cause));
    }
    let values = store.coordinates(&coordinate)?;
    Ok((coordinate, values))
}
