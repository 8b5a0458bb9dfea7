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
//! A cycle with no token has no ratio. It must have no positive delay, and so is never a new one.
//!
//! A path may start anywhere, so no value is below 0. Near the final ratio most paths lose weight
//! and end soon, and nothing has to cross a large graph from its one best cycle.

use std::collections::VecDeque;

use super::{
    part::{Part, PartArc},
    weight::{TokenPrice, Weight},
};
use crate::{Control, Error, Rational, Result};

/// The passes of one round through a part that has a firing order.
const SWEEPS: usize = 2;

/// An event, and an arc into it.
type ChosenArc<W> = (u32, PartArc<W>);
/// A ratio, and a cycle that has it.
type BestCycle<'a, W> = (Rational, &'a [ChosenArc<W>]);

/// The choices and values of a part's events. Its buffers serve one part after another.
///
/// Ratios are in the graph's scaled delays for each token. A weight that outgrows `W` is
/// [`Error::OutOfRange`].
pub(super) struct PolicyIteration<'a, W> {
    control: &'a Control,
    choices: Vec<Option<PartArc<W>>>,
    values: Vec<W>,
    /// The walk along choices that met each event, from 1.
    met_on: Vec<u32>,
    /// The events, each after its choice.
    order: Vec<u32>,
    /// The events that may be able to improve.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// The two ends of an arc that holds a token, on the best cycle so far.
    pub(super) on_best_cycle: [u32; 2],
    /// That cycle, as each event with the arc into it, once [`Self::resumed_ratio`] has asked for it.
    best_cycle: Option<Vec<ChosenArc<W>>>,
}

impl<'a, W: Weight> PolicyIteration<'a, W> {
    pub(super) fn new(control: &'a Control) -> Self {
        let (choices, values, met_on, order, queue, queued) = Default::default();
        let (on_best_cycle, best_cycle) = Default::default();
        Self { control, choices, values, met_on, order, queue, queued, on_best_cycle, best_cycle }
    }

    /// The largest ratio of a cycle in a part, unless none holds a token. At the end,
    /// `store` is given each event and its value.
    pub(super) fn best_ratio(
        &mut self,
        part: &impl Part<Weight = W>,
        mut store: impl FnMut(usize, i128),
    ) -> Result<Option<Rational>> {
        self.choose_slowest_arcs(part);
        let ratio = self.ratio_from_choices(part, None)?;
        self.values.iter().enumerate().for_each(|(event, &value)| store(event, value.into()));
        Ok(ratio)
    }

    /// The largest ratio with a cycle that has it, against the order of travel, unless it is at most
    /// `known`. From the second call on, it starts with the choices that the last one left.
    pub(super) fn resumed_ratio(
        &mut self,
        part: &impl Part<Weight = W>,
        known: Option<Rational>,
    ) -> Result<Option<BestCycle<'_, W>>> {
        if self.best_cycle.replace(Vec::new()).is_none() {
            self.choose_slowest_arcs(part);
        }
        let ratio = self.ratio_from_choices(part, known)?;
        let cycle = self.best_cycle.as_deref().unwrap_or_default();
        cycle.iter().for_each(|&(event, arc)| self.choices[event as usize] = Some(arc));
        Ok(ratio.map(|ratio| (ratio, cycle)))
    }

    /// Keeps the choices valid when an arc into an event is replaced.
    #[inline]
    pub(super) fn replace_arc(&mut self, event: usize, old: PartArc<W>, new: PartArc<W>) {
        if let Some(choice) = self.choices.get_mut(event).filter(|it| **it == Some(old)) {
            *choice = Some(new);
        }
    }

    fn choose_slowest_arcs(&mut self, part: &impl Part<Weight = W>) {
        let slowest_into = |event| {
            let (mut longest, mut choice) = (W::min_value(), None);
            part.for_each_arc_into(event, |arc| {
                let each = if arc.tokens > 1 { arc.delay / arc.tokens.into() } else { arc.delay };
                if each >= longest {
                    (longest, choice) = (each, Some(arc));
                }
            });
            choice
        };
        self.choices.clear();
        self.choices.extend((0..part.events()).map(slowest_into));
    }

    fn ratio_from_choices(
        &mut self,
        part: &impl Part<Weight = W>,
        known: Option<Rational>,
    ) -> Result<Option<Rational>> {
        let found = self.survey()?.filter(|&found| Some(found) > known);
        let first = found.or(known).map_or_else(|| below_all_ratios(part), Ok)?;
        let ratio = self.raise(first, part)?;
        Ok((found.is_some() || ratio > first).then_some(ratio))
    }

    /// Values under which no arc gains weight. No cycle may exceed `ratio`.
    pub(super) fn potentials(
        mut self,
        part: &impl Part<Weight = W>,
        ratio: Rational,
    ) -> Result<Vec<W>> {
        self.choices = vec![None; part.events()];
        if self.survey()?.is_some() || self.raise(ratio, part)? != ratio {
            return Err(Error::Internal("a cycle exceeds the eigenvalue"));
        }
        Ok(self.values)
    }

    /// Iterates from surveyed choices and the ratio of some cycle, and returns the final ratio.
    fn raise(&mut self, mut ratio: Rational, part: &impl Part<Weight = W>) -> Result<Rational> {
        self.values.resize(part.events(), W::zero());
        let mut has_stalled = false;
        loop {
            let price = TokenPrice::new(ratio)?;
            self.evaluate(price)?;
            if self.improve(price, part, has_stalled)? {
                debug_assert!((0..part.events()).all(|event| self.is_settled(event, price, part)));
                return Ok(ratio);
            }
            let better = self.survey()?;
            debug_assert!(better.is_none_or(|better| better > ratio));
            (ratio, has_stalled) = (better.unwrap_or(ratio), better.is_none());
        }
    }

    /// Whether no arc into an event gains weight.
    fn is_settled(&self, event: usize, price: TokenPrice<W>, part: &impl Part<Weight = W>) -> bool {
        let mut best = Some(W::zero());
        part.for_each_arc_into(event, |PartArc { from, tokens, delay }| {
            best = best.max(price.extended(self.values[from as usize], delay, tokens));
        });
        best <= Some(self.values[event])
    }

    /// Cuts every cycle of choices, orders the events, and returns the best ratio that it cut.
    fn survey(&mut self) -> Result<Option<Rational>> {
        let (events, mut best) = (self.choices.len(), None);
        self.order.clear();
        self.met_on.clear();
        self.met_on.resize(events, 0);
        for start in 0..events as u32 {
            let (walk, first, mut next) = (start + 1, self.order.len(), Some(start));
            while let Some(event) = next.filter(|&event| self.met_on[event as usize] == 0) {
                self.met_on[event as usize] = walk;
                self.order.push(event);
                next = self.choices[event as usize].map(|arc| arc.from);
            }
            self.order[first..].reverse();
            if next.is_some_and(|event| self.met_on[event as usize] == walk)
                && let Some(closing) = self.choices[self.order[first] as usize].take()
                && let Some((ratio, ends)) = self.ratio_of((self.order[first], closing))?
                && Some(ratio) > best.map(|(ratio, _)| ratio)
            {
                (best, self.on_best_cycle) = (Some((ratio, (self.order[first], closing))), ends);
            }
        }
        if let Some(((_, closing), cycle)) = best.zip(self.best_cycle.as_mut()) {
            cycle.clear();
            cycle.extend(cut_cycle(&self.choices, closing));
        }
        Ok(best.map(|(ratio, _)| ratio))
    }

    /// If a cycle that has been cut holds a token, its ratio and the ends of an arc with one.
    fn ratio_of(&self, closing: ChosenArc<W>) -> Result<Option<(Rational, [u32; 2])>> {
        let (mut delay, mut tokens, mut ends) = (0_i128, 0, None);
        for (to, arc) in cut_cycle(&self.choices, closing) {
            let Some(sum) = delay.checked_add(arc.delay.into()) else {
                return Err(Error::OutOfRange);
            };
            ends = ends.or((arc.tokens > 0).then_some([arc.from, to]));
            (delay, tokens) = (sum, tokens + i128::from(arc.tokens));
        }
        ends.map(|ends| Ok((Rational::new(delay, tokens)?, ends))).transpose()
    }

    /// Values the events by their choices. One whose path has no weight starts a path of its own.
    fn evaluate(&mut self, price: TokenPrice<W>) -> Result<()> {
        let Self { choices, values, order, .. } = self;
        for event in order.iter().map(|&event| event as usize) {
            let along =
                |arc: PartArc<W>| price.extended(values[arc.from as usize], arc.delay, arc.tokens);
            let Some(value) = choices[event].map_or(Some(W::zero()), along) else {
                return Err(Error::OutOfRange);
            };
            values[event] = value.max(W::zero());
            if value <= W::zero() {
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
        price: TokenPrice<W>,
        part: &impl Part<Weight = W>,
        has_stalled: bool,
    ) -> Result<bool> {
        self.queued.clear();
        self.queued.resize(part.events(), true);
        self.queue.clear();
        match part.firing_order() {
            Some(order) => self.sweep(order, price, part)?,
            None => self.queue.extend(&self.order),
        }
        // The queue would cut the cycle of a sweep short again, so it waits until those find none.
        let is_due = has_stalled || part.firing_order().is_none();
        for visit in 0..if is_due { 2 * part.events() } else { 0 } {
            if visit % 256 == 255 {
                self.control.proceed()?;
            }
            let Some(event) = self.queue.pop_front().map(|event| event as usize) else { break };
            if self.visit(event, price, part)? {
                part.for_each_follower(event, |follower| {
                    if !std::mem::replace(&mut self.queued[follower], true) {
                        self.queue.push_back(follower as u32);
                    }
                });
            }
        }
        Ok(self.queue.is_empty())
    }

    /// A pass in firing order takes values through a whole step, so the cycle that forms is the one
    /// that gains most, and not the first to close. The events that are left go into the queue.
    fn sweep(
        &mut self,
        order: &[usize],
        price: TokenPrice<W>,
        part: &impl Part<Weight = W>,
    ) -> Result<()> {
        for _ in 0..SWEEPS {
            self.control.proceed()?;
            for &event in order {
                if self.queued[event] && self.visit(event, price, part)? {
                    part.for_each_follower(event, |follower| self.queued[follower] = true);
                }
            }
        }
        self.queue.extend(order.iter().filter(|&&event| self.queued[event]).map(|&it| it as u32));
        Ok(())
    }

    /// Lets one event improve, and tells whether it does.
    #[inline(always)]
    fn visit(
        &mut self,
        event: usize,
        price: TokenPrice<W>,
        part: &impl Part<Weight = W>,
    ) -> Result<bool> {
        let Self { choices, values, queued, .. } = self;
        queued[event] = false;
        let (mut best, mut better, mut overflows) = (values[event], None, false);
        part.for_each_arc_into(event, |arc| {
            match price.extended(values[arc.from as usize], arc.delay, arc.tokens) {
                Some(offer) if offer > best => (best, better) = (offer, Some(arc)),
                offer => overflows |= offer.is_none(),
            }
        });
        if overflows {
            return Err(Error::OutOfRange);
        }
        if better.is_some() {
            (values[event], choices[event]) = (best, better);
        }
        Ok(better.is_some())
    }
}

/// The cycle of choices from which the `closing` one has been taken away, from that one back.
#[inline]
fn cut_cycle<W: Weight>(
    choices: &[Option<PartArc<W>>],
    closing: ChosenArc<W>,
) -> impl Iterator<Item = ChosenArc<W>> {
    std::iter::successors(Some(closing), |(_, arc)| Some((arc.from, choices[arc.from as usize]?)))
}

/// Less than all negative delays together.
fn below_all_ratios(part: &impl Part) -> Result<Rational> {
    let mut sum = Some(-1_i128);
    for event in 0..part.events() {
        part.for_each_arc_into(event, |arc| {
            sum = sum.and_then(|sum| sum.checked_add(Into::<i128>::into(arc.delay).min(0)));
        });
    }
    Rational::new(sum.ok_or(Error::OutOfRange)?, 1)
}
