//! The stage as it has been read, before instances are expanded. What several prims refer to is held once, so the
//! size of the scene is known before memory is taken for it.

use std::rc::Rc;
use std::sync::Arc;

use glam::DAffine3;

use super::depth::check_depth;
use super::instancer::Instancer;
use crate::error::{Result, bail};
use crate::geometry::Splines;
use crate::limits::MAX_NODES;
use crate::scene::{Deformation, Samples, Shape};

/// A key of `customData`. It marks a prim that lissom wrote to hold its parent's shape, or the scene's roots.
pub(super) const PART_OF_PARENT: &str = "lissomPartOfParent";

/// Where a node is in its parent's frame.
#[derive(Clone, Default)]
pub(super) struct Placement {
    /// Whether that frame is the world's, whatever the parent.
    pub resets: bool,
    /// At the start.
    pub pose: DAffine3,
    pub samples: Option<Rc<Samples<DAffine3>>>,
    /// None if it is always shown.
    pub visibility: Option<Rc<Samples<bool>>>,
}

impl Placement {
    pub fn is_animated(&self) -> bool {
        self.samples.is_some() || self.visibility.is_some()
    }

    pub fn is_identity(&self) -> bool {
        !self.resets && !self.is_animated() && self.pose == DAffine3::IDENTITY
    }
}

#[derive(Clone)]
pub(super) enum Geometry {
    Whole(Shape, Option<Arc<Deformation>>),
    /// A surface that may be sewn to those of other prims.
    Patch(Splines),
}

impl Geometry {
    /// None if it is empty.
    pub fn still(shape: impl Into<Shape>) -> Option<Self> {
        let shape = shape.into();
        shape.splines().is_none_or(|splines| !splines.is_empty()).then_some(Self::Whole(shape, None))
    }
}

/// A prim, and all that is under it.
#[derive(Clone)]
pub(super) struct Branch {
    pub name: String,
    /// None if it needs no node, and what it holds goes to its parent's.
    pub placement: Option<Placement>,
    pub geometry: Option<Geometry>,
    pub below: Below,
}

#[derive(Clone)]
pub(super) enum Below {
    /// Each use gets shapes of its own.
    Children(Rc<Family>),
    /// All uses show the same shapes.
    Prototype(Rc<Family>),
    Instances(Rc<Instances>),
}

/// How much some branches come to.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    /// At most.
    pub nodes: usize,
    pub depth: usize,
}

impl Size {
    /// Counts in a node, and what is under it.
    pub fn add_node(&mut self, below: Self) -> Result<()> {
        self.nodes += 1 + below.nodes;
        self.depth = self.depth.max(1 + below.depth);
        if self.nodes > MAX_NODES {
            bail!(Limit: "the stage would expand to more nodes than the limit of {MAX_NODES}");
        }
        check_depth(self.depth)
    }
}

#[derive(Default)]
pub(super) struct Family {
    pub branches: Vec<Branch>,
    pub size: Size,
}

impl Family {
    pub fn push(&mut self, branch: Branch) -> Result<()> {
        let below = branch.below.size();
        self.size.add_node(below)?;
        self.branches.push(branch);
        Ok(())
    }
}

impl Below {
    pub fn size(&self) -> Size {
        match self {
            Self::Children(family) | Self::Prototype(family) => family.size,
            Self::Instances(instances) => instances.size,
        }
    }
}

/// What each instance's node shows.
#[derive(Clone)]
pub(super) struct Prototype {
    pub name: String,
    /// From the frame of `family` to the instance's.
    pub pose: DAffine3,
    pub family: Rc<Family>,
    /// Of what is under the instance's node.
    pub size: Size,
}

pub(super) struct Instances {
    pub instancer: Instancer,
    /// None for one that is unused, or shows nothing.
    pub prototypes: Vec<Option<Prototype>>,
    pub size: Size,
}
