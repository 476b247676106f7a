//! The Dataset Attribute Structure, which gives each variable's attributes (DAP 2.0, 7.2.1).

use std::collections::HashMap;

use super::dds::Type;
use super::tokens::{MAX_DEPTH, Tokens};

#[derive(Debug, Clone, PartialEq)]
struct Attribute {
    element: Type,
    values: Vec<String>,
}

/// The attributes of one variable.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Attributes(HashMap<String, Attribute>);

impl Attributes {
    /// A text attribute, or an empty string if there is none.
    pub(super) fn text(&self, name: &str) -> &str {
        let attribute = self.0.get(name);
        let first = attribute.and_then(|attribute| attribute.values.first());
        first.map_or("", |text| text.trim())
    }

    pub(super) fn element(&self, name: &str) -> Option<Type> {
        Some(self.0.get(name)?.element)
    }

    /// The values of a numeric attribute, or no values if there is none.
    pub(super) fn numbers(&self, name: &str) -> Result<Vec<f64>, String> {
        let Some(attribute) = self.0.get(name) else {
            return Ok(Vec::new());
        };
        // A float is printed with few digits, and only reading it as one gives the stored number.
        let number = |text: &String| match attribute.element {
            Type::Float32 => text.trim().parse::<f32>().map(f64::from),
            _ => text.trim().parse::<f64>(),
        };
        let numbers: Result<_, _> = attribute.values.iter().map(number).collect();
        numbers.map_err(|_| format!("its `{name}` is not a number"))
    }
}

/// The attributes of each variable, by its name.
pub(super) fn parse(text: &str) -> Result<HashMap<String, Attributes>, String> {
    let mut tokens = Tokens::new(text);
    tokens.expect_keyword("Attributes")?;
    tokens.expect('{')?;
    Ok(container(&mut tokens, 0)?.children)
}

#[derive(Default)]
struct Container {
    attributes: Attributes,
    children: HashMap<String, Attributes>,
}

/// Reads up to a closing brace, and takes that too.
fn container(tokens: &mut Tokens, depth: usize) -> Result<Container, String> {
    if depth > MAX_DEPTH {
        return Err("it is nested too deeply".to_owned());
    }

    let mut found = Container::default();
    while !tokens.take('}') {
        let first = tokens.label()?;
        if tokens.take('{') {
            let mut child = container(tokens, depth + 1)?;
            // Some servers put a Grid's attributes on the array of the same name inside it.
            if let Some(of_array) = child.children.remove(first) {
                child.attributes.0.extend(of_array.0);
            }
            found.children.insert(first.to_owned(), child.attributes);
        } else {
            let name = tokens.label()?.to_owned();
            let attribute = Attribute {
                element: Type::named(first),
                values: values(tokens)?,
            };
            found.attributes.0.insert(name, attribute);
        }
    }
    Ok(found)
}

/// Reads a list up to its semicolon, and takes that too.
fn values(tokens: &mut Tokens) -> Result<Vec<String>, String> {
    let mut values = Vec::new();
    while !tokens.take(';') {
        values.push(tokens.value()?);
        tokens.take(',');
    }
    Ok(values)
}
