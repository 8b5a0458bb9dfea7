//! One layer of the walk in any mode, on paths that are held apart from it.
//!
//! Each mode fires in an order of its own, so it has its own layout. Paths are held by the spots of
//! the first mode's.

use super::{
    layout::{Layout, Spot},
    length::Length,
    walk::{Observer, Paths, Walk},
};
use crate::{
    Dynamics, Result,
    engines::{Number, Work},
};

/// The needs or the gains that exist, in the order of their spots.
pub(super) type Lengths<T> = Vec<(Spot, T)>;

pub(super) struct Mode<T> {
    pub(super) layout: Layout<T>,
    /// Its own vertex for each of the first mode's, and the other way round.
    own: Vec<u32>,
    pub(super) shared: Vec<u32>,
}

impl<T: Number> Mode<T> {
    pub(super) fn all(whole: &Dynamics, first: &Layout<T>) -> Result<Vec<Self>> {
        let vertices = |from: &Layout<T>, to: &Layout<T>| {
            let same = |it| from.node(it).map_or(it, |node| to.vertex(node));
            (0..from.vertices() as u32).map(same).collect()
        };
        let mode = |dynamics| {
            let layout =
                Layout::new((dynamics, whole.limit()), (first.denominator, first.scale), true)?;
            Ok(Self { own: vertices(first, &layout), shared: vertices(&layout, first), layout })
        };
        whole.modes().iter().map(mode).collect()
    }

    pub(super) fn own(&self, spot: Spot) -> Spot {
        Spot { vertex: self.own[spot.vertex as usize], ..spot }
    }

    /// Puts paths into an empty walk.
    pub(super) fn load(&self, walk: &mut Walk<T>, needs: &Lengths<T>, gains: &Lengths<T>) {
        for &(spot, need) in needs {
            walk.seed(&self.layout, self.own(spot), Paths { need, gain: T::NONE });
        }
        for &(spot, gain) in gains {
            walk.seed(&self.layout, self.own(spot), Paths { need: T::NONE, gain });
        }
    }

    /// The needs and the gains one step of this mode further back. The walk is empty before and after.
    pub(super) fn advance(
        &self,
        walk: &mut Walk<T>,
        (needs, gains): (&Lengths<T>, &Lengths<T>),
        observer: &mut impl Observer<T, T>,
        work: &mut Work,
    ) -> Result<[Lengths<T>; 2]> {
        self.load(walk, needs, gains);
        let operations = walk.advance(&self.layout, None, observer);
        let operations = operations.inspect_err(|_| walk.restart(&self.layout, 0))?;
        let pending = self.unload(walk);
        work.spend(2 * operations + 32).map(|()| pending)
    }

    /// Empties a walk, and returns its needs and its live gains.
    pub(super) fn unload(&self, walk: &mut Walk<T>) -> [Lengths<T>; 2] {
        let (mut needs, mut gains, mut passed) = (Vec::new(), Vec::new(), None);
        for (spot, Paths { need, gain }) in walk.pending(&self.layout) {
            let spot = Spot { vertex: self.shared[spot.vertex as usize], ..spot };
            let time = (spot.vertex, spot.back);
            let bar = passed.filter(|&(at, _)| at == time).map_or(need, |(_, bar)| bar);
            needs.extend(need.exists().then_some((spot, need)));
            gains.extend((gain > bar).then_some((spot, gain)));
            passed = Some((time, bar.max(gain)));
        }
        walk.restart(&self.layout, 0);
        [needs, gains].map(|mut lengths| {
            lengths.sort_unstable_by_key(|&(spot, _)| spot);
            lengths
        })
    }
}
