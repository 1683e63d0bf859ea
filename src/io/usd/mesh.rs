//! A `Mesh` prim as a cage.

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, Track, runs, tuples};
use super::primvar::{Place, Rate, name_of_uvs};
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::{BorderMode, Cage, CageBuilder, CornerData, Scheme, UvRule, is_usable, position_key};
use crate::scene::{Samples, srgb_from_linear};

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

const EVERY_RATE: [Rate; 4] = [Rate::Mesh, Rate::Face, Rate::Point, Rate::Corner];

/// A cage, and its points through time if they move.
pub(super) type Mesh = (Cage, Option<Samples<Vec<DVec3>>>);

/// None if it has no faces.
pub(super) fn read(prim: &Attributes, reading: &mut Reading) -> Result<Option<Mesh>> {
    let track = prim.track("points")?;
    let points = points_of(&track.at(prim.time))?;
    let indices = prim.naturals("faceVertexIndices")?;
    let faces = runs(&indices, prim.naturals("faceVertexCounts")?, "faceVertexIndices")?;
    if let Some(vertex) = indices.iter().find(|&&vertex| vertex >= points.len()) {
        bail!("a face uses the point at index {vertex}, but there are {}", points.len());
    }
    let has_steady_faces = prim.held.borrow().iter().all(|name| !name.starts_with("faceVertex"));

    let counts = Place { face: faces.len(), point: points.len(), corner: indices.len() };
    let uv_name = name_of_uvs(prim)?;
    reading.note_unread_primvars(prim, &[uv_name, "primvars:displayColor", "primvars:normals"]);
    let uvs = reading.primvar::<2>(prim, uv_name, counts, &[Rate::Point, Rate::Corner]);
    let colours = reading.primvar::<3>(prim, "primvars:displayColor", counts, &[Rate::Mesh, Rate::Face, Rate::Point]);
    let normals = reading.primvar::<3>(prim, "primvars:normals", counts, &EVERY_RATE);
    let normals = normals.or_else(|| reading.primvar::<3>(prim, "normals", counts, &EVERY_RATE));
    let directions: Vec<Vec3> = normals.iter().flat_map(|normals| &normals.values).map(direction).collect();
    let shading = first_equals(&directions);
    let face_colours = colours.as_ref().filter(|colours| colours.rate != Rate::Point);
    let is_reversed = prim.token("orientation")?.as_deref() == Some("leftHanded");

    let (name, mut builder, mut corners) = (prim.prim.name()?, CageBuilder::default(), Vec::new());
    // For each of the colours, once a face has it.
    let mut subsets = vec![None; face_colours.map_or(1, |colours| colours.values.len())];
    let mut place = Place::default();
    for face in &faces {
        let subset = *subsets[face_colours.map_or(0, |colours| colours.index(place))]
            .get_or_insert_with(|| reading.subset(&name, face_colours.map(|colours| colours.value(place))));
        corners.clear();
        for &point in *face {
            place.point = point;
            let normal = normals.as_ref().map(|normals| normals.index(place));
            corners.push(CornerData {
                colour: None,
                vertex: point as u32,
                uv: uvs.as_ref().map(|uvs| uvs.index(place) as u32),
                normal: normal.map(|normal| normal as u32),
                shading: normal.map_or(0, |normal| shading[normal]),
            });
            place.corner += 1;
        }
        if is_reversed {
            corners.reverse();
        }
        if !builder.add_face(&corners, subset)? {
            reading.warn(prim, "face", "a face with fewer than three corners was skipped");
        }
        place.face += 1;
    }
    if builder.is_empty() {
        reading.warn(prim, "empty", "a mesh with no faces was passed over");
        return Ok(None);
    }

    builder.set_normals(directions.iter().copied());
    match one_of(prim, "faceVaryingLinearInterpolation", &UV_RULES) {
        Ok(rule) => builder.set_uv_rule(rule),
        Err(error) => reading.warn(prim, "UV rule", &error.to_string()),
    }
    let uvs = uvs.iter().flat_map(|uvs| &uvs.values).map(|&uv| DVec2::from(uv).as_vec2()).collect();
    let point_colours = colours.filter(|colours| colours.rate == Rate::Point).map_or(Vec::new(), |colours| {
        let linear = (0..points.len()).map(|point| colours.value(Place { point, ..Place::default() }));
        linear.map(|colour| srgb_from_linear(DVec3::from(colour).as_vec3().clamp(Vec3::ZERO, Vec3::ONE))).collect()
    });
    let mut cage = builder.finish(points, uvs, point_colours)?;
    if !directions.is_empty() {
        cage.set_normals(directions);
    }
    cage.set_scheme(one_of(prim, "subdivisionScheme", &SCHEMES)?);
    cage.set_border_mode(one_of(prim, "interpolateBoundary", &BORDER_MODES)?);
    cage.smooth_triangles = one_of(prim, "triangleSubdivisionRule", &[("catmullClark", false), ("smooth", true)])?;
    set_creases(prim, &mut cage, reading)?;
    set_corners_and_holes(prim, &mut cage, faces.len())?;

    let mut samples = None;
    if track.is_animated() {
        if !has_steady_faces || !track.has_one_length() {
            prim.note_as_held("points");
        } else if reading.points_budget.take(track.times().count() * counts.point) {
            samples = Some(samples_of(track)?);
        } else {
            reading.warn_of_too_much_animation();
        }
    }
    Ok(Some((cage, samples)))
}

fn points_of(numbers: &[f64]) -> Result<Vec<DVec3>> {
    Ok(tuples(numbers, "points")?.iter().map(|&point| DVec3::from_array(point)).collect())
}

fn samples_of(track: Track) -> Result<Samples<Vec<DVec3>>> {
    let mut samples = Vec::new();
    for (time, numbers) in track.0.0 {
        let points = points_of(&numbers.values)?;
        if let Some(index) = points.iter().position(|&point| !is_usable(point)) {
            bail!("at time {time}, the point at index {index} is not finite");
        }
        samples.push((time, points));
    }
    Ok(Samples(samples))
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

/// The first choice is the default.
fn one_of<T: Copy>(prim: &Attributes, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let Some(word) = prim.token(name)? else { return Ok(choices[0].1) };
    match choices.iter().find(|choice| choice.0 == word) {
        Some(choice) => Ok(choice.1),
        None => bail!("{name} is `{word}`, which lissom does not know"),
    }
}

fn set_creases(prim: &Attributes, cage: &mut Cage, reading: &mut Reading) -> Result<()> {
    let (vertices, sharpnesses) = (prim.naturals("creaseIndices")?, prim.numbers("creaseSharpnesses")?);
    let chains = runs(&vertices, prim.naturals("creaseLengths")?, "creaseIndices")?;
    let mut edges = Vec::new();
    for (index, chain) in chains.iter().enumerate() {
        edges.extend(chain.windows(2).map(|ends| (index, ends)));
    }
    if ![chains.len(), edges.len()].contains(&sharpnesses.len()) {
        let count = sharpnesses.len();
        bail!("there are {count} creaseSharpnesses, for {} chains of {} edges", chains.len(), edges.len());
    }
    if let Some(vertex) = vertices.iter().find(|&&vertex| vertex >= cage.points().len()) {
        bail!("a crease uses the point at index {vertex}, but there are {}", cage.points().len());
    }
    for (edge, (chain, ends)) in edges.into_iter().enumerate() {
        let sharpness = sharpnesses[if sharpnesses.len() == chains.len() { chain } else { edge }];
        if let Err(error) = cage.set_crease(ends[0] as u32, ends[1] as u32, sharpness as f32) {
            reading.warn(prim, "crease", &format!("a crease was passed over, since {error}"));
        }
    }
    Ok(())
}

/// `face_count` includes the faces that were skipped.
fn set_corners_and_holes(prim: &Attributes, cage: &mut Cage, face_count: usize) -> Result<()> {
    let (corners, sharpnesses) = (prim.naturals("cornerIndices")?, prim.numbers("cornerSharpnesses")?);
    if corners.len() != sharpnesses.len() {
        bail!("there are {} cornerSharpnesses, for {} corners", sharpnesses.len(), corners.len());
    }
    for (vertex, sharpness) in corners.into_iter().zip(sharpnesses) {
        cage.set_corner(vertex as u32, sharpness as f32)?;
    }
    for hole in prim.naturals("holeIndices")? {
        if hole >= face_count {
            bail!("a hole is the face at index {hole}, but there are {face_count}");
        }
        if let Ok(face) = cage.data.numbers.binary_search(&(hole as u32)) {
            cage.set_hole(face as u32, true)?;
        }
    }
    Ok(())
}
