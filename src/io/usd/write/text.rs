//! The syntax of a text layer: prims, their names, and attributes.

use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::io::numbers::push_real;
use crate::io::usd::depth::check_depth;

/// Past this depth lines are indented no further, so that the file's size stays in step with the scene's.
const MOST_INDENTS: usize = 16;

pub(super) fn number(value: impl zmij::Float) -> String {
    let mut text = String::new();
    push_real(&mut text, value);
    text
}

pub(super) fn tuple<T: zmij::Float>(values: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("(");
    for (index, value) in values.into_iter().enumerate() {
        text += if index == 0 { "" } else { ", " };
        push_real(&mut text, value);
    }
    text + ")"
}

pub(super) fn array(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut text = String::from("[");
    for (index, item) in items.into_iter().enumerate() {
        text += if index == 0 { "" } else { ", " };
        text += &item.to_string();
    }
    text + "]"
}

/// What a prim is called in paths, and what a user calls it.
pub(super) struct Name<'a> {
    pub identifier: String,
    /// None if that is the same.
    display: Option<&'a str>,
}

impl Name<'_> {
    /// For a prototype, since each instance would inherit the other name.
    pub fn without_display(self) -> Self {
        Self { display: None, ..self }
    }
}

/// The names of the prims under one parent.
#[derive(Default)]
pub(super) struct Siblings<'a> {
    /// Names that some sibling has as its own, and that no other may take with a suffix.
    reserved: FxHashSet<&'a str>,
    /// With the last suffix that was tried on each.
    taken: FxHashMap<String, usize>,
}

impl<'a> Siblings<'a> {
    pub fn among(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { reserved: names.into_iter().collect(), taken: FxHashMap::default() }
    }

    /// The name itself if it is an identifier and is free.
    pub fn name(&mut self, display: &'a str) -> Name<'a> {
        let mut stem: String = display.chars().map(|c| if may_be_in_identifier(c) { c } else { '_' }).collect();
        // Escaping shows up a combining mark, which cannot come first.
        if stem.chars().next().is_none_or(|first| first.is_numeric() || first.escape_debug().len() > 1) {
            stem.insert(0, '_');
        }
        let (mut identifier, mut suffix) = (stem.clone(), self.taken.get(&stem).copied().unwrap_or(0));
        while self.taken.contains_key(&identifier) || (identifier != display && self.reserved.contains(&*identifier)) {
            suffix += 1;
            identifier = format!("{stem}_{suffix}");
        }
        self.taken.insert(identifier.clone(), 0);
        self.taken.entry(stem).and_modify(|last| *last = suffix);
        Name { display: Some(display).filter(|&display| display != identifier), identifier }
    }
}

/// USD allows Unicode's `XID_Continue`. These are its letters and ASCII's digits.
fn may_be_in_identifier(c: char) -> bool {
    let is_symbol = matches!(
        c,
        '\u{37a}'
            | '\u{24b6}'..='\u{24e9}'
            | '\u{2e2f}'
            | '\u{fc5e}'..='\u{fc63}'
            | '\u{fdfa}'..='\u{fdfb}'
            | '\u{fe70}'..='\u{fe7e}'
            | '\u{1f130}'..='\u{1f189}'
    );
    c.is_ascii_digit() || (c.is_alphabetic() && !is_symbol)
}

#[derive(Default)]
pub(super) struct Text {
    text: String,
    depth: usize,
}

impl Text {
    pub fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth.min(MOST_INDENTS)));
        self.text.extend([line, "\n"]);
    }

    /// Lines between two others, indented.
    pub fn block(&mut self, opening: &str, lines: impl IntoIterator<Item = String>, closing: &str) {
        self.line(opening);
        self.depth += 1;
        for line in lines {
            self.line(&line);
        }
        self.depth -= 1;
        self.line(closing);
    }

    /// Starts a prim. `head` is its specifier and its type.
    pub fn open(&mut self, head: &str, name: &Name, mut metadata: Vec<String>) -> Result<()> {
        check_depth(self.depth + 1)?;
        if let Some(display) = name.display {
            let plain = display.replace(char::is_control, "_").replace('\\', "\\\\").replace('"', "\\\"");
            metadata.push(format!("displayName = \"{plain}\""));
        }
        if !self.text.ends_with("{\n") {
            self.text += "\n";
        }
        if metadata.is_empty() {
            self.line(&format!("{head} \"{}\"", name.identifier));
        } else {
            self.block(&format!("{head} \"{}\" (", name.identifier), metadata, ")");
        }
        self.line("{");
        self.depth += 1;
        Ok(())
    }

    pub fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    pub fn value(&mut self, declaration: &str, value: impl Display) {
        self.line(&format!("{declaration} = {value}"));
    }

    pub fn token(&mut self, declaration: &str, token: &str) {
        self.value(declaration, format_args!("\"{token}\""));
    }

    /// An empty list is left out.
    pub fn list(&mut self, declaration: &str, items: impl IntoIterator<Item = impl ToString>) {
        let items = array(items);
        if items != "[]" {
            self.value(declaration, items);
        }
    }

    pub fn primvar(&mut self, declaration: &str, items: impl IntoIterator<Item = String>, interpolation: &str) {
        let opening = format!("{declaration} = {} (", array(items));
        self.block(&opening, [format!("interpolation = \"{interpolation}\"")], ")");
    }

    pub fn samples(&mut self, declaration: &str, samples: impl IntoIterator<Item = (f64, String)>) {
        let lines = samples.into_iter().map(|(time, value)| format!("{}: {value},", number(time)));
        self.block(&format!("{declaration}.timeSamples = {{"), lines, "}");
    }

    pub fn finish(self) -> String {
        self.text
    }
}
