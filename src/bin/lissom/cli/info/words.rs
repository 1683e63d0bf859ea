//! What `info` has found, as a table for people.

use std::collections::BTreeMap;

use lissom::printable;
use serde_json::{Value, json};

use super::tree::{Row, Tree};
use crate::cli::table;
use crate::settings::with_commas;

/// A longer list is summed up, or cut short.
const MOST_LISTED: usize = 12;
/// The significant digits of a size, an area or a volume.
const DIGITS: usize = 5;

pub(super) fn in_words(facts: &Value, tree: &Tree) -> String {
    let says_something =
        |value: &Value| !value.is_null() && *value != 0.0 && *value != json!([]) && *value != json!({});
    let shown = facts.as_object().into_iter().flatten().filter(|(_, value)| says_something(value));
    let row = |(key, value): (&String, &Value)| {
        let list = value.as_array().map_or(&[][..], Vec::as_slice);
        let text = match key.as_str() {
            "bounds" => bounds(value),
            "size" => size(list),
            "area" => measure(value, "square", &facts["unit"]),
            "volume" => measure(value, "cubic", &facts["unit"]),
            "faces_by_surface" => by_count(value),
            "bodies" => bodies(list),
            "joins" if list.len() > MOST_LISTED => joins_by_grade(list),
            _ => plain(value),
        };
        (key.replace("non_", "non-").replace('_', " "), text)
    };
    let mut text = table(&shown.map(row).collect::<Vec<_>>());
    if tree.rows.iter().any(|row| !row.name.is_empty()) {
        text += "\n";
        text.extend(
            table(&tree.rows.iter().map(tree_row).collect::<Vec<_>>()).lines().flat_map(|it| [it.trim_end(), "\n"]),
        );
        if tree.left_out > 0 {
            text += &format!("and {} more, which --json lists up to a limit\n", with_commas(tree.left_out as u64));
        }
    }
    text
}

fn rounded(number: f64) -> String {
    rounded_to(number, DIGITS)
}

fn rounded_to(number: f64, digits: usize) -> String {
    format!("{number:.0$e}", digits - 1).parse().unwrap_or(number).to_string()
}

/// What is left of a zero after rounding errors is written as zero.
fn bounds(corners: &Value) -> String {
    let numbers = |key: &str| corners[key].as_array().into_iter().flatten().filter_map(Value::as_f64);
    let largest = numbers("min").chain(numbers("max")).fold(0.0, |largest, number| number.abs().max(largest));
    let word = |number: f64| if number.abs() <= 1e-12 * largest { "0".into() } else { rounded_to(number, 12) };
    let corner = |key| numbers(key).map(word).collect::<Vec<_>>().join(", ");
    format!("min ({})  max ({})", corner("min"), corner("max"))
}

/// As in `12.5 square inches`.
fn measure(amount: &Value, power: &str, unit: &Value) -> String {
    let units = match unit.as_str() {
        None => "units".into(),
        Some("inch") => "inches".into(),
        Some("foot") => "feet".into(),
        Some(unit) => format!("{unit}s"),
    };
    format!("{} {power} {units}", rounded(amount.as_f64().unwrap_or_default()))
}

fn size(lengths: &[Value]) -> String {
    lengths.iter().filter_map(Value::as_f64).map(rounded).collect::<Vec<_>>().join(" × ")
}

/// The commonest first.
fn by_count(counts: &Value) -> String {
    let mut counts: Vec<(&String, &Value)> = counts.as_object().into_iter().flatten().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(count.as_u64()));
    counts.iter().map(|(name, count)| format!("{} {name}", plain(count))).collect::<Vec<_>>().join(", ")
}

fn joins_by_grade(joins: &[Value]) -> String {
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    for (_, grade) in joins.iter().filter_map(|join| join.as_str()?.split_once(' ')) {
        *counts.entry(grade).or_default() += 1;
    }
    by_count(&json!(counts))
}

fn bodies(bodies: &[Value]) -> String {
    let open: Vec<&Value> = bodies.iter().filter(|body| body["closed"] == false).collect();
    let counts = [(bodies.len() - open.len(), "closed"), (open.len(), "open")].into_iter().filter(|it| it.0 > 0);
    let counts: Vec<String> = counts.map(|(count, state)| format!("{} {state}", with_commas(count as u64))).collect();
    let names: Vec<String> = open.iter().map(|body| plain(&body["name"])).filter(|name| !name.is_empty()).collect();
    match names.len() {
        0 => counts.join(", "),
        1..=MOST_LISTED => format!("{}: {}", counts.join(", "), names.join(", ")),
        _ => format!("{}: {}, …", counts.join(", "), names[..MOST_LISTED].join(", ")),
    }
}

fn tree_row(row: &Row) -> (String, String) {
    let name = if row.name.is_empty() { "(unnamed)".into() } else { printable(row.name) };
    let count = if row.count > 1 { format!(" × {}", with_commas(row.count)) } else { String::new() };
    let faces = match row.faces {
        None | Some(0) => String::new(),
        Some(1) => "1 face".into(),
        Some(faces) => format!("{} faces", with_commas(faces as u64)),
    };
    let state = row.is_closed.map_or("", |is_closed| if is_closed { ", closed" } else { ", open" });
    (format!("{}{name}{count}", "  ".repeat(row.depth)), faces + state)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => printable(text),
        Value::Array(list) => list.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            let field = |(key, value): (&String, &Value)| match value {
                Value::Array(_) => format!("{key} ({})", plain(value)),
                _ => format!("{key} {}", plain(value)),
            };
            fields.iter().map(field).collect::<Vec<_>>().join("  ")
        }
        other => other.as_u64().map_or_else(|| other.to_string(), with_commas),
    }
}
