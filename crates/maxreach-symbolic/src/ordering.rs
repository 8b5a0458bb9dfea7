//! The mode of each step, and the order's automaton, as formulas.
//!
//! Each step is in exactly one mode and ends in some state. A state is only true if a transition
//! in that mode leads to it from one that is true, so the modes spell a path. Going backward, that
//! path starts anywhere: [`Ordering::start`] belongs to the initial set.

use maxreach_core::{Direction, Order, Result};
use maxreach_logic::Formula;

use crate::variables::{Choice, Variables};

pub(crate) struct Ordering<'a> {
    order: &'a Order,
    direction: Direction,
    /// The states that the last step can end in. Going backward, these are all.
    states: Vec<usize>,
    /// The modes that each step from 1 can take. Going backward, one list is for all steps.
    modes: Vec<Vec<usize>>,
}

impl<'a> Ordering<'a> {
    pub(crate) fn new(order: &'a Order, direction: Direction) -> Self {
        let (states, modes) = match direction {
            Direction::Forward => (vec![0], Vec::new()),
            Direction::Backward => {
                ((0..order.states()).collect(), vec![sorted(order.transitions().map(|it| it.1))])
            }
        };
        Self { order, direction, states, modes }
    }

    /// The modes that a step can take, in rising order.
    pub(crate) fn modes(&self, step: i64) -> &[usize] {
        let nth = if self.direction == Direction::Forward { step - 1 } else { 0 };
        usize::try_from(nth).ok().and_then(|nth| self.modes.get(nth)).map_or(&[], Vec::as_slice)
    }

    /// The formula of one more step, at the end that moves.
    pub(crate) fn extend(&mut self, step: i64, variables: &mut Variables) -> Result<Formula> {
        let (order, before) = (self.order, self.states.clone());
        let of_state = |&from: &usize| order.leaving(from).map(move |(mode, to)| (to, from, mode));
        let ways = sorted(before.iter().flat_map(of_state));
        if self.direction == Direction::Forward {
            self.states = sorted(ways.iter().map(|way| way.0));
            self.modes.push(sorted(ways.iter().map(|way| way.2)));
        }
        let modes = variables.modes(step, self.modes(step))?;
        let mut parts = vec![Formula::Or(modes.clone())];
        at_most_one(&modes, &mut parts);
        if before.len() == 1 && self.states.len() == 1 {
            return Ok(Formula::And(parts));
        }
        let mut ends = Vec::new();
        for &state in &self.states {
            let into = &ways[ways.partition_point(|way| way.0 < state)..];
            let taken = into.iter().take_while(|way| way.0 == state).map(|&(_, from, mode)| {
                let mut both = variables.modes(step, &[mode])?;
                if before.len() > 1 {
                    both.push(variables.choice(step - 1, Choice::State(from))?);
                }
                Ok(Formula::And(both))
            });
            let taken = Formula::Or(taken.collect::<Result<_>>()?);
            let end = variables.choice(step, Choice::State(state))?;
            parts.push(end.clone().implies(taken));
            ends.push(end);
        }
        parts.push(Formula::Or(ends));
        Ok(Formula::And(parts))
    }

    /// What says that the order starts at this step. Going forward, the steps say it themselves.
    pub(crate) fn start(&self, step: i64, variables: &mut Variables) -> Result<Vec<Formula>> {
        let others = if self.direction == Direction::Backward { self.order.states() } else { 1 };
        (1..others).map(|state| Ok(!variables.choice(step, Choice::State(state))?)).collect()
    }
}

/// Halving takes `n log n` literals, where pairs would take `n²`.
fn at_most_one(among: &[Formula], parts: &mut Vec<Formula>) {
    if among.len() > 1 {
        let halves = <[_; 2]>::from(among.split_at(among.len() / 2));
        parts.push(Formula::or(halves.map(|half| Formula::and(half.iter().map(|it| !it.clone())))));
        halves.iter().for_each(|half| at_most_one(half, parts));
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
