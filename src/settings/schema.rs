//! What the settings' types say of themselves: JSON Schema, and the unit in each key's name.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::Value;

use super::List;

impl<T: JsonSchema> JsonSchema for List<T> {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        format!("ListOf{}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let one = generator.subschema_for::<T>();
        json_schema!({ "anyOf": [one, { "type": "array", "items": one, "minItems": 1 }] })
    }
}

/// The schema of `T`, with nothing left to references.
pub(crate) fn of<T: JsonSchema>() -> Value {
    let generator = SchemaSettings::draft07()
        .with(|settings| (settings.inline_subschemas, settings.meta_schema) = (true, None));
    let mut schema = generator
        .into_generator()
        .into_root_schema_for::<T>()
        .to_value();
    schema
        .as_object_mut()
        .map(|schema| schema.shift_remove("title"));
    without_null(&mut schema);
    schema
}

/// TOML has no null: a setting that may be absent is just left out.
fn without_null(schema: &mut Value) {
    match schema {
        Value::Array(items) => {
            items.retain(|item| !item.is_null() && *item != "null" && item["type"] != "null");
            items.iter_mut().for_each(without_null);
        }
        Value::Object(object) => {
            object.retain(|key, value| !(value.is_null() || key == "format" && value.is_string()));
            object.values_mut().for_each(without_null);
            if let Some(only) = object
                .get("type")
                .and_then(Value::as_array)
                .filter(|types| types.len() == 1)
            {
                object["type"] = only[0].clone();
            }
            if let Some(Value::Object(only)) = object
                .get("anyOf")
                .and_then(Value::as_array)
                .filter(|all| all.len() == 1)
                .map(|all| all[0].clone())
            {
                object.shift_remove("anyOf");
                for (key, value) in only {
                    object.entry(key).or_insert(value);
                }
            }
        }
        _ => {}
    }
}

/// The unit that a key's name ends in; empty for a fraction, a count or a word.
pub(crate) fn unit_of(key: &str) -> String {
    const UNITS: &str = "m=m km=km m2=m² m3=m³ km2=km² ft2=ft² l=L gal=gal kg=kg t=t lb=lb s=s s2=s² hour=h hours=h day=day days=days \
        months=months yr=year year=year years=years k=K c=°C w=W kw=kW mw=MW kwh=kWh mwh=MWh j=J kj=kJ gj=GJ btu=Btu \
        pa=Pa psi=psi v=V kv=kV hz=Hz usd=USD pct=% deg=°";
    // The word after these names a quantity or an amount, and no unit.
    const NAMING: [&str; 3] = ["delta", "weibull", "one"];
    let symbol = |word: &str| {
        UNITS
            .split_whitespace()
            .find_map(|pair| pair.strip_prefix(word)?.strip_prefix('='))
    };
    let words: Vec<&str> = key
        .rsplit('.')
        .next()
        .unwrap_or_default()
        .split('_')
        .collect();
    let named = words
        .iter()
        .rposition(|word| *word != "per" && symbol(word).is_none())
        .map_or(0, |at| at + 1);
    let units = words
        .get(
            named
                + usize::from(
                    words[..named]
                        .last()
                        .is_some_and(|word| NAMING.contains(word)),
                )..,
        )
        .unwrap_or_default();
    let mut unit = units
        .iter()
        .filter_map(|word| symbol(word))
        .collect::<Vec<_>>()
        .join("/");
    if units.first() == Some(&"per") {
        unit.insert_str(0, "per ");
    }
    if unit == "year" {
        String::new()
    } else {
        unit.replace("Pa/s", "Pa·s")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_carry_their_units() {
        let keys = [
            "cable.supply_usd_per_km",
            "min_wave_power_kw_m",
            "gravity_m_s2",
            "min_delta_t_k",
            "weibull_k",
            "price_year",
            "stages",
        ];
        assert_eq!(
            keys.map(super::unit_of),
            ["USD/km", "kW/m", "m/s²", "K", "", "", ""]
        );
    }
}
