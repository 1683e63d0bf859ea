//! Records compute stages for one submission.

use bytemuck::Pod;
use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::{Bound, Gpu, Profile, Stage};
use crate::Result;

/// The most passes in one submission. On Metal each takes command buffers from a queue that has only so many.
const MOST_PASSES: u64 = 256;

/// What a buffer of working memory is for. Two that one stage binds must differ in this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ScratchBuffer {
    Jobs,
    /// Those of indirect dispatches.
    Arguments,
    Points,
    Counters,
    /// For a binding that a stage's overrides leave unused.
    Unused,
}

/// Working memory that batches take turns to use. Each buffer grows to the largest size asked of it.
#[derive(Debug, Default)]
pub(crate) struct Scratch(FxHashMap<ScratchBuffer, Buffer>);

impl Scratch {
    pub fn bytes(&self) -> u64 {
        self.0.values().map(Buffer::size).sum()
    }
}

/// How much has been recorded.
#[cfg(test)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Work {
    pub passes: usize,
    pub dispatches: usize,
}

enum Encoder<'a> {
    Own(wgpu::CommandEncoder),
    Callers(&'a mut wgpu::CommandEncoder),
}

/// Consecutive dispatches share one compute pass, unless a profile needs a pass for each.
pub(crate) struct Commands<'a> {
    pub gpu: &'a Gpu,
    /// The pass that is open. It comes before the encoder, so that it is dropped first.
    pass: Option<wgpu::ComputePass<'a>>,
    encoder: Encoder<'a>,
    scratch: &'a mut Scratch,
    profile: Option<&'a mut Profile>,
    /// How many compute passes it has begun.
    pub passes: u64,
}

impl<'a> Commands<'a> {
    /// Records in an encoder of its own, for [`submit`](Self::submit).
    pub fn new(gpu: &'a Gpu, scratch: &'a mut Scratch, profile: Option<&'a mut Profile>) -> Self {
        let encoder = Encoder::Own(gpu.device.create_command_encoder(&Default::default()));
        Self { gpu, pass: None, encoder, scratch, profile, passes: 0 }
    }

    /// Records in `encoder`, which the caller submits once this has been dropped.
    pub fn in_encoder(
        gpu: &'a Gpu,
        encoder: &'a mut wgpu::CommandEncoder,
        scratch: &'a mut Scratch,
        profile: Option<&'a mut Profile>,
    ) -> Self {
        Self { gpu, pass: None, encoder: Encoder::Callers(encoder), scratch, profile, passes: 0 }
    }

    /// Ends any open pass, for a command that must be outside one.
    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.pass = None;
        match &mut self.encoder {
            Encoder::Own(encoder) => encoder,
            Encoder::Callers(encoder) => encoder,
        }
    }

    /// Working memory of at least `size` bytes, holding whatever its last user left.
    pub fn scratch(&mut self, kind: ScratchBuffer, size: u64) -> Buffer {
        if self.scratch.0.get(&kind).is_none_or(|buffer| buffer.size() < size) {
            self.scratch.0.insert(kind, self.gpu.buffer(&format!("scratch: {kind:?}"), size, BufferUsages::INDIRECT));
        }
        self.scratch.0[&kind].clone()
    }

    /// Overwrites the start of `buffer`, after the commands recorded so far.
    pub fn write<T: Pod>(&mut self, buffer: &Buffer, items: &[T]) {
        self.write_at(buffer, 0, items);
    }

    /// The same, from the item at index `first`.
    pub fn write_at<T: Pod>(&mut self, buffer: &Buffer, first: usize, items: &[T]) {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        if bytes.is_empty() {
            return;
        }
        let staging = self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("upload"),
            size: bytes.len() as u64,
            usage: BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC,
            mapped_at_creation: true,
        });
        // A device that cannot map it has reported why.
        if let Ok(mut mapped) = staging.get_mapped_range_mut(..) {
            mapped.copy_from_slice(bytes);
        }
        staging.unmap();
        self.encoder().copy_buffer_to_buffer(&staging, 0, buffer, (first * size_of::<T>()) as u64, bytes.len() as u64);
    }

    /// Hands `take` the first `count` items of `buffer` as they will be at this point, once the device is polled after
    /// the work is done.
    pub fn read_when_done<T: Pod>(
        &mut self,
        buffer: &Buffer,
        count: usize,
        take: impl FnOnce(Vec<T>) + Send + 'static,
    ) {
        let size = count * size_of::<T>();
        let staging = self.gpu.staging_to_read(size as u64);
        self.copy(buffer, &staging, size as u64);
        self.encoder().map_buffer_on_submit(&staging.clone(), wgpu::MapMode::Read, .., move |mapped| {
            if mapped.is_ok()
                && let Ok(bytes) = staging.get_mapped_range(..)
            {
                take(bytemuck::pod_collect_to_vec(&bytes[..size]));
            }
        });
    }

    /// Whether it has an encoder of its own, and so can [`flush`](Self::flush) and [`read`](Self::read).
    pub fn can_wait(&self) -> bool {
        matches!(self.encoder, Encoder::Own(_))
    }

    /// Submits what has been recorded so far.
    pub fn flush(&mut self) {
        self.pass = None;
        if let Encoder::Own(encoder) = &mut self.encoder {
            let recorded = std::mem::replace(encoder, self.gpu.device.create_command_encoder(&Default::default()));
            self.gpu.queue.submit([recorded.finish()]);
        }
    }

    /// Waits for what has been recorded, and returns the first `count` items of `buffer`.
    pub async fn read<T: Pod>(&mut self, buffer: &Buffer, count: usize) -> Result<Vec<T>> {
        self.flush();
        self.gpu.read(buffer, count).await
    }

    /// Zeroes the first `size` bytes.
    pub fn clear(&mut self, buffer: &Buffer, size: u64) {
        self.encoder().clear_buffer(buffer, 0, Some(size));
    }

    /// Copies the first `size` bytes.
    pub fn copy(&mut self, from: &Buffer, to: &Buffer, size: u64) {
        self.encoder().copy_buffer_to_buffer(from, 0, to, 0, size);
    }

    /// Runs at least `threads` threads.
    pub fn dispatch(&mut self, stage: Bound<Stage>, threads: usize) {
        let workgroups = threads.div_ceil(stage.of.workgroup_size as usize) as u32;
        if workgroups > 0 {
            self.pass(stage).dispatch_workgroups(workgroups, 1, 1);
        }
    }

    /// Runs as many workgroups as an earlier stage wrote at `offset` in `arguments`.
    pub fn dispatch_indirect(&mut self, stage: Bound<Stage>, arguments: &Buffer, offset: u64) {
        self.pass(stage).dispatch_workgroups_indirect(arguments, offset);
    }

    fn pass(&mut self, stage: Bound<Stage>) -> &mut wgpu::ComputePass<'a> {
        let name = stage.of.program.name;
        let (pipeline, group) = self.gpu.prepare_stage(stage);
        #[cfg(test)]
        {
            self.gpu.work.lock().unwrap().dispatches += 1;
        }
        let pass = match self.pass.take().filter(|_| self.profile.is_none()) {
            Some(open) => open,
            None => self.begin_pass(name),
        };
        let pass = self.pass.insert(pass);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass
    }

    fn begin_pass(&mut self, first_stage: &'static str) -> wgpu::ComputePass<'static> {
        #[cfg(test)]
        {
            self.gpu.work.lock().unwrap().passes += 1;
        }
        self.passes += 1;
        if self.passes.is_multiple_of(MOST_PASSES) {
            self.flush();
        }
        let mut profile = self.profile.take();
        let timestamp_writes = profile.as_mut().and_then(|profile| profile.time(first_stage));
        let descriptor = wgpu::ComputePassDescriptor { label: Some(first_stage), timestamp_writes };
        let pass = self.encoder().begin_compute_pass(&descriptor).forget_lifetime();
        self.profile = profile;
        pass
    }

    /// Ends the recording, and submits it unless the encoder is the caller's.
    pub fn submit(self) {
        drop(self.pass);
        if let Encoder::Own(encoder) = self.encoder {
            self.gpu.queue.submit([encoder.finish()]);
        }
    }
}
