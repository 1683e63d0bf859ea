//! Cameras, styles, and frames drawn on the caller's own device, in the caller's own pass.

use lissom::glam::{DMat4, DVec3};
use lissom::wgpu::{self, TextureFormat, TextureUsages};
use lissom::{Camera, Detail, Gpu, Model, Renderer, Result, Scheme, Shading, Style, Target, Tessellation, View};

use crate::release::cube;

const SIDE: u32 = 64;
const COLOUR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const TARGET: Target = Target::new(COLOUR, DEPTH, 1);

#[test]
fn a_camera_frames_the_model() {
    let _: fn(&Model, [u32; 2]) -> Camera = Camera::framing;
    let _: fn(&mut Camera, &Model, [u32; 2]) = Camera::frame;
    let _: fn(&Camera, [u32; 2]) -> View = Camera::view;
    let framed = Camera::framing(&cube().into(), [SIDE; 2]);
    let Camera { target, distance, azimuth, elevation, up, magnification, orthographic, .. } = framed;
    assert_eq!([target, up], [DVec3::ZERO, DVec3::Y]);
    assert_eq!([azimuth, elevation, magnification], [30.0_f64, 20.0, 1.0]);
    assert!(distance > 3.0_f64.sqrt() && !orthographic);

    let mut camera = framed;
    (camera.target, camera.distance, camera.magnification) = (DVec3::X, 100.0, 2.0);
    assert_ne!(camera.view([SIDE; 2]), framed.view([SIDE; 2]));
    camera.frame(&cube().into(), [SIDE; 2]);
    assert_eq!(camera.view([SIDE; 2]), framed.view([SIDE; 2]));
}

#[test]
fn the_default_style_is_phong_shading_alone() {
    let Style { shading, cage, creases, markers, joins, steps, wire, grid, scale, .. } = Style::default();
    assert_eq!((shading, steps, grid, scale), (Shading::Phong, None::<u8>, None::<DVec3>, 1.0_f32));
    assert_eq!([cage, creases, markers, joins, wire], [false; 5]);
}

#[test]
fn shadings_keep_their_names() {
    const ALL: &[Shading] = Shading::ALL;
    let _: fn(Shading) -> &'static str = Shading::name;
    for (shading, name) in [
        (Shading::Phong, "phong"),
        (Shading::Flat, "flat"),
        (Shading::Normals, "normals"),
        (Shading::Zebra, "zebra"),
        (Shading::MeanCurvature, "mean-curvature"),
        (Shading::GaussianCurvature, "gaussian-curvature"),
        (Shading::Levels, "levels"),
    ] {
        assert!(ALL.contains(&shading));
        assert_eq!(shading.name(), name);
    }
}

#[test]
fn a_frame_in_the_callers_pass_shows_the_model() -> Result<()> {
    let _: fn(wgpu::Device, wgpu::Queue) -> Gpu = Gpu::new;
    let _: fn(TextureFormat, TextureFormat, u32) -> Target = Target::new;
    let _: fn(DMat4, DMat4, [u32; 2]) -> View = View::new;
    let _: fn(&Gpu, Target) -> Renderer = Renderer::new;
    let _: fn(&mut Renderer, &mut Tessellation, &View, &Style) -> Result<()> = Renderer::prepare;
    let _: fn(&Renderer, &mut wgpu::RenderPass) = Renderer::draw;
    // The device has core features and default limits alone.
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let gpu = Gpu::new(device.clone(), queue.clone());
    let mut cage = cube();
    cage.set_scheme(Scheme::Bilinear);
    let model = Model::from(cage);
    let mut tessellation = Tessellation::new(&gpu, &model, Detail::Level(1))?;
    let mut renderer = Renderer::new(&gpu, TARGET);

    // An orthographic view 4 units wide, in which the cube is moved half a unit right and up.
    let clip_from_view = DMat4::from_scale(DVec3::new(0.5, 0.5, -0.1));
    let view = View::new(DMat4::from_translation(DVec3::new(0.5, 0.5, -5.0)), clip_from_view, [SIDE; 2]);
    renderer.prepare(&mut tessellation, &view, &Style::default())?;
    let plain = draw(&device, &queue, &renderer);
    for (index, pixel) in (0..).zip(&plain) {
        let (x, y) = (index % SIDE, index / SIDE);
        if (24..56).contains(&x) && (8..40).contains(&y) {
            assert!(pixel[3] == 255 && pixel[..3] != [0; 3], "{pixel:?} at {x}, {y}");
        } else {
            assert_eq!(*pixel, [0; 4], "at {x}, {y}");
        }
    }

    let mut camera = Camera::framing(&model, [SIDE; 2]);
    (camera.azimuth, camera.elevation, camera.up, camera.orthographic) = (40.0, 15.0, DVec3::Z, true);
    let view = camera.view([SIDE; 2]);
    tessellation.update(&cube().into())?;
    tessellation.set_detail(Detail::Pixels(0.5, view))?;
    let mut style = Style::default();
    renderer.prepare(&mut tessellation, &view, &style)?;
    let bare = draw(&device, &queue, &renderer);
    assert_eq!((bare[(SIDE * SIDE / 2 + SIDE / 2) as usize][3], bare[0]), (255, [0; 4]));

    (style.cage, style.creases, style.markers, style.joins, style.wire) = (true, true, true, true, true);
    (style.shading, style.steps, style.grid, style.scale) = (Shading::Normals, Some(1), Some(DVec3::Z), 2.0);
    renderer.prepare(&mut tessellation, &view, &style)?;
    let covered = |pixels: &[[u8; 4]]| pixels.iter().filter(|pixel| pixel[3] > 0).count();
    assert!(covered(&draw(&device, &queue, &renderer)) > covered(&bare));
    Ok(())
}

/// Draws in a pass that is cleared to transparent black, and reads the pixels back from the top left.
fn draw(device: &wgpu::Device, queue: &wgpu::Queue, renderer: &Renderer) -> Vec<[u8; 4]> {
    let [colour, depth] = [COLOUR, DEPTH].map(|format| {
        device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
        })
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &colour.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    }));

    let (size, usage) = (u64::from(4 * SIDE * SIDE), wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    encoder.copy_texture_to_buffer(colour.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer, layout }, colour.size());
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| ());
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    let bytes = buffer.get_mapped_range(..).unwrap().to_vec();
    bytes.as_chunks().0.to_vec()
}
