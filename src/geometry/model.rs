//! Everything that one file holds.

use std::sync::Arc;

use glam::DVec3;

use super::free_form::{Basis, FreeForm, Loop, Region, Smoothing, Spline, TrimCurve};
use super::spline::{Curve, Surface};
use super::{Bounds, Cage, Material};
use crate::Result;

/// Control geometry, ready to tessellate. Cloning one is cheap.
///
/// Read one with [`Model::open`], make one from a [`Cage`] with `into`, or add splines to the default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The subdivision cages.
    pub cages: Vec<Cage>,
    pub(crate) splines: Vec<Arc<Spline>>,
    /// What faces refer to for their group and material. An index past the end means neither.
    pub(crate) parts: Arc<Vec<Part>>,
    pub(crate) materials: Vec<Arc<Material>>,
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
    /// Adds a curve.
    ///
    /// # Errors
    /// If a control point lies at infinity, as knot insertion between weights of both signs can leave one.
    pub fn add_curve(&mut self, curve: &Curve) -> Result<()> {
        self.splines.push(Spline::new(FreeForm::of_curve(curve)?)?);
        Ok(())
    }

    /// Adds a surface, trimmed to the inside of the loop `outer` unless that is empty, and with `holes` cut from it.
    ///
    /// A loop is curves end to end, in either winding, whose x and y are the surface's u and v.
    ///
    /// # Errors
    /// As for [`add_curve`](Self::add_curve).
    pub fn add_surface(&mut self, surface: &Surface, outer: &[Curve], holes: &[&[Curve]]) -> Result<()> {
        let to_loop = |curves: &[Curve]| -> Result<Loop> {
            curves.iter().map(|curve| Ok(TrimCurve::whole(Spline::new(FreeForm::of_curve(curve)?)?))).collect()
        };
        let region = Region {
            outer: Some(to_loop(outer)?).filter(|outer| !outer.is_empty()),
            holes: holes.iter().filter(|hole| !hole.is_empty()).map(|hole| to_loop(hole)).collect::<Result<_>>()?,
        };
        let regions = if region == Region::default() { Vec::new() } else { vec![region] };
        self.splines.push(Spline::new(FreeForm { regions, ..FreeForm::of_surface(surface)? })?);
        Ok(())
    }

    /// How the first polyline is smoothed, if there is one.
    pub(crate) fn smoothing(&self) -> Option<Smoothing> {
        self.splines.iter().find_map(|spline| match spline.form().axes[0].basis {
            Basis::Polyline { smoothing, .. } => Some(smoothing),
            _ => None,
        })
    }

    pub(crate) fn smooth_polylines(&mut self, smoothing: Smoothing) -> Result<()> {
        for spline in &mut self.splines {
            if let Basis::Polyline { points, is_closed, .. } = spline.form().axes[0].basis {
                let mut form = spline.form().clone();
                form.axes[0].basis = Basis::Polyline { points, is_closed, smoothing };
                *spline = Spline::new(form)?;
            }
        }
        Ok(())
    }

    /// Points that outline the model: the control points that shape something, and samples of its splines.
    pub(crate) fn control_points(&self) -> impl Iterator<Item = DVec3> {
        let of_cages = self.cages.iter().flat_map(|cage| cage.topology.vertices().map(|vertex| cage.point(vertex)));
        of_cages.chain(self.splines.iter().flat_map(|spline| spline.hull.iter().copied()))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(self.control_points())
    }

    /// Whether it is a drawing in the xy plane, or in one beside it.
    pub(crate) fn is_drawing(&self) -> bool {
        let bounds = self.bounds();
        bounds.min.z == bounds.max.z
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cages.is_empty() && self.splines.is_empty()
    }

    /// The direction that a grid lies across: `up`, but a drawing's grid is its paper.
    pub(crate) fn across_ground(&self, up: DVec3) -> DVec3 {
        if self.is_drawing() { DVec3::Z } else { up }
    }

    pub(crate) fn surface_count(&self) -> usize {
        self.splines.iter().filter(|spline| spline.form().is_surface()).count()
    }

    pub(crate) fn curve_count(&self) -> usize {
        self.splines.len() - self.surface_count()
    }

    /// Whether it has anything that becomes triangles.
    pub(crate) fn has_area(&self) -> bool {
        !self.cages.is_empty() || self.surface_count() > 0
    }

    /// A part's material, if the files say more of it than its name.
    pub(crate) fn material_of(&self, part: u32) -> Option<usize> {
        self.parts.get(part as usize)?.material.filter(|&material| self.materials[material].is_defined)
    }

    pub(crate) fn has_materials_of(&self, other: &Self) -> bool {
        self.materials.iter().map(Arc::as_ptr).eq(other.materials.iter().map(Arc::as_ptr))
    }

    pub(crate) fn is_textured(&self, part: u32) -> bool {
        self.material_of(part).is_some_and(|material| self.materials[material].texture.is_some())
    }
}

impl From<Cage> for Model {
    fn from(cage: Cage) -> Self {
        Self { cages: vec![cage], ..Self::default() }
    }
}
