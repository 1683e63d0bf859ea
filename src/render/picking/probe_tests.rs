use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use super::index::Index;
use super::tests::{REACH, SIZE, Sight, copies, sharp_cube};
use crate::spline::{Curve, Surface};
use crate::tests::{SUBDIVIDING, cages};
use crate::{Cage, Camera, Detail, INFINITELY_SHARP, Probe, Scene, Scheme, Section, Shape, Splines};

impl Sight {
    /// The probes of a grid of pixels. Every pixel that shows something must have one.
    fn probes(&self, step: usize) -> Vec<Probe> {
        let [xs, ys] = SIZE.map(|size| (0..size).step_by(step).map(f64::from));
        let pixels = ys.flat_map(|y| xs.clone().map(move |x| dvec2(x, y)));
        let shown = pixels.filter(|&pixel| self.picker.point_at(pixel).is_some());
        let probes: Vec<Probe> =
            shown.map(|pixel| self.picker.probe(pixel).unwrap_or_else(|| panic!("none at {pixel}"))).collect();
        assert!(probes.len() >= 10, "{}", probes.len());
        probes
    }

    fn probe(&self, point: DVec3) -> Probe {
        self.picker.probe(self.pixel(point)).unwrap()
    }

    /// From a few pixels beside a point.
    fn snap(&self, point: DVec3) -> DVec3 {
        self.picker.snap(self.pixel(point) + dvec2(2.0, 3.0), REACH).unwrap()
    }

    /// Takes what has been painted for a section through another scene.
    fn into_section_of(mut self, whole: &Scene) -> Self {
        self.picker.prepared.as_mut().unwrap().index = Index::new(whole);
        self
    }
}

fn splines(surface: crate::Result<Surface>) -> Splines {
    let mut splines = Splines::default();
    splines.add_surface(&surface.unwrap(), &[], &[]).unwrap();
    splines
}

fn alone(shape: impl Into<Shape>) -> Scene {
    Scene::of_shapes([shape.into()])
}

fn plain_cube() -> Cage {
    cages::under(Scheme::None, cages::cube())
}

/// A square from -2 to 2, with a hole of radius 1.
fn washer() -> Splines {
    let corners = [[-2.0, -2.0], [2.0, -2.0], [-2.0, 2.0], [2.0, 2.0]].map(|[x, y]| dvec3(x, y, 0.0));
    let hole = Curve::circle(dvec3(0.5, 0.5, 0.0), DVec3::Z, 0.25).unwrap();
    let mut splines = Splines::default();
    splines.add_surface(&Surface::bezier([1, 1], &corners).unwrap(), &[], &[&[hole]]).unwrap();
    splines
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn a_cylinder_has_its_radius_outside_and_inside() {
    let sight = Sight::new(alone(splines(Surface::cylinder(DVec3::ZERO, 8.0 * DVec3::Y, 5.0))), [25.0, 30.0]);
    for Probe { point, normal, curvatures, .. } in sight.probes(13) {
        assert!(point.with_y(0.0).distance(5.0 * normal) < 1e-6 && (0.0..=8.0).contains(&point.y), "{point}");
        assert_near(1.0 / curvatures[0], 5.0, 1e-6);
        assert_eq!(curvatures[1], 0.0);
    }
}

#[test]
fn a_sphere_has_its_radius_up_to_its_pole() {
    let sight = Sight::new(alone(splines(Surface::sphere(DVec3::ZERO, 2.0))), [0.0, 0.0]);
    for Probe { point, normal, curvatures, .. } in sight.probes(17).into_iter().chain([sight.probe(2.0 * DVec3::Z)]) {
        assert!(point.distance(2.0 * normal) < 1e-6, "{point}");
        curvatures.into_iter().for_each(|curvature| assert_near(curvature, 0.5, 1e-6));
    }
}

#[test]
fn a_torus_is_a_saddle_on_its_inner_side() {
    let sight = Sight::new(alone(splines(Surface::torus(DVec3::ZERO, DVec3::Z, 3.0, 1.0))), [10.0, 20.0]);
    for Probe { point, curvatures, .. } in sight.probes(13) {
        let from_axis = point.truncate().length();
        assert_near(curvatures[0], 1.0, 1e-6);
        assert_near(curvatures[1], (from_axis - 3.0) / from_axis, 1e-6);
    }
}

#[test]
fn curvature_is_the_worlds_under_a_stretch_and_a_mirror_far_from_the_origin() {
    let far = DVec3::splat(1e6);
    let transform = DAffine3::from_translation(far) * DAffine3::from_scale(dvec3(-3.0, 1.0, 2.0));
    let cylinder = splines(Surface::cylinder(DVec3::ZERO, 4.0 * DVec3::Y, 1.0));
    for probe in Sight::new(copies(cylinder, [transform]), [20.0, 10.0]).probes(17) {
        let gradient = (probe.point - far) * dvec3(1.0 / 9.0, 0.0, 1.0 / 4.0);
        assert!(probe.normal.distance(gradient.normalize()) < 1e-6);
        assert_near(probe.curvatures[0], 1.0 / (36.0 * gradient.length().powi(3)), 1e-6);
    }
}

#[test]
fn a_probe_stays_out_of_a_hole_that_its_chords_cover() {
    let sight = Sight::new(alone(washer()), [0.0, 0.0]);
    let round = (0..100).map(|step| (0.995 * DVec2::from_angle(0.0628 * f64::from(step))).extend(0.0));
    let probes: Vec<Probe> = round.filter_map(|point| sight.picker.probe(sight.pixel(point))).collect();
    assert!(probes.iter().any(|probe| probe.point.length() < 1.0 + 1e-6));
    assert!(probes.iter().all(|probe| probe.point.length() > 1.0 - 1e-9 && probe.curvatures == [0.0; 2]));
}

#[test]
fn the_faces_of_an_assembly_have_the_radii_in_its_file() {
    let (scene, _) = Scene::open(concat!(env!("CARGO_MANIFEST_DIR"), "/models/pulley.step")).unwrap();
    let text = include_str!("../../../models/pulley.step");
    let cylinders = text.lines().filter(|line| line.contains("CYLINDRICAL_SURFACE"));
    let radii: Vec<f64> =
        cylinders.map(|line| line.rsplit(',').next().unwrap().trim_end_matches([')', ';']).parse().unwrap()).collect();
    let sight = Sight::new(scene, [35.0, 25.0]);
    let probes = sight.probes(7);
    let is_radius = |curvature: f64| radii.iter().any(|radius| (radius - 1.0 / curvature.abs()).abs() < 1e-6);
    let ruled: Vec<&Probe> = probes.iter().filter(|it| it.curvatures[0] != 0.0 && it.curvatures[1] == 0.0).collect();
    // Each cylinder runs along an axis of its part, which tells it from the cone of a chamfer.
    let is_on_cylinder = |probe: &&&Probe| {
        probe.instance.world_from_shape.inverse().transform_vector3(probe.normal).abs().min_element() < 1e-9
    };
    assert!(ruled.iter().filter(is_on_cylinder).count() > 20);
    for probe in ruled.iter().filter(is_on_cylinder) {
        assert!(is_radius(probe.curvatures[0]), "{probe:?}");
    }
    assert!(ruled.iter().any(|probe| probe.curvatures[0] < 0.0), "a fillet is a hollow");
    let is_facing = |probe: &&Probe| {
        let farther = sight.view.unproject(sight.view.project(probe.point).unwrap() + 1e-6 * DVec3::Z) - probe.point;
        probe.normal.dot(farther.normalize()) < 0.25
    };
    assert_eq!(probes.iter().filter(is_facing).count(), probes.len());
    assert!(probes.iter().any(|probe| probe.instance != probes[0].instance));
}

#[test]
fn a_regular_cage_has_the_curvature_of_the_parabola_that_it_samples() {
    // Each of these reproduces a quadratic, but for a constant: its second derivative times half its basis's variance.
    let schemes = [(Scheme::CatmullClark, 1.0 / 3.0), (Scheme::Loop, 1.0 / 3.0), (Scheme::DooSabin, 0.25)];
    for (scheme, variance) in schemes.into_iter().chain([(Scheme::Butterfly, 0.0)]) {
        let cage = cages::under(scheme, cages::sheet(12, |x, _| -0.1 * (f64::from(x) - 6.0).powi(2)));
        let sight = Sight::new(cage, [0.0, 0.0]);
        for at in [dvec2(6.0, 6.0), dvec2(4.3, 5.2), dvec2(7.5, 7.9)] {
            let Probe { point, normal, curvatures, .. } = sight.probe(at.extend(-0.1 * (at.x - 6.0).powi(2)));
            let slope = -0.2 * (point.x - 6.0);
            assert!(point.truncate().distance(at) < 0.2, "{scheme:?}");
            assert_near(point.z, -0.1 * ((point.x - 6.0).powi(2) + variance), 1e-6);
            assert!(normal.distance(dvec3(-slope, 0.0, 1.0).normalize()) < 1e-4, "{scheme:?}");
            assert_near(curvatures[0], 0.2 / slope.hypot(1.0).powi(3), 2e-4);
            assert_near(curvatures[1], 0.0, 2e-4);
        }
    }
}

#[test]
fn a_cages_probe_lies_on_the_triangles_that_the_gpu_makes_of_it() {
    let mut creased = cages::pyramid(5);
    creased.set_crease(0, 5, 1.6).unwrap();
    creased.set_crease(0, 1, INFINITELY_SHARP).unwrap();
    creased.set_corner(2, 2.5).unwrap();
    let mut open = cages::sheet(3, |x, y| f64::from((x * x + y) % 3) / 2.0);
    open.set_hole(4, true).unwrap();
    for &scheme in SUBDIVIDING {
        for cage in [&creased, &open] {
            let mut sight = Sight::new(cages::under(scheme, cage.clone()), [40.0, 15.0]);
            sight.paint_at(Detail::Level(6));
            for pixel in (0..64).map(|it| dvec2(f64::from(it % 8) * 31.0 + 91.375, f64::from(it / 8) * 31.0 + 41.125)) {
                let Some(drawn) = sight.picker.point_at(pixel) else { continue };
                let distance = sight.picker.probe(pixel).map(|probe| probe.point.distance(drawn));
                assert!(distance.is_some_and(|it| it < 2e-3), "{scheme:?} is {distance:?} off at {drawn}");
            }
        }
    }
}

#[test]
fn a_cube_is_flat_up_to_its_edges_whether_it_is_creased_bilinear_or_plain() {
    for cage in [sharp_cube(), cages::under(Scheme::Bilinear, cages::cube()), plain_cube()] {
        let sight = Sight::new(cage, [30.0, 20.0]);
        let beside_edge = sight.probe(dvec3(0.3, 0.99, 1.0));
        for Probe { point, normal, curvatures, .. } in sight.probes(23).into_iter().chain([beside_edge]) {
            assert_eq!(curvatures, [0.0; 2], "{point}");
            assert_near(normal.max_element(), 1.0, 1e-9);
            assert_near(point.dot(normal), 1.0, 1e-9);
        }
    }
}

#[test]
fn of_two_surfaces_that_touch_the_one_that_faces_the_eye_is_probed() {
    let sheet = cages::sheet(2, |_, _| 0.0);
    let turned = DAffine3::from_scale(dvec3(1.0, 1.0, -1.0));
    for scheme in [Scheme::None, Scheme::CatmullClark] {
        let scene = copies(cages::under(scheme, sheet.clone()), [DAffine3::IDENTITY, turned]);
        for (azimuth, node) in [(10.0, 0), (170.0, 1)] {
            assert_eq!(Sight::new(scene.clone(), [azimuth, 5.0]).probe(dvec3(1.2, 0.9, 0.0)).instance.node, node);
        }
    }
}

#[test]
fn a_cap_has_no_probe_and_belongs_to_the_smallest_instance_round_it() {
    let whole = copies(plain_cube(), [1.0, 0.3].map(|scale| DAffine3::from_scale(DVec3::splat(scale))));
    let far_half = DAffine3::from_translation(-0.5 * DVec3::Z) * DAffine3::from_scale(dvec3(1.0, 1.0, 0.5));
    let sight = Sight::new(copies(plain_cube(), [far_half]), [20.0, 15.0]).into_section_of(&whole);
    for (point, node) in [(DVec3::ZERO, 1), (dvec3(0.7, 0.0, 0.0), 0)] {
        assert_eq!(sight.picker.probe(sight.pixel(point)), None);
        assert_eq!(sight.picker.instance_at(sight.pixel(point)).unwrap().node, node);
    }
    assert_eq!(sight.picker.instance_at(sight.pixel(dvec3(1.0, 0.0, -0.5))).unwrap().node, 0);
    assert_eq!(sight.picker.snap(sight.pixel(dvec3(0.3, 0.3, 0.3)), REACH), None, "that corner is cut away");
    for pixel in [DVec2::ONE, DVec2::splat(-5.0), DVec2::splat(1e9), DVec2::NAN] {
        let picker = &sight.picker;
        assert_eq!((picker.probe(pixel), picker.instance_at(pixel), picker.snap(pixel, REACH)), (None, None, None));
    }
}

#[test]
fn a_shallow_cap_is_not_taken_for_the_round_face_that_was_cut_from_it() {
    let mut sight = Sight::new(alone(splines(Surface::sphere(DVec3::ZERO, 1.0))), [10.0, 10.0]);
    sight.paint_cut(Detail::Level(4), Some(Section::new(DVec3::Z, 0.97)));
    assert_eq!(sight.picker.probe(sight.pixel(0.97 * DVec3::Z)), None);
    assert_near(sight.probe(dvec3(0.6, 0.0, 0.8)).curvatures[0], 1.0, 1e-6);
}

#[test]
fn one_of_twenty_thousand_instances_is_probed() {
    let place = |index: u32| dvec3(f64::from(index % 200), f64::from(index / 200), 0.0) * 3.0;
    let scene = copies(plain_cube(), (0..20_000).map(|index| DAffine3::from_translation(place(index))));
    let mut camera = Camera::framing_scene(&scene, SIZE);
    camera.centre_on(place(4321));
    camera.zoom(60.0, place(4321));
    let sight = Sight::from_view(scene, camera.view(SIZE));
    assert_eq!(sight.probe(place(4321) + DVec3::Z).instance.node, 4321);
    assert_eq!(sight.snap(place(4321) + 1.0), place(4321) + 1.0);
}

#[test]
fn a_corner_comes_before_a_boundary_before_the_surface() {
    let sight = Sight::new(alone(washer()), [10.0, 10.0]);
    assert!(sight.snap(dvec3(2.0, 1.95, 0.0)).distance(dvec3(2.0, 2.0, 0.0)) < 1e-12);
    assert_near(sight.snap(dvec3(2.0, 0.7, 0.0)).x, 2.0, 1e-12);
    // The circle's arcs join at the first of these, which is no corner.
    for on_circle in [DVec3::X, dvec3(-FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0), dvec3(-0.6, -0.8, 0.0)] {
        let snapped = sight.snap(on_circle);
        assert_near(snapped.length(), 1.0, 1e-9);
        assert!((1e-3..0.1).contains(&snapped.distance(on_circle)), "{snapped}");
    }
    let inner = sight.pixel(dvec3(1.4, 1.2, 0.0));
    assert_eq!(sight.picker.snap(inner, REACH), Some(sight.picker.probe(inner).unwrap().point));
}

#[test]
fn nothing_snaps_to_a_seam_or_to_a_hidden_corner() {
    let cylinder = Surface::cylinder(DVec3::ZERO, 2.0 * DVec3::Y, 1.0);
    let seam = cylinder.as_ref().unwrap().point(0.0, 0.0).with_y(1.0);
    let sight = Sight::new(alone(splines(cylinder)), [seam.x.atan2(seam.z).to_degrees(), 0.0]);
    let beside = sight.pixel(seam) + 3.0;
    assert_eq!(sight.picker.snap(beside, REACH), Some(sight.picker.probe(beside).unwrap().point));

    let sight = Sight::new(plain_cube(), [30.0, 20.0]);
    assert_eq!(sight.snap(DVec3::ONE), DVec3::ONE);
    assert!(sight.snap(-DVec3::ONE).distance(-DVec3::ONE) > 1.0);
}
