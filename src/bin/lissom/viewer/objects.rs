//! A scene's nodes as the rows of a tree. Rows are listed once for each change, so that drawing costs only those on show.

use std::collections::BTreeSet;

use lissom::Scene;

/// A larger tree opens with only its roots unfolded.
const MOST_UNFOLDED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row {
    pub node: usize,
    pub depth: usize,
}

#[derive(Default)]
pub(super) struct Objects {
    roots: Vec<usize>,
    children: Vec<Vec<usize>>,
    is_unfolded: Vec<bool>,
    pub search: String,
    pub rows: Vec<Row>,
    /// The last node that was looked for, with a number that rises each time.
    pub found: Option<(usize, u64)>,
}

pub(super) fn name_of(scene: &Scene, node: usize) -> String {
    match scene.nodes()[node].name() {
        "" => format!("Object {}", node + 1),
        name => lissom::printable(name),
    }
}

/// The nodes to hide, so that only those `kept` are left, with all that is under them.
pub(super) fn all_but(scene: &Scene, kept: &BTreeSet<usize>) -> BTreeSet<usize> {
    let (mut is_on_the_way, mut is_within) = (vec![false; scene.nodes().len()], Vec::new());
    for &node in kept {
        scene.lineage(node).for_each(|above| is_on_the_way[above] = true);
    }
    let mut hidden = BTreeSet::new();
    for (index, node) in scene.nodes().iter().enumerate() {
        is_within.push(kept.contains(&index) || node.parent().is_some_and(|parent| is_within[parent]));
        if !is_within[index] && !is_on_the_way[index] && node.parent().is_none_or(|parent| is_on_the_way[parent]) {
            hidden.insert(index);
        }
    }
    hidden
}

impl Objects {
    pub fn new(scene: &Scene) -> Self {
        let nodes = scene.nodes();
        let mut objects = Self { children: vec![Vec::new(); nodes.len()], ..Self::default() };
        for (index, node) in nodes.iter().enumerate() {
            node.parent().map_or(&mut objects.roots, |parent| &mut objects.children[parent]).push(index);
            objects.is_unfolded.push(nodes.len() <= MOST_UNFOLDED || node.parent().is_none());
        }
        objects.list(scene);
        objects
    }

    pub fn children(&self, node: usize) -> &[usize] {
        &self.children[node]
    }

    /// None for a node with nothing under it.
    pub fn is_unfolded(&self, node: usize) -> Option<bool> {
        (!self.children[node].is_empty()).then(|| self.is_unfolded[node] || !self.search.is_empty())
    }

    pub fn toggle(&mut self, scene: &Scene, node: usize) {
        self.is_unfolded[node] ^= true;
        self.list(scene);
    }

    pub fn search_for(&mut self, scene: &Scene, text: String) {
        self.search = text;
        self.list(scene);
    }

    /// Makes sure that a node has a row.
    pub fn find(&mut self, scene: &Scene, node: usize) {
        self.found = Some((node, self.found.map_or(0, |(_, count)| count + 1)));
        if self.row_of(node).is_none() {
            scene.lineage(node).skip(1).for_each(|above| self.is_unfolded[above] = true);
            self.search_for(scene, String::new());
        }
    }

    pub fn row_of(&self, node: usize) -> Option<usize> {
        self.rows.iter().position(|row| row.node == node)
    }

    /// A search leaves the nodes whose names hold its text, and those above them.
    fn list(&mut self, scene: &Scene) {
        let wanted = self.search.trim().to_lowercase();
        let mut is_listed = vec![wanted.is_empty(); scene.nodes().len()];
        for (index, node) in scene.nodes().iter().enumerate().rev().filter(|_| !wanted.is_empty()) {
            is_listed[index] |= name_of(scene, index).to_lowercase().contains(&wanted);
            if let Some(parent) = node.parent() {
                is_listed[parent] |= is_listed[index];
            }
        }
        self.rows.clear();
        let mut pending: Vec<Row> = self.roots.iter().rev().map(|&node| Row { node, depth: 0 }).collect();
        while let Some(row) = pending.pop() {
            if is_listed[row.node] {
                self.rows.push(row);
                if self.is_unfolded(row.node) == Some(true) {
                    pending
                        .extend(self.children[row.node].iter().rev().map(|&node| Row { node, depth: row.depth + 1 }));
                }
            }
        }
    }
}
