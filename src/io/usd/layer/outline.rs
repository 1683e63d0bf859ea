//! Writes all that composition needs of a layer, as text: its prims' names and the arcs between them.
//!
//! An arc that makes no sense is left out, so `openusd` never meets anything malformed.

use openusd::sdf::LayerOffset;

use super::{Fields, PrimSpec, Specifier, Target, Value, is_identifier, is_variant_name};

/// The fields of a prim that bring in other specs.
pub(in crate::io::usd) const ARCS: [&str; 5] = ["references", "payload", "inherits", "specializes", "variantSets"];

pub(in crate::io::usd) fn write(root: &PrimSpec) -> String {
    let fields = &root.fields;
    let mut text = String::from("#usda 1.0\n(\n");
    if let Some(name) = fields.get("defaultPrim").and_then(Value::word)
        && (is_identifier(name) || is_prim_path(name))
    {
        text += &format!("defaultPrim = \"{name}\"\n");
    }
    for name in ["timeCodesPerSecond", "framesPerSecond"] {
        let rate = fields.get(name).and_then(Value::number).filter(|rate| rate.is_normal() && *rate > 0.0);
        text.extend(rate.map(|rate| format!("{name} = {rate:e}\n")));
    }
    if let Some(layers) = fields.get("subLayers") {
        let files = layers.targets().iter().filter(|layer| layer.path.is_empty());
        text += &format!("subLayers = {}\n", list(files.filter_map(target)));
    }
    if let Some(paths) = fields.get("relocates") {
        let pairs = paths.words().as_chunks().0.iter();
        let sound = pairs.filter(|[from, to]| is_prim_path(from) && (to.is_empty() || is_prim_path(to)));
        let moves: Vec<String> = sound.map(|[from, to]| format!("<{from}>: <{to}>")).collect();
        text += &format!("relocates = {{ {} }}\n", moves.join(", "));
    }
    let variables: String = fields.entries("expressionVariables").filter_map(variable).collect();
    text += &format!("expressionVariables = {{\n{variables}}}\n)\n");
    children(&mut text, root);
    text
}

fn children(text: &mut String, parent: &PrimSpec) {
    for name in &parent.child_names {
        let child = &parent.children[name];
        let specifier = match child.specifier {
            Specifier::Def => "def",
            Specifier::Over => "over",
            Specifier::Class => "class",
        };
        text.extend([specifier, " "]);
        prim(text, name, child);
    }
}

fn prim(text: &mut String, name: &str, spec: &PrimSpec) {
    *text += &format!("\"{name}\" ({}) {{\n", arcs(&spec.fields));
    children(text, spec);
    for variants in spec.variants.chunk_by(|a, b| a.set == b.set) {
        *text += &format!("variantSet \"{}\" = {{\n", variants[0].set);
        variants.iter().for_each(|variant| prim(text, &variant.name, &variant.spec));
        *text += "}\n";
    }
    *text += "}\n";
}

fn arcs(fields: &Fields) -> String {
    let mut text = String::new();
    for name in ARCS {
        for (edit, value) in fields.edits(name) {
            let words = value.words().iter();
            let items = match name {
                "references" | "payload" => list(value.targets().iter().filter_map(target)),
                "variantSets" => list(words.filter(|set| is_variant_name(set)).map(|set| format!("\"{set}\""))),
                _ => list(words.filter(|path| is_prim_path(path)).map(|path| format!("<{path}>"))),
            };
            text += &format!("{} {name} = {items}\n", edit.keyword());
        }
    }
    if fields.has("variants") {
        let is_sound = |name: &str| name.is_empty() || name.starts_with('`') || is_variant_name(name);
        let choices = fields.entries("variants").filter(|(_, choice)| choice.word().is_some_and(is_sound));
        text += &format!("variants = {{\n{}}}\n", choices.filter_map(variable).collect::<String>());
    }
    text
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn target(Target { asset, path, offset }: &Target) -> Option<String> {
    let mut text = String::new();
    if !asset.is_empty() {
        if asset.contains("@@") || asset.ends_with('@') || asset.contains(char::is_control) {
            return None;
        }
        text += &format!("@@@{asset}@@@");
    }
    if !path.is_empty() {
        text += &format!("<{}>", Some(path).filter(|path| is_prim_path(path))?);
    }
    if !text.is_empty() && *offset != LayerOffset::default() && (offset.offset + offset.scale).is_finite() {
        text += &format!(" (offset = {:e}; scale = {:e})", offset.offset, offset.scale);
    }
    Some(text).filter(|text| !text.is_empty())
}

/// An entry of a dictionary, of a type that an expression can use.
fn variable((name, value): (&str, &Value)) -> Option<String> {
    let (kind, items) = match value {
        Value::Bool(is_true) => ("bool", vec![is_true.to_string()]),
        Value::Integers(integers) => ("int64", integers.iter().map(i64::to_string).collect()),
        Value::Words(words) => ("string", words.iter().map(|word| string(word)).collect::<Option<_>>()?),
        _ => return None,
    };
    let name = Some(name).filter(|name| is_variant_name(name))?;
    Some(match &items[..] {
        [only] => format!("{kind} \"{name}\" = {only}\n"),
        _ => format!("{kind}[] \"{name}\" = {}\n", list(items.into_iter())),
    })
}

/// In a kind of quote that it does not hold.
fn string(word: &str) -> Option<String> {
    let quote = ['"', '\''].into_iter().find(|&quote| !word.contains([quote, '\\', '\n']))?;
    Some(format!("{quote}{word}{quote}"))
}

fn is_prim_path(path: &str) -> bool {
    path.strip_prefix('/').is_some_and(|names| names.split('/').all(is_identifier))
}
