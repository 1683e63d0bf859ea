//! Times compute stages.

use wgpu::BufferUsages;

use super::{Gpu, block_on};
use crate::Result;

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

    pub(super) fn time(&mut self, stage: &'static str) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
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
        for (stage, [start, end]) in self.stages.into_iter().zip(block_on(download.read::<[u64; 2]>(gpu))?) {
            let time = end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            match totals.iter_mut().find(|(known, _)| *known == stage) {
                Some((_, total)) => *total += time,
                None => totals.push((stage, time)),
            }
        }
        Ok(totals)
    }
}
