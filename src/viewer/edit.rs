//! Changes to a model, as plain values.

use crate::geometry::Edge;
use crate::geometry::free_form::Smoothing;
use crate::{Model, Result, Scheme};

/// An edge of one of the model's cages.
pub(super) type CageEdge = (usize, Edge);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edit {
    /// A new sharpness for each edge. None makes it a plain edge again.
    Creases(Vec<(CageEdge, Option<f32>)>),
    Scheme(Scheme),
    Smoothing(Smoothing),
}

impl Edit {
    pub fn apply(&self, model: &mut Model) -> Result<()> {
        match self {
            Self::Creases(edges) => {
                edges.iter().for_each(|&((cage, edge), sharpness)| model.cages[cage].set_edge(edge, sharpness))
            }
            Self::Scheme(scheme) => model.cages.iter_mut().for_each(|cage| cage.set_scheme(*scheme)),
            Self::Smoothing(smoothing) => model.smooth_polylines(*smoothing)?,
        }
        Ok(())
    }
}
