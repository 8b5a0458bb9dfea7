//! Some modes in a row, as one step of a system that has none.
//!
//! Each node has a copy for each *position* in the row. An arc reads the copy as many positions back
//! as it holds tokens, which lies a lap further back each time that it passes the row's beginning.
//! So lap `n` holds the steps up to `n × period`, and lap 0 is the start.
//!
//! Invariant: the runs of the two systems from matching starts have the same times, copy by copy.

use super::runs::{MAX_STEP, Runs};
use crate::{
    Constraint, Dynamics, Error, EventGraph, ModeTest, Place, Result, Set, Term, Timetable, Wait,
};

/// An order with no choice is decided lap by lap if it repeats within this many steps. Each place in
/// a lap is a question of its own. Stored proofs rest on this number.
const LONGEST_ONLY_CYCLE: usize = 1 << 10;
/// The nodes and arcs of all copies.
const MOST_COPIED: usize = 1 << 24;

/// A first step, and a last one unless there is no end.
pub(crate) type Steps = (u64, Option<u64>);

pub(crate) struct Lap {
    pub(crate) whole: Dynamics,
    modes: Vec<usize>,
    /// So many of the modes repeat. The others branch off after each lap, and nothing waits for them.
    period: usize,
    /// Whether the modes before the first are those of the lap before. If not, they are unknown.
    repeats: bool,
    pub(crate) system: Dynamics,
}

impl Lap {
    /// Modes that are taken once, as lap 1. With none, only lap 0 has a meaning.
    pub(crate) fn of_steps(whole: &Dynamics, modes: &[usize]) -> Result<Self> {
        let any = whole.order().and_then(|it| it.leaving(0).next()).map(|(mode, _)| mode);
        let modes = if modes.is_empty() { any.as_slice() } else { modes };
        Self::new(whole, modes, modes.len(), false)
    }

    /// The same for so many steps of a system that has no modes.
    pub(crate) fn of_alike_steps(whole: &Dynamics, steps: u64) -> Result<Self> {
        whole.require_one_mode("a row of like steps")?;
        let steps = steps.clamp(1, MOST_COPIED as u64) as usize;
        Self::new(whole, &vec![0; steps], steps, false)
    }

    /// Modes of which the first `period` repeat.
    pub(crate) fn repeating(whole: &Dynamics, modes: &[usize], period: usize) -> Result<Self> {
        Self::new(whole, modes, period, true)
    }

    /// The only order of a system, if it has no other and repeats from step 1 on.
    pub(crate) fn of_only_order(whole: &Dynamics) -> Result<Option<Self>> {
        let only = whole.order().and_then(|order| order.without_choice());
        let only =
            only.filter(|(first, cycle)| first.is_empty() && cycle.len() <= LONGEST_ONLY_CYCLE);
        only.map(|(_, cycle)| Self::repeating(whole, &cycle, cycle.len())?.on_time()).transpose()
    }

    fn new(whole: &Dynamics, modes: &[usize], period: usize, repeats: bool) -> Result<Self> {
        let nodes = whole.nodes();
        let all = if whole.order().is_some() { whole.modes() } else { std::slice::from_ref(whole) };
        if !(1..=modes.len()).contains(&period) || modes.iter().any(|&mode| mode >= all.len()) {
            return Err(Error::BadWitness("the order does not allow its modes"));
        }
        if modes.iter().map(|&mode| nodes + all[mode].arc_count()).sum::<usize>() >= MOST_COPIED {
            return Err(Error::MemoryBudget("the steps in a row"));
        }
        let (whole, modes, system) = (whole.clone(), modes.to_vec(), whole.clone());
        let mut lap = Self { whole, modes, period, repeats, system };
        let (mut shortest, mut longest) = (Vec::new(), Vec::new());
        for (position, &mode) in lap.modes.iter().enumerate() {
            for node in 0..nodes {
                for Wait { from, tokens, lower, upper } in all[mode].arcs_into(node) {
                    let (from, laps) = lap.copy((from, tokens as usize), position);
                    let place =
                        |delay| Place::new(from, position * nodes + node, delay, laps as u32);
                    shortest.push(place(lower));
                    longest.push(place(upper));
                }
            }
        }
        let graph = |places| EventGraph::new(nodes * lap.modes.len(), places);
        let mut system = Dynamics::of_uncertain_graph(&graph(shortest)?, &graph(longest)?)?;
        if let Some(limit) = lap.whole.limit() {
            system = system.limited(limit.copied(nodes, lap.modes.len()));
        }
        lap.system = lap.deepened(&system)?;
        Ok(lap)
    }

    /// For runs from the true start. Under a timetable the clock's copies get entries, which they
    /// meet anyway, so that the engines see how late a node can be.
    pub(crate) fn on_time(mut self) -> Result<Self> {
        let Some((given, clock)) = self.whole.timetable().zip(self.whole.clock()) else {
            return Ok(self);
        };
        let periods = |count: usize| given.period().checked_mul((count as i64).into());
        let mut timetable = Timetable::new(periods(self.period)?);
        for back in 0..self.period {
            let (copy, _) = self.copy((clock, back), self.period - 1);
            timetable = timetable.with_entry(copy, -periods(back)?);
        }
        self.system = self.deepened(&self.system.with_timetable(timetable)?)?;
        Ok(self)
    }

    fn deepened(&self, system: &Dynamics) -> Result<Dynamics> {
        let held = (0..self.whole.states()).filter_map(|state| self.whole.origin(state));
        let mut depths: Vec<_> = held.map(|time| self.copy(time, self.period - 1)).collect();
        depths.sort_unstable_by_key(|&(copy, laps)| (copy, std::cmp::Reverse(laps)));
        system.with_history(depths.into_iter().filter(|&(_, laps)| laps > 0))
    }

    /// The copy that holds a node so many steps before a position, and how many laps back.
    fn copy(&self, (node, back): (usize, usize), position: usize) -> (usize, usize) {
        let laps = back.saturating_sub(position).div_ceil(self.period);
        ((position + laps * self.period - back) * self.whole.nodes() + node, laps)
    }

    pub(crate) fn modes(&self) -> &[usize] {
        &self.modes
    }

    /// A term of the whole system, at the step of a position.
    pub(crate) fn term(&self, term: Term, position: usize) -> Term {
        let copy = self.whole.term_origin(term).map(|time| self.copy(time, position));
        copy.and_then(|(copy, laps)| self.system.term(copy, laps)).unwrap_or(term)
    }

    /// A start time of the copies as one of the whole system.
    pub(crate) fn start_time(&self, term: Term) -> Term {
        let nodes = self.whole.nodes();
        let own = self.system.term_origin(term).filter(|it| it.0 < self.period * nodes);
        let back = |(copy, laps): (usize, usize)| (laps + 1) * self.period - 1 - copy / nodes;
        own.and_then(|it| self.whole.term(it.0 % nodes, back(it))).unwrap_or(Term::Zero)
    }

    pub(crate) fn constraints(&self, given: &[Constraint], position: usize) -> Vec<Constraint> {
        let on_times = given.iter().filter(|it| it.mode_test().is_none());
        on_times.map(|it| it.with_terms(|term| self.term(term, position))).collect()
    }

    /// Whether a test can hold at the step of a position.
    fn passes(&self, test: ModeTest, position: usize) -> bool {
        let (copy, laps) = self.copy((0, test.back), position);
        (laps > 0 && !self.repeats) || test.holds(self.modes[copy / self.whole.nodes()])
    }

    /// A set of the whole system, at the step of a position.
    pub(crate) fn set(&self, set: &Set, position: usize) -> Set {
        let can_hold = |all: &&[Constraint]| {
            all.iter().filter_map(Constraint::mode_test).all(|test| self.passes(test, position))
        };
        Set::any_of(set.alternatives().filter(can_hold).map(|all| self.constraints(all, position)))
    }

    /// The runs that start in a set of the whole system. Its alternatives keep their positions.
    pub(crate) fn runs(&self, initial: &Set) -> Result<Runs> {
        Runs::new(self.system.clone(), self.set(initial, self.period - 1))
    }

    /// The step at which a position comes in a lap.
    pub(crate) fn step(&self, lap: u128, position: usize) -> u128 {
        let period = self.period as u128;
        lap.saturating_mul(period).saturating_add(position as u128 + 1).saturating_sub(period)
    }

    /// The lap and the position of a step.
    pub(crate) fn place(&self, step: u128) -> (u128, usize) {
        let period = self.period as u128;
        (step.div_ceil(period), ((step % period + period - 1) % period) as usize)
    }

    /// The laps in which a position is one of some steps, if there are any.
    pub(crate) fn laps(&self, (first, last): Steps, position: usize) -> Option<Steps> {
        let (period, ahead) = (self.period as u64, (self.period - 1 - position) as u64);
        let first = first.saturating_add(ahead).div_ceil(period);
        let last = last.map(|last| last.saturating_add(ahead) / period);
        (first <= last.unwrap_or(MAX_STEP)).then_some((first, last))
    }
}
