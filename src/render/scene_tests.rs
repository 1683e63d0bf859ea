//! Pictures of scenes, against pictures of the same geometry drawn in a plainer way.

use glam::{DMat4, DVec3, DVec4};
use wgpu::{TextureFormat, TextureUsages};

use super::texture::texture;
use super::{Canvas, Renderer, Shading, Style, Target};
use crate::tests::scenes::{awkward_transforms, place};
use crate::tests::{cages, gpu, shipped};
use crate::{Camera, Detail, Scene, Scheme, Tessellation, View};

const SIZE: [u32; 2] = [256, 96];
const TARGET: Target = Target::new(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float, 1);

/// Tessellates each scene and draws them all in one pass, with one encoder.
fn pixels(scenes: &[Scene], detail: Detail, view: &View, style: &Style) -> Vec<[u8; 4]> {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    let [colour, depth] = [TARGET.colour, TARGET.depth].map(|format| texture(gpu(), format, SIZE, 1, usage));
    let mut tessellations: Vec<Tessellation> = scenes.iter().map(|_| Tessellation::empty(gpu())).collect();
    let mut renderer = Renderer::new(gpu(), TARGET);
    let download = gpu().download(u64::from(4 * SIZE[0] * SIZE[1]), |encoder, buffer| {
        for (tessellation, scene) in tessellations.iter_mut().zip(scenes) {
            tessellation.encode(encoder, scene, detail).unwrap();
        }
        renderer.encode(encoder, &mut tessellations.iter_mut().collect::<Vec<_>>(), view, style).unwrap();
        let far = if view.has_reversed_depth() { 0.0 } else { 1.0 };
        renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &colour.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth.create_view(&Default::default()),
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(far), store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        }));
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE[0]), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(colour.as_image_copy(), destination, colour.size());
    });
    pollster::block_on(download.read(gpu())).unwrap()
}

fn assert_alike(ours: &[[u8; 4]], theirs: &[[u8; 4]], case: &str) {
    let covered = theirs.iter().filter(|pixel| pixel[3] > 0).count();
    let differ = ours.iter().zip(theirs).filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 12)).count();
    assert!(covered > 500 && differ < covered / 50, "{case}: {differ} of {covered} pixels differ");
}

fn framing(scene: &Scene) -> View {
    Camera::framing(&scene.flattened().unwrap(), SIZE).view(SIZE)
}

/// A smooth cage, a plain mesh and splines that pass through each other, with unequal numbers of instances.
fn parts() -> [Scene; 3] {
    let mut parts: [Scene; 3] = Default::default();
    let aside = |x| DMat4::from_translation(DVec3::new(x, 0.8, 0.5));
    place(&mut parts[0], cages::random(3, false), awkward_transforms());
    place(&mut parts[1], cages::under(Scheme::None, cages::cube()), [aside(-7.0), aside(7.0)]);
    place(&mut parts[2], shipped("goblet.obj").splines, [awkward_transforms()[1]]);
    parts
}

fn joined(parts: &[Scene]) -> Scene {
    let mut whole = Scene::default();
    for part in parts {
        place(&mut whole, part.shapes()[0].clone(), part.instances().iter().map(|it| it.world_from_shape.into()));
    }
    whole
}

#[test]
fn instances_look_like_their_flattened_copies() {
    let scene = joined(&parts());
    let (view, flattened) = (framing(&scene), Scene::from(&scene.flattened().unwrap()));
    for shading in [Shading::Phong, Shading::Normals] {
        let style = Style { shading, ..Style::default() };
        let [ours, theirs] =
            [&scene, &flattened].map(|it| pixels(std::slice::from_ref(it), Detail::Level(3), &view, &style));
        assert_alike(&ours, &theirs, &format!("{shading:?}"));
    }
}

#[test]
fn several_tessellations_in_one_pass_look_like_one() {
    let (parts, whole) = (parts(), joined(&parts()));
    let (view, style) = (framing(&whole), Style { wire: true, ..Style::default() });
    let [ours, theirs] = [&parts[..], &[whole]].map(|scenes| pixels(scenes, Detail::Level(1), &view, &style));
    assert_alike(&ours, &theirs, "three scenes");
}

#[test]
fn reversed_depth_gives_the_same_picture() {
    let scene = [joined(&parts())];
    let forward = framing(&scene[0]);
    let flip = DMat4::from_cols(DVec4::X, DVec4::Y, -DVec4::Z, DVec4::Z + DVec4::W);
    let reversed = View::new(forward.view_from_model, flip * forward.clip_from_view, SIZE);
    assert!(reversed.has_reversed_depth() && !forward.has_reversed_depth());
    let style = Style { cage: true, grid: Some(DVec3::Y), ..Style::default() };
    let [ours, theirs] = [reversed, forward].map(|view| pixels(&scene, Detail::Pixels(0.5, view), &view, &style));
    assert_alike(&ours, &theirs, "reversed");
}

#[test]
fn a_view_draws_only_the_instances_that_it_can_see() {
    let mut scene = Scene::default();
    place(&mut scene, cages::cube(), [DMat4::IDENTITY]);
    let view = framing(&scene);
    let alone = pixels(std::slice::from_ref(&scene), Detail::Pixels(0.5, view), &view, &Style::default());
    let node = scene.add_node("out of sight", None, Some(0)).unwrap();
    scene.set_transform(node, DMat4::from_translation(50.0 * DVec3::Y).to_cols_array_2d()).unwrap();

    let mut tessellation = Tessellation::empty(gpu());
    tessellation.set_scene(&scene, Detail::Pixels(0.5, view)).unwrap();
    assert_eq!(tessellation.transforms().len(), 1);
    assert_alike(&pixels(&[scene], Detail::Pixels(0.5, view), &view, &Style::default()), &alone, "culled");
}

#[test]
fn a_selection_tints_the_instances_under_its_node_and_no_others() {
    let mut scene = Scene::default();
    let (shape, group) = (scene.add_shape(cages::cube()), scene.add_node("", None, None).unwrap());
    // A view draws the nearest first, which here is the last.
    let places = [DVec3::new(-3.0, 0.0, -2.0), DVec3::new(3.0, 0.0, 2.0)];
    for (parent, place) in [Some(group), None].into_iter().zip(places) {
        let node = scene.add_node("", parent, Some(shape)).unwrap();
        scene.set_transform(node, DMat4::from_translation(place).to_cols_array_2d()).unwrap();
    }
    let view = Camera::framing_scene(&scene, [96, 64]).view([96, 64]);
    let (mut tessellation, mut canvas) = (Tessellation::empty(gpu()), Canvas::new(gpu()));
    tessellation.set_scene(&scene, Detail::Pixels(0.5, view)).unwrap();
    let mut colours = |nodes: &[usize]| {
        canvas.select(nodes.iter().copied());
        let picture = canvas.picture(&mut tessellation, &view, &Style::default(), [0; 4]).unwrap();
        places.map(|place| view.project(place).unwrap()).map(|at| picture.0[(at.x as u32, at.y as u32)].0)
    };
    let (plain, [tinted, other]) = (colours(&[]), colours(&[group]));
    assert!(other == plain[1] && i32::from(tinted[1]) - i32::from(tinted[0]) > 40, "{plain:?} {tinted:?}");
}
