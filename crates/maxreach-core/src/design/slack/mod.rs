//! How much longer some delays may get before a requirement breaks.
//!
//! A greater amount only adds runs, so the amounts that are safe are those up to some limit. The
//! [search](search) closes in on it from above. Each run that breaks a requirement shows the least
//! amount at which one like it does ([`tipping`], [`drift`]), and that amount is verified next.

mod cycle_time;
mod drift;
mod resolution;
mod search;
mod stretch;
#[cfg(test)]
mod tests;
mod tipping;
mod trace;

use rayon::prelude::*;

use self::search::{Probe, Search, Setting, Stop};
pub use self::{cycle_time::cycle_time_slack, stretch::Stretch};
use crate::{
    Control, Error, Extras, Obstacle, Place, Problem, Rational, Result, Runs, Verdict, Witness,
    verify::{self, Requirement},
};

/// What is found of one [`Stretch`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slack {
    /// The amounts that are safe.
    pub room: Room,
    /// What a greater amount breaks, if that is a requirement.
    pub breach: Option<Breach>,
    /// The cycle that a greater amount makes too slow, as in
    /// [`WorstOrder::bottleneck`](crate::spectral::WorstOrder::bottleneck), if that is the limit.
    pub cycle: Vec<(usize, Place)>,
}

/// The amounts that are safe.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Room {
    /// Not even 0.
    Broken,
    /// This one, and no greater.
    UpTo(Rational),
    /// All below this one, and not itself.
    Below(Rational),
    /// All.
    Unlimited,
    /// The limit lies between two amounts.
    #[non_exhaustive]
    Unknown {
        /// This one is safe.
        at_least: Option<Rational>,
        /// No greater one is.
        at_most: Option<Rational>,
        /// What stopped the search, unless it ended with no argument for an exact amount.
        obstacle: Option<Obstacle>,
    },
}

/// A requirement that an amount breaks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// Its position. Every amount past the limit breaks it.
    pub requirement: usize,
    /// One such amount.
    pub amount: Rational,
    /// The step of [its status](crate::verify::Status) at that amount.
    pub step: u64,
    /// The run that does it, if it was asked for and fits in memory.
    pub witness: Option<Witness>,
    /// Whether past the limit a cycle falls ever further behind, so that the requirement breaks
    /// sooner or later.
    pub drifts: bool,
}

impl Slack {
    fn new(room: Room, breach: Option<Breach>) -> Self {
        Self { room, breach, cycle: Vec::new() }
    }

    fn unknown(obstacle: Obstacle) -> Self {
        Self::new(Room::Unknown { at_least: None, at_most: None, obstacle: Some(obstacle) }, None)
    }
}

/// For each stretch by itself, the greatest amount at which all requirements hold. It heeds modes and
/// a limit on incidents. [`Control::progress`] counts the stretches, which run in parallel.
///
/// ```
/// use maxreach_core::design::{Room, Stretch, slack};
/// use maxreach_core::{Constraint, Control, Dynamics, EventGraph, Extras, Place, Runs, Set};
/// use maxreach_core::{Timetable, verify::Requirement};
///
/// // A job comes every 10 and takes 4, and must be done within 9.
/// let work = Place::new(0, 1, 4, 0);
/// let system = Dynamics::of_graph(&EventGraph::new(2, [work])?)?;
/// let system = system.with_timetable(Timetable::new(10).with_entry(0, 0))?;
/// let runs = Runs::new(system, Set::everything())?;
/// let in_time = [Requirement::never(Set::all_of([Constraint::more_than(1, 0, 9)]))];
/// let longer = [Stretch::default().with_arc(work, 1)];
/// let found = slack(&runs, &in_time, &longer, Extras::default(), &Control::default())?;
/// assert_eq!(found[0].room, Room::UpTo(5.into()));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub fn slack(
    runs: &Runs,
    requirements: &[Requirement],
    stretches: &[Stretch],
    extras: Extras,
    control: &Control,
) -> Result<Vec<Slack>> {
    let inner = control.without_progress();
    let decide = |runs: &Runs, requirements: &[Requirement], extras| {
        Ok(verify::decide_all(runs, requirements, (extras, false), &inner)?.rulings)
    };
    each(
        Setting { runs, requirements, decide: &decide, is_builtin: true, extras, control },
        stretches,
    )
}

/// [`slack`] by any exact solver of reachability. It needs a horizon to show that there is no
/// limit, or that one is not attained.
pub fn slack_with<E: From<Error> + Send>(
    runs: &Runs,
    requirements: &[Requirement],
    stretches: &[Stretch],
    (extras, control): (Extras, &Control),
    solve: impl Fn(&Problem) -> Result<Verdict, E> + Sync,
) -> Result<Vec<Slack>, E> {
    let decide = |runs: &Runs, requirements: &[Requirement], extras| {
        let rule = |it| verify::ruling_with(runs, it, extras, |it| solve(it).map_err(Stop::Solver));
        requirements.par_iter().map(rule).collect()
    };
    each(
        Setting { runs, requirements, decide: &decide, is_builtin: false, extras, control },
        stretches,
    )
}

fn each<E: From<Error> + Send>(
    setting: Setting<'_, E>,
    stretches: &[Stretch],
) -> Result<Vec<Slack>, E> {
    let _span = tracing::info_span!("slack", stretches = stretches.len()).entered();
    let (system, control) = (setting.runs.dynamics(), setting.control);
    let is_cut = system.given_incidents().is_some_and(|limit| limit.most() == 0);
    stretches.iter().try_for_each(|stretch| stretch.validate(system, is_cut))?;
    let as_it_is = match setting.probe(setting.runs, &mut (0..setting.requirements.len()).collect())
    {
        Ok(Probe::Holds(_)) => None,
        Ok(Probe::Breaks(mut breach)) => {
            breach.witness.take_if(|_| !setting.extras.witnesses);
            Some(Slack::new(Room::Broken, Some(*breach)))
        }
        // A number that is out of range here is the question's own.
        Err(Stop::Core(error @ Error::OutOfRange)) => return Err(error.into()),
        Err(stop) => Some(Slack::unknown(stop.into_obstacle(control)?)),
    };
    if let Some(slack) = as_it_is {
        return Ok(vec![slack; stretches.len()]);
    }
    let followers = stretch::followers(system);
    let search = |stretch| {
        let found = match control.interruption() {
            Some(obstacle) => Ok(Slack::unknown(obstacle)),
            None => Search::new(&setting, stretch, &followers).run(),
        };
        control.add_progress(1);
        found
    };
    stretches.par_iter().map(search).collect()
}
