//! Howard's policy iteration for the largest cycle ratio (Cochet-Terrasson, Cohen, Gaubert,
//! McGettrick and Quadrat, 1998), in integers.
//!
//! Each event chooses one arc into it. The best cycle of choices gives the ratio `p/q`; it is cut
//! at a root, and an event's value is the weight `Σ q·delay − p·tokens` of its chosen path from
//! the root. An event changes its choice only to raise its value, and values only rise, so any
//! new cycle of choices has positive weight and hence a larger ratio. Thus each round raises the
//! ratio or, at the same ratio, the values, and no policy comes twice. Once no event can improve,
//! the values show that no cycle has positive weight.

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

/// The choices and values of all events. Ratios are in the graph's scaled delays for each token.
#[derive(Clone, Debug)]
pub(super) struct Policy {
    choices: Vec<Option<Arc>>,
    values: Vec<Option<i128>>,
}

/// A cycle of choices, cut at its root.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    pub(super) ratio: Rational,
    pub(super) root: usize,
    /// The arc into the root, which is not among the choices.
    closing: Arc,
}

impl Policy {
    pub(super) fn new(events: usize) -> Self {
        Self { choices: vec![None; events], values: vec![None; events] }
    }

    pub(super) fn values(&self) -> &[Option<i128>] {
        &self.values
    }

    /// Whether the value of `to` is attained through `arc`.
    pub(super) fn is_tight(&self, arc: Arc, to: usize, ratio: Rational) -> bool {
        let offer = || self.values[arc.from]?.checked_add(weight(arc, ratio)?);
        self.values[to].is_some() && offer() == self.values[to]
    }

    /// The arcs of a cycle with the events that they lead to, against the direction of travel.
    pub(super) fn arcs(&self, cycle: Cycle) -> impl Iterator<Item = (Arc, usize)> + '_ {
        std::iter::successors(Some((cycle.closing, cycle.root)), move |&(arc, _)| {
            Some((self.choices[arc.from].filter(|_| arc.from != cycle.root)?, arc.from))
        })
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
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl<'a> Iteration<'a> {
    pub(super) fn new(graph: &'a Graph, policy: Policy, control: &'a Control) -> Self {
        let (met_on, queued) = (vec![0; graph.events()], vec![false; graph.events()]);
        let (order, queue) = (Vec::new(), VecDeque::new());
        Self { graph, control, policy, met_on, walks: 0, order, queue, queued }
    }

    /// A cycle of the largest ratio in one strongly connected component, unless it has no arc.
    pub(super) fn best_cycle(
        &mut self,
        members: &[usize],
        inside: impl Fn(usize) -> bool + Copy,
    ) -> Result<Option<Cycle>> {
        for &event in members {
            let arcs = self.graph.arcs_into(event).filter(|arc| inside(arc.from));
            self.policy.choices[event] = arcs.max_by_key(|arc| match arc.tokens {
                0 | 1 => arc.delay,
                tokens => arc.delay / i128::from(tokens),
            });
        }
        let Some(mut best) = self.survey(members)? else { return Ok(None) };
        loop {
            self.evaluate(&[best.root], best.ratio)?;
            if self.improve(best.ratio, inside)? {
                return Ok(Some(best));
            }
            best = self.survey(members)?.unwrap_or(best);
        }
    }

    /// Makes the values the heaviest paths from `roots`, at a ratio that no cycle exceeds.
    pub(super) fn heaviest_paths(&mut self, roots: &[usize], ratio: Rational) -> Result<()> {
        let events: Vec<_> = (0..self.graph.events()).collect();
        roots.iter().for_each(|&root| self.policy.choices[root] = None);
        loop {
            if self.survey(&events)?.is_some() {
                return Err(Error::Internal("a cycle exceeds the eigenvalue"));
            }
            self.evaluate(roots, ratio)?;
            if self.improve(ratio, |_| true)? {
                return Ok(());
            }
        }
    }

    /// Cuts every cycle of choices, orders the events, and returns the best cycle that it cut.
    fn survey(&mut self, members: &[usize]) -> Result<Option<Cycle>> {
        let (earlier_walks, mut best) = (self.walks, None::<Cycle>);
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
                let cycle = self.cut(self.order[first])?;
                best = best.filter(|best| best.ratio >= cycle.ratio).or(Some(cycle));
            }
        }
        Ok(best)
    }

    fn cut(&mut self, root: usize) -> Result<Cycle> {
        let closing = self.policy.choices[root].take();
        let closing = closing.ok_or(Error::Internal("an event on a cycle has no choice"))?;
        let cycle = Cycle { ratio: Rational::ZERO, root, closing };
        let (mut delay, mut tokens) = (0_i128, 0);
        for (arc, _) in self.policy.arcs(cycle) {
            delay = delay.checked_add(arc.delay).ok_or(Error::OutOfRange)?;
            tokens += i128::from(arc.tokens);
        }
        Ok(Cycle { ratio: Rational::new(delay, tokens)?, ..cycle })
    }

    /// Values the events whose choices lead back to a root. The others forget their choice.
    fn evaluate(&mut self, roots: &[usize], ratio: Rational) -> Result<()> {
        let Policy { choices, values } = &mut self.policy;
        self.order.iter().for_each(|&event| values[event] = None);
        roots.iter().for_each(|&root| values[root] = Some(0));
        for &event in &self.order {
            let Some(arc) = choices[event] else { continue };
            match values[arc.from] {
                Some(value) => values[event] = Some(extended(value, arc, ratio)?),
                None => choices[event] = None,
            }
        }
        Ok(())
    }

    /// Lets events improve, and tells whether all are done. An improvement is passed on at once,
    /// so that it can cross a long thin graph in one round. A new cycle would pass it on for
    /// ever, so a round ends after a few visits for each event.
    fn improve(&mut self, ratio: Rational, inside: impl Fn(usize) -> bool) -> Result<bool> {
        let Self { graph, policy: Policy { choices, values }, order, queue, queued, .. } = self;
        queue.clear();
        queue.extend(order.iter());
        order.iter().for_each(|&event| queued[event] = true);
        for visit in 0..3 * order.len() {
            if visit % 256 == 255 {
                self.control.proceed()?;
            }
            let Some(event) = queue.pop_front() else { break };
            queued[event] = false;
            let (mut best, mut better) = (values[event], None);
            graph.arcs_into(event).try_for_each(|arc| {
                if let Some(value) = values[arc.from].filter(|_| inside(arc.from)) {
                    let offer = Some(extended(value, arc, ratio)?);
                    if offer > best {
                        (best, better) = (offer, Some(arc));
                    }
                }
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

#[inline]
fn extended(value: i128, arc: Arc, ratio: Rational) -> Result<i128> {
    match weight(arc, ratio).and_then(|weight| value.checked_add(weight)) {
        Some(value) => Ok(value),
        None => Err(Error::OutOfRange),
    }
}
