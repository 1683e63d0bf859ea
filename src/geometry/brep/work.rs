//! Counts the costly steps, so that tests can hold them to a rule of growth. Outside tests it does nothing.

#[derive(Clone, Copy, Debug)]
pub(super) enum Work {
    /// A surface was trimmed and triangulated.
    Trim,
    /// A point was tried against a stretch of a trimming loop.
    RayTest,
    /// A p-curve was sampled.
    Sample,
    /// Two p-curves were compared.
    Compare,
    /// A face's cells were split at its edges' split points.
    Split,
}

#[cfg(test)]
thread_local! {
    static COUNTS: std::cell::RefCell<[usize; 5]> = const { std::cell::RefCell::new([0; 5]) };
}

impl Work {
    pub fn count(self) {
        #[cfg(test)]
        COUNTS.with_borrow_mut(|counts| counts[self as usize] += 1);
    }

    /// How often a task does each of these. It runs in a pool of its own with one thread, which then has every count.
    #[cfg(test)]
    pub fn during<const N: usize>(kinds: [Self; N], task: impl FnOnce() + Send) -> [usize; N] {
        rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
            task();
            COUNTS.with_borrow(|counts| kinds.map(|kind| counts[kind as usize]))
        })
    }
}
