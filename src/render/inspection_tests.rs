//! Pictures of the shadings and overlays that a shape is judged by.

use glam::DVec3;
use image::RgbaImage;

use super::comb::combs;
use super::section_tests::{Shot, ball};
use super::{Shading, Style};
use crate::spline::Curve;
use crate::tests::cages;
use crate::{Scene, Splines};

fn shaded(shading: Shading) -> Style {
    Style { shading, ..Style::default() }
}

#[test]
fn draft_has_four_bands_about_the_pull() {
    let shot = Shot::new(ball(1.0), 0.0, 0.0);
    let picture = shot.take(Style { pull: 3.0 * DVec3::X, draft_angle: 30.0, ..shaded(Shading::Draft) });
    let name = |x: f64| match picture[shot.at([x, 0.0, 0.0])].0.map(|channel| channel > 130) {
        [false, false, true, _] => "blue",
        [true, false, false, _] => "red",
        [true, true, false, _] => "yellow",
        [false, true, false, _] => "green",
        _ => "other",
    };
    assert_eq!([-0.56, -0.44, -0.05, 0.05, 0.44, 0.56].map(name), ["blue", "red", "red", "yellow", "yellow", "green"]);
}

#[test]
fn stripes_follow_their_count_and_their_angle() {
    let shot = Shot::new(ball(1.0), 0.0, 0.0);
    let changes = |stripes, stripe_angle, along: DVec3| {
        let picture = shot.take(Style { stripes, stripe_angle, ..shaded(Shading::Zebra) });
        // The reflected ray turns through two radians.
        let points = (-48..=48).map(|step| along * f64::from(step) / 100.0);
        let light: Vec<bool> = points.map(|point| picture[shot.at(point.into())][0] > 128).collect();
        light.windows(2).filter(|pair| pair[0] != pair[1]).count()
    };
    assert_eq!([changes(1.0, 0.0, DVec3::Y), changes(2.0, 0.0, DVec3::Y), changes(2.0, 0.0, DVec3::X)], [4, 8, 0]);
    assert_eq!([changes(2.0, 90.0, DVec3::Y), changes(2.0, 90.0, DVec3::X)], [0, 8]);
}

#[test]
fn a_curvature_at_the_end_of_the_range_has_the_last_colour() {
    let shot = Shot::new(ball(4.0), 0.0, 0.0);
    for shading in [Shading::MeanCurvature, Shading::GaussianCurvature] {
        let green = |range| shot.take(Style { curvature_range: Some(range), ..shaded(shading) })[(64, 64)][1];
        let [past, at, short] = [0.1, 0.25, 0.3].map(green);
        // The last is a fifth of the way from the green of the end, 15, to that of the step before, 50.
        assert!(past.abs_diff(at) <= 1 && at.abs_diff(15) <= 1 && short.abs_diff(22) <= 1, "{past} {at} {short}");
    }
}

#[test]
fn the_grids_axes_pass_through_the_origin_from_above_and_from_the_side() {
    let mut cage = cages::cube();
    let moved: Vec<DVec3> = cage.points().iter().map(|point| 0.5 * point.signum() + 0.6).collect();
    cage.set_points(moved).unwrap();
    let style = Style { grid: Some(DVec3::Y), ..Style::default() };
    for (azimuth, elevation, axes) in [(0.0, 90.0, [0, 2]), (0.0, 0.0, [0, 1]), (90.0, 1.0, [1, 2])] {
        let shot = Shot::new(cage.clone(), azimuth, elevation);
        let picture = shot.take(style);
        for axis in axes {
            let pixel = picture[shot.at((0.6 * DVec3::AXES[axis]).into())];
            assert!((0..3).all(|other| other == axis || pixel[axis] > pixel[other] + 30), "{pixel:?} on {axis}");
        }
    }
}

#[test]
fn the_grids_spacing_is_a_round_number_that_suits_the_scene() {
    let spacing = |side: f64| {
        let mut cage = cages::cube();
        let scaled: Vec<DVec3> = cage.points().iter().map(|point| side / 2.0 * point.signum()).collect();
        cage.set_points(scaled).unwrap();
        Style::grid_spacing(&cage.into())
    };
    assert_eq!([5.0, 10.0, 300.0].map(spacing), [1.0, 2.0, 50.0]);
}

#[test]
fn creases_lie_on_the_surface_unless_the_cage_is_shown() {
    let mut cage = cages::cube();
    let face = cage.faces().next().unwrap().to_vec();
    (0..4).for_each(|side| cage.set_crease(face[side], face[(side + 1) % 4], 0.5).unwrap());
    let reach = |azimuth, has_cage| {
        let shot = Shot::new(cage.clone(), azimuth, 20.0);
        let surface = shot.take(Style::default());
        let picture = shot.take(Style { creases: true, cage: has_cage, ..Style::default() });
        let is_near = |x: u32, y: u32| (0..25).any(|at| surface[(x + at % 5 - 2, y + at / 5 - 2)][3] > 0);
        let creased = picture.enumerate_pixels().filter(|(_, _, pixel)| pixel[3] > 100 && pixel[0] / 2 > pixel[2]);
        let (on, off): (Vec<_>, Vec<_>) = creased.partition(|&(x, y, _)| is_near(x, y));
        [on.len(), off.len()]
    };
    let [front, back] = [30.0, 210.0].map(|azimuth| reach(azimuth, false));
    assert!(front[0] + back[0] > 30 && front[1] + back[1] == 0, "{front:?} {back:?}");
    assert!(reach(30.0, true)[1] > 30);
}

fn circles(radii: &[f64]) -> Splines {
    let mut splines = Splines::default();
    for &radius in radii {
        splines.add_curve(&Curve::circle(DVec3::ZERO, DVec3::Z, radius).unwrap()).unwrap();
    }
    splines
}

#[test]
fn a_combs_teeth_point_outwards_and_are_as_long_as_the_curvature() {
    let teeth = combs(&circles(&[1.0, 2.0]), 2.0, 1.0);
    let length = teeth[0][0][1].length() - 1.0;
    assert!(length > 0.1);
    for (teeth, radius) in teeth.iter().zip([1.0, 2.0]) {
        assert!(
            teeth.len() > 50 && teeth.iter().all(|[_, tip]| (tip.length() - radius - length / radius).abs() < 1e-9)
        );
    }
    let mut straight = Splines::default();
    straight.add_curve(&Curve::bezier(&[0.0, 0.1, 3.0].map(DVec3::splat)).unwrap()).unwrap();
    assert!(combs(&straight, 2.0, 1.0).is_empty());
}

#[test]
fn a_comb_is_drawn_at_its_length() {
    let shot = Shot::new(Scene::of_shapes([circles(&[1.0]).into()]), 0.0, 0.0);
    let reach = |picture: RgbaImage| picture.enumerate_pixels().filter(|it| it.2[3] > 0).map(|it| it.0).max().unwrap();
    let [none, half, whole] = [0.0, 0.5, 1.0].map(|comb| reach(shot.take(Style { comb, ..Style::default() })));
    assert!(none + 2 < half && half + 2 < whole, "{none} {half} {whole}");
}
