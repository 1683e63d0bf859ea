//! A thin layer over wgpu: the device, its buffers, and compute stages that bind buffers by name.

mod buffers;
mod commands;
mod stage;

use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use commands::{Bindings, Commands, Profile, Scratch};
#[cfg(test)]
pub(crate) use stage::reflect;
pub(crate) use stage::{Stage, shader};

use crate::{Error, Result};

/// A wgpu device and queue, with the compute pipelines that lissom has compiled for them. Cloning one is cheap, and
/// clones share the pipelines.
///
/// Core WebGPU features and default limits are all that the device needs.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) tuning: Tuning,
    pipelines: Arc<stage::Pipelines>,
    /// The first error that the device reported, where lissom opened it.
    fault: Arc<Mutex<Option<String>>>,
}

/// How work is cut to suit a device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// How many threads share each block of vertices. Hardware wants neighbouring threads to write neighbouring
    /// addresses; a CPU wants each thread to do as much as it can with what it has loaded.
    pub lanes: u32,
    /// The size of the largest buffer to bind, in bytes.
    pub max_binding: u64,
    /// The most patches in a batch. A job holds a patch's index in 15 bits.
    pub batch_patches: usize,
    /// The most triangles for a view: what fits modest memory, and on a CPU what draws in about a second.
    pub view_triangles: u64,
}

impl Gpu {
    /// Uses the caller's device and queue.
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let (limits, is_cpu) = (device.limits(), device.adapter_info().device_type == wgpu::DeviceType::Cpu);
        let tuning = Tuning {
            lanes: if is_cpu { 1 } else { 16 },
            view_triangles: if is_cpu { 5_000_000 } else { 26_000_000 },
            max_binding: limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(128 << 20),
            batch_patches: 1 << 15,
        };
        Self { device, queue, tuning, pipelines: Arc::default(), fault: Arc::default() }
    }

    /// Opens the best adapter, with no window. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
    ///
    /// # Errors
    /// If there is no adapter.
    pub fn headless() -> Result<Self> {
        Self::open(&Self::instance(), None)
    }

    pub(crate) fn instance() -> wgpu::Instance {
        // Indirect arguments all come from lissom's own shaders, so wgpu need not check them in a pass of its own.
        let flags = wgpu::InstanceFlags::empty();
        wgpu::Instance::new(
            wgpu::InstanceDescriptor { flags, ..wgpu::InstanceDescriptor::new_without_display_handle() }.with_env(),
        )
    }

    pub(crate) fn open(instance: &wgpu::Instance, compatible_surface: Option<&wgpu::Surface>) -> Result<Self> {
        Self::on_adapter(&Self::adapter(instance, compatible_surface)?)
    }

    pub(crate) fn adapter(
        instance: &wgpu::Instance,
        compatible_surface: Option<&wgpu::Surface>,
    ) -> Result<wgpu::Adapter> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, compatible_surface, ..Default::default() };
        pollster::block_on(instance.request_adapter(&options)).map_err(|_| {
            Error::new(
                "no graphics adapter was found. Install a Vulkan, Metal or DX12 driver (on Debian or Ubuntu, \
                 mesa-vulkan-drivers and libvulkan1, which work with no GPU). `lissom info` needs none",
            )
        })
    }

    pub(crate) fn on_adapter(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("lissom"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default().using_resolution(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::new(format!("{} could not be opened: {error}", adapter.get_info().name)))?;
        let gpu = Self::new(device, queue);
        let fault = Arc::clone(&gpu.fault);
        gpu.device.on_uncaptured_error(Arc::new(move |error| {
            let words: Vec<String> = error.to_string().split_whitespace().map(str::to_owned).collect();
            fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(words.join(" "));
        }));
        Ok(gpu)
    }

    /// The adapter's name, for reports.
    pub fn adapter_name(&self) -> String {
        self.device.adapter_info().name
    }

    /// Returns the error that the device has reported since the last call, if any.
    pub(crate) fn check(&self) -> Result<()> {
        match self.fault.lock().unwrap_or_else(PoisonError::into_inner).take() {
            Some(fault) => Err(self.failure(fault)),
            None => Ok(()),
        }
    }

    /// Waits for all submitted work.
    pub(crate) fn finish(&self) -> Result<()> {
        self.wait_for(None)
    }

    fn wait_for(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.device
            .poll(wgpu::PollType::Wait { submission_index, timeout: None })
            .map_err(|error| self.failure(error))?;
        self.check()
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{} failed: {cause}", self.adapter_name()))
    }

    /// The same device with work cut another way.
    #[cfg(test)]
    pub(crate) fn tuned(&self, tuning: Tuning) -> Self {
        Self { tuning, ..self.clone() }
    }
}
