//! The groups and materials that faces refer to.

use std::sync::Arc;

use super::material::Material;

/// A named group of faces with one material.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Subset {
    pub group: Option<String>,
    /// An index into the materials.
    pub material: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Looks {
    /// What faces refer to. An index past the end means no group and no material.
    pub subsets: Vec<Subset>,
    pub materials: Vec<Arc<Material>>,
}

/// It holds no NaN. This lets two `Arc`s of the same looks compare equal at once.
impl Eq for Looks {}

impl Looks {
    pub fn subset(&self, index: u32) -> &Subset {
        static PLAIN: Subset = Subset { group: None, material: None };
        self.subsets.get(index as usize).unwrap_or(&PLAIN)
    }

    /// A subset's material, if the files say more of it than its name.
    pub fn material_of(&self, subset: u32) -> Option<usize> {
        self.subset(subset).material.filter(|&material| self.materials[material].is_defined)
    }

    pub fn is_textured(&self, subset: u32) -> bool {
        self.material_of(subset).is_some_and(|material| self.materials[material].maps.iter().next().is_some())
    }
}
