//! Clocks and means.

use std::{hint::black_box, time::Instant};

use anyhow::Result;

/// Repeating stops once it has taken this many seconds.
const PATIENCE: f64 = 2.0;

/// The result and the seconds that it took.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The least time of up to `runs` runs, which is the one that the machine disturbed least.
pub(crate) fn best_of<T, E>(
    runs: usize,
    mut work: impl FnMut() -> Result<T, E>,
) -> Result<(T, f64), E> {
    let (result, mut best) = timed(&mut work);
    let (result, mut spent) = (result?, best);
    for _ in 1..runs {
        if spent > PATIENCE {
            break;
        }
        let (again, seconds) = timed(&mut work);
        again?;
        (best, spent) = (best.min(seconds), spent + seconds);
    }
    Ok((result, best))
}

/// Runs `work` with this many of rayon's threads.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work))
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / count
}

pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    mean(values.into_iter().map(f64::ln)).exp()
}
