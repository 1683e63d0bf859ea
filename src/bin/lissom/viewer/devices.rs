//! The GPU devices that the viewer uses.

use lissom::{Gpu, Result, wgpu};

#[derive(Clone)]
pub(super) struct Devices {
    pub adapter: wgpu::Adapter,
    /// Paints the window.
    pub display: Gpu,
    /// Tessellates and draws the scene, if the display's device does not.
    engine: Option<Gpu>,
}

impl Devices {
    /// A device does its work in order, and on a CPU one frame of a large scene takes seconds. There the window gets a
    /// device of its own, so that it never waits behind the scene. Copying each picture across costs little, since both
    /// devices use main memory.
    pub fn open(adapter: wgpu::Adapter) -> Result<Self> {
        let is_cpu = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        Self::with_separate_engine(adapter, is_cpu)
    }

    pub fn with_separate_engine(adapter: wgpu::Adapter, is_separate: bool) -> Result<Self> {
        let engine = is_separate.then(|| Gpu::open(&adapter)).transpose()?;
        Ok(Self { display: Gpu::open(&adapter)?, engine, adapter })
    }

    pub fn engine(&self) -> &Gpu {
        self.engine.as_ref().unwrap_or(&self.display)
    }

    pub fn are_separate(&self) -> bool {
        self.engine.is_some()
    }

    pub fn is_either_lost(&self) -> bool {
        self.display.is_lost() || self.engine().is_lost()
    }
}
