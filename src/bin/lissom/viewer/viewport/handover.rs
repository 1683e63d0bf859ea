//! Brings a picture from the engine's device to the display's.

use lissom::wgpu::{self, BufferUsages, Texture, TextureUsages};
use lissom::{Error, ErrorKind, Gpu, Result};

use crate::viewer::devices::Devices;

#[derive(Default)]
pub(super) struct Handover {
    /// On the display's device, where that is another.
    copy: Option<Texture>,
}

impl Handover {
    /// Waits until `painted` is finished, so that frames never queue up behind each other.
    pub async fn of(&mut self, devices: &Devices, painted: &Texture) -> Result<Texture> {
        if !devices.are_separate() {
            return devices.engine().wait_async().await.map(|()| painted.clone());
        }
        let row_bytes = (4 * painted.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
        let buffer = read_back(devices.engine(), painted, layout, row_bytes * painted.height())?;
        let pixels = buffer.get_mapped_range(..);
        let pixels = pixels.map_err(|error| Error::new(error.to_string()).with_kind(ErrorKind::Device))?;

        let (display, known) = (&devices.display, self.copy.take().filter(|copy| copy.size() == painted.size()));
        let copy = display.guard(|| {
            let copy = known.unwrap_or_else(|| blank(display, painted.size()));
            display.queue().write_texture(copy.as_image_copy(), &pixels, layout, copy.size());
            Ok(copy)
        })?;
        Ok(self.copy.insert(copy).clone())
    }
}

/// Returns a mapped buffer. It blocks, which is no harm: where there are two devices, there are threads.
fn read_back(gpu: &Gpu, texture: &Texture, layout: wgpu::TexelCopyBufferLayout, bytes: u32) -> Result<wgpu::Buffer> {
    gpu.guard(|| {
        let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some("handover"),
            size: bytes.into(),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        gpu.queue().submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        gpu.wait()?;
        // Another thread's wait may be the one that calls back. A failure shows when the buffer is read.
        _ = mapped.recv();
        Ok(buffer)
    })
}

fn blank(gpu: &Gpu, size: wgpu::Extent3d) -> Texture {
    gpu.device().create_texture(&wgpu::TextureDescriptor {
        label: Some("viewport"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    })
}
