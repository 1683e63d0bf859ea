//! Records compute stages for one submission.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::{Gpu, Profile, Stage};

/// Every stage has this many threads to a workgroup, unless it runs as a single workgroup.
const WORKGROUP_SIZE: usize = 64;

/// Buffers by the names that shaders give them. A stage takes those that it uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    buffers: Vec<(&'static str, Buffer)>,
    switch: Option<&'static str>,
}

impl Bindings {
    /// Adds buffers, in place of any that have the same names.
    pub fn with<'a>(&self, buffers: impl IntoIterator<Item = (&'static str, &'a Buffer)>) -> Self {
        let mut bindings = self.clone();
        bindings.buffers.extend(buffers.into_iter().map(|(name, buffer)| (name, buffer.clone())));
        bindings
    }

    /// Sets a boolean `override` to true.
    pub fn switched(self, switch: Option<&'static str>) -> Self {
        Self { switch, ..self }
    }

    pub fn all(&self) -> impl Iterator<Item = (&'static str, &Buffer)> {
        self.buffers.iter().map(|(name, buffer)| (*name, buffer))
    }

    pub fn bytes(&self) -> u64 {
        self.all().map(|(_, buffer)| buffer.size()).sum()
    }

    pub fn get(&self, name: &str) -> &Buffer {
        let found = self.buffers.iter().rfind(|(known, _)| *known == name);
        &found.unwrap_or_else(|| panic!("a shader uses `{name}`, which is not bound")).1
    }
}

/// Working memory that batches take turns to use. Each buffer grows to the largest size asked of it.
#[derive(Debug, Default)]
pub(crate) struct Scratch(FxHashMap<&'static str, Buffer>);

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
}

impl<'a> Commands<'a> {
    /// Records in an encoder of its own, for [`submit`](Self::submit).
    pub fn new(gpu: &'a Gpu, scratch: &'a mut Scratch, profile: Option<&'a mut Profile>) -> Self {
        let encoder = Encoder::Own(gpu.device.create_command_encoder(&Default::default()));
        Self { gpu, pass: None, encoder, scratch, profile }
    }

    /// Records in `encoder`, which the caller submits once this has been dropped.
    #[cfg_attr(not(test), allow(dead_code))]
    pub fn in_encoder(
        gpu: &'a Gpu,
        encoder: &'a mut wgpu::CommandEncoder,
        scratch: &'a mut Scratch,
        profile: Option<&'a mut Profile>,
    ) -> Self {
        Self { gpu, pass: None, encoder: Encoder::Callers(encoder), scratch, profile }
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
    pub fn scratch(&mut self, name: &'static str, size: u64) -> Buffer {
        if self.scratch.0.get(name).is_none_or(|buffer| buffer.size() < size) {
            self.scratch.0.insert(name, self.gpu.buffer(name, size, BufferUsages::INDIRECT));
        }
        self.scratch.0[name].clone()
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
    pub fn dispatch(&mut self, stage: &'static Stage, bindings: &Bindings, threads: usize) {
        if threads > 0 {
            self.pass(stage, bindings).dispatch_workgroups(threads.div_ceil(WORKGROUP_SIZE) as u32, 1, 1);
        }
    }

    /// Runs as many workgroups as an earlier stage wrote at `offset` in `arguments`.
    pub fn dispatch_indirect(&mut self, stage: &'static Stage, bindings: &Bindings, arguments: &Buffer, offset: u64) {
        self.pass(stage, bindings).dispatch_workgroups_indirect(arguments, offset);
    }

    fn pass(&mut self, stage: &'static Stage, bindings: &Bindings) -> &mut wgpu::ComputePass<'a> {
        let compiled = self.gpu.pipeline(stage, bindings.switch);
        let entries: Vec<_> = (compiled.buffers.iter())
            .map(|(name, binding)| wgpu::BindGroupEntry {
                binding: *binding,
                resource: bindings.get(name).as_entire_binding(),
            })
            .collect();
        let label = Some(stage.name);
        let group = self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &compiled.layout,
            entries: &entries,
        });
        #[cfg(test)]
        {
            self.gpu.work.lock().unwrap().dispatches += 1;
        }
        let pass = match self.pass.take().filter(|_| self.profile.is_none()) {
            Some(open) => open,
            None => self.begin_pass(stage.name),
        };
        let pass = self.pass.insert(pass);
        pass.set_pipeline(&compiled.pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass
    }

    fn begin_pass(&mut self, first_stage: &'static str) -> wgpu::ComputePass<'static> {
        #[cfg(test)]
        {
            self.gpu.work.lock().unwrap().passes += 1;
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
