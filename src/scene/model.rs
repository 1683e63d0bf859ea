//! A scene flattened into the world's frame.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::graph::Scene;
use super::looks::Looks;
use super::shape::Shape;
use super::sources::Sources;
use crate::Result;
use crate::geometry::spline::{Curve, Surface};
use crate::geometry::{Cage, Splines};

/// Control geometry, all in one frame: the flattened view of a [`Scene`]. Cloning one is cheap.
///
/// Read one with [`Model::open`], make one from a [`Cage`] with `into`, or add splines to the default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The subdivision cages.
    pub cages: Vec<Cage>,
    /// The spline surfaces and curves.
    pub splines: Splines,
    pub(crate) looks: Arc<Looks>,
    pub(crate) up: Option<DVec3>,
    pub(crate) metres_per_unit: Option<f64>,
    pub(crate) sources: Sources,
}

impl Model {
    /// Adds a curve.
    ///
    /// # Errors
    /// As for [`Splines::add_curve`].
    pub fn add_curve(&mut self, curve: &Curve) -> Result<()> {
        self.splines.add_curve(curve)
    }

    /// Adds a trimmed surface, as [`Splines::add_surface`] does.
    ///
    /// # Errors
    /// As for [`Splines::add_curve`].
    pub fn add_surface(&mut self, surface: &Surface, outer: &[Curve], holes: &[&[Curve]]) -> Result<()> {
        self.splines.add_surface(surface, outer, holes)
    }
}

impl From<Cage> for Model {
    fn from(cage: Cage) -> Self {
        Self { cages: vec![cage], ..Self::default() }
    }
}

/// Each cage becomes a shape, in order, and the splines one more if there are any.
impl From<&Model> for Scene {
    fn from(model: &Model) -> Self {
        let splines = Some(&model.splines).filter(|splines| !splines.all().is_empty());
        let mut scene =
            Self::of_shapes(model.cages.iter().cloned().map(Shape::from).chain(splines.cloned().map(Shape::from)));
        scene.looks = Arc::clone(&model.looks);
        scene.up = model.up;
        scene.metres_per_unit = model.metres_per_unit;
        scene.sources = model.sources.clone();
        scene
    }
}

impl Scene {
    /// Copies every instance into the world's frame, as it is posed now. A mirrored one is turned over, so that its
    /// outside stays outside.
    ///
    /// # Errors
    /// If a transform takes a point past what is finite.
    pub fn flattened(&self) -> Result<Model> {
        let mut model = Model {
            looks: Arc::clone(&self.looks),
            up: self.up,
            metres_per_unit: self.metres_per_unit,
            sources: self.sources.clone(),
            ..Model::default()
        };
        for instance in self.instances() {
            let transform = instance.world_from_shape;
            let is_in_place = transform == DAffine3::IDENTITY;
            match &self.shapes()[instance.shape] {
                Shape::Cage(cage) if is_in_place => model.cages.push(cage.clone()),
                Shape::Cage(cage) => model.cages.push(cage.transformed(transform)?),
                Shape::Splines(splines) if is_in_place && model.splines.all().is_empty() => {
                    model.splines = splines.clone();
                }
                Shape::Splines(splines) => model.splines.append(&splines.transformed(transform)?),
            }
        }
        Ok(model)
    }
}
