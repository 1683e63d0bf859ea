//! Changes to a scene's shapes, as plain values. Each shows in every instance of its shape.

use std::collections::BTreeMap;

use lissom::glam::{DVec3, Vec3};
use lissom::spline::Direction;
use lissom::{BorderMode, Cage, ControlPoint, Element, Error, Result, Scene, Scheme, Shape, Smoothing, Splines};

use super::borders;

/// The index of a shape that is a cage, and the two vertices of one of its edges, ascending.
pub(super) type CageEdge = (usize, [u32; 2]);

/// The index of a shape that is a cage, and that of one of its vertices or faces.
pub(super) type CagePart = (usize, u32);

/// The index of a shape, and that of one of its splines.
pub(super) type SplineIndex = (usize, usize);

pub(super) fn cage_edge(shape: usize, [from, to]: [u32; 2]) -> CageEdge {
    (shape, [from.min(to), from.max(to)])
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edit {
    /// A new sharpness for each edge, where None makes it a plain edge again, and for each vertex.
    Sharpness {
        edges: Vec<(CageEdge, Option<f32>)>,
        corners: Vec<(CagePart, f32)>,
    },
    Holes(Vec<CagePart>, bool),
    Border(BorderMode),
    Scheme(Scheme),
    Smoothing(Smoothing),
    /// New places for vertices and control points, each in its shape's frame.
    Move(Vec<(Element, DVec3)>),
    Weigh(Vec<(Element, f64)>),
    Knots {
        spline: SplineIndex,
        direction: Direction,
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

    /// Whether it may change how many patches the scene has, or of what kind, other than by refining a spline.
    pub fn changes_structure(&self) -> bool {
        !matches!(self, Self::Sharpness { .. } | Self::Move(_) | Self::Weigh(..))
    }

    /// After an error, some of it may have been applied.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        match self {
            Self::Sharpness { edges, corners } => {
                for &((shape, [from, to]), sharpness) in edges {
                    match sharpness {
                        Some(sharpness) => cage(scene, shape)?.set_crease(from, to, sharpness)?,
                        None => cage(scene, shape)?.remove_crease(from, to)?,
                    }
                }
                for &((shape, vertex), sharpness) in corners {
                    cage(scene, shape)?.set_corner(vertex, sharpness)?;
                }
            }
            Self::Holes(faces, is_hole) => {
                for &(shape, face) in faces {
                    cage(scene, shape)?.set_hole(face, *is_hole)?;
                }
            }
            Self::Border(mode) => scene.cages_mut().for_each(|cage| cage.set_border_mode(*mode)),
            Self::Scheme(scheme) => scene.cages_mut().for_each(|cage| cage.set_scheme(*scheme)),
            Self::Smoothing(smoothing) => {
                for splines in scene.shapes_mut().iter_mut().filter_map(Shape::splines_mut) {
                    splines.smooth_polylines(*smoothing)?;
                }
            }
            Self::Move(places) => {
                for &(element, place) in places {
                    if let Element::Vertex(shape, vertex) = element {
                        cage(scene, shape)?.set_point(vertex, place)?;
                    }
                }
                edit_points(scene, places.iter().copied(), |splines, index, places| {
                    splines.move_points(index, places)
                })?;
            }
            Self::Weigh(weights) => {
                edit_points(scene, weights.iter().copied(), |splines, index, weights| {
                    splines.set_weights(index, weights)
                })?;
            }
            &Self::Knots { spline: (shape, spline), direction, change } => {
                let splines = splines(scene, shape)?;
                match change {
                    KnotChange::Move { index, to } => splines.move_knot(spline, direction, index, to)?,
                    KnotChange::Insert(t) => splines.insert_knot(spline, direction, t)?,
                    KnotChange::RaiseDegree => splines.elevate_degree(spline, direction)?,
                }
                check_colours(splines, spline)?;
            }
        }
        Ok(())
    }
}

fn cage(scene: &mut Scene, shape: usize) -> Result<&mut Cage> {
    scene.shapes_mut().get_mut(shape).and_then(Shape::cage_mut).ok_or_else(|| Error::new("that is not a cage"))
}

fn splines(scene: &mut Scene, shape: usize) -> Result<&mut Splines> {
    scene.shapes_mut().get_mut(shape).and_then(Shape::splines_mut).ok_or_else(|| Error::new("that is not a spline"))
}

/// Gathers the values for control points, so that each spline is built once. Shared borders then follow.
fn edit_points<T>(
    scene: &mut Scene,
    values: impl Iterator<Item = (Element, T)>,
    edit: impl Fn(&mut Splines, usize, Vec<(usize, T)>) -> Result<()>,
) -> Result<()> {
    let mut by_shape: BTreeMap<usize, BTreeMap<usize, Vec<_>>> = BTreeMap::new();
    for (element, value) in values {
        if let Element::Point(shape, spline, index) = element {
            by_shape.entry(shape).or_default().entry(spline).or_default().push((index, value));
        }
    }
    for (shape, by_spline) in by_shape {
        let splines = splines(scene, shape)?;
        let (before, edited) = (splines.clone(), by_spline.keys().copied().collect());
        for (spline, values) in by_spline {
            edit(splines, spline, values)?;
        }
        for spline in borders::hold(splines, &before, edited)? {
            check_colours(splines, spline)?;
        }
    }
    Ok(())
}

/// Refuses a result that saving would lose a colour of. White is what a vertex with none reads as.
fn check_colours(splines: &Splines, index: usize) -> Result<()> {
    let has_both = |point: &ControlPoint| point.weight != 1.0 && point.colour.is_some_and(|colour| colour != Vec3::ONE);
    if splines.get(index).is_some_and(|spline| spline.control_points().iter().any(has_both)) {
        return Err(Error::new("an OBJ file cannot give a point both a weight and its colour"));
    }
    Ok(())
}
