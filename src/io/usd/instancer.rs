//! Where a `PointInstancer` puts its prototypes.

use glam::{DAffine3, DQuat, DVec3};
use rustc_hash::FxHashSet;

use super::attributes::{Attributes, Track};
use super::transform::finite;
use crate::error::{Result, bail};

pub(super) struct Instancer {
    pub prototypes: Vec<String>,
    /// Each instance that is shown: its place in the arrays, and its prototype's among the prototypes.
    pub shown: Vec<(usize, usize)>,
    positions: Track,
    orientations: Track,
    scales: Track,
}

impl Instancer {
    pub fn read(prim: &Attributes) -> Result<Self> {
        let (prototypes, choices) = (prim.prim.targets("prototypes"), prim.naturals("protoIndices")?);
        if let Some(choice) = choices.iter().find(|&&choice| choice >= prototypes.len()) {
            bail!("an instance uses the prototype at index {choice}, but there are {}", prototypes.len());
        }
        let count = choices.len();
        let track = |name: &str, width: usize| {
            let mut track = prim.track(name)?;
            // Nodes do not come and go, so arrays that change their length stay as they start.
            if !track.has_one_length() {
                prim.note_as_held(name);
                track.hold_at(prim.time);
            }
            let length = track.at(prim.time).len();
            if length != count * width && (length > 0 || name == "positions") {
                bail!("there are {} {name}, for {count} instances", length / width);
            }
            Ok(track)
        };
        let positions = track("positions", 3)?;
        let orientations = track(if prim.is_authored("orientationsf") { "orientationsf" } else { "orientations" }, 4)?;
        let scales = track("scales", 3)?;

        let ids = prim.ids("ids")?;
        if !ids.is_empty() && ids.len() != count {
            bail!("there are {} ids, for {count} instances", ids.len());
        }
        let mut inactive = Vec::new();
        prim.prim.edits("inactiveIds").for_each(|(edit, ids)| edit.apply(&mut inactive, ids.integers()));
        let hidden: FxHashSet<i64> = inactive.into_iter().chain(prim.ids("invisibleIds")?).collect();
        let is_shown = |index: usize| !hidden.contains(&ids.get(index).copied().unwrap_or(index as i64));
        let shown = choices.into_iter().enumerate().filter(|&(index, _)| is_shown(index)).collect();
        let instancer = Self { prototypes, shown, positions, orientations, scales };
        instancer.at(prim.time)?;
        Ok(instancer)
    }

    /// The times of its samples, in no order.
    pub fn times(&self) -> Vec<f64> {
        [&self.positions, &self.orientations, &self.scales].iter().flat_map(|track| track.samples.times()).collect()
    }

    /// Whether each entry of the matrices changes at a steady rate between samples.
    pub fn is_linear(&self) -> bool {
        !self.orientations.is_animated()
    }

    /// For each instance that is shown, from its frame to the instancer's.
    pub fn at(&self, time: f64) -> Result<Vec<DAffine3>> {
        let [positions, orientations, scales] =
            [&self.positions, &self.orientations, &self.scales].map(|track| track.at(time));
        let place = |&(index, _): &(usize, usize)| {
            let scale = scales.as_chunks().0.get(index).map_or(DVec3::ONE, |&scale| DVec3::from_array(scale));
            // As in Pixar's library, the quaternion is not normalised, so one of zeros does not turn.
            let turn = orientations.as_chunks().0.get(index).map_or(DQuat::IDENTITY, |&turn| DQuat::from_array(turn));
            let position = DVec3::from_slice(&positions[3 * index..]);
            finite(DAffine3::from_scale_rotation_translation(scale, turn, position))
        };
        self.shown.iter().map(place).collect()
    }
}
