//! A pattern as a union of conjunctions over several steps, for engines that take only those.
//!
//! Which steps of a window lie before step 1 depends on the step in question. A *stage* is a range
//! of steps in which that stays the same, so one expansion serves all of it. The last has no end.
//!
//! Invariant: a run that meets all pieces of an alternative matches the pattern. If the expansion is
//! whole, the converse holds too, for the runs that meet no piece that was left out.

use super::pattern::{Node, Pattern, Window};
use crate::stored::stored;

/// The pieces in the alternatives of one part of a pattern, and the pieces that all parts may write.
const MOST_PIECES: usize = 1 << 17;
const MOST_WRITTEN: usize = 1 << 24;

stored! {
    /// An alternative of one of a pattern's sets holds `lag` steps before the step in question.
    #[derive(Copy, Hash, PartialOrd, Ord)]
    pub(crate) struct Piece {
        pub(crate) set: usize,
        pub(crate) alternative: usize,
        pub(crate) lag: u64,
    }
}

pub(crate) struct Expansion {
    pub(crate) alternatives: Vec<Vec<Piece>>,
    /// No alternative is missing for want of room.
    pub(crate) is_whole: bool,
}

impl Pattern {
    /// The last step of the stage that `step` is in, unless it has none.
    pub(crate) fn stage_end(&self, step: u64) -> Option<u64> {
        self.stage_end_within([0, 0], step)
    }

    /// For a part that is read from `nearest` to `furthest` steps back.
    fn stage_end_within(&self, [nearest, furthest]: [u64; 2], step: u64) -> Option<u64> {
        match &*self.0 {
            Node::In(_) => None,
            Node::Junction { parts, .. } => {
                parts.iter().filter_map(|it| it.stage_end_within([nearest, furthest], step)).min()
            }
            Node::Window(Window { of, lags, .. }) => {
                let lags @ [nearest, furthest] = [nearest + lags.start, furthest + lags.end - 1];
                // What lies `lag` steps back is before step 1 up to step `lag`.
                let own = (step <= furthest).then_some(step.max(nearest));
                own.into_iter().chain(of.stage_end_within(lags, step)).min()
            }
        }
    }

    /// The pattern in the stage of `step`, with only the pieces to `keep`.
    pub(crate) fn expansion(&self, step: u64, keep: impl FnMut(Piece) -> bool) -> Expansion {
        self.expansion_within(MOST_PIECES, step, keep)
    }

    /// The first alternative of the [expansion](Self::expansion).
    pub(crate) fn first_way(
        &self,
        step: u64,
        keep: impl FnMut(Piece) -> bool,
    ) -> Option<Vec<Piece>> {
        self.expansion_within(0, step, keep).alternatives.into_iter().next()
    }

    fn expansion_within(
        &self,
        room: usize,
        step: u64,
        keep: impl FnMut(Piece) -> bool,
    ) -> Expansion {
        let mut expander = Expander { step, keep, room, written: 0, is_whole: true };
        let alternatives = expander.part(self, &mut 0, 0);
        Expansion { alternatives, is_whole: expander.is_whole }
    }
}

type Alternatives = Vec<Vec<Piece>>;

struct Expander<K> {
    step: u64,
    keep: K,
    /// A part gets no further alternative once it has more pieces than this.
    room: usize,
    written: usize,
    is_whole: bool,
}

impl<K: FnMut(Piece) -> bool> Expander<K> {
    /// `nth` is the number of the part's first set, and becomes that of the next part's.
    fn part(&mut self, pattern: &Pattern, nth: &mut usize, lag: u64) -> Alternatives {
        match &*pattern.0 {
            Node::In(own) => {
                let (set, count) = (std::mem::replace(nth, *nth + 1), own.alternatives().len());
                self.written += count + 1;
                let pieces = (0..count).map(|alternative| Piece { set, alternative, lag });
                pieces.filter(|&piece| (self.keep)(piece)).map(|piece| vec![piece]).collect()
            }
            Node::Junction { is_and, parts } => {
                let members: Vec<_> = parts.iter().map(|it| self.part(it, nth, lag)).collect();
                self.choices(if *is_and { members.len() } else { 1 }, members)
            }
            Node::Window(Window { of, lags, least, early }) => {
                let first = std::mem::replace(nth, *nth + of.sets().len());
                let end = (lag + lags.end).min(self.step).max(lag + lags.start);
                let granted = if *early { lag + lags.end - end } else { 0 };
                let mut members = Vec::new();
                for lag in lag + lags.start..end {
                    if self.written > MOST_WRITTEN {
                        self.is_whole = false;
                        break;
                    }
                    members.push(self.part(of, &mut { first }, lag));
                }
                self.choices(least.saturating_sub(granted) as usize, members)
            }
        }
    }

    /// The ways to take one alternative from each of `least` members.
    fn choices(&mut self, least: usize, mut members: Vec<Alternatives>) -> Alternatives {
        let least = least.saturating_sub(members.iter().filter(|it| is_true(it)).count());
        members.retain(|it| !it.is_empty() && !is_true(it));
        let Some(spare) = members.len().checked_sub(least) else { return Vec::new() };
        // Each place holds a member and one of its alternatives. The last place changes fastest.
        let mut places: Vec<_> = (0..least).map(|member| (member, 0)).collect();
        let (mut ways, mut pieces) = (Alternatives::new(), 0);
        loop {
            let way: Vec<_> =
                places.iter().flat_map(|&(at, nth)| &members[at][nth]).copied().collect();
            (pieces, self.written) = (pieces + way.len(), self.written + way.len());
            ways.push(way);
            let next = |place: usize| match places[place] {
                (member, nth) if nth + 1 < members[member].len() => Some((place, member, nth + 1)),
                (member, _) => (member < place + spare).then_some((place, member + 1, 0)),
            };
            let Some((place, member, nth)) = (0..least).rev().find_map(next) else { return ways };
            if pieces > self.room || self.written > MOST_WRITTEN {
                self.is_whole = false;
                return ways;
            }
            places.truncate(place);
            places.push((member, nth));
            places.extend((member + 1..).map(|member| (member, 0)).take(least - place - 1));
        }
    }
}

fn is_true(alternatives: &Alternatives) -> bool {
    alternatives.first().is_some_and(Vec::is_empty)
}
