//! Runs one iteration on symbolic times.
//!
//! A token's time is a maximum of initial tokens' times plus delays, which is one row of a matrix.
//! The order in which ready actors fire changes none of these times.

use std::{cell::Cell, collections::VecDeque, rc::Rc};

use maxreach_core::{EventGraph, Matrix, MatrixBuilder, Place, Rational};

use super::{Dataflow, Role};
use crate::{Error, Result, limits, number, read::watch};

/// Delays from initial tokens, in no order.
struct Row<'a> {
    tokens: Vec<u32>,
    delays: Vec<i128>,
    /// The entries of all rows that are still in use.
    stored: &'a Cell<usize>,
}

impl Drop for Row<'_> {
    fn drop(&mut self) {
        self.stored.set(self.stored.get() - self.tokens.len());
    }
}

/// A row plus a constant, so that a firing with one input copies nothing.
#[derive(Clone)]
struct Time<'a> {
    row: Rc<Row<'a>>,
    later: i128,
}

impl Time<'_> {
    fn entries(&self) -> impl Iterator<Item = Result<(usize, i128)>> {
        let entries = self.row.tokens.iter().zip(&self.row.delays);
        entries.map(|(&token, &delay)| Ok((token as usize, sum(delay, self.later)?)))
    }
}

/// A channel's tokens, oldest first, in batches that share a time.
#[derive(Default)]
struct Queue<'a> {
    batches: VecDeque<(Time<'a>, u64)>,
    tokens: u128,
}

impl<'a> Queue<'a> {
    fn put(&mut self, time: Time<'a>, count: u64) {
        self.tokens += u128::from(count);
        self.batches.push_back((time, count));
    }

    fn take(&mut self, mut count: u64, times: &mut Vec<Time<'a>>) {
        self.tokens -= u128::from(count);
        while count > 0
            && let Some((time, left)) = self.batches.front_mut()
        {
            times.push(time.clone());
            let taken = count.min(*left);
            (count, *left) = (count - taken, *left - taken);
            if *left == 0 {
                self.batches.pop_front();
            }
        }
    }
}

struct Run<'a> {
    graph: &'a Dataflow,
    /// Each actor's channels.
    inputs: Vec<Vec<usize>>,
    outputs: Vec<Vec<usize>>,
    queues: Vec<Queue<'a>>,
    fired: Vec<usize>,
    /// Times count in steps of one over this.
    unit: i128,
    /// Room for one row by token, all `None` between firings.
    latest: Vec<Option<i128>>,
    stored: &'a Cell<usize>,
    batches: usize,
    additions: usize,
}

/// Row i, column j: the delay from initial token j to token i of those that the firings leave,
/// with times at their longest.
pub(super) fn matrix(graph: &Dataflow, firings: &[usize]) -> Result<Matrix> {
    let stored = Cell::new(0);
    let mut run = Run::new(graph, &stored)?;
    let mut waiting: VecDeque<_> = (0..graph.actors.len()).collect();
    let mut is_waiting = vec![true; graph.actors.len()];
    // One firing a turn lets consumers keep up, so that few tokens are in flight.
    while let Some(actor) = waiting.pop_front() {
        is_waiting[actor] = false;
        run.additions += run.inputs[actor].len();
        check_work(run.additions)?;
        if run.fired[actor] == firings[actor] || run.starved_input(actor).is_some() {
            continue;
        }
        watch::proceed(1)?;
        run.fire(actor)?;
        let fed = run.outputs[actor].iter().map(|&channel| graph.channels[channel].target);
        waiting.extend(
            fed.chain([actor]).filter(|&next| !std::mem::replace(&mut is_waiting[next], true)),
        );
    }
    match (0..firings.len()).find(|&actor| run.fired[actor] < firings[actor]) {
        Some(stuck) => Err(run.deadlock(stuck, firings)),
        None => run.into_matrix(),
    }
}

pub(super) fn check_work(additions: usize) -> Result<()> {
    limits::check(additions, limits::ADDITIONS, "additions in one iteration")
}

fn sum(a: i128, b: i128) -> Result<i128> {
    a.checked_add(b).ok_or_else(|| maxreach_core::Error::OutOfRange.into())
}

impl<'a> Run<'a> {
    fn new(graph: &'a Dataflow, stored: &'a Cell<usize>) -> Result<Self> {
        let actors = graph.actors.len();
        let times = graph.actors.iter().flat_map(|actor| actor.longest().0.iter().copied());
        let mut run = Self {
            graph,
            inputs: vec![Vec::new(); actors],
            outputs: vec![Vec::new(); actors],
            queues: Vec::new(),
            fired: vec![0; actors],
            unit: number::common_denominator(times)?,
            latest: Vec::new(),
            stored,
            batches: 0,
            additions: 0,
        };
        for (index, channel) in graph.channels.iter().enumerate() {
            run.inputs[channel.target].push(index);
            run.outputs[channel.source].push(index);
            let mut queue = Queue::default();
            for _ in 0..channel.tokens {
                queue.put(run.store(vec![run.latest.len() as u32], vec![0])?, 1);
                run.latest.push(None);
            }
            run.queues.push(queue);
        }
        run.batches = run.latest.len();
        Ok(run)
    }

    fn store(&self, tokens: Vec<u32>, delays: Vec<i128>) -> Result<Time<'a>> {
        let stored = self.stored;
        stored.set(stored.get() + tokens.len());
        let row = Rc::new(Row { tokens, delays, stored });
        limits::check(
            stored.get(),
            limits::DERIVED_ENTRIES,
            "delays held at once in one iteration",
        )?;
        Ok(Time { row, later: 0 })
    }

    /// A channel that has too few tokens for the actor's next firing.
    fn starved_input(&self, actor: usize) -> Option<usize> {
        self.inputs[actor].iter().copied().find(|&channel| {
            self.queues[channel].tokens
                < self.graph.channels[channel].consumed.at(self.fired[actor]).into()
        })
    }

    fn fire(&mut self, actor: usize) -> Result<()> {
        let (firing, mut times, mut ends) = (self.fired[actor], Vec::new(), Vec::new());
        self.fired[actor] += 1;
        for &index in &self.inputs[actor] {
            let (channel, queue) = (&self.graph.channels[index], &mut self.queues[index]);
            self.batches -= queue.batches.len();
            let taken = if channel.role == Role::Ends { &mut ends } else { &mut times };
            queue.take(channel.consumed.at(firing), taken);
            self.batches += queue.batches.len();
        }
        let start = self.latest_of(times)?;
        let duration =
            number::numerator_over(self.graph.actors[actor].longest().at(firing), self.unit)?;
        let mut end = Time { row: start.row.clone(), later: sum(start.later, duration)? };
        if !ends.is_empty() {
            ends.push(end);
            end = self.latest_of(ends)?;
        }
        for &index in &self.outputs[actor] {
            let channel = &self.graph.channels[index];
            if let count @ 1.. = channel.produced.at(firing) {
                self.queues[index]
                    .put(if channel.role == Role::Starts { &start } else { &end }.clone(), count);
                self.batches += 1;
            }
        }
        limits::check(self.batches, limits::FIRINGS, "firings whose tokens wait at once")
    }

    fn latest_of(&mut self, mut times: Vec<Time<'a>>) -> Result<Time<'a>> {
        times.dedup_by(|next, kept| {
            let is_same_row = Rc::ptr_eq(&next.row, &kept.row);
            if is_same_row {
                kept.later = kept.later.max(next.later);
            }
            is_same_row
        });
        if let [only] = &times[..] {
            return Ok(only.clone());
        }
        self.additions += times.iter().map(|time| time.row.tokens.len()).sum::<usize>();
        check_work(self.additions)?;
        let mut tokens = Vec::new();
        for entry in times.iter().flat_map(Time::entries) {
            let (token, delay) = entry?;
            tokens.extend(self.latest[token].is_none().then_some(token as u32));
            self.latest[token] = self.latest[token].max(Some(delay));
        }
        tokens.shrink_to_fit();
        let delays =
            tokens.iter().map(|&token| self.latest[token as usize].take().unwrap_or(0)).collect();
        self.store(tokens, delays)
    }

    fn deadlock(&self, stuck: usize, firings: &[usize]) -> Error {
        // Where no channel ends in debt, only an actor that is stuck itself can starve another.
        let waits = |actor| {
            let source = self.graph.channels[self.starved_input(actor)?].source;
            let is_stuck = self.fired[actor] < firings[actor];
            is_stuck.then(|| Place::new(source, actor, 0, 0))
        };
        let actors = self.fired.len();
        let waits = EventGraph::new(actors, (0..actors).filter_map(waits));
        let cycle = match waits.and_then(|waits| waits.require_live()) {
            Err(maxreach_core::Error::TokenlessCycle(cycle)) => cycle,
            _ => vec![stuck],
        };
        self.graph.deadlock(&cycle)
    }

    fn into_matrix(self) -> Result<Matrix> {
        let mut builder = MatrixBuilder::new(self.latest.len());
        for (time, count) in self.queues.into_iter().flat_map(|queue| queue.batches) {
            let exact = |(token, delay)| Ok((token, Rational::new(delay, self.unit)?));
            let mut row =
                time.entries().map(|entry| entry.and_then(exact)).collect::<Result<Vec<_>>>()?;
            row.sort_by_key(|entry| entry.0);
            (0..count).try_for_each(|_| builder.push_sparse_row(row.iter().copied()))?;
        }
        Ok(builder.finish())
    }
}
