//! A thin layer over wgpu: the device, its buffers, and the pipelines of compute stages and render passes.

mod buffers;
mod commands;
mod download;
mod faults;
mod pipelines;
mod profile;
mod program;
#[cfg(test)]
mod tests;
mod waiting;

use std::sync::Arc;

pub(crate) use commands::{Commands, Scratch, ScratchBuffer};
pub(crate) use pipelines::{PreparedPass, RenderState};
pub(crate) use profile::Profile;
pub(crate) use program::{Bound, Pass, Program, Resource, Stage};
pub(crate) use waiting::block_on;

use crate::{Error, ErrorKind, Result};

/// A wgpu device and queue, with the pipelines that lissom has compiled for them. Cloning one is cheap, and
/// clones share the pipelines.
///
/// Core WebGPU features and default limits are all that the device needs.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) tuning: Tuning,
    pipelines: Arc<pipelines::Pipelines>,
    faults: Arc<faults::Faults>,
    #[cfg(test)]
    work: Arc<std::sync::Mutex<commands::Work>>,
}

/// How work is cut to suit a device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// How many threads share each block of vertices. Hardware wants neighbouring threads to write neighbouring
    /// addresses; a CPU wants each thread to do as much as it can with what it has loaded.
    pub lanes: u32,
    /// The size of the largest buffer to bind, in bytes.
    pub max_binding: u64,
    /// The most patches in a batch.
    pub batch_patches: usize,
    /// The most triangles for a view: what fits modest memory, and on a CPU what draws in about a second.
    pub view_triangles: u64,
    /// The most triangles of plain meshes in one render pass. A driver on the CPU holds a few hundred bytes for each
    /// until the pass ends.
    pub pass_triangles: u64,
}

impl Tuning {
    pub const BATCH_PATCHES: usize = 1 << 15;
}

impl Gpu {
    /// Uses the caller's device and queue. On DX12 their instance must have wgpu's `VALIDATION_INDIRECT_CALL` flag, as it
    /// does by default: without it, shaders there are not told an indirect draw's first vertex.
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let (limits, is_cpu) = (device.limits(), device.adapter_info().device_type == wgpu::DeviceType::Cpu);
        let tuning = Tuning {
            lanes: if is_cpu { 1 } else { 16 },
            view_triangles: if is_cpu { 5_000_000 } else { 26_000_000 },
            pass_triangles: if is_cpu { 150_000 } else { u64::MAX },
            max_binding: limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(128 << 20),
            batch_patches: Tuning::BATCH_PATCHES,
        };
        Self {
            device,
            queue,
            tuning,
            pipelines: Arc::default(),
            faults: Arc::default(),
            #[cfg(test)]
            work: Arc::default(),
        }
    }

    /// Opens the best adapter, with no window. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
    ///
    /// # Errors
    /// If there is no adapter.
    pub fn headless() -> Result<Self> {
        Self::open(&Self::adapter(&Self::instance(), None)?)
    }

    /// An instance to find adapters and make surfaces with. `WGPU_BACKEND` steers its choice of backends.
    pub fn instance() -> wgpu::Instance {
        // Indirect arguments all come from lissom's own shaders, so wgpu need not check them in a pass of its own.
        // But on DX12 it is that pass which tells shaders the first vertex and instance of a draw.
        let flags =
            if cfg!(windows) { wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL } else { wgpu::InstanceFlags::empty() };
        wgpu::Instance::new(
            wgpu::InstanceDescriptor { flags, ..wgpu::InstanceDescriptor::new_without_display_handle() }.with_env(),
        )
    }

    /// The best adapter that can draw to `compatible_surface`. `WGPU_POWER_PREF` steers the choice.
    ///
    /// # Errors
    /// If there is none.
    pub fn adapter(instance: &wgpu::Instance, compatible_surface: Option<&wgpu::Surface>) -> Result<wgpu::Adapter> {
        block_on(Self::adapter_async(instance, compatible_surface))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`adapter`](Self::adapter).
    pub async fn adapter_async(
        instance: &wgpu::Instance,
        compatible_surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<wgpu::Adapter> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, compatible_surface, ..Default::default() };
        instance.request_adapter(&options).await.map_err(|_| {
            Error::new(
                "no graphics adapter was found. Install a Vulkan, Metal or DX12 driver (on Debian or Ubuntu, \
                 mesa-vulkan-drivers and libvulkan1, which work with no GPU). `lissom info` needs none",
            )
            .with_kind(ErrorKind::Device)
        })
    }

    /// Opens a device on `adapter`. Its errors never panic: see [`guard`](Self::guard).
    ///
    /// # Errors
    /// If the adapter refuses.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        block_on(Self::open_async(adapter))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub async fn open_async(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("lissom"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default().using_resolution(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            Error::new(format!("{} could not be opened: {error}", adapter.get_info().name)).with_kind(ErrorKind::Device)
        })?;
        let gpu = Self::new(device, queue);
        gpu.faults.listen_to(&gpu.device);
        Ok(gpu)
    }

    /// The adapter's name, for reports.
    pub fn adapter_name(&self) -> String {
        self.device.adapter_info().name
    }

    /// The device that lissom's buffers belong to.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The queue that lissom submits to.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The most triangles that a view gets on this device.
    pub fn triangle_budget(&self) -> u64 {
        self.tuning.view_triangles
    }

    /// The same device with work cut another way.
    #[cfg(test)]
    pub(crate) fn tuned(&self, tuning: Tuning) -> Self {
        Self { tuning, ..self.clone() }
    }

    /// The same device, with a count of [`work`](Self::work) that starts at zero and that only its clones add to.
    #[cfg(test)]
    pub(crate) fn counting(&self) -> Self {
        Self { work: Arc::default(), ..self.clone() }
    }

    /// The compute passes and dispatches that have been recorded.
    #[cfg(test)]
    pub(crate) fn work(&self) -> commands::Work {
        *self.work.lock().unwrap()
    }
}
