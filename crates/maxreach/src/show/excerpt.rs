//! The part of a run that fits a table or a picture.

use std::collections::VecDeque;

use maxreach_core::Rational;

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

/// The times of the lanes at one step. `None` is ε.
pub(crate) struct State {
    pub(crate) step: u64,
    pub(crate) times: Vec<Option<Rational>>,
}

/// Some events of a run, at its first and its last steps.
pub(crate) struct Excerpt {
    pub(crate) lanes: Vec<Lane>,
    /// The number of events that have no lane.
    pub(crate) left_out: usize,
    states: VecDeque<State>,
    room: Room,
}

impl Excerpt {
    /// An excerpt with no state yet, of a run with so many events.
    pub(crate) fn new(lanes: Vec<Lane>, events: usize, room: Room) -> Self {
        Self { left_out: events - lanes.len(), lanes, states: VecDeque::new(), room }
    }

    /// Adds a later state, given each event's time. Once there is no room, the earliest of the
    /// last steps goes.
    pub(crate) fn push(&mut self, step: u64, time: impl Fn(usize) -> Option<Rational>) {
        if self.states.len() == self.room.first_steps + self.room.last_steps {
            self.states.remove(self.room.first_steps);
        }
        let times = self.lanes.iter().map(|lane| time(lane.event)).collect();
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
