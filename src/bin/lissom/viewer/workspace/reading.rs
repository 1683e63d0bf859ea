//! A file that is on its way.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use web_time::Instant;

use super::Activity;

/// Dropping it stops the reader.
pub(super) struct Reading {
    pub name: String,
    since: Instant,
    /// None until the reader has said.
    share_done: Arc<Mutex<Option<f32>>>,
}

impl Reading {
    pub fn new(name: String) -> Self {
        Self { name, since: Instant::now(), share_done: Arc::default() }
    }

    /// What the reader reports to.
    pub fn listener(&self) -> impl FnMut(f64) -> ControlFlow<()> + Clone + use<> {
        let share_done = Arc::downgrade(&self.share_done);
        move |share| {
            let Some(share_done) = share_done.upgrade() else { return ControlFlow::Break(()) };
            *share_done.lock().unwrap_or_else(PoisonError::into_inner) = Some(share as f32);
            ControlFlow::Continue(())
        }
    }

    pub fn activity(&self) -> Activity {
        let share_done = *self.share_done.lock().unwrap_or_else(PoisonError::into_inner);
        Activity { text: format!("Reading {}", self.name), since: self.since, share_done, can_be_cancelled: true }
    }
}
