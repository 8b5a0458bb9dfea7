//! Timed event graphs as a file gives them: with intervals, and with kinds and modes of arcs.

use std::sync::Arc;

use maxreach_core::{EventGraph, Matrix, Place, Rational};

use super::{Kinds, arc_modes::ArcModes};
use crate::{Error, ErrorKind, Result, error::shown, limits, names::Names};

/// An event graph whose delays may be intervals. With modes, it holds the arcs of them all.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    lower: Arc<EventGraph>,
    upper: Option<Arc<EventGraph>>,
    kinds: Kinds,
    modes: ArcModes,
}

impl Graph {
    /// `longest` gives, by their position, the arcs whose delay is an interval and its upper end.
    pub(crate) fn new(
        events: usize,
        places: Vec<Place>,
        longest: &[(usize, Rational)],
    ) -> Result<Self> {
        let mut upper = None;
        if !longest.is_empty() {
            let mut places = places.clone();
            longest.iter().for_each(|&(arc, delay)| places[arc].delay = delay);
            upper = Some(EventGraph::new(events, places)?);
        }
        Ok(Self::between(EventGraph::new(events, places)?, upper))
    }

    fn between(lower: EventGraph, upper: Option<EventGraph>) -> Self {
        let (lower, upper) = (lower.into(), upper.map(Arc::new));
        Self { lower, upper, kinds: Kinds::default(), modes: ArcModes::default() }
    }

    pub(crate) fn of_matrix(lower: &Matrix, upper: Option<&Matrix>) -> Result<Self> {
        let upper = upper.map(EventGraph::from_matrix).transpose()?;
        Ok(Self::between(EventGraph::from_matrix(lower)?, upper))
    }

    /// The arcs of one graph for each mode, in turn.
    pub(crate) fn of_modes(events: usize, each: &[Self]) -> Result<Self> {
        limits::check(each.iter().map(|it| it.lower.arcs().len()).sum(), limits::ARCS, "arcs")?;
        let joined = |end: fn(&Self) -> &EventGraph| {
            EventGraph::new(events, each.iter().flat_map(|it| end(it).places()).copied())
        };
        let upper = each.iter().any(Self::is_uncertain).then(|| joined(Self::upper)).transpose()?;
        let (mut kinds, mut modes) = (Kinds::default(), Vec::new());
        for (mode, own) in (0..).zip(each) {
            for arc in 0..own.lower.arcs().len() {
                own.kinds.of(arc).into_iter().for_each(|kind| kinds.set(modes.len(), kind));
                modes.push(Some(mode));
            }
        }
        Ok(Self::between(joined(Self::lower)?, upper).with_kinds(kinds).with_modes(modes))
    }

    /// Puts arcs, by their position, in one mode each. The others are in all.
    pub(crate) fn with_modes(self, of_arcs: Vec<Option<u32>>) -> Self {
        Self { modes: ArcModes::new(of_arcs), ..self }
    }

    /// The mode of the arc at this position, unless it is in all.
    pub(crate) fn mode_of(&self, arc: usize) -> Option<usize> {
        self.modes.of(arc)
    }

    /// The arcs of one mode, without their kinds.
    pub(crate) fn in_mode(&self, mode: usize) -> Result<Self> {
        let own = |all: &EventGraph| {
            let positions = self.modes.positions(mode, all.arcs().len());
            EventGraph::new(all.events(), positions.map(|arc| all.places()[arc as usize]))
        };
        Ok(Self::between(own(&self.lower)?, self.upper.as_deref().map(own).transpose()?))
    }

    /// The positions here of the arcs of [`Self::in_mode`].
    pub(crate) fn positions(&self, mode: usize) -> impl Iterator<Item = u32> {
        self.modes.positions(mode, self.lower.arcs().len())
    }

    /// One of [`Self::positions`].
    pub(crate) fn position(&self, mode: usize, arc: usize) -> Option<usize> {
        Some(self.positions(mode).nth(arc)? as usize)
    }

    /// Refuses a graph that is too large once each of so many modes has its own.
    pub(crate) fn require_room(&self, modes: usize) -> Result<()> {
        let arcs = (0..self.lower.arcs().len()).map(|it| self.mode_of(it).map_or(modes, |_| 1));
        let size = arcs.fold(self.lower.events().saturating_mul(modes), usize::saturating_add);
        limits::check(size, limits::IN_ALL_MODES, "events and arcs in all modes together")
    }

    pub(crate) fn with_kinds(self, kinds: Kinds) -> Self {
        Self { kinds, ..self }
    }

    /// The graph with more arcs, all of one kind, in all modes and with fixed delays.
    pub(crate) fn with_arcs(&self, arcs: &[Place], kind: &str) -> Result<Self> {
        let extended = |graph: &EventGraph| {
            EventGraph::new(graph.events(), graph.arcs().chain(arcs.iter().copied()))
        };
        let (mut kinds, first) = (self.kinds.clone(), self.lower.arcs().len());
        (first..first + arcs.len()).for_each(|arc| kinds.set(arc, kind));
        let upper = self.upper.as_deref().map(extended).transpose()?;
        Ok(Self {
            kinds,
            modes: self.modes.clone(),
            ..Self::between(extended(&self.lower)?, upper)
        })
    }

    /// The graph with each longest delay replaced, given its arc and that arc's kind.
    pub(crate) fn with_longest(
        &self,
        longest: impl FnMut(&Place, Option<&str>) -> Result<Rational>,
    ) -> Result<Self> {
        let upper = Some(self.mapped(self.upper(), longest)?).filter(|it| *it != *self.lower);
        Ok(Self { upper: upper.map(Arc::new), ..self.clone() })
    }

    /// The same for each shortest delay. A fixed delay stays fixed, and an interval keeps its
    /// other end unless the shortest passes it.
    pub(crate) fn with_shortest(
        &self,
        shortest: impl FnMut(&Place, Option<&str>) -> Result<Rational>,
    ) -> Result<Self> {
        let lower = self.mapped(&self.lower, shortest)?;
        let mut ends = self.lower.arcs().zip(lower.arcs());
        let follow = move |arc: &Place, _: Option<&str>| match ends.next() {
            Some((old, new)) if old.delay == arc.delay || new.delay > arc.delay => Ok(new.delay),
            _ => Ok(arc.delay),
        };
        let upper = self.upper.as_ref().map(|upper| self.mapped(upper, follow)).transpose()?;
        let upper = upper.filter(|upper| *upper != lower).map(Arc::new);
        Ok(Self { lower: lower.into(), upper, ..self.clone() })
    }

    fn mapped(
        &self,
        graph: &EventGraph,
        mut delay: impl FnMut(&Place, Option<&str>) -> Result<Rational>,
    ) -> Result<EventGraph> {
        let mut places = Vec::from_iter(graph.arcs());
        for (arc, place) in places.iter_mut().enumerate() {
            place.delay = delay(place, self.kinds.of(arc))?;
        }
        Ok(EventGraph::new(graph.events(), places)?)
    }

    /// The graph with other tokens on some arcs, by their positions.
    pub(crate) fn with_tokens(&self, tokens: &[(usize, u64)]) -> Result<Self> {
        let most = tokens.iter().map(|it| it.1.try_into().unwrap_or(usize::MAX)).max();
        limits::check(most.unwrap_or(0), limits::TOKENS, "tokens on one arc")?;
        let changed = |graph: &EventGraph| {
            let mut places = graph.places().to_vec();
            for &(arc, count) in tokens {
                places[arc].tokens = count as u32;
            }
            EventGraph::new(graph.events(), places)
        };
        let (lower, upper) =
            (changed(&self.lower)?, self.upper.as_deref().map(changed).transpose()?);
        let (kinds, modes) = (self.kinds.clone(), self.modes.clone());
        Ok(Self { kinds, modes, ..Self::between(lower, upper) })
    }

    pub(crate) fn lower(&self) -> &EventGraph {
        &self.lower
    }

    pub(crate) fn upper(&self) -> &EventGraph {
        self.upper.as_ref().unwrap_or(&self.lower)
    }

    pub(crate) fn kinds(&self) -> &Kinds {
        &self.kinds
    }

    pub(crate) fn is_uncertain(&self) -> bool {
        self.upper.is_some()
    }

    /// Refuses a cycle that holds no token, by the names of its events. With `modes`, one of them
    /// must have all its arcs.
    pub(crate) fn require_live(&self, names: &Names, modes: &[String]) -> Result<()> {
        if !modes.is_empty() {
            self.require_room(modes.len())?;
            return modes.iter().enumerate().try_for_each(|(mode, name)| {
                let live = self.in_mode(mode)?.require_live(names, &[]);
                live.map_err(|error| error.prefixed(format!("in the mode {}", shown(name))))
            });
        }
        self.lower.require_live().map_err(|error| {
            let maxreach_core::Error::TokenlessCycle(cycle) = error else { return error.into() };
            let cycle = describe_cycle(&cycle, |event| shown(&names.get(event)));
            let message = format!(
                "deadlock: the cycle {cycle} holds no token, so none of its events can happen"
            );
            Error::new(ErrorKind::Deadlock, message)
        })
    }
}

/// `a → b → a`.
pub(crate) fn describe_cycle(cycle: &[usize], name: impl Fn(usize) -> String) -> String {
    const SHOWN: usize = 20;
    let mut parts: Vec<_> = cycle.iter().take(SHOWN).map(|&at| name(at)).collect();
    if cycle.len() > SHOWN {
        parts.push(format!("{} more", cycle.len() - SHOWN));
    }
    parts.extend(cycle.first().map(|&first| name(first)));
    parts.join(" → ")
}
