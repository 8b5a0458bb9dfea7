//! The part of a run that fits a table or a picture.

use std::collections::{BTreeSet, VecDeque};

use maxreach_core::{Rational, Result, Set, Witness};

use crate::input::Input;

/// How many delays may be added up only to show more of a run's last steps.
const STEPPING_BUDGET: u64 = 2_000_000;

/// How much of a run there is room for.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(crate) events: usize,
    pub(crate) first_steps: usize,
    pub(crate) last_steps: usize,
}

/// An event that is shown.
pub(crate) struct Lane {
    pub(crate) event: usize,
    pub(crate) name: String,
    pub(crate) in_target: bool,
}

/// The times of the lanes at one step.
pub(crate) struct State {
    pub(crate) step: u64,
    pub(crate) times: Vec<Rational>,
}

/// Some events of a run, at its first and its last steps.
pub(crate) struct Excerpt {
    pub(crate) lanes: Vec<Lane>,
    /// The number of events that have no lane.
    pub(crate) left_out: usize,
    states: VecDeque<State>,
    room: Room,
}

/// At most `most` events in the model's order. Those of the target are the last to be left out.
pub(crate) fn lanes(input: &Input, target: Option<&Set>, most: usize) -> Vec<Lane> {
    let watched = target.map(|target| input.events_of(target)).unwrap_or_default();
    let others = (0..input.names().len()).filter(|event| !watched.contains(event));
    let shown: BTreeSet<_> = watched.iter().copied().chain(others).take(most).collect();
    let lane =
        |event| Lane { event, name: input.short_name(event), in_target: watched.contains(&event) };
    shown.into_iter().map(lane).collect()
}

impl Excerpt {
    /// An excerpt with no state yet.
    pub(crate) fn new(input: &Input, target: Option<&Set>, room: Room) -> Self {
        let lanes = lanes(input, target, room.events);
        Self { left_out: input.names().len() - lanes.len(), lanes, states: VecDeque::new(), room }
    }

    /// A witness may end at step 10¹⁸, so only its start and its last two states are certain to
    /// be here.
    pub(crate) fn of_witness(
        input: &Input,
        target: &Set,
        witness: &Witness,
        room: Room,
    ) -> Result<Self> {
        let mut excerpt = Self::new(input, Some(target), room);
        let (last, affordable) = (witness.step(), STEPPING_BUDGET / input.arcs().max(1) as u64);
        let walked = if last <= affordable.max((room.first_steps + room.last_steps) as u64) {
            last
        } else {
            room.first_steps as u64
        };
        let stored_from = last.saturating_sub(1);
        for (step, state) in (0..walked.min(stored_from)).zip(witness.states()) {
            excerpt.push(step, &state?);
        }
        if let Some(before) = witness.before_end() {
            excerpt.push(stored_from, before);
        }
        excerpt.push(last, witness.end());
        Ok(excerpt)
    }

    /// Adds a later state. Once there is no room, the earliest of the last steps goes.
    pub(crate) fn push(&mut self, step: u64, state: &[Rational]) {
        if self.states.len() == self.room.first_steps + self.room.last_steps {
            self.states.remove(self.room.first_steps);
        }
        let times = self.lanes.iter().map(|lane| state[lane.event]).collect();
        self.states.push_back(State { step, times });
    }

    /// Drops a state from the middle, unless only the first and the last two are left.
    pub(crate) fn narrow(&mut self) -> bool {
        let gap = (1..self.states.len()).find(|&at| self.states[at].step != at as u64);
        let head = gap.unwrap_or(self.states.len() / 2);
        let victim = if head > 1 && 2 * head >= self.states.len() { head - 1 } else { head };
        self.states.len() > 3 && self.states.remove(victim.min(self.states.len() - 3)).is_some()
    }

    pub(crate) fn shows(&self, step: u64) -> bool {
        self.states.iter().any(|state| state.step == step)
    }

    /// The states, in groups of consecutive steps.
    pub(crate) fn stretches(&self) -> Vec<Vec<&State>> {
        let states: Vec<_> = self.states.iter().collect();
        states.chunk_by(|state, next| state.step + 1 == next.step).map(<[_]>::to_vec).collect()
    }
}
