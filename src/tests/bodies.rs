//! CAD bodies with volumes in closed form, from their faces to their triangles.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3, dvec3};

use super::{cracks, gpu, volume};
use crate::geometry::brep::Figure;
use crate::geometry::brep::body::{Body, BodyCurve, BodyEdge, BodyFace, BodySurface, Coedge};
use crate::{Detail, Mesh, Scene, Splines};

const TOLERANCE: f64 = 2e-3;

fn at_height(z: f64) -> DAffine3 {
    DAffine3::from_translation(z * DVec3::Z)
}

/// A whole ellipse, with its one vertex at `angle`.
fn ellipse(frame: DAffine3, radii: [f64; 2], angle: f64) -> BodyEdge {
    let vertex = frame.transform_point3(dvec3(radii[0] * angle.cos(), radii[1] * angle.sin(), 0.0));
    BodyEdge { ends: [vertex; 2], is_closed: true, curve: BodyCurve::Ellipse { frame, radii }, follows_curve: true }
}

fn circle(z: f64, radius: f64, angle: f64) -> BodyEdge {
    ellipse(at_height(z), [radius; 2], angle)
}

/// Edges count from 1, and a negative one is run backwards.
fn face(surface: BodySurface, follows_normal: bool, loops: &[&[i32]]) -> BodyFace {
    let coedge = |&number: &i32| Coedge { edge: number.unsigned_abs() as usize - 1, is_reversed: number < 0 };
    let loops = loops.iter().map(|edges| edges.iter().map(coedge).collect()).collect();
    BodyFace { surface, follows_normal, loops, subset: u32::MAX }
}

fn floor(edge: i32) -> BodyFace {
    face(BodySurface::Plane { frame: at_height(0.0) }, false, &[&[-edge]])
}

fn cone(radius: f64, slope: f64) -> BodySurface {
    BodySurface::Cone { frame: at_height(0.0), radius, slope }
}

fn torus(z: f64, major: f64, minor: f64) -> BodySurface {
    BodySurface::Torus { frame: at_height(z), major, minor }
}

/// Returns its faces and its count of triangles, once they have proved closed and of the right volume.
fn solid(edges: Vec<BodyEdge>, faces: Vec<BodyFace>, expected: f64) -> (Splines, usize) {
    let built = Body { edges, faces }.build(&|| Ok(())).unwrap();
    assert!(built.failures.is_empty(), "{:?}", built.failures);
    let (splines, mut scene) = (Splines::of_body(built.splines), Scene::default());
    splines.shell().validate_within(TOLERANCE / 10.0);
    let shape = scene.add_shape(splines.clone());
    scene.add_node("", None, Some(shape)).unwrap();
    let mesh = Mesh::of_scene(gpu(), &scene, Detail::Tolerance(TOLERANCE)).unwrap();
    assert_eq!(cracks(&mesh), 0);
    assert!((volume(&mesh) / expected - 1.0).abs() < 4.0 * TOLERANCE, "{} for {expected}", volume(&mesh));
    (splines, mesh.triangles.len())
}

#[test]
fn a_sphere_needs_no_loops_and_a_cap_or_a_tip_no_seam() {
    solid(Vec::new(), vec![face(torus(0.0, 0.0, 1.0), true, &[])], 4.0 * PI / 3.0);
    for (top, expected) in [(torus(0.0, 0.0, 1.0), 2.0 * PI / 3.0), (cone(1.0, -0.5), 2.0 * PI / 3.0)] {
        solid(vec![circle(0.0, 1.0, 2.0)], vec![floor(1), face(top, true, &[&[1]])], expected);
    }
}

#[test]
fn a_torus_with_both_its_seams_in_one_loop_is_whole() {
    let upright = DAffine3::from_cols(DVec3::X, DVec3::Z, -DVec3::Y, 2.0 * DVec3::X);
    let edges = vec![circle(0.0, 3.0, 0.0), ellipse(upright, [1.0; 2], 0.0)];
    solid(edges, vec![face(torus(0.0, 2.0, 1.0), true, &[&[1, 2, -1, -2]])], 4.0 * PI * PI);
}

#[test]
fn a_cylinder_that_is_cut_at_a_slant_takes_few_triangles() {
    for angle in [0.0, 0.4, 2.5] {
        let lid = at_height(2.0) * DAffine3::from_rotation_y(0.5);
        let edges = vec![circle(0.0, 1.0, 1.0), ellipse(lid, [1.0 / 0.5f64.cos(), 1.0], angle)];
        let faces = vec![
            floor(1),
            face(cone(1.0, 0.0), true, &[&[1], &[-2]]),
            face(BodySurface::Plane { frame: lid }, true, &[&[2]]),
        ];
        // A circle needs 50 segments, and a prism on that has 200 triangles.
        let (_, triangles) = solid(edges, faces, 2.0 * PI);
        assert!(triangles < 800, "{triangles}");
    }
}

#[test]
fn a_fillet_stays_in_quads_wherever_its_neighbours_are_split() {
    let edges = vec![circle(0.0, 1.0, 0.3), circle(1.0, 1.0, 1.1), circle(1.25, 0.75, 2.0)];
    let faces = vec![
        floor(1),
        face(cone(1.0, 0.0), true, &[&[1], &[-2]]),
        face(torus(1.0, 0.75, 0.25), true, &[&[2], &[-3]]),
        face(BodySurface::Plane { frame: at_height(1.25) }, true, &[&[3]]),
    ];
    // By Pappus's theorem, for the quarter disc that is turned.
    let fillet = PI / 64.0 * 2.0 * PI * (0.75 + 1.0 / (3.0 * PI));
    let (splines, _) = solid(edges, faces, PI + PI * 0.75 * 0.75 * 0.25 + fillet);
    let is_wide_triangle = |figure: &Figure| figure.side_count() == 3 && figure.spans()[0].min_element() > 0.1;
    let cells = &splines.shell().faces[2].cells.list;
    assert!(cells.len() > 4 && !cells.iter().any(|cell| is_wide_triangle(&cell.figure)));
    assert!(cells.iter().filter(|cell| cell.side_count() == 4).count() > cells.len() / 2);
}
