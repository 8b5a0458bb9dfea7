//! The orders in which modes may follow each other, as an automaton.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    sync::Arc,
};

use super::{Groups, Sequence, firing::before_any_cycle};
use crate::{Error, Result};

/// The transitions that are looked at before an order is taken to have a choice.
const MOST_TO_FOLLOW: usize = 1 << 24;

/// The sequences of modes that runs may take: an automaton with a mode on each transition.
///
/// Step 1 leaves state 0. It holds only the states that can be reached and that have a future, so
/// every sequence that it allows can go on for ever. Modes count from 0. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Order(Arc<Transitions>);

#[derive(Debug)]
struct Transitions {
    /// For each state, `(mode, to)` in rising order.
    leaving: Groups<(usize, usize)>,
    /// For each state, `(from, mode)`, by their modes.
    entering: Groups<(usize, usize)>,
}

impl Order {
    /// Any of so many modes at each step.
    pub fn any(modes: usize) -> Result<Self> {
        Self::automaton(0, (0..modes).map(|mode| (0, mode, 0)))
    }

    /// The pattern, again and again. Step 1 is at its beginning.
    pub fn repeating(pattern: &Sequence) -> Result<Self> {
        Self::automaton(0, pattern.transitions()?)
    }

    /// The paths from `start` along transitions `(from, mode, to)`. The states get new numbers.
    pub fn automaton(
        start: usize,
        transitions: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Result<Self> {
        let mut numbers = HashMap::from([(start, 0)]);
        let mut number = |state| {
            let next = numbers.len();
            *numbers.entry(state).or_insert(next)
        };
        let mut all: Vec<_> = transitions
            .into_iter()
            .map(|(from, mode, to)| (number(from), mode, number(to)))
            .collect();
        let mut has_future = vec![true; numbers.len()];
        let reversed: Vec<_> = all.iter().map(|&(from, _, to)| (to, from)).collect();
        before_any_cycle(numbers.len(), &reversed)
            .into_iter()
            .for_each(|it| has_future[it] = false);
        if !has_future[0] {
            return Err(Error::NoEndlessOrder);
        }
        all.retain(|&(.., to)| has_future[to]);
        let given = by_source(numbers.len(), all);

        // States with the same transitions become one, which leaves a single state for any order.
        let (mut known, mut kept) = (HashMap::from([(given.get(0), 0)]), vec![0]);
        let (mut merged, mut all) = (vec![None; given.len()], Vec::new());
        for from in 0.. {
            let Some(&state) = kept.get(from) else { break };
            for &(mode, to) in given.get(state) {
                let first = || {
                    *known.entry(given.get(to)).or_insert_with(|| {
                        kept.push(to);
                        kept.len() - 1
                    })
                };
                all.push((from, mode, *merged[to].get_or_insert_with(first)));
            }
        }
        let leaving = by_source(kept.len(), all);
        let of_state = |from| leaving.get(from).iter().map(move |&(mode, to)| (to, (from, mode)));
        let mut entering = Groups::new(kept.len(), || (0..kept.len()).flat_map(of_state));
        entering.sort_each_by_key(|&(_, mode)| mode);
        Ok(Self(Arc::new(Transitions { leaving, entering })))
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.0.leaving.len()
    }

    /// All transitions, as `(from, mode, to)`.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, usize, usize)> + Clone + '_ {
        let of_state = |from| self.leaving(from).map(move |(mode, to)| (from, mode, to));
        (0..self.states()).flat_map(of_state)
    }

    /// The transitions out of a state, as `(mode, to)`.
    #[doc(hidden)]
    pub fn leaving(&self, state: usize) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        self.0.leaving.get(state).iter().copied()
    }

    /// The transitions into a state, as `(from, mode)`, by their modes.
    #[doc(hidden)]
    pub fn entering(&self, state: usize) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        self.0.entering.get(state).iter().copied()
    }

    /// Whether steps 1, 2, … may take these modes.
    pub fn allows(&self, modes: &[usize]) -> bool {
        !self.after(vec![0], modes).is_empty()
    }

    /// The states that some modes lead to from any of `states`, in rising order.
    pub(crate) fn after(&self, states: Vec<usize>, modes: &[usize]) -> Vec<usize> {
        modes.iter().fold(states, |states, &mode| {
            let ways = states.into_iter().flat_map(|from| self.leaving(from));
            sorted(ways.filter(|way| way.0 == mode).map(|(_, to)| to).collect())
        })
    }

    /// The states from which a mode leads to any of `states`, in rising order.
    pub(crate) fn before(&self, states: &[usize], mode: usize) -> Vec<usize> {
        let ways = states.iter().flat_map(|&to| self.entering(to));
        sorted(ways.filter(|way| way.1 == mode).map(|(from, _)| from).collect())
    }

    /// Allowed modes with the fewest more after which all that can come first can come again.
    pub(crate) fn completed(&self, modes: &[usize]) -> Option<Vec<usize>> {
        let mut queue: VecDeque<_> = self.after(vec![0], modes).into();
        let mut ways: HashMap<_, _> = queue.iter().map(|&state| (state, None)).collect();
        while let Some(state) = queue.pop_front() {
            if self.leaving(0).all(|way| self.0.leaving.get(state).binary_search(&way).is_ok()) {
                let back = std::iter::successors(ways[&state], |(from, _)| ways[from]);
                let more: Vec<_> = back.map(|(_, mode)| mode).collect();
                return Some(modes.iter().chain(more.iter().rev()).copied().collect());
            }
            for (mode, to) in self.leaving(state) {
                ways.entry(to).or_insert_with(|| {
                    queue.push_back(to);
                    Some((state, mode))
                });
            }
        }
        None
    }

    /// If it allows one sequence alone: the first modes, and those that then repeat for ever. Both
    /// are as few as can be.
    pub fn without_choice(&self) -> Option<(Vec<usize>, Vec<usize>)> {
        let (mut met, mut modes, mut states, mut work) = (HashMap::new(), Vec::new(), vec![0], 0);
        while !met.contains_key(&states) {
            let mut ways = states.iter().flat_map(|&from| self.leaving(from));
            work += ways.clone().count();
            let (mode, _) = ways.next()?;
            if work > MOST_TO_FOLLOW || ways.any(|way| way.0 != mode) {
                return None;
            }
            met.insert(states.clone(), modes.len());
            modes.push(mode);
            states = self.after(states, &[mode]);
        }
        let mut first = met[&states];
        let period = least_period(&modes[first..]);
        while first > 0 && modes[first - 1] == modes[first - 1 + period] {
            first -= 1;
        }
        Some((modes[..first].to_vec(), modes[first..first + period].to_vec()))
    }

    /// The states that a `cycle` of modes leads to from any of `states`, after any number of laps.
    /// There are none if it cannot go on for ever, or if the states take too long to repeat.
    pub(crate) fn after_all_laps(&self, mut states: Vec<usize>, cycle: &[usize]) -> Vec<usize> {
        let (mut met, mut work) = (HashSet::new(), 0);
        while met.insert(states.clone()) {
            work += states.len() * (cycle.len() + 1);
            states = if work > MOST_TO_FOLLOW { Vec::new() } else { self.after(states, cycle) };
        }
        states
    }
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        self.transitions().eq(other.transitions())
    }
}

impl Eq for Order {}

/// The length of the shortest part that a cycle is a repetition of.
pub(crate) fn least_period(cycle: &[usize]) -> usize {
    let length = cycle.len();
    let repeats = |&it: &usize| length.is_multiple_of(it) && cycle[it..] == cycle[..length - it];
    (1..length).find(repeats).unwrap_or(length)
}

fn by_source(states: usize, all: Vec<(usize, usize, usize)>) -> Groups<(usize, usize)> {
    let all = sorted(all);
    Groups::new(states, || all.iter().map(|&(from, mode, to)| (from, (mode, to))))
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
