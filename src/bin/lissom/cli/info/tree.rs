//! A scene's hierarchy as a list of rows, with like siblings counted as one.

use std::collections::HashMap;

use lissom::{Scene, Shape};
use serde_json::{Value, json};

/// A node, with any siblings that have the same name and shape, and like children.
pub(super) struct Row<'a> {
    pub name: &'a str,
    pub depth: usize,
    pub count: u64,
    /// Those of its own shape, if it has one.
    pub faces: Option<usize>,
    /// None unless that shape has spline surfaces.
    pub is_closed: Option<bool>,
}

pub(super) struct Tree<'a> {
    /// Each comes before its children.
    pub rows: Vec<Row<'a>>,
    pub left_out: usize,
}

/// One of some like siblings, and how many they are.
type Group = (usize, u64);

impl<'a> Tree<'a> {
    /// The deepest rows are left out first, so that one large branch does not hide the others.
    pub fn of(scene: &'a Scene, most_rows: usize) -> Self {
        let (nodes, groups) = (scene.nodes(), groups_by_parent(scene));
        let (mut all, mut at_depths) = (Vec::new(), Vec::new());
        let mut waiting: Vec<(Group, usize)> = groups[nodes.len()].iter().rev().map(|&root| (root, 0)).collect();
        while let Some(((node, count), depth)) = waiting.pop() {
            all.push((node, count, depth));
            at_depths.resize(at_depths.len().max(depth + 1), 0);
            at_depths[depth] += 1;
            waiting.extend(groups[node].iter().rev().map(|&child| (child, depth + 1)));
        }
        let mut spare = most_rows;
        for room in &mut at_depths {
            *room = spare.min(*room);
            spare -= *room;
        }

        let (mut rows, mut closed) = (Vec::new(), HashMap::new());
        for &(node, count, depth) in &all {
            if at_depths[depth] > 0 {
                at_depths[depth] -= 1;
                let (name, shape) = (nodes[node].name(), nodes[node].shape());
                let faces = shape.map(|shape| face_count(&scene.shapes()[shape]));
                let is_closed = shape.filter(|_| faces != Some(0)).and_then(|shape| {
                    let splines = scene.shapes()[shape].splines()?;
                    Some(*closed.entry(shape).or_insert_with(|| splines.is_closed()))
                });
                rows.push(Row { name, depth, count, faces, is_closed });
            }
        }
        Self { left_out: all.len() - rows.len(), rows }
    }

    pub fn to_json(&self) -> Value {
        let row = |&Row { name, depth, count, faces, is_closed }: &Row| json!({ "name": name, "depth": depth, "count": count, "faces": faces, "closed": is_closed });
        self.rows.iter().map(row).collect()
    }
}

fn face_count(shape: &Shape) -> usize {
    shape.cage().map_or(0, |cage| cage.face_count()) + shape.splines().map_or(0, |splines| splines.surface_count())
}

/// For each node its children, and then the roots. Those that are hidden are left out.
fn groups_by_parent(scene: &Scene) -> Vec<Vec<Group>> {
    let nodes = scene.nodes();
    let mut groups: Vec<Vec<Group>> = vec![Vec::new(); nodes.len() + 1];
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !node.is_hidden()) {
        groups[node.parent().unwrap_or(nodes.len())].push((index, 1));
    }
    // Like nodes get the same number. A child comes after its parent, so going backwards it has one already.
    let (mut likenesses, mut numbers) = (vec![0; nodes.len()], HashMap::new());
    for parent in (0..nodes.len()).rev().chain([nodes.len()]) {
        let (mut merged, mut places) = (Vec::<Group>::new(), HashMap::new());
        for &(child, _) in &groups[parent] {
            let place = *places.entry(likenesses[child]).or_insert(merged.len());
            if place == merged.len() {
                merged.push((child, 0));
            }
            merged[place].1 += 1;
        }
        if let Some(node) = nodes.get(parent) {
            let children: Vec<(usize, u64)> = merged.iter().map(|&(child, count)| (likenesses[child], count)).collect();
            let next = numbers.len();
            likenesses[parent] = *numbers.entry((node.name(), node.shape(), children)).or_insert(next);
        }
        groups[parent] = merged;
    }
    groups
}
