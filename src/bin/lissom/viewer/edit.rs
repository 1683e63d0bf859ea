//! Changes to a model, as plain values.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use crate::error::bail;
use crate::geometry::free_form::{ControlPoint, FreeForm, Smoothing, Spline};
use crate::geometry::spline::Refinement;
use crate::geometry::{Edge, Face, Vertex};
use crate::picking::Item;
use crate::scene::Model;
use crate::{BorderMode, Result, Scheme};

/// An edge of one of the model's cages.
pub(super) type CageEdge = (usize, Edge);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edit {
    /// A new sharpness for each edge, where None makes it a plain edge again, and for each vertex.
    Sharpness {
        edges: Vec<(CageEdge, Option<f32>)>,
        corners: Vec<((usize, Vertex), f32)>,
    },
    Holes(Vec<(usize, Face)>, bool),
    Border(BorderMode),
    Scheme(Scheme),
    Smoothing(Smoothing),
    /// New places for vertices and control points.
    Move(Vec<(Item, DVec3)>),
    Weigh(Vec<Item>, f64),
    Knots {
        spline: usize,
        axis: usize,
        change: KnotChange,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum KnotChange {
    Move { index: usize, to: f64 },
    Insert(f64),
    RaiseDegree,
}

impl Edit {
    pub fn creases(edges: impl IntoIterator<Item = (CageEdge, Option<f32>)>) -> Self {
        Self::Sharpness { edges: edges.into_iter().collect(), corners: Vec::new() }
    }

    pub fn apply(&self, model: &mut Model) -> Result<()> {
        match self {
            Self::Sharpness { edges, corners } => {
                edges.iter().for_each(|&((cage, edge), sharpness)| model.cages[cage].set_edge(edge, sharpness));
                corners
                    .iter()
                    .try_for_each(|&((cage, vertex), sharpness)| model.cages[cage].set_corner(vertex.0, sharpness))?;
            }
            Self::Holes(faces, is_hole) => {
                faces.iter().try_for_each(|&(cage, face)| model.cages[cage].set_hole(face.0, *is_hole))?
            }
            Self::Border(mode) => model.cages.iter_mut().for_each(|cage| cage.set_border_mode(*mode)),
            Self::Scheme(scheme) => model.cages.iter_mut().for_each(|cage| cage.set_scheme(*scheme)),
            Self::Smoothing(smoothing) => model.splines.smooth_polylines(*smoothing)?,
            Self::Move(places) => {
                for &(item, place) in places {
                    if let Item::Vertex(cage, vertex) = item {
                        model.cages[cage].set_point(vertex.0, place)?;
                    }
                }
                change_points(model, places.iter().copied(), |form, index, place| {
                    form.points[index].position = place;
                    Ok(())
                })?;
            }
            Self::Weigh(items, weight) => {
                change_points(model, items.iter().map(|&item| (item, *weight)), |form, index, weight| {
                    if !form.is_rational && !form.axes.iter().all(|axis| axis.basis.takes_weights()) {
                        bail!("only a B-spline or a Bézier takes weights");
                    }
                    (form.points[index].weight, form.is_rational) = (weight, form.is_rational || weight != 1.0);
                    Ok(())
                })?
            }
            &Self::Knots { spline, axis, change } => {
                let form = model.splines.all()[spline].form();
                let edited = savable(match change {
                    KnotChange::Move { index, to } => form.with_knot(axis, index, to)?,
                    KnotChange::Insert(t) => form.refined_by(axis, |knots| Refinement::inserting(knots, t))?,
                    KnotChange::RaiseDegree => form.refined_by(axis, Refinement::elevating)?,
                })?;
                model.splines.set(spline, edited);
            }
        }
        Ok(())
    }
}

/// Changes some control points, and builds each spline that has any once.
fn change_points<T>(
    model: &mut Model,
    items: impl Iterator<Item = (Item, T)>,
    change: impl Fn(&mut FreeForm, usize, T) -> Result<()>,
) -> Result<()> {
    let mut forms = std::collections::BTreeMap::new();
    for (item, value) in items {
        if let Item::Point(spline, index) = item {
            change(forms.entry(spline).or_insert_with(|| model.splines.all()[spline].form().clone()), index, value)?;
        }
    }
    forms.into_iter().try_for_each(|(spline, form)| savable(form).map(|new| model.splines.set(spline, new)))
}

/// Builds an edited spline, unless saving it would lose a colour. White is what a vertex with none reads as.
fn savable(form: FreeForm) -> Result<Arc<Spline>> {
    let is_coloured = |point: &ControlPoint| point.colour.is_some_and(|colour| colour != Vec3::ONE);
    if form.points.iter().any(|point| point.weight != 1.0 && is_coloured(point)) {
        bail!("an OBJ file cannot give a point both a weight and its colour");
    }
    Spline::new(form)
}
