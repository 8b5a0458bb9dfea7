//! Rules most steps out without a look at each start time, of which tokens can make very many.
//!
//! A step is sat only if the later time, in the greatest run, exceeds the earlier time in the
//! least. Both are maxima over the paths that are still pending, so they are kept as the paths go.
//! Of a walk on affine lengths, the sieve speaks of lap 0.

use std::collections::VecDeque;

use super::{
    layout::{InArc, Layout},
    length::Length,
    start::StartSet,
    walk::{Observer, Paths, Walk},
};
use crate::engines::{Number, scramble};

/// The largest of some values, each of which counts up to a last step.
struct SlidingMax<T>(VecDeque<(u128, T)>);

impl<T: Number> SlidingMax<T> {
    /// Invariant: the last steps rise and the values fall.
    fn insert(&mut self, last_step: u128, value: T) {
        let mut at = self.0.partition_point(|&(last, _)| last < last_step);
        match self.0.get(at) {
            Some(&(_, other)) if other >= value => return,
            Some(&(last, _)) if last == last_step => self.0[at].1 = value,
            _ => self.0.insert(at, (last_step, value)),
        }
        while at > 0 && self.0[at - 1].1 <= value {
            at -= 1;
            self.0.remove(at);
        }
        debug_assert!(self.0.get(at + 1).is_none_or(|next| next.0 > last_step && next.1 < value));
    }

    fn at(&mut self, step: u128) -> Option<T> {
        while self.0.front().is_some_and(|&(last, _)| last < step) {
            self.0.pop_front();
        }
        self.0.front().map(|&(_, value)| value)
    }
}

pub(super) struct Sieve<T> {
    greatest: SlidingMax<T>,
    least: SlidingMax<T>,
    /// The same two for the layer in hand, by the class of the arc's tokens.
    recent: Vec<Paths<T>>,
}

/// Watches one layer for a [`Sieve`], and takes its fingerprint.
pub(super) struct LayerWatch<'a, T> {
    loosest: &'a [(T, T)],
    recent: &'a mut [Paths<T>],
    pub(super) fingerprint: u64,
}

impl<T: Number> Sieve<T> {
    pub(super) fn new(layout: &Layout<T>) -> Self {
        let recent = vec![Paths::NONE; layout.token_counts.len()];
        Self { greatest: SlidingMax(VecDeque::new()), least: SlidingMax(VecDeque::new()), recent }
    }

    /// Starts again from what a walk holds.
    pub(super) fn restart<L: Length<Number = T>>(
        &mut self,
        layout: &Layout<T>,
        set: &StartSet<T>,
        walk: &Walk<L>,
    ) {
        self.greatest.0.clear();
        self.least.0.clear();
        self.recent.fill(Paths::NONE);
        for (spot, Paths { need, gain }) in walk.pending(layout) {
            let (last_step, (above, below)) =
                (walk.layer + u128::from(spot.back), set.loosest[spot.vertex as usize]);
            if gain.exists() {
                self.greatest.insert(last_step, gain.base() + above);
            }
            if need.exists() {
                self.least.insert(last_step, need.base() - below);
            }
        }
    }

    pub(super) fn watch<'a>(&'a mut self, set: &'a StartSet<T>) -> LayerWatch<'a, T> {
        LayerWatch { loosest: &set.loosest, recent: &mut self.recent, fingerprint: 0 }
    }

    /// Takes in the `layer` that was just watched, and returns the operations that it took.
    pub(super) fn absorb(&mut self, layout: &Layout<T>, layer: u128) -> usize {
        for (recent, &tokens) in self.recent.iter_mut().zip(&layout.token_counts).rev() {
            let Paths { need, gain } = std::mem::replace(recent, Paths::NONE);
            for (most, value) in [(&mut self.greatest, gain), (&mut self.least, need)] {
                if value.exists() && tokens > 0 {
                    most.insert(layer + u128::from(tokens), value);
                }
            }
        }
        // This also lets go of what has faded while no step counted.
        self.may_be_sat(layer);
        2 * self.recent.len()
    }

    pub(super) fn may_be_sat(&mut self, step: u128) -> bool {
        self.greatest.at(step) > self.least.at(step)
    }
}

impl<T: Number, L: Length<Number = T>> Observer<T, L> for LayerWatch<'_, T> {
    #[inline(always)]
    fn settled(&mut self, number: usize, _: usize, paths: Paths<L>) {
        const GAIN_KEY: u64 = 0x2545_F491_4F6C_DD1D;
        let (need, gain) = (paths.need.base(), paths.gain.base());
        // The odd term tells a length of 0 from none at all.
        let both = (gain.into() as u64).wrapping_mul(GAIN_KEY).wrapping_add(need.into() as u64);
        let own = both.wrapping_add(0x9E37).wrapping_mul(scramble(number as u64));
        self.fingerprint = self.fingerprint.wrapping_add(own);
    }

    #[inline(always)]
    fn need_passed(&mut self, arc: &InArc<T>, need: L) {
        let kept = &mut self.recent[arc.class as usize].need;
        *kept = (*kept).max(need.base() - self.loosest[arc.from as usize].1);
    }

    #[inline(always)]
    fn gain_passed(&mut self, arc: &InArc<T>, gain: L) {
        let kept = &mut self.recent[arc.class as usize].gain;
        *kept = (*kept).max(gain.base() + self.loosest[arc.from as usize].0);
    }
}
