//! Chooses the one level of a scene's Butterfly cages.
//!
//! That surface has no closed form to sample between its vertices. But each step keeps the old vertices, so a level is
//! off by no more than all later steps move the mesh. The first few are taken on the CPU, and the rest shrink as they do.

use crate::Result;
use crate::geometry::Scheme;
use crate::limits::MAX_LEVEL;
use crate::tessellate::evaluate::gpu_scene::GpuScene;

/// The most faces to step, among all the cages. Every edit takes these steps again.
const MOST_FACES: usize = 30_000;
/// The bounds on how a step's rise compares with the one before. It is a little over a quarter where the surface is
/// regular, and about a half at its worst vertices.
const FASTEST_DECAY: f64 = 0.33;
const SLOWEST_DECAY: f64 = 0.6;

/// For each Butterfly cage: its shape, and how far off each level is, in unit space.
pub(super) struct LevelErrors(Vec<(usize, [f64; MAX_LEVEL as usize + 1])>);

impl LevelErrors {
    pub fn new(scene: &GpuScene) -> Result<Self> {
        let cages = scene.frames.shapes().filter_map(|shape| Some((shape, scene.scene.shapes()[shape].cage()?)));
        let cages: Vec<_> = cages.filter(|(_, cage)| cage.scheme() == Scheme::Butterfly).collect();
        let mut all = Vec::new();
        for &(shape, cage) in &cages {
            let frame = scene.frames.frame(shape);
            let rises = cage.butterfly_rises(|point| frame.unit_from_shape(point), MOST_FACES / cages.len())?;
            let decay = match rises[..] {
                [.., before, last] if before > 0.0 => (last / before).clamp(FASTEST_DECAY, SLOWEST_DECAY),
                _ => SLOWEST_DECAY,
            };
            let error = |level: usize| {
                let unmeasured = level.max(rises.len()) + 1 - rises.len();
                let rest = rises[rises.len() - 1] * decay.powi(unmeasured as i32) / (1.0 - decay);
                rises.iter().skip(level).sum::<f64>() + rest
            };
            all.push((shape, std::array::from_fn(error)));
        }
        Ok(Self(all))
    }

    /// How many times too far off a level is, given the errors allowed to a unit of each shape's length.
    pub fn excess(&self, level: u8, magnification: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().map(|(shape, errors)| errors[usize::from(level)] * magnification(*shape)).fold(0.0, f64::max)
    }

    /// The lowest level that has no excess.
    pub fn level_for(&self, magnification: impl Fn(usize) -> f64) -> Option<u8> {
        (0..=MAX_LEVEL).find(|&level| self.excess(level, &magnification) <= 1.0)
    }
}
