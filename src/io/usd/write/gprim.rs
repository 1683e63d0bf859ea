//! A shape as geometric prims: a `Mesh`, or `NurbsPatch` and `NurbsCurves` prims.

use glam::{DVec3, DVec4, Vec3};

use super::paint::Paint;
use super::poses::Poses;
use super::text::{Text, array, number, tuple};
use crate::error::{Result, bail};
use crate::geometry::free_form::{FreeForm, Loop};
use crate::geometry::spline::Knots;
use crate::geometry::{Cage, Normalisation, Splines, UvRule};
use crate::io::usd::mesh::{BORDER_MODES, SCHEMES, UV_RULES};
use crate::io::usd::nurbs::{CURVES, SEWING_TOLERANCE, TRIM_CURVES, surrounds};
use crate::scene::{Looks, Samples, Shape, linear_from_srgb, srgb_from_linear};

pub(super) enum Gprim<'a> {
    Mesh(&'a Cage, Poses),
    /// With its shape's sewing tolerance, if that must be stated.
    Patch(FreeForm, Option<f64>),
    /// Of one subset.
    Curves(Vec<FreeForm>),
}

impl Gprim<'_> {
    pub fn of_splines(splines: &Splines) -> Result<Vec<Self>> {
        let (mut gprims, tolerance) = (Vec::new(), splines.tolerance_to_save());
        for spline in splines.all() {
            let nurbs = spline.form().smoothed()?;
            match gprims.last_mut() {
                _ if nurbs.is_surface() => gprims.push(Self::Patch(nurbs, tolerance)),
                Some(Self::Curves(curves)) if curves[0].subset == nurbs.subset => curves.push(nurbs),
                _ => gprims.push(Self::Curves(vec![nurbs])),
            }
        }
        Ok(gprims)
    }

    /// Its type in USD.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Mesh(..) => "Mesh",
            Self::Patch(..) => "NurbsPatch",
            Self::Curves(_) => "NurbsCurves",
        }
    }

    /// Those of its faces, or the one of its splines.
    pub fn subsets(&self) -> &[u32] {
        match self {
            Self::Mesh(cage, _) => &cage.data.subsets,
            Self::Patch(patch, _) => std::slice::from_ref(&patch.subset),
            Self::Curves(curves) => std::slice::from_ref(&curves[0].subset),
        }
    }

    /// The group of its first face or spline.
    pub fn group<'a>(&self, looks: &'a Looks) -> Option<&'a str> {
        looks.subset(*self.subsets().first()?).group.as_deref()
    }

    /// Its points at the first sample.
    fn points(&self) -> Vec<DVec3> {
        match self {
            Self::Mesh(_, poses) => poses.points.0[0].1.clone(),
            Self::Patch(patch, _) => patch.points.iter().map(|point| point.position).collect(),
            Self::Curves(curves) => curves.iter().flat_map(|curve| &curve.points).map(|point| point.position).collect(),
        }
    }

    /// Writes its attributes, with points measured from `origin`.
    pub fn write(&self, text: &mut Text, paint: &Paint, origin: DVec3) -> Result<()> {
        match self {
            Self::Mesh(_, Poses { points, .. }) if points.is_animated() => {
                let samples = points.0.iter().map(|(time, points)| Ok((*time, point_array(points, origin)?)));
                text.samples("point3f[] points", samples.collect::<Result<Vec<_>>>()?);
            }
            _ => text.value("point3f[] points", point_array(&self.points(), origin)?),
        }
        let has_colours = match self {
            Self::Mesh(cage, poses) => {
                mesh(text, cage, &poses.normals)?;
                !cage.data.colours.is_empty()
            }
            Self::Patch(patch, tolerance) => {
                surface(text, patch)?;
                if let Some(tolerance) = tolerance {
                    text.value(&format!("custom double {SEWING_TOLERANCE}"), number(*tolerance));
                }
                patch.points[0].colour.is_some()
            }
            Self::Curves(all) => {
                weights(text, all);
                curves(text, all, CURVES)?;
                false
            }
        };
        paint.faces(text, self.subsets(), has_colours)
    }
}

/// USD's points are `f32`, so a shape that is far away keeps its distance in a transform, unless they lose nothing.
pub(super) fn origin_of(shape: &Shape, gprims: &[Gprim]) -> DVec3 {
    let normalisation = Normalisation::around(shape.bounds());
    let is_exact = |gprim: &Gprim| gprim.points().iter().all(|point| point.as_vec3().as_dvec3() == *point);
    if normalisation.is_far_from_origin() && !gprims.iter().all(is_exact) { normalisation.centre } else { DVec3::ZERO }
}

fn point_array(points: &[DVec3], origin: DVec3) -> Result<String> {
    let single = |point: &DVec3| (point - origin).as_vec3();
    if let Some(point) = points.iter().find(|point| !single(point).is_finite()) {
        bail!(Limit: "the point {point} is too large for USD, whose points have single precision");
    }
    Ok(array(points.iter().map(|point| tuple(single(point).to_array()))))
}

fn mesh(text: &mut Text, cage: &Cage, normals: &Samples<Vec<Vec3>>) -> Result<()> {
    let Some((scheme, _)) = SCHEMES.iter().find(|known| known.1 == cage.scheme()) else {
        bail!(Unsupported: "USD has no {} scheme", cage.scheme().name())
    };
    if cage.scheme().needs_triangles() && !cage.topology.is_all_triangles() {
        bail!(Unsupported: "in USD, a loop mesh must be all triangles");
    }
    let data = &cage.data;
    text.list("int[] faceVertexCounts", cage.faces().map(<[_]>::len));
    text.list("int[] faceVertexIndices", cage.faces().flatten());
    text.token("uniform token subdivisionScheme", scheme);
    if let Some((mode, _)) = BORDER_MODES.iter().find(|known| known.1 == cage.border_mode()) {
        text.token("token interpolateBoundary", mode);
    }
    if let Some((rule, _)) = UV_RULES.iter().find(|known| known.1 == data.uv_rule) {
        text.token("token faceVaryingLinearInterpolation", rule);
    }
    if cage.smooth_triangles {
        text.token("token triangleSubdivisionRule", "smooth");
    }
    text.list("int[] creaseIndices", cage.creases().flat_map(|(ends, _)| ends));
    text.list("int[] creaseLengths", cage.creases().map(|_| 2));
    text.list("float[] creaseSharpnesses", cage.creases().map(|(_, sharpness)| number(sharpness)));
    text.list("int[] cornerIndices", cage.corners().map(|(vertex, _)| vertex));
    text.list("float[] cornerSharpnesses", cage.corners().map(|(_, sharpness)| number(sharpness)));
    text.list("int[] holeIndices", cage.holes());
    if data.uv_rule == UvRule::Vertex && !data.corner_uvs.is_empty() {
        let mut uvs = vec![[0.0; 2]; cage.points().len()];
        cage.faces().flatten().zip(cage.uvs()).for_each(|(&vertex, uv)| uvs[vertex as usize] = uv);
        text.primvar("texCoord2f[] primvars:st", uvs.into_iter().map(tuple), "vertex");
    } else {
        let uvs = Samples::still(data.uvs.iter().map(|uv| uv.to_array()).collect());
        at_corners(text, "texCoord2f[]", "st", &uvs, &data.corner_uvs);
    }
    let normals = normals.map(|normals| normals.iter().map(Vec3::to_array).collect());
    at_corners(text, "normal3f[]", "normals", &normals, &data.corner_normals);
    if data.colours.is_empty() {
        return Ok(());
    }
    if data.corner_colours.is_empty() {
        display_colours(text, data.colours.iter().map(|&colour| linear_of(colour)), "vertex");
    } else {
        let corners = cage.topology.faces().flat_map(|face| cage.topology.halfedges(face));
        display_colours(text, corners.map(|corner| linear_of(cage.colour_at(corner))), "faceVarying");
    }
    Ok(())
}

/// An indexed primvar. A corner whose index is past the values gets zeros.
fn at_corners<const N: usize>(
    text: &mut Text,
    kind: &str,
    name: &str,
    values: &Samples<Vec<[f32; N]>>,
    indices: &[u32],
) {
    if indices.is_empty() {
        return;
    }
    let (declaration, count) = (format!("{kind} primvars:{name}"), values.0[0].1.len() as u32);
    let zeros = indices.iter().any(|&index| index >= count).then_some([0.0; N]);
    let items = |values: &[[f32; N]]| values.iter().copied().chain(zeros).map(tuple).collect::<Vec<_>>();
    text.primvar(&declaration, items(&values.0[0].1), "faceVarying");
    if values.is_animated() {
        text.samples(&declaration, values.map(|values| array(items(values))).0);
    }
    text.list(&format!("int[] primvars:{name}:indices"), indices.iter().map(|&index| index.min(count)));
}

/// The linear colour that reads back as exactly this one, where rounding leaves one nearby.
fn linear_of(srgb: Vec3) -> Vec3 {
    srgb.map(|channel| {
        let linear = linear_from_srgb(Vec3::splat(channel)).x;
        let steps = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6];
        let mut nearby = steps.into_iter().map(|step| f32::from_bits(linear.to_bits().saturating_add_signed(step)));
        nearby.find(|&near| near <= 1.0 && srgb_from_linear(Vec3::splat(near)).x == channel).unwrap_or(linear)
    })
}

fn display_colours(text: &mut Text, colours: impl IntoIterator<Item = Vec3>, interpolation: &str) {
    let colours = colours.into_iter().map(|colour| tuple(colour.to_array()));
    text.primvar("color3f[] primvars:displayColor", colours, interpolation);
}

fn weights(text: &mut Text, splines: &[FreeForm]) {
    if splines.iter().any(|spline| spline.is_rational) {
        let points = splines.iter().flat_map(|spline| &spline.points);
        text.list("double[] pointWeights", points.map(|point| number(point.weight)));
    }
}

fn surface(text: &mut Text, patch: &FreeForm) -> Result<()> {
    weights(text, std::slice::from_ref(patch));
    if let Some(uvs) = patch.points.iter().map(|point| point.uv).collect::<Option<Vec<_>>>() {
        text.primvar("texCoord2f[] primvars:st", uvs.iter().map(|uv| tuple(uv.as_vec2().to_array())), "vertex");
    }
    if let Some(colours) = patch.points.iter().map(|point| point.colour).collect::<Option<Vec<_>>>() {
        display_colours(text, colours.into_iter().map(linear_of), "vertex");
    }
    for (axis, name) in ["u", "v"].into_iter().enumerate() {
        let (knots, range) = knots_and_range(patch, axis)?;
        text.value(&format!("int {name}VertexCount"), knots.point_count());
        text.value(&format!("int {name}Order"), knots.degree() + 1);
        text.list(&format!("double[] {name}Knots"), knots.values().iter().copied().map(number));
        text.value(&format!("double2 {name}Range"), tuple(range));
    }
    trims(text, patch)
}

fn curves(text: &mut Text, curves: &[FreeForm], [counts, orders, knots, ranges]: [&str; 4]) -> Result<()> {
    let all = curves.iter().map(|curve| knots_and_range(curve, 0)).collect::<Result<Vec<_>>>()?;
    text.list(&format!("int[] {counts}"), all.iter().map(|(knots, _)| knots.point_count()));
    text.list(&format!("int[] {orders}"), all.iter().map(|(knots, _)| knots.degree() + 1));
    text.list(&format!("double[] {knots}"), all.iter().flat_map(|(knots, _)| knots.values()).copied().map(number));
    text.list(&format!("double2[] {ranges}"), all.iter().map(|(_, range)| tuple(*range)));
    Ok(())
}

/// A trim that is not a whole NURBS, run forwards, is written as its Bézier arcs. A region of holes gains an outer loop.
fn trims(text: &mut Text, surface: &FreeForm) -> Result<()> {
    let [u, v] = [knots_and_range(surface, 0)?.1, knots_and_range(surface, 1)?.1];
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| DVec4::new(u[i], v[j], 0.0, 1.0));
    let (mut all, mut counts) = (Vec::new(), Vec::new());
    for region in &surface.regions {
        if region.outer.is_none() {
            all.push(FreeForm::nurbs(&[&Knots::clamped(1, 5)?], &corners)?);
            counts.push(1);
        }
        // Regions may list each other's holes, and in USD a loop that is there twice cuts nothing.
        let is_inside = |hole: &&Loop| {
            surface.regions.len() == 1 || region.outer.as_ref().is_none_or(|outer| surrounds(outer, hole))
        };
        for trims in region.outer.iter().chain(region.holes.iter().filter(is_inside)) {
            let earlier = all.len();
            for trim in trims {
                let form = trim.curve.form();
                if knots_and_range(form, 0).is_ok_and(|(_, range)| range == [trim.from, trim.to]) {
                    all.push(form.clone());
                    continue;
                }
                for arc in trim.arcs() {
                    all.push(FreeForm::nurbs(&[&Knots::clamped(arc.width - 1, arc.width)?], &arc.points)?);
                }
            }
            counts.push(all.len() - earlier);
        }
    }
    text.list("int[] trimCurve:counts", counts);
    let points = all.iter().flat_map(|curve| &curve.points).map(|point| point.homogeneous());
    text.list("double3[] trimCurve:points", points.map(|point| tuple([point.x, point.y, point.w])));
    curves(text, &all, TRIM_CURVES)
}

fn knots_and_range(nurbs: &FreeForm, axis: usize) -> Result<(&Knots, [f64; 2])> {
    let (Some(knots), breaks) = (nurbs.knots(axis), nurbs.axes[axis].breaks()) else { bail!("this is not a NURBS") };
    Ok((knots, [breaks[0], breaks[breaks.len() - 1]]))
}
