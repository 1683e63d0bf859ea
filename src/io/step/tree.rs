//! Expands an assembly into nodes, and finds the colours that each body is shown in.

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::assembly::{Assembly, Member, Part};
use super::links::meaningful;
use super::styles::Styles;
use super::syntax::Id;
use super::topology::Origin;
use crate::error::{Result, bail};
use crate::limits::MAX_NODES;

pub(super) struct TreeNode {
    pub name: Rc<str>,
    pub parent: Option<usize>,
    pub parent_from_node: DAffine3,
    /// An index into the tree's coats.
    pub coat: Option<usize>,
}

/// A body, and the colours that it has from outside.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Coat {
    pub body: usize,
    /// For faces that have no colour of their own, nor from their shell.
    subset: Option<u32>,
    /// Colours that occurrences give to single faces and shells.
    items: Rc<BTreeMap<Id, u32>>,
}

impl Coat {
    pub fn subset_of(&self, origin: Origin, styles: &Styles) -> u32 {
        let own = [origin.face.id(), origin.shell.id()].into_iter();
        own.filter_map(|item| self.items.get(&item).copied().or(styles.of(item)))
            .chain(self.subset)
            .next()
            .unwrap_or(u32::MAX)
    }
}

/// What the occurrences above a node say of its colours.
#[derive(Clone, Default)]
struct Tint {
    /// That of the nearest coloured occurrence or assembly.
    subset: Option<u32>,
    /// Whether that is the node's own occurrence.
    is_own: bool,
    items: Rc<BTreeMap<Id, u32>>,
    /// The occurrences above that some style names.
    path: Rc<[Id]>,
}

impl Tint {
    /// Real paths have a handful. With no bound, a deep assembly would take the square of its depth.
    const MAX_PATH: usize = 64;

    fn inside(&self, occurrence: Id, styles: &Styles) -> Self {
        let own = styles.of(occurrence);
        let mut tint = Self { subset: own.or(self.subset), is_own: own.is_some(), ..self.clone() };
        if styles.overrides(occurrence).is_empty() || self.path.len() == Self::MAX_PATH {
            return tint;
        }
        tint.path = self.path.iter().copied().chain([occurrence]).collect();
        let mut items = Vec::new();
        for style in styles.overrides(occurrence) {
            match style.item {
                _ if !style.occurrences.iter().all(|needed| tint.path.contains(needed)) => {}
                Some(item) => items.push((item, style.subset)),
                None => (tint.subset, tint.is_own) = (Some(style.subset), true),
            }
        }
        if !items.is_empty() {
            Rc::make_mut(&mut tint.items).extend(items);
        }
        tint
    }
}

#[derive(Default)]
pub(super) struct Tree {
    /// Parents come first.
    pub nodes: Vec<TreeNode>,
    pub coats: Vec<Coat>,
    index_of_coat: FxHashMap<Coat, usize>,
}

impl Tree {
    /// Parts with no body anywhere under them are left out.
    pub fn expand(assembly: &Assembly, styles: &Styles) -> Result<Self> {
        let sizes = sizes(&assembly.parts)?;
        let roots = roots(&assembly.parts);
        if roots.iter().fold(0, |sum: usize, &root| sum.saturating_add(sizes[root])) > MAX_NODES {
            bail!(Limit: "the assembly has more nodes than the limit of {MAX_NODES}");
        }
        let names: Vec<Rc<str>> = assembly.parts.iter().map(|part| part.name.as_str().into()).collect();
        let body_names: Vec<Option<Rc<str>>> = (assembly.bodies.iter())
            .map(|(body, _)| meaningful(body.own::<1>("REPRESENTATION_ITEM", 0)[0].string()).map(Rc::from))
            .collect();

        let mut tree = Self::default();
        let mut pending: Vec<_> =
            roots.iter().rev().map(|&root| (root, None, DAffine3::IDENTITY, Tint::default())).collect();
        while let Some((index, parent, parent_from_node, tint)) = pending.pop() {
            if sizes[index] == 0 {
                continue;
            }
            let (part, node) = (&assembly.parts[index], tree.nodes.len());
            tree.nodes.push(TreeNode { name: Rc::clone(&names[index]), parent, parent_from_node, coat: None });
            for member in &part.members {
                let coat = Some(tree.coat(assembly, part, member, &tint, styles));
                if is_one_body(part) {
                    tree.nodes[node].coat = coat;
                    tree.nodes[node].parent_from_node *= member.part_from_body;
                } else {
                    let name = Rc::clone(body_names[member.body].as_ref().unwrap_or(&names[index]));
                    tree.nodes.push(TreeNode {
                        name,
                        parent: Some(node),
                        parent_from_node: member.part_from_body,
                        coat,
                    });
                }
            }
            for child in part.children.iter().rev() {
                pending.push((child.part, Some(node), child.parent_from_child, tint.inside(child.occurrence, styles)));
            }
        }
        Ok(tree)
    }

    /// The innermost colour wins, except that an occurrence's replaces that of its part as a whole. A part's only body
    /// counts as the whole of it.
    fn coat(&mut self, assembly: &Assembly, part: &Part, member: &Member, tint: &Tint, styles: &Styles) -> usize {
        let item = assembly.bodies[member.body].0.id();
        let of_occurrence = tint.subset.filter(|_| tint.is_own);
        let subset = (tint.items.get(&item).copied())
            .or(of_occurrence.filter(|_| is_one_body(part)))
            .or(styles.of(item))
            .or(of_occurrence)
            .or(member.representations.iter().find_map(|&representation| styles.of(representation)))
            .or(tint.subset);
        let coat = Coat { body: member.body, subset, items: Rc::clone(&tint.items) };
        *self.index_of_coat.entry(coat).or_insert_with_key(|coat| {
            self.coats.push(coat.clone());
            self.coats.len() - 1
        })
    }
}

/// Such a part is one node. Any other has a node of its own, and one under that for each body.
fn is_one_body(part: &Part) -> bool {
    part.members.len() == 1 && part.children.is_empty()
}

fn roots(parts: &[Part]) -> Vec<usize> {
    let mut is_root = vec![true; parts.len()];
    parts.iter().flat_map(|part| &part.children).for_each(|child| is_root[child.part] = false);
    (0..parts.len()).filter(|&part| is_root[part] || parts[part].is_top_product).collect()
}

/// How many nodes each part comes to, which is 0 if it shows nothing. It is an error for one to contain itself.
fn sizes(parts: &[Part]) -> Result<Vec<usize>> {
    let (mut sizes, mut is_entered) = (vec![None; parts.len()], vec![false; parts.len()]);
    // Each part on the way down, and how many of its children have been visited.
    let mut path = Vec::new();
    for start in 0..parts.len() {
        if !std::mem::replace(&mut is_entered[start], true) {
            path.push((start, 0));
        }
        while let Some((index, visited)) = path.pop() {
            let part = &parts[index];
            if let Some(child) = part.children.get(visited) {
                path.push((index, visited + 1));
                if !std::mem::replace(&mut is_entered[child.part], true) {
                    path.push((child.part, 0));
                } else if sizes[child.part].is_none() {
                    return Err(parts[child.part].record.error("the assembly contains itself"));
                }
            } else {
                let children = part.children.iter().filter_map(|child| sizes[child.part]);
                let below = children.fold(part.members.len(), usize::saturating_add);
                sizes[index] = Some(if below == 0 || is_one_body(part) { below } else { below.saturating_add(1) });
            }
        }
    }
    Ok(sizes.into_iter().flatten().collect())
}
