//! Synchronous and cyclo-static dataflow graphs, as the matrix of one iteration.
//!
//! An iteration leaves each channel with as many tokens as it had. The time at which each of them
//! is there is a max-plus linear function of the times of the initial ones.

mod iteration;
mod repetitions;
mod xml;

use maxreach_core::Rational;

use crate::{Error, ErrorKind, Model, Result, error::shown, limits, names::Names};

struct Dataflow {
    actors: Vec<Actor>,
    channels: Vec<Channel>,
}

struct Actor {
    name: String,
    phases: usize,
    times: PerPhase<Rational>,
}

struct Channel {
    name: String,
    source: usize,
    target: usize,
    produced: PerPhase<u64>,
    consumed: PerPhase<u64>,
    tokens: usize,
    /// Its tokens are made when a firing starts, not when it ends.
    from_start: bool,
}

/// A value for each phase, or one for all of them.
struct PerPhase<T>(Vec<T>);

impl<T: Copy> PerPhase<T> {
    fn at(&self, firing: usize) -> T {
        self.0[firing % self.0.len()]
    }
}

pub(super) fn read(text: &str) -> Result<Model> {
    let (mut graph, mut notes) = xml::read(text)?;
    notes.extend(graph.keep_phases_in_order());
    let tokens = graph.channels.iter().map(|channel| channel.tokens).fold(0, usize::saturating_add);
    limits::check(tokens, limits::DENSE_EVENTS, "initial tokens")?;
    let matrix = iteration::matrix(&graph, repetitions::firings(&graph)?)?;
    if tokens == 0 {
        let message = "no channel holds an initial token, so nothing links one iteration to the \
                       next; give an actor a channel to itself with one token";
        return Err(Error::new(ErrorKind::Model, message));
    }
    let groups = graph.channels.iter().map(|channel| (&*channel.name, channel.tokens));
    Ok(Model::of_matrix(matrix, None, Some(Names::of_groups(groups)?))?.with_notes(notes))
}

impl Dataflow {
    /// A phase starts no earlier than the one before it, even if it takes no token. Where no
    /// channel sees to that, one is added.
    fn keep_phases_in_order(&mut self) -> Option<String> {
        let mut is_ordered: Vec<_> = self.actors.iter().map(|actor| actor.phases == 1).collect();
        for channel in &self.channels {
            let mut rates = channel.produced.0.iter().chain(&channel.consumed.0);
            is_ordered[channel.source] |= channel.source == channel.target
                && channel.tokens > 0
                && rates.all(|&rate| rate == channel.tokens as u64);
        }
        let stated = self.channels.len();
        for actor in (0..self.actors.len()).filter(|&actor| !is_ordered[actor]) {
            self.channels.push(Channel {
                name: format!("{}_start", self.actors[actor].name),
                source: actor,
                target: actor,
                produced: PerPhase(vec![1]),
                consumed: PerPhase(vec![1]),
                tokens: 1,
                from_start: true,
            });
        }
        self.channels.get(stated).map(|first| {
            format!(
                "an actor whose phases may overlap gets an event for its last start, such as {}",
                shown(&first.name)
            )
        })
    }
}
