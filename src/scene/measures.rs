//! The area and volume of what a scene shows.

use glam::DMat3;
use rayon::prelude::*;

use super::graph::Scene;
use super::shape::Shape;
use crate::geometry::Scheme;

/// The most faces that a scene's cages are subdivided into, all together. It takes about half a second.
const MOST_FACES: usize = 1 << 20;

/// What [`Scene::measure`] finds, in the world's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The area of every surface that is shown.
    pub area: f64,
    /// The sum of the volumes that the instances enclose. None if any surface is open, or there is none.
    pub volume: Option<f64>,
}

impl Scene {
    /// Measures the exact surface of all that is shown. This looks at each shape once, and needs no GPU.
    ///
    /// Plain meshes are exact, and splines are good to about a millionth. A cage's limit surface is good to about a
    /// thousandth, if a million faces are enough to subdivide the scene's cages three times, and once more than any
    /// crease's finite sharpness. Cages that cannot be subdivided even once are measured by their own faces.
    pub fn measure(&self) -> Measures {
        let mut maps: Vec<Vec<DMat3>> = vec![Vec::new(); self.shapes().len()];
        self.instances().iter().for_each(|instance| maps[instance.shape].push(instance.world_from_shape.matrix3));
        let shown: Vec<(&Shape, Vec<DMat3>)> =
            self.shapes().iter().zip(maps).filter(|(shape, maps)| !maps.is_empty() && shape.has_area()).collect();
        let most_steps = most_steps(shown.iter().map(|(shape, _)| *shape));
        // A shell is sewn on every core, under a lock, so that must not start among the tasks below.
        shown.iter().filter_map(|(shape, _)| shape.splines()).for_each(|splines| _ = splines.shell());

        let mut all: Vec<Measures> = shown.par_iter().map(|(shape, maps)| of_copies(shape, maps, most_steps)).collect();
        all.retain(|measures| measures.area > 0.0);
        Measures {
            area: all.iter().fold(0.0, |sum, measures| sum + measures.area),
            volume: if all.is_empty() { None } else { all.iter().map(|measures| measures.volume).sum() },
        }
    }
}

/// The first step makes about a face for each corner, and each later one four times as many.
fn most_steps<'a>(shapes: impl Iterator<Item = &'a Shape>) -> u32 {
    let smooth = shapes.filter_map(Shape::cage).filter(|cage| cage.scheme() != Scheme::None);
    let corners: usize = smooth.map(|cage| cage.topology.halfedge_count()).sum();
    (MOST_FACES / corners.max(1)).checked_ilog(4).map_or(0, |later| 1 + later)
}

fn of_copies(shape: &Shape, maps: &[DMat3], most_steps: u32) -> Measures {
    let (quadrature, is_closed) = match shape {
        Shape::Cage(cage) => (cage.quadrature(most_steps), cage.is_closed()),
        Shape::Splines(splines) => (splines.shell().quadrature(), splines.is_closed()),
    };
    let scales: f64 = maps.iter().map(|map| map.determinant().abs()).sum();
    Measures { area: quadrature.area_of_copies(maps), volume: is_closed.then(|| scales * quadrature.volume().abs()) }
}
