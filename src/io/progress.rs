//! Tells whoever is waiting for a file how far its reader has got, and lets them stop it.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::error::{Result, bail};

/// Any thread may report. The listener hears one at a time, and never a share that is less than the last.
pub(super) struct Progress(Mutex<State>);

struct State {
    listener: Box<dyn FnMut(f64) -> ControlFlow<()> + Send>,
    share_done: f64,
    is_stopped: bool,
}

impl Progress {
    pub fn new(listener: impl FnMut(f64) -> ControlFlow<()> + Send + 'static) -> Self {
        Self(Mutex::new(State { listener: Box::new(listener), share_done: 0.0, is_stopped: false }))
    }

    /// Once the listener has said to stop, this is always an error.
    pub fn report(&self, share_done: f64) -> Result<()> {
        let state = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.share_done = share_done.clamp(state.share_done, 1.0);
        state.is_stopped = state.is_stopped || (state.listener)(state.share_done).is_break();
        if state.is_stopped {
            bail!(Cancelled: "reading was cancelled");
        }
        Ok(())
    }
}
