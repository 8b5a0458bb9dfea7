//! A lowered system, seen through the names of its states.

use std::collections::BTreeMap;

use maxreach_core::{Dynamics, Rational, Term};
use maxreach_format::{Difference, Model};

use crate::{
    named::{Named, Times},
    sets::{self, Earlier, Scope},
    text::exact,
};

pub(crate) struct Lowered<'a> {
    dynamics: &'a Dynamics,
    named: Named,
    /// What each state holds. A timetable adds states that hold no event.
    pub(crate) holds: Vec<Option<Earlier>>,
}

impl<'a> Lowered<'a> {
    /// Checks that the states are just the start times, each under its name.
    pub(crate) fn new(model: &Model, dynamics: &'a Dynamics, scope: &Scope<'_>) -> Self {
        let label = |(event, back): Earlier| match back {
            0 => event.to_owned(),
            _ => sets::Term::Time(event, back).to_string(),
        };
        let mut left: BTreeMap<_, _> =
            scope.start_times().into_iter().map(|it| (label(it), it)).collect();
        let holds: Vec<_> =
            (0..model.states()).map(|state| left.remove(&*model.name(state))).collect();
        assert!(left.is_empty(), "no state holds {left:?}");
        let added = usize::from(scope.model.period.is_some())
            + usize::from(!scope.model.one_offs.is_empty());
        assert_eq!(holds.iter().filter(|it| it.is_none()).count(), added, "states with no event");
        assert_eq!(holds.len(), dynamics.events());
        for (state, held) in holds.iter().enumerate() {
            let history = held.filter(|&(_, back)| back > 0);
            let by_number =
                history.map(|(event, back)| (model.event(event).unwrap(), back as usize));
            assert_eq!(model.history(state), by_number);
        }
        Self { dynamics, named: scope.model.clone(), holds }
    }

    /// The states of a timetable start at 0.
    pub(crate) fn start(&self, times: &Times) -> Vec<Rational> {
        let time = |held: &Option<Earlier>| held.map_or(0, |(event, back)| times[&(event, -back)]);
        self.holds.iter().map(time).map(exact).collect()
    }

    /// The run that the reference gave as `times`, once all its times are found to be the same.
    pub(crate) fn same_run(&self, times: &Times, end: usize, steps: i64) -> Vec<Vec<Rational>> {
        let states = match self.named.mode_numbers(steps) {
            none if none.is_empty() => run(self.dynamics, self.start(times), end, steps),
            modes if end == 0 => {
                let run = self.dynamics.run_in(self.start(times), modes.into_iter());
                run.collect::<Result<_, _>>().unwrap()
            }
            modes => {
                latest_run(modes.iter().map(|&it| &self.dynamics.modes()[it]), self.start(times))
            }
        };
        for (step, now) in (0..).zip(&states) {
            for (state, held) in self.holds.iter().enumerate() {
                let Some((event, back)) = *held else { continue };
                let found = self.dynamics.has_time(state, step as u64).then_some(now[state]);
                let expected = times.get(&(event, step - back)).copied().map(exact);
                assert_eq!(found, expected, "{event}, {back} before step {step}, at end {end}");
            }
        }
        states
    }
}

/// The states from step 0 on, with all delays at one end. An ε is 0.
pub(crate) fn run(
    system: &Dynamics,
    start: Vec<Rational>,
    end: usize,
    steps: i64,
) -> Vec<Vec<Rational>> {
    if end == 0 {
        return system.run(start).take(steps as usize + 1).collect::<Result<_, _>>().unwrap();
    }
    latest_run(std::iter::repeat_n(system, steps as usize), start)
}

/// Each step takes the longest delays of its own system.
fn latest_run<'a>(
    systems: impl Iterator<Item = &'a Dynamics>,
    start: Vec<Rational>,
) -> Vec<Vec<Rational>> {
    let mut states = vec![start.into_iter().map(Some).collect::<Vec<_>>()];
    for (step, system) in systems.enumerate() {
        let now = (0..system.events()).map(|state| latest(system, state, &states[step]));
        states.push(now.collect());
    }
    states.iter().map(|state| state.iter().map(|time| time.unwrap_or_default()).collect()).collect()
}

fn latest(system: &Dynamics, state: usize, before: &[Option<Rational>]) -> Option<Rational> {
    let arrivals = system.delays_into(state).filter_map(|delay| {
        let departure = match delay.source {
            Term::Previous(source) => before[source]?,
            same_step => latest(system, same_step.event().unwrap(), before)?,
        };
        Some(departure.checked_add(delay.upper).unwrap())
    });
    arrivals.max()
}

pub(crate) fn value(of: &Difference, states: &[Vec<Rational>], step: i64) -> Rational {
    let difference = maxreach_core::Difference::new(of.left, of.right).with_offset(of.offset);
    difference.value(&states[step as usize], Some(&states[step as usize - 1])).unwrap()
}
