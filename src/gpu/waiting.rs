//! How to wait for the GPU.
//!
//! A browser lets no thread block, so all that waits is written once, as a future. Each blocking function of the public
//! API is [`block_on`] of its `_async` twin.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use futures_channel::oneshot;

use super::Gpu;
use crate::Result;
use crate::error::bail;
use crate::limits::IS_IN_BROWSER;

/// In a browser this does only work that has no need to wait.
pub(crate) fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    if !IS_IN_BROWSER {
        return pollster::block_on(work);
    }
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => bail!(Unsupported: "a page cannot block to wait for the GPU; await the `_async` function"),
    }
}

impl Gpu {
    /// Waits for all submitted work.
    ///
    /// # Errors
    /// If the device is lost, or this thread has caused an error outside any [`guard`](Self::guard).
    pub fn wait(&self) -> Result<()> {
        block_on(self.wait_async())
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`wait`](Self::wait).
    pub async fn wait_async(&self) -> Result<()> {
        // A destroyed device has nothing to wait for, and shows itself only by refusing a submission.
        let submission = self.queue.submit([]);
        if IS_IN_BROWSER {
            let (sender, done) = oneshot::channel();
            self.queue.on_submitted_work_done(move || _ = sender.send(()));
            _ = done.await;
        }
        self.drive(submission).await?;
        self.check()
    }

    /// A [`guard`](Self::guard) holds for one thread and cannot outlast a wait, so each step of `work` gets its own.
    pub(crate) async fn guard_async<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let (mut work, mut first_fault) = (pin!(work), None);
        // The work goes on after a fault, so that it leaves its state in order.
        let result = poll_fn(|context| {
            let mut step = Poll::Pending;
            let guarded = self.guard(|| {
                step = work.as_mut().poll(context);
                Ok(())
            });
            first_fault = first_fault.take().or(guarded.err());
            step
        })
        .await;
        first_fault.map_or(result, Err)
    }

    /// A native device calls back only while it is polled, so a thread polls it until `submission` is done.
    pub(super) async fn drive(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        if IS_IN_BROWSER {
            return Ok(());
        }
        let (gpu, (sender, done)) = (self.clone(), oneshot::channel());
        std::thread::Builder::new().name("poll".into()).spawn(move || {
            let polled = gpu.poll_until(submission);
            // Else this might be the last handle, and close the device while the process ends.
            drop(gpu);
            _ = sender.send(polled);
        })?;
        done.await.unwrap_or_else(|_| Err(self.failure("the device was lost")))
    }

    fn poll_until(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        self.check_not_lost()?;
        // wgpu has no error for a device that is lost during a wait: it panics.
        let poll = |kind| catch_unwind(AssertUnwindSafe(|| self.device.poll(kind)));
        match poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None }) {
            Ok(Ok(_)) => self.check_not_lost(),
            Ok(Err(_)) => {
                // A destroyed device calls back once its last work is seen to be done.
                _ = poll(wgpu::PollType::wait_indefinitely());
                self.check_not_lost()?;
                Err(self.failure("the device refused the work, and may have been lost"))
            }
            Err(_) => Err(self.failure("the device was lost")),
        }
    }
}
