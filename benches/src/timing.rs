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

/// The least time of each job over `turns` turns. The jobs alternate, so that a slow spell of the
/// machine cannot fall on one side of their ratio alone.
pub(crate) fn best_in_turns<J, const JOBS: usize>(
    turns: usize,
    jobs: &[J; JOBS],
    mut seconds: impl FnMut(&J) -> Result<f64>,
) -> Result<[f64; JOBS]> {
    let mut best = [f64::INFINITY; JOBS];
    for _ in 0..turns {
        for (best, job) in best.iter_mut().zip(jobs) {
            *best = best.min(seconds(job)?);
        }
    }
    Ok(best)
}

/// How many times as fast `work` is on two threads as on one.
pub(crate) fn gain_of_two_threads<T: Send>(
    turns: usize,
    work: impl Fn() -> maxreach_core::Result<T> + Sync,
) -> Result<f64> {
    let seconds = |&threads: &usize| Ok(on_threads(threads, || best_of(2, &work))??.1);
    let [one, two] = best_in_turns(turns, &[1, 2], seconds)?;
    Ok(one / two)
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
