//! What is on show: visibility, shapes, curves, and the prims around a broken one.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use super::{FACE, names, read, scene_of};
use crate::tests::{mesh_at, volume};
use crate::{Mesh, Scene};

fn mesh_of(stage: &str) -> Mesh {
    mesh_at(scene_of(stage).flattened().unwrap(), 6)
}

#[test]
fn what_is_invisible_a_guide_or_a_proxy_is_not_shown_and_nor_are_its_children() {
    let group = |name: &str, more: &str| format!("def Xform \"{name}\" {{ {more}\ndef Mesh \"m\" {{ {FACE} }} }}\n");
    let groups = [
        group("a", "token visibility = \"invisible\""),
        group("b", "uniform token purpose = \"guide\""),
        group("c", "uniform token purpose = \"proxy\""),
        group("d", "uniform token purpose = \"render\""),
    ];
    assert_eq!(names(&scene_of(&groups.concat())), ["d", "m"]);
}

#[test]
fn a_node_is_shown_only_while_it_is_visible() {
    let blinking = "token visibility.timeSamples = { 0: \"invisible\", 2: \"inherited\", 4: \"invisible\" }";
    let mut scene = scene_of(&format!("def Xform \"a\" {{ {blinking}\ndef Mesh \"m\" {{ {FACE} }} }}"));
    for (time, shown) in [(0.0, 0), (1.9, 0), (2.0, 1), (3.9, 1), (4.0, 0)] {
        scene.set_time(time).unwrap();
        assert_eq!(scene.instances().len(), shown, "{time}");
    }
}

#[test]
fn each_shape_has_its_volume_and_lies_along_its_axis() {
    for (kind, sizes, expected, reach) in [
        ("Sphere", "double radius = 2", 32.0 / 3.0 * PI, [2.0; 3]),
        ("Cube", "double size = 3", 27.0, [1.5; 3]),
        ("Cylinder", "double height = 6\ntoken axis = \"X\"", 6.0 * PI, [3.0, 1.0, 1.0]),
        ("Cylinder_1", "double radiusTop = 2", 14.0 / 3.0 * PI, [2.0, 2.0, 1.0]),
        ("Cone", "double radius = 3\ntoken axis = \"Y\"", 6.0 * PI, [3.0, 1.0, 3.0]),
        ("Capsule", "", PI / 4.0 + PI / 6.0, [0.5, 0.5, 1.0]),
        ("Plane", "double width = 4\ntoken axis = \"X\"", 0.0, [0.0, 1.0, 2.0]),
    ] {
        let mesh = mesh_of(&format!("def {kind} \"s\" {{ {sizes} }}"));
        let farthest = mesh.positions.iter().fold(DVec3::ZERO, |most, point| most.max(*point));
        assert!((volume(&mesh) - expected).abs() <= 1e-3 * expected, "{kind}: {}", volume(&mesh));
        assert!(farthest.distance(reach.into()) < 1e-5, "{kind}: {farthest}");
    }
}

/// The ends of each of the curve's pieces.
fn joints(scene: &Scene) -> Vec<DVec3> {
    let pieces = &scene.shapes()[0].splines().unwrap().all()[0].pieces;
    pieces.iter().map(|piece| piece.point(0.0, 0.0)).chain(pieces.last().map(|it| it.point(1.0, 0.0))).collect()
}

#[test]
fn basis_curves_pass_through_the_points_that_their_basis_gives() {
    for (basis, wrap, expected) in [
        ("bezier", "nonperiodic", &[[0, 0], [0, 6]][..]),
        ("bspline", "nonperiodic", &[[5, 1], [5, 5]]),
        ("bspline", "periodic", &[[5, 1], [5, 5], [1, 5], [1, 1], [5, 1]]),
        ("bspline", "pinned", &[[0, 0], [5, 1], [5, 5], [0, 6]]),
        ("catmullRom", "nonperiodic", &[[6, 0], [6, 6]]),
        ("catmullRom", "pinned", &[[0, 0], [6, 0], [6, 6], [0, 6]]),
    ] {
        let found = joints(&scene_of(&format!(
            "def BasisCurves \"c\" {{ token basis = \"{basis}\"\ntoken wrap = \"{wrap}\"\nint[] curveVertexCounts = [4]
            point3f[] points = [(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)] }}"
        )));
        let is_at = |(found, &[x, y]): (&DVec3, &[i32; 2])| found.distance(dvec3(x.into(), y.into(), 0.0)) < 1e-12;
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_at), "{basis} {wrap}: {found:?}");
    }
}

#[test]
fn the_knots_that_exporters_miscount_are_mended_with_a_warning() {
    for (knots, ends, warning) in [
        ("[0, 0, 1, 1]", [DVec3::ZERO, DVec3::Y], "as in Maya"),
        ("[0, 1, 2, 3, 4, 5, 6, 7]", [DVec3::X / 2.0; 2], "as in Blender"),
    ] {
        let stage = format!(
            "def NurbsCurves \"c\" {{ int[] curveVertexCounts = [3]\nint[] order = [3]\ndouble[] knots = {knots}
            point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)] }}"
        );
        let (scene, warnings) = read(&[("a.usda", &stage)]).unwrap();
        let joints = joints(&scene);
        assert_eq!([joints[0], joints[joints.len() - 1]], ends);
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
    }
}

#[test]
fn corners_that_blender_miscounts_come_from_its_own_values() {
    let corners =
        "int[] cornerIndices = [1]\nfloat[] cornerSharpnesses = [9, 9]\nfloat[] primvars:crease_vert = [0, 0.5, 0]";
    let (scene, warnings) = read(&[("a.usda", &format!("def Mesh \"m\" {{ {FACE} {corners} }}"))]).unwrap();
    assert_eq!((scene.cages().next().unwrap().corners().collect(), warnings.len()), (vec![(1, 2.5)], 1));
}

#[test]
fn a_broken_prim_is_a_warning_and_the_rest_opens() {
    for (broken, cause) in [
        ("Mesh \"bad\" { int[] faceVertexCounts = [3] }", "faceVertexIndices has 0 elements"),
        ("Sphere \"bad\" { double radius = -1 }", "radius is negative"),
        (
            "Cube \"bad\" { float xformOp:rotateX = nan\ntoken[] xformOpOrder = [\"xformOp:rotateX\"] }",
            "the transform is not",
        ),
        ("BasisCurves \"bad\" { int[] curveVertexCounts = [1]\npoint3f[] points = [(0, 0, 0)] }", "in the curve at"),
        ("PointInstancer \"bad\" { int[] protoIndices = [0] }", "an instance uses the prototype"),
    ] {
        let (scene, warnings) = read(&[("a.usda", &format!("def {broken}\ndef Mesh \"good\" {{ {FACE} }}"))]).unwrap();
        assert_eq!(names(&scene), ["good"]);
        assert!(warnings.len() == 1 && warnings[0].starts_with(&format!("a.usda: /bad: {cause}")), "{warnings:?}");
    }
}
