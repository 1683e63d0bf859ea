//! Triangles chosen for a tolerance.

use glam::{DVec3, Vec3, dvec3};

use super::splines::{disc, model_of, square};
use super::{SUBDIVIDING, cages, cracks, doubled_edges, gpu, mesh_at, shipped};
use crate::spline::{Curve, Knots, Surface};
use crate::{Detail, Mesh, Model, Scheme};

fn to_segment(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-300)).clamp(0.0, 1.0)))
}

fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal.normalize()).abs();
    }
    sides.iter().map(|&(from, to)| to_segment(point, from, to)).fold(f64::MAX, f64::min)
}

/// How many of `points` lie farther than `distance` from the mesh.
fn strays(mesh: &Mesh, points: &[DVec3], distance: f64) -> usize {
    let mut points = points.to_vec();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut is_near = vec![false; points.len()];
    for triangle in mesh.triangles.iter().copied().chain(mesh.segments.iter().map(|&[a, b]| [a, b, b])) {
        let corners = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let (low, high) = (
            corners[0].min(corners[1]).min(corners[2]) - distance,
            corners[0].max(corners[1]).max(corners[2]) + distance,
        );
        for index in points.partition_point(|point| point.x < low.x)..points.partition_point(|point| point.x <= high.x)
        {
            let point = points[index];
            is_near[index] = is_near[index]
                || (point.cmpge(low).all() && point.cmple(high).all() && to_triangle(point, corners) <= distance);
        }
    }
    is_near.iter().filter(|is_near| !**is_near).count()
}

fn heavy_surface() -> Model {
    let points: Vec<DVec3> = (0..16).map(|i| dvec3(f64::from(i % 4), f64::from(i / 4), f64::from(i * i % 3))).collect();
    let weights: Vec<f64> = (0..16).map(|i| [1.0, 200.0, 1.0, 1.0, 0.05][i % 5]).collect();
    let knots = Knots::clamped(3, 4).unwrap();
    model_of(&Surface::rational(knots.clone(), knots, &points, &weights).unwrap(), &[], &[])
}

#[test]
fn no_point_of_the_surface_is_farther_than_the_tolerance() {
    let mut curves = shipped("curves.obj");
    curves.add_curve(&Curve::conic(DVec3::ZERO, DVec3::ONE, DVec3::X, 300.0).unwrap()).unwrap();
    let trimmed = model_of(&Surface::sphere(DVec3::ZERO, 3.0).unwrap(), &[], &[&disc(1.1, 0.9, 0.5)]);
    let cages = SUBDIVIDING
        .iter()
        .map(|&scheme| (cages::under(scheme, cages::random(scheme as u64, scheme == Scheme::Loop)).into(), 5));
    for (case, (model, fine)) in
        cages.chain([(shipped("sharpness.obj"), 6), (heavy_surface(), 9), (trimmed, 5), (curves, 10)]).enumerate()
    {
        let exact = mesh_at(model.clone(), fine).positions;
        for tolerance in [3e-2, 4e-3] {
            let mesh = Mesh::tessellate(gpu(), &model, Detail::Tolerance(tolerance)).unwrap();
            assert_eq!(strays(&mesh, &exact, tolerance), 0, "case {case} at {tolerance}");
            // At the finer tolerance, every point tried may be a vertex.
            assert!(
                tolerance < 1e-2 || strays(&mesh, &exact, tolerance / 6.0) > 0,
                "case {case} at {tolerance} is needlessly fine"
            );
        }
    }
}

#[test]
fn a_closed_model_is_closed_at_any_tolerance() {
    for model in [cages::random(6, false).into(), shipped("goblet.obj"), shipped("globe.obj")] {
        assert_eq!(cracks(&Mesh::tessellate(gpu(), &model, Detail::Tolerance(2e-3)).unwrap()), 0);
    }
}

#[test]
fn a_tolerance_that_cannot_be_met_is_refused_with_one_that_can() {
    let mut conic = Model::default();
    conic.add_curve(&Curve::conic(DVec3::ZERO, DVec3::ONE, DVec3::X, 30.0).unwrap()).unwrap();
    for model in [conic, heavy_surface()] {
        let refusal =
            |tolerance| Mesh::tessellate(gpu(), &model, Detail::Tolerance(tolerance)).unwrap_err().to_string();
        let named = |message: String| message.rsplit(' ').next().unwrap().parse::<f64>().unwrap();
        let finest = named(refusal(1e-12));
        assert!(Mesh::tessellate(gpu(), &model, Detail::Tolerance(finest)).is_ok(), "{finest}");
        assert_eq!(named(refusal(finest / 2.0)), finest);
    }
}

#[test]
fn a_circle_gets_the_lowest_level_that_meets_the_tolerance() {
    let mut model = Model::default();
    model.add_curve(&Curve::circle(DVec3::ZERO, DVec3::Z, 1.0).unwrap()).unwrap();
    // A chord of 1/64 of a unit circle strays by 1.2e-3, and the longest of these are 5% longer.
    assert_eq!(Mesh::tessellate(gpu(), &model, Detail::Tolerance(2e-3)).unwrap().segments.len(), 64);
}

#[test]
fn a_wave_that_is_flat_at_each_quarter_of_its_span_is_not_missed() {
    let heights = [0.0, 9.0, -19.5, 19.5, -9.0, 0.0];
    let points: Vec<DVec3> =
        (0..12u8).map(|i| dvec3((i % 6).into(), (i / 6).into(), heights[usize::from(i % 6)])).collect();
    let surface = Surface::bezier([5, 1], &points).unwrap();
    assert!(surface.point(0.25, 0.0).z.abs() < 1e-12 && surface.point(0.1, 0.0).z > 1.0);
    let model = model_of(&surface, &[], &[]);
    let mesh = Mesh::tessellate(gpu(), &model, Detail::Tolerance(0.01)).unwrap();
    assert_eq!(strays(&mesh, &mesh_at(model, 7).positions, 0.01), 0);
}

#[test]
fn two_faces_that_share_all_their_sides_make_a_manifold() {
    let mut model = Model::default();
    for bulge in [1.0, -1.0] {
        let point = |i: u8| dvec3(bulge * (f64::from(i % 3) - 1.0), (i / 3).into(), bulge * f64::from(i == 4));
        model.add_surface(&Surface::bezier([2, 2], &(0..9).map(point).collect::<Vec<_>>()).unwrap(), &[], &[]).unwrap();
    }
    for detail in [Detail::Level(1), Detail::Level(3), Detail::Tolerance(1e-3)] {
        let mesh = Mesh::tessellate(gpu(), &model, detail).unwrap();
        assert_eq!((doubled_edges(&mesh), cracks(&mesh)), (0, 0), "{detail:?}");
    }
}

fn within(model: &Model, tolerance: f64) -> Mesh {
    Mesh::tessellate(gpu(), model, Detail::Tolerance(tolerance)).unwrap()
}

#[test]
fn a_cylinder_is_cut_only_round_its_axis() {
    let cylinder = Surface::cylinder(DVec3::ZERO, 5.0 * DVec3::Z, 1.0).unwrap();
    let whole = within(&model_of(&cylinder, &[], &[]), 1e-4);
    assert!(whole.triangles.len() > 400);
    assert!(whole.positions.iter().all(|point| point.z.abs().min((point.z - 5.0).abs()) < 1e-5));

    // A trimmed span is two triangles, and each has the strips of a whole one.
    let corners = [(0.3, 0.1), (3.7, 0.1), (3.7, 0.9), (0.3, 0.9), (0.3, 0.1)].map(|(u, v)| dvec3(u, v, 0.0));
    let outline: Vec<Curve> = corners.windows(2).map(|ends| Curve::bezier(ends).unwrap()).collect();
    let [trimmed, whole] = [within(&model_of(&cylinder, &outline, &[]), 1e-4), whole].map(|it| it.triangles.len());
    assert!(trimmed < 3 * whole, "{trimmed} and {whole}");
}

#[test]
fn a_flat_face_stays_coarse_inside_however_fine_its_boundary_is() {
    let model = model_of(&square(1), &disc(0.5, 0.5, 0.4), &[]);
    let [coarse, fine] = [1e-3, 1e-5].map(|tolerance| {
        let points = within(&model, tolerance).positions;
        let on_rim = points.iter().filter(|point| (point.distance(dvec3(0.5, 0.5, 0.0)) - 0.4).abs() < 1e-6).count();
        (on_rim, points.len() - on_rim)
    });
    assert!(fine.0 >= 8 * coarse.0 && fine.1 <= 2 * coarse.1 + 8, "{coarse:?} and {fine:?}");
}

fn creased_cube(sharpness: f32) -> Model {
    let mut cage = cages::cube();
    let edges: Vec<[u32; 2]> = cage.faces().flat_map(|face| (0..4).map(|i| [face[i], face[(i + 1) % 4]])).collect();
    edges.into_iter().for_each(|[from, to]| cage.set_crease(from, to, sharpness).unwrap());
    cage.into()
}

#[test]
fn a_narrow_crease_is_cheap_at_a_fine_tolerance() {
    // One level for each face would take 12 million.
    assert!(within(&creased_cube(6.0), 1e-4).triangles.len() < 20_000);
}

#[test]
fn no_triangle_is_turned_over() {
    let holed = [Surface::torus(DVec3::ZERO, DVec3::Z, 3.0, 1.0), Surface::cylinder(DVec3::ZERO, DVec3::Z, 3.0)]
        .map(|surface| model_of(&surface.unwrap(), &[], &[&disc(1.1, 0.5, 0.3)]));
    let sphere = model_of(&Surface::sphere(DVec3::ZERO, 3.0).unwrap(), &[], &[]);
    let others = [creased_cube(6.0), creased_cube(2.5), shipped("star.obj"), shipped("palette.obj"), sphere];
    for (case, model) in holed.iter().chain(&others).enumerate() {
        for tolerance in [1e-2, 1e-3] {
            let mesh = within(model, tolerance);
            let is_turned = |triangle: &&[u32; 3]| {
                let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
                let normal: Vec3 = triangle.iter().map(|&vertex| mesh.normals[vertex as usize]).sum();
                (b - a).cross(c - a).dot(normal.into()) < 0.0
            };
            assert_eq!(mesh.triangles.iter().filter(is_turned).count(), 0, "case {case} at {tolerance}");
        }
    }
}
