//! Reads buffers back from the GPU.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::Gpu;
use super::buffers::MIN_SIZE;
use crate::Result;

impl Gpu {
    /// Waits for the GPU, and returns the first `count` items of `buffer`.
    pub(crate) fn read<T: Pod>(&self, buffer: &Buffer, count: usize) -> Result<Vec<T>> {
        self.read_later::<T>(buffer, count).wait(self)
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
            let arrival = Arc::new(Arrival::default());
            let announcer = Arc::clone(&arrival);
            staging.map_async(wgpu::MapMode::Read, .., move |result| announcer.announce(result.is_ok()));
            Ok(Transfer { submission, staging, size: size as usize, arrival })
        }))
    }
}

/// Bytes on their way from the GPU.
#[derive(Debug)]
pub(crate) struct Download(Result<Transfer>);

impl Download {
    /// Blocks until the bytes have come.
    pub fn wait<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>> {
        gpu.check()?;
        let transfer = self.0?;
        gpu.wait_for(transfer.submission.clone())?;
        // Another thread's wait may be the one that runs the callback.
        let arrival = &transfer.arrival;
        drop(arrival.changed.wait_while(arrival.state(), |state| state.is_mapped.is_none()));
        transfer.items(gpu)
    }

    /// Gives the bytes once they have come. It never blocks, and the caller need not poll the device.
    pub async fn read<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>> {
        let transfer = self.0?;
        if transfer.arrival.state().is_mapped.is_none() {
            // A native device calls back only while it is polled.
            let (device, submission, arrival) =
                (gpu.clone(), transfer.submission.clone(), Arc::clone(&transfer.arrival));
            std::thread::Builder::new().name("download".into()).spawn(move || {
                if device.wait_for(submission).is_err() {
                    arrival.announce(false);
                }
            })?;
        }
        std::future::poll_fn(|context| {
            let mut state = transfer.arrival.state();
            state.waker = Some(context.waker().clone());
            if state.is_mapped.is_some() { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
        transfer.items(gpu)
    }
}

#[derive(Debug)]
struct Transfer {
    submission: wgpu::SubmissionIndex,
    staging: Buffer,
    size: usize,
    arrival: Arc<Arrival>,
}

impl Transfer {
    fn items<T: Pod>(&self, gpu: &Gpu) -> Result<Vec<T>> {
        if self.arrival.state().is_mapped != Some(true) {
            return Err(gpu.failure("a buffer could not be read, and the device may have been lost"));
        }
        let bytes = self.staging.get_mapped_range(..).map_err(|error| gpu.failure(error))?;
        Ok(bytemuck::pod_collect_to_vec(&bytes[..self.size]))
    }
}

/// Tells a thread or a future that the mapping of a buffer has ended.
#[derive(Debug, Default)]
struct Arrival {
    state: Mutex<ArrivalState>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct ArrivalState {
    /// None while the mapping is under way.
    is_mapped: Option<bool>,
    waker: Option<Waker>,
}

impl Arrival {
    fn state(&self) -> MutexGuard<'_, ArrivalState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self, is_mapped: bool) {
        let waker = {
            let mut state = self.state();
            state.is_mapped.get_or_insert(is_mapped);
            state.waker.take()
        };
        self.changed.notify_all();
        if let Some(waker) = waker {
            waker.wake();
        }
    }
}
