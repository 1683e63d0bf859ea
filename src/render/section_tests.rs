//! Pictures of sections, X-rays and shadows.

use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3};
use image::RgbaImage;

use super::{Canvas, Section, Shading, Style};
use crate::scene::{Material, Subset};
use crate::spline::Surface;
use crate::tests::{cages, gpu};
use crate::view::Projector;
use crate::{Cage, Camera, Detail, Scene, Scheme, Splines, Tessellation, View};

const SIZE: [u32; 2] = [128, 128];
pub(super) const WHITE: [u8; 4] = [255; 4];

/// A scene, and where it is seen from.
pub(super) struct Shot {
    pub scene: Scene,
    pub view: View,
}

impl Shot {
    /// Orthographic, with y up. At 0 and 0 the eye is along +z.
    pub fn new(scene: impl Into<Scene>, azimuth: f64, elevation: f64) -> Self {
        Self::sized(scene.into(), azimuth, elevation, SIZE)
    }

    fn sized(scene: Scene, azimuth: f64, elevation: f64, size: [u32; 2]) -> Self {
        let mut camera = Camera::framing_scene(&scene, size);
        (camera.up, camera.azimuth, camera.elevation, camera.orthographic) = (DVec3::Y, azimuth, elevation, true);
        camera.frame_scene(&scene, size);
        camera.zoom(0.7, camera.target);
        Self { view: camera.view(size), scene }
    }

    pub fn on(&self, background: [u8; 4], style: Style) -> RgbaImage {
        let mut tessellation = Tessellation::empty(gpu());
        tessellation.set_scene(&self.scene, Detail::Level(4)).unwrap();
        Canvas::new(gpu()).picture(&mut tessellation, &self.view, &style, background).unwrap().0
    }

    pub fn take(&self, style: Style) -> RgbaImage {
        self.on([0; 4], style)
    }

    /// The pixel that shows a point.
    pub fn at(&self, point: [f64; 3]) -> (u32, u32) {
        Projector::new(&self.view).project(point.into()).unwrap().truncate().as_uvec2().into()
    }
}

/// From -1 to 1.
fn block(scheme: Scheme) -> Cage {
    let mut cage = cages::under(scheme, cages::cube());
    let corners: Vec<DVec3> = cage.points().iter().map(|point| point.signum()).collect();
    cage.set_points(corners).unwrap();
    cage
}

/// Blocks, each with its centre and its scale.
fn blocks(places: &[([f64; 3], [f64; 3])]) -> Scene {
    let mut scene = Scene::default();
    for &(centre, scale) in places {
        let shape = scene.add_shape(block(Scheme::Bilinear));
        let node = scene.add_node("", None, Some(shape)).unwrap();
        let transform = DMat4::from_translation(centre.into()) * DMat4::from_scale(scale.into());
        scene.set_transform(node, transform.to_cols_array_2d()).unwrap();
    }
    scene
}

pub(super) fn ball(radius: f64) -> Scene {
    let mut splines = Splines::default();
    splines.add_surface(&Surface::sphere(DVec3::ZERO, radius).unwrap(), &[], &[]).unwrap();
    Scene::of_shapes([splines.into()])
}

fn cut(normal: DVec3, distance: f64) -> Style {
    Style { shading: Shading::Normals, section: Some(Section::new(normal, distance)), ..Style::default() }
}

fn faces_the_eye(pixel: image::Rgba<u8>) -> bool {
    pixel.0.iter().zip([128, 128, 255, 255]).all(|(ours, expected)| ours.abs_diff(expected) < 3)
}

#[test]
fn a_cut_sphere_is_capped_by_a_disc_of_the_right_radius() {
    let shot = Shot::new(ball(1.0), 0.0, 0.0);
    // The normal's length is 2, so this is at z = -0.6.
    let picture = shot.take(cut(2.0 * DVec3::Z, -1.2));
    let radius = 0.8 * f64::from(shot.at([10.0, 0.0, 0.0]).0 - SIZE[0] / 2) / 10.0;
    let area = picture.pixels().map(|pixel| f64::from(pixel[3]) / 255.0).sum::<f64>();
    assert!((area / (std::f64::consts::PI * radius * radius) - 1.0).abs() < 0.05, "{area} for {radius}");
    assert!([0.0, 0.4, 0.7].into_iter().all(|x| faces_the_eye(picture[shot.at([x, 0.0, 0.0])])));
}

#[test]
fn closed_cages_and_plain_meshes_are_capped_and_open_ones_are_not() {
    for scheme in [Scheme::Bilinear, Scheme::None] {
        let closed = block(scheme);
        let open = cages::under(
            scheme,
            Cage::new(closed.points().iter().copied(), closed.faces().skip(1).map(<[u32]>::to_vec)).unwrap(),
        );
        for (cage, is_capped) in [(closed, true), (open, false)] {
            let shot = Shot::new(cage, 45.0, 0.0);
            let picture = shot.take(cut(DVec3::new(1.0, 0.0, 1.0), 0.0));
            for x in [-0.3, 0.3] {
                assert_eq!(faces_the_eye(picture[shot.at([x, 0.0, -x])]), is_capped, "{scheme:?}");
            }
        }
    }
}

#[test]
fn touching_parts_are_capped_in_their_own_colours_under_a_mirror_too() {
    // The third lies behind both, and the second is mirrored.
    let mut scene = blocks(&[
        ([-1.0, 0.0, 0.0], [1.0; 3]),
        ([1.0, 0.0, 0.0], [-1.0, 1.0, 1.0]),
        ([0.0, 0.0, -2.0], [3.0, 1.0, 1.0]),
    ]);
    for (shape, diffuse) in Vec3::AXES.into_iter().enumerate() {
        scene.shapes_mut()[shape].cage_mut().unwrap().data_mut().subsets = vec![shape as u32; 6];
        let looks = Arc::make_mut(&mut scene.looks);
        looks.subsets.push(Subset { group: None, material: Some(shape) });
        looks.materials.push(Material { is_defined: true, diffuse, specular: Vec3::ZERO, ..Material::clay("") }.into());
    }
    let shot = Shot::new(scene, 0.0, 0.0);
    let picture = shot.take(Style { shading: Shading::Phong, ..cut(DVec3::Z, 0.0) });
    for (x, channel) in [(-1.0, 0), (1.0, 1), (2.5, 2)] {
        let pixel = picture[shot.at([x, 0.0, 0.0])];
        assert!((0..3).all(|other| other == channel || pixel[channel] / 2 > pixel[other]), "{pixel:?} at {x}");
    }
}

#[test]
fn nothing_is_drawn_past_the_plane() {
    let shot = Shot::new(block(Scheme::CatmullClark), 0.0, 20.0);
    let all = Style { cage: true, wire: true, edges: true, markers: true, ..Style::default() };
    let is_used = |picture: &RgbaImage, x: u32| (0..SIZE[1]).any(|y| picture[(x, y)][3] > 0);
    let picture = shot.take(Style { section: Some(Section::new(DVec3::X, 0.0)), ..all });
    assert!((45..64).all(|x| is_used(&picture, x)) && !(66..SIZE[0]).any(|x| is_used(&picture, x)));
    assert!(shot.take(Style { section: Some(Section::new(DVec3::ZERO, f64::NAN)), ..all }) == shot.take(all));
}

#[test]
fn an_x_ray_shows_the_parts_and_the_dots_inside() {
    let shot = Shot::new(blocks(&[([0.0; 3], [1.0; 3]), ([0.0; 3], [0.4; 3])]), 0.0, 0.0);
    let [inner, outer, dot] = [[0.0; 3], [0.7, 0.0, 0.0], [0.4; 3]].map(|point| shot.at(point));
    let solid = shot.take(Style { cage: true, ..Style::default() });
    assert!(solid[inner] == solid[dot] && solid[inner][3] == 255);
    let picture = shot.take(Style { cage: true, x_ray: true, ..Style::default() });
    assert!(picture[outer][3] > 40 && picture[inner][3] > picture[outer][3] + 30 && picture[inner][3] < 230);
    assert!(picture[dot][2] > picture[dot][0] + 50, "{:?}", picture[dot]);
}

fn with_shadows() -> Style {
    Style { shadows: true, ..Style::default() }
}

#[test]
fn shadows_leave_convex_shapes_alone() {
    for scene in [ball(1.0), block(Scheme::Bilinear).into()] {
        let mut shot = Shot::new(scene, 30.0, 25.0);
        for view in [shot.view, Camera::framing_scene(&shot.scene, SIZE).view(SIZE)] {
            shot.view = view;
            assert!(shot.take(with_shadows()) == shot.take(Style::default()));
        }
    }
}

fn step() -> Scene {
    blocks(&[([0.0, -0.1, 0.0], [2.0, 0.1, 2.0]), ([0.0, 1.0, -1.0], [2.0, 1.0, 1.0])])
}

#[test]
fn shadows_darken_a_hollow_and_keep_alpha_and_the_colours_of_data() {
    let shot = Shot::new(step(), 0.0, 45.0);
    let [with, without] = [with_shadows(), Style::default()].map(|style| shot.take(style));
    let [in_corner, in_open] = [0.1, 1.8].map(|z| shot.at([0.0, 0.0, z]));
    assert!(with[in_corner][0] + 15 < without[in_corner][0] && with[in_open][0].abs_diff(without[in_open][0]) < 3);
    assert!(with.pixels().zip(without.pixels()).all(|(a, b)| a[3] == b[3]));
    let zebra = Style { shading: Shading::Zebra, ..Style::default() };
    assert!(shot.take(Style { shadows: true, ..zebra }) == shot.take(zebra));
}

#[test]
fn shadows_cross_the_seams_of_tiles() {
    // The seam is 1,840 pixels from the left, and the wall is just past it.
    let mut shot =
        Shot::sized(blocks(&[([0.0; 3], [2.0, 1.0, 0.1]), ([1.0, 0.0, 0.3], [1.0, 1.0, 0.2])]), 0.0, 0.0, [3684, 200]);
    let wide = shot.take(with_shadows());
    shot.view = shot.view.cropped([1740.0, 0.0].into(), [200, 200]);
    let narrow = shot.take(with_shadows());
    assert!(narrow[(98, 100)][0] + 10 < narrow[(40, 100)][0]);
    assert!((80..120).all(|x| narrow[(x, 100)][0].abs_diff(wide[(1740 + x, 100)][0]) <= 2));
}

#[test]
fn a_contact_shadow_lies_under_the_model_and_adds_no_alpha() {
    let shot = Shot::new(blocks(&[([0.0; 3], [1.0; 3])]), 0.0, 30.0);
    let styles = [true, false].map(|shadows| Style { shadows, grid: Some(DVec3::Y), ..Style::default() });
    let [with, without] = styles.map(|style| shot.on(WHITE, style));
    let beside = shot.at([1.07, -1.0, 0.3]);
    assert!(with[beside][0] + 15 < without[beside][0] && with[(2, 2)] == without[(2, 2)]);
    let [with, without] = styles.map(|style| shot.take(style));
    assert!(with.pixels().zip(without.pixels()).all(|(a, b)| a[3] == b[3]));
}
