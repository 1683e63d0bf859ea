use std::f64::consts::TAU;

use fastrand::Rng;
use glam::{DVec2, DVec3, dvec3};

use crate::geometry::Splines;
use crate::geometry::brep::tests::{drag, open_segments, splines_of, work_for};
use crate::geometry::free_form::Spline;
use crate::geometry::spline::{Curve, Direction, Knots, Surface};
use crate::tests::sewing::{can, cube, plane, shaken, spindle, washer};
use crate::tests::splines::square;

/// The same, for a shell with gaps.
fn open_across_gaps(splines: &Splines) -> usize {
    splines.shell().validate_within(2.0 * splines.sewing_tolerance().unwrap());
    splines.shell().open_segments()
}

/// The six faces of a box, pointing outwards.
fn block(corner: DVec3, size: DVec3) -> Vec<Surface> {
    let faces = |axis: usize| {
        let [normal, u, v] = [0, 1, 2].map(|step| size * DVec3::AXES[(axis + step) % 3]);
        [plane(corner, v, u), plane(corner + normal, u, v)]
    };
    (0..3).flat_map(faces).collect()
}

/// The pairs of faces that share an edge.
fn neighbours(splines: &Splines) -> Vec<Vec<usize>> {
    let shared = splines.shell().edges.iter().filter(|edge| edge.uses.len() > 1);
    let mut pairs: Vec<Vec<usize>> = shared.map(|edge| edge.uses.iter().map(|it| it.face).collect()).collect();
    pairs.sort();
    pairs.dedup();
    pairs
}

#[test]
fn a_solid_closes_across_gaps_with_the_faces_that_it_has_without_them() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        for model in [washer(rng), cube(rng), spindle(rng), can(rng)] {
            let mut splines = shaken(&model.splines, rng, 4e-5);
            assert_eq!(open_across_gaps(&splines), 0, "seed {seed}");
            assert_eq!(neighbours(&splines), neighbours(&model.splines), "seed {seed}");
            splines.set_sewing_tolerance(0.0).unwrap();
            assert!(splines.shell().open_segments() > 0, "seed {seed}");
        }
    }
}

#[test]
fn a_gap_is_sewn_only_if_it_is_within_the_tolerance() {
    let mut splines = splines_of([square(1), plane(dvec3(1.01, 0.0, 0.0), DVec3::X, DVec3::Y)]);
    assert_eq!((splines.sewing_tolerance(), open_segments(splines.shell())), (Some(4e-4), 8));
    for (tolerance, open) in [(0.011, 6), (0.009, 8), (f64::MAX, 6)] {
        splines.set_sewing_tolerance(tolerance).unwrap();
        assert_eq!(open_across_gaps(&splines), open, "{tolerance}");
    }
    assert!([-1.0, f64::NAN, f64::INFINITY].into_iter().all(|bad| splines.set_sewing_tolerance(bad).is_err()));
}

#[test]
fn one_line_at_two_paces_is_one_edge() {
    let points = [-1.0, 0.0].map(|y| [0.0, 0.2, 1.0].map(|x| dvec3(x, y, 0.0)));
    let splines = splines_of([square(1), Surface::bezier([2, 1], points.as_flattened()).unwrap()]);
    assert_eq!(open_segments(splines.shell()), 6);
}

#[test]
fn a_wall_thinner_than_the_tolerance_keeps_its_thickness() {
    for seed in 0..10 {
        let wall = splines_of(block(DVec3::ZERO, dvec3(1.0, 1.0, 5e-5)));
        let splines = shaken(&wall, &mut Rng::with_seed(seed), 4e-6);
        assert_eq!((open_across_gaps(&splines), splines.shell().vertices.len()), (0, 8), "seed {seed}");
        assert_eq!(neighbours(&splines), neighbours(&wall));
    }
}

#[test]
fn close_sheets_thin_strips_and_thin_tubes_stay_open() {
    let sheets = splines_of([square(1), plane(1e-4 * DVec3::Z, DVec3::Y, DVec3::X)]);
    let strip = splines_of([plane(DVec3::ZERO, DVec3::X, 1e-4 * DVec3::Y)]);
    let wall = Curve::bezier(&[0.0, 1.0].map(|z| dvec3(2e-5, 0.0, z))).unwrap();
    let tube = splines_of([Surface::revolution(&wall, DVec3::ZERO, DVec3::Z, TAU).unwrap()]);
    for (splines, open, vertices) in [(sheets, 8, 8), (strip, 4, 4), (tube, 8, 8)] {
        assert_eq!((open_segments(splines.shell()), splines.shell().vertices.len()), (open, vertices));
    }
}

#[test]
fn a_pole_that_is_not_quite_a_point_is_closed() {
    let wall = Curve::bezier(&[dvec3(1.0, 0.0, 0.0), dvec3(2e-5, 0.0, 1.0)]).unwrap();
    let cone = splines_of([Surface::revolution(&wall, DVec3::ZERO, DVec3::Z, TAU).unwrap()]);
    assert_eq!((open_across_gaps(&cone), cone.shell().vertices.len()), (4, 5));
}

#[test]
fn a_trim_of_many_sides_shorter_than_the_gap_is_sewn() {
    let ring = |count: u32| {
        let corner = |i: u32| (DVec2::from_angle(TAU * f64::from(i) / f64::from(count)) * 0.3 + 0.5).extend(0.0);
        [Curve::closed(1, &(0..count).map(corner).collect::<Vec<_>>()).unwrap()]
    };
    let mut splines = Splines::default();
    splines.add_surface(&square(1), &[], &[&ring(17)]).unwrap();
    splines.add_surface(&square(1), &ring(701), &[]).unwrap();
    splines.set_sewing_tolerance(0.01).unwrap();
    assert_eq!(open_across_gaps(&splines), 4);
}

#[test]
fn solids_that_touch_along_a_face_each_close() {
    for seed in 0..10 {
        let rng = &mut Rng::with_seed(seed);
        let faces = [block(DVec3::ZERO, DVec3::ONE), block(DVec3::X, DVec3::ONE)].concat();
        let cut = |face: Surface| if rng.bool() { face.insert_knot(Direction::U, 0.3).unwrap() } else { face };
        let splines = splines_of(faces.into_iter().map(cut));
        assert_eq!(open_segments(splines.shell()), 0, "seed {seed}");
        for edge in &splines.shell().edges {
            let rises = |it: usize| edge.uses[it].on_edge[0] < edge.uses[it].on_edge[1];
            assert!(edge.uses.len() == 2 && rises(0) != rises(1), "seed {seed}");
        }
    }
}

#[test]
fn a_third_face_on_an_edge_shares_it() {
    let fin = Surface::new(Knots::clamped(1, 3).unwrap(), Knots::clamped(1, 2).unwrap(), &{
        [0.0, 1.0].map(|z| [0.0, 0.5, 1.0].map(|x| dvec3(x, 0.0, z))).concat()
    });
    let beside = plane(-DVec3::Y, DVec3::X, DVec3::Y);
    let splines = splines_of([square(1), beside.insert_knot(Direction::U, 0.3).unwrap(), fin.unwrap()]);
    assert_eq!((open_segments(splines.shell()), splines.shell().vertices.len()), (11, 12));
    let splines = splines_of([square(1), beside, plane(DVec3::ZERO, DVec3::X, DVec3::Z)]);
    assert_eq!((open_segments(splines.shell()), splines.shell().vertices.len()), (9, 8));
}

#[test]
fn sewing_across_gaps_takes_linear_work_and_a_drag_only_what_it_touches() {
    let [small, large] = [8, 24].map(|n| {
        let tile = |i: usize| plane(dvec3((i % n) as f64, (i / n) as f64, 0.0), DVec3::X, DVec3::Y);
        let mut splines = shaken(&splines_of((0..n * n).map(tile)), &mut Rng::with_seed(0), 2e-4);
        let whole = work_for(&splines)[2];
        assert_eq!(open_across_gaps(&splines), 4 * n);
        drag(&mut splines, 3 * n + 3, 0, 0.1 * DVec3::Z);
        let [_, sampled, compared, _] = work_for(&splines);
        assert!(sampled == 4 && compared < 250, "{sampled} {compared}");

        let mut fresh = Splines::default();
        fresh.extend(splines.iter().map(|spline| Spline::new(spline.form().clone()).unwrap()));
        assert!(splines.shell() == fresh.shell());
        whole as f64 / (n * n) as f64
    });
    assert!(large < 1.2 * small, "{small} {large}");
}
