//! Pictures of the lines that lie on the surface.

use glam::{DMat4, DVec3};
use image::RgbaImage;

use super::{Canvas, Shading, Style};
use crate::spline::Surface;
use crate::tests::{SUBDIVIDING, cages, gpu};
use crate::{Camera, Detail, Scene, Scheme, Splines, Tessellation, View};

const SIZE: [u32; 2] = [160, 160];

/// No normal's colour is dark, or is that of a crease.
fn with_edges() -> Style {
    Style { shading: Shading::Normals, edges: true, ..Style::default() }
}

fn picture(scene: &Scene, view: &View, detail: Detail, style: Style) -> RgbaImage {
    let mut tessellation = Tessellation::empty(gpu());
    tessellation.set_scene(scene, detail).unwrap();
    Canvas::new(gpu()).picture(&mut tessellation, view, &style, [255; 4]).unwrap().0
}

/// How many lines a row of pixels crosses, each of which must be thin.
fn lines_across(scene: &Scene, view: &View, detail: Detail, row: u32) -> usize {
    let [with, without] = [true, false].map(|edges| picture(scene, view, detail, Style { edges, ..with_edges() }));
    let is_inked = |x| with[(x, row)].0.iter().zip(without[(x, row)].0).any(|(a, b)| a.abs_diff(b) > 30);
    let inked: Vec<bool> = (0..SIZE[0]).map(is_inked).collect();
    let lines: Vec<&[bool]> = inked.chunk_by(|a, b| a == b).filter(|run| run[0]).collect();
    assert!(lines.iter().all(|line| line.len() <= 3), "{lines:?}");
    lines.len()
}

fn from_front(scene: &Scene) -> Camera {
    let mut camera = Camera::framing_scene(scene, SIZE);
    (camera.azimuth, camera.elevation, camera.orthographic) = (0.0, 0.0, true);
    camera.frame_scene(scene, SIZE);
    camera
}

fn scene_of(surface: &Surface) -> Scene {
    let mut splines = Splines::default();
    splines.add_surface(surface, &[], &[]).unwrap();
    Scene::of_shapes([splines.into()])
}

#[test]
fn a_cages_edges_are_drawn_under_every_scheme_and_its_diagonals_are_not() {
    for &scheme in SUBDIVIDING.iter().chain(&[Scheme::None]) {
        let mut cage = cages::sheet(3, |_, _| 0.0);
        cage.set_scheme(scheme);
        let scene = Scene::from(cage);
        let view = from_front(&scene).view(SIZE);
        for detail in [Detail::Level(0), Detail::Level(2), Detail::Pixels(0.5, view)] {
            assert_eq!(lines_across(&scene, &view, detail, 76), 4, "{scheme:?} at {detail:?}");
        }
    }
}

#[test]
fn an_n_gon_has_its_outline_and_no_spokes() {
    let points = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.2, 2.0, 0.0], [1.0, 3.0, 0.0], [-0.2, 2.0, 0.0]];
    let mut cage = crate::Cage::new(points, [[0, 1, 2, 3, 4]]).unwrap();
    cage.set_scheme(Scheme::Bilinear);
    let scene = Scene::from(cage);
    let view = from_front(&scene).view(SIZE);
    for detail in [Detail::Level(0), Detail::Level(3), Detail::Pixels(0.5, view)] {
        assert_eq!([70, 85, 110].map(|row| lines_across(&scene, &view, detail, row)), [2; 3], "{detail:?}");
    }
}

#[test]
fn seams_poles_and_knot_lines_are_not_edges() {
    let scene = scene_of(&Surface::sphere(DVec3::ZERO, 1.0).unwrap());
    let view = from_front(&scene).view(SIZE);
    let [with, without] =
        [true, false].map(|edges| picture(&scene, &view, Detail::Level(3), Style { edges, ..with_edges() }));
    assert!(with == without);
}

#[test]
fn a_curved_boundary_is_one_thin_line_at_any_zoom() {
    let scene = scene_of(&Surface::cone(DVec3::ZERO, DVec3::Z, 1.0).unwrap());
    for zoom in [1.0, 30.0, 1000.0] {
        let mut camera = from_front(&scene);
        camera.target = DVec3::new(0.96, 0.28, 0.0);
        camera.zoom(zoom, camera.target);
        let view = camera.view(SIZE);
        for row in [70, 80, 90] {
            assert_eq!(lines_across(&scene, &view, Detail::Pixels(0.5, view), row), 1, "{zoom}");
        }
    }
}

#[test]
fn each_instance_has_its_edges_and_hides_those_behind_it() {
    let mut scene = Scene::default();
    let shapes = [1, 2].map(|faces| {
        let mut cage = cages::sheet(faces, |_, _| 0.0);
        cage.set_scheme(Scheme::Bilinear);
        scene.add_shape(cage)
    });
    let width = scene.shapes()[shapes[0]].bounds().diagonal();
    for (shape, scale, x, z) in [(0, 1.0, -1.5, 0.0), (0, 1.0, 0.0, 0.0), (0, 1.0, 1.5, 0.0), (1, 0.3, 0.0, -0.5)] {
        let node = scene.add_node("", None, Some(shapes[shape])).unwrap();
        let transform = DMat4::from_translation(width * DVec3::new(x, 0.0, z))
            * DMat4::from_scale(DVec3::splat(scale))
            * DMat4::from_translation(-scene.shapes()[shapes[shape]].bounds().centre());
        scene.set_transform(node, transform.to_cols_array_2d()).unwrap();
    }
    let view = from_front(&scene).view(SIZE);
    assert_eq!(lines_across(&scene, &view, Detail::Pixels(0.5, view), 78), 6);
}

#[test]
fn a_crease_is_drawn_in_its_colour_as_soon_as_it_is_made() {
    let mut scene = Scene::from(cages::sheet(2, |_, _| 0.0));
    let view = from_front(&scene).view(SIZE);
    let (mut tessellation, mut canvas) = (Tessellation::empty(gpu()), Canvas::new(gpu()));
    let mut red_pixels = |scene: &Scene, style: Style| {
        tessellation.set_scene(scene, Detail::Pixels(0.5, view)).unwrap();
        let picture = canvas.picture(&mut tessellation, &view, &style, [255; 4]).unwrap().0;
        picture.pixels().filter(|pixel| pixel[0] > 200 && pixel[1] < 110).count()
    };
    assert_eq!(red_pixels(&scene, with_edges()), 0);
    scene.cages_mut().for_each(|cage| cage.set_crease(1, 4, 10.0).unwrap());
    assert!((40..200).contains(&red_pixels(&scene, with_edges())));
    assert_eq!(red_pixels(&scene, Style { edges: false, ..with_edges() }), 0);
}
