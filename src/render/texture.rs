//! Makes textures to draw in, and reads them back.

use bytemuck::Pod;
use wgpu::{Texture, TextureFormat, TextureUsages};

use crate::error::{Result, bail};
use crate::gpu::Gpu;

pub(super) fn check_size([width, height]: [u32; 2], most: u32) -> Result<()> {
    if width == 0 || height == 0 {
        bail!("a picture of {width}x{height} has no pixels");
    }
    if width.max(height) > most {
        bail!(Limit: "a picture of {width}x{height} has a side past the limit of {most}");
    }
    Ok(())
}

pub(super) fn texture(gpu: &Gpu, format: TextureFormat, size: [u32; 2], samples: u32, usage: TextureUsages) -> Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("attachment"),
        size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: samples,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[format.remove_srgb_suffix()],
    })
}

/// A texture that one pass draws in and a later one reads. It is made when first needed, and again for another size.
#[derive(Default)]
pub(super) struct Sheet(Option<Texture>);

impl Sheet {
    pub fn view(&mut self, gpu: &Gpu, format: TextureFormat, size: [u32; 2]) -> wgpu::TextureView {
        self.0.take_if(|known| [known.width(), known.height()] != size);
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        self.0.get_or_insert_with(|| texture(gpu, format, size, 1, usage)).create_view(&Default::default())
    }
}

/// Waits for the GPU, and returns the texels from the top row down. `T` has the size of one.
pub(super) async fn read_texels<T: Pod>(gpu: &Gpu, texture: &Texture) -> Result<Vec<T>> {
    let row_bytes = (texture.width() * size_of::<T>() as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let download = gpu.download(u64::from(row_bytes) * u64::from(texture.height()), |encoder, buffer| {
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
        let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    });
    let padded = download.read::<T>(gpu).await?;
    gpu.check()?;
    let rows = padded.chunks(row_bytes as usize / size_of::<T>()).map(|row| &row[..texture.width() as usize]);
    Ok(rows.collect::<Vec<_>>().concat())
}
