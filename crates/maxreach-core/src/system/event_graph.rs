//! Timed event graphs.

use crate::{Error, Matrix, Rational, Result};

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

/// An arc's position in the [`EventGraph`] that was given, if it comes from one.
///
/// It says where an arc is from and not what it does, so it takes no part in `==`.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct ArcId(u32);

impl ArcId {
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn position(self) -> Option<usize> {
        (self.0 != Self::NONE.0).then_some(self.0 as usize)
    }
}

impl Default for ArcId {
    fn default() -> Self {
        Self::NONE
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
        Self { from, to, delay: delay.into(), tokens, id: ArcId::NONE }
    }

    /// Its position in the [graph](EventGraph::places) that it comes from. An entry of a matrix,
    /// an arc that a timetable adds and a [new](Self::new) one have none.
    #[doc(hidden)]
    pub fn id(&self) -> Option<usize> {
        self.id.position()
    }
}

/// A timed event graph: events joined by arcs that hold any number of tokens.
///
/// A matrix is the case in which every arc holds one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventGraph {
    events: usize,
    places: Vec<Place>,
}

impl EventGraph {
    /// A graph on the events `0..events`.
    pub fn new(events: usize, places: impl IntoIterator<Item = Place>) -> Result<Self> {
        let mut places: Vec<_> = places.into_iter().collect();
        for (position, place) in places.iter_mut().enumerate() {
            if let Some(event) = [place.from, place.to].into_iter().find(|&end| end >= events) {
                return Err(Error::UnknownEvent { event, events });
            }
            place.id = u32::try_from(position).map_or(ArcId::NONE, ArcId);
        }
        Ok(Self { events, places })
    }

    /// The precedence graph of a square matrix: an arc from `j` to `i` for each finite `(i, j)`.
    pub fn from_matrix(matrix: &Matrix) -> Result<Self> {
        let events = matrix.side()?;
        let into = |to| matrix.row(to).map(move |(from, delay)| Place::new(from, to, delay, 1));
        Self::new(events, (0..events).flat_map(into))
    }

    /// [`Error::TokenlessCycle`] unless every cycle holds a token.
    pub fn require_live(&self) -> Result<()> {
        let tokenless = self.places.iter().filter(|place| place.tokens == 0);
        let pairs: Vec<_> = tokenless.map(|place| (place.from, place.to)).collect();
        if pairs.is_empty() {
            return Ok(());
        }
        super::order::of_tokenless(self.events, pairs).map(drop)
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.events
    }

    /// The arcs, in the order given.
    pub fn places(&self) -> &[Place] {
        &self.places
    }
}
