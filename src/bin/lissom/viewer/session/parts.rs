//! Taking a scene apart: selecting its nodes, hiding them, and cutting through them.

use std::collections::{BTreeMap, BTreeSet};

use lissom::glam::{DAffine3, DVec3};
use lissom::{Bounds, Scene, Section};

use super::Session;
use crate::viewer::action::Tab;
use crate::viewer::document::Hidden;
use crate::viewer::objects::{all_but, name_of};

/// Each selected instance has a box drawn round it, up to this many.
const MOST_BOXES: usize = 200;

/// What is shown of some nodes.
pub(in crate::viewer) fn only(scene: &Scene, nodes: &BTreeSet<usize>) -> Scene {
    let mut kept = scene.clone();
    all_but(scene, nodes).into_iter().for_each(|node| _ = kept.set_hidden(node, true));
    kept
}

impl Session {
    /// With `adds`, the node joins the selected parts or leaves them.
    pub(super) fn select_part(&mut self, node: Option<usize>, adds: bool) {
        if !adds {
            self.select(BTreeSet::new(), false);
            self.parts.clear();
        }
        if let Some(node) = node.filter(|&node| node < self.document.scene().nodes().len())
            && !self.parts.remove(&node)
        {
            self.parts.insert(node);
            self.objects.find(self.document.scene(), node);
        }
        self.forget_derived();
    }

    /// The name of the selected part, or their number.
    pub fn parts_text(&self) -> Option<String> {
        let &first = self.parts.first()?;
        Some(if self.parts.len() == 1 {
            name_of(self.document.scene(), first)
        } else {
            format!("{} parts", self.parts.len())
        })
    }

    /// The box of each selected instance in its shape's frame, and where that is. Where all that is shown is
    /// selected, none is needed.
    pub fn part_boxes(&self) -> &[(Bounds, DAffine3)] {
        self.derived.part_boxes.get_or_init(|| {
            let scene = self.document.scene();
            if self.parts.is_empty() || !self.selection.is_empty() {
                return Vec::new();
            }
            let bounds_of = |shape: usize| {
                let mut alone = Scene::default();
                let shape = alone.add_shape(scene.shapes()[shape].clone());
                _ = alone.add_node("", None, Some(shape));
                alone.bounds()
            };
            let selected = only(scene, &self.parts);
            if selected.instances().len() == scene.instances().len() {
                return Vec::new();
            }
            let mut known = BTreeMap::new();
            let mut box_of = |shape| *known.entry(shape).or_insert_with(|| bounds_of(shape));
            selected.instances().iter().take(MOST_BOXES).map(|it| (box_of(it.shape), it.world_from_shape)).collect()
        })
    }

    /// The parts that have boxes, unless the shading's colours have a meaning.
    pub fn tinted_parts(&self) -> BTreeSet<usize> {
        if self.part_boxes().is_empty() || self.is_inspecting() { BTreeSet::new() } else { self.parts.clone() }
    }

    pub fn hidden(&self) -> &Hidden {
        &self.document.version().hidden
    }

    pub fn hide(&mut self, nodes: BTreeSet<usize>) {
        if let Err(error) = self.document.hide(&nodes.into()) {
            return self.note(format!("That cannot be hidden: {error}."));
        }
        self.marked.clear();
        self.follow_instances();
        self.selection.retain(|element| self.marked.contains_key(&element.shape()));
        self.forget_derived();
    }

    /// Whether a node is hidden, or lies under one that is.
    pub fn is_hidden(&self, node: usize) -> bool {
        self.document.scene().lineage(node).any(|above| self.hidden().contains(&above))
    }

    /// Whether the user has hidden all that there is.
    pub fn is_all_hidden(&self) -> bool {
        !self.hidden().is_empty() && self.document.scene().instances().is_empty()
    }

    /// Showing a node under a hidden one shows nothing else.
    pub(super) fn toggle_hidden(&mut self, node: usize) {
        let mut hidden = BTreeSet::clone(self.hidden());
        if self.is_hidden(node) {
            let way: Vec<usize> = self.document.scene().lineage(node).collect();
            for &above in way.iter().rev() {
                if hidden.remove(&above) && above != node {
                    hidden.extend(self.objects.children(above));
                }
            }
        } else {
            hidden.insert(node);
        }
        self.hide(hidden);
    }

    pub(super) fn hide_selection(&mut self) {
        if self.parts.is_empty() {
            return self.note("Click a part first, to hide it.");
        }
        self.hide(self.hidden().union(&self.parts).copied().collect());
        self.select_part(None, false);
        self.note("Hidden. U shows everything again.");
    }

    pub(super) fn show_all(&mut self) {
        self.before_isolation = None;
        self.hide(BTreeSet::new());
    }

    pub fn is_isolating(&self) -> bool {
        self.before_isolation.is_some()
    }

    /// The second time brings back what was shown, and the camera.
    pub(super) fn toggle_isolation(&mut self) {
        if let Some((hidden, camera)) = self.before_isolation.take() {
            self.hide(BTreeSet::clone(&hidden));
            self.camera = camera;
        } else if self.parts.is_empty() {
            self.note("Click a part first, to isolate it.");
        } else {
            self.before_isolation = Some((self.hidden().clone(), self.camera));
            self.hide(all_but(self.document.scene(), &self.parts));
            self.frame_model();
        }
    }

    /// The box round all that is shown.
    pub fn bounds(&self) -> &Bounds {
        self.derived.bounds.get_or_init(|| self.document.scene().bounds())
    }

    /// The plane across an axis through the middle of the selected parts, or of all, that opens them to the camera.
    pub fn section_across(&self, axis: usize) -> Section {
        let normal = DVec3::AXES[axis] * self.camera.axes().z_axis[axis].signum();
        let bounds =
            if self.parts.is_empty() { *self.bounds() } else { only(self.document.scene(), &self.parts).bounds() };
        Section::new(normal, normal.dot(bounds.min.midpoint(bounds.max)))
    }

    /// The least and the greatest distance at which a plane with this normal cuts anything.
    pub fn section_range(&self, normal: DVec3) -> [f64; 2] {
        let [a, b] = [self.bounds().min, self.bounds().max].map(|corner| corner.dot(normal));
        [a.min(b), a.max(b)]
    }

    pub(super) fn toggle_section(&mut self) {
        let facing = self.camera.axes().z_axis.abs().max_position();
        self.style.section = self.style.section.xor(Some(self.section_across(facing)));
        if self.style.section.is_some() {
            self.tab = Tab::Objects;
        }
    }

    pub(super) fn set_section(&mut self, section: Section) {
        let [least, most] = self.section_range(section.normal);
        self.style.section = Some(Section::new(section.normal, section.distance.clamp(least, most)));
    }
}
