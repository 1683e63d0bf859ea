//! The stage's time: when it starts, at which codes a transform is sampled, and how much of that is kept.

use super::stage::Stage;

/// The most samples of transforms in a scene, at about 100 bytes each.
const MOST_TRANSFORMS: usize = 1 << 22;
/// The most points in all the samples of all cages, at 24 bytes each.
pub(super) const MOST_POINTS: usize = 1 << 25;
/// The most whole time codes over which one node turns: an hour and a half of film.
const LONGEST_TURN: f64 = 131_072.0;

/// A finite number in the root layer's metadata.
pub(super) fn stage_number(stage: &Stage, field: &str) -> Option<f64> {
    stage.root.root.fields.get(field)?.number().filter(|number| number.is_finite())
}

/// How many more samples may be kept.
pub(super) struct Budget(usize);

impl Budget {
    pub fn of_transforms() -> Self {
        Self(MOST_TRANSFORMS)
    }

    pub fn of_points() -> Self {
        Self(MOST_POINTS)
    }

    /// Takes all of `count`, or nothing.
    pub fn take(&mut self, count: usize) -> bool {
        let is_enough = count <= self.0;
        if is_enough {
            self.0 -= count;
        }
        is_enough
    }
}

pub(super) struct Timeline {
    start: Option<f64>,
    end: Option<f64>,
    pub codes_per_second: f64,
}

impl Timeline {
    pub fn of(stage: &Stage) -> Self {
        let start = stage_number(stage, "startTimeCode");
        let end = stage_number(stage, "endTimeCode").filter(|&end| start.is_none_or(|start| start <= end));
        let rate = stage_number(stage, "timeCodesPerSecond").or(stage_number(stage, "framesPerSecond"));
        Self { start, end, codes_per_second: rate.filter(|&rate| rate > 0.0).unwrap_or(24.0) }
    }

    /// The time that the stage is read at. With none stated, it is before every sample.
    pub fn start(&self) -> f64 {
        self.start.unwrap_or(f64::NEG_INFINITY)
    }

    /// What the stage states, or else the times of the first and last samples.
    pub fn range(&self, [first, last]: [f64; 2]) -> [f64; 2] {
        let start = self.start.unwrap_or(first);
        [start, self.end.unwrap_or(last).max(start)]
    }

    /// When to sample a transform whose attributes have samples at `times`. Unless its matrix is linear between those,
    /// that is also the start and every whole time code. None if there would be too many.
    pub fn sample_times(&self, mut times: Vec<f64>, is_linear: bool) -> Option<Vec<f64>> {
        times.sort_by(f64::total_cmp);
        if !is_linear && let (Some(&first), Some(&last)) = (times.first(), times.last()) {
            let [start, end] = self.range([first, last]);
            let (from, to) = (start.max(first), end.min(last));
            if to - from > LONGEST_TURN {
                return None;
            }
            if from <= to {
                let codes = (0..).map(|step| from.ceil() + f64::from(step)).take((to - from) as usize + 1);
                times.extend(codes.filter(|&code| code < to).chain([from, to]));
                times.sort_by(f64::total_cmp);
            }
        }
        times.dedup();
        Some(times)
    }
}
