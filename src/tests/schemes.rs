//! What each scheme promises, and the GPU against the step view's plain refinement.

use glam::{DVec3, dvec3};

use super::cages::{self, under};
use super::{SUBDIVIDING, cracks, distance_to_nearest, mesh_at, parse, set_distance, shipped};
use crate::geometry::free_form::Smoothing;
use crate::spline::{Knots, Surface};
use crate::{Cage, Scheme};

/// A random cage with no hole, since the step view draws holes too.
fn whole(seed: u64, scheme: Scheme) -> Cage {
    let mut cage = under(scheme, cages::random(seed, seed % 2 == 1));
    cage.clone().holes().for_each(|face| cage.set_hole(face, false).unwrap());
    cage
}

#[test]
fn butterfly_and_bilinear_are_their_own_steps_on_open_and_closed_cages() {
    for (seed, scheme) in (0..4).flat_map(|seed| [(seed, Scheme::Butterfly), (seed, Scheme::Bilinear)]) {
        let cage = whole(seed, scheme);
        let stepped = cage.stepped(3).unwrap();
        let points: Vec<DVec3> = stepped.topology.vertices().map(|vertex| stepped.point(vertex)).collect();
        assert!(set_distance(&mesh_at(cage, 3).positions, &points) < 1e-5, "{scheme:?}, seed {seed}");
    }
}

#[test]
fn doo_sabin_gives_the_centroids_of_its_faces_on_open_and_closed_cages() {
    for (seed, level) in [(0, 3), (1, 3), (3, 1), (5, 2)] {
        let cage = whole(seed, Scheme::DooSabin);
        let stepped = cage.stepped(level).unwrap();
        let centroid = |face: &[u32]| {
            face.iter().map(|&vertex| stepped.points()[vertex as usize]).sum::<DVec3>() / face.len() as f64
        };
        let centroids: Vec<DVec3> = stepped.faces().map(centroid).collect();
        assert!(set_distance(&mesh_at(cage, level).positions, &centroids) < 1e-5, "seed {seed}");
    }
}

#[test]
fn a_stepped_cage_has_the_same_limit() {
    for (seed, scheme) in [(0, Scheme::CatmullClark), (1, Scheme::CatmullClark), (2, Scheme::Loop), (3, Scheme::Loop)] {
        let cage = whole(seed, scheme);
        assert!(
            set_distance(&mesh_at(cage.stepped(2).unwrap(), 1).positions, &mesh_at(cage, 3).positions) < 1e-5,
            "seed {seed}"
        );
    }
}

#[test]
fn butterfly_passes_through_the_vertices_of_its_cage() {
    let cage = whole(1, Scheme::Butterfly);
    let mesh = mesh_at(cage.clone(), 4);
    assert!(cage.topology.vertices().all(|vertex| distance_to_nearest(cage.point(vertex), &mesh.positions) < 1e-6));
}

#[test]
fn doo_sabin_on_a_regular_grid_is_the_biquadratic_b_spline() {
    let cage = cages::sheet(4, |x, y| f64::from((x * 7 + y * y * 3) % 5) / 3.0);
    let knots = Knots::uniform(2, 5).unwrap();
    let spline = Surface::new(knots.clone(), knots, cage.points()).unwrap();
    let mesh = mesh_at(under(Scheme::DooSabin, cage), 3);
    for (u, v) in (0..625).map(|i| (f64::from(i % 25) / 8.0, f64::from(i / 25) / 8.0)) {
        let vertex = mesh.positions.iter().position(|point| point.distance(spline.point(u, v)) < 2e-6).unwrap();
        assert!(mesh.normals[vertex].as_dvec3().distance(spline.normal(u, v)) < 1e-3, "{u}, {v}");
    }
}

#[test]
fn every_scheme_keeps_an_open_cage_whole_with_normals_that_suit_its_triangles() {
    for &scheme in SUBDIVIDING {
        let sheet = cages::sheet(3, |x, y| 0.2 * f64::from(x * y % 3));
        let mesh = mesh_at(under(scheme, sheet), 7);
        assert_eq!(cracks(&mesh), 12 * 128, "{scheme:?}");
        let is_askew = |triangle: &&[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
            (b - a).cross(c - a).normalize().dot(mesh.normals[triangle[0] as usize].as_dvec3()) < 0.995
        };
        assert!(mesh.triangles.iter().filter(is_askew).count() < 30, "{scheme:?}");
    }
}

#[test]
fn every_scheme_stays_finite_and_near_on_a_non_manifold_cage() {
    let rng = &mut fastrand::Rng::with_seed(8);
    for &scheme in SUBDIVIDING.iter().cycle().take(20) {
        let points: Vec<DVec3> = (0..8).map(|_| cages::random_vector(rng)).collect();
        let faces: Vec<Vec<u32>> = (0..9).map(|_| rng.clone().choose_multiple(0..8, rng.usize(3..6))).collect();
        let cage = under(scheme, Cage::new(points, faces).unwrap());
        assert!(mesh_at(cage.clone(), 3).positions.iter().all(|point| point.length() < 3.0), "{scheme:?}");
        assert!(cage.stepped(2).is_ok());
    }
}

#[test]
fn curve_steps_converge_to_the_curve() {
    for (smoothing, closing) in
        [(Smoothing::Chaikin, ""), (Smoothing::Chaikin, " 1"), (Smoothing::Cubic, ""), (Smoothing::Cubic, " 1")]
    {
        let mut model = parse(format!("v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 2 0\nl 1 2 3 4{closing}")).unwrap();
        model.splines.smooth_polylines(smoothing).unwrap();
        let (points, curve) = (model.splines.all()[0].form().stepped(5).unwrap(), mesh_at(model, 10).positions);
        assert!(points.iter().all(|&point| distance_to_nearest(point, &curve) < 2e-3), "{smoothing:?}");
    }
}

#[test]
fn uvs_keep_their_seams_and_the_surface_stays_closed() {
    for &scheme in SUBDIVIDING {
        let mut model = shipped("globe.obj");
        model.cages[0].set_scheme(scheme);
        let mesh = mesh_at(model, 3);
        assert_eq!(cracks(&mesh), 0);
        let width = |triangle: &[u32; 3]| mesh.uvs[triangle[0] as usize].distance(mesh.uvs[triangle[1] as usize]);
        assert!(mesh.triangles.iter().map(width).fold(0.0, f32::max) < 0.15, "{scheme:?}: a triangle spans a seam");
    }
}

#[test]
fn uvs_are_subdivided_as_positions_are_and_only_where_there_are_any() {
    let corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0.3 0.6 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt 0.3 0.6\n";
    let pins: String = (0..4).map(|vertex| format!("t corner 1/1/0 {vertex} 10\n")).collect();
    let cage = format!("{corners}f 1/1 2/2 3/3 5/5\nf 1/1 5/5 3/3 4/4\n{pins}");
    let surface = format!("{corners}cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1/1 2/2 4/4 5/5\nparm u 0 1\nparm v 0 1\n");
    for mesh in [cage, surface].map(|text| mesh_at(parse(text).unwrap(), 3)) {
        assert_eq!(mesh.uvs.len(), mesh.positions.len());
        assert!(mesh.positions.iter().zip(&mesh.uvs).all(|(point, uv)| point.distance(dvec3(
            uv.x.into(),
            uv.y.into(),
            0.0
        )) < 1e-6));
    }
    assert!(mesh_at(cages::cube(), 1).uvs.is_empty());
}
