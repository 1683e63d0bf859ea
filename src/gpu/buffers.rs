//! Making and filling buffers.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::Gpu;

/// No binding may be empty, or shorter than one element of the array that it holds.
pub(super) const MIN_SIZE: u64 = 256;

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
}
