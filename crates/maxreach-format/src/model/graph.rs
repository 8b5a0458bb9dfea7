//! Timed event graphs, and the first-order step that they stand for.

use maxreach_core::{Dynamics, EventGraph, Matrix, Place, Rational};

use super::{History, closure::close};
use crate::{Error, ErrorKind, Result, error::shown, limits, names::Names};

/// An event graph whose delays may be intervals.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    lower: EventGraph,
    upper: Option<EventGraph>,
}

impl Graph {
    /// `longest` gives, by their position, the arcs whose delay is an interval and its upper end.
    pub(crate) fn new(
        events: usize,
        places: Vec<Place>,
        longest: &[(usize, Rational)],
    ) -> Result<Self> {
        let mut upper = None;
        if !longest.is_empty() {
            let mut places = places.clone();
            longest.iter().for_each(|&(arc, delay)| places[arc].delay = delay);
            upper = Some(EventGraph::new(events, places)?);
        }
        Ok(Self { lower: EventGraph::new(events, places)?, upper })
    }

    pub(crate) fn lower(&self) -> &EventGraph {
        &self.lower
    }

    pub(crate) fn upper(&self) -> &EventGraph {
        self.upper.as_ref().unwrap_or(&self.lower)
    }

    pub(crate) fn is_uncertain(&self) -> bool {
        self.upper.is_some()
    }

    /// The events, each after those that it waits for with no token; empty if no arc lacks one.
    pub(crate) fn firing_order(&self, names: &Names) -> Result<Vec<usize>> {
        let tokenless = self.lower.places().iter().filter(|place| place.tokens == 0);
        let mut arcs: Vec<_> = tokenless.map(|place| (place.from, place.to)).collect();
        if arcs.is_empty() {
            return Ok(Vec::new());
        }
        arcs.sort_unstable();
        let events = self.lower.events();
        let mut pending = vec![0_usize; events];
        arcs.iter().for_each(|&(_, to)| pending[to] += 1);
        let mut order: Vec<_> = (0..events).filter(|&event| pending[event] == 0).collect();
        let mut fired = 0;
        while let Some(&event) = order.get(fired) {
            fired += 1;
            let outgoing = &arcs[arcs.partition_point(|arc| arc.0 < event)..];
            for &(_, to) in outgoing.iter().take_while(|arc| arc.0 == event) {
                pending[to] -= 1;
                if pending[to] == 0 {
                    order.push(to);
                }
            }
        }
        let Some(stuck) = pending.iter().position(|&count| count > 0) else {
            return Ok(order);
        };
        let mut waits_for = vec![0; events];
        arcs.iter().filter(|arc| pending[arc.0] > 0).for_each(|&(from, to)| waits_for[to] = from);
        let cycle = describe_cycle(&waits_for, stuck, |event| shown(&names.get(event)));
        let message =
            format!("deadlock: the cycle {cycle} holds no token, so none of its events can happen");
        Err(Error::new(ErrorKind::Deadlock, message))
    }

    /// The step over the events and their history.
    pub(crate) fn expand(&self, names: &Names, history: &History) -> Result<Dynamics> {
        limits::check(
            history.states(),
            limits::EVENTS,
            "events and steps of history for their tokens",
        )?;
        let mut waits = vec![false; self.lower.events()];
        self.lower.places().iter().for_each(|place| waits[place.to] = true);
        if let Some(event) = waits.iter().position(|waits| !waits) {
            let message = format!(
                "no arc leads to {}, so it has no next time; for a source, add an arc from it to \
                 itself whose delay is the time between its occurrences",
                shown(&names.get(event))
            );
            return Err(Error::new(ErrorKind::Model, message));
        }
        let order = self.firing_order(names)?;
        let lower = between_steps(&self.lower, history)?;
        let within = |graph| within_step(graph, history);
        Ok(match &self.upper {
            None if order.is_empty() => Dynamics::fixed(lower)?,
            None => Dynamics::fixed(close(&lower, &within(&self.lower)?, &order)?)?,
            Some(upper) if order.is_empty() => {
                Dynamics::uncertain(lower, between_steps(upper, history)?)?
            }
            // Closing would let each row choose a shared delay for itself.
            Some(upper) => Dynamics::uncertain_within_step(
                (lower, between_steps(upper, history)?),
                (within(&self.lower)?, within(upper)?),
            )?,
        })
    }
}

fn between_steps(graph: &EventGraph, history: &History) -> Result<Matrix> {
    let states = history.states();
    let mut entries = Vec::with_capacity(graph.places().len() + states - graph.events());
    for place in graph.places().iter().filter(|place| place.tokens > 0) {
        entries.push((place.to, history.state(place.from, place.tokens as usize - 1), place.delay));
    }
    for event in 0..graph.events() {
        for back in 0..history.depth(event) {
            entries.push((
                history.state(event, back + 1),
                history.state(event, back),
                Rational::ZERO,
            ));
        }
    }
    Ok(Matrix::from_entries(states, states, entries)?)
}

fn within_step(graph: &EventGraph, history: &History) -> Result<Matrix> {
    let tokenless = graph.places().iter().filter(|place| place.tokens == 0);
    let entries = tokenless.map(|place| (place.to, place.from, place.delay));
    Ok(Matrix::from_entries(history.states(), history.states(), entries)?)
}

/// `a → b → a`: the cycle that is met by following `waits_for` from `stuck`, in the arcs' direction.
pub(crate) fn describe_cycle(
    waits_for: &[usize],
    stuck: usize,
    name: impl Fn(usize) -> String,
) -> String {
    const SHOWN: usize = 20;
    // What is stuck may only follow a cycle; walking back long enough ends on it.
    let on_cycle = (0..waits_for.len()).fold(stuck, |at, _| waits_for[at]);
    let next = |&at: &usize| Some(waits_for[at]).filter(|&source| source != on_cycle);
    let mut cycle: Vec<_> = std::iter::successors(Some(on_cycle), next).collect();
    cycle.reverse();
    let first = (0..cycle.len()).min_by_key(|&nth| cycle[nth]).unwrap_or(0);
    cycle.rotate_left(first);
    let mut parts: Vec<_> = cycle.iter().take(SHOWN).map(|&at| name(at)).collect();
    if cycle.len() > SHOWN {
        parts.push(format!("{} more", cycle.len() - SHOWN));
    }
    parts.push(name(cycle[0]));
    parts.join(" → ")
}
