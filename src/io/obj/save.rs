//! Saves a scene's control geometry as a new OBJ file, and says what that cannot hold.

use std::io::Write;

use glam::{DAffine3, DVec3};

use super::mtl;
use super::text::{Text, node_groups, numbers};
use super::write::{Counts, Writer, border_line, scheme_line};
use crate::error::{Result, Warnings, bail};
use crate::geometry::{AXIS_NAMES, Cage, Scheme, UvRule, largest_scale};
use crate::io::output::Output;
use crate::scene::{Scene, Shape};

/// Other programs read an index as a signed 32-bit number.
const MAX_INDEX: u64 = i32::MAX as u64;

pub(in crate::io) fn save(scene: &Scene, output: &mut Output, warnings: &mut Warnings) -> Result<()> {
    let shapes = scene.shapes().iter().zip(scene.instance_counts());
    let shown: Vec<&Shape> = shapes.filter(|(_, instances)| *instances > 0).map(|(shape, _)| shape).collect();
    let options = option_lines(&shown.iter().filter_map(|shape| shape.cage()).collect::<Vec<_>>())?;
    check_size(scene)?;
    warn_of_losses(scene, &shown, warnings);
    mtl::warn_of_losses(&scene.looks, warnings);

    let mut text = Text::new(&scene.looks);
    text.extend(mtl::write_beside(output, &scene.looks, &text.material_names)?);
    let mut writer = Writer::new(text, Counts::default());
    let groups = node_groups(scene);
    for instance in scene.instances() {
        let (transform, group) = (instance.world_from_shape, groups[instance.node]);
        let is_in_place = transform == DAffine3::IDENTITY;
        match &scene.shapes()[instance.shape] {
            Shape::Cage(cage) if is_in_place => writer.cage(cage, group),
            Shape::Cage(cage) => writer.cage(&cage.transformed(transform)?, group),
            Shape::Splines(splines) => {
                let placed = if is_in_place { splines.clone() } else { splines.transformed(transform)? };
                placed.all().iter().try_for_each(|spline| writer.spline(spline.form(), group))?;
            }
        }
        output.write_all(writer.text.lines.as_bytes())?;
        writer.text.lines.clear();
    }
    writer.text.extend(options);
    writer.text.extend(sewing_line(scene, &shown));
    let up = DVec3::AXES.into_iter().position(|axis| axis != DVec3::Y && scene.up == Some(axis));
    writer.text.extend(up.map(|axis| format!("t upaxis 0/0/1 {}", AXIS_NAMES[axis])));
    Ok(output.write_all(writer.text.lines.as_bytes())?)
}

/// A file has one sewing tolerance, so if any shape needs it stated, it is the widest of them all.
fn sewing_line(scene: &Scene, shown: &[&Shape]) -> Option<String> {
    shown.iter().find_map(|shape| shape.splines()?.tolerance_to_save())?;
    let of_shapes: Vec<_> = scene.shapes().iter().map(|shape| Some(shape.splines()?.tolerance_of_copy())).collect();
    let placed =
        scene.instances().iter().filter_map(|it| Some(of_shapes[it.shape]? * largest_scale(it.world_from_shape)));
    Some(numbers("t sew 0/1/0", [placed.fold(0.0, f64::max)]))
}

/// Instances can make a small scene more than an OBJ file's indices could number.
fn check_size(scene: &Scene) -> Result<()> {
    let indices = |shape: &Shape| match shape {
        Shape::Cage(cage) => {
            let lists = [cage.points().len(), cage.data.uvs.len(), cage.normals().len(), cage.topology.face_count()];
            lists.into_iter().max().unwrap_or(0)
        }
        Shape::Splines(splines) => splines.all().iter().map(|spline| spline.form().points.len()).sum(),
    };
    let shapes = scene.shapes().iter().zip(scene.instance_counts());
    let total: u64 = shapes.map(|(shape, instances)| indices(shape) as u64 * instances as u64).sum();
    if total > MAX_INDEX {
        bail!(Limit: "with a copy of every instance there would be {total} points or faces, and the limit is {MAX_INDEX}");
    }
    Ok(())
}

/// The tags that speak of all the faces in a file.
fn option_lines(cages: &[&Cage]) -> Result<Vec<String>> {
    let Some(first) = cages.first() else { return Ok(Vec::new()) };
    let options = |cage: &Cage| (cage.scheme(), cage.border_mode(), cage.smooth_triangles);
    if cages.iter().any(|cage| options(cage) != options(first)) {
        bail!(Unsupported: "the cages differ in scheme or border mode, and an OBJ file has only one of each");
    }
    let smooth_triangles = first.smooth_triangles.then(|| "t smoothtriangles 0/0/1 smooth".into());
    // The default scheme depends on all the faces together.
    let scheme = cages.iter().find_map(|cage| scheme_line(cage));
    Ok([border_line(first.border_mode()), smooth_triangles, scheme].into_iter().flatten().collect())
}

fn warn_of_losses(scene: &Scene, shown: &[&Shape], warnings: &mut Warnings) {
    let mut lose = |what: &str, result: &str| warnings.note(what, format_args!("OBJ cannot hold {what}, so {result}"));
    if scene.nodes().iter().any(|node| node.parent.is_some() || node.parent_from_node != DAffine3::IDENTITY) {
        lose("a hierarchy or transforms", "everything is written in the world's coordinates");
    }
    if scene.instances().len() > shown.len() {
        lose("instances", "each is written as a copy");
    }
    if shown.len() < scene.shapes().len() {
        lose("shapes that are not shown", "they are left out");
    }
    if let Some(metres) = scene.metres_per_unit {
        lose("a unit", &format!("the file does not say that one unit is {metres} m"));
    }
    if scene.up.is_some_and(|up| !DVec3::AXES.contains(&up)) {
        lose("an up direction other than x, y or z", "the file will open with y up");
    }
    if let Some(time) = scene.time() {
        lose("animation", &format!("only the pose at time {time} is written"));
    }
    let has_another_uv_rule = |cage: &Cage| {
        let is_linear = matches!(cage.scheme(), Scheme::None | Scheme::Bilinear);
        !is_linear && !cage.data.corner_uvs.is_empty() && cage.data.uv_rule != UvRule::default()
    };
    if shown.iter().filter_map(|shape| shape.cage()).any(has_another_uv_rule) {
        lose(
            "the rule by which UVs are interpolated",
            "they will be linear along seams and boundaries, and smooth elsewhere",
        );
    }
    if shown.iter().filter_map(|shape| shape.cage()).any(|cage| !cage.data.corner_colours.is_empty()) {
        lose("a colour for each corner of a face", "each vertex gets the mean of its corners' colours");
    }
    let splines = shown.iter().filter_map(|shape| shape.splines()).flat_map(|splines| splines.all());
    let mut points = splines.flat_map(|spline| &spline.form().points);
    if points.any(|point| point.weight != 1.0 && point.colour.is_some_and(|colour| colour != glam::Vec3::ONE)) {
        lose("a weight and a colour on one control point", "such points lose their colour");
    }
    if !scene.sources.passed_over.is_empty() {
        let list = scene.sources.passed_over.join(", ");
        warnings.note("passed over", format_args!("what was not read from the model's own files is left out: {list}"));
    }
}
