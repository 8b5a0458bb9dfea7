//! Arcs whose longest delays grow with one amount.

use std::collections::HashMap;

use crate::{Dynamics, Error, Place, Rational, Result, Wait, system::Groups};

/// Arcs that may take up to `delay + gain × amount`, anew at each step.
#[derive(Clone, Debug, Default)]
pub struct Stretch {
    /// By the event that waits, the one that it waits for and the tokens.
    arcs: HashMap<(usize, usize, u32), Vec<Growing>>,
}

#[derive(Clone, Copy, Debug)]
struct Growing {
    arc: Place,
    gain: Rational,
    mode: usize,
}

/// A delay as a function of the amount.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    pub(super) base: Rational,
    pub(super) gain: Rational,
}

impl Affine {
    pub(super) fn fixed(base: Rational) -> Self {
        Self { base, gain: Rational::ZERO }
    }

    pub(super) fn plus(self, other: Self) -> Result<Self> {
        Ok(Self {
            base: self.base.checked_add(other.base)?,
            gain: self.gain.checked_add(other.gain)?,
        })
    }

    pub(super) fn less(self, other: Self) -> Result<Self> {
        self.plus(Self { base: -other.base, gain: -other.gain })
    }

    /// The amount at which it has a value, if it grows.
    pub(super) fn reaches(self, value: Rational) -> Result<Option<Rational>> {
        let grows = self.gain > Rational::ZERO;
        grows.then(|| value.checked_sub(self.base)?.checked_div(self.gain)).transpose()
    }
}

impl Stretch {
    /// Adds an arc of the system, with its longest delay. A gain of 1 makes the amount a time, and
    /// one of a hundredth of that delay a percentage.
    #[must_use]
    pub fn with_arc(self, arc: Place, gain: impl Into<Rational>) -> Self {
        self.with_arc_in(0, arc, gain)
    }

    /// [`Self::with_arc`] for one of a system's modes.
    #[must_use]
    pub fn with_arc_in(mut self, mode: usize, arc: Place, gain: impl Into<Rational>) -> Self {
        let own = self.arcs.entry((arc.to, arc.from, arc.tokens)).or_default();
        own.push(Growing { arc, gain: gain.into(), mode });
        self
    }

    /// The system at an amount.
    pub fn applied_to(&self, system: &Dynamics, amount: Rational) -> Result<Dynamics> {
        system.with_delays(|mode, arc| {
            let longest = self.longest(mode, arc.to, &arc.wait, amount)?;
            longest.into_iter().for_each(|(longest, _)| arc.allow(longest));
            Ok(())
        })
    }

    /// Unless its intervals are cut, the system must be that at the amount 0.
    pub(super) fn validate(&self, system: &Dynamics, is_cut: bool) -> Result<()> {
        let (modes, events) = (system.each_mode(), system.own_events());
        self.arcs.values().flatten().try_for_each(|&Growing { arc, gain, mode }| {
            let own = modes.get(mode).ok_or(Error::UnknownMode { mode, modes: modes.len() })?;
            let is_it = |wait: Wait| {
                (wait.from, wait.tokens) == (arc.from, arc.tokens)
                    && (is_cut || arc.delay <= wait.upper)
            };
            if arc.from.max(arc.to) >= events || !own.arcs_into(arc.to).any(is_it) {
                return Err(Error::UnknownArc { from: arc.from, to: arc.to });
            }
            if gain < Rational::ZERO { Err(Error::NegativeGain) } else { Ok(()) }
        })
    }

    /// The delays that grow, in no order.
    pub(super) fn delays(&self) -> impl Iterator<Item = Affine> + Clone {
        self.growing().map(|it| Affine { base: it.arc.delay, gain: it.gain })
    }

    fn growing(&self) -> impl Iterator<Item = &Growing> + Clone {
        self.arcs.values().flatten().filter(|it| it.gain > Rational::ZERO)
    }

    /// The longest delay of an arc of the system at `amount`. At no other amount is it shorter than this.
    pub(super) fn delay(
        &self,
        mode: usize,
        to: usize,
        wait: &Wait,
        amount: Rational,
    ) -> Result<Affine> {
        let deciding = self.longest(mode, to, wait, amount)?.filter(|it| it.0.delay == wait.upper);
        Ok(deciding.map_or(Affine::fixed(wait.upper), |it| it.1))
    }

    /// Whether an arc of the system grows.
    pub(super) fn grows(&self, mode: usize, to: usize, wait: &Wait) -> bool {
        self.parallel(mode, to, wait).any(|it| it.gain > Rational::ZERO)
    }

    fn parallel(&self, mode: usize, to: usize, wait: &Wait) -> impl Iterator<Item = &Growing> {
        let all = self.arcs.get(&(to, wait.from, wait.tokens)).into_iter().flatten();
        all.filter(move |it| it.mode == mode)
    }

    /// Of the arcs that one of the system stands for, the longest at an amount.
    fn longest(
        &self,
        mode: usize,
        to: usize,
        wait: &Wait,
        amount: Rational,
    ) -> Result<Option<(Place, Affine)>> {
        let mut longest = None::<(Place, Affine)>;
        for &Growing { mut arc, gain, .. } in self.parallel(mode, to, wait) {
            let delay = Affine { base: arc.delay, gain };
            arc.delay = gain.checked_mul(amount)?.checked_add(arc.delay)?;
            if longest.is_none_or(|(known, _)| arc.delay > known.delay) {
                longest = Some((arc, delay));
            }
        }
        Ok(longest)
    }

    /// For each node, whether a delay that grows leads to it.
    pub(super) fn downstream(&self, followers: &Groups<usize>) -> Vec<bool> {
        reached(followers.len(), self.growing().map(|it| it.arc.to), |node| {
            followers.get(node).iter().copied()
        })
    }
}

/// For each node, those that wait for it in some mode.
pub(super) fn followers(system: &Dynamics) -> Groups<usize> {
    let into = |to| system.arcs_into(to).map(move |arc| (arc.from, to));
    Groups::new(system.nodes(), || (0..system.nodes()).flat_map(into))
}

/// For each node, whether it is one of the `first` or a way of `next` ones leads to it.
pub(super) fn reached<I: Iterator<Item = usize>>(
    nodes: usize,
    first: impl Iterator<Item = usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let (mut is_reached, mut open) = (vec![false; nodes], Vec::from_iter(first));
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            open.extend(next(node));
        }
    }
    is_reached
}
