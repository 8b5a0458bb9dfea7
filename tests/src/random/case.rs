//! A model and a question as plain data, which is easy to draw and to shrink.

use maxreach_core::{Algorithm, Incidents, Rational};
use maxreach_symbolic::Encoding;

use super::order::Order;

/// A model with one question. Its [text](Self::to_toml) is what the engines are asked.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// Every other number is a whole multiple of it.
    pub(crate) unit: Rational,
    pub(crate) events: usize,
    /// Whether the arcs are written as a matrix. Each then holds one token.
    pub(crate) is_matrix: bool,
    pub(crate) arcs: Vec<Arc>,
    /// It is 0 for a model that has none.
    pub(crate) modes: usize,
    pub(crate) order: Order,
    /// It counts only if there is an entry.
    pub(crate) period: i64,
    pub(crate) entries: Vec<Entry>,
    pub(crate) limit: Option<Incidents>,
    pub(crate) initial: Union,
    pub(crate) ask: Ask,
    pub(crate) from: u64,
    pub(crate) horizon: Option<u64>,
    /// How the explicit engine and the SMT solver go about it.
    pub(crate) algorithm: Algorithm,
    pub(crate) encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) delay: i64,
    /// How much longer it may take.
    pub(crate) width: i64,
    pub(crate) tokens: usize,
    /// The one mode that has it, unless all do.
    pub(crate) mode: Option<usize>,
}

/// An event's line in the timetable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) event: usize,
    pub(crate) time: i64,
    pub(crate) width: i64,
    /// A one-off delay, unless it is 0.
    pub(crate) late: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ask {
    Reach(Pattern),
    Bound(Quantity),
    Verify { requirements: Vec<Requirement>, connections: Vec<Arc> },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Requirement {
    /// As a model file spells it.
    pub(crate) key: &'static str,
    pub(crate) set: Pattern,
    pub(crate) initial: Option<Union>,
    pub(crate) from: Option<u64>,
    pub(crate) horizon: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    In(Union),
    /// One part, or two that are joined.
    Of(Operator, Vec<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Not,
    And,
    Or,
    Ago(usize),
    Count { window: usize, relation: &'static str, bound: usize },
}

impl Pattern {
    fn sets_mut(&mut self) -> Vec<&mut Union> {
        match self {
            Self::In(set) => vec![set],
            Self::Of(_, parts) => parts.iter_mut().flat_map(Self::sets_mut).collect(),
        }
    }
}

/// Alternatives, each a conjunction.
pub(crate) type Union = Vec<Vec<Atom>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Atom {
    pub(crate) quantity: Quantity,
    /// As the set language spells it.
    pub(crate) relation: &'static str,
    pub(crate) bound: i64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Time(Time),
    Gap(Time, Time),
    Late(usize),
    AnyLate,
    /// The bound of its atom is a mode's number.
    Mode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Time {
    pub(crate) event: usize,
    /// How many steps before the one in question.
    pub(crate) back: usize,
}

impl Quantity {
    pub(crate) fn times_mut(&mut self) -> Vec<&mut Time> {
        match self {
            Self::Time(time) => vec![time],
            Self::Gap(left, right) => vec![left, right],
            Self::Late(_) | Self::AnyLate | Self::Mode => Vec::new(),
        }
    }
}

impl Case {
    /// The number of events.
    pub fn events(&self) -> usize {
        self.events
    }

    /// The number of arcs, or of finite entries in a matrix.
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The number of constraints in all of its sets.
    pub fn constraint_count(&self) -> usize {
        self.clone().sets_mut().into_iter().flatten().flatten().count()
    }

    /// Whether its model has modes.
    pub fn has_modes(&self) -> bool {
        self.modes > 0
    }

    /// Whether its model has a limit on incidents.
    pub fn has_limit(&self) -> bool {
        self.limit.is_some()
    }

    /// The same question about all runs.
    #[must_use]
    pub fn without_limit(&self) -> Self {
        Self { limit: None, ..self.clone() }
    }

    pub(crate) fn has_entry(&self, event: usize) -> bool {
        self.entries.iter().any(|entry| entry.event == event)
    }

    /// The arcs that the file gives a mode. Of two in one place of a matrix, that is the last.
    pub(crate) fn stated_in(&self, mode: usize) -> Vec<Arc> {
        let mut arcs: Vec<Arc> = Vec::new();
        for &arc in self.arcs.iter().filter(|arc| arc.mode.is_none_or(|own| own == mode)) {
            arcs.retain(|it| !self.is_matrix || (it.from, it.to) != (arc.from, arc.to));
            arcs.push(arc);
        }
        arcs
    }

    /// The arcs of a mode, with those by which an event keeps its time.
    pub(crate) fn arcs_in(&self, mode: usize) -> Vec<Arc> {
        let mut arcs = self.stated_in(mode);
        for &Arc { to, .. } in &self.arcs {
            if !self.has_entry(to) && arcs.iter().all(|arc| arc.to != to) {
                arcs.push(Arc { from: to, to, delay: 0, width: 0, tokens: 1, mode: Some(mode) });
            }
        }
        arcs
    }

    /// Each event at step 0, and as far back as an arc or the question reads it.
    pub(crate) fn start_times(&self) -> Vec<Time> {
        let (mut reads, mut asked) = (vec![1; self.events], self.clone());
        asked.initial.clear();
        for arc in &self.arcs {
            reads[arc.from] = arc.tokens.max(reads[arc.from]);
        }
        for time in asked.quantities_mut().into_iter().flat_map(Quantity::times_mut) {
            reads[time.event] = time.back.max(reads[time.event]);
        }
        let of_event = |(event, reads)| (0..reads).map(move |back| Time { event, back });
        reads.into_iter().enumerate().flat_map(of_event).collect()
    }

    pub(crate) fn sets_mut(&mut self) -> Vec<&mut Union> {
        self.parts_mut().0
    }

    pub(crate) fn patterns_mut(&mut self) -> Vec<&mut Pattern> {
        match &mut self.ask {
            Ask::Reach(target) => vec![target],
            Ask::Bound(_) => Vec::new(),
            Ask::Verify { requirements, .. } => {
                requirements.iter_mut().map(|it| &mut it.set).collect()
            }
        }
    }

    pub(crate) fn quantities_mut(&mut self) -> Vec<&mut Quantity> {
        let (sets, asked) = self.parts_mut();
        sets.into_iter().flatten().flatten().map(|it| &mut it.quantity).chain(asked).collect()
    }

    /// All sets, and the quantity of a bound.
    fn parts_mut(&mut self) -> (Vec<&mut Union>, Option<&mut Quantity>) {
        let mut sets = vec![&mut self.initial];
        match &mut self.ask {
            Ask::Reach(target) => sets.extend(target.sets_mut()),
            Ask::Bound(quantity) => return (sets, Some(quantity)),
            Ask::Verify { requirements, .. } => {
                for Requirement { set, initial, .. } in requirements {
                    sets.extend(set.sets_mut());
                    sets.extend(initial);
                }
            }
        }
        (sets, None)
    }
}
