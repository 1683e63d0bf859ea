//! The GPU's splines against f64, and their trims, seams and poles.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use glam::{DVec3, dvec3};

use super::cages::random_vector;
use super::{cracks, distance_to_nearest, mesh_at, parse, shipped};
use crate::geometry::free_form::Smoothing;
use crate::spline::{Curve, Direction, Knots, Surface};
use crate::{Mesh, Model};

/// Uneven, clamped or not, and now and then with a knot repeated.
fn random_knots(rng: &mut Rng, degree: usize) -> Knots {
    let mut values = vec![rng.f64()];
    for index in 1..2 * degree + 2 + rng.usize(..4) {
        values.push(
            values[index - 1] + if index > degree + 1 && index % 3 == 0 && degree > 2 { 0.0 } else { 0.2 + rng.f64() },
        );
    }
    let knots = Knots::new(degree, values).unwrap();
    if rng.bool() { knots.clamped_to(knots.domain()) } else { knots }
}

pub(crate) fn random_parameter(rng: &mut Rng, knots: &Knots) -> f64 {
    knots.domain()[0] + rng.f64() * (knots.domain()[1] - knots.domain()[0])
}

pub(crate) fn random_curve(rng: &mut Rng, degree: usize) -> Curve {
    let knots = random_knots(rng, degree);
    let (points, weights): (Vec<_>, Vec<_>) =
        (0..knots.point_count()).map(|_| (random_vector(rng), 0.3 + 2.0 * rng.f64())).unzip();
    Curve::rational(knots, &points, &weights).unwrap()
}

pub(crate) fn random_surface(rng: &mut Rng, degrees: [usize; 2]) -> Surface {
    let [u, v] = degrees.map(|degree| random_knots(rng, degree));
    let size = dvec3(u.point_count() as f64, v.point_count() as f64, 4.0);
    let grid = (0..v.point_count()).flat_map(|j| (0..u.point_count()).map(move |i| dvec3(i as f64, j as f64, 0.0)));
    let (points, weights): (Vec<_>, Vec<_>) =
        grid.map(|at| ((at + 0.3 * random_vector(rng)) / size, 0.5 + 1.5 * rng.f64())).unzip();
    Surface::rational(u, v, &points, &weights).unwrap()
}

pub(crate) fn model_of(surface: &Surface, outer: &[Curve], holes: &[&[Curve]]) -> Model {
    let mut model = Model::default();
    model.add_surface(surface, outer, holes).unwrap();
    model
}

/// The unit square as a surface with `spans` each way, whose parameters are its x and y.
pub(crate) fn square(spans: usize) -> Surface {
    let flat = Surface::bezier([1, 1], &[DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(1.0, 1.0, 0.0)]).unwrap();
    let cuts =
        (1..spans).flat_map(|i| [Direction::U, Direction::V].map(|direction| (direction, i as f64 / spans as f64)));
    cuts.fold(flat, |surface, (direction, t)| surface.insert_knot(direction, t).unwrap())
}

pub(crate) fn disc(x: f64, y: f64, radius: f64) -> [Curve; 1] {
    [Curve::circle(dvec3(x, y, 0.0), DVec3::Z, radius).unwrap()]
}

/// The area of a flat mesh, which must have no triangle turned over.
fn flat_area(mesh: &Mesh) -> f64 {
    let areas = mesh
        .triangles
        .iter()
        .map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]))
        .map(|[a, b, c]| (b - a).cross(c - a).z / 2.0);
    areas.inspect(|&area| assert!(area > -1e-7, "a triangle is turned over")).sum()
}

#[test]
fn the_gpu_agrees_with_f64_on_random_rational_surfaces() {
    let rng = &mut Rng::with_seed(4);
    for degrees in [[1, 1], [2, 1], [3, 3], [2, 3], [4, 2], [1, 7], [12, 5], [20, 20]] {
        let surface = random_surface(rng, degrees);
        let mesh = mesh_at(model_of(&surface, &[], &[]), 2);
        assert_eq!(mesh.triangles.len(), 32 * surface.bezier_pieces().len());
        for (piece, step) in surface.bezier_pieces().iter().flat_map(|piece| (0..25).map(move |step| (piece, step))) {
            let [u, v] = [(Direction::U, step % 5), (Direction::V, step / 5)].map(|(direction, i)| {
                let [start, end] = piece.knots(direction).domain();
                start + (end - start) * f64::from(i) / 4.0
            });
            let (point, normal) = (piece.point(u, v), piece.normal(u, v));
            let is_it = |(at, ours): (&DVec3, &glam::Vec3)| {
                at.distance(point) < 1e-6 && ours.as_dvec3().distance(normal) < 3e-3
            };
            assert!(mesh.positions.iter().zip(&mesh.normals).any(is_it), "degrees {degrees:?} at {u}, {v}");
        }
    }
}

#[test]
fn the_highest_degree_fills_whole_blocks() {
    let points: Vec<DVec3> = (0..441).map(|i| dvec3(f64::from(i % 21), f64::from(i / 21), 0.0) / 20.0).collect();
    let model = model_of(&Surface::bezier([20, 20], &points).unwrap(), &[], &[]);
    assert!((flat_area(&mesh_at(model, 6)) - 1.0).abs() < 1e-5);
}

#[test]
fn a_sphere_is_closed_and_has_the_right_normal_at_its_poles() {
    for level in [0, 3, 8] {
        let mesh = mesh_at(model_of(&Surface::sphere(DVec3::ZERO, 1.0).unwrap(), &[], &[]), level);
        assert_eq!((cracks(&mesh), mesh.positions.len() * 2), (0, mesh.triangles.len() + 4));
        assert!(
            mesh.positions
                .iter()
                .zip(&mesh.normals)
                .all(|(position, normal)| position.distance(normal.as_dvec3()) < 1.5e-3)
        );
    }
}

#[test]
fn a_degenerate_corner_has_a_normal_and_disturbs_no_other() {
    // The first corner's sides leave it along one line, and the next corner's point is doubled.
    let mut points: Vec<DVec3> = (0..16).map(|i| dvec3(f64::from(i % 4), f64::from(i / 4), f64::from(i / 8))).collect();
    (points[4], points[2], points[14]) = (dvec3(-1.0, 0.0, 0.0), points[3], dvec3(2.999, 3.0, 1.001));
    let surface = Surface::bezier([3, 3], &points).unwrap();
    let mesh = mesh_at(model_of(&surface, &[], &[]), 2);
    for (u, v) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (1.0, 0.75)] {
        let vertex = mesh.positions.iter().position(|point| point.distance(surface.point(u, v)) < 1e-5).unwrap();
        assert!(
            mesh.normals[vertex].as_dvec3().distance(surface.normal(u.clamp(1e-7, 1.0 - 1e-7), v)) < 5e-3,
            "{u}, {v}"
        );
    }
}

#[test]
fn surfaces_that_share_a_boundary_in_either_direction_close_up_with_a_normal_for_each_side() {
    let mut model = model_of(&Surface::cone(DVec3::ZERO, DVec3::Z, 1.0).unwrap(), &[], &[]);
    model.add_surface(&Surface::cone(DVec3::ZERO, -DVec3::Z, 1.0).unwrap(), &[], &[]).unwrap();
    let mesh = mesh_at(model, 3);
    assert_eq!(cracks(&mesh), 0);
    assert_eq!(mesh.positions.iter().filter(|point| point.distance(DVec3::Y) < 1e-6).count(), 2);
}

#[test]
fn trims_keep_the_right_area_and_end_on_their_curves() {
    for spans in [1, 2, 5] {
        // The outer loop touches the domain's sides.
        let model = model_of(&square(spans), &disc(0.5, 0.5, 0.5), &[&disc(0.4, 0.55, 0.2)]);
        let errors = [3, 6].map(|level| (flat_area(&mesh_at(model.clone(), level)) - PI * 0.21).abs());
        assert!(errors[1] < 1e-4 && errors[1] < errors[0] / 16.0, "{spans} spans: {errors:?}");
        let mesh = mesh_at(model, 3);
        let on_a_circle = |point: &&DVec3| {
            (point.distance(dvec3(0.5, 0.5, 0.0)) - 0.5).abs() < 1e-6
                || (point.distance(dvec3(0.4, 0.55, 0.0)) - 0.2).abs() < 1e-6
        };
        assert_eq!(cracks(&mesh) as usize, mesh.positions.iter().filter(on_a_circle).count());
    }
}

#[test]
fn holes_may_overlap_and_leave_the_surface() {
    let lens = 2.0 * 0.04 * (TAU / 6.0) - 0.1 * 0.12f64.sqrt();
    let model = model_of(&square(3), &[], &[&disc(0.4, 0.6, 0.2), &disc(0.6, 0.6, 0.2), &disc(1.0, 0.0, 0.3)]);
    assert!((flat_area(&mesh_at(model, 4)) - (1.0 - 2.0 * PI * 0.04 + lens - PI * 0.09 / 4.0)).abs() < 2e-4);
}

#[test]
fn random_holes_take_their_own_area() {
    let rng = &mut Rng::with_seed(5);
    for case in 0..12 {
        let angles = (0..7).map(|i| TAU * f64::from(i) / 7.0);
        let points: Vec<DVec3> = angles
            .map(|angle| dvec3(angle.cos(), angle.sin(), 0.0) * (0.1 + 0.39 * rng.f64()) + dvec3(0.5, 0.5, 0.0))
            .collect();
        let hole = Curve::closed(1 + case % 4, &points).unwrap();
        let area: f64 =
            (0..7000).map(|i| hole.derivatives((f64::from(i) + 0.5) / 1e3, 1)).map(|d| d[0].cross(d[1]).z / 2e3).sum();
        let mesh = mesh_at(model_of(&square(1 + case % 5), &[], &[&[hole]]), 4);
        assert!((flat_area(&mesh) + area - 1.0).abs() < 3e-4, "case {case}");
    }
}

#[test]
fn a_trim_that_crosses_a_seam_opens_no_other_crack() {
    let tube = Surface::torus(DVec3::ZERO, DVec3::Z, 2.0, 1.0).unwrap();
    let mesh = mesh_at(model_of(&tube, &[], &[&disc(0.0, 1.5, 0.3)]), 2);
    let hole: Vec<DVec3> = (0..=4000)
        .map(|i| disc(0.0, 1.5, 0.3)[0].point(f64::from(i) / 1000.0))
        .map(|uv| tube.point(uv.x, uv.y))
        .collect();
    assert_eq!(
        cracks(&mesh) as usize,
        mesh.positions.iter().filter(|&&point| distance_to_nearest(point, &hole) < 5e-3).count()
    );
}

#[test]
fn curves_are_evaluated_at_every_degree() {
    let rng = &mut Rng::with_seed(6);
    for degree in [2, 3, 9, 20] {
        let (curve, mut model) = (random_curve(rng, degree), Model::default());
        model.add_curve(&curve).unwrap();
        let mesh = mesh_at(model, 6);
        assert_eq!(
            (mesh.segments.len(), mesh.positions.len()),
            (64 * curve.bezier_pieces().len(), mesh.segments.len() + 1)
        );
        for piece in curve.bezier_pieces() {
            let [start, end] = piece.knots().domain();
            assert!(distance_to_nearest(piece.point(start + (end - start) * 37.0 / 64.0), &mesh.positions) < 2e-6);
        }
    }
}

#[test]
fn each_smoothing_passes_where_its_rule_says() {
    let square = "v 0 0 0\nv 6 0 0\nv 6 6 0\nv 0 6 0\nl 1 2\nl 3 2\nl 3 4\n";
    for (smoothing, passes, misses) in [
        (Smoothing::Linear, (6.0, 0.0), (3.0, 0.0)),
        (Smoothing::Chaikin, (5.25, 0.75), (6.0, 0.0)),
        (Smoothing::Cubic, (5.0, 1.0), (6.0, 0.0)),
        (Smoothing::Cardinal { tension: 0.0 }, (6.75, 3.0), (6.0, 3.0)),
        (Smoothing::Natural, (6.0, 0.0), (6.0, 3.0)),
    ] {
        for closing in ["", "l 4 1"] {
            let mut model = parse(square.to_owned() + closing).unwrap();
            model.splines.smooth_polylines(smoothing).unwrap();
            let mesh = mesh_at(model, 2);
            let has = |(x, y)| distance_to_nearest(dvec3(x, y, 0.0), &mesh.positions) < 1e-5;
            assert!(has(passes) && !has(misses) && (has((0.0, 0.0)) || !closing.is_empty()), "{smoothing:?} {closing}");
            assert_eq!(mesh.positions.len() - mesh.segments.len(), usize::from(closing.is_empty()));
        }
    }
}

#[test]
fn the_shipped_goblet_is_closed() {
    assert_eq!(cracks(&mesh_at(shipped("goblet.obj"), 3)), 0);
}
