//! Lists every run in whole numbers, which are enough where all bounds are weak and whole.

use std::collections::BTreeSet;

use crate::{Constraint, Dynamics, Rational, Runs, Term};

pub(super) type State = Vec<Option<i64>>;

fn whole(value: Rational) -> i64 {
    assert_eq!(value.denominator(), 1);
    value.numerator() as i64
}

/// Every way to give each of `order` one of its choices. `None` if there are too many.
fn all_ways(
    length: usize,
    order: &[usize],
    choices: impl Fn(usize, &State) -> Vec<Option<i64>>,
) -> Option<Vec<State>> {
    order.iter().try_fold(vec![vec![None; length]], |states, &at| {
        let each = |state: State| {
            let with = |time| [&state[..at], &[time], &state[at + 1..]].concat();
            choices(at, &state).into_iter().map(with).collect::<Vec<_>>()
        };
        Some(states.into_iter().flat_map(each).collect::<Vec<_>>()).filter(|all| all.len() < 300)
    })
}

/// Each alternative of the initial set must be a box. There are none if there are too many.
pub(super) fn starts(runs: &Runs) -> BTreeSet<State> {
    let system = runs.dynamics();
    let of_box = |bounds: &[Constraint]| {
        let end = |is_end: &dyn Fn(&Constraint) -> bool| {
            whole(bounds.iter().find(|c| is_end(c)).unwrap().bound())
        };
        all_ways(system.events(), system.firing_order(), |state, _| {
            let low = end(&|c| c.left() == Term::Event(state));
            (low..=-end(&|c| c.right() == Term::Event(state))).map(Some).collect()
        })
    };
    let all: Option<Vec<_>> = runs.initial().alternatives().map(of_box).collect();
    all.into_iter().flatten().flatten().collect()
}

pub(super) fn next_states(system: &Dynamics, before: &State) -> Option<Vec<State>> {
    all_ways(system.events(), system.firing_order(), |state, now| {
        let mut ends = [None; 2];
        for delay in system.delays_into(state) {
            let read = if matches!(delay.source, Term::Event(_)) { now } else { before };
            let source = read[delay.source.event().unwrap()];
            ends[0] = ends[0].max(source.map(|time| time + whole(delay.lower)));
            ends[1] = ends[1].max(source.map(|time| time + whole(delay.upper)));
        }
        ends[0].zip(ends[1]).map_or(vec![None], |(low, high)| (low..=high).map(Some).collect())
    })
}

pub(super) fn exact(state: &State) -> Vec<Rational> {
    state.iter().map(|time| time.unwrap_or(0).into()).collect()
}

/// For each step from 0: the pairs of a state and the one before it. It stops early if they get
/// too many.
pub(crate) fn steps(runs: &Runs, through: u64) -> Vec<Vec<[Vec<Rational>; 2]>> {
    let mut pairs: BTreeSet<_> = starts(runs).into_iter().map(|it| [it.clone(), it]).collect();
    let mut steps = Vec::new();
    while steps.len() as u64 <= through && !pairs.is_empty() {
        steps.push(pairs.iter().map(|pair| pair.each_ref().map(exact)).collect());
        let states: BTreeSet<_> =
            std::mem::take(&mut pairs).into_iter().map(|[now, _]| now).collect();
        for before in states {
            match next_states(runs.dynamics(), &before) {
                Some(next) if pairs.len() < 300 => {
                    pairs.extend(next.into_iter().map(|now| [now, before.clone()]))
                }
                _ => return steps,
            }
        }
    }
    steps
}
