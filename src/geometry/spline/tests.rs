use std::f64::consts::{FRAC_1_SQRT_2, PI};

use fastrand::Rng;
use glam::{DVec3, DVec4, dvec3};

use super::Direction::{U, V};
use super::{Continuity, Curve, Knots, Side, Surface};
use crate::tests::cages::random_vector;
use crate::tests::splines::{random_curve, random_parameter, random_surface};

#[track_caller]
fn assert_near(a: DVec3, b: DVec3) {
    assert!(a.distance(b) < 1e-9, "{a} is not {b}");
}

fn points(count: usize) -> Vec<DVec3> {
    let rng = &mut Rng::with_seed(count as u64);
    (0..count).map(|_| random_vector(rng)).collect()
}

fn cubic(inner_knots: &[f64]) -> (Curve, Vec<DVec3>) {
    let points = points(inner_knots.len() + 4);
    (Curve::new(Knots::new(3, [&[0.0; 4], inner_knots, &[1.0; 4]].concat()).unwrap(), &points).unwrap(), points)
}

fn plain(points: &[DVec4]) -> Vec<DVec3> {
    points.iter().map(|point| point.truncate() / point.w).collect()
}

#[test]
fn the_quadratic_basis_on_knots_1_to_4_has_its_three_pieces() {
    let knots = Knots::new(2, [-1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    for t in (0..=30).map(|i| 1.0 + f64::from(i) / 10.0) {
        let pieces = [(t - 1.0).powi(2), (t - 1.0) * (3.0 - t) + (4.0 - t) * (t - 2.0), (4.0 - t).powi(2)];
        assert!((knots.basis(t)[2] - pieces[(t as usize - 1).min(2)] / 2.0).abs() < 1e-12, "{t}");
    }
}

#[test]
fn de_boor_uses_the_worked_ratios() {
    let (curve, _) = cubic(&[0.25, 0.5, 0.75]);
    let stages = curve.construction(0.4);
    let ratios: [&[f64]; 3] = [&[4.0 / 5.0, 8.0 / 15.0, 1.0 / 5.0], &[4.0 / 5.0, 3.0 / 10.0], &[3.0 / 5.0]];
    for (stage, ratios) in ratios.into_iter().enumerate() {
        let before = plain(&stages[stage]);
        (0..ratios.len())
            .for_each(|i| assert_near(stages[stage + 1][i].truncate(), before[i].lerp(before[i + 1], ratios[i])));
    }
    assert_near(stages[3][0].truncate(), curve.point(0.4));
}

#[test]
fn knot_insertion_uses_the_worked_ratios() {
    let (curve, old) = cubic(&[0.2, 0.4, 0.6, 0.8]);
    let new = plain(curve.insert_knot(0.5).unwrap().control_points());
    for (i, a) in [(2, 1.0), (3, 5.0 / 6.0), (4, 0.5), (5, 1.0 / 6.0), (6, 0.0)] {
        assert_near(new[i], old[i - 1].lerp(old[i], a));
    }
}

#[test]
fn raising_a_bezier_blends_neighbouring_points() {
    let old = points(5);
    let new = plain(Curve::bezier(&old).unwrap().elevate_degree().unwrap().control_points());
    (1..5).for_each(|i| assert_near(new[i], old[i].lerp(old[i - 1], i as f64 / 5.0)));
}

#[test]
fn a_hermite_span_is_a_bezier_with_a_third_of_each_tangent() {
    let p = points(4);
    let curve = Curve::hermite(&p[..2], &p[2..]).unwrap();
    assert_eq!(plain(curve.control_points()), [p[0], p[0] + p[2] / 3.0, p[1] - p[3] / 3.0, p[1]]);
}

#[test]
fn a_cardinal_tangent_is_the_chord_of_the_neighbours_less_tension() {
    let p = points(5);
    for tension in [0.0, 0.4] {
        assert_near(
            Curve::cardinal(&p, tension, false).unwrap().derivatives(2.0, 1)[1],
            (1.0 - tension) * (p[3] - p[1]) / 2.0,
        );
        assert_near(
            Curve::cardinal(&p, tension, true).unwrap().derivatives(5.0, 1)[1],
            (1.0 - tension) * (p[1] - p[4]) / 2.0,
        );
    }
}

#[test]
fn the_natural_spline_solves_its_equations() {
    let p = points(6);
    let curve = Curve::natural(&p, false).unwrap();
    let d = |i: usize, order: usize| curve.derivatives(i as f64, 2)[order];
    (0..6).for_each(|i| assert_near(d(i, 0), p[i]));
    (1..5).for_each(|i| assert_near(d(i - 1, 1) + 4.0 * d(i, 1) + d(i + 1, 1), 3.0 * (p[i + 1] - p[i - 1])));
    [0, 5].into_iter().for_each(|end| assert_near(d(end, 2), DVec3::ZERO));
    let closed = Curve::natural(&p, true).unwrap();
    assert_eq!(closed.continuity(&closed), Some(Continuity::C2));
}

#[test]
fn a_circle_is_nine_points_round_a_square() {
    let circle = Curve::circle(DVec3::ZERO, DVec3::Z, 1.0).unwrap();
    assert_eq!(circle.knots().values(), [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0]);
    assert!(circle.control_points()[3].distance(DVec4::new(-1.0, 1.0, 0.0, 1.0) * FRAC_1_SQRT_2) < 1e-15);
    assert!((0..=40).all(|i| (circle.point(f64::from(i) / 10.0).length() - 1.0).abs() < 1e-15));
    assert_eq!(circle.continuity(&circle), Some(Continuity::C1));
}

#[test]
fn a_conic_of_weight_1_is_a_parabola() {
    let point =
        Curve::conic(dvec3(-1.0, 1.0, 0.0), dvec3(0.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0), 1.0).unwrap().point(0.3);
    assert!((point.y - point.x * point.x).abs() < 1e-15);
}

#[test]
fn a_closed_b_spline_repeats_its_first_points_and_joins_itself_smoothly() {
    let curve = Curve::closed(3, &points(5)).unwrap();
    assert_eq!(curve.control_points()[5..], curve.control_points()[..3]);
    assert_eq!(curve.continuity(&curve), Some(Continuity::C2));
}

fn area(surface: &Surface) -> f64 {
    let [width, height] = [U, V].map(|direction| surface.knots(direction).domain()[1]);
    let cells = (0..80).flat_map(|i| (0..80).map(move |j| ((f64::from(i) + 0.5) / 80.0, (f64::from(j) + 0.5) / 80.0)));
    cells
        .map(|(u, v)| surface.derivatives(u * width, v * height))
        .map(|d| d.du.cross(d.dv).length() * width * height / 6400.0)
        .sum()
}

#[test]
fn surfaces_of_revolution_have_their_areas() {
    let (centre, axis) = (dvec3(1.0, 2.0, 3.0), dvec3(0.0, 2.4, 3.2));
    for (surface, expected) in [
        (Surface::sphere(centre, 2.0), 4.0 * PI * 4.0),
        (Surface::torus(centre, axis, 3.0, 0.5), 4.0 * PI * PI * 1.5),
        (Surface::cylinder(centre, axis, 3.0), 2.0 * PI * 12.0),
        (Surface::cone(centre, axis, 3.0), PI * 15.0),
    ] {
        assert!((area(&surface.unwrap()) / expected - 1.0).abs() < 1e-3, "{expected}");
    }
}

#[test]
fn a_sphere_has_its_curvatures_and_outward_normals_even_at_the_poles() {
    let sphere = Surface::sphere(DVec3::ZERO, 2.0).unwrap();
    let (d, normal) = (sphere.derivatives(0.7, 1.3), sphere.normal(0.7, 1.3));
    let [e, f, g, l, m, n] =
        [d.du.dot(d.du), d.du.dot(d.dv), d.dv.dot(d.dv), d.duu.dot(normal), d.duv.dot(normal), d.dvv.dot(normal)];
    assert_near(
        dvec3(l * n - m * m, (2.0 * f * m - e * n - g * l) / 2.0, 0.0) / (e * g - f * f),
        dvec3(0.25, 0.5, 0.0),
    );
    assert!(sphere.normal(0.3, 2.0).distance(DVec3::Z) < 1e-5 && sphere.normal(2.0, 0.0).distance(-DVec3::Z) < 1e-5);
}

#[test]
fn the_basis_is_a_partition_of_unity_and_derivatives_match_differences() {
    let rng = &mut Rng::with_seed(1);
    for degree in 1..=20 {
        let curve = random_curve(rng, degree);
        let t = random_parameter(rng, curve.knots());
        let basis = curve.knots().basis(t);
        assert!(basis.iter().all(|&value| value >= 0.0) && (basis.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        let [before, at, after] = [-1e-6, 0.0, 1e-6].map(|step| curve.derivatives(t + step, 3));
        (1..=3).for_each(|k| {
            assert!(((after[k - 1] - before[k - 1]) / 2e-6).distance(at[k]) < 1e-4 * (1.0 + at[k].length()))
        });
    }
}

#[test]
fn a_blossom_is_symmetric_and_gives_the_control_points_at_the_knots() {
    let (curve, points) = cubic(&[0.25, 0.5, 0.75]);
    assert_near(curve.blossom(0.4, &[0.75, 0.25, 0.5]).unwrap().truncate(), points[3]);
    assert_near(curve.blossom(0.4, &[0.4; 3]).unwrap().truncate(), curve.point(0.4));
    let patch = Surface::bezier([1, 2], &points[..6]).unwrap();
    assert_near(patch.blossom(0.5, 0.5, &[1.0], &[1.0, 0.0]).unwrap().truncate(), points[3]);
}

#[test]
fn insertion_elevation_and_splitting_keep_the_curve() {
    let rng = &mut Rng::with_seed(2);
    for degree in (1..20).cycle().take(95) {
        let curve = random_curve(rng, degree);
        let t = random_parameter(rng, curve.knots());
        let whole = [curve.insert_knot(t).unwrap(), curve.elevate_degree().unwrap()];
        for part in whole.into_iter().chain(curve.split(t).unwrap()).chain(curve.bezier_pieces()) {
            (0..8)
                .map(|_| random_parameter(rng, part.knots()))
                .for_each(|t| assert_near(part.point(t), curve.point(t)));
        }
    }
}

#[test]
fn insertion_elevation_and_splitting_keep_the_surface() {
    let rng = &mut Rng::with_seed(3);
    for (degree, direction) in (1..9).flat_map(|degree| [(degree, U), (degree, V)]) {
        let surface = random_surface(rng, [degree, 9 - degree]);
        let t = random_parameter(rng, surface.knots(direction));
        let whole = [surface.insert_knot(direction, t).unwrap(), surface.elevate_degree(direction).unwrap()];
        for part in whole.into_iter().chain(surface.split(direction, t).unwrap()).chain(surface.bezier_pieces()) {
            let [u, v] = [U, V].map(|direction| random_parameter(rng, part.knots(direction)));
            assert_near(part.point(u, v), surface.point(u, v));
        }
    }
}

#[test]
fn joins_are_graded() {
    let first = [dvec3(-3.0, 0.0, 0.0), dvec3(-2.0, 1.0, 0.0), dvec3(-1.0, 0.0, 0.0), DVec3::ZERO];
    for (second, grade) in [
        ([(0.0, 0.1), (1.0, 0.0), (2.0, 1.0)], None),
        ([(0.0, 0.0), (1.0, 0.5), (2.0, 1.0)], Some(Continuity::C0)),
        ([(0.0, 0.0), (-1.0, 0.0), (2.0, 1.0)], Some(Continuity::C0)),
        ([(0.0, 0.0), (2.0, 0.0), (2.0, 1.0)], Some(Continuity::G1)),
        ([(0.0, 0.0), (1.0, 0.0), (2.0, 3.0)], Some(Continuity::C1)),
        ([(0.0, 0.0), (1.0, 0.0), (2.0, 1.0)], Some(Continuity::C2)),
    ] {
        let second = [&second.map(|(x, y)| dvec3(x, y, 0.0))[..], &[DVec3::X * 4.0]].concat();
        assert_eq!(Curve::bezier(&first).unwrap().continuity(&Curve::bezier(&second).unwrap()), grade);
        let swept = |row: &[DVec3], heights: [f64; 2]| {
            Surface::bezier(
                [3, 1],
                &heights.map(|z| row.iter().map(|point| point + z * DVec3::Z).collect::<Vec<_>>()).concat(),
            )
            .unwrap()
        };
        assert_eq!(swept(&first, [0.0, 1.0]).continuity(Side::UEnd, &swept(&second, [1.0, 0.0]), Side::UStart), grade);
    }
}

#[test]
fn weights_may_be_negative_until_the_denominator_reaches_zero() {
    let conic = |weight| Curve::conic(DVec3::X, DVec3::ZERO, DVec3::Y, weight);
    assert!(conic(0.0).is_ok() && conic(-0.99).is_ok());
    assert!(conic(-1.0).is_err() && conic(-3.0).is_err() && conic(f64::NAN).is_err());
    assert!(
        Knots::new(21, vec![0.0; 50]).is_err()
            && Knots::new(1, [0.0; 4]).is_err()
            && Curve::natural(&[], true).is_err()
    );
}
