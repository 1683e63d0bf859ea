//! A shape as geometric prims: a `Mesh`, or `NurbsPatch` and `NurbsCurves` prims.

use glam::{DVec3, DVec4, Vec3};

use super::text::{Text, array, number, tuple};
use crate::error::{Result, bail};
use crate::geometry::free_form::FreeForm;
use crate::geometry::spline::Knots;
use crate::geometry::{Cage, Normalisation, Splines, UvRule};
use crate::io::usd::mesh::{BORDER_MODES, SCHEMES, UV_RULES};
use crate::io::usd::nurbs::{CURVES, TRIM_CURVES};
use crate::scene::{Looks, Material, Samples, Shape, linear_from_srgb, srgb_from_linear};

pub(super) enum Gprim<'a> {
    /// With its points through time, if they move.
    Mesh(&'a Cage, Option<Samples<Vec<DVec3>>>),
    Patch(FreeForm),
    /// Of one subset.
    Curves(Vec<FreeForm>),
}

impl Gprim<'_> {
    pub fn of_splines(splines: &Splines) -> Result<Vec<Self>> {
        let mut gprims = Vec::new();
        for spline in splines.all() {
            let nurbs = spline.form().smoothed()?;
            match gprims.last_mut() {
                _ if nurbs.is_surface() => gprims.push(Self::Patch(nurbs)),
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
            Self::Patch(_) => "NurbsPatch",
            Self::Curves(_) => "NurbsCurves",
        }
    }

    /// The group of its first face or spline.
    pub fn group<'a>(&self, looks: &'a Looks) -> Option<&'a str> {
        let subset = match self {
            Self::Mesh(cage, _) => *cage.data.subsets.first()?,
            Self::Patch(patch) => patch.subset,
            Self::Curves(curves) => curves[0].subset,
        };
        looks.subsets.get(subset as usize)?.group.as_deref()
    }

    /// Its points at the first sample.
    fn points(&self) -> Vec<DVec3> {
        match self {
            Self::Mesh(_, Some(samples)) => samples.0[0].1.clone(),
            Self::Mesh(cage, None) => cage.points().to_vec(),
            Self::Patch(patch) => patch.points.iter().map(|point| point.position).collect(),
            Self::Curves(curves) => curves.iter().flat_map(|curve| &curve.points).map(|point| point.position).collect(),
        }
    }

    /// Writes its attributes, with points measured from `origin`.
    pub fn write(&self, text: &mut Text, looks: &Looks, origin: DVec3) -> Result<()> {
        if let Self::Mesh(_, Some(samples)) = self {
            let samples = samples.0.iter().map(|(time, points)| Ok((*time, point_array(points, origin)?)));
            text.samples("point3f[] points", samples.collect::<Result<Vec<_>>>()?);
        } else {
            text.value("point3f[] points", point_array(&self.points(), origin)?);
        }
        match self {
            Self::Mesh(cage, _) => mesh(text, looks, cage),
            Self::Patch(patch) => {
                weights_and_colour(text, looks, std::slice::from_ref(patch));
                surface(text, patch)
            }
            Self::Curves(all) => {
                weights_and_colour(text, looks, all);
                curves(text, all, CURVES)
            }
        }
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

fn mesh(text: &mut Text, looks: &Looks, cage: &Cage) -> Result<()> {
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
    // UVs that have no seams and are nowhere linear follow the points.
    let uv_rule = if data.uv_rule == UvRule::Vertex { UvRule::None } else { data.uv_rule };
    if let Some((rule, _)) = UV_RULES.iter().find(|known| known.1 == uv_rule) {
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
    at_corners(text, "texCoord2f[]", "st", data.uvs.iter().map(|uv| uv.to_array()).collect(), &data.corner_uvs);
    let normals = cage.normals().iter().map(|normal| normal.to_array()).collect();
    at_corners(text, "normal3f[]", "normals", normals, &data.corner_normals);
    if data.colours.is_empty() {
        subset_colours(text, looks, &data.subsets);
    } else if data.corner_colours.is_empty() {
        display_colours(text, data.colours.iter().map(|&colour| linear_of(colour)), "vertex");
    } else {
        let corners = cage.topology.faces().flat_map(|face| cage.topology.halfedges(face));
        display_colours(text, corners.map(|corner| linear_of(cage.colour_at(corner))), "faceVarying");
    }
    Ok(())
}

/// An indexed primvar. A corner whose index is past the values gets zeros.
fn at_corners<const N: usize>(text: &mut Text, kind: &str, name: &str, mut values: Vec<[f32; N]>, indices: &[u32]) {
    if indices.is_empty() {
        return;
    }
    let count = values.len() as u32;
    if indices.iter().any(|&index| index >= count) {
        values.push([0.0; N]);
    }
    text.primvar(&format!("{kind} primvars:{name}"), values.into_iter().map(tuple), "faceVarying");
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

fn subset_colours(text: &mut Text, looks: &Looks, subsets: &[u32]) {
    let colour = |&subset: &u32| looks.material_of(subset).map(|material| looks.materials[material].diffuse);
    let first = subsets.first().and_then(colour);
    if subsets.iter().any(|subset| colour(subset) != first) {
        let clay = Material::clay("").diffuse;
        display_colours(text, subsets.iter().map(|subset| colour(subset).unwrap_or(clay)), "uniform");
    } else if let Some(only) = first {
        display_colours(text, [only], "constant");
    }
}

fn display_colours(text: &mut Text, colours: impl IntoIterator<Item = Vec3>, interpolation: &str) {
    let colours = colours.into_iter().map(|colour| tuple(colour.to_array()));
    text.primvar("color3f[] primvars:displayColor", colours, interpolation);
}

fn weights_and_colour(text: &mut Text, looks: &Looks, splines: &[FreeForm]) {
    if splines.iter().any(|spline| spline.is_rational) {
        let points = splines.iter().flat_map(|spline| &spline.points);
        text.list("double[] pointWeights", points.map(|point| number(point.weight)));
    }
    subset_colours(text, looks, &[splines[0].subset]);
}

fn surface(text: &mut Text, patch: &FreeForm) -> Result<()> {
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
        for trims in region.outer.iter().chain(&region.holes) {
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
