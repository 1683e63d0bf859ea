//! Reads buffers back from the GPU.

use bytemuck::Pod;
use futures_channel::oneshot;
use wgpu::{Buffer, BufferUsages};

use super::Gpu;
use super::buffers::MIN_SIZE;
use crate::Result;

impl Gpu {
    /// Waits for the GPU, and returns the first `count` items of `buffer`.
    pub(crate) async fn read<T: Pod>(&self, buffer: &Buffer, count: usize) -> Result<Vec<T>> {
        let items = self.read_later::<T>(buffer, count).read(self).await;
        self.check().and(items)
    }

    #[cfg(test)]
    pub(crate) fn read_now<T: Pod>(&self, buffer: &Buffer, count: usize) -> Result<Vec<T>> {
        super::block_on(self.read(buffer, count))
    }

    pub(crate) fn read_later<T>(&self, buffer: &Buffer, count: usize) -> Download {
        let size = (count * size_of::<T>()) as u64;
        self.download(size, |encoder, staging| encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, size))
    }

    pub(super) fn staging_to_read(&self, size: u64) -> Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("download"),
            size: size.max(MIN_SIZE).next_multiple_of(wgpu::MAP_ALIGNMENT),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    /// Starts to read the `size` bytes that `copy` puts in a staging buffer.
    pub(crate) fn download(&self, size: u64, copy: impl FnOnce(&mut wgpu::CommandEncoder, &Buffer)) -> Download {
        // The error goes with the download, since the thread that ends it may be another.
        Download(self.guard(|| {
            let staging = self.staging_to_read(size);
            let mut encoder = self.device.create_command_encoder(&Default::default());
            copy(&mut encoder, &staging);
            let submission = self.queue.submit([encoder.finish()]);
            let (sender, is_mapped) = oneshot::channel();
            staging.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result.is_ok()));
            Ok(Transfer { submission, staging, size: size as usize, is_mapped })
        }))
    }
}

/// Bytes on their way from the GPU.
#[derive(Debug)]
pub(crate) struct Download(Result<Transfer>);

#[derive(Debug)]
struct Transfer {
    submission: wgpu::SubmissionIndex,
    staging: Buffer,
    size: usize,
    is_mapped: oneshot::Receiver<bool>,
}

impl Download {
    /// Gives the bytes once they have come. It never blocks, and the caller need not poll the device.
    pub async fn read<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>> {
        let Transfer { submission, staging, size, is_mapped } = self.0?;
        gpu.drive(submission).await?;
        if is_mapped.await != Ok(true) {
            return Err(gpu.failure("a buffer could not be read, and the device may have been lost"));
        }
        let bytes = staging.get_mapped_range(..).map_err(|error| gpu.failure(error))?;
        let items = bytemuck::pod_collect_to_vec(&bytes[..size]);
        drop(bytes);
        // A browser would else keep it until it collects garbage.
        staging.destroy();
        Ok(items)
    }
}
