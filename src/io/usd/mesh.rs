//! A `Mesh` prim as a cage, and how that moves.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, runs, tuples, vectors};
use super::inherited::Inherited;
use super::paint::{Paint, srgb};
use super::primvar::{Place, Primvar, Rate};
use super::reading::Reading;
use super::tree::Geometry;
use super::{skeleton, tags};
use crate::error::{Result, bail};
use crate::geometry::{BorderMode, Cage, CageBuilder, CornerData, Scheme, UvRule, is_usable, position_key};
use crate::scene::{Deformation, Samples};

// In each table, the first is USD's default.
pub(super) const SCHEMES: [(&str, Scheme); 4] = [
    ("catmullClark", Scheme::CatmullClark),
    ("loop", Scheme::Loop),
    ("bilinear", Scheme::Bilinear),
    ("none", Scheme::None),
];
pub(super) const BORDER_MODES: [(&str, BorderMode); 3] =
    [("edgeAndCorner", BorderMode::EdgeAndCorner), ("edgeOnly", BorderMode::EdgeOnly), ("none", BorderMode::None)];
pub(super) const UV_RULES: [(&str, UvRule); 6] = [
    ("cornersPlus1", UvRule::CornersPlus1),
    ("none", UvRule::None),
    ("cornersOnly", UvRule::CornersOnly),
    ("cornersPlus2", UvRule::CornersPlus2),
    ("boundaries", UvRule::Boundaries),
    ("all", UvRule::All),
];

/// None if it has no faces.
pub(super) fn read(prim: &Attributes, inherited: &Inherited, reading: &mut Reading) -> Result<Option<Geometry>> {
    let indices = prim.naturals("faceVertexIndices")?;
    let faces = runs(&indices, prim.naturals("faceVertexCounts")?, "faceVertexIndices")?;
    let points = points(prim, reading)?;
    let counts = Place { face: faces.len(), point: points.0[0].1.len(), corner: indices.len() };
    if let Some(vertex) = indices.iter().find(|&&vertex| vertex >= counts.point) {
        bail!("a face uses the point at index {vertex}, but there are {}", counts.point);
    }
    let rig = skeleton::read(prim, inherited, counts.point, reading);
    let (blend_shapes, skin) = reading.or_pass_over(prim, "the pose", rig).unwrap_or_default();
    let (normals, normal_samples) = normals(prim, counts, reading);
    let mut deformation = Deformation { normals: normal_samples, blend_shapes, skin, ..Deformation::of_points(points) };

    let mut paint = Paint::read(prim, inherited, counts, reading);
    let mut corner_normals = CornerNormals::new(normals, &deformation, prim.time);
    let (mut builder, mut corners, mut place) = (CageBuilder::default(), Vec::new(), Place::default());
    let is_reversed = prim.is_left_handed()?;
    for face in &faces {
        corners.clear();
        for &point in *face {
            place.point = point;
            let (normal, shading) = corner_normals.at(place).unzip();
            let colours = paint.colours.as_ref().filter(|colours| colours.rate != Rate::Point);
            corners.push(CornerData {
                vertex: point as u32,
                uv: paint.uvs.as_ref().map(|uvs| uvs.index(place) as u32),
                normal,
                colour: colours.map(|colours| colours.index(place) as u32),
                shading: shading.unwrap_or(0),
            });
            place.corner += 1;
        }
        if is_reversed {
            corners.reverse();
        }
        if !builder.add_face(&corners, paint.subset_of(place.face, reading))? {
            reading.warn(prim, "face", "a face with fewer than three corners was skipped");
        }
        place.face += 1;
    }
    if builder.is_empty() {
        reading.warn(prim, "empty", "a mesh with no faces was passed over");
        return Ok(None);
    }

    corner_normals.finish(&mut deformation);
    let (points, normals) = deformation.at(prim.time);
    builder.set_normals(normals.iter().copied());
    builder.set_uv_rule(uv_rule(prim, &paint, reading));
    let uvs = paint.uvs.iter().flat_map(|uvs| &uvs.values).map(|&uv| DVec2::from(uv).as_vec2()).collect();
    let mut cage = builder.finish(points, uvs, colours(&paint, counts.point))?;
    // The builder rounds them again.
    if !normals.is_empty() {
        cage.set_normals(normals);
    }
    set_rules(prim, &mut cage, faces.len(), reading)?;
    let is_animated = deformation.times().next().is_some();
    Ok(Some(Geometry::Whole(cage.into(), is_animated.then(|| Arc::new(deformation)))))
}

/// A mesh whose faces or number of points change stays as it starts.
fn points(prim: &Attributes, reading: &mut Reading) -> Result<Samples<Vec<DVec3>>> {
    let mut track = prim.track("points")?;
    let has_steady_faces = prim.held.borrow().iter().all(|name| !name.starts_with("faceVertex"));
    if track.is_animated() && !(has_steady_faces && track.has_one_length()) {
        prim.note_as_held("points");
        track.hold_at(prim.time);
    }
    if track.is_animated() && !reading.points_budget.take(track.samples.values().map(|it| it.len() / 3).sum()) {
        reading.warn_of_too_much_animation();
        track.hold_at(prim.time);
    }
    for (time, numbers) in track.samples.0.iter().filter(|_| track.is_animated()) {
        if let Some(index) = numbers.as_chunks().0.iter().position(|&point| !is_usable(point.into())) {
            bail!("at time {time}, the point at index {index} is not finite");
        }
    }
    tuples::<3>(&track.samples.0[0].1, "points")?;
    Ok(track.samples.map(|numbers| vectors(numbers)))
}

/// The primvar, and its values through time.
fn normals(prim: &Attributes, counts: Place, reading: &mut Reading) -> (Option<Primvar<3>>, Samples<Vec<Vec3>>) {
    let name = if prim.is_authored("primvars:normals") { "primvars:normals" } else { "normals" };
    // Read apart from the rest, since their animation is not held.
    let primvar = Primvar::read(&Attributes::new(prim.prim, prim.time), name, counts);
    let primvar = reading.or_pass_over(prim, name, primvar).flatten();
    let start: Vec<Vec3> = primvar.iter().flat_map(|primvar| &primvar.values).map(direction).collect();
    let later = prim.track(name).ok().filter(|track| {
        let is_whole = track.is_animated() && track.samples.values().all(|numbers| numbers.len() == 3 * start.len());
        is_whole && reading.points_budget.take(track.samples.0.len() * start.len() / 2)
    });
    let directions = |numbers: &Vec<f64>| numbers.as_chunks().0.iter().map(direction).collect();
    (primvar, later.map_or(Samples::still(start), |track| track.samples.map(directions)))
}

/// Numbers the normals of corners. A rig turns a normal with its point, so there two points cannot share one.
struct CornerNormals {
    primvar: Option<Primvar<3>>,
    /// For each value, the first that is equal to it.
    firsts: Vec<u32>,
    /// With a rig, the number of each pair of a value and a point.
    numbers: Option<FxHashMap<(usize, u32), u32>>,
}

impl CornerNormals {
    fn new(primvar: Option<Primvar<3>>, deformation: &Deformation, time: f64) -> Self {
        let firsts = first_equals(deformation.normals.held_at(time));
        Self { primvar, firsts, numbers: deformation.has_rig().then(FxHashMap::default) }
    }

    /// The corner's normal, and its [`CornerData::shading`].
    fn at(&mut self, place: Place) -> Option<(u32, u32)> {
        let value = self.primvar.as_ref()?.index(place);
        let Some(numbers) = &mut self.numbers else { return Some((value as u32, self.firsts[value])) };
        let next = numbers.len() as u32;
        Some((*numbers.entry((value, place.point as u32)).or_insert(next), self.firsts[value]))
    }

    fn finish(self, deformation: &mut Deformation) {
        let Some(numbers) = self.numbers else { return };
        let mut pairs: Vec<_> = numbers.into_iter().collect();
        pairs.sort_unstable_by_key(|&(_, number)| number);
        deformation.normal_points = pairs.iter().map(|&((_, point), _)| point).collect();
        deformation.normals =
            deformation.normals.map(|values| pairs.iter().map(|&((value, _), _)| values[value]).collect());
    }
}

fn uv_rule(prim: &Attributes, paint: &Paint, reading: &mut Reading) -> UvRule {
    match paint.uvs.as_ref().map(|uvs| uvs.rate) {
        Some(Rate::Point) => UvRule::Vertex,
        Some(Rate::Mesh | Rate::Face | Rate::Varying) => UvRule::All,
        _ => {
            let rule = prim.one_of("faceVaryingLinearInterpolation", &UV_RULES);
            reading.or_pass_over(prim, "the UV rule", rule).unwrap_or(UV_RULES[0].1)
        }
    }
}

/// One for each point, or else those that corners index.
fn colours(paint: &Paint, points: usize) -> Vec<Vec3> {
    match &paint.colours {
        Some(colours) if colours.rate == Rate::Point => {
            (0..points).map(|point| srgb(colours.value(Place { point, ..Place::default() }))).collect()
        }
        Some(colours) => colours.values.iter().copied().map(srgb).collect(),
        None => Vec::new(),
    }
}

/// `face_count` includes the faces that were skipped.
fn set_rules(prim: &Attributes, cage: &mut Cage, face_count: usize, reading: &mut Reading) -> Result<()> {
    cage.set_scheme(prim.one_of("subdivisionScheme", &SCHEMES)?);
    cage.set_border_mode(prim.one_of("interpolateBoundary", &BORDER_MODES)?);
    cage.smooth_triangles = prim.one_of("triangleSubdivisionRule", &[("catmullClark", false), ("smooth", true)])?;
    let tags = [
        ("its list of creases", tags::set_creases(prim, cage, reading)),
        ("its list of corners", tags::set_corners(prim, cage, reading)),
        ("its list of holes", tags::set_holes(prim, cage, face_count)),
    ];
    for (what, result) in tags {
        reading.or_pass_over(prim, what, result);
    }
    Ok(())
}

/// One that has unit length but for rounding stays as it is, so that saving and opening change nothing.
fn direction(normal: &[f64; 3]) -> Vec3 {
    let normal = DVec3::from_array(*normal);
    if (normal.length() - 1.0).abs() < 1e-6 { normal } else { normal.normalize_or_zero() }.as_vec3()
}

/// For each normal, the index of the first that is equal to it.
fn first_equals(normals: &[Vec3]) -> Vec<u32> {
    let mut firsts = FxHashMap::default();
    let first = |(index, normal): (u32, &Vec3)| *firsts.entry(position_key(normal.as_dvec3())).or_insert(index);
    (0..).zip(normals).map(first).collect()
}
