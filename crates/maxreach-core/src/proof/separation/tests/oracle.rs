//! The greatest value of a difference at one step, from the greatest run itself.
//!
//! It has no gains, phases or envelope, and reads the system by its states. With the earlier time
//! at 0, it caps every time backward, starts as late as the caps allow, and runs forward at the
//! longest delays.

use std::{cell::RefCell, collections::HashMap};

use crate::{Constraint, Difference, Rational, Runs, Term};

/// Numbers are whole multiples of this, less 1 for each strict bound that they rest on.
pub(super) const UNIT: i64 = 1_000;
/// Start times that the initial set leaves free are this far apart, unless a test says otherwise.
pub(super) const FAR_APART: i64 = 1_000_000_000 * UNIT;
const NO_CAP: i64 = i64::MAX / 2;

pub(super) fn units(value: Rational) -> i64 {
    assert_eq!(value.denominator(), 1);
    value.numerator() as i64 * UNIT
}

/// A state, how many steps before the one that waits for it, and the ends of the delay.
type Source = (usize, usize, i64, i64);

pub(super) struct Oracle {
    /// In firing order. The constant is the last state, and waits for itself.
    sources: Vec<(usize, Vec<Source>)>,
    /// For each alternative that holds a state, `[a][b]` is the most that `b − a` can be.
    starts: Vec<Vec<Vec<i64>>>,
    known: RefCell<HashMap<(Term, Term, u64), Option<i64>>>,
}

impl Oracle {
    pub(super) fn new(runs: &Runs, furthest_apart: i64) -> Self {
        let (system, zero) = (runs.dynamics(), runs.dynamics().events());
        let sources_of = |&state: &usize| {
            let source = |it: crate::Delay| {
                let (source, back) = place(it.source, zero);
                (source, back, units(it.lower), units(it.upper))
            };
            (state, system.delays_into(state).map(source).collect())
        };
        let mut sources: Vec<_> = system.firing_order().iter().map(sources_of).collect();
        sources.push((zero, vec![(zero, 1, 0, 0)]));
        let closed = |constraints: &[Constraint]| {
            let mut most = vec![vec![furthest_apart; zero + 1]; zero + 1];
            (0..=zero).for_each(|state| most[state][state] = 0);
            for c in constraints {
                let entry = &mut most[place(c.left(), zero).0][place(c.right(), zero).0];
                *entry = (-units(c.bound()) - i64::from(c.is_strict())).min(*entry);
            }
            for via in 0..=zero {
                for (a, b) in (0..=zero).flat_map(|a| (0..=zero).map(move |b| (a, b))) {
                    most[a][b] = most[a][b].min(most[a][via] + most[via][b]);
                }
            }
            (0..=zero).all(|state| most[state][state] == 0).then_some(most)
        };
        let starts = runs.initial().alternatives().filter_map(closed).collect();
        Self { sources, starts, known: RefCell::default() }
    }

    pub(super) fn has_runs(&self) -> bool {
        !self.starts.is_empty()
    }

    /// `None` if there is no run.
    pub(super) fn greatest(&self, difference: Difference, step: u64) -> Option<i64> {
        let (later, earlier) = (difference.left(), difference.right());
        let from = |start: &Vec<_>| self.greatest_from(start, later, earlier, step as usize);
        let mut known = self.known.borrow_mut();
        let most = known.entry((later, earlier, step));
        Some(
            (*most.or_insert_with(|| self.starts.iter().map(from).max()))?
                + units(difference.offset()),
        )
    }

    pub(super) fn can_hold(&self, constraint: &Constraint, step: u64) -> bool {
        let excess = self.greatest(Difference::of_constraint(constraint), step);
        excess.is_some_and(|excess| excess >= i64::from(constraint.is_strict()))
    }

    fn greatest_from(&self, start: &[Vec<i64>], later: Term, earlier: Term, last: usize) -> i64 {
        let states = self.sources.len();
        let at = |step: usize, (state, back): (usize, usize)| (step - back) * states + state;
        let mut caps = vec![NO_CAP; (last + 1) * states];
        caps[at(last, place(earlier, states - 1))] = 0;
        for step in (1..=last).rev() {
            for (state, sources) in self.sources.iter().rev() {
                for &(source, back, lower, _) in sources {
                    let (cap, source) = (caps[at(step, (*state, 0))], at(step, (source, back)));
                    caps[source] = caps[source].min(cap - lower);
                }
            }
        }
        let latest = |b: usize| (0..states).map(|a| caps[a] + start[a][b]).min();
        let mut times: Vec<_> = (0..states).map(latest).collect();
        times.resize(caps.len(), None);
        for step in 1..=last {
            for (state, sources) in &self.sources {
                let arrival = |&(source, back, _, upper): &Source| {
                    Some(times[at(step, (source, back))]? + upper)
                };
                let (time, here) =
                    (sources.iter().filter_map(arrival).max(), at(step, (*state, 0)));
                times[here] = time.map(|time| time.min(caps[here]));
            }
        }
        times[at(last, place(later, states - 1))].unwrap()
    }
}

fn place(term: Term, zero: usize) -> (usize, usize) {
    (term.event().unwrap_or(zero), usize::from(matches!(term, Term::Previous(_))))
}
