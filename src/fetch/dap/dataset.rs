//! The requests to one data set on a server, and the checks that each reply answers its request.

use std::collections::HashMap;

use ndarray::{Array3, ArrayView3, s};

use super::axes::{Area, Axes, Axis, Layers, Role};
use super::cut::Cut;
use super::das::{self, Attributes};
use super::dds::{self, Declaration, Dimension};
use super::dods::{self, Array};
use super::quantity::{Quantity, Variable};
use super::selection::{Run, Selection};
use crate::error::{Error, Result};
use crate::fetch::http::{Client, Fault, Request, provider_fault};
use crate::text::printable;

/// The descriptions of real data sets take some tens of kB.
const MAX_TEXT_BYTES: u64 = 4 << 20;
/// This is more than a century of hours.
const MAX_AXIS_NODES: usize = 1 << 20;
/// No reply is asked to hold more values than this, unless one map has more. That is 16 MB, far
/// below the limits of servers, and little to lose to a broken connection.
const MAX_REPLY_VALUES: usize = 1 << 22;
/// This is twice what the whole globe takes of any source in one piece.
const MAX_CUT_VALUES: usize = 1 << 28;
const MAX_BYTES_PER_VALUE: u64 = 8;

/// Some variables of a data set, which share their dimensions.
pub(crate) struct Dataset<'a> {
    client: &'a Client<'a>,
    address: String,
    variables: Vec<Variable>,
    /// The last two are the latitude and the longitude.
    dimensions: Vec<(Role, Dimension)>,
    attributes: HashMap<String, Attributes>,
}

/// What one request asks for along one dimension.
struct Slice<'a> {
    name: &'a str,
    selection: &'a Selection,
    run: &'a Run,
}

impl<'a> Dataset<'a> {
    /// Reads a data set's description, and finds the `quantities` in it.
    pub(crate) fn open(
        client: &'a Client<'a>,
        address: &str,
        quantities: &[&'static Quantity],
    ) -> Result<Self> {
        let declarations = get(client, format!("{address}.dds"), 0, |reply| {
            dds::parse(&String::from_utf8_lossy(reply))
        })?;
        let attributes = get(client, format!("{address}.das"), 0, |reply| {
            das::parse(&String::from_utf8_lossy(reply))
        })?;

        let find = |quantity| Variable::find(quantity, &declarations, &attributes);
        let variables: std::result::Result<Vec<_>, _> =
            quantities.iter().copied().map(find).collect();
        let variables = variables.map_err(|cause| unexpected(address, &cause))?;
        let dimensions =
            shared_dimensions(&variables).map_err(|cause| unexpected(address, &cause))?;
        Ok(Self {
            client,
            address: address.to_owned(),
            variables,
            dimensions,
            attributes,
        })
    }

    pub(crate) fn address(&self) -> &str {
        &self.address
    }

    /// Reads one node of each variable, and says what the data set has.
    pub(crate) fn probe(&self) -> Result<String> {
        let lengths = self
            .dimensions
            .iter()
            .map(|(_, dimension)| dimension.length);
        let middle: String = lengths
            .clone()
            .map(|length| Run::of(length / 2..length / 2 + 1).to_string())
            .collect();
        let shape = vec![1; self.dimensions.len()];
        get(self.client, self.request_for(&middle), 0, |reply| {
            self.arrays_of(dods::parse(reply)?, &shape)
        })?;

        let names: Vec<&str> = self
            .variables
            .iter()
            .map(|variable| &*variable.declaration.name)
            .collect();
        let lengths: Vec<String> = lengths.map(|length| length.to_string()).collect();
        Ok(format!(
            "{} on {} nodes",
            names.join(", "),
            lengths.join(" × ")
        ))
    }

    /// Reads the coordinates of every dimension.
    pub(crate) fn axes(&self) -> Result<Axes> {
        let mut wanted = Vec::new();
        let mut count = 0;
        for (_, Dimension { name, length }) in &self.dimensions {
            wanted.push(format!("{name}{}", Run::of(0..*length)));
            count += length;
        }

        let address = format!("{}.dods?{}", self.address, wanted.join(","));
        let axes = get(self.client, address, count, |reply| {
            let mut arrays = dods::parse(reply)?;
            let mut axes = Vec::new();
            for (role, Dimension { name, length }) in &self.dimensions {
                let array = take_array(&mut arrays, name, &[*length])?;
                axes.push(Axis {
                    name: name.clone(),
                    role: *role,
                    element: array.declaration.element,
                    stored: array.numbers,
                    attributes: self.attributes.get(name).cloned().unwrap_or_default(),
                });
            }
            Ok(axes)
        })?;
        Ok(Axes {
            address: self.address.clone(),
            axes,
        })
    }

    /// Reads some maps of an area. It takes more than one request across the server's seam, across
    /// a gap in its steps, and where one reply would be too large.
    pub(crate) fn read(&self, axes: &Axes, area: &Area, layers: Layers) -> Result<Cut> {
        let shape = [layers.len(), area.lat.len(), area.lon.len()];
        let values_per_layer = shape[1] * shape[2] * self.variables.len();
        if values_per_layer.saturating_mul(shape[0]) > MAX_CUT_VALUES {
            return Err(unexpected(
                &self.address,
                "its grid is far finer than it should be",
            ));
        }
        let selections = self.selections(axes, area, &layers)?;
        let max_layers = (MAX_REPLY_VALUES / values_per_layer.max(1)).max(1);

        let mut maps = vec![Array3::from_elem(shape, f32::NAN); self.variables.len()];
        for runs in combinations(&selections, max_layers) {
            let slices: Vec<Slice> = (0..runs.len())
                .map(|place| Slice {
                    name: &self.dimensions[place].1.name,
                    selection: &selections[place],
                    run: &runs[place],
                })
                .collect();
            let mut roles = self.dimensions.iter().map(|(role, _)| *role);
            let layer_place = roles.position(|role| layers.along(role).is_some());
            let layer_run = layer_place.map_or(Run::of(0..1), |place| runs[place].clone());

            let targets = [&layer_run, &runs[runs.len() - 2], &runs[runs.len() - 1]];
            let arrays = self.read_slices(&slices)?;
            for ((variable, array), map) in self.variables.iter().zip(arrays).zip(&mut maps) {
                paste(variable, &array, targets, map);
            }
        }
        Ok(Cut::new(
            &self.address,
            area.clone(),
            layers,
            &self.variables,
            maps,
        ))
    }

    /// The nodes to read along each dimension.
    fn selections(&self, axes: &Axes, area: &Area, layers: &Layers) -> Result<Vec<Selection>> {
        let mut selections = Vec::new();
        for axis in &axes.axes {
            selections.push(match (axis.role, layers.along(axis.role)) {
                (Role::Latitude, _) => area.lat.clone(),
                (Role::Longitude, _) => area.lon.clone(),
                (_, Some(nodes)) => nodes.clone(),
                _ if axis.stored.len() == 1 => Selection::whole(&axis.stored),
                _ => {
                    let cause =
                        format!("`{}` has more than the one node that it should", axis.name);
                    return Err(unexpected(&self.address, &cause));
                }
            });
        }
        Ok(selections)
    }

    /// Reads one block of every variable.
    fn read_slices(&self, slices: &[Slice]) -> Result<Vec<Array>> {
        let brackets: String = slices.iter().map(|slice| slice.run.to_string()).collect();
        let shape: Vec<usize> = slices.iter().map(|slice| slice.run.places.len()).collect();
        let per_variable = shape.iter().product::<usize>() + shape.iter().sum::<usize>();

        let address = self.request_for(&brackets);
        get(
            self.client,
            address,
            per_variable * self.variables.len(),
            |reply| {
                let arrays = dods::parse(reply)?;
                for slice in slices {
                    slice.check_coordinates(&arrays)?;
                }
                self.arrays_of(arrays, &shape)
            },
        )
    }

    /// ERDDAP wants the same `brackets` on every variable. Any server then answers with Grids,
    /// whose coordinates show which nodes it has sent.
    fn request_for(&self, brackets: &str) -> String {
        let wanted = |variable: &Variable| format!("{}{brackets}", variable.declaration.name);
        let wanted: Vec<String> = self.variables.iter().map(wanted).collect();
        format!("{}.dods?{}", self.address, wanted.join(","))
    }

    /// The array of each variable, which must be of the declared type and have this `shape`.
    fn arrays_of(
        &self,
        mut arrays: Vec<Array>,
        shape: &[usize],
    ) -> std::result::Result<Vec<Array>, String> {
        let mut found = Vec::new();
        for variable in &self.variables {
            let Declaration { name, element, .. } = &variable.declaration;
            let array = take_array(&mut arrays, name, shape)?;
            if array.declaration.element != *element {
                return Err(format!("`{name}` is not of the type that was declared"));
            }
            found.push(array);
        }
        Ok(found)
    }
}

impl Slice<'_> {
    /// Fails if a reply has other coordinates than were asked for, as after an axis has changed.
    fn check_coordinates(&self, arrays: &[Array]) -> std::result::Result<(), String> {
        let nodes = &self.selection.0[self.run.places.clone()];
        let mut expected: Vec<u64> = nodes.iter().map(|node| node.stored.to_bits()).collect();
        if self.run.is_reversed() {
            expected.reverse();
        }

        for array in arrays
            .iter()
            .filter(|array| array.declaration.name == self.name)
        {
            let found = array.numbers.iter().map(|number| number.to_bits());
            if !found.eq(expected.iter().copied()) {
                return Err(format!(
                    "its `{}` is not the one that was asked for",
                    self.name
                ));
            }
        }
        Ok(())
    }
}

/// The error for a data set that is not the product that a route knows.
pub(super) fn unexpected(address: &str, cause: &str) -> Error {
    provider_fault(format!(
        "{address}: {}. The product may have changed: check its address, or choose another \
         --source",
        printable(cause)
    ))
}

/// Asks until a reply of at most `values` numbers passes `parse`.
fn get<T>(
    client: &Client,
    address: String,
    values: usize,
    parse: impl Fn(&[u8]) -> std::result::Result<T, String>,
) -> Result<T> {
    let max_bytes = MAX_TEXT_BYTES + MAX_BYTES_PER_VALUE * values as u64;
    client.send(&Request::get(address).max_bytes(max_bytes), |reply| {
        // Older servers send an error with the status of success.
        if let Some(message) = dods::error_message(&reply.body) {
            return Err(Fault::Passing(format!("it reports an error: {message}")));
        }
        let unsound = |cause: String| format!("its reply is unsound: {}", printable(&cause));
        Ok(parse(&reply.body).map_err(unsound)?)
    })
}

fn shared_dimensions(
    variables: &[Variable],
) -> std::result::Result<Vec<(Role, Dimension)>, String> {
    let Declaration {
        name, dimensions, ..
    } = &variables[0].declaration;
    if variables
        .iter()
        .any(|other| other.declaration.dimensions != *dimensions)
    {
        return Err("its variables are not on one grid".to_owned());
    }

    let mut found: Vec<(Role, Dimension)> = Vec::new();
    for dimension in dimensions {
        let is_new = |role: &Role| found.iter().all(|(earlier, _)| earlier != role);
        let role = Role::of(&dimension.name).filter(is_new);
        let Some(role) = role.filter(|_| (1..=MAX_AXIS_NODES).contains(&dimension.length)) else {
            let Dimension { name: axis, length } = dimension;
            return Err(format!(
                "`{name}` has an unknown axis, `{axis}` of {length} nodes"
            ));
        };
        found.push((role, dimension.clone()));
    }
    match found[..] {
        [.., (Role::Latitude, _), (Role::Longitude, _)] => Ok(found),
        _ => Err(format!(
            "`{name}` is not stored by latitude and then longitude"
        )),
    }
}

fn take_array(
    arrays: &mut Vec<Array>,
    name: &str,
    shape: &[usize],
) -> std::result::Result<Array, String> {
    let Some(place) = arrays
        .iter()
        .position(|array| array.declaration.name == name)
    else {
        return Err(format!("it lacks `{name}`"));
    };
    let array = arrays.swap_remove(place);
    let found = array.declaration.shape();
    if found != shape {
        return Err(format!(
            "`{name}` has the shape {found:?} in place of {shape:?}"
        ));
    }
    Ok(array)
}

/// Every way to take one run of each selection. Only those before the map's two are kept short.
fn combinations(selections: &[Selection], max_layers: usize) -> Vec<Vec<Run>> {
    let mut combinations = vec![Vec::new()];
    for (place, selection) in selections.iter().enumerate() {
        let is_of_map = place + 2 >= selections.len();
        let runs = selection.runs(if is_of_map { usize::MAX } else { max_layers });

        let mut longer = Vec::new();
        for start in &combinations {
            longer.extend(
                runs.iter()
                    .map(|run| [start, std::slice::from_ref(run)].concat()),
            );
        }
        combinations = longer;
    }
    combinations
}

/// Unpacks a block into its place, which is given by its layers, its rows and its columns.
fn paste(variable: &Variable, array: &Array, runs: [&Run; 3], map: &mut Array3<f32>) {
    let shape = runs.map(|run| run.places.len());
    let mut block = ArrayView3::from_shape(shape, &array.numbers).expect("its shape was checked");
    for (axis, run) in runs.iter().enumerate() {
        if run.is_reversed() {
            block.invert_axis(ndarray::Axis(axis));
        }
    }

    let [layers, rows, columns] = runs.map(|run| run.places.clone());
    let mut target = map.slice_mut(s![layers, rows, columns]);
    target.zip_mut_with(&block, |value, &stored| *value = variable.value(stored));
}
