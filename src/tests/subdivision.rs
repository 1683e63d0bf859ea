//! The GPU's limit surfaces against the reference, and against closed forms.

use glam::{DVec3, Vec3};

use super::reference::Reference;
use super::{cages, cracks, distance_to_nearest, mesh_at, set_distance};
use crate::limits::MAX_VALENCE;
use crate::{BorderMode, Cage, Mesh, Scheme};

fn normals_at(mesh: &Mesh, position: DVec3) -> Vec<Vec3> {
    let here = mesh.positions.iter().zip(&mesh.normals).filter(|(at, _)| at.distance(position) < 1e-5);
    here.map(|(_, normal)| *normal).collect()
}

fn assert_matches_reference(cage: &Cage, level: u8, case: &str) {
    let (mesh, samples) = (mesh_at(cage.clone(), level), Reference::samples(cage, level));
    let positions: Vec<DVec3> = samples.iter().map(|sample| sample.position).collect();
    let error = set_distance(&mesh.positions, &positions);
    assert!(error < 5e-6, "{case}: positions are {error} off");
    for sample in &samples {
        let ours = normals_at(&mesh, sample.position);
        for normal in &sample.normals {
            let angle =
                ours.iter().map(|ours| ours.as_dvec3().angle_between(*normal).to_degrees()).fold(180.0, f64::min);
            assert!(angle < 0.3, "{case}: the normal at {} is {angle} degrees off", sample.position);
        }
    }
}

#[test]
fn catmull_clark_matches_the_reference_on_random_cages() {
    for seed in 0..10 {
        assert_matches_reference(
            &cages::random(seed, seed % 2 == 1),
            [2, 2, 1, 0, 2][seed as usize % 5],
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn loop_matches_the_reference_on_random_cages() {
    for seed in 0..6 {
        let original = cages::random(seed, seed % 2 == 1);
        let mut cage = cages::under(Scheme::Loop, original).stepped(0).unwrap();
        cage.set_hole(seed as u32, true).unwrap();
        assert_matches_reference(&cage, [2, 3, 1][seed as usize % 3], &format!("seed {seed}"));
    }
}

#[test]
fn closed_cages_are_watertight_at_every_level() {
    (0..7)
        .for_each(|level| assert_eq!(cracks(&mesh_at(cages::random(level.into(), false), level)), 0, "level {level}"));
}

#[test]
fn raising_the_level_moves_no_vertex() {
    let cage = cages::random(3, true);
    let (coarse, fine) = (mesh_at(cage.clone(), 1), mesh_at(cage, 7));
    assert!(coarse.positions.iter().all(|&point| distance_to_nearest(point, &fine.positions) < 2e-6));
}

#[test]
fn triangle_counts_follow_the_level() {
    assert_eq!(mesh_at(cages::cube(), 3).triangles.len(), 768);
    assert_eq!(mesh_at(cages::pyramid(5), 0).triangles.len(), 5 + 3);
    assert_eq!(mesh_at(cages::pyramid(5), 2).triangles.len(), (5 * 3 + 5) * 8);
}

#[test]
fn a_sharp_cube_is_the_cube_with_a_normal_for_each_side() {
    let mut cage = cages::cube();
    cage.topology.edges().for_each(|edge| cage.set_edge(edge, Some(10.0)));
    let mesh = mesh_at(cage, 2);
    assert_eq!(mesh.positions.len(), 6 * 25);
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert_eq!(normal.abs().max_element(), 1.0);
        assert!((position.dot(normal.as_dvec3()) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_crease_vertex_has_the_normal_that_its_sector_tends_to() {
    let mut cage = cages::pyramid(5);
    cage.set_point(5, DVec3::new(0.2, 0.1, 1.0)).unwrap();
    [0, 2].into_iter().for_each(|end| cage.set_crease(5, end, 10.0).unwrap());
    let apex = cage.points()[5] * 2.0 / 3.0 + (cage.points()[0] + cage.points()[2]) / 6.0;
    let mesh = mesh_at(cage, 8);
    assert_eq!(normals_at(&mesh, apex).len(), 2);
    for triangle in mesh.triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex]);
        if a.distance(apex) < 1e-5 {
            assert!((b - a).cross(c - a).angle_between(mesh.normals[triangle[0]].as_dvec3()).to_degrees() < 2.0);
        }
    }
}

#[test]
fn border_mode_none_drops_the_faces_at_the_border() {
    let mut cage = cages::sheet(4, |_, _| 0.0);
    cage.set_border_mode(BorderMode::None);
    assert_eq!(mesh_at(cage, 0).triangles.len(), 2 * 4);
}

#[test]
fn pages_on_one_spine_share_it_as_a_crease() {
    let spine = (0..3).map(|i| DVec3::new(f64::from(i % 2), 0.0, i.into()));
    let pages =
        [DVec3::X, DVec3::Y, -DVec3::ONE].into_iter().flat_map(|out| spine.clone().map(move |point| point + 2.0 * out));
    let faces = (1..4).flat_map(|page| (0..2).map(move |i| [i, i + 1, 3 * page + i + 1, 3 * page + i]));
    let mesh = mesh_at(Cage::new(spine.clone().chain(pages), faces).unwrap(), 2);
    assert_eq!(normals_at(&mesh, DVec3::new(2.0 / 3.0, 0.0, 1.0)).len(), 3);
    assert_eq!(normals_at(&mesh, DVec3::ZERO).len(), 3);
}

#[test]
fn the_highest_valence_is_evaluated_whole() {
    let mut cage = cages::pyramid(MAX_VALENCE as u32);
    cage.set_corner(MAX_VALENCE as u32, 9.5).unwrap();
    let mesh = mesh_at(cage, 2);
    assert_eq!(cracks(&mesh), 0);
    let top = mesh.positions.iter().copied().max_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
    assert!(top.distance(DVec3::Z) < 1e-4, "{top}");
    assert!(normals_at(&mesh, top).iter().any(|normal| normal.z > 0.9999));
}

#[test]
fn a_model_far_from_the_origin_keeps_its_detail() {
    let (cage, offset) = (cages::random(1, false), DVec3::splat(4e6));
    let mut far = cage.clone();
    (0..).zip(cage.points()).for_each(|(vertex, point)| far.set_point(vertex, point + offset).unwrap());
    let moved_back: Vec<DVec3> = mesh_at(far, 2).positions.iter().map(|point| point - offset).collect();
    assert!(set_distance(&moved_back, &mesh_at(cage, 2).positions) < 1e-5);
}
