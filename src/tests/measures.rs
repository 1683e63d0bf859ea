//! Areas and volumes, against closed forms and fine meshes.

use std::f64::consts::PI;

use glam::{DMat4, DVec3};

use super::{SUBDIVIDING, cages, gpu, mesh_at, shipped, volume};
use crate::spline::{Curve, Surface};
use crate::{BorderMode, Cage, Detail, Mesh, Model, Scene, Scheme};

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not {expected}");
}

fn area(mesh: &Mesh) -> f64 {
    let corners = mesh.triangles.iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize]));
    corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

fn of_surfaces(surfaces: &[Surface]) -> Scene {
    let mut model = Model::default();
    surfaces.iter().for_each(|surface| model.add_surface(surface, &[], &[]).unwrap());
    Scene::from(&model)
}

#[test]
fn a_sphere_and_a_torus_have_their_closed_forms_far_from_the_origin() {
    let centre = DVec3::new(1e5, -2e5, 3.0);
    let sphere = (Surface::sphere(centre, 2.0), 16.0 * PI, 32.0 * PI / 3.0);
    let torus = (Surface::torus(centre, DVec3::ONE, 3.0, 0.5), 6.0 * PI * PI, 1.5 * PI * PI);
    for (surface, area, volume) in [sphere, torus] {
        let measures = of_surfaces(&[surface.unwrap()]).measure();
        assert_near(measures.area, area, 1e-6);
        assert_near(measures.volume.unwrap(), volume, 1e-6);
    }
}

#[test]
fn a_trimmed_sheet_loses_the_area_of_its_hole_and_has_no_volume() {
    let square = Surface::bezier([1, 1], &[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y]).unwrap();
    let hole = Curve::circle(DVec3::new(0.4, 0.5, 0.0), DVec3::Z, 0.25).unwrap();
    let mut model = Model::default();
    model.add_surface(&square, &[], &[&[hole]]).unwrap();
    let measures = Scene::from(&model).measure();
    assert_near(measures.area, 1.0 - PI / 16.0, 1e-6);
    assert_eq!(measures.volume, None);
}

#[test]
fn a_box_of_patches_has_its_volume_whichever_way_they_face() {
    let side = |index: usize| {
        let [across, u, v] = [0, 1, 2].map(|turn| DVec3::AXES[(index + turn) % 3] * DVec3::new(1.0, 2.0, 3.0));
        let corner = if index < 3 { DVec3::ZERO } else { across };
        Surface::bezier([1, 1], &[corner, corner + u, corner + v, corner + u + v]).unwrap()
    };
    let measures = of_surfaces(&[0, 1, 2, 3, 4, 5].map(side)).measure();
    assert_near(measures.area, 22.0, 1e-12);
    assert_near(measures.volume.unwrap(), 6.0, 1e-12);
}

#[test]
fn instances_count_with_their_scales_and_mirrors_unless_hidden() {
    let mut scene = Scene::from(cages::under(Scheme::None, cages::cube()));
    let side = scene.size().x;
    for scale in [DVec3::new(-1.0, 2.0, 3.0), DVec3::splat(2.0), DVec3::splat(5.0)] {
        let node = scene.add_node("", None, Some(0)).unwrap();
        scene.set_transform(node, (DMat4::from_rotation_x(1.0) * DMat4::from_scale(scale)).to_cols_array_2d()).unwrap();
    }
    scene.set_hidden(3, true).unwrap();
    assert_near(scene.measure().area, (6.0 + 22.0 + 24.0) * side.powi(2), 1e-12);
    assert_near(scene.measure().volume.unwrap(), (1.0 + 6.0 + 8.0) * side.powi(3), 1e-12);

    let sheet = scene.add_shape(cages::sheet(1, |_, _| 0.0));
    let node = scene.add_node("", None, Some(sheet)).unwrap();
    assert_eq!(scene.measure().volume, None);
    scene.set_hidden(node, true).unwrap();
    assert!(scene.measure().volume.is_some());
}

#[test]
fn very_many_stretched_copies_have_the_area_of_one_times_their_number() {
    let mut scene = Scene::from(cages::cube());
    let stretch = DMat4::from_scale(DVec3::new(1.0, 2.0, 0.5)).to_cols_array_2d();
    scene.set_transform(0, stretch).unwrap();
    let one = scene.measure().area;
    assert_near(one, area(&Mesh::of_scene(gpu(), &scene, Detail::Level(6)).unwrap()), 1e-3);
    for _ in 1..25_000 {
        let node = scene.add_node("", None, Some(0)).unwrap();
        scene.set_transform(node, stretch).unwrap();
    }
    assert_near(scene.measure().area, 25_000.0 * one, 1e-3);
}

#[test]
fn a_plain_mesh_is_closed_though_its_faces_share_no_vertices() {
    let cube = cages::cube();
    let points = cube.faces().flatten().map(|&vertex| cube.points()[vertex as usize]);
    let loose = Cage::new(points, (0..6).map(|face| [0, 1, 2, 3].map(|corner| 4 * face + corner))).unwrap();
    let volume = |scheme, cage: &Cage| Scene::from(cages::under(scheme, cage.clone())).measure().volume;
    assert_near(volume(Scheme::None, &loose).unwrap(), volume(Scheme::None, &cube).unwrap(), 1e-12);
    assert_eq!(volume(Scheme::CatmullClark, &loose), None);
}

#[test]
fn a_cage_measures_as_its_fine_mesh_does_under_every_scheme() {
    let mut holed = cages::pyramid(5);
    holed.set_hole(1, true).unwrap();
    let sheet = cages::sheet(3, |x, y| f64::from(x * y % 3) / 2.0);
    let (mut borderless, mut pinned) = (sheet.clone(), sheet.clone());
    pinned.set_border_mode(BorderMode::EdgeAndCorner);
    borderless.set_border_mode(BorderMode::None);
    for &scheme in SUBDIVIDING {
        for (cage, is_closed) in
            [(&cages::cube(), true), (&holed, false), (&sheet, false), (&borderless, false), (&pinned, false)]
        {
            let cage = cages::under(scheme, cage.clone());
            let (measures, mesh) = (Scene::from(cage.clone()).measure(), mesh_at(cage, 7));
            assert_near(measures.area, area(&mesh), 1e-3);
            assert_eq!(measures.volume.is_some(), is_closed, "{scheme:?}");
            measures.volume.into_iter().for_each(|found| assert_near(found, volume(&mesh), 1e-3));
        }
    }
}

#[test]
fn a_semi_sharp_crease_is_measured_as_it_is_rounded() {
    for sharpness in [1.5, 4.0, 10.0] {
        let mut cube = cages::cube();
        for [from, to] in cube.edges_bent_beyond(45.0) {
            cube.set_crease(from, to, sharpness).unwrap();
        }
        let (measures, mesh) = (Scene::from(cube.clone()).measure(), mesh_at(cube, 8));
        assert_near(measures.area, area(&mesh), 1e-3);
        assert_near(measures.volume.unwrap(), volume(&mesh), 1e-3);
    }
}

#[test]
fn curves_have_neither_area_nor_volume() {
    let measures = Scene::from(&shipped("curves.obj")).measure();
    assert_eq!((measures.area, measures.volume), (0.0, None));
}

#[test]
fn the_size_of_a_cage_is_that_of_its_limit_surface() {
    let scene = Scene::from(super::cages::cube());
    let mesh = super::mesh_at(super::cages::cube(), 4);
    let bounds = crate::Bounds::around(mesh.positions.iter().copied());
    assert!(scene.size().abs_diff_eq(bounds.max - bounds.min, 1e-4), "{} for {bounds:?}", scene.size());
}
