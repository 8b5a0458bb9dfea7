//! Synchronous and cyclo-static dataflow graphs, one iteration to a step.
//!
//! An iteration leaves each channel with as many tokens as it had. The time at which each of them
//! is there is a max-plus linear function of the times of the initial ones. `firings` states that
//! function as a graph, which is linear in the tokens, and `iteration` as a matrix, which is
//! quadratic in them but holds no firing. `scenarios` makes a mode of each of several graphs.

mod capacities;
mod firings;
mod iteration;
mod phases;
mod repetitions;
mod scenarios;
mod tokens;
mod write;
mod xml;

use std::collections::HashSet;

use maxreach_core::Rational;

use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::{Derived, NamedModel, describe_cycle},
};

#[derive(Clone, Debug)]
struct Dataflow {
    actors: Vec<Actor>,
    channels: Vec<Channel>,
}

#[derive(Clone, Debug)]
struct Actor {
    name: String,
    phases: usize,
    times: PerPhase<Rational>,
    /// Where its times vary, the most that a firing takes.
    longest: Option<PerPhase<Rational>>,
}

#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
struct PerPhase<T>(Vec<T>);

impl Actor {
    fn longest(&self) -> &PerPhase<Rational> {
        self.longest.as_ref().unwrap_or(&self.times)
    }
}

impl<T: Copy> PerPhase<T> {
    fn at(&self, firing: usize) -> T {
        self.0[firing % self.0.len()]
    }
}

pub(super) fn read(text: &str) -> Result<NamedModel> {
    let document = xml::parse(text.trim_start())?;
    let element = xml::graph(&document)?;
    if element.has_tag_name("fsmsadf") {
        return scenarios::read(element);
    }
    let (graph, notes) = xml::read(element)?;
    drop(document);
    if graph.actors.is_empty() {
        return Err(Error::new(ErrorKind::Shape, "the graph has no actors"));
    }
    let Derived { events, delays, notes: more } = firings::derive(graph)?;
    Ok(NamedModel::new(events, delays).with_notes(notes).with_notes(more))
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
    /// that, one is added after all others.
    fn keep_firings_in_order(&mut self) -> Vec<String> {
        let with_data = |is_wanted: fn(&Channel) -> bool| {
            self.with_self_loop(|it| it.role == Role::Data && is_wanted(it))
        };
        let (is_sequential, parts_laps) =
            (with_data(Channel::is_sequential), with_data(Channel::parts_laps));
        let lacking = |role, needs_it: &dyn Fn(usize, &Actor) -> bool| {
            let has_it = self.with_self_loop(|it| it.role == role);
            let may_overlap = (0..self.actors.len()).filter(|&at| !is_sequential[at]);
            may_overlap.filter(|&at| !has_it[at] && needs_it(at, &self.actors[at])).collect()
        };
        let can_overtake = |at: usize, Actor { times: PerPhase(times), longest, .. }: &Actor| {
            longest.is_some()
                || !times.is_sorted()
                || (times.last() > times.first() && !parts_laps[at])
        };
        let overlapping: Vec<_> = lacking(Role::Starts, &|_, actor| actor.phases > 1);
        let overtaking = lacking(Role::Ends, &can_overtake);
        let orders = [
            (overlapping, Role::Starts, "start", "whose phases may overlap"),
            (overtaking, Role::Ends, "end", "in which a short firing could overtake a long one"),
        ];
        let taken: HashSet<_> = self.channels.iter().map(|it| it.name.clone()).collect();
        let unused = |mut name: String| {
            while taken.contains(&name) {
                name.push('_');
            }
            name
        };
        let mut notes = Vec::new();
        for (actors, role, moment, which) in orders {
            let first = self.channels.len();
            self.channels.extend(actors.into_iter().map(|actor| Channel {
                name: unused(format!("{}_{moment}", self.actors[actor].name)),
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
    /// As a self-loop: whether each start waits for the firing before it.
    fn is_sequential(&self) -> bool {
        let mut rates = self.produced.0.iter().chain(&self.consumed.0);
        self.role != Role::Ends && rates.all(|&rate| rate == self.tokens as u64)
    }

    /// As a self-loop: whether the first phase waits for the end of the last.
    fn parts_laps(&self) -> bool {
        self.consumed.at(0) == self.tokens as u64 && self.produced.0.last() > Some(&0)
    }
}
