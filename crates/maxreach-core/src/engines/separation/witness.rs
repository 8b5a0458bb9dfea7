//! The run behind a sat step: a start, and one path on which delays run longer.
//!
//! The start is as late as the needs allow. The path keeps its first delays at their shortest for
//! as long as the bound is still exceeded, which lowers no margin of a node that it passes. Under a
//! limit, only the arcs at which the gain has had an incident may run longer.

use super::{
    layout::Spot,
    length::Length,
    sat_start::SatStart,
    search::Subproblem,
    walk::{Observer, Paths, Walk},
};
use crate::{
    Result,
    engines::{Number, Work},
    replay::{Raised, RunPlan},
};

/// The links that a trail may hold: a few hundred megabytes.
const MOST_LINKS: usize = 1 << 25;
const NO_LINK: u32 = u32::MAX;

/// `walk` stands at that step, and is used up.
pub(super) fn plan<T: Number>(
    part: Subproblem<T>,
    walk: &mut Walk<T>,
    sat_start: SatStart,
    work: &mut Work,
) -> Result<RunPlan> {
    let (layout, set) = (part.layout, &part.initial.set);
    // The trail, the lanes and the start each take much memory, so they take it in turn.
    let path = match layout.dynamics.is_fixed() {
        true => Vec::new(),
        false => path(part, walk, sat_start.spot, work)?,
    };
    let (mut needs, mut gain) = (vec![T::NONE; layout.slots], 0);
    for (spot, paths) in walk.pending(layout) {
        needs[layout.variable(spot)] = walk.need(layout, spot);
        gain = if spot == sat_start.spot { paths.gain.into() } else { gain };
    }
    walk.shrink(layout);
    let floors = set.floors(needs.iter().copied().enumerate(), work)?;
    let cap = |variable| {
        let floor = floors.of(variable, needs[variable]);
        floor.exists().then(|| -floor.into())
    };
    // The caps and a shifted sample both meet the set's bounds, so the lower of them does too.
    let first = layout.variable(sat_start.spot);
    let late = cap(first).unwrap_or(((-gain).div_euclid(layout.scale) + 1) * layout.scale);
    let shift = late - set.sample(first).into();
    let time = |spot| {
        let variable = layout.variable(spot);
        (set.sample(variable).into() + shift).min(cap(variable).unwrap_or(i128::MAX))
    };
    let states = || (0..layout.dynamics.states()).map(|state| time(layout.spot(state.into())));
    let mut named = part.group.later.iter().map(|(spot, _)| spot).chain([part.group.earlier]);
    let origin = match set.has_absolute_bound || named.any(|spot| spot == layout.zero()) {
        true => time(layout.zero()),
        false => states().min().unwrap_or(0),
    };
    let start = states().map(|time| layout.time(time - origin)).collect::<Result<_>>()?;

    let mut spare = (late + gain - 1) / layout.scale * layout.scale;
    let (mut step, mut time, mut raised) =
        (-i64::from(sat_start.spot.back), late - origin, Vec::new());
    for way in path {
        let (index, arc) = (way / 2, &layout.arcs[way as usize / 2]);
        let (lower, upper): (i128, i128) = (arc.lower.into(), arc.delay(way % 2 == 1).into());
        let delay = lower.max(upper - spare);
        (step, time, spare) = (step + i64::from(arc.tokens), time + delay, spare - (upper - delay));
        if let Some(node) = layout.node(layout.head(index)).filter(|_| delay > lower) {
            raised.push(Raised { step: step.unsigned_abs(), node, time: layout.time(time)? });
        }
    }
    Ok(RunPlan::new(start, raised))
}

/// The ways that carry the gain of a start time, from the start on. It walks all layers again,
/// and so leaves the walk as it was.
fn path<T: Number>(
    part: Subproblem<T>,
    walk: &mut Walk<T>,
    from: Spot,
    work: &mut Work,
) -> Result<Vec<u32>> {
    let (layout, steps) = (part.layout, walk.layer);
    if steps > RunPlan::MOST_STEPS.into() {
        return Err(RunPlan::TOO_LONG);
    }
    let mut trail =
        Trail { links: Vec::new(), of_slot: vec![(NO_LINK, NO_LINK); layout.slots], last: NO_LINK };
    let mut tidy_at = layout.slots.max(1 << 18);
    part.begin(walk);
    while walk.layer < steps {
        let operations = walk.advance(layout, part.envelope(), &mut trail)?;
        work.spend(operations)?;
        if trail.links.len() > tidy_at {
            trail.tidy();
            tidy_at = tidy_at.max(2 * trail.links.len());
            if trail.links.len() > MOST_LINKS {
                return Err(RunPlan::TOO_LONG);
            }
        }
    }
    let next = |&(link, _): &(u32, u32)| trail.links.get(link as usize).copied();
    let links = std::iter::successors(trail.of_slot.get(walk.slot(layout, from)).copied(), next);
    Ok(links.map(|(_, way)| way).filter(|&way| way != NO_LINK).collect())
}

/// The paths of the pending gains, as a forest. A link is an earlier link and a *way*: twice an
/// arc, plus 1 if it takes its longest.
struct Trail {
    links: Vec<(u32, u32)>,
    of_slot: Vec<(u32, u32)>,
    last: u32,
}

impl Trail {
    /// The walk adds lanes as it needs them.
    fn of_slot(&mut self, slot: usize) -> &mut (u32, u32) {
        self.of_slot.resize(self.of_slot.len().max(slot + 1), (NO_LINK, NO_LINK));
        &mut self.of_slot[slot]
    }

    /// Drops the links that no pending gain leads to.
    fn tidy(&mut self) {
        let mut number = vec![NO_LINK; self.links.len()];
        let keep = |number: &mut [u32], link: u32| number.get_mut(link as usize).map(|it| *it = 0);
        self.of_slot.iter().for_each(|&(link, _)| _ = keep(&mut number, link));
        for link in (0..self.links.len()).rev() {
            if number[link] != NO_LINK {
                keep(&mut number, self.links[link].0);
            }
        }
        let renumbered = |number: &[u32], (link, arc): (u32, u32)| {
            (number.get(link as usize).copied().unwrap_or(NO_LINK), arc)
        };
        let mut kept = 0;
        for link in 0..self.links.len() {
            if number[link] != NO_LINK {
                self.links[kept] = renumbered(&number, self.links[link]);
                number[link] = kept as u32;
                kept += 1;
            }
        }
        self.links.truncate(kept);
        self.of_slot.iter_mut().for_each(|link| *link = renumbered(&number, *link));
    }
}

impl<T: Number> Observer<T, T> for Trail {
    fn settled(&mut self, _: usize, slot: usize, paths: Paths<T>) {
        let link = std::mem::replace(self.of_slot(slot), (NO_LINK, NO_LINK));
        if paths.gain.exists() {
            self.last = self.links.len() as u32;
            self.links.push(link);
        }
    }

    fn gain_kept(&mut self, (arc, is_longest): (usize, bool), slot: usize) {
        *self.of_slot(slot) = (self.last, 2 * arc as u32 + u32::from(is_longest));
    }
}
