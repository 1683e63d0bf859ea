//! How OBJ's statements are spelled, for control geometry and triangles alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pools::Reference;
use crate::error::printable;
use crate::io::numbers::push_real;
use crate::scene::{Looks, Scene};

/// What `usemtl` takes to mean no material.
pub(super) const NO_MATERIAL: [&str; 3] = ["(null)", "None", ""];

/// A keyword and numbers, with no line end.
pub(super) fn numbers<T: zmij::Float>(keyword: &str, values: impl IntoIterator<Item = T>) -> String {
    let mut line = keyword.to_owned();
    push_numbers(&mut line, values);
    line
}

pub(super) fn push_numbers<T: zmij::Float>(line: &mut String, values: impl IntoIterator<Item = T>) {
    for value in values {
        line.push(' ');
        push_real(line, value);
    }
}

/// A name that cannot end its line, start a comment or join the next line.
pub(super) fn plain_name(name: &str) -> String {
    let name = printable(name)
        .split_whitespace()
        .map(|word| if matches!(word, "#" | "\\") { "_" } else { word })
        .collect::<Vec<_>>()
        .join(" ");
    name.strip_suffix('\\').map_or_else(|| name.clone(), |start| format!("{start}_"))
}

/// OBJ knows a material only by its name, so each gets one of its own.
pub(super) fn material_names(looks: &Looks) -> Vec<String> {
    let mut taken: FxHashSet<String> = NO_MATERIAL.map(str::to_owned).into_iter().collect();
    let mut last_suffixes: FxHashMap<String, usize> = FxHashMap::default();
    let mut names = Vec::new();
    for material in &looks.materials {
        let stem = plain_name(&material.name);
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            let suffix = last_suffixes.entry(stem.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        names.push(name);
    }
    names
}

/// The group of each node's faces, where they have none of their own: its name, or else its nearest ancestor's.
pub(super) fn node_groups(scene: &Scene) -> Vec<Option<&str>> {
    let mut groups: Vec<Option<&str>> = Vec::with_capacity(scene.nodes().len());
    for node in scene.nodes() {
        let own = Some(node.name()).filter(|name| !name.trim().is_empty());
        groups.push(own.or_else(|| groups[node.parent()?]));
    }
    groups
}

/// Statements, and the group and material that they leave in force.
pub(super) struct Text<'a> {
    pub lines: String,
    looks: &'a Looks,
    pub material_names: Vec<String>,
    group: Option<&'a str>,
    material: Option<usize>,
}

impl<'a> Text<'a> {
    pub fn new(looks: &'a Looks) -> Self {
        Self { lines: String::new(), looks, material_names: material_names(looks), group: None, material: None }
    }

    /// To follow other text, which may have left any of the groups and materials in force.
    pub fn continuing(looks: &'a Looks) -> Self {
        let group = looks.subsets.iter().any(|subset| subset.group.is_some()).then_some("");
        let material = looks.materials.first().map(|_| usize::MAX);
        Self { group, material, ..Self::new(looks) }
    }

    pub fn line(&mut self, line: &str) {
        self.lines.push_str(line);
        self.lines.push('\n');
    }

    pub fn extend(&mut self, lines: impl IntoIterator<Item = String>) {
        lines.into_iter().for_each(|line| self.line(&line));
    }

    pub fn numbers<T: zmij::Float>(&mut self, keyword: &str, values: impl IntoIterator<Item = T>) {
        self.lines.push_str(keyword);
        push_numbers(&mut self.lines, values);
        self.lines.push('\n');
    }

    /// A `v`, with its weight or its colour after it.
    pub fn point<T: zmij::Float>(&mut self, position: [f64; 3], more: impl IntoIterator<Item = T>) {
        self.lines.push('v');
        push_numbers(&mut self.lines, position);
        self.numbers("", more);
    }

    /// A face, a line, a curve or a surface.
    pub fn element(&mut self, opening: &str, references: impl IntoIterator<Item = Reference>) {
        self.lines.push_str(opening);
        for Reference { vertex, uv, normal } in references {
            self.index(" ", vertex);
            if let Some(uv) = uv {
                self.index("/", uv);
            }
            if let Some(normal) = normal {
                self.index(if uv.is_some() { "/" } else { "//" }, normal);
            }
        }
        self.lines.push('\n');
    }

    fn index(&mut self, before: &str, from_zero: u32) {
        self.lines.push_str(before);
        self.lines.push_str(itoa::Buffer::new().format(u64::from(from_zero) + 1));
    }

    /// Puts a subset's group and material in force. `node_group` serves if it has no group.
    pub fn enter(&mut self, subset: u32, node_group: Option<&'a str>) {
        let subset = self.looks.subset(subset);
        let group = subset.group.as_deref().or(node_group);
        if group != self.group {
            self.line(&format!("g {}", plain_name(group.unwrap_or("default"))));
            self.group = group;
        }
        if subset.material != self.material {
            let name = subset.material.map_or(NO_MATERIAL[0], |material| &self.material_names[material]);
            self.lines.extend(["usemtl ", name, "\n"]);
            self.material = subset.material;
        }
    }
}
