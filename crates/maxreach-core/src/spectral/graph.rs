//! One view of a matrix and of an event graph: the arcs into each event, over one denominator.

use std::sync::OnceLock;

use crate::{
    Error, EventGraph, Matrix, MatrixBuilder, Place, Rational, Result,
    algebra::lcm,
    system::{ArcId, Groups},
};

/// An arc, as seen from the event that waits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ArcInto {
    pub(super) from: usize,
    /// A numerator over [`ScaledGraph::denominator`].
    pub(super) delay: i128,
    pub(super) tokens: u32,
    id: ArcId,
}

impl ArcInto {
    #[inline]
    fn entry((from, delay): (usize, i128)) -> Self {
        Self { from, delay, tokens: 1, id: ArcId::default() }
    }
}

/// The arcs of a matrix stay in the matrix; those of an event graph are listed. One of the two
/// stores is empty.
#[derive(Clone, Debug)]
pub(super) struct ScaledGraph {
    matrix: Matrix,
    listed: Groups<ArcInto>,
    followers: OnceLock<Followers>,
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

impl ScaledGraph {
    const MAX_EVENTS: usize = 1 << 28;

    pub(super) fn of_matrix(matrix: &Matrix) -> Result<Self> {
        let (events, denominator) = (matrix.side()?, matrix.denominator());
        let (listed, followers) = Default::default();
        Ok(Self { matrix: matrix.clone(), listed, followers, events, denominator })
    }

    pub(super) fn of_places(graph: &EventGraph) -> Result<Self> {
        let (events, places) = (graph.events(), graph.places());
        if events > Self::MAX_EVENTS {
            return Err(Error::TooLarge);
        }
        let mut fractions =
            places.iter().map(|place| place.delay.denominator()).filter(|&it| it != 1);
        let denominator = fractions.try_fold(1, lcm)?;
        let arc = |place: &Place, delay| {
            (place.to, ArcInto { from: place.from, delay, tokens: place.tokens, id: place.id })
        };
        let mut listed = if denominator == 1 {
            Groups::new(events, || places.iter().map(|place| arc(place, place.delay.numerator())))
        } else {
            let scaled = |place: &Place| Ok(arc(place, place.delay.scaled(denominator)?));
            let arcs = places.iter().map(scaled).collect::<Result<Vec<_>>>()?;
            Groups::new(events, || arcs.iter().copied())
        };
        listed.sort_each_by_key(|arc| arc.from);
        let matrix = MatrixBuilder::new(0).finish();
        Ok(Self { matrix, listed, followers: OnceLock::new(), events, denominator })
    }

    pub(super) fn events(&self) -> usize {
        self.events
    }

    pub(super) fn denominator(&self) -> i128 {
        self.denominator
    }

    #[inline]
    pub(super) fn arcs_into(&self, event: usize) -> impl Iterator<Item = ArcInto> + '_ {
        let entries = self.matrix.scaled_row(event).map(ArcInto::entry);
        entries.chain(self.listed.get(event).iter().copied())
    }

    /// [`Self::arcs_into`] as a loop over one store, which is faster.
    #[inline]
    pub(super) fn for_each_arc_into(&self, event: usize, mut visit: impl FnMut(ArcInto)) {
        match self.listed() {
            Some(listed) => {
                for &arc in listed.get(event) {
                    visit(arc);
                }
            }
            None => {
                for entry in self.matrix.scaled_row(event) {
                    visit(ArcInto::entry(entry));
                }
            }
        }
    }

    /// The number of arcs that are entries of a matrix.
    pub(super) fn matrix_entries(&self) -> usize {
        self.matrix.finite_entries()
    }

    /// The arcs into each event, unless they are entries of a matrix.
    pub(super) fn listed(&self) -> Option<&Groups<ArcInto>> {
        (self.matrix_entries() == 0).then_some(&self.listed)
    }

    #[inline]
    pub(super) fn has_loop(&self, event: usize) -> bool {
        match self.listed() {
            Some(listed) => listed.get(event).iter().any(|arc| arc.from == event),
            None => self.matrix.get(event, event).finite().is_some(),
        }
    }

    pub(super) fn arcs_between(
        &self,
        from: usize,
        to: usize,
    ) -> impl Iterator<Item = ArcInto> + '_ {
        let entry = self.matrix.get(to, from).finite().map(|delay| {
            ArcInto::entry((from, delay.numerator() * (self.denominator / delay.denominator())))
        });
        let listed = self.listed.get(to);
        let listed = &listed[listed.partition_point(|arc| arc.from < from)..];
        entry.into_iter().chain(listed.iter().copied().take_while(move |arc| arc.from == from))
    }

    /// Visits the events that wait for one, in rising order and once for each arc or once in all.
    #[inline]
    pub(super) fn for_each_follower(&self, event: usize, mut visit: impl FnMut(usize)) {
        match self.followers.get_or_init(|| self.find_followers()) {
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

    fn find_followers(&self) -> Followers {
        let into = |to| self.arcs_into(to).map(move |arc| (arc.from, to as u32));
        let ends = || (0..self.events).flat_map(into);
        let arcs = self.matrix_entries() + self.listed.items().len();
        let words = self.events.div_ceil(64);
        if arcs / 2 < self.events.saturating_mul(words) {
            return Followers::Lists(Groups::new(self.events, ends));
        }
        let mut bits = vec![0; self.events * words];
        ends().for_each(|(from, to)| bits[from * words + to as usize / 64] |= 1 << (to % 64));
        Followers::Bits(bits)
    }

    pub(super) fn place(&self, arc: ArcInto, to: usize) -> Place {
        let ArcInto { from, delay, tokens, id } = arc;
        Place { from, to, delay: Rational::reduced(delay, self.denominator), tokens, id }
    }

    /// Whether some arc holds the given number of tokens, other than by being a matrix entry.
    pub(super) fn lists_tokens(&self, wanted: impl Fn(u32) -> bool) -> bool {
        self.listed.items().iter().any(|arc| wanted(arc.tokens))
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
