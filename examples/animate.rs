//! Animates a cage, and draws three instances of its surface as an engine would: with its own encoder, pipeline and
//! shader, and with reversed depth. The frames are saved side by side as `animate.png`.

use image::RgbaImage;
use lissom::glam::dcamera::rh::{proj::directx::perspective_infinite_reverse, view::look_at_mat4};
use lissom::glam::{DMat4, DQuat, DVec3};
use lissom::{Cage, Detail, Draw, Gpu, Scene, Tessellation, View, wgpu};
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIDE: u32 = 384;
const FRAMES: u32 = 4;
/// The column has this many square rings of points.
const RINGS: u32 = 6;
const COLOUR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

fn main() -> Result<()> {
    Ok(animate()?.save("animate.png")?)
}

fn animate() -> Result<RgbaImage> {
    // An engine would pass its own device and queue to `Gpu::new`.
    let gpu = Gpu::headless()?;
    let engine = Engine::new(&gpu);
    let (mut scene, mut tessellation) = (columns()?, Tessellation::empty(&gpu));
    let view_from_world = look_at_mat4(DVec3::new(0.0, 6.0, 13.0), DVec3::new(0.0, 2.3, 0.0), DVec3::Y);
    let clip_from_view = perspective_infinite_reverse(0.7, 1.0, 0.1);
    let view = View::new(view_from_world, clip_from_view, [SIDE; 2]);

    for frame in 0..FRAMES {
        // New points are all that a frame uploads.
        scene.cages_mut().try_for_each(|cage| cage.set_points(pose(f64::from(frame) / f64::from(FRAMES - 1))))?;
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        tessellation.encode(&mut encoder, &scene, Detail::Pixels(0.5, view))?;
        engine.draw(&mut encoder, &tessellation, clip_from_view * view_from_world, frame);
        gpu.queue().submit([encoder.finish()]);
    }
    engine.read_frames()
}

/// The column's points, bent and twisted more as `time` goes from 0 to 1.
fn pose(time: f64) -> impl Iterator<Item = DVec3> {
    (0..RINGS).flat_map(move |ring| {
        let height = f64::from(ring);
        let turn = DQuat::from_rotation_z(-0.09 * time * height) * DQuat::from_rotation_y(0.4 * time * height);
        [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0]].map(|[x, z]| turn * DVec3::new(0.6 * x, height, 0.6 * z))
    })
}

/// One cage with sharp ends and creased sides, and three nodes that show it.
fn columns() -> Result<Scene> {
    let at = |ring: u32, corner: u32| 4 * ring + corner % 4;
    let sides = || (0..RINGS - 1).flat_map(|ring| (0..4).map(move |corner| (ring, corner)));
    let walls = sides().map(|(ring, k)| [at(ring, k), at(ring, k + 1), at(ring + 1, k + 1), at(ring + 1, k)]);
    let caps = [[3, 2, 1, 0], [0, 1, 2, 3].map(|corner| at(RINGS - 1, corner))];
    let mut cage = Cage::new(pose(0.0), walls.chain(caps))?;
    sides().try_for_each(|(ring, corner)| cage.set_crease(at(ring, corner), at(ring + 1, corner), 2.5))?;
    for ring in [0, RINGS - 1] {
        (0..4).try_for_each(|corner| cage.set_crease(at(ring, corner), at(ring, corner + 1), 10.0))?;
    }

    let mut scene = Scene::default();
    let shape = scene.add_shape(cage);
    for (name, x, z) in [("left", -3.0, 0.0), ("middle", -0.7, 2.0), ("right", 1.6, -1.0)] {
        let node = scene.add_node(name, None, Some(shape))?;
        scene.set_transform(node, DMat4::from_translation(DVec3::new(x, 0.0, z)).to_cols_array_2d())?;
    }
    Ok(scene)
}

/// Plain wgpu. Of lissom it uses only the vertex format, the draws and the transforms.
struct Engine {
    device: wgpu::Device,
    pipeline: wgpu::RenderPipeline,
    colour: wgpu::Texture,
    depth: wgpu::Texture,
    /// Every frame's pixels, side by side.
    frames: wgpu::Buffer,
}

impl Engine {
    fn new(gpu: &Gpu) -> Self {
        let device = gpu.device().clone();
        let source = wgpu::ShaderSource::Wgsl([Draw::WGSL, include_str!("animate.wgsl")].concat().into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(Draw::VERTEX_LAYOUT)],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(COLOUR.into())],
            }),
            primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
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
        let frames = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * FRAMES * SIDE * SIDE),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self { device, pipeline, colour, depth, frames }
    }

    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        tessellation: &Tessellation,
        clip_from_world: DMat4,
        frame: u32,
    ) {
        let instances = tessellation.transforms().map(|columns| DMat4::from_cols_array_2d(&columns));
        let instances: Vec<_> = instances.map(|it| [(clip_from_world * it).as_mat4(), it.as_mat4()]).collect();
        let instances = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(&instances),
            usage: BufferUsages::STORAGE,
        });
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: instances.as_entire_binding() }],
        });

        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.colour.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth.create_view(&Default::default()),
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &group, &[]);
        for draw in tessellation.draws() {
            pass.set_vertex_buffer(0, draw.vertices.slice(..));
            pass.set_index_buffer(draw.indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed_indirect(draw.arguments, draw.offset);
        }
        drop(pass);

        let (offset, bytes_per_row) = (u64::from(4 * frame * SIDE), Some(4 * FRAMES * SIDE));
        let layout = wgpu::TexelCopyBufferLayout { offset, bytes_per_row, rows_per_image: None };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.frames, layout };
        encoder.copy_texture_to_buffer(self.colour.as_image_copy(), destination, self.colour.size());
    }

    fn read_frames(&self) -> Result<RgbaImage> {
        self.frames.map_async(wgpu::MapMode::Read, .., |_| ());
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let pixels = self.frames.get_mapped_range(..)?.to_vec();
        Ok(RgbaImage::from_raw(FRAMES * SIDE, SIDE, pixels).ok_or("the frames are too short")?)
    }
}

#[test]
fn three_columns_stand_and_then_lean_further_in_each_frame() {
    let picture = animate().unwrap();
    let is_covered = |frame: u32, x: u32, y: u32| picture[(frame * SIDE + x, y)][3] == 255;
    let left_edges = (1..SIDE).filter(|&x| is_covered(0, x, SIDE / 2) && !is_covered(0, x - 1, SIDE / 2));
    assert_eq!(left_edges.count(), 3);

    let centres = (0..FRAMES).map(|frame| {
        let pixels = (0..SIDE).flat_map(|y| (0..SIDE).filter(move |&x| is_covered(frame, x, y)));
        let (sum, count) = pixels.fold((0, 0), |(sum, count), x| (sum + x, count + 1));
        sum / count
    });
    assert!(centres.is_sorted_by(|earlier, later| later - 5 > *earlier));
}
