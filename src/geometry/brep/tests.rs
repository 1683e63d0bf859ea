use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use glam::{DVec2, DVec3, dvec3};

use super::figure::sees;
use super::shell::Shell;
use super::work::Work;
use crate::geometry::Splines;
use crate::geometry::free_form::Spline;
use crate::geometry::spline::{Continuity, Curve, Direction, Knots, Surface};
use crate::tests::sewing::{cube, plane, spindle, washer};
use crate::tests::splines::{disc, random_parameter, square};

pub(super) fn splines_of(surfaces: impl IntoIterator<Item = Surface>) -> Splines {
    let mut splines = Splines::default();
    for surface in surfaces {
        splines.add_surface(&surface, &[], &[]).unwrap();
    }
    splines
}

/// How many segments have a cell on one side only, in a shell that must be valid.
pub(super) fn open_segments(shell: &Shell) -> usize {
    shell.validate();
    shell.open_segments()
}

/// The area of a face's cells, in pieces. None may fold.
fn area(shell: &Shell, face: usize) -> f64 {
    let mut area = 0.0;
    for cell in &shell.faces[face].cells.list {
        let line = |step: u32| [0.0, 1.0].map(|y| cell.figure.at(DVec2::new(f64::from(step) / 512.0, y)));
        for [[a, d], [b, c]] in (0..512).map(|step| [line(step), line(step + 1)]) {
            assert!(
                (b - a).perp_dot(c - a) > -1e-12 && (c - a).perp_dot(d - a) > -1e-12,
                "{:?} folds at {a}",
                cell.figure
            );
            area += (c - a).perp_dot(d - b) / 2.0;
        }
    }
    area
}

/// The unit square with `spans` each way, and `n` × `n` holes that take 0.09π of it.
fn sieve(n: usize, spans: usize) -> Splines {
    let place = |i: usize| (i as f64 + 0.5) / n as f64;
    let holes: Vec<_> = (0..n * n).map(|i| disc(place(i % n), place(i / n), 0.3 / n as f64)).collect();
    let mut splines = Splines::default();
    splines.add_surface(&square(spans), &[], &holes.iter().map(|hole| &hole[..]).collect::<Vec<_>>()).unwrap();
    splines
}

/// `n` × `n` unit squares side by side. A third have a knot of their own, and a fifth a hole.
fn tiles(n: usize) -> Splines {
    let (mut splines, rng) = (Splines::default(), &mut Rng::with_seed(0));
    for i in 0..n * n {
        let mut tile = plane(dvec3((i % n) as f64, (i / n) as f64, 0.0), DVec3::X, DVec3::Y);
        if i % 3 == 0 {
            tile = tile.insert_knot(Direction::U, 0.1 + 0.8 * rng.f64()).unwrap();
        }
        let hole = disc(0.5, 0.5, 0.2);
        splines.add_surface(&tile, &[], &if i % 5 == 0 { vec![&hole[..]] } else { Vec::new() }).unwrap();
    }
    splines
}

pub(super) fn drag(splines: &mut Splines, spline: usize, point: usize, by: DVec3) {
    let mut form = splines.all()[spline].form().clone();
    form.points[point].position += by;
    splines.set(spline, Spline::new(form).unwrap());
}

/// What building the shell takes: surfaces trimmed, p-curves sampled, pairs compared, and faces split.
pub(super) fn work_for(splines: &Splines) -> [usize; 4] {
    Work::during([Work::Trim, Work::Sample, Work::Compare, Work::Split], || _ = splines.shell())
}

#[test]
fn a_solid_is_a_valid_shell_with_a_cell_on_both_sides_of_each_segment() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        for (model, genus) in [(washer(rng), 1), (cube(rng), 0), (spindle(rng), 0)] {
            let shell = model.splines.shell();
            assert_eq!(open_segments(shell), 0, "seed {seed}");
            // Euler's formula, with each side counted from both its cells. A collapsed side is no edge.
            let cells = || shell.faces.iter().flat_map(|face| face.cells.list.iter().map(move |cell| (face, cell)));
            let sides: usize = cells()
                .map(|(face, cell)| (0..cell.side_count()).filter(|&k| !face.is_collapsed(cell, k)).count())
                .sum();
            assert_eq!(shell.vertices.len() + cells().count() + 2 * genus, sides / 2 + 2, "seed {seed}");
        }
    }
}

#[test]
fn a_boundary_is_cut_wherever_a_side_of_either_face_ends() {
    let cut = |x: f64, at: f64| plane(x * DVec3::X, DVec3::X, DVec3::Y).insert_knot(Direction::V, at).unwrap();
    let splines = splines_of([plane(DVec3::ZERO, DVec3::X, DVec3::Y), cut(1.0, 0.6)]);
    let shared: Vec<_> = splines.shell().edges.iter().filter(|edge| edge.uses.len() > 1).collect();
    let mut cuts: Vec<_> = shared.iter().flat_map(|edge| edge.range().map(|t| edge.curve.point(t))).collect();
    cuts.sort_by(|a, b| a.y.total_cmp(&b.y));
    assert_eq!(cuts.len(), 4);
    assert!(cuts.iter().zip([0.0, 0.6, 0.6, 1.0]).all(|(cut, y)| cut.distance(dvec3(1.0, y, 0.0)) < 1e-12));
    assert!(shared.iter().all(|edge| edge.uses.iter().map(|it| it.face).eq([0, 1])));
    assert_eq!(open_segments(splines.shell()), 7);
}

#[test]
fn a_surface_is_open_where_it_is_torn_along_a_knot_line() {
    let u = Knots::new(1, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).unwrap();
    for (lift, open) in [(0.0, 8), (0.5, 10)] {
        // The right half's last row is lifted, so the halves meet along the first span of v only.
        let point = |i: usize| dvec3([0.0, 1.0, 1.0, 2.0][i % 4], (i / 4) as f64, if i >= 10 { lift } else { 0.0 });
        let points: Vec<_> = (0..12).map(point).collect();
        let splines = splines_of([Surface::new(u.clone(), Knots::clamped(1, 3).unwrap(), &points).unwrap()]);
        assert_eq!(open_segments(splines.shell()), open);
    }
}

#[test]
fn a_split_point_beside_a_curved_trim_folds_no_triangle() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        // The hole touches the first side, or bites into it.
        let (y, radius) = (if seed % 2 == 0 { 0.3 } else { 0.0 }, 0.3);
        let mut splines = Splines::default();
        splines.add_surface(&square(1), &[], &[&disc(0.5, y, radius)]).unwrap();
        let mut neighbour = plane(-DVec3::Y, DVec3::X, DVec3::Y);
        for _ in 0..20 {
            neighbour = neighbour.insert_knot(Direction::U, rng.f64()).unwrap();
        }
        splines.add_surface(&neighbour, &[], &[]).unwrap();
        // A knot that is very near to the hole is sewn to its corner.
        splines.shell().validate_within(splines.sewing_tolerance().unwrap());
        let hole = PI * radius * radius * if seed % 2 == 0 { 1.0 } else { 0.5 };
        assert!((area(splines.shell(), 0) + hole - 1.0).abs() < 1e-5, "seed {seed}");
    }
}

#[test]
fn a_strip_split_along_both_sides_has_no_long_triangle() {
    let comb = |y: f64| {
        let teeth = (1..200).map(|i| f64::from(i) / 200.0);
        teeth.fold(plane(y * DVec3::Y, DVec3::X, DVec3::Y), |it, t| it.insert_knot(Direction::U, t).unwrap())
    };
    let splines = splines_of([comb(-1.0), square(1), comb(1.0)]);
    assert_eq!(open_segments(splines.shell()), 406);
    for cell in &splines.shell().faces[1].cells.list {
        assert!(cell.figure.spans().iter().all(|span| span.x < 1.01 / 200.0));
    }
}

#[test]
fn the_work_of_trimming_grows_with_the_holes_and_no_faster() {
    for spans in [1, 13] {
        let work_per_hole = [6, 24].map(|n| {
            let splines = sieve(n, spans);
            let work: usize = Work::during([Work::RayTest, Work::Compare], || _ = splines.shell()).iter().sum();
            let shell = splines.shell();
            shell.validate();
            assert!((area(shell, 0) / (spans * spans) as f64 - (1.0 - 0.09 * PI)).abs() < 1e-5);
            let mut figures = shell.faces[0].cells.list.iter().map(|cell| &cell.figure);
            assert!(spans > 1 || figures.all(|it| it.curved_base().is_none_or(|base| sees(it.corner(2), base))));
            work as f64 / (n * n) as f64
        });
        assert!(work_per_hole[1] < 1.5 * work_per_hole[0], "{spans} spans: {work_per_hole:?}");
    }
}

#[test]
fn the_work_of_trimming_grows_little_faster_than_the_corners_of_a_loop() {
    let work_per_corner = [200, 3200].map(|n| {
        let corner = |i: u32| DVec2::from_angle(TAU * f64::from(i) / f64::from(n)) * 0.4 + 0.5;
        let outer = Curve::closed(1, &(0..n).map(|i| corner(i).extend(0.0)).collect::<Vec<_>>()).unwrap();
        let mut splines = Splines::default();
        splines.add_surface(&square(1), &[outer], &[]).unwrap();
        let [work] = Work::during([Work::RayTest], || _ = splines.shell());
        assert!((area(splines.shell(), 0) - 0.16 * PI).abs() < 1e-4);
        work as f64 / f64::from(n)
    });
    assert!(work_per_corner[1] < 2.0 * work_per_corner[0], "{work_per_corner:?}");
}

#[test]
fn thousands_of_surfaces_at_one_point_or_in_one_place_are_sewn_in_linear_work() {
    let spoke = |i: u32| DVec2::from_angle(TAU * f64::from(i % 2000) / 2000.0).extend(0.0);
    let fan = (0..2000).map(|i| Surface::bezier([1, 1], &[DVec3::Z, DVec3::Z, spoke(i), spoke(i + 1)]).unwrap());
    for (splines, open) in [(splines_of(fan), 2000), (splines_of(vec![square(1); 2000]), 0)] {
        assert!(work_for(&splines)[2] < 20 * 2000);
        assert_eq!(open_segments(splines.shell()), open);
    }
}

#[test]
fn a_tiny_hole_in_a_large_model_keeps_its_shape() {
    let mut splines = splines_of([plane(dvec3(0.0, 0.0, -1.0), 1e4 * DVec3::X, 1e4 * DVec3::Y)]);
    let corner = |i: u32| (DVec2::from_angle(TAU * f64::from(i) / 500.0) * 0.3 + 0.5).extend(0.0);
    let hole = Curve::closed(1, &(0..500).map(corner).collect::<Vec<_>>()).unwrap();
    splines.add_surface(&square(1), &[], &[&[hole]]).unwrap();
    assert_eq!((open_segments(splines.shell()), splines.shell().vertices.len()), (508, 508));
}

#[test]
fn dragging_a_point_costs_the_same_however_many_splines_there_are() {
    // Both sizes put the same kinds of tile round the first row's second.
    let [small, large] = [7, 22].map(|n| {
        let mut splines = tiles(n);
        let whole = work_for(&splines);
        assert_eq!(work_for(&splines.clone()), [0; 4]);
        drag(&mut splines, n + 2, 0, 0.1 * DVec3::Z);
        drag(&mut splines, n + 2, 0, 0.1 * DVec3::Z);
        (whole, work_for(&splines))
    });
    assert!(large.0[2] > 8 * small.0[2]);
    for (_, [trimmed, sampled, compared, split]) in [small, large] {
        assert!(trimmed == 0 && sampled <= 6 && compared < 250 && split <= 4, "{small:?} {large:?}");
    }
}

#[test]
fn dragging_a_point_of_a_trimmed_surface_trims_nothing_and_samples_only_the_pieces_that_move() {
    let mut splines = sieve(10, 10);
    let whole = work_for(&splines);
    drag(&mut splines, 0, 60, 0.01 * DVec3::Z);
    let [trimmed, sampled, compared, _] = work_for(&splines);
    assert!(trimmed == 0 && sampled > 0 && sampled < whole[1] / 20 && compared < whole[2] / 10);
}

#[test]
fn a_shell_after_edits_is_the_one_that_a_fresh_build_gives() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mut splines = [washer(rng).splines, cube(rng).splines, tiles(5)][seed as usize % 3].clone();
        splines.add_curve(&disc(0.0, 0.0, 1.0)[0]).unwrap();
        let original = splines.all().to_vec();
        for step in 0..20 {
            let index = rng.usize(..original.len());
            let form = splines.all()[index].form().clone();
            match rng.usize(..8) {
                0 | 1 => drag(&mut splines, index, rng.usize(..form.points.len()), 0.2 * rng.f64() * DVec3::Z),
                // This one changes the tolerance.
                2 => drag(&mut splines, index, 0, 9.0 * DVec3::X),
                3 => {
                    let t = random_parameter(rng, form.knots(0).unwrap());
                    let refined = form.refined_by(0, |knots| crate::geometry::spline::Refinement::inserting(knots, t));
                    splines.set(index, Spline::new(refined.unwrap()).unwrap());
                }
                4 => splines.set(index, original[rng.usize(..original.len())].clone()),
                5 => splines.extend([original[index].clone()]),
                _ => splines.set(index, original[index].clone()),
            }
            if rng.usize(..4) > 0 {
                let mut fresh = Splines::default();
                fresh.extend(splines.all().iter().cloned());
                assert!(splines.shell() == fresh.shell(), "seed {seed}, step {step}");
                // A short drag leaves a gap that is sewn.
                splines.shell().validate_within(2.0 * splines.sewing_tolerance().unwrap());
            }
        }
    }
}

fn middle_of(splines: &Splines, join: &super::Join) -> DVec3 {
    let edge = &splines.shell().edges[join.edge];
    edge.curve.point(edge.split_points[join.segments.start].midpoint(edge.split_points[join.segments.end]))
}

#[test]
fn a_join_at_a_trim_is_graded_by_its_shape_and_lies_on_the_trim() {
    let splines = washer(&mut Rng::with_seed(1)).splines;
    let mut rims = Vec::new();
    for join in splines.joins().into_iter().filter(|join| join.surfaces[0] != join.surfaces[1]) {
        assert_eq!(join.continuity, Continuity::C0);
        let radius = if join.surfaces[0] == 0 { 2.0 } else { 1.0 };
        assert!((middle_of(&splines, &join).truncate().length() - radius).abs() < 1e-9);
        rims.push(join.surfaces);
    }
    rims.sort_unstable();
    rims.dedup();
    assert_eq!(rims, [[0, 2], [0, 3], [1, 2], [1, 3]]);

    // A plug in a hole of the same curved surface.
    let points: Vec<_> = (0..9).map(|i| dvec3(f64::from(i % 3), f64::from(i / 3), f64::from(i % 2))).collect();
    let (dome, rim) = (Surface::bezier([2, 2], &points).unwrap(), disc(0.5, 0.5, 0.3));
    let mut plugged = Splines::default();
    plugged.add_surface(&dome, &[], &[&rim]).unwrap();
    plugged.add_surface(&dome, &rim, &[]).unwrap();
    assert!(plugged.joins().len() >= 4);
    for join in plugged.joins() {
        assert_eq!((join.surfaces, join.continuity), ([0, 1], Continuity::G2));
        let point = middle_of(&plugged, &join);
        assert!(((point.truncate() - 1.0).length() - 0.6).abs() < 1e-9);
        assert!(point.distance(dome.point(point.x / 2.0, point.y / 2.0)) < 1e-9);
    }
}
