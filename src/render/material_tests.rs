//! Pictures of squares that face the eye, each with one material.

use std::sync::Arc;

use glam::{Affine2, DMat4, Vec2, Vec3};
use image::{Rgba, RgbaImage};

use super::{Canvas, Picker, Shading, Style};
use crate::scene::{Channel, Map, Maps, Material, Texture, Wrap};
use crate::tests::{gpu, parse};
use crate::{Detail, Scheme, Tessellation, View};

const SIDE: u32 = 64;
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];

fn paint(diffuse: Vec3) -> Material {
    Material { is_defined: true, diffuse, specular: Vec3::ZERO, ..Material::clay("") }
}

fn mapped(maps: Maps) -> Material {
    Material { maps, ..paint(Vec3::ONE) }
}

/// Its texels lie in one row.
fn map(texels: &[[u8; 4]], channel: Channel) -> Map {
    let pixels = RgbaImage::from_fn(texels.len() as u32, 1, |x, _| Rgba(texels[x as usize]));
    Map::new(Arc::new(Texture { name: String::new(), path: None, file: Vec::new(), pixels }), channel)
}

fn halves(left: [u8; 4], right: [u8; 4], channel: Channel) -> Map {
    map(&[[left; 8], [right; 8]].concat(), channel)
}

/// Each square fills the view, at its own z.
fn squares(layers: &[(f64, Material)], scheme: Scheme) -> Tessellation {
    let mut text = String::from("vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n");
    for (index, (z, _)) in layers.iter().enumerate() {
        text += &format!("v -1 -1 {z}\nv 1 -1 {z}\nv 1 1 {z}\nv -1 1 {z}\nusemtl m{index}\nf -4/1 -3/2 -2/3 -1/4\n");
    }
    let mut model = parse(text).unwrap();
    model.cages[0].set_scheme(scheme);
    Arc::make_mut(&mut model.looks).materials = layers.iter().map(|(_, material)| material.clone().into()).collect();
    Tessellation::new(gpu(), &model, Detail::Level(2)).unwrap()
}

fn front() -> View {
    let clip_from_view = DMat4::from_scale([1.0, 1.0, -0.1].into());
    View::new(DMat4::from_translation([0.0, 0.0, -5.0].into()), clip_from_view, [SIDE; 2])
}

/// The middle row, on a clear background.
fn row_under(shading: Shading, layers: &[(f64, Material)]) -> Vec<[u8; 4]> {
    let (mut tessellation, style) = (squares(layers, Scheme::Bilinear), Style { shading, ..Style::default() });
    let picture = Canvas::new(gpu()).picture(&mut tessellation, &front(), &style, [0; 4]).unwrap().0;
    (0..SIDE).map(|x| picture[(x, SIDE / 2)].0).collect()
}

fn row(material: Material) -> Vec<[u8; 4]> {
    row_under(Shading::Phong, &[(0.0, material)])
}

#[test]
fn one_layer_has_exactly_its_opacity_and_only_under_the_studio_lights() {
    let solid = row(paint(Vec3::X))[32];
    for opacity in [0.2, 0.5, 0.9] {
        let glass = Material { opacity, ..paint(Vec3::X) };
        let [red, _, _, alpha] = row(glass.clone())[32];
        assert!(alpha.abs_diff((255.0 * opacity) as u8) <= 2 && red.abs_diff(solid[0]) <= 3, "{red} {alpha}");
        assert_eq!(row_under(Shading::Normals, &[(0.0, glass)])[32][3], 255);
    }
}

#[test]
fn the_nearer_of_two_dense_layers_shows_most_in_either_order_and_what_is_opaque_hides_them() {
    let [near, far] = [(1.0, Vec3::X), (0.0, Vec3::Z)].map(|(z, it)| (z, Material { opacity: 0.8, ..paint(it) }));
    for layers in [[near.clone(), far.clone()], [far.clone(), near.clone()]] {
        let [red, _, blue, _] = row_under(Shading::Phong, &layers)[32];
        assert!(red > blue + 40 && blue > 30, "{red} {blue}");
    }
    assert_eq!(row_under(Shading::Phong, &[near, (2.0, paint(Vec3::Y)), far])[32], row(paint(Vec3::Y))[32]);
}

#[test]
fn a_cut_out_is_clear_or_opaque_and_has_no_dark_fringe_at_any_size() {
    let green = row(paint(Vec3::Y))[32];
    for (tiles, cutoff) in [(1.0, Some(0.5)), (1.0, None), (100.0, None)] {
        let diffuse =
            Map { transform: Affine2::from_scale(Vec2::splat(tiles)), ..halves(GREEN, [0; 4], Channel::Colour) };
        let opacity = Some(Map { channel: Channel::Alpha, ..diffuse.clone() });
        let row = row(Material { cutoff, ..mapped(Maps { diffuse: Some(diffuse), opacity, ..Maps::default() }) });
        assert!(row.iter().all(|pixel| pixel[3] < 30 || pixel[1].abs_diff(green[1]) < 8), "{row:?}");
        let expected = if tiles == 1.0 { [255, 0] } else { [128, 128] };
        assert!([16, 48].iter().zip(expected).all(|(&x, alpha)| row[x][3].abs_diff(alpha) < 3), "{row:?}");
        assert!(cutoff.is_none() || row.iter().filter(|pixel| (1..255).contains(&pixel[3])).count() <= 2);
    }
}

#[test]
fn a_map_is_moved_and_wrapped_as_it_says() {
    for (wrap, expected) in [(Wrap::Repeat, "grgr"), (Wrap::Mirror, "ggrr"), (Wrap::Clamp, "gggg")] {
        let transform = Affine2::from_scale_angle_translation(Vec2::splat(2.0), 0.0, Vec2::splat(0.5));
        let diffuse = Some(Map { transform, wrap: [wrap; 2], ..halves(RED, GREEN, Channel::Colour) });
        let row = row(mapped(Maps { diffuse, ..Maps::default() }));
        let seen: String = [8, 24, 40, 56].map(|x| if row[x][0] > row[x][1] { 'r' } else { 'g' }).iter().collect();
        assert_eq!(seen, expected, "{wrap:?}");
    }
}

#[test]
fn maps_of_roughness_and_metalness_do_what_their_values_would_and_metal_is_not_dark() {
    let plain = |roughness, metalness| row(Material { roughness, metalness, ..paint(Vec3::ONE) })[32];
    let maps = Maps {
        roughness: Some(halves([0, 255, 0, 0], [255, 51, 0, 0], Channel::Green)),
        metalness: Some(map(
            &[[[0; 4]; 4], [[0, 0, 255, 0]; 4], [[0, 0, 255, 0]; 4], [[0, 0, 255, 0]; 4]].concat(),
            Channel::Blue,
        )),
        ..Maps::default()
    };
    let row = row(Material { roughness: 1.0, metalness: 1.0, ..mapped(maps) });
    let expected = [plain(1.0, 0.0), plain(1.0, 1.0), plain(0.2, 1.0)];
    assert_eq!([row[8], row[24], row[48]], expected);
    assert!(expected[0] != expected[1] && expected[1] != expected[2] && expected.iter().all(|pixel| pixel[0] > 128));
}

#[test]
fn glass_is_picked_and_the_clear_part_of_a_cut_out_is_not() {
    let opacity = Some(halves(RED, [0; 4], Channel::Alpha));
    let leaf = Material { cutoff: Some(0.5), ..mapped(Maps { opacity, ..Maps::default() }) };
    let layers = [(1.0, leaf), (0.0, Material { opacity: 0.1, ..paint(Vec3::X) }), (-1.0, paint(Vec3::Y))];
    let mut canvas = Canvas::new(gpu());
    canvas.paint(&mut squares(&layers, Scheme::Bilinear), &front(), &Style::default(), [0; 4]).unwrap();
    let mut picker = Picker::default();
    picker.prepare(&canvas).unwrap();
    for (x, z) in [(16.0, 1.0), (48.0, 0.0)] {
        assert!((picker.point_at([x, 32.0].into()).unwrap().z - z).abs() < 1e-4);
    }
}

#[test]
fn draws_do_not_grow_with_untextured_materials() {
    let layer = |index: u8| {
        let material = paint(Vec3::splat(f32::from(index) / 64.0));
        (
            index.into(),
            Material { opacity: 1.0 / f32::from(1 + index % 2), metalness: f32::from(index % 3) / 2.0, ..material },
        )
    };
    for scheme in [Scheme::Bilinear, Scheme::None] {
        assert_eq!(squares(&(0..60).map(layer).collect::<Vec<_>>(), scheme).draws().count(), 2, "{scheme:?}");
    }
}
