//! Synchronous and cyclo-static dataflow graphs, one iteration to a step.
//!
//! An iteration leaves each channel with as many tokens as it had. The time at which each of them
//! is there is a max-plus linear function of the times of the initial ones. `firings` states that
//! function as a graph, which is linear in the tokens, and `iteration` as a matrix, which is
//! quadratic in them but holds no firing.

mod firings;
mod iteration;
mod phases;
mod repetitions;
mod tokens;
mod xml;

use std::sync::Arc;

use maxreach_core::Rational;

use self::firings::Firings;
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::{Delays, Events, NamedModel, describe_cycle},
};

#[derive(Debug)]
struct Dataflow {
    actors: Vec<Actor>,
    channels: Vec<Channel>,
}

#[derive(Debug)]
struct Actor {
    name: String,
    phases: usize,
    times: PerPhase<Rational>,
}

#[derive(Debug)]
struct Channel {
    name: String,
    source: usize,
    target: usize,
    produced: PerPhase<u64>,
    consumed: PerPhase<u64>,
    tokens: usize,
    role: Role,
}

/// At which moments of its firings a channel's tokens are made and taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// Made at an end, and taken at a start. Every channel of the file is so.
    Data,
    /// From each start of an actor to its next.
    Starts,
    /// From each end of an actor to its next.
    Ends,
}

/// A value for each phase, or one for all of them.
#[derive(Debug)]
struct PerPhase<T>(Vec<T>);

impl<T: Copy> PerPhase<T> {
    fn at(&self, firing: usize) -> T {
        self.0[firing % self.0.len()]
    }
}

pub(super) fn read(text: &str) -> Result<NamedModel> {
    let (mut graph, mut notes) = xml::read(text)?;
    notes.extend(graph.keep_phases_in_order());
    if graph.actors.is_empty() {
        return Err(Error::new(ErrorKind::Shape, "the graph has no actors"));
    }
    let firings = Firings::of(graph)?;
    notes.extend(firings.tokens.note());
    let names = firings.tokens.names(&firings.graph)?;
    let events = Events { names, tasks: firings.tasks.clone(), ..Events::default() };
    Ok(NamedModel::new(events, Delays::derived(Arc::new(firings))?).with_notes(notes))
}

impl Dataflow {
    /// Takes actors, each of which waits for the one before it.
    fn deadlock(&self, cycle: &[usize]) -> Error {
        let cycle = describe_cycle(cycle, |actor| shown(&self.actors[actor].name));
        let message =
            format!("deadlock: the cycle {cycle} holds too few initial tokens for one iteration");
        Error::new(ErrorKind::Deadlock, message)
    }

    /// An actor's firings start in order, even those that take no token, and they end in order, as
    /// in SDF3. So tokens enter a channel in the order of their times. Where no channel sees to
    /// that, one is added.
    fn keep_phases_in_order(&mut self) -> Vec<String> {
        let is_sequential = self.with_self_loop(Channel::is_sequential);
        let parts_laps = self.with_self_loop(Channel::parts_laps);
        let overlapping = (0..self.actors.len())
            .filter(|&actor| self.actors[actor].phases > 1 && !is_sequential[actor]);
        let overlapping: Vec<_> = overlapping.collect();
        let can_overtake = |&actor: &usize| {
            let times = &self.actors[actor].times.0;
            !times.is_sorted() || (times.last() > times.first() && !parts_laps[actor])
        };
        let overtaking: Vec<_> = overlapping.iter().copied().filter(can_overtake).collect();
        let orders = [
            (overlapping, Role::Starts, "start", "whose phases may overlap"),
            (overtaking, Role::Ends, "end", "in which a short phase could overtake a long one"),
        ];
        let mut notes = Vec::new();
        for (actors, role, moment, which) in orders {
            let first = self.channels.len();
            self.channels.extend(actors.into_iter().map(|actor| Channel {
                name: format!("{}_{moment}", self.actors[actor].name),
                source: actor,
                target: actor,
                produced: PerPhase(vec![1]),
                consumed: PerPhase(vec![1]),
                tokens: 1,
                role,
            }));
            notes.extend(self.channels.get(first).map(|Channel { name, .. }| {
                format!(
                    "an actor {which} gets an event for its last {moment}, such as {}",
                    shown(name)
                )
            }));
        }
        notes
    }

    /// For each actor, whether a channel of this sort leads from it to itself.
    fn with_self_loop(&self, is_wanted: impl Fn(&Channel) -> bool) -> Vec<bool> {
        let mut has_one = vec![false; self.actors.len()];
        for channel in self.channels.iter().filter(|it| it.source == it.target && it.tokens > 0) {
            has_one[channel.source] |= is_wanted(channel);
        }
        has_one
    }
}

impl Channel {
    /// As a self-loop: whether each firing waits for the one before it.
    fn is_sequential(&self) -> bool {
        self.produced.0.iter().chain(&self.consumed.0).all(|&rate| rate == self.tokens as u64)
    }

    /// As a self-loop: whether the first phase waits for the end of the last.
    fn parts_laps(&self) -> bool {
        self.consumed.at(0) == self.tokens as u64 && self.produced.0.last() > Some(&0)
    }
}
