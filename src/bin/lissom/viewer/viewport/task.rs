//! The viewport's task. It always takes the newest job, and sleeps when there is none.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_channel::mpsc::UnboundedReceiver;
use futures_lite::{FutureExt, StreamExt};
use futures_timer::Delay;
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
pub(super) async fn run(
    mut painter: Painter,
    mut orders: UnboundedReceiver<Order>,
    is_tessellating: &AtomicBool,
    report: impl Fn(Report),
) {
    let mut drawn: Option<Box<Job>> = None;
    let (mut wants_picker, mut spare) = (false, None);
    // The serial number of a picture that still lacks its shadows.
    let mut unshadowed = None;
    loop {
        let rest = if wants_picker { Some(REST) } else { unshadowed.map(|_| LONGER_REST) };
        let first = match next(&mut orders, rest).await {
            Next::Order(order) => order,
            Next::End => return,
            Next::Rest if wants_picker => {
                if let Some(job) = &drawn {
                    let picker = painter.with_cause(painter.picker(spare.take()).await).await;
                    report(Report::Picker(job.clone(), picker.map(Box::new)));
                }
                wants_picker = false;
                continue;
            }
            Next::Rest => {
                if let Some((serial, job)) = unshadowed.take().zip(drawn.as_ref()) {
                    let frame = painter.draw(job, true).await;
                    report(Report::Drawn(serial, painter.with_cause(frame).await.map(Box::new)));
                }
                continue;
            }
        };

        let (mut newest, mut screenshots) = (None, 0);
        for order in [first].into_iter().chain(std::iter::from_fn(|| orders.try_recv().ok())) {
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
            let tessellated = painter.tessellate(&job).await;
            is_tessellating.store(false, Ordering::Relaxed);
            let frame = async {
                tessellated?;
                painter.draw(&job, false).await
            }
            .await;
            let frame = painter.with_cause(frame).await.map(Box::new);
            unshadowed = job.style.shadows.then_some(serial);
            drawn = frame.is_ok().then_some(job);
            report(Report::Drawn(serial, frame));
        }
        if let Some(job) = &drawn {
            for _ in 0..screenshots {
                report(Report::Screenshot(painter.screenshot(job).await));
            }
        }
    }
}

enum Next {
    Order(Order),
    /// None has come in time.
    Rest,
    End,
}

async fn next(orders: &mut UnboundedReceiver<Order>, rest: Option<Duration>) -> Next {
    let order = async { orders.next().await.map_or(Next::End, Next::Order) };
    let Some(rest) = rest else { return order.await };
    let rested = async {
        Delay::new(rest).await;
        Next::Rest
    };
    order.or(rested).await
}
