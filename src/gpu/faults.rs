//! Brings each of the device's errors to the thread that caused it, and notices when the device is lost.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

use rustc_hash::FxHashMap;
use wgpu::ErrorFilter;

use super::Gpu;
use crate::limits::IS_IN_BROWSER;
use crate::{Error, ErrorKind, Result};

#[derive(Debug, Default)]
pub(super) struct Faults {
    /// Why the device was lost.
    loss: OnceLock<String>,
    /// The first error that each thread has caused outside any guard, and has not yet been told of.
    unguarded: Mutex<FxHashMap<ThreadId, String>>,
}

impl Faults {
    /// Takes over the device's callbacks, so it is only for a device that lissom opened.
    pub fn listen_to(self: &Arc<Self>, device: &wgpu::Device) {
        let faults = Arc::clone(self);
        device.set_device_lost_callback(move |_, message| _ = faults.loss.set(message));
        let faults = Arc::clone(self);
        // wgpu calls this on the thread whose call failed.
        device.on_uncaptured_error(Arc::new(move |error| {
            let mut unguarded = faults.unguarded.lock().unwrap_or_else(PoisonError::into_inner);
            unguarded.entry(thread::current().id()).or_insert_with(|| error.to_string());
        }));
    }
}

impl Gpu {
    /// Runs `work`, and returns any error that the device reports for the calls that it makes on this thread.
    ///
    /// Guards may nest, and the innermost takes the error. On a device that lissom opened, an error outside every guard
    /// is kept for the same thread's next [`wait`](Self::wait). So is every error in a browser, which tells of them
    /// only later.
    ///
    /// # Errors
    /// The device's, which comes first since it is the likely cause of any other; or else that of `work`.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if IS_IN_BROWSER {
            let result = work();
            return self.check_not_lost().and(result);
        }
        let validation = self.device.push_error_scope(ErrorFilter::Validation);
        let internal = self.device.push_error_scope(ErrorFilter::Internal);
        let memory = self.device.push_error_scope(ErrorFilter::OutOfMemory);
        let result = work();
        // A buffer that could not be allocated is invalid wherever it is used, so memory is the first cause to name.
        let errors = [memory.pop(), internal.pop(), validation.pop()];
        self.check_not_lost()?;
        match errors.into_iter().find_map(pollster::block_on) {
            Some(error) => Err(self.failure(error)),
            None => result,
        }
    }

    /// Whether the device has been lost, after which only a new one will do. For a device given to [`new`](Self::new)
    /// this is always false, since the callback that tells of it is the caller's to set.
    pub fn is_lost(&self) -> bool {
        self.faults.loss.get().is_some()
    }

    /// Returns the loss of the device, or the error that this thread has caused outside any guard since the last call.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_not_lost()?;
        match self.faults.unguarded.lock().unwrap_or_else(PoisonError::into_inner).remove(&thread::current().id()) {
            Some(fault) => Err(self.failure(fault)),
            None => Ok(()),
        }
    }

    pub(super) fn check_not_lost(&self) -> Result<()> {
        match self.faults.loss.get() {
            Some(why) if why.is_empty() => Err(self.failure("the device was lost")),
            Some(why) => Err(self.failure(format!("the device was lost ({why})"))),
            None => Ok(()),
        }
    }

    /// wgpu's messages span several lines, and lissom's take one.
    pub(super) fn failure(&self, cause: impl std::fmt::Display) -> Error {
        let cause = cause.to_string();
        let words: Vec<&str> = cause.split_whitespace().collect();
        Error::new(format!("{} failed: {}", self.adapter_name(), words.join(" "))).with_kind(ErrorKind::Device)
    }
}
