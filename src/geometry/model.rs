//! Everything that one file holds.

use std::sync::Arc;

use glam::DVec3;

use super::{Bounds, Cage};

/// Control geometry, ready to tessellate. Cloning one is cheap.
///
/// Read one with [`Model::open`], or make one from a [`Cage`] with `into`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The subdivision cages.
    pub cages: Vec<Cage>,
    /// What faces refer to for their group and material. An index past the end means neither.
    pub(crate) parts: Arc<Vec<Part>>,
    /// The direction that the file calls up, if it says.
    pub(crate) up: Option<DVec3>,
}

/// A named group of faces with one material.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub group: Option<String>,
    /// An index into the model's materials.
    pub material: Option<usize>,
}

impl Model {
    /// The control points that shape something.
    pub(crate) fn control_points(&self) -> impl Iterator<Item = DVec3> {
        self.cages.iter().flat_map(|cage| cage.topology.vertices().map(|vertex| cage.point(vertex)))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(self.control_points())
    }

    pub(crate) fn material_of(&self, part: u32) -> Option<usize> {
        self.parts.get(part as usize)?.material
    }
}

impl From<Cage> for Model {
    fn from(cage: Cage) -> Self {
        Self { cages: vec![cage], ..Self::default() }
    }
}
