//! The slowest cycle of a graph whose arcs move, found each time from where the last search ended.

use super::{
    howard::PolicyIteration,
    part::{Part, PartArc},
    weight::Weight,
};
use crate::{
    Control, Error, Rational, Result,
    system::{Groups, firing_order},
};

/// The end of a list of slots.
const END: u32 = u32::MAX;

/// An arc whose delay is a numerator over some denominator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScaledArc {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) tokens: u32,
    pub(crate) delay: i128,
}

/// A graph in which each arc keeps the event that waits, and may change all else.
///
/// Arcs are known by their positions as given. Where equal ones lie on a cycle, it names the first.
pub(crate) struct Rewiring<'a> {
    links: Links,
    /// In 64 bits, until a number outgrows them.
    narrow: Option<Search<'a, i64>>,
    wide: Search<'a, i128>,
}

/// Arcs lie in *slots*, by the events that wait.
struct Links {
    /// The position of the arc in each slot.
    arcs: Groups<u32>,
    slots: Vec<u32>,
    heads: Vec<u32>,
    /// The slots that leave each event, as a doubly linked list.
    first: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// A firing order and each event's place in it, for as long as all arcs keep to it.
    order: Option<(Vec<usize>, Vec<usize>)>,
}

struct Search<'a, W> {
    arcs: Vec<PartArc<W>>,
    iteration: PolicyIteration<'a, W>,
}

impl<'a> Rewiring<'a> {
    pub(crate) fn new(events: usize, arcs: &[ScaledArc], control: &'a Control) -> Result<Self> {
        if events.max(arcs.len()) >= END as usize {
            return Err(Error::TooLarge);
        }
        let by_head = Groups::new(events, || arcs.iter().map(|arc| arc.to).zip(0_u32..));
        let in_slots = || by_head.items().iter().map(|&arc| arcs[arc as usize]);
        let narrow = in_slots().map(in_part).collect::<Option<_>>();
        let wide = in_slots().filter_map(in_part).collect();
        let (heads, unset) = (in_slots().map(|arc| arc.to as u32).collect(), vec![END; arcs.len()]);
        let (slots, next, first) = (unset.clone(), unset.clone(), vec![END; events]);
        let mut links =
            Links { arcs: by_head, slots, heads, first, next, previous: unset, order: None };
        for slot in 0..arcs.len() as u32 {
            let arc = links.arcs.items()[slot as usize] as usize;
            links.slots[arc] = slot;
            links.attach(slot, arcs[arc].from);
        }
        Ok(Self {
            links,
            narrow: narrow.map(|arcs| Search { arcs, iteration: PolicyIteration::new(control) }),
            wide: Search { arcs: wide, iteration: PolicyIteration::new(control) },
        })
    }

    pub(crate) fn arc(&self, position: usize) -> ScaledArc {
        let slot = self.links.slots[position] as usize;
        let PartArc { from, tokens, delay } = self.wide.arcs[slot];
        ScaledArc { from: from as usize, to: self.links.heads[slot] as usize, tokens, delay }
    }

    /// Replaces an arc by another into the same event.
    pub(crate) fn rewire(&mut self, position: usize, new: ScaledArc) {
        let slot = self.links.slots[position];
        debug_assert_eq!(self.links.heads[slot as usize] as usize, new.to);
        self.links.detach(slot, self.wide.arcs[slot as usize].from as usize);
        self.links.attach(slot, new.from);
        self.links
            .order
            .take_if(|(_, places)| new.tokens == 0 && places[new.from] >= places[new.to]);
        self.wide.replace(slot, new);
        self.narrow.take_if(|narrow| !narrow.replace(slot, new));
    }

    /// The largest ratio of delay to tokens, and the arcs of a cycle that has it, unless it is at
    /// most `known`. The closer that is, the sooner the search ends.
    ///
    /// A cycle with no token must have no positive delay.
    pub(crate) fn slowest(
        &mut self,
        known: Option<Rational>,
    ) -> Result<Option<(Rational, Vec<usize>)>> {
        match self.narrow.as_mut().map(|narrow| narrow.slowest(&self.links, known)) {
            None | Some(Err(Error::OutOfRange)) => {
                self.narrow = None;
                self.wide.slowest(&self.links, known)
            }
            Some(found) => found,
        }
    }

    /// The arcs of a cycle that holds no token, if there is one.
    pub(crate) fn tokenless_cycle(&mut self) -> Option<Vec<usize>> {
        if self.links.order.is_some() {
            return None;
        }
        let (Links { arcs: by_head, heads, .. }, arcs) = (&self.links, &self.wide.arcs);
        let tokenless = arcs.iter().zip(heads).filter(|(arc, _)| arc.tokens == 0);
        let pairs: Vec<_> = tokenless.map(|(arc, &to)| (arc.from as usize, to as usize)).collect();
        let events = match firing_order(by_head.len(), &pairs) {
            Err(Error::TokenlessCycle(events)) => events,
            order => {
                let (order, mut places) = (order.ok()?, vec![0; by_head.len()]);
                (0..).zip(&order).for_each(|(place, &event)| places[event] = place);
                self.links.order = Some((order, places));
                return None;
            }
        };
        let between = |(&from, &to): (&usize, &usize)| {
            let joins = |&slot: &usize| (arcs[slot].from, arcs[slot].tokens) == (from as u32, 0);
            Some(by_head.items()[by_head.range(to).find(joins)?] as usize)
        };
        events.iter().zip(events.iter().cycle().skip(1)).map(between).collect()
    }
}

fn in_part<W: Weight>(ScaledArc { from, tokens, delay, .. }: ScaledArc) -> Option<PartArc<W>> {
    Some(PartArc { from: from as u32, tokens, delay: W::try_from(delay).ok()? })
}

impl Links {
    fn attach(&mut self, slot: u32, from: usize) {
        let next = std::mem::replace(&mut self.first[from], slot);
        (self.next[slot as usize], self.previous[slot as usize]) = (next, END);
        if next != END {
            self.previous[next as usize] = slot;
        }
    }

    fn detach(&mut self, slot: u32, from: usize) {
        let (next, previous) = (self.next[slot as usize], self.previous[slot as usize]);
        match previous {
            END => self.first[from] = next,
            _ => self.next[previous as usize] = next,
        }
        if next != END {
            self.previous[next as usize] = previous;
        }
    }
}

impl<W: Weight> Search<'_, W> {
    /// Tells whether the delay fits.
    fn replace(&mut self, slot: u32, arc: ScaledArc) -> bool {
        let Some(new) = in_part(arc) else { return false };
        let old = std::mem::replace(&mut self.arcs[slot as usize], new);
        self.iteration.replace_arc(arc.to, old, new);
        true
    }

    fn slowest(
        &mut self,
        links: &Links,
        known: Option<Rational>,
    ) -> Result<Option<(Rational, Vec<usize>)>> {
        let found = self.iteration.resumed_ratio(&View { links, arcs: &self.arcs }, known)?;
        let position = |&(to, arc): &(u32, PartArc<W>)| {
            let slot = links.arcs.range(to as usize).find(|&slot| self.arcs[slot] == arc);
            let slot = slot.ok_or(Error::Internal("a cycle has an arc that was replaced"))?;
            Ok(links.arcs.items()[slot] as usize)
        };
        let Some((ratio, cycle)) = found else { return Ok(None) };
        Ok(Some((ratio, cycle.iter().map(position).collect::<Result<_>>()?)))
    }
}

struct View<'a, W> {
    links: &'a Links,
    arcs: &'a [PartArc<W>],
}

impl<W: Weight> Part for View<'_, W> {
    type Weight = W;

    fn events(&self) -> usize {
        self.links.first.len()
    }

    #[inline]
    fn for_each_arc_into(&self, event: usize, visit: impl FnMut(PartArc<W>)) {
        self.arcs[self.links.arcs.range(event)].iter().copied().for_each(visit);
    }

    fn firing_order(&self) -> Option<&[usize]> {
        Some(&self.links.order.as_ref()?.0)
    }

    #[inline]
    fn for_each_follower(&self, event: usize, mut visit: impl FnMut(usize)) {
        let mut slot = self.links.first[event];
        while slot != END {
            visit(self.links.heads[slot as usize] as usize);
            slot = self.links.next[slot as usize];
        }
    }
}
