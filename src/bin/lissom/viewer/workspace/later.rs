//! An answer that takes too long to work out between two frames.

use std::sync::mpsc::{self, Receiver};

use crate::viewer::platform::Task;
use crate::viewer::viewport::Wake;

/// The answer to the last question that was asked. One task at a time works on one.
pub(super) struct Later<Question, Answer> {
    known: Option<(Question, Answer)>,
    pending: Option<Pending<(Question, Answer)>>,
}

type Pending<T> = (Receiver<T>, Task);

impl<Question, Answer> Default for Later<Question, Answer> {
    fn default() -> Self {
        Self { known: None, pending: None }
    }
}

impl<Question: PartialEq + Send + 'static, Answer: Send + 'static> Later<Question, Answer> {
    /// Gives the last answer, with its question, which may be an earlier one. `wake` is called when there is another.
    pub fn ask(
        &mut self,
        question: Question,
        wake: &Wake,
        work: impl AsyncFnOnce(&Question) -> Answer + Send + 'static,
    ) -> Option<&(Question, Answer)> {
        if let Some(done) = self.pending.as_ref().and_then(|(inbox, _)| inbox.try_recv().ok()) {
            self.known = Some(done);
            self.pending = None;
        }
        if self.pending.is_none() && self.known.as_ref().is_none_or(|(known, _)| *known != question) {
            let ((outbox, inbox), wake) = (mpsc::channel(), wake.clone());
            let task = Task::spawn(async move || {
                let answer = work(&question).await;
                _ = outbox.send((question, answer));
                wake();
            });
            self.pending = Some((inbox, task));
        }
        self.known.as_ref()
    }

    /// Waits for the work in hand, since a driver may crash if the process ends under it.
    pub fn finish(self) {
        self.pending.into_iter().for_each(|(_, task)| task.join());
    }
}
