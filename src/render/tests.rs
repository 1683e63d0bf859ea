use glam::DVec3;
use image::RgbaImage;

use super::{Canvas, Shading, Style};
use crate::tests::{cages, gpu, parse, shipped};
use crate::{Camera, Detail, ErrorKind, Model, Tessellation};

fn from_front(model: &Model, size: [u32; 2]) -> Camera {
    let mut camera = Camera::framing(model, size);
    (camera.azimuth, camera.elevation) = (0.0, 0.0);
    camera.frame(model, size);
    camera
}

fn picture(model: &Model, camera: &Camera, size: [u32; 2], style: Style) -> RgbaImage {
    let mut tessellation = Tessellation::new(gpu(), model, Detail::Level(3)).unwrap();
    Canvas::new(gpu()).picture(&mut tessellation, &camera.view(size), &style, [0; 4]).unwrap().0
}

#[test]
fn every_shading_gives_a_picture_of_its_own() {
    let model = Model::from(cages::cube());
    let camera = Camera::framing(&model, [48, 48]);
    let draw = |&shading| picture(&model, &camera, [48, 48], Style { shading, ..Style::default() });
    let pictures: Vec<RgbaImage> = Shading::ALL.iter().map(draw).collect();
    for (index, (picture, shading)) in pictures.iter().zip(Shading::ALL).enumerate() {
        assert!(picture[(24, 24)][3] == 255 && !pictures[..index].contains(picture), "{shading:?}");
    }
}

#[test]
fn a_back_face_is_lit_like_a_front_face() {
    let model = Model::from(cages::sheet(2, |_, _| 0.0));
    let mut camera = from_front(&model, [33, 33]);
    let front = picture(&model, &camera, [33, 33], Style::default())[(16, 16)];
    camera.azimuth = 180.0;
    assert_eq!(picture(&model, &camera, [33, 33], Style::default())[(16, 16)], front);
    assert!(front[0] > 100 && front[3] == 255);
}

#[test]
fn outlines_are_multisampled_and_colours_are_srgb() {
    let model = Model::from(cages::cube());
    let picture = picture(
        &model,
        &from_front(&model, [65, 65]),
        [65, 65],
        Style { shading: Shading::Normals, ..Style::default() },
    );
    assert!(picture[(32, 32)].0.iter().zip([128, 128, 255, 255]).all(|(ours, expected)| ours.abs_diff(expected) < 5));
    assert_eq!(picture[(0, 0)][3], 0);
    assert!(picture.pixels().any(|pixel| (60..200).contains(&pixel[3])));
}

#[test]
fn each_overlay_shows() {
    let mut model = Model::from(cages::cube());
    model.cages[0].set_crease(0, 4, 2.0).unwrap();
    let with = |style| picture(&model, &Camera::framing(&model, [96, 96]), [96, 96], style);
    let plain = Style::default();
    for style in [
        Style { cage: true, ..plain },
        Style { creases: true, ..plain },
        Style { wire: true, ..plain },
        Style { markers: true, ..plain },
        Style { steps: Some(1), ..plain },
        Style { grid: Some(DVec3::Y), ..plain },
    ] {
        assert!(with(style).pixels().zip(with(plain).pixels()).filter(|(a, b)| a != b).count() > 30, "{style:?}");
    }
}

#[test]
fn tiles_join_without_a_seam() {
    let (model, size) = (Model::from(cages::cube()), [4096, 64]);
    let picture = picture(&model, &from_front(&model, size), size, Style::default());
    let covered = |columns: std::ops::Range<u32>| columns.filter(|&x| picture[(x, 32)][3] == 255).count();
    assert!(covered(0..2048) > 10 && covered(0..2048).abs_diff(covered(2048..4096)) <= 1);
    assert_eq!(covered(2040..2056), 16);
}

#[test]
fn a_canvas_refuses_a_size_that_it_cannot_have_and_goes_on() {
    let model = Model::from(cages::cube());
    let mut tessellation = Tessellation::new(gpu(), &model, Detail::Level(1)).unwrap();
    let mut canvas = Canvas::new(gpu());
    let mut take = |size| {
        let view = Camera::framing(&model, size).view(size);
        let picture = canvas.picture(&mut tessellation, &view, &Style::default(), [0; 4]);
        picture.map(|picture| picture.size()).map_err(|error| error.kind())
    };
    assert_eq!([[0, 9], [16_385, 9]].map(&mut take), [Err(ErrorKind::InvalidInput), Err(ErrorKind::Limit)]);
    assert_eq!([[7, 9], [9, 7]].map(&mut take), [Ok([7, 9]), Ok([9, 7])]);
}

#[test]
fn textures_materials_and_vertex_colours_are_drawn() {
    let count = |model: &Model, is_it: fn([i32; 4]) -> bool| {
        picture(model, &from_front(model, [96, 96]), [96, 96], Style::default())
            .pixels()
            .filter(|pixel| is_it(pixel.0.map(i32::from)))
            .count()
    };
    let [sea, land, brass]: [fn([i32; 4]) -> bool; 3] = [
        |[red, _, blue, _]| blue > red + 50,
        |[red, green, blue, _]| green > red.max(blue) + 20,
        |[red, green, blue, _]| red > green + 20 && green > blue + 30,
    ];
    let globe = shipped("globe.obj");
    assert!([sea, land, brass].into_iter().all(|is_it| count(&globe, is_it) > 50));
    let painted = parse("v 0 0 0 0 0 1\nv 1 0 0 0 0 1\nv 1 1 0 0 1 0\nv 0 1 0 0 1 0\nf 1 2 3 4").unwrap();
    assert!(count(&painted, sea) > 200 && count(&painted, land) > 200);
}
