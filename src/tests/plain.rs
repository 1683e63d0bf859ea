//! Plain meshes: what they share, what they spare, and how they follow their points.

use std::collections::HashSet;

use glam::{DVec3, Vec3};

use super::cages::{self, under};
use super::{gpu, mesh_at, parse};
use crate::gpu::Tuning;
use crate::{Cage, Camera, Canvas, Detail, Model, Scheme, Style, Tessellation};

const SIZE: [u32; 2] = [96, 96];

fn tessellated(cage: &Cage) -> Tessellation {
    Tessellation::new(gpu(), &cage.clone().into(), Detail::Level(0)).unwrap()
}

/// `seen` is what the camera frames. Each page is drawn in a pass of its own.
fn pixels(tessellation: &mut Tessellation, seen: &Cage) -> Vec<u8> {
    let view = Camera::framing(&Model::from(seen.clone()), SIZE).view(SIZE);
    let canvas = &mut Canvas::new(&gpu().tuned(Tuning { pass_triangles: 1, ..gpu().tuning }));
    canvas.picture(tessellation, &view, &Style::default(), [0; 4]).unwrap().rgba().to_vec()
}

fn assert_alike(ours: &[u8], theirs: &[u8]) {
    let covered = theirs.iter().filter(|&&channel| channel > 0).count();
    let differ = ours.iter().zip(theirs).filter(|(a, b)| a.abs_diff(**b) > 4).count();
    assert!(covered > 2000 && differ < covered / 50, "{differ} of {covered} channels differ");
}

/// Gives each point a normal.
fn with_normals(mut cage: Cage, normal: Vec3) -> Cage {
    cage.data_mut().corner_normals = cage.faces().flatten().copied().collect();
    cage.set_normals(vec![normal; cage.points().len()]);
    cage
}

#[test]
fn a_large_faceted_mesh_shares_its_vertices_finds_no_edges_and_looks_as_a_small_one_does() {
    let roof = |n: u32| {
        let mut cage = under(Scheme::None, cages::sheet(n, |x, _| 0.5 * f64::from(x.min(n - x))));
        cage.set_points(cage.points().iter().map(|point| point / f64::from(n)).collect::<Vec<_>>()).unwrap();
        cage
    };
    let (small, ordered) = (roof(2), roof(514));
    let mut faces: Vec<&[u32]> = ordered.faces().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut faces);
    let large = under(Scheme::None, Cage::new(ordered.points().iter().copied(), faces).unwrap());
    let (mut of_small, mut of_large) = (tessellated(&small), tessellated(&large));
    assert_eq!(of_small.vertex_count(0), 16);
    assert!((515 * 515..515 * 565).contains(&of_large.vertex_count(0)), "{}", of_large.vertex_count(0));
    assert_alike(&pixels(&mut of_large, &small), &pixels(&mut of_small, &small));
    assert!(large.faces_around(516).count() == 4 && large.has_edge(1, 0) && !large.has_edge(0, 516));
    assert!(!large.topology.has_found_edges());
}

#[test]
fn a_plain_mesh_that_moves_is_written_in_place_and_looks_as_a_new_one_does() {
    let rng = &mut fastrand::Rng::with_seed(5);
    let flat = under(Scheme::None, cages::sheet(4, |_, _| 0.0));
    let triangles = under(Scheme::None, under(Scheme::Loop, flat.clone()).stepped(0).unwrap());
    for mut cage in [flat.clone(), with_normals(flat.clone(), Vec3::Z), with_normals(triangles, Vec3::Z)] {
        let mut tessellation = tessellated(&cage);
        let buffer = tessellation.draws().next().unwrap().vertices.clone();
        // It is far enough to make some quads concave.
        let moved: Vec<DVec3> = cage.points().iter().map(|point| point + 0.45 * cages::random_vector(rng)).collect();
        cage.set_points(moved).unwrap();
        let turned =
            cage.normals().iter().map(|normal| (normal + 0.5 * cages::random_vector(rng).as_vec3()).normalize());
        cage.set_normals(turned.collect());
        tessellation.update(&cage.clone().into()).unwrap();
        assert_eq!(tessellation.draws().next().unwrap().vertices, &buffer);
        assert_alike(&pixels(&mut tessellation, &flat), &pixels(&mut tessellated(&cage), &flat));

        let triangles = tessellation.triangle_count().unwrap();
        cage.set_hole(0, true).unwrap();
        tessellation.update(&cage.clone().into()).unwrap();
        assert_eq!(tessellation.triangle_count().unwrap(), triangles + 2 - cage.face(0).unwrap().len() as u64);
    }
}

#[test]
fn a_smooth_plain_mesh_is_read_back_with_one_vertex_for_each_point_across_chunks() {
    let cage = with_normals(under(Scheme::None, cages::sheet(200, |_, _| 0.0)), Vec3::Z);
    let mesh = mesh_at(cage, 0);
    assert_eq!((mesh.positions.len(), mesh.triangles.len()), (201 * 201, 2 * 200 * 200));
    assert_eq!(mesh.triangles.iter().flatten().collect::<HashSet<_>>().len(), 201 * 201);
}

#[test]
fn a_plain_concave_face_stays_one_face_for_a_scheme() {
    let text = "v 0 0 0\nv 4 0 0\nv 1 1 0\nv 0 4 0\nf 2 3 4 1\nt scheme 0/0/1 none";
    let cage = parse(text).unwrap().cages.remove(0);
    let mesh = mesh_at(cage.clone(), 0);
    let corners = mesh.triangles.iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]));
    assert_eq!(corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum::<f64>(), 4.0);
    assert_eq!(mesh_at(under(Scheme::CatmullClark, cage), 1).triangles.len(), 8);
}
