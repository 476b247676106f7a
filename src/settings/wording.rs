//! The words in which a faulty setting is reported.

/// With more valid names than this, a message suggests the nearest and does not list them all.
const MAX_LISTED_NAMES: usize = 30;

/// Serde's phrases, each with the analyst's phrase that replaces it. They apply in this order.
const PLAIN_PHRASES: [(&str, &str); 16] = [
    ("invalid type: ", "found "),
    ("invalid value: ", "found "),
    ("floating point", "the number"),
    ("found integer", "found the number"),
    ("found string", "found the text"),
    ("found sequence", "found a list"),
    ("found map", "found a table"),
    ("found unit variant", "found a value"),
    (
        "expected f64",
        "expected a number, without quotes or a unit",
    ),
    ("expected u32", "expected a whole number, 0 or more"),
    ("expected u64", "expected a whole number, 0 or more"),
    ("expected i32", "expected a whole number"),
    ("expected a boolean", "expected true or false"),
    ("expected a sequence", "expected a list in [brackets]"),
    ("expected a string", "expected text in quotes"),
    ("expected string only", "expected a word in quotes"),
];

/// Turns serde's message into an analyst's. `siblings` are further keys that would have been valid.
pub(super) fn reword(message: &str, siblings: &[&str]) -> String {
    // Serde puts the name that it found between backticks, and then each name that it expected.
    let mut quoted_names = message.split('`').skip(1).step_by(2);
    let found = quoted_names.next().unwrap_or("");
    let mut valid: Vec<&str> = quoted_names.collect();

    if message.starts_with("unknown field") {
        valid.extend(siblings);
        unknown("key", found, &valid)
    } else if message.starts_with("unknown variant") {
        unknown("choice", found, &valid)
    } else if message.starts_with("missing field") {
        format!("the key `{found}` is missing; add it")
    } else {
        in_plain_phrases(message)
    }
}

fn in_plain_phrases(message: &str) -> String {
    let mut message = message.to_owned();
    for (serde_phrase, plain_phrase) in PLAIN_PHRASES {
        message = message.replace(serde_phrase, plain_phrase);
    }
    message
}

/// The message for a name that is not among `valid`, with the nearest that is.
///
/// `kind` says what was being named, such as `key` or `plant`.
pub(crate) fn unknown(kind: &str, found: &str, valid: &[impl AsRef<str>]) -> String {
    let valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
    let nearest = valid
        .iter()
        .max_by(|a, b| similarity(found, a).total_cmp(&similarity(found, b)));

    let mut message = format!("unknown {kind} `{found}`");
    if let Some(nearest) = nearest {
        message += &format!("; did you mean `{nearest}`?");
    }
    if (2..=MAX_LISTED_NAMES).contains(&valid.len()) {
        message += &format!(" Valid here: {}", valid.join(", "));
    }
    message
}

/// How alike two names are, from 0 to 2, whatever their capitals.
///
/// Jaro-Winkler favours a shared start, and Damerau-Levenshtein forgives slips of the fingers.
fn similarity(found: &str, candidate: &str) -> f64 {
    let found = found.to_lowercase();
    let candidate = candidate.to_lowercase();
    strsim::jaro_winkler(&found, &candidate)
        + strsim::normalized_damerau_levenshtein(&found, &candidate)
}
