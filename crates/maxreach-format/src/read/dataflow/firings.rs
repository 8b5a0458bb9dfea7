//! One iteration as an event graph.
//!
//! Its nodes are the events of the tokens, then the start of each firing, actor by actor, and then
//! the end of each actor's last firing. Where a firing's end waits for the one before it, the other
//! ends follow. A channel is a queue, so an arc joins whatever supplies a position in it to whatever
//! takes that position.

use std::{collections::HashMap, ops::Range, sync::OnceLock};

use maxreach_core::{Dynamics, EventGraph, Matrix, Place, Rational};

use super::{
    Channel, Dataflow, Role, iteration, repetitions,
    tokens::{Tokens, totals},
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    model::Graph,
    names::{closest, identity},
    read::watch,
    set::quoted,
};

/// A dataflow graph, with the numbers of its firings.
#[derive(Debug)]
pub(crate) struct Firings {
    pub(super) graph: Dataflow,
    pub(super) tokens: Tokens,
    counts: Vec<usize>,
    /// The node of each actor's first firing, and the first node after all firings.
    firsts: Vec<usize>,
    /// The same for the ends of firings before an actor's last. Most actors have no such nodes.
    first_ends: Vec<usize>,
    matrix: OnceLock<Result<Matrix>>,
    system: OnceLock<Result<Dynamics>>,
}

impl Firings {
    pub(super) fn of(graph: Dataflow) -> Result<Self> {
        let counts = repetitions::firings(&graph)?;
        let ends = graph.channels.iter().flat_map(|channel| [channel.source, channel.target]);
        iteration::check_work(ends.map(|actor| counts[actor]).fold(0, usize::saturating_add))?;
        let tokens = Tokens::of(&graph, &counts)?;
        let mut firsts = vec![tokens.events];
        counts.iter().for_each(|count| firsts.push(firsts[firsts.len() - 1] + count));
        let mut first_ends = vec![firsts[counts.len()] + counts.len()];
        for (count, has_ends) in counts.iter().zip(graph.with_self_loop(|it| it.role == Role::Ends))
        {
            first_ends
                .push(first_ends[first_ends.len() - 1] + if has_ends { count - 1 } else { 0 });
        }
        let (matrix, system) = (OnceLock::new(), OnceLock::new());
        Ok(Self { graph, tokens, counts, firsts, first_ends, matrix, system })
    }

    /// Whether the matrix is the better form.
    pub(crate) fn has_few_tokens(&self) -> bool {
        (1..=limits::FEW_TOKENS).contains(&self.tokens.count)
    }

    /// The matrix over the tokens. The first call builds it.
    pub(crate) fn matrix(&self) -> Result<&Matrix> {
        let build = || {
            limits::check(self.tokens.count, limits::DENSE_EVENTS, "initial tokens for a matrix")?;
            if self.tokens.count == 0 {
                let message = "no channel holds an initial token, so there is no matrix";
                return Err(Error::new(ErrorKind::Model, message));
            }
            iteration::matrix(&self.graph, &self.counts)
        };
        self.matrix.get_or_init(build).as_ref().map_err(Error::clone)
    }

    /// The system of [`Self::arcs`]. The first call builds it.
    pub(crate) fn system(&self) -> Result<&Dynamics> {
        let build = || Ok(Dynamics::of_graph(self.arcs()?.lower())?);
        self.system.get_or_init(build).as_ref().map_err(Error::clone)
    }

    pub(crate) fn arcs(&self) -> Result<Graph> {
        let (mut places, mut first_event) = (Vec::new(), 0);
        for (channel, firsts) in self.graph.channels.iter().zip(&self.tokens.firsts) {
            let held = channel.tokens as u128;
            // Each item has the position in the queue at which it ends.
            let ends = firsts.iter().skip(1).chain(firsts.first().map(|_| &channel.tokens));
            let events = ends.map(|&end| end as u128).zip(first_event..);
            let made = totals(&channel.produced, self.counts[channel.source]).enumerate();
            let supplies = events.clone().map(|(end, event)| (end, event, Rational::ZERO, 1));
            let supplies = supplies.chain(made.map(|(nth, total)| {
                let (node, delay) = self.making(channel, nth);
                (held + total, node, delay, 0)
            }));
            let taken = || totals(&channel.consumed, self.counts[channel.target]);
            let lap = taken().last().unwrap_or(0);
            let takers = taken().zip((0..).map(|nth| self.taking(channel, nth)));
            let takers = takers.chain(events.map(|(end, event)| (lap + end, event)));

            let (mut supplies, mut position) = (supplies.peekable(), 0);
            for (until, to) in takers {
                watch::proceed(1)?;
                while position < until
                    && let Some(&(end, from, delay, tokens)) = supplies.peek()
                {
                    if end > position {
                        limits::check(places.len() + 1, limits::ARCS, "arcs between firings")?;
                        places.push(Place::new(from, to, delay, tokens));
                    }
                    position = end.min(until);
                    supplies.next_if(|_| end <= until);
                }
            }
            first_event += firsts.len();
        }
        for (actor, &count) in self.counts.iter().enumerate() {
            for nth in 0..count {
                let duration = self.graph.actors[actor].times.at(nth);
                let end = self.end_of(actor, nth);
                places.extend(end.map(|end| Place::new(self.start(actor) + nth, end, duration, 0)));
            }
        }
        limits::check(places.len(), limits::ARCS, "arcs between firings")?;
        let graph = Graph::new(self.nodes(), places, &[])?;
        self.require_live(graph.lower()).map(|()| graph)
    }

    /// The node of a firing's end, if it has one.
    fn end_of(&self, actor: usize, nth: usize) -> Option<usize> {
        let early =
            Some(self.first_ends[actor] + nth).filter(|&it| it < self.first_ends[actor + 1]);
        early.or((nth + 1 == self.counts[actor]).then(|| self.end(actor)))
    }

    /// The node after which a firing makes its tokens on a channel, and how long after.
    fn making(&self, channel: &Channel, nth: usize) -> (usize, Rational) {
        let actor = channel.source;
        let (start, has_ends) =
            (self.start(actor) + nth, self.first_ends[actor] < self.first_ends[actor + 1]);
        match self.end_of(actor, nth).filter(|_| has_ends) {
            _ if channel.role == Role::Starts => (start, Rational::ZERO),
            Some(end) => (end, Rational::ZERO),
            None => (start, self.graph.actors[actor].times.at(nth)),
        }
    }

    /// The node at which a firing takes its tokens from a channel.
    fn taking(&self, channel: &Channel, nth: usize) -> usize {
        let end = self.end_of(channel.target, nth).filter(|_| channel.role == Role::Ends);
        end.unwrap_or(self.start(channel.target) + nth)
    }

    /// The arcs by which an actor's later firings wait for a late one, unless its channels see to
    /// that. Those of the next iteration are due a period later, and wait only if `is_long`.
    pub(crate) fn queue_behind(&self, late: usize, is_long: bool) -> Vec<Place> {
        let actor = self.firing_at(late).0;
        if self.graph.with_self_loop(Channel::is_sequential)[actor] {
            return Vec::new();
        }
        let (first, last) = (self.start(actor), self.firsts[actor + 1] - 1);
        let within = (first..last).map(|node| Place::new(node, node + 1, 0, 0));
        within.chain(is_long.then(|| Place::new(last, first, 0, 1))).collect()
    }

    fn require_live(&self, graph: &EventGraph) -> Result<()> {
        let Err(maxreach_core::Error::TokenlessCycle(cycle)) = graph.require_live() else {
            return Ok(());
        };
        let mut actors: Vec<_> = cycle.into_iter().map(|node| self.firing_at(node).0).collect();
        actors.dedup();
        if actors.len() > 1 && actors.first() == actors.last() {
            actors.pop();
        }
        Err(self.graph.deadlock(&actors))
    }

    pub(crate) fn nodes(&self) -> usize {
        self.first_ends[self.counts.len()]
    }

    pub(crate) fn start(&self, actor: usize) -> usize {
        self.firsts[actor]
    }

    pub(crate) fn end(&self, actor: usize) -> usize {
        self.firsts[self.counts.len()] + actor
    }

    /// The nodes that a set can name.
    pub(crate) fn starts_and_ends(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.counts.len()).flat_map(|actor| [self.start(actor), self.end(actor)])
    }

    /// The actor and the number of the firing whose start or end a node is.
    fn firing_at(&self, node: usize) -> (usize, usize) {
        let among = |firsts: &[usize]| {
            let actor = firsts.partition_point(|&first| first <= node) - 1;
            (actor, node - firsts[actor])
        };
        match node.checked_sub(self.end(0)) {
            None => among(&self.firsts),
            Some(actor) if actor < self.counts.len() => (actor, self.counts[actor] - 1),
            Some(_) => among(&self.first_ends),
        }
    }

    pub(crate) fn actor(&self, name: &str) -> Result<usize> {
        let (names, wanted) = (self.graph.actors.iter().map(|it| &*it.name), identity(name));
        let same = || names.clone().position(|known| identity(known) == wanted);
        names.clone().position(|known| known == name).or_else(same).ok_or_else(|| {
            let error = Error::new(ErrorKind::Name, format!("unknown actor {}", shown(name)));
            let near = closest(name, names.clone()).map(|near| shown(&quoted(near)));
            near.into_iter().fold(error, |it, near| it.with_hint(format!("did you mean {near}?")))
        })
    }

    /// `start(a)`, `end(a)` or, for the firings between those, `start(a, 2)` and `end(a, 1)`.
    pub(crate) fn name(&self, node: usize) -> Option<String> {
        let (actor, nth) =
            (self.tokens.events..self.nodes()).contains(&node).then(|| self.firing_at(node))?;
        let moment = if node < self.end(0) { "start" } else { "end" };
        let name = quoted(&self.graph.actors[actor].name);
        Some(match node == self.start(actor) || node == self.end(actor) {
            true => format!("{moment}({name})"),
            false => format!("{moment}({name}, {})", nth + 1),
        })
    }

    /// The firings of each actor that takes no token from another, and whether it takes none at all.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = (Range<usize>, bool)> + '_ {
        // For each actor that takes tokens, whether some are another's.
        let mut fed = HashMap::new();
        for channel in self.graph.channels.iter().filter(|it| it.consumed.0.iter().any(|&n| n > 0))
        {
            *fed.entry(channel.target).or_default() |= channel.source != channel.target;
        }
        (0..self.counts.len()).filter_map(move |actor| {
            let firings = self.firsts[actor]..self.firsts[actor + 1];
            (fed.get(&actor) != Some(&true)).then(|| (firings, !fed.contains_key(&actor)))
        })
    }
}
