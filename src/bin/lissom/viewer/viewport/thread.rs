//! The viewport's thread. It always takes the newest job, and sleeps when there is none.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use lissom::{Picker, Picture, Result};

use super::job::{Frame, Job};
use super::painter::Painter;

/// A picker reads the depth back, and after an edit sorts the faces again, so it is made only once no job has come for
/// this long. The steps of a wheel, and the repeats of a key, come closer together.
const REST: Duration = Duration::from_millis(60);
/// Shadows cost more than the rest of a picture, so they are added after this long.
const LONGER_REST: Duration = Duration::from_millis(200);

pub(super) enum Order {
    /// With a serial number.
    Draw(u64, Box<Job>),
    /// For the last job, unless another comes first.
    MakePicker,
    /// A picker that is no longer wanted.
    Reuse(Box<Picker>),
    Screenshot,
}

pub(super) enum Report {
    Drawn(u64, Result<Box<Frame>>),
    Picker(Box<Job>, Result<Box<Picker>>),
    Screenshot(Result<Picture>),
}

/// Returns when there can be no more orders. `is_tessellating` tells the window what is taking the time.
pub(super) fn run(
    mut painter: Painter,
    orders: &Receiver<Order>,
    is_tessellating: &AtomicBool,
    report: impl Fn(Report),
) {
    let mut drawn: Option<Box<Job>> = None;
    let (mut wants_picker, mut spare) = (false, None);
    // The serial number of a picture that still lacks its shadows.
    let mut unshadowed = None;
    loop {
        let first = match (wants_picker, unshadowed) {
            (true, _) => orders.recv_timeout(REST),
            (false, Some(_)) => orders.recv_timeout(LONGER_REST),
            (false, None) => orders.recv().map_err(Into::into),
        };
        let first = match first {
            Ok(order) => order,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) if !wants_picker => {
                if let Some((serial, job)) = unshadowed.take().zip(drawn.as_ref()) {
                    let frame = painter.draw(job, true).map_err(|error| painter.cause_of(error));
                    report(Report::Drawn(serial, frame.map(Box::new)));
                }
                continue;
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Some(job) = &drawn {
                    let picker = painter.picker(spare.take()).map_err(|error| painter.cause_of(error));
                    report(Report::Picker(job.clone(), picker.map(Box::new)));
                }
                wants_picker = false;
                continue;
            }
        };

        let (mut newest, mut screenshots) = (None, 0);
        for order in [first].into_iter().chain(orders.try_iter()) {
            match order {
                Order::Draw(serial, job) => {
                    newest = Some((serial, job));
                    wants_picker = false;
                }
                Order::MakePicker => wants_picker = true,
                Order::Reuse(picker) => spare = Some(*picker),
                Order::Screenshot => screenshots += 1,
            }
        }
        if let Some((serial, job)) = newest {
            is_tessellating.store(true, Ordering::Relaxed);
            let tessellated = painter.tessellate(&job);
            is_tessellating.store(false, Ordering::Relaxed);
            let frame = tessellated.and_then(|()| painter.draw(&job, false));
            let frame = frame.map(Box::new).map_err(|error| painter.cause_of(error));
            unshadowed = job.style.shadows.then_some(serial);
            drawn = frame.is_ok().then_some(job);
            report(Report::Drawn(serial, frame));
        }
        if let Some(job) = &drawn {
            (0..screenshots).for_each(|_| report(Report::Screenshot(painter.screenshot(job))));
        }
    }
}
