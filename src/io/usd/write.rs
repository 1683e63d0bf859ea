//! Writes control geometry as `.usda`.

use glam::{DVec3, Vec3};

use super::mesh::{BORDER_MODES, SCHEMES};
use crate::error::bail;
use crate::geometry::Normalisation;
use crate::geometry::free_form::FreeForm;
use crate::geometry::spline::Knots;
use crate::io::push_real;
use crate::scene::{Material, Model, linear_from_srgb};
use crate::{Cage, Result};

pub(in crate::io) fn write(scene: &crate::Scene, _warnings: &mut crate::error::Warnings) -> Result<String> {
    let model = &scene.flattened()?;
    // USD's points are f32, so a model that is far away keeps its distance in the transform.
    let normalisation = Normalisation::around(model.bounds());
    let origin = if normalisation.is_far_from_origin() { normalisation.centre } else { DVec3::ZERO };
    let up = if model.up == Some(DVec3::Z) { "Z" } else { "Y" };
    let text =
        format!("#usda 1.0\n(\n    defaultPrim = \"model\"\n    upAxis = \"{up}\"\n)\n\ndef Xform \"model\"\n{{\n");
    let mut stage = Stage { model, origin, text, prims: 0 };
    stage.text += &format!(
        "    double3 xformOp:translate = {}\n    uniform token[] xformOpOrder = [\"xformOp:translate\"]\n",
        tuple(origin.to_array())
    );
    model.cages.iter().try_for_each(|cage| stage.mesh(cage))?;
    model.splines.all().iter().try_for_each(|spline| stage.nurbs(spline.form()))?;
    Ok(stage.text + "}\n")
}

fn number(value: impl zmij::Float) -> String {
    let mut text = String::new();
    push_real(&mut text, value);
    text
}

fn tuple<T: zmij::Float>(values: impl IntoIterator<Item = T>) -> String {
    format!("({})", values.into_iter().map(number).collect::<Vec<_>>().join(", "))
}

struct Stage<'a> {
    model: &'a Model,
    origin: DVec3,
    text: String,
    prims: usize,
}

impl Stage<'_> {
    /// A name keeps only what an identifier may hold, and gains a number that no other has.
    fn open(&mut self, kind: &str, subset: u32) {
        let group =
            self.model.looks.subsets.get(subset as usize).and_then(|subset| subset.group.as_deref()).unwrap_or(kind);
        let name: String = group.chars().take(64).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        let lead = if name.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        self.prims += 1;
        self.text += &format!("\n    def {kind} \"{lead}{name}_{}\"\n    {{\n", self.prims);
    }

    fn value(&mut self, declaration: &str, value: impl std::fmt::Display) {
        self.text += &format!("        {declaration} = {value}\n");
    }

    /// An empty list is left out.
    fn list(&mut self, declaration: &str, items: impl IntoIterator<Item = impl ToString>, interpolation: Option<&str>) {
        let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
        let metadata = interpolation
            .map_or(String::new(), |rate| format!(" (\n            interpolation = \"{rate}\"\n        )"));
        if !items.is_empty() {
            self.value(declaration, format!("[{}]{metadata}", items.join(", ")));
        }
    }

    fn points(&mut self, points: impl Iterator<Item = DVec3>) {
        let origin = self.origin;
        self.list("point3f[] points", points.map(|point| tuple((point - origin).as_vec3().to_array())), None);
    }

    fn colours(&mut self, subsets: &[u32], of_vertices: &[Vec3]) {
        let colour = |&subset: &u32| {
            self.model.looks.material_of(subset).map(|material| self.model.looks.materials[material].diffuse)
        };
        let (colours, rate): (Vec<Vec3>, _) = match of_vertices {
            [] if subsets.iter().all(|subset| colour(subset) == colour(&subsets[0])) => {
                (subsets.first().and_then(colour).into_iter().collect(), "constant")
            }
            [] => {
                (subsets.iter().map(|subset| colour(subset).unwrap_or(Material::clay("").diffuse)).collect(), "uniform")
            }
            _ => (of_vertices.iter().copied().map(linear_from_srgb).collect(), "vertex"),
        };
        self.list("color3f[] primvars:displayColor", colours.iter().map(|colour| tuple(colour.to_array())), Some(rate));
    }

    fn mesh(&mut self, cage: &Cage) -> Result<()> {
        let Some((scheme, _)) = SCHEMES.iter().find(|known| known.1 == cage.scheme()) else {
            bail!("USD has no {} scheme", cage.scheme().name())
        };
        if cage.scheme().needs_triangles() && !cage.topology.is_all_triangles() {
            bail!("in USD, a loop mesh must be all triangles");
        }
        let data = &cage.data;
        self.open("Mesh", data.subsets.first().copied().unwrap_or(0));
        self.value("uniform token subdivisionScheme", format!("\"{scheme}\""));
        for (name, _) in BORDER_MODES.iter().filter(|known| known.1 == cage.border_mode()) {
            self.value("token interpolateBoundary", format!("\"{name}\""));
        }
        if cage.smooth_triangles {
            self.value("token triangleSubdivisionRule", "\"smooth\"");
        }
        self.points(cage.points().iter().copied());
        self.list("int[] faceVertexCounts", cage.faces().map(<[_]>::len), None);
        self.list("int[] faceVertexIndices", cage.faces().flatten(), None);
        self.list("int[] creaseIndices", cage.creases().flat_map(|(ends, _)| ends), None);
        self.list("int[] creaseLengths", cage.creases().map(|_| 2), None);
        self.list("float[] creaseSharpnesses", cage.creases().map(|(_, sharpness)| number(sharpness)), None);
        self.list("int[] cornerIndices", cage.corners().map(|(vertex, _)| vertex), None);
        self.list("float[] cornerSharpnesses", cage.corners().map(|(_, sharpness)| number(sharpness)), None);
        self.list("int[] holeIndices", cage.holes(), None);
        let uvs =
            data.corner_uvs.iter().map(|&uv| tuple(data.uvs.get(uv as usize).copied().unwrap_or_default().to_array()));
        self.list("texCoord2f[] primvars:st", uvs, Some("faceVarying"));
        self.colours(&data.subsets, &data.colours);
        self.text += "    }\n";
        Ok(())
    }

    fn nurbs(&mut self, form: &FreeForm) -> Result<()> {
        let nurbs = form.smoothed()?;
        self.open(if form.is_surface() { "NurbsPatch" } else { "NurbsCurves" }, form.subset);
        self.points(nurbs.points.iter().map(|point| point.position));
        self.list(
            "double[] pointWeights",
            nurbs.points.iter().filter(|_| nurbs.is_rational).map(|point| number(point.weight)),
            None,
        );
        self.colours(&[form.subset], &[]);
        if form.is_surface() {
            for (axis, name) in ["u", "v"].into_iter().enumerate() {
                let (knots, range) = knots_and_range(&nurbs, axis)?;
                self.value(&format!("int {name}VertexCount"), knots.point_count());
                self.value(&format!("int {name}Order"), knots.degree() + 1);
                self.list(&format!("double[] {name}Knots"), knots.values().iter().copied().map(number), None);
                self.value(&format!("double2 {name}Range"), tuple(range));
            }
            self.trims(&nurbs)?;
        } else {
            self.curves(&[nurbs], ["curveVertexCounts", "order", "knots", "ranges"])?;
        }
        self.text += "    }\n";
        Ok(())
    }

    fn curves(&mut self, curves: &[FreeForm], [counts, orders, knots, ranges]: [&str; 4]) -> Result<()> {
        let all = curves.iter().map(|curve| knots_and_range(curve, 0)).collect::<Result<Vec<_>>>()?;
        self.list(&format!("int[] {counts}"), all.iter().map(|(knots, _)| knots.point_count()), None);
        self.list(&format!("int[] {orders}"), all.iter().map(|(knots, _)| knots.degree() + 1), None);
        self.list(
            &format!("double[] {knots}"),
            all.iter().flat_map(|(knots, _)| knots.values()).copied().map(number),
            None,
        );
        self.list(&format!("double2[] {ranges}"), all.iter().map(|(_, range)| tuple(*range)), None);
        Ok(())
    }

    /// Each loop is written as its Bézier arcs, which run the right way, and a region of holes gains an outer loop.
    fn trims(&mut self, surface: &FreeForm) -> Result<()> {
        let [u, v] = [knots_and_range(surface, 0)?.1, knots_and_range(surface, 1)?.1];
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| glam::DVec4::new(u[i], v[j], 0.0, 1.0));
        let mut loops: Vec<Vec<FreeForm>> = Vec::new();
        for region in &surface.regions {
            if region.outer.is_none() {
                loops.push(vec![FreeForm::nurbs(&[&Knots::clamped(1, 5)?], &corners)?]);
            }
            for curves in region.outer.iter().chain(&region.holes) {
                let arcs = curves.iter().flat_map(|curve| curve.arcs());
                loops.push(
                    arcs.map(|arc| FreeForm::nurbs(&[&Knots::clamped(arc.width - 1, arc.width)?], &arc.points))
                        .collect::<Result<_>>()?,
                );
            }
        }
        let curves = loops.concat();
        self.list("int[] trimCurve:counts", loops.iter().map(Vec::len), None);
        let points = curves.iter().flat_map(|curve| &curve.points).map(|point| point.homogeneous());
        self.list("double3[] trimCurve:points", points.map(|point| tuple([point.x, point.y, point.w])), None);
        self.curves(&curves, ["trimCurve:vertexCounts", "trimCurve:orders", "trimCurve:knots", "trimCurve:ranges"])
    }
}

fn knots_and_range(nurbs: &FreeForm, axis: usize) -> Result<(&Knots, [f64; 2])> {
    let (Some(knots), breaks) = (nurbs.knots(axis), nurbs.axes[axis].breaks()) else { bail!("this is not a NURBS") };
    Ok((knots, [breaks[0], breaks[breaks.len() - 1]]))
}
