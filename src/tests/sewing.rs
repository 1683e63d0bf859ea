//! Solids whose faces share no control points, and are cut into spans each in its own way.

use std::f64::consts::PI;

use fastrand::Rng;
use glam::{DVec2, DVec3, dvec3};

use super::splines::{disc, model_of, random_parameter};
use super::{cracks, doubled_edges, gpu, mesh_at, volume};
use crate::geometry::free_form::Spline;
use crate::spline::{Continuity, Curve, Direction, Knots, Surface};
use crate::{Detail, Mesh, Model, Splines};

fn with_random_knots(rng: &mut Rng, mut surface: Surface) -> Surface {
    for _ in 0..rng.usize(..5) {
        let direction = if rng.bool() { Direction::U } else { Direction::V };
        surface = surface.insert_knot(direction, random_parameter(rng, surface.knots(direction))).unwrap();
    }
    surface
}

/// The plane whose parameters run from `origin` along `u` and `v`.
pub(crate) fn plane(origin: DVec3, u: DVec3, v: DVec3) -> Surface {
    Surface::bezier([1, 1], &[origin, origin + u, origin + v, origin + u + v]).unwrap()
}

/// A tube of radii 1 and 2 and height 1, whose outer wall is trimmed from a longer one, and its ends from planes.
pub(crate) fn washer(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    let middle_half = [(0.0, 0.25), (4.0, 0.25), (4.0, 0.75), (0.0, 0.75)].map(|(u, v)| dvec3(u, v, 0.0));
    let trim = [Curve::closed(1, &middle_half).unwrap()];
    for (from, to, outer) in [((2.0, -0.5), (2.0, 1.5), &trim[..]), ((1.0, 1.0), (1.0, 0.0), &[])] {
        let profile = Curve::bezier(&[from, to].map(|(x, z)| dvec3(x, 0.0, z))).unwrap();
        let wall = Surface::revolution(&profile, DVec3::ZERO, DVec3::Z, 2.0 * PI).unwrap();
        model.add_surface(&with_random_knots(rng, wall), outer, &[]).unwrap();
    }
    for (z, u, v) in [(1.0, DVec3::X, DVec3::Y), (0.0, DVec3::Y, DVec3::X)] {
        let end = with_random_knots(rng, plane(dvec3(-2.5, -2.5, z), 5.0 * u, 5.0 * v));
        model.add_surface(&end, &disc(0.5, 0.5, 0.4), &[&disc(0.5, 0.5, 0.2)]).unwrap();
    }
    model
}

/// A unit cube, each face of which is a slanted square trimmed from a larger plane.
pub(crate) fn cube(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    let corners = [(0.5, 0.1), (0.9, 0.5), (0.5, 0.9), (0.1, 0.5)].map(|(u, v)| dvec3(u, v, 0.0));
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let [normal, x, y] =
            [sign * DVec3::AXES[axis], sign * DVec3::AXES[(axis + 1) % 3], DVec3::AXES[(axis + 2) % 3]];
        let (u, v) = (1.25 * (x + y), 1.25 * (y - x));
        let face = with_random_knots(rng, plane((normal - u - v) / 2.0, u, v));
        model.add_surface(&face, &[Curve::closed(1, &corners).unwrap()], &[]).unwrap();
    }
    model
}

/// Two cones of radius and height 1, base to base.
pub(crate) fn spindle(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    for axis in [DVec3::Z, -DVec3::Z] {
        model.add_surface(&with_random_knots(rng, Surface::cone(DVec3::ZERO, axis, 1.0).unwrap()), &[], &[]).unwrap();
    }
    model
}

/// A cylinder of radius and height 1, whose ends' circles start at other angles than its own.
pub(crate) fn can(rng: &mut Rng) -> Model {
    let mut model = model_of(&with_random_knots(rng, Surface::cylinder(DVec3::ZERO, DVec3::Z, 1.0).unwrap()), &[], &[]);
    for (z, sign) in [(0.0, -1.0), (1.0, 1.0)] {
        let u = 2.5 * DVec2::from_angle(2.0 * PI * rng.f64()).extend(0.0);
        let v = sign * DVec3::Z.cross(u);
        let end = with_random_knots(rng, plane(z * DVec3::Z - (u + v) / 2.0, u, v));
        model.add_surface(&end, &disc(0.5, 0.5, 0.4), &[]).unwrap();
    }
    model
}

/// With each control point moved by up to `reach` along each axis.
pub(crate) fn shaken(splines: &Splines, rng: &mut Rng, reach: f64) -> Splines {
    let mut shaken = Splines::default();
    shaken.extend(splines.iter().map(|spline| {
        let mut form = spline.form().clone();
        form.points
            .iter_mut()
            .for_each(|it| it.position += reach * DVec3::from([(); 3].map(|()| 2.0 * rng.f64() - 1.0)));
        Spline::new(form).unwrap()
    }));
    shaken
}

#[test]
fn solids_close_whatever_their_knots_and_trims() {
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        for (model, expected) in [(washer(rng), 3.0 * PI), (cube(rng), 1.0), (spindle(rng), 2.0 * PI / 3.0)] {
            model.splines.shell().validate();
            assert_eq!(cracks(&mesh_at(model.clone(), 0)), 0, "seed {seed}, volume {expected}");
            let mesh = Mesh::tessellate(gpu(), &model, Detail::Tolerance(1e-3)).unwrap();
            assert_eq!(cracks(&mesh), 0, "seed {seed}, volume {expected}");
            assert_eq!(doubled_edges(&mesh), 0, "seed {seed}, volume {expected}");
            assert!((volume(&mesh) / expected - 1.0).abs() < 3e-3, "seed {seed}: {} for {expected}", volume(&mesh));
        }
    }
}

#[test]
fn solids_whose_faces_only_come_near_each_other_close_too() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        for (mut model, expected) in [(washer(rng), 3.0 * PI), (can(rng), PI), (spindle(rng), 2.0 * PI / 3.0)] {
            model.splines = shaken(&model.splines, rng, 4e-5);
            let mesh = Mesh::tessellate(gpu(), &model, Detail::Tolerance(1e-3)).unwrap();
            assert_eq!((cracks(&mesh), doubled_edges(&mesh)), (0, 0), "seed {seed}, volume {expected}");
            assert!((volume(&mesh) / expected - 1.0).abs() < 3e-3, "seed {seed}: {} for {expected}", volume(&mesh));
        }
    }
}

#[test]
fn a_heavy_boundary_of_high_degree_is_sewn_to_its_refinement() {
    let rng = &mut Rng::with_seed(1);
    for degree in [2, 3, 5, 9].repeat(10) {
        let row: Vec<_> =
            (0..=degree).map(|i| (dvec3(i as f64, 0.0, 3.0 * rng.f64()), 30_f64.powf(rng.f64()))).collect();
        let strip = |ys: [f64; 2]| {
            let (points, weights): (Vec<_>, Vec<_>) =
                ys.iter().flat_map(|&y| row.iter().map(move |&(at, weight)| (at.with_y(y), weight))).unzip();
            let [u, v] = [degree, 1].map(|degree| Knots::clamped(degree, degree + 1).unwrap());
            Surface::rational(u, v, &points, &weights).unwrap()
        };
        let mut model = model_of(&strip([0.0, 1.0]), &[], &[]);
        model.add_surface(&strip([1.0, 2.0]).insert_knot(Direction::U, rng.f64()).unwrap(), &[], &[]).unwrap();
        // The knot may be carried across the first strip, to its far side.
        let mesh = mesh_at(model, 0);
        let far: Vec<_> = mesh.positions.iter().filter(|point| point.y < 1e-5).collect();
        let is_carried = far.iter().any(|point| 1e-4 < point.x && point.x < degree as f64 - 1e-4);
        assert_eq!(cracks(&mesh), 7 + u32::from(is_carried), "degree {degree}");
    }
}

#[test]
fn a_surface_that_only_touches_a_boundary_or_passes_near_it_does_not_cut_it() {
    let touching = plane(dvec3(0.3, 0.0, 0.0), dvec3(1.0, -1.0, 0.0), DVec3::Z);
    let near = plane(dvec3(0.3, -1e-4, 0.0), 0.5 * DVec3::X, DVec3::Z);
    let apart = plane(dvec3(0.3, -1e-3, 0.0), 0.5 * DVec3::X, DVec3::Z);
    for (other, tolerance) in [(touching, None), (apart, None), (near, Some(0.0))] {
        let mut model = model_of(&plane(DVec3::ZERO, DVec3::X, DVec3::Y), &[], &[]);
        model.add_surface(&other, &[], &[]).unwrap();
        if let Some(tolerance) = tolerance {
            model.splines.set_sewing_tolerance(tolerance).unwrap();
        }
        let mesh = mesh_at(model, 0);
        assert_eq!((mesh.triangles.len(), cracks(&mesh)), (4, 8));
    }
}

#[test]
fn a_join_is_graded_in_each_stretch_between_the_knots_of_either_side() {
    let cut = |x: f64, at: f64| plane(x * DVec3::X, DVec3::X, DVec3::Y).insert_knot(Direction::V, at).unwrap();
    let mut model = model_of(&cut(0.0, 0.3), &[], &[]);
    model.add_surface(&cut(1.0, 0.6), &[], &[]).unwrap();
    let joins: Vec<_> = model.splines.joins().iter().map(|join| (join.surfaces, join.continuity)).collect();
    assert_eq!(joins, [([0, 1], Continuity::C2); 3]);
}
