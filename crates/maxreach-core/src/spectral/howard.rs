//! Howard's policy iteration for the largest cycle ratio (Cochet-Terrasson, Cohen, Gaubert,
//! McGettrick and Quadrat, 1998), in integers.
//!
//! Each event chooses one arc into it, or none. The best cycle of choices gives the ratio `p/q`,
//! and an event's value is the weight `Σ q·delay − p·tokens` of its chosen path. An event changes
//! its choice only to raise its value, and values only rise, so any new cycle of choices has
//! positive weight and hence a larger ratio. Thus each round raises the ratio or, at the same
//! ratio, the values, and no policy comes twice. Once no event can improve, the values show that
//! no cycle has positive weight.
//!
//! A path may start anywhere, so no value is below 0. Near the final ratio most paths lose weight
//! and end soon, and nothing has to cross a large graph from its one best cycle.

use std::collections::VecDeque;

use super::graph::{Arc, Graph};
use crate::{Control, Error, Rational, Result};

/// The weight of an arc at a ratio, in units of the ratio's denominator.
#[inline]
fn weight(arc: Arc, ratio: Rational) -> Option<i128> {
    let gain = product(arc.delay, ratio.denominator())?;
    gain.checked_sub(product(ratio.numerator(), arc.tokens.into())?)
}

/// Factors nearly always fit 64 bits, and then one machine multiplication cannot overflow.
#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a).wrapping_mul(b.into())),
        _ => a.checked_mul(b),
    }
}

/// The weight of a path of weight `value` with one more arc.
#[inline]
pub(super) fn extended(value: i128, arc: Arc, ratio: Rational) -> Result<i128> {
    match weight(arc, ratio).and_then(|weight| value.checked_add(weight)) {
        Some(value) => Ok(value),
        None => Err(Error::OutOfRange),
    }
}

/// The choices and values of all events. Ratios are in the graph's scaled delays for each token.
#[derive(Clone, Debug)]
pub(super) struct Policy {
    choices: Vec<Option<Arc>>,
    pub(super) values: Vec<i128>,
}

impl Policy {
    pub(super) fn new(events: usize) -> Self {
        Self { choices: vec![None; events], values: vec![0; events] }
    }

    /// Whether the value of `to` is attained through `arc`.
    pub(super) fn is_tight(&self, arc: Arc, to: usize, ratio: Rational) -> bool {
        extended(self.values[arc.from], arc, ratio) == Ok(self.values[to])
    }
}

/// Improves a [`Policy`], one part of the graph at a time.
pub(super) struct Iteration<'a> {
    graph: &'a Graph,
    control: &'a Control,
    pub(super) policy: Policy,
    /// The last walk along choices that met each event.
    met_on: Vec<u64>,
    walks: u64,
    /// The events at hand, each after its choice.
    order: Vec<usize>,
    /// The events that may be able to improve.
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl<'a> Iteration<'a> {
    pub(super) fn new(graph: &'a Graph, policy: Policy, control: &'a Control) -> Self {
        let (met_on, queued) = (vec![0; graph.events()], vec![false; graph.events()]);
        let (order, queue) = (Vec::new(), VecDeque::new());
        Self { graph, control, policy, met_on, walks: 0, order, queue, queued }
    }

    /// The largest ratio of a cycle in one strongly connected component, unless it has no arc.
    pub(super) fn best_ratio(
        &mut self,
        members: &[usize],
        inside: impl Fn(usize) -> bool + Copy,
    ) -> Result<Option<Rational>> {
        for &event in members {
            let arcs = self.graph.arcs_into(event).filter(|arc| inside(arc.from));
            self.policy.choices[event] = arcs.max_by_key(|arc| match arc.tokens {
                0 | 1 => arc.delay,
                tokens => arc.delay / i128::from(tokens),
            });
        }
        self.survey(members)?.map(|ratio| self.raise(ratio, members, inside)).transpose()
    }

    /// Values for all events under which no arc, between components either, has positive slack.
    /// No cycle may exceed `ratio`.
    pub(super) fn potentials(mut self, ratio: Rational) -> Result<Vec<i128>> {
        let events: Vec<_> = (0..self.graph.events()).collect();
        if self.survey(&events)?.is_some() || self.raise(ratio, &events, |_| true)? != ratio {
            return Err(Error::Internal("a cycle exceeds the eigenvalue"));
        }
        Ok(self.policy.values)
    }

    /// Iterates from surveyed choices and the ratio of some cycle, and returns the final ratio.
    fn raise(
        &mut self,
        mut ratio: Rational,
        members: &[usize],
        inside: impl Fn(usize) -> bool + Copy,
    ) -> Result<Rational> {
        loop {
            self.evaluate(ratio)?;
            if self.improve(ratio, members, inside)? {
                return Ok(ratio);
            }
            ratio = self.survey(members)?.unwrap_or(ratio);
        }
    }

    /// Cuts every cycle of choices, orders the events, and returns the best ratio that it cut.
    fn survey(&mut self, members: &[usize]) -> Result<Option<Rational>> {
        let (earlier_walks, mut best) = (self.walks, None);
        self.order.clear();
        for &start in members {
            self.walks += 1;
            let (first, mut next) = (self.order.len(), Some(start));
            while let Some(event) = next.filter(|&event| self.met_on[event] <= earlier_walks) {
                self.met_on[event] = self.walks;
                self.order.push(event);
                next = self.policy.choices[event].map(|arc| arc.from);
            }
            self.order[first..].reverse();
            if next.is_some_and(|event| self.met_on[event] == self.walks) {
                best = best.max(Some(self.cut(self.order[first])?));
            }
        }
        Ok(best)
    }

    /// Takes away the choice of an event on a cycle of choices, and returns that cycle's ratio.
    fn cut(&mut self, event: usize) -> Result<Rational> {
        let closing = self.policy.choices[event].take();
        let (mut delay, mut tokens) = (0_i128, 0);
        for arc in std::iter::successors(closing, |arc| self.policy.choices[arc.from]) {
            delay = delay.checked_add(arc.delay).ok_or(Error::OutOfRange)?;
            tokens += i128::from(arc.tokens);
        }
        Rational::new(delay, tokens)
    }

    /// Values the events by their choices. One whose path has no weight starts a path of its own.
    fn evaluate(&mut self, ratio: Rational) -> Result<()> {
        let Policy { choices, values } = &mut self.policy;
        for &event in &self.order {
            let along = |arc: Arc| extended(values[arc.from], arc, ratio);
            values[event] = choices[event].map_or(Ok(0), along)?.max(0);
            if values[event] == 0 {
                choices[event] = None;
            }
        }
        Ok(())
    }

    /// Lets events improve, and tells whether all are done. An improvement is passed on at once,
    /// so that it can cross a long thin graph in one round. A new cycle would pass it on for
    /// ever, so a round ends after a few visits for each event.
    fn improve(
        &mut self,
        ratio: Rational,
        members: &[usize],
        inside: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        let Self { graph, policy: Policy { choices, values }, queue, queued, .. } = self;
        queue.clear();
        queue.extend(members);
        members.iter().for_each(|&event| queued[event] = true);
        for visit in 0..2 * members.len() {
            if visit % 256 == 255 {
                self.control.proceed()?;
            }
            let Some(event) = queue.pop_front() else { break };
            queued[event] = false;
            let (mut best, mut better) = (values[event], None);
            graph.arcs_into(event).try_for_each(|arc| {
                let offer = extended(values[arc.from], arc, ratio);
                if offer.as_ref().is_ok_and(|&offer| offer <= best) || !inside(arc.from) {
                    return Ok(());
                }
                (best, better) = (offer?, Some(arc));
                Ok::<_, Error>(())
            })?;
            if better.is_some() {
                (values[event], choices[event]) = (best, better);
                graph.for_each_follower(event, |follower| {
                    if !queued[follower] && inside(follower) {
                        queued[follower] = true;
                        queue.push_back(follower);
                    }
                });
            }
        }
        Ok(queue.is_empty())
    }
}
