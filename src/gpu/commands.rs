//! Records compute stages for one submission.

use rustc_hash::FxHashMap;
use wgpu::{Buffer, BufferUsages};

use super::{Gpu, Stage};
use crate::Result;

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

/// Times each stage with timestamp queries.
#[derive(Debug)]
pub(crate) struct Profile {
    queries: wgpu::QuerySet,
    stages: Vec<&'static str>,
}

impl Profile {
    const MAX_QUERIES: u32 = wgpu::QUERY_SET_MAX_QUERIES;

    /// None on a device with no timestamps.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let descriptor = wgpu::QuerySetDescriptor {
                label: Some("profile"),
                ty: wgpu::QueryType::Timestamp,
                count: Self::MAX_QUERIES,
            };
            Self { queries: gpu.device.create_query_set(&descriptor), stages: Vec::new() }
        })
    }

    fn time(&mut self, stage: &'static str) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        let first = 2 * self.stages.len() as u32;
        self.stages.push(stage);
        (first < Self::MAX_QUERIES).then_some(wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        })
    }

    /// The milliseconds spent in each stage, in the order of first use. Empty if there were too many passes to time.
    pub fn milliseconds(self, gpu: &Gpu) -> Result<Vec<(&'static str, f64)>> {
        let count = 2 * self.stages.len() as u32;
        let mut totals: Vec<(&'static str, f64)> = Vec::new();
        if count > Self::MAX_QUERIES {
            return Ok(totals);
        }
        let size = u64::from(count) * 8;
        let resolved = gpu.buffer("timestamps", size, BufferUsages::QUERY_RESOLVE);
        let download = gpu.download(size, |encoder, staging| {
            encoder.resolve_query_set(&self.queries, 0..count, &resolved, 0);
            encoder.copy_buffer_to_buffer(&resolved, 0, staging, 0, size);
        });
        for (stage, [start, end]) in self.stages.into_iter().zip(download.wait::<[u64; 2]>(gpu)?) {
            let time = end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            match totals.iter_mut().find(|(known, _)| *known == stage) {
                Some((_, total)) => *total += time,
                None => totals.push((stage, time)),
            }
        }
        Ok(totals)
    }
}

pub(crate) struct Commands<'a> {
    pub gpu: &'a Gpu,
    encoder: wgpu::CommandEncoder,
    scratch: &'a mut Scratch,
    profile: Option<&'a mut Profile>,
}

impl<'a> Commands<'a> {
    pub fn new(gpu: &'a Gpu, scratch: &'a mut Scratch, profile: Option<&'a mut Profile>) -> Self {
        Self { gpu, encoder: gpu.device.create_command_encoder(&Default::default()), scratch, profile }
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
        self.encoder.clear_buffer(buffer, 0, Some(size));
    }

    /// Copies the first `size` bytes.
    pub fn copy(&mut self, from: &Buffer, to: &Buffer, size: u64) {
        self.encoder.copy_buffer_to_buffer(from, 0, to, 0, size);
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

    fn pass(&mut self, stage: &'static Stage, bindings: &Bindings) -> wgpu::ComputePass<'_> {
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
        let timestamp_writes = self.profile.as_mut().and_then(|profile| profile.time(stage.name));
        let mut pass = self.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label, timestamp_writes });
        pass.set_pipeline(&compiled.pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass
    }

    pub fn submit(self) {
        self.gpu.queue.submit([self.encoder.finish()]);
    }
}
