//! Chooses the parts of a model by name.
//!
//! A part is a node, or a group within a node's shape. Its path is the names that lead to it, with unnamed nodes passed
//! over. A name matches the end of a path, or all of it if it starts with a slash.

use std::collections::{BTreeMap, BTreeSet};

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use lissom::{Error, Node, Result, Scene, printable};

/// How many of the names that exist an error offers.
const MOST_OFFERED: usize = 8;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Parts")]
pub(crate) struct PartOptions {
    /// Keep only the objects of this name or path, with their children; may be repeated
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub only: Vec<String>,
    /// Leave out the objects of this name or path, with their children; may be repeated
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub hide: Vec<String>,
}

/// What the options come to in one scene.
#[derive(Default)]
struct Choice {
    /// The topmost nodes under which nothing is kept.
    hidden: BTreeSet<usize>,
    /// Nodes whose children are wanted, but not their own shapes.
    emptied: Vec<usize>,
    /// By a shape and those of its groups that are kept, the nodes that show it so. None stands for all of it.
    shown: BTreeMap<(usize, Option<BTreeSet<String>>), Vec<usize>>,
}

impl PartOptions {
    pub fn is_empty(&self) -> bool {
        self.only.is_empty() && self.hide.is_empty()
    }

    /// Hides nodes, and takes groups out of shapes.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        let Choice { hidden, emptied, shown } = self.choose(scene)?;
        hidden.into_iter().try_for_each(|node| scene.set_hidden(node, true))?;
        emptied.into_iter().try_for_each(|node| scene.set_shape(node, None))?;
        let mut ways_shown = vec![0; scene.shapes().len()];
        shown.keys().for_each(|&(shape, _)| ways_shown[shape] += 1);
        for ((shape, groups), nodes) in shown {
            let Some(groups) = groups else { continue };
            let part = scene.with_groups(&scene.shapes()[shape], |group| groups.contains(group));
            if ways_shown[shape] == 1 {
                scene.shapes_mut()[shape] = part;
            } else {
                let copy = scene.add_shape(part);
                nodes.into_iter().try_for_each(|node| scene.set_shape(node, Some(copy)))?;
            }
        }
        Ok(())
    }

    /// The nodes to hide, for a scene whose shapes must stay as they are. So it is an error to ask for part of a shape.
    #[cfg(any(feature = "viewer", test))]
    pub fn hidden_nodes(&self, scene: &Scene) -> Result<BTreeSet<usize>> {
        let choice = self.choose(scene)?;
        if choice.shown.keys().any(|(_, groups)| groups.is_some()) {
            return Err(Error::new(
                "the viewer hides whole objects, and these are groups within one; render, export and info can hide them",
            ));
        }
        Ok(choice.hidden)
    }

    fn choose(&self, scene: &Scene) -> Result<Choice> {
        let mut choice = Choice::default();
        if self.is_empty() {
            return Ok(choice);
        }
        let nodes = scene.nodes();
        let groups: Vec<BTreeSet<&str>> = scene.shapes().iter().map(|shape| scene.groups(shape)).collect();
        let (mut only, mut hide) = (Names::new(&self.only, scene), Names::new(&self.hide, scene));
        let mut is_needed = vec![false; nodes.len()];
        let mut unwanted = Vec::new();
        // Children come first, so a node knows whether any of them is needed.
        for (index, node) in nodes.iter().enumerate().rev() {
            let mut is_kept = |group: &str| {
                let (is_chosen, is_hidden) = (only.cover(index, group), hide.cover(index, group));
                (is_chosen || self.only.is_empty()) && !is_hidden
            };
            if let Some(shape) = node.shape() {
                let kept: Vec<&str> = groups[shape].iter().copied().filter(|group| is_kept(group)).collect();
                if kept.is_empty() {
                    choice.emptied.extend(is_needed[index].then_some(index));
                } else {
                    let part = (kept.len() < groups[shape].len()).then(|| kept.into_iter().map(Into::into).collect());
                    choice.shown.entry((shape, part)).or_default().push(index);
                    is_needed[index] = true;
                }
            } else if is_kept("") {
                is_needed[index] = true;
            }
            match node.parent() {
                _ if !is_needed[index] => unwanted.push(index),
                Some(parent) => is_needed[parent] = true,
                None => {}
            }
        }
        if let Some(name) = only.unmatched().or(hide.unmatched()) {
            return Err(unknown(name, nodes.iter().map(Node::name).chain(groups.iter().flatten().copied())));
        }
        let shown: BTreeSet<usize> = choice.shown.values().flatten().copied().collect();
        if !scene.instances().iter().any(|instance| shown.contains(&instance.node)) {
            return Err(Error::new("--only and --hide leave nothing to show"));
        }
        choice.hidden.extend(unwanted.into_iter().filter(|&node| nodes[node].parent().is_none_or(|it| is_needed[it])));
        Ok(choice)
    }
}

/// The names that one option was given, and what they match.
struct Names<'a> {
    names: &'a [String],
    scene: &'a Scene,
    has_matched: Vec<bool>,
    /// For each node, whether it or an ancestor is named.
    is_covered: Vec<bool>,
}

impl<'a> Names<'a> {
    fn new(names: &'a [String], scene: &'a Scene) -> Self {
        let mut this = Self { names, scene, has_matched: vec![false; names.len()], is_covered: Vec::new() };
        for node in scene.nodes() {
            let is_named = this.matches(node.parent(), node.name());
            this.is_covered.push(is_named || node.parent().is_some_and(|parent| this.is_covered[parent]));
        }
        this
    }

    /// Whether a group of a node's shape is named, or lies under something that is.
    fn cover(&mut self, node: usize, group: &str) -> bool {
        let (mut is_covered, mut start) = (self.is_covered[node], 0);
        for end in group.match_indices('/').map(|(slash, _)| slash).chain([group.len()]) {
            is_covered |= self.matches(Some(node), &group[..end]);
            is_covered |= start > 0 && self.mark(|name| name == &group[start..end]);
            start = end + 1;
        }
        is_covered
    }

    fn matches(&mut self, parent: Option<usize>, own: &str) -> bool {
        let scene = self.scene;
        !own.is_empty() && self.mark(|name| ends_path(name, own, parent, scene))
    }

    /// Notes each name that passes, and says whether any does.
    fn mark(&mut self, passes: impl Fn(&str) -> bool) -> bool {
        let mut has_any = false;
        for (name, has_matched) in self.names.iter().zip(&mut self.has_matched) {
            if passes(name) {
                *has_matched = true;
                has_any = true;
            }
        }
        has_any
    }

    fn unmatched(&self) -> Option<&'a str> {
        Some(&self.names[self.has_matched.iter().position(|has_matched| !has_matched)?])
    }
}

/// Whether `name` matches the path of the part called `own`. It is not split, since a part's name may hold a slash.
fn ends_path(name: &str, own: &str, parent: Option<usize>, scene: &Scene) -> bool {
    let lineage = parent.into_iter().flat_map(|parent| scene.lineage(parent));
    let mut above = lineage.map(|node| scene.nodes()[node].name()).filter(|name| !name.is_empty());
    let mut rest = name.strip_suffix(own);
    loop {
        rest = match rest {
            None => return false,
            Some("") => return true,
            Some("/") => return above.next().is_none(),
            Some(rest) => above.next().and_then(|parent| rest.strip_suffix('/')?.strip_suffix(parent)),
        };
    }
}

/// Names that are like the one asked for are offered first.
fn unknown<'a>(name: &str, all: impl Iterator<Item = &'a str>) -> Error {
    let mut seen = BTreeSet::new();
    let mut known: Vec<&str> = all.filter(|known| !known.is_empty() && seen.insert(*known)).collect();
    let last = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    known.sort_by_cached_key(|known| !known.to_lowercase().contains(&last));
    let offered: Vec<String> = known.iter().take(MOST_OFFERED).map(|known| format!("\"{known}\"")).collect();
    let others = match known.len() {
        0 => "the model's parts have no names".into(),
        1..=MOST_OFFERED => format!("the model has {}", offered.join(", ")),
        count => format!("the model has {} and {} more", offered.join(", "), count - MOST_OFFERED),
    };
    Error::new(printable(&format!("no object is called \"{name}\"; {others}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only(name: &str) -> PartOptions {
        PartOptions { only: vec![name.into()], hide: Vec::new() }
    }

    #[test]
    fn the_nodes_to_hide_are_the_topmost_and_never_stand_for_part_of_a_shape() {
        let open = |name: &str| Scene::open(format!("{}/models/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap().0;
        let pulley = open("pulley.step");
        let hidden = only("sheave").hidden_nodes(&pulley).unwrap();
        assert_eq!(
            hidden.iter().map(|&node| pulley.nodes()[node].name()).collect::<Vec<_>>(),
            ["frame", "axle", "knob"]
        );
        assert!(only("stand").hidden_nodes(&open("globe.obj")).unwrap_err().to_string().contains("groups within one"));
    }
}
