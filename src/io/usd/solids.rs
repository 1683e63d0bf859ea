//! The shapes that USD gives by their sizes. The round ones become exact NURBS, and the flat ones plain meshes.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use super::attributes::Attributes;
use super::inherited::Inherited;
use super::paint::Paint;
use super::primvar::Place;
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::free_form::{FreeForm, Spline};
use crate::geometry::spline::{Curve, Surface};
use crate::geometry::{CageBuilder, CornerData, Scheme, Splines};
use crate::scene::Shape;

pub(super) const KINDS: [&str; 8] =
    ["Capsule", "Capsule_1", "Cone", "Cube", "Cylinder", "Cylinder_1", "Plane", "Sphere"];

/// The defaults are the specification's.
pub(super) fn read(prim: &Attributes, inherited: &Inherited, reading: &mut Reading) -> Result<Shape> {
    let subset = Paint::read(prim, inherited, Place { face: 1, ..Place::default() }, reading).subset_of(0, reading);
    let size = |name: &str, default: f64| match prim.number(name)?.unwrap_or(default) {
        size if size < 0.0 => bail!("{name} is negative"),
        size => Ok(size),
    };
    let radii = |default: f64| -> Result<[f64; 2]> {
        let radius = size("radius", default)?;
        Ok([size("radiusBottom", radius)?, size("radiusTop", radius)?])
    };
    let axis = prim.one_of("axis", &[("Z", 2), ("X", 0), ("Y", 1)])?;
    let [out, _, up] = [1, 2, 3].map(|step| DVec3::AXES[(axis + step) % 3]);
    let profile = match prim.prim.type_name().trim_end_matches("_1") {
        "Cube" => return cube(size("size", 2.0)? / 2.0, subset),
        "Plane" => return plane(axis, [size("width", 2.0)?, size("length", 2.0)?], subset),
        "Sphere" => vec![arc(DVec3::ZERO, size("radius", 1.0)?, [out, up], [-FRAC_PI_2, FRAC_PI_2])?],
        "Capsule" => capsule(radii(0.5)?, size("height", 1.0)?, [out, up])?,
        "Cone" => frustum([size("radius", 1.0)?, 0.0], size("height", 2.0)?, [out, up])?,
        _ => frustum(radii(1.0)?, size("height", 2.0)?, [out, up])?,
    };
    let mut splines = Splines::default();
    for piece in profile.iter().flatten() {
        let surface = Surface::revolution(piece, DVec3::ZERO, up, TAU)?;
        splines.extend([Spline::new(FreeForm { subset, ..FreeForm::of_surface(&surface)? })?]);
    }
    Ok(splines.into())
}

/// Part of a profile, which runs upwards. None if it has no length.
type Piece = Option<Curve>;

fn line(from: DVec3, to: DVec3) -> Result<Piece> {
    (from != to).then(|| Curve::bezier(&[from, to])).transpose()
}

/// Between two latitudes.
fn arc(centre: DVec3, radius: f64, [out, up]: [DVec3; 2], [from, to]: [f64; 2]) -> Result<Piece> {
    let towards = |latitude: f64| radius * on_meridian([out, up], latitude);
    (radius > 0.0 && from < to)
        .then(|| Curve::arc(centre, towards(from), towards(from + FRAC_PI_2), to - from))
        .transpose()
}

/// The poles are exact, so that they close.
fn on_meridian([out, up]: [DVec3; 2], latitude: f64) -> DVec3 {
    let cosine = if latitude.abs() % PI == FRAC_PI_2 { 0.0 } else { latitude.cos() };
    cosine * out + latitude.sin() * up
}

fn frustum([bottom, top]: [f64; 2], height: f64, [out, up]: [DVec3; 2]) -> Result<Vec<Piece>> {
    let half = height / 2.0 * up;
    [-half, bottom * out - half, top * out + half, half].windows(2).map(|ends| line(ends[0], ends[1])).collect()
}

/// Two spheres, and the cone that touches both.
fn capsule([bottom, top]: [f64; 2], height: f64, plane: [DVec3; 2]) -> Result<Vec<Piece>> {
    let half = height / 2.0 * plane[1];
    let latitude = if bottom == top { 0.0 } else { ((bottom - top) / height).clamp(-1.0, 1.0).asin() };
    let touching = on_meridian(plane, latitude);
    let side = if latitude.abs() < FRAC_PI_2 { line(bottom * touching - half, top * touching + half)? } else { None };
    Ok(vec![arc(-half, bottom, plane, [-FRAC_PI_2, latitude])?, side, arc(half, top, plane, [latitude, FRAC_PI_2])?])
}

fn cube(half: f64, subset: u32) -> Result<Shape> {
    let corner = |index: u32| DVec3::from([1, 2, 4].map(|bit| if index & bit == 0 { -half } else { half }));
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [3, 2, 6, 7], [2, 0, 4, 6], [1, 3, 7, 5]];
    plain((0..8).map(corner).collect(), &faces, subset)
}

/// Its width is along x, or along z if it faces x. Its length is along y, or along z if it faces y.
fn plane(axis: usize, [width, length]: [f64; 2], subset: u32) -> Result<Shape> {
    let [across, along] = [[DVec3::NEG_Z, DVec3::Y], [DVec3::X, DVec3::NEG_Z], [DVec3::X, DVec3::Y]][axis];
    let corner = |uv: DVec2| (uv.x - 0.5) * width * across + (uv.y - 0.5) * length * along;
    plain(SQUARE.map(corner).into(), &[[0, 1, 2, 3]], subset)
}

const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// Each face shows the whole of a texture.
fn plain(points: Vec<DVec3>, faces: &[[u32; 4]], subset: u32) -> Result<Shape> {
    let mut builder = CageBuilder::default();
    for face in faces {
        let corner = |uv: u32| CornerData { vertex: face[uv as usize], uv: Some(uv), ..CornerData::default() };
        builder.add_face(&[0, 1, 2, 3].map(corner), subset)?;
    }
    let mut cage = builder.finish(points, SQUARE.map(|uv| uv.as_vec2()).into(), Vec::new())?;
    cage.set_scheme(Scheme::None);
    Ok(cage.into())
}
