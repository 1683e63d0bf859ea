//! Medians of wall-clock milliseconds.

use std::time::Instant;

use lissom::Result;

/// The milliseconds spent in each compute stage.
pub(super) type Stages = Vec<(&'static str, f64)>;

fn middle(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// What `work` returns is dropped after the clock has stopped.
pub(super) fn median_of<T>(runs: usize, mut work: impl FnMut(usize) -> Result<T>) -> Result<f64> {
    let mut times = Vec::new();
    for run in 0..runs {
        let start = Instant::now();
        let _result = work(run)?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    Ok(middle(times))
}

/// A stage that some run leaves out takes no time in it.
pub(super) fn stage_medians(runs: impl Iterator<Item = Result<Stages>>) -> Result<Stages> {
    let runs = runs.collect::<Result<Vec<_>>>()?;
    let time_in = |run: &Stages, stage| run.iter().find(|it| it.0 == stage).map_or(0.0, |it| it.1);
    let median =
        |&(stage, _): &(&'static str, f64)| (stage, middle(runs.iter().map(|run| time_in(run, stage)).collect()));
    Ok(runs.iter().max_by_key(|run| run.len()).into_iter().flatten().map(median).collect())
}
