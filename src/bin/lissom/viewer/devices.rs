//! The GPU devices that the viewer uses.

use std::time::Duration;

use futures_timer::Delay;
use lissom::{Gpu, Result, wgpu};

use super::platform::HAS_MANY_DEVICES;

/// A driver that is being reset refuses new devices for a second or two. These are the waits between attempts.
const WAITS: [Duration; 3] = [Duration::from_millis(200), Duration::from_millis(800), Duration::from_secs(2)];

#[derive(Clone)]
pub(super) struct Devices {
    adapter: wgpu::Adapter,
    /// Paints the window.
    pub display: Gpu,
    /// Tessellates and draws the scene, if the display's device does not.
    engine: Option<Gpu>,
}

impl Devices {
    /// A device does its work in order, and on a CPU one frame of a large scene takes seconds. There the window gets a
    /// device of its own, so that it never waits behind the scene. Copying each picture across costs little, since both
    /// devices use main memory.
    pub async fn open(adapter: wgpu::Adapter) -> Result<Self> {
        let is_cpu = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        Self::with_separate_engine(adapter, is_cpu && HAS_MANY_DEVICES).await
    }

    pub async fn with_separate_engine(adapter: wgpu::Adapter, is_separate: bool) -> Result<Self> {
        let engine = if is_separate { Some(Gpu::open_async(&adapter).await?) } else { None };
        Ok(Self { display: Gpu::open_async(&adapter).await?, engine, adapter })
    }

    pub fn engine(&self) -> &Gpu {
        self.engine.as_ref().unwrap_or(&self.display)
    }

    /// One for an export. A window cannot be resized while another thread submits work to its device, and this way
    /// neither waits for the other, or fails with the other's error.
    pub async fn another(&self) -> Result<Gpu> {
        if HAS_MANY_DEVICES { Gpu::open_async(&self.adapter).await } else { Ok(self.display.clone()) }
    }

    pub fn are_separate(&self) -> bool {
        self.engine.is_some()
    }

    pub fn is_either_lost(&self) -> bool {
        self.display.is_lost() || self.engine().is_lost()
    }
}

/// Opens devices after a loss.
pub(super) async fn with_retries<T>(mut open: impl AsyncFnMut() -> Result<T>) -> Result<T> {
    for wait in WAITS {
        match open().await {
            Ok(opened) => return Ok(opened),
            Err(_) => Delay::new(wait).await,
        }
    }
    open().await
}
