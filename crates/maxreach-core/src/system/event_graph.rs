//! Timed event graphs.

use crate::{
    Error, Matrix, Rational, Result,
    algebra::{Shrinks, Stowed},
};

/// `to(k) ≥ from(k − tokens) + delay`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The event that is waited for.
    pub from: usize,
    /// The event that waits.
    pub to: usize,
    /// How long it waits.
    pub delay: Rational,
    /// How many steps back it looks.
    pub tokens: u32,
    pub(crate) id: ArcId,
}

/// An arc's position in the [`EventGraph`] that was given, counted from 1. The default is none.
///
/// It says where an arc is from and not what it does, so it takes no part in `==`.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct ArcId(u32);

impl ArcId {
    pub(crate) fn position(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }
}

/// The arcs that give the two ends of a delay are one, unless parallel arcs were merged.
impl Shrinks for [ArcId; 2] {
    type Small = ArcId;

    fn shrunk(self) -> Option<ArcId> {
        (self[0].0 == self[1].0).then_some(self[0])
    }

    fn grown(id: ArcId) -> Self {
        [id; 2]
    }
}

impl PartialEq for ArcId {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Place {
    /// The arc `to(k) ≥ from(k − tokens) + delay`.
    pub fn new(from: usize, to: usize, delay: impl Into<Rational>, tokens: u32) -> Self {
        Self { from, to, delay: delay.into(), tokens, id: ArcId::default() }
    }

    /// Its position in the [graph](EventGraph::places) that it comes from. An entry of a matrix,
    /// an arc that a timetable adds and a [new](Self::new) one have none.
    #[doc(hidden)]
    pub fn id(&self) -> Option<usize> {
        self.id.position()
    }
}

impl Shrinks for Place {
    type Small = ([u32; 3], [i32; 2], ArcId);

    #[inline]
    fn shrunk(self) -> Option<Self::Small> {
        let ends = [self.from.try_into().ok()?, self.to.try_into().ok()?, self.tokens];
        Some((ends, self.delay.shrunk()?, self.id))
    }

    #[inline]
    fn grown(([from, to, tokens], delay, id): Self::Small) -> Self {
        Self { from: from as usize, to: to as usize, delay: Rational::grown(delay), tokens, id }
    }
}

/// A timed event graph: events joined by arcs that hold any number of tokens.
///
/// A matrix is the case in which every arc holds one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventGraph {
    events: usize,
    places: Stowed<Place>,
}

impl EventGraph {
    /// A graph on the events `0..events`.
    pub fn new(events: usize, places: impl IntoIterator<Item = Place>) -> Result<Self> {
        let numbered = |(number, place): (usize, Place)| Place {
            id: ArcId(number.try_into().unwrap_or(0)),
            ..place
        };
        let graph = Self { events, places: (1..).zip(places).map(numbered).collect() };
        graph
            .arcs()
            .flat_map(|it| [it.from, it.to])
            .try_for_each(|it| require_event(it, events))?;
        Ok(graph)
    }

    /// The precedence graph of a square matrix: an arc from `j` to `i` for each finite `(i, j)`.
    pub fn from_matrix(matrix: &Matrix) -> Result<Self> {
        let events = matrix.side()?;
        let into = |to| matrix.row(to).map(move |(from, delay)| Place::new(from, to, delay, 1));
        Self::new(events, (0..events).flat_map(into))
    }

    /// [`Error::TokenlessCycle`] unless every cycle holds a token.
    pub fn require_live(&self) -> Result<()> {
        let tokenless = self.arcs().filter(|place| place.tokens == 0);
        let pairs: Vec<_> = tokenless.map(|place| (place.from, place.to)).collect();
        if pairs.is_empty() {
            return Ok(());
        }
        super::firing::firing_order(self.events, &pairs).map(drop)
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.events
    }

    /// The arcs, in the order given.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// [`Self::places`] one by one. Unlike that, it takes no memory on a large graph.
    #[doc(hidden)]
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = Place> + Clone + '_ {
        self.places.column().iter()
    }
}

pub(crate) fn require_event(event: usize, events: usize) -> Result<()> {
    if event < events { Ok(()) } else { Err(Error::UnknownEvent { event, events }) }
}
