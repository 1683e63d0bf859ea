//! What changes with time in a scene.

use std::sync::Arc;

use glam::DAffine3;

use super::deformation::Deformation;
use super::samples::Samples;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Animation {
    /// The first and last time codes.
    pub range: [f64; 2],
    pub codes_per_second: f64,
    /// Each by the index of the node.
    pub transforms: Vec<(usize, Samples<DAffine3>)>,
    pub visibilities: Vec<(usize, Samples<bool>)>,
    /// By the index of the shape, which is a cage.
    pub deformations: Vec<(usize, Arc<Deformation>)>,
}

/// It holds no NaN. This lets two `Arc`s of one animation compare equal at once.
impl Eq for Animation {}

impl Animation {
    /// The times of the first and last samples, if anything changes.
    pub fn span(&self) -> Option<[f64; 2]> {
        let transforms = self.transforms.iter().flat_map(|(_, samples)| samples.times());
        let visibilities = self.visibilities.iter().flat_map(|(_, samples)| samples.times());
        let deformations = self.deformations.iter().flat_map(|(_, deformation)| deformation.times());
        let spans = transforms.chain(visibilities).chain(deformations).map(|time| [time, time]);
        spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// `places` has each node's new index, or None if it is gone.
    pub(super) fn renumber_nodes(&mut self, places: &[Option<usize>]) {
        fn renumbered<T>(tracks: Vec<(usize, T)>, places: &[Option<usize>]) -> Vec<(usize, T)> {
            tracks.into_iter().filter_map(|(node, samples)| Some((places[node]?, samples))).collect()
        }
        self.transforms = renumbered(std::mem::take(&mut self.transforms), places);
        self.visibilities = renumbered(std::mem::take(&mut self.visibilities), places);
    }
}
