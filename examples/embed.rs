//! Draws a lissom surface with your own device, in your own render pass, and saves it as `embed.png`.

use lissom::{Camera, Detail, Gpu, Model, Renderer, Style, Target, Tessellation, spline, wgpu};
use wgpu::{TextureFormat, TextureUsages};

const SIDE: u32 = 512;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Yours: a device, and somewhere to draw.
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let [colour, depth] = [TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float].map(|format| {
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

    // Once: a model, its tessellation and a renderer.
    let mut model = Model::default();
    model.add_surface(&spline::Surface::torus([0.0; 3].into(), [0.0, 1.0, 0.5].into(), 2.0, 0.7)?, &[], &[])?;
    let gpu = Gpu::new(device.clone(), queue.clone());
    let mut tessellation = Tessellation::new(&gpu, &model, Detail::Level(0))?;
    let mut renderer = Renderer::new(&gpu, Target::new(colour.format(), depth.format(), 1));

    // Each frame: levels for the view, and then the draw calls.
    let view = Camera::framing(&model, [SIDE; 2]).view([SIDE; 2]);
    tessellation.set_detail(Detail::Pixels(0.5, view))?;
    renderer.prepare(&mut tessellation, &view, &Style::default())?;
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

    // Yours again: here, reading the picture back.
    let (size, usage) = (u64::from(4 * SIDE * SIDE), wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    encoder.copy_texture_to_buffer(colour.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer, layout }, colour.size());
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| ());
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(image::save_buffer("embed.png", &buffer.get_mapped_range(..)?, SIDE, SIDE, image::ColorType::Rgba8)?)
}
