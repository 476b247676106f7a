//! The height of a wind, from all that its file says: a coordinate, words, and a number in a name.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::input::catalog::{Catalog, Description, FileVariable};
use crate::text::{notices, slug};

notices! {
    fn wind_height_against_coordinate(variable: &str, named_m: f64, other_m: f64) -> Caveat {
        en: "`{variable}` is taken to be at {named_m} m, as its name and its long name say, though \
             its coordinate says {other_m} m. Add `height_m` to this input to settle it",
        es: "se supone que `{variable}` está a {named_m} m, como dicen su nombre y su nombre \
             largo, aunque su coordenada dice {other_m} m. Añada `height_m` a este insumo para \
             decidirlo",
    }

    fn wind_height_from_file_name(file: &str, height_m: f64) -> Assumption {
        en: "{file} is taken to be the wind at {height_m} m, by a number in its name. If that is \
             not its height, add `height_m` to this input",
        es: "se supone que {file} es el viento a {height_m} m, por un número de su nombre. Si esa \
             no es su altura, añada `height_m` a este insumo",
    }

    fn wind_height_overruled(variable: &str, stated_m: f64, own_m: f64) -> Caveat {
        en: "`{variable}` is taken to be at {stated_m} m, as `height_m` says, though its file says \
             {own_m} m",
        es: "se supone que `{variable}` está a {stated_m} m, como indica `height_m`, aunque su \
             archivo dice {own_m} m",
    }

    fn wind_level_unconfirmed(variable: &str, number: f64) -> Assumption {
        en: "`{variable}` is not used, since nothing says that its {number} is in metres. If it \
             is, add `height_m = {number}` to this input",
        es: "`{variable}` no se usa, porque nada indica que su {number} esté en metros. Si lo \
             está, añada `height_m = {number}` a este insumo",
    }
}

/// A number in a name is taken for a height only within this range.
const NAMED_HEIGHTS_M: RangeInclusive<f64> = 2.0..=500.0;
/// ECMWF and the products that follow it put these heights in names with no unit, as in `u100`.
const CUSTOMARY_HEIGHTS_M: [f64; 2] = [10.0, 100.0];
/// Beside a wind with one of these numbers, a bare 100 is a pressure in hPa too.
const PRESSURE_LEVELS_HPA: [f64; 6] = [250.0, 300.0, 500.0, 700.0, 850.0, 925.0];
/// This is the Global Wind Atlas's top level. More metres in a raster's name, such as the atlas's
/// own 250, are likelier the size of its cells.
const MAX_RASTER_HEIGHT_M: f64 = 200.0;
const METRES: [&str; 6] = ["m", "meter", "meters", "metre", "metres", "metros"];
/// After a number of metres, these words show that it is no height.
const NOT_A_HEIGHT: [&str; 4] = ["s", "res", "resolution", "grid"];

/// What a file says of the height of one variable.
pub(super) enum Height {
    Unstated,
    /// Its name holds a number, which could as well be a pressure, a model level or a resolution.
    Unconfirmed(f64),
    Known(f64),
    /// It is the likeliest reading of a raster's file name.
    Guessed(f64),
    /// The name and the long name agree against a coordinate. Merging GRIB fields in xarray leaves
    /// the coordinate of one on all of them.
    Outvoted {
        named_m: f64,
        coordinate_m: f64,
    },
    /// There are at least two claims, which differ.
    Disputed(Vec<Claim>),
}

pub(super) struct Claim {
    height_m: f64,
    /// What makes the claim, for a message.
    source: String,
}

impl Height {
    pub(super) fn of(member: &FileVariable) -> Self {
        if member.is_band() {
            return Self::of_raster(member);
        }
        let variable = member.variable();
        let described = described_heights(member);
        let number = number_in(&variable.name);

        let mut claims = Vec::from_iter(number.map(|number| Claim::new(number, "its name")));
        let is_named_twice = number.is_some() && !described.is_empty();
        claims.extend(described);
        if let Some(coordinate_m) = variable.height_m {
            if is_named_twice && agree(&claims) && claims[0].height_m != coordinate_m {
                return Self::Outvoted {
                    named_m: claims[0].height_m,
                    coordinate_m,
                };
            }
            claims.push(Claim::new(coordinate_m, "its coordinate"));
        }

        match (claims.len(), number) {
            (1, Some(number)) if !name_is_in_metres(member, number) => Self::Unconfirmed(number),
            _ => Self::claimed(claims),
        }
    }

    fn of_raster(member: &FileVariable) -> Self {
        let numbers = metres_in(&member.file_name());
        let mut claims = described_heights(member);
        let is_described = !claims.is_empty();
        for &number in &numbers {
            if number <= MAX_RASTER_HEIGHT_M {
                claims.push(Claim::new(number, "its file's name"));
            }
        }

        let is_plain = is_described || (numbers.len() == 1 && super::names::says_wind(member));
        match (Self::claimed(claims), numbers.first()) {
            (Self::Unstated, Some(&number)) => Self::Unconfirmed(number),
            (Self::Known(height_m), _) if !is_plain => Self::Guessed(height_m),
            (height, _) => height,
        }
    }

    fn claimed(claims: Vec<Claim>) -> Self {
        match claims.first() {
            None => Self::Unstated,
            Some(first) if agree(&claims) => Self::Known(first.height_m),
            Some(_) => Self::Disputed(claims),
        }
    }

    /// Whether anything in the file suggests `height_m`.
    pub(super) fn may_be(&self, height_m: f64) -> bool {
        match self {
            Self::Unstated => false,
            Self::Unconfirmed(own_m) | Self::Known(own_m) | Self::Guessed(own_m) => {
                *own_m == height_m
            }
            Self::Outvoted { named_m, .. } => *named_m == height_m,
            Self::Disputed(claims) => claims.iter().any(|claim| claim.height_m == height_m),
        }
    }

    /// Whether its file gives it a height in metres, or several.
    pub(super) fn is_in_metres(&self) -> bool {
        !matches!(self, Self::Unstated | Self::Unconfirmed(_))
    }

    /// Says why a variable with a number in its name is left out.
    pub(super) fn note_left_out(&self, catalog: &Catalog, member: &FileVariable) {
        if let Self::Unconfirmed(number) = self {
            catalog.note(wind_level_unconfirmed(&member.variable().name, *number));
        }
    }

    /// The height that the user stated, or else the variable's own. Any doubt is told.
    pub(super) fn settle(
        &self,
        catalog: &Catalog,
        member: &FileVariable,
        stated_m: Option<f64>,
    ) -> Result<f64> {
        let name = &member.variable().name;
        match (self, stated_m) {
            (&Self::Known(own_m), Some(stated_m)) if own_m != stated_m => {
                catalog.note(wind_height_overruled(name, stated_m, own_m));
                Ok(stated_m)
            }
            (_, Some(height_m)) | (&Self::Known(height_m), None) => Ok(height_m),
            (&Self::Guessed(height_m), None) => {
                catalog.note(wind_height_from_file_name(&member.file_name(), height_m));
                Ok(height_m)
            }
            (
                &Self::Outvoted {
                    named_m,
                    coordinate_m,
                },
                None,
            ) => {
                catalog.note(wind_height_against_coordinate(name, named_m, coordinate_m));
                Ok(named_m)
            }
            (Self::Disputed(claims), None) => Err(disputed(member, claims)),
            (Self::Unconfirmed(number), None) => Err(member.error(format!(
                "nothing says that the {number} in its name is a height above the surface, and \
                 not a pressure, a level or a resolution. If it is, add `height_m = {number}` to \
                 this input; otherwise give its true height"
            ))),
            (Self::Unstated, None) => Err(member.error(
                "its height above the surface is not stated. Add `height_m = 10`, or whichever it \
                 is, to this input",
            )),
        }
    }
}

impl Claim {
    fn new(height_m: f64, source: &str) -> Self {
        Self {
            height_m,
            source: source.to_owned(),
        }
    }
}

fn agree(claims: &[Claim]) -> bool {
    claims
        .windows(2)
        .all(|pair| pair[0].height_m == pair[1].height_m)
}

fn disputed(member: &FileVariable, claims: &[Claim]) -> Error {
    let sides: Vec<String> = claims
        .iter()
        .map(|claim| format!("{} says {} m", claim.source, claim.height_m))
        .collect();
    member.error(format!(
        "its height is in doubt: {}. Add `height_m = {}`, or whichever it is, to this input",
        sides.join(", and "),
        claims[0].height_m
    ))
}

/// The heights in a variable's standard name and long name, where each gives just one.
fn described_heights(member: &FileVariable) -> Vec<Claim> {
    let variable = member.variable();
    // The levels of a height axis share one description, which cannot be true of them all.
    let is_level_of_axis = member.dataset.variables.iter().any(|other| {
        other.long_name == variable.long_name
            && other.standard_name == variable.standard_name
            && other.height_m != variable.height_m
    });
    if is_level_of_axis {
        return Vec::new();
    }

    let mut claims = Vec::new();
    for description in Description::all_of(variable) {
        if let [height_m] = metres_in(description.text())[..] {
            claims.push(Claim::new(height_m, &format!("its {description}")));
        }
    }
    claims
}

/// The words and the numbers of a text, in lower case: `WS82.5m` is `ws`, `82.5` and `m`.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    let is_numeric = |letter: &char| letter.is_ascii_digit() || *letter == '.';

    let mut tokens = Vec::new();
    for run in letters.chunk_by(|a, b| is_numeric(a) == is_numeric(b)) {
        let text = String::from_iter(run);
        if is_numeric(&run[0]) {
            tokens.push(text.trim_matches('.').to_owned());
        } else {
            tokens.extend(slug(&text).split('_').map(str::to_owned));
        }
    }
    tokens.retain(|token| !token.is_empty());
    tokens
}

/// The numbers in a text that are given in metres and could be heights.
fn metres_in(text: &str) -> Vec<f64> {
    let tokens = tokens(text);
    let is_among = |index: usize, words: &[&str]| {
        let token = tokens.get(index);
        token.is_some_and(|token| words.contains(&token.as_str()))
    };

    let mut numbers = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if is_among(index + 1, &METRES) && !is_among(index + 2, &NOT_A_HEIGHT) {
            numbers.extend(parse_height_m(token));
        }
    }
    numbers
}

/// The one number in a variable's name, if it could be a height.
fn number_in(name: &str) -> Option<f64> {
    parse_height_m(digits_of(name))
}

fn digits_of(name: &str) -> &str {
    name.trim_matches(|letter: char| !letter.is_ascii_digit())
}

fn parse_height_m(digits: &str) -> Option<f64> {
    let height_m = digits.parse().ok()?;
    NAMED_HEIGHTS_M.contains(&height_m).then_some(height_m)
}

/// Whether the `number` in a variable's name has its unit beside it, or needs none by custom.
fn name_is_in_metres(member: &FileVariable, number: f64) -> bool {
    let name = &member.variable().name;
    if metres_in(name) == [number] {
        return true;
    }
    let has_pressure_levels = member.dataset.variables.iter().any(|other| {
        let level = digits_of(&other.name).parse();
        letters_of(&other.name) == letters_of(name)
            && level.is_ok_and(|level| PRESSURE_LEVELS_HPA.contains(&level))
    });
    let may_be_pressure = has_pressure_levels && number == CUSTOMARY_HEIGHTS_M[1];
    CUSTOMARY_HEIGHTS_M.contains(&number) && !may_be_pressure
}

/// A name in lower case with any height taken out: `u100` and `100u` are both `u`.
pub(super) fn letters_of(name: &str) -> String {
    let letters = name
        .to_lowercase()
        .replace(|letter: char| letter.is_ascii_digit(), "");
    letters.trim_end_matches('_').to_owned()
}
