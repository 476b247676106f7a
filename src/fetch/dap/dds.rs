//! The Dataset Descriptor Structure, which gives the type and shape of each array (DAP 2.0, 7.2.2).

use super::tokens::{MAX_DEPTH, Tokens};

/// The type of an array's elements, or of an attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Byte,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Float32,
    Float64,
    /// Strings, addresses, and the types that some servers add. No route reads their values.
    Other,
}

impl Type {
    pub(super) fn named(name: &str) -> Self {
        match name.to_ascii_lowercase().as_str() {
            "byte" => Self::Byte,
            "int16" => Self::Int16,
            "uint16" => Self::UInt16,
            "int32" => Self::Int32,
            "uint32" => Self::UInt32,
            "float32" => Self::Float32,
            "float64" => Self::Float64,
            _ => Self::Other,
        }
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Dimension {
    /// It is empty if the server gives none.
    pub(super) name: String,
    pub(super) length: usize,
}

/// One array, or a scalar if it has no dimensions.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Declaration {
    pub(super) name: String,
    pub(super) element: Type,
    pub(super) dimensions: Vec<Dimension>,
}

impl Declaration {
    pub(super) fn shape(&self) -> Vec<usize> {
        let lengths = self.dimensions.iter().map(|dimension| dimension.length);
        lengths.collect()
    }
}

/// Every array of a data set, in the order in which a reply sends their values.
///
/// Servers wrap the same array in a Grid, in a Structure or in nothing, so wrappers are dropped.
/// A Grid's axes follow its array, and so an axis may come many times.
pub(super) fn parse(text: &str) -> Result<Vec<Declaration>, String> {
    let mut tokens = Tokens::new(text);
    let mut declarations = Vec::new();
    tokens.expect_keyword("Dataset")?;
    tokens.expect('{')?;
    members(&mut tokens, 0, &mut declarations)?;

    // THREDDS names a data set by its path, which may hold any mark.
    if !text.trim_end().ends_with(';') || tokens.label().is_err() && !tokens.take(';') {
        return Err("it ends before the name of its data set".to_owned());
    }
    Ok(declarations)
}

/// Reads declarations up to a closing brace, and takes that too.
fn members(tokens: &mut Tokens, depth: usize, found: &mut Vec<Declaration>) -> Result<(), String> {
    if depth > MAX_DEPTH {
        return Err("it is nested too deeply".to_owned());
    }

    while !tokens.take('}') {
        let kind = tokens.word()?;
        // `ARRAY:` and `MAPS:` only head the two parts of a Grid.
        if tokens.take(':') {
            continue;
        }
        if !tokens.take('{') {
            found.push(declaration(tokens, Type::named(kind))?);
            continue;
        }

        let first_member = found.len();
        members(tokens, depth + 1, found)?;
        let wrapper = declaration(tokens, Type::Other)?;
        // The members of a table or of an array of structures are not sent as plain arrays.
        if kind.eq_ignore_ascii_case("Sequence") || !wrapper.dimensions.is_empty() {
            found.truncate(first_member);
            found.push(wrapper);
        }
    }
    Ok(())
}

/// Reads what follows a type, such as `z[latitude = 10][20];`.
fn declaration(tokens: &mut Tokens, element: Type) -> Result<Declaration, String> {
    let name = tokens.word()?.to_owned();
    let mut dimensions = Vec::new();
    while tokens.take('[') {
        dimensions.push(dimension(tokens)?);
        tokens.expect(']')?;
    }
    tokens.expect(';')?;
    Ok(Declaration {
        name,
        element,
        dimensions,
    })
}

fn dimension(tokens: &mut Tokens) -> Result<Dimension, String> {
    let first = tokens.word()?;
    let (name, length) = if tokens.take('=') {
        (first, tokens.word()?)
    } else {
        ("", first)
    };
    let Ok(length) = length.parse() else {
        return Err("the length of a dimension is not a count".to_owned());
    };
    Ok(Dimension {
        name: name.to_owned(),
        length,
    })
}
