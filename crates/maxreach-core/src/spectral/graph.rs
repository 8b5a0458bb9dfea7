//! One view of a matrix and of an event graph: the arcs into each event, over one denominator.

use crate::{Error, EventGraph, Matrix, MatrixBuilder, Place, Rational, Result, algebra::lcm};

/// An arc, as seen from the event that waits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: usize,
    /// A numerator over [`Graph::denominator`].
    pub(super) delay: i128,
    pub(super) tokens: u32,
}

/// The arcs of a matrix stay in the matrix; those of an event graph are listed. One of the two
/// stores is empty.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    matrix: Matrix,
    listed: Groups<Arc>,
    followers: Followers,
    events: usize,
    denominator: i128,
}

/// For each event, those that wait for it, in whichever form is smaller.
#[derive(Clone, Debug)]
enum Followers {
    Lists(Groups<u32>),
    /// A row of bits for each event.
    Bits(Vec<u64>),
}

impl Graph {
    const MAX_EVENTS: usize = 1 << 28;

    pub(super) fn of_matrix(matrix: &Matrix) -> Result<Self> {
        let events = matrix.side()?;
        let ends = || {
            (0..events).flat_map(|to| matrix.scaled_row(to).map(move |(from, _)| (from, to as u32)))
        };
        Ok(Self {
            followers: Followers::new(events, matrix.finite_entries(), ends),
            matrix: matrix.clone(),
            listed: Groups::default(),
            events,
            denominator: matrix.denominator(),
        })
    }

    pub(super) fn of_places(graph: &EventGraph) -> Result<Self> {
        let (events, places) = (graph.events(), graph.places());
        if events > Self::MAX_EVENTS {
            return Err(Error::TooLarge);
        }
        let denominator = places.iter().map(|place| place.delay.denominator()).try_fold(1, lcm)?;
        let arc = |place: &Place| {
            let delay = place.delay.scaled(denominator)?;
            Ok((place.to, Arc { from: place.from, delay, tokens: place.tokens }))
        };
        let mut arcs = places.iter().map(arc).collect::<Result<Vec<_>>>()?;
        arcs.sort_by_key(|&(to, arc)| (to, arc.from));
        let ends = || arcs.iter().map(|&(to, arc)| (arc.from, to as u32));
        Ok(Self {
            followers: Followers::new(events, places.len(), ends),
            matrix: MatrixBuilder::new(0).finish(),
            listed: Groups::new(events, || arcs.iter().copied()),
            events,
            denominator,
        })
    }

    pub(super) fn events(&self) -> usize {
        self.events
    }

    pub(super) fn denominator(&self) -> i128 {
        self.denominator
    }

    #[inline]
    pub(super) fn arcs_into(&self, event: usize) -> impl Iterator<Item = Arc> + '_ {
        let entries = self.matrix.scaled_row(event);
        let entries = entries.map(|(from, delay)| Arc { from, delay, tokens: 1 });
        entries.chain(self.listed.get(event).iter().copied())
    }

    pub(super) fn arcs_between(&self, from: usize, to: usize) -> impl Iterator<Item = Arc> + '_ {
        let entry = self.matrix.get(to, from).finite().map(|delay| {
            let delay = delay.numerator() * (self.denominator / delay.denominator());
            Arc { from, delay, tokens: 1 }
        });
        let listed = self.listed.get(to);
        let listed = &listed[listed.partition_point(|arc| arc.from < from)..];
        entry.into_iter().chain(listed.iter().copied().take_while(move |arc| arc.from == from))
    }

    /// Visits the events that wait for one, in rising order and once for each arc or once in all.
    #[inline]
    pub(super) fn for_each_follower(&self, event: usize, mut visit: impl FnMut(usize)) {
        match &self.followers {
            Followers::Lists(lists) => lists.get(event).iter().for_each(|&to| visit(to as usize)),
            Followers::Bits(bits) => {
                let words = self.events.div_ceil(64);
                for (nth, mut word) in bits[event * words..][..words].iter().copied().enumerate() {
                    while word != 0 {
                        visit(nth * 64 + word.trailing_zeros() as usize);
                        word &= word - 1;
                    }
                }
            }
        }
    }

    pub(super) fn place(&self, arc: Arc, to: usize) -> Place {
        Place::new(arc.from, to, Rational::reduced(arc.delay, self.denominator), arc.tokens)
    }

    /// Whether some arc holds the given number of tokens, other than by being a matrix entry.
    pub(super) fn lists_tokens(&self, wanted: impl Fn(u32) -> bool) -> bool {
        self.listed.items.iter().any(|arc| wanted(arc.tokens))
    }

    /// The matrix of a graph whose arcs all hold one token.
    pub(super) fn to_matrix(&self) -> Result<Matrix> {
        if self.matrix.rows() == self.events {
            return Ok(self.matrix.clone());
        }
        let into = |to| self.arcs_into(to).map(move |arc| self.place(arc, to));
        let entries = (0..self.events).flat_map(into).map(|arc| (arc.to, arc.from, arc.delay));
        Matrix::from_entries(self.events, self.events, entries)
    }
}

impl Followers {
    fn new<I>(events: usize, arcs: usize, ends: impl Fn() -> I) -> Self
    where
        I: Iterator<Item = (usize, u32)>,
    {
        let words = events.div_ceil(64);
        if arcs / 2 < events.saturating_mul(words) {
            return Self::Lists(Groups::new(events, ends));
        }
        let mut bits = vec![0; events * words];
        ends().for_each(|(from, to)| bits[from * words + to as usize / 64] |= 1 << (to % 64));
        Self::Bits(bits)
    }
}

/// Numbered lists, end to end in one allocation.
#[derive(Clone, Debug)]
pub(super) struct Groups<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy> Groups<T> {
    /// Sorts `(group, item)` pairs into `count` groups, keeping their order.
    pub(super) fn new<I: Iterator<Item = (usize, T)>>(count: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0; count + 1];
        pairs().for_each(|(group, _)| starts[group + 1] += 1);
        (0..count).for_each(|group| starts[group + 1] += starts[group]);
        let mut items = pairs().next().map_or(Vec::new(), |(_, any)| vec![any; starts[count]]);
        let mut free = starts.clone();
        pairs().for_each(|(group, item)| {
            items[free[group]] = item;
            free[group] += 1;
        });
        Self { starts, items }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// One group; empty if there is no such group.
    #[inline]
    pub(super) fn get(&self, group: usize) -> &[T] {
        match self.starts.get(group..) {
            Some(&[start, end, ..]) => &self.items[start..end],
            _ => &[],
        }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}
