//! Just-in-time releases: the greatest inputs whose outputs meet their due dates, by residuation.
//!
//! An output is the latest of some inputs and start times, each plus a path. So it is in time exactly
//! if each of those is at most the due date less its longest path, and the least such difference is the
//! [residual](crate::Matrix::residual). A pass backward through the steps takes it one arc at a time.
//! No release helps where the start or the timetable is too late already, which a pass forward finds
//! first. The same pass then replays the releases.

mod passes;
mod starts;
#[cfg(test)]
mod tests;

use self::passes::Passes;
use crate::{
    Control, Dates, Dynamics, Error, Rational, Result, Runs, Set,
    algebra::{lcm, times},
    system::require_event,
};

/// The most releases of all inputs together.
const MOST_RELEASES: usize = 1 << 24;

/// The latest time for something, and the due date that allows no later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Release {
    /// The time.
    pub time: Rational,
    /// The event that is due.
    pub event: usize,
    /// The step at which it is.
    pub step: u64,
}

/// A due date that some run misses, however early the inputs come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Miss {
    /// The event that is due.
    pub event: usize,
    /// The step at which it is.
    pub step: u64,
    /// The due date.
    pub due: Rational,
    /// The earliest that all runs can keep. The releases are for this one. It equals the due date
    /// where a strict bound of the initial set keeps every run just after that.
    pub earliest: Rational,
}

/// What [`latest`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Releases {
    /// For each input, its release at each step from 1 on. It has none where no due date waits for it.
    pub inputs: Vec<Vec<Option<Release>>>,
    /// The due dates that cannot be met, by their steps.
    pub misses: Vec<Miss>,
    /// The states that the initial set lets start at any time, however late, and that a due date
    /// waits for. The releases rest on their starting by these times.
    pub starts: Vec<(usize, Release)>,
}

/// The latest time of each of the `inputs` at each step with which all runs meet the due dates,
/// whatever their delays and modes. It heeds no limit on incidents.
///
/// A start time is taken at the latest that the initial set allows. One that has no latest is taken
/// at its earliest, and listed in [`Releases::starts`].
///
/// ```
/// use maxreach_core::{Control, Dates, Dynamics, EventGraph, Place, Set, design::latest};
///
/// // A machine takes 5 for each part. Two are due at 20 and 22, so the first must be done at 17.
/// let graph = EventGraph::new(2, [Place::new(0, 1, 5, 0), Place::new(1, 1, 5, 1)])?;
/// let due = Dates::default().with_times(1, [20, 22].map(|it| Some(it.into())));
/// let found = latest(&Dynamics::of_graph(&graph)?, &Set::everything(), &[0], &due, &Control::default())?;
/// let releases: Vec<_> = found.inputs[0].iter().flatten().map(|it| (it.time, it.step)).collect();
/// assert_eq!(releases, [(12.into(), 2), (17.into(), 2)]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub fn latest(
    system: &Dynamics,
    initial: &Set,
    inputs: &[usize],
    due: &Dates,
    control: &Control,
) -> Result<Releases> {
    let _span = tracing::info_span!("latest", steps = due.steps()).entered();
    let runs = Runs::of_any_lifetimes(system.clone(), initial.clone())?;
    due.validate(system)?;
    inputs.iter().try_for_each(|&input| require_event(input, system.own_events()))?;
    if inputs.len().saturating_mul(due.steps()) > MOST_RELEASES {
        return Err(Error::MemoryBudget("the releases"));
    }
    let denominator = runs.denominator_with(std::iter::empty())?;
    let denominator =
        due.times().map(Rational::denominator).filter(|&it| it > 1).try_fold(denominator, lcm)?;
    let denominator = times(denominator, 2)?;
    let (mut start, is_open) =
        starts::latest(runs.initial(), system.states(), denominator, control)?;
    let mut passes = Passes::new(system, inputs, due, denominator, control)?;

    let time = |scaled| Rational::new(scaled, denominator);
    let mut misses = Vec::new();
    for (nth, earliest) in passes.forward(&start, None)? {
        let (date, earliest) = (&mut passes.dates[nth], earliest & !1);
        let (due, step) = (time(std::mem::replace(&mut date.time, earliest))?, date.step as u64);
        misses.push(Miss { event: date.event, step, due, earliest: time(earliest)? });
    }
    start.iter_mut().for_each(|time| *time &= !1);
    let (releases, ready) = passes.backward()?;
    if !passes.forward(&start, Some(&releases))?.is_empty() {
        return Err(Error::Internal("the releases miss a due date when they are replayed"));
    }
    let release = |&(scaled, date): &(i128, usize)| {
        let date = passes.dates.get(date)?;
        Some(Release {
            time: Rational::reduced(scaled, denominator),
            event: date.event,
            step: date.step as u64,
        })
    };
    let open = (0..).zip(&ready).filter(|&(state, _)| is_open[state]);
    Ok(Releases {
        inputs: releases.iter().map(|own| own.iter().map(release).collect()).collect(),
        misses,
        starts: open.filter_map(|(state, limit)| Some((state, release(limit)?))).collect(),
    })
}
