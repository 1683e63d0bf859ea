//! Making, filling and reading buffers.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::Gpu;
use crate::Result;

/// No binding may be empty, or shorter than one element of the array that it holds.
const MIN_SIZE: u64 = 256;

impl Gpu {
    /// A zeroed storage buffer that can also be copied to and from.
    pub(crate) fn buffer(&self, label: &str, size: u64, more_usage: BufferUsages) -> Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST | more_usage;
        let size = size.max(MIN_SIZE).next_multiple_of(16);
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A zeroed storage buffer with room for `count` of `T`.
    pub(crate) fn array<T>(&self, label: &str, count: usize) -> Buffer {
        self.buffer(label, (count * size_of::<T>()) as u64, BufferUsages::empty())
    }

    pub(crate) fn upload<T: Pod>(&self, label: &str, items: &[T]) -> Buffer {
        let buffer = self.array::<T>(label, items.len());
        self.write(&buffer, items);
        buffer
    }

    pub(crate) fn uniform<T: Pod>(&self, label: &str, value: T) -> Buffer {
        let buffer = self.buffer(label, size_of::<T>() as u64, BufferUsages::UNIFORM);
        self.write(&buffer, &[value]);
        buffer
    }

    /// Overwrites the start of `buffer`, before any commands that are yet to be submitted.
    pub(crate) fn write<T: Pod>(&self, buffer: &Buffer, items: &[T]) {
        if !items.is_empty() {
            self.queue.write_buffer(buffer, 0, bytemuck::cast_slice(items));
        }
    }

    /// Waits for the GPU, and returns the first `count` items of `buffer`.
    pub(crate) fn read<T: Pod>(&self, buffer: &Buffer, count: usize) -> Result<Vec<T>> {
        self.read_later::<T>(buffer, count).wait(self)
    }

    pub(crate) fn read_later<T>(&self, buffer: &Buffer, count: usize) -> Download {
        let size = (count * size_of::<T>()) as u64;
        self.download(size, |encoder, staging| encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, size))
    }

    /// Starts to read the `size` bytes that `copy` puts in a staging buffer.
    pub(crate) fn download(&self, size: u64, copy: impl FnOnce(&mut wgpu::CommandEncoder, &Buffer)) -> Download {
        let staging = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("download"),
            size: size.max(MIN_SIZE),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        copy(&mut encoder, &staging);
        let (sender, mapped) = std::sync::mpsc::channel();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        Download { submission: self.queue.submit([encoder.finish()]), staging, size: size as usize, mapped }
    }
}

/// Bytes on their way from the GPU.
#[derive(Debug)]
pub(crate) struct Download {
    submission: wgpu::SubmissionIndex,
    staging: Buffer,
    size: usize,
    mapped: std::sync::mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Download {
    pub fn wait<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>> {
        gpu.wait_for(Some(self.submission))?;
        self.mapped.recv().map_err(|error| gpu.failure(error))?.map_err(|error| gpu.failure(error))?;
        let bytes = self.staging.get_mapped_range(..).map_err(|error| gpu.failure(error))?;
        Ok(bytemuck::pod_collect_to_vec(&bytes[..self.size]))
    }
}
