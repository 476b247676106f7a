//! Telling the columns of coordinates by their headings.

use crate::table::Names;
use crate::text::slug;

/// The words by which headings and cells name one of the two coordinates.
pub(super) struct Axis {
    /// Whole headings that are preferred to any other of their kind, with the likeliest first.
    usual: Names<'static>,
    /// The words for it as an angle.
    geographic: Names<'static>,
    /// The words for it on a map, where it may be in degrees or in metres.
    planar: Names<'static>,
    negative: Names<'static>,
    positive: Names<'static>,
    /// The letters that mark a negative angle in a cell, and those that mark a positive one.
    pub(super) letters: [&'static str; 2],
}

/// `O` stands for the Spanish *oeste*.
pub(super) const LONGITUDE: Axis = Axis {
    usual: &[
        "lon",
        "longitude",
        "longitud",
        "long",
        "lng",
        "lon_deg",
        "longitude_deg",
        "lon_deg_east",
        "lon_dd",
        "longitud_grados",
        "xcoord",
        "point_x",
        "x",
    ],
    geographic: &["longitude", "longitud", "long", "lon", "lng"],
    planar: &["x", "easting", "eastings", "east", "este", "e"],
    negative: &["w", "o", "west", "oeste", "occidental"],
    positive: &["e", "east", "este"],
    letters: ["WO", "E"],
};

pub(super) const LATITUDE: Axis = Axis {
    usual: &[
        "lat",
        "latitude",
        "latitud",
        "lat_deg",
        "latitude_deg",
        "lat_deg_north",
        "lat_dd",
        "latitud_grados",
        "ycoord",
        "point_y",
        "y",
    ],
    geographic: &["latitude", "latitud", "lat"],
    planar: &["y", "northing", "northings", "north", "norte", "n"],
    negative: &["s", "south", "sur"],
    positive: &["n", "north", "norte"],
    letters: ["S", "N"],
};

/// The words that may stand beside the name of a coordinate, and leave it one.
const QUALIFIERS: &str = "coord coords coordinate coordinates coordenada coordenadas d dd dec \
                          decimal decimales deg degree degrees dms g gd gms grados geo geog \
                          geografica geograficas gps wgs wgs84 84 epsg 4326 itrf itrf08 itrf92 in \
                          en de del point punto site sitio port puerto";
/// These may stand beside a planar coordinate only, since `Longitud (m)` is a length.
const PLANAR_QUALIFIERS: Names = &["utm", "m", "metres", "meters", "metros", "zone", "zona"];

/// The words for a column that holds both coordinates, with the likeliest first.
const JOINT: Names = &[
    "wkt",
    "geometry",
    "geometria",
    "geom",
    "coordinates",
    "coordenadas",
    "coordenada",
    "coords",
    "latlon",
    "latlong",
    "latlng",
    "lonlat",
    "gps",
    "position",
    "posicion",
    "location",
    "ubicacion",
];

/// How surely a heading names a coordinate. The surest sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    pub(super) is_planar: bool,
    /// Its place among the usual headings, or a place past them all.
    pub(super) rank: usize,
}

/// The words of a heading. Many keyboards have only the ordinal `º` for a degree sign, and it must
/// not become the `o` of *oeste*.
pub(super) fn words(heading: &str) -> Vec<String> {
    let plain = slug(&heading.replace('º', " "));
    plain.split('_').map(str::to_owned).collect()
}

fn is_qualifier(word: &str) -> bool {
    QUALIFIERS.split(' ').any(|known| known == word)
}

/// Whether `word` is one of `names`, alone or run together with a qualifier, as in `latdd`.
fn is_named(word: &str, names: Names) -> bool {
    names.iter().any(|name| {
        let rest = word.strip_prefix(name).or(word.strip_suffix(name));
        rest.is_some_and(|rest| rest.is_empty() || (rest.len() > 1 && is_qualifier(rest)))
    })
}

/// Whether a word is a UTM zone or an EPSG code, such as `14n`, `utm14` or `32614`.
fn is_crs_word(word: &str) -> bool {
    let code = word.trim_start_matches("utm").trim_start_matches('z');
    code.len() > 1 && code.starts_with(|letter: char| letter.is_ascii_digit())
}

impl Axis {
    /// How well `heading` names this coordinate, if it does.
    pub(super) fn fit(&self, heading: &str) -> Option<Fit> {
        let words = words(heading);
        let is_plain = |word: &String| {
            let word = word.as_str();
            is_qualifier(word) || self.negative.contains(&word) || self.positive.contains(&word)
        };
        let is_geographic = |word: &String| is_named(word, self.geographic);
        let is_planar = |word: &String| is_named(word, self.planar);
        let suits_a_map =
            |word: &String| PLANAR_QUALIFIERS.contains(&word.as_str()) || is_crs_word(word);

        let has_geographic_name = words.iter().any(is_geographic);
        let is_coordinate = if has_geographic_name {
            words.iter().all(|w| is_geographic(w) || is_plain(w))
        } else {
            // A lone `N` or `Nº` numbers the rows more often than it holds a northing.
            let is_lone_letter = words == ["n"] || words == ["e"];
            let all_fit = words
                .iter()
                .all(|w| is_planar(w) || is_plain(w) || suits_a_map(w));
            words.iter().any(is_planar) && all_fit && !is_lone_letter
        };

        let name = words.join("_");
        let usual_rank = self.usual.iter().position(|usual| *usual == name);
        let other_rank = self.usual.len() + usize::from(!names_decimals(&words));
        is_coordinate.then_some(Fit {
            is_planar: !has_geographic_name,
            rank: usual_rank.unwrap_or(other_rank),
        })
    }

    /// Whether a heading such as `Longitud Oeste` puts its column in the negative hemisphere.
    pub(super) fn is_negative(&self, heading: &str) -> bool {
        let words = words(heading);
        let has = |names: Names| words.iter().any(|word| names.contains(&word.as_str()));
        has(self.negative) && !has(self.positive)
    }

    /// Where among some `words` this coordinate is named.
    fn position_in(&self, words: &[String]) -> Option<usize> {
        words
            .iter()
            .position(|word| is_named(word, self.geographic) || word == self.planar[0])
    }
}

/// A table may give each angle twice, and then the decimal one is read.
fn names_decimals(words: &[String]) -> bool {
    let is_decimal = |word: &String| word.contains("dec") || word == "dd" || word == "gd";
    words.iter().any(is_decimal)
}

/// Whether a heading such as `lat, lon` names the latitude first. It is `None` unless it names
/// both coordinates.
pub(super) fn names_latitude_first(heading: &str) -> Option<bool> {
    let spaced = heading.to_lowercase().replace("latl", "lat l");
    let mut words = words(&spaced.replace("lonl", "lon l"));
    // Between two other words, `y` is the Spanish for "and".
    if LATITUDE.geographic.iter().any(|name| spaced.contains(name)) {
        words.retain(|word| word != "y");
    }
    Some(LATITUDE.position_in(&words)? < LONGITUDE.position_in(&words)?)
}

/// The rank of a heading whose column may hold both coordinates. The likeliest is the lowest.
pub(super) fn joint_rank(heading: &str) -> Option<usize> {
    /// A longer heading is a title or a note.
    const MAX_WORDS: usize = 5;

    let words = words(heading);
    if words.len() > MAX_WORDS {
        return None;
    }
    if names_latitude_first(heading).is_some() {
        return Some(0);
    }
    if LONGITUDE.fit(heading).is_some() || LATITUDE.fit(heading).is_some() {
        return None;
    }
    JOINT
        .iter()
        .position(|name| words.iter().any(|word| word == name))
}
