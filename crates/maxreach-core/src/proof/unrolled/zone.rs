//! Bounds on the differences of a state's times, derived by two rules.
//!
//! Invariant: a zone holds every state that runs from its first zone can be in at its step. An event
//! is no earlier than each of its sources plus the shortest delay, and no later than the last of
//! them plus the longest. A source that has no time counts in neither rule.

use std::collections::VecDeque;

use super::{
    format::ZoneLimit,
    limit::{UpperLimit, least_sums},
};
use crate::{
    Constraint, Control, Dynamics, Problem, Term,
    proof::{Checked, numerator, reject, require},
};

/// The most entries of a zone that bounds all differences.
const MOST_ENTRIES: usize = 1 << 23;

/// Bounds on the times that exist at one step.
#[derive(Clone)]
pub(super) struct DerivedZone {
    pub(super) step: u64,
    /// `rows[left][right]` bounds `left − right`, with the constant as time 0 and state `s` as time
    /// `s + 1`. It is empty without differences.
    rows: Vec<Vec<UpperLimit>>,
    /// Otherwise, `spans[node][back]` bounds `0 − time` and `time − 0`.
    spans: Vec<VecDeque<[UpperLimit; 2]>>,
}

fn time(state: Option<usize>) -> usize {
    state.map_or(0, |state| state.saturating_add(1))
}

/// The node, the steps back and the end of a span that bounds `left − right`.
fn span_of(left: Option<usize>, right: Option<usize>, dynamics: &Dynamics) -> Option<[usize; 3]> {
    let (node, back) = dynamics.origin(left.xor(right)?)?;
    Some([node, back, usize::from(left.is_some())])
}

impl DerivedZone {
    /// The bound on `left − right`, and whether it is strict. `None` is the constant.
    pub(super) fn bound(
        &self,
        left: Option<usize>,
        right: Option<usize>,
        dynamics: &Dynamics,
    ) -> Option<(i128, bool)> {
        let bound = if self.rows.is_empty() {
            span_of(left, right, dynamics).map(|[node, back, end]| self.spans[node][back][end])?
        } else {
            *self.rows.get(time(left))?.get(time(right))?
        };
        match bound {
            UpperLimit::Finite { most, weak } => Some((most, !weak)),
            UpperLimit::None => None,
        }
    }

    fn entry(
        &mut self,
        left: Option<usize>,
        right: Option<usize>,
        dynamics: &Dynamics,
    ) -> Option<&mut UpperLimit> {
        if self.rows.is_empty() {
            span_of(left, right, dynamics).map(|[node, back, end]| &mut self.spans[node][back][end])
        } else {
            self.rows.get_mut(time(left))?.get_mut(time(right))
        }
    }

    fn entries(&self) -> impl Iterator<Item = &UpperLimit> {
        self.rows.iter().flatten().chain(self.spans.iter().flatten().flatten())
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.entries().zip(other.entries()).all(|(own, other)| own <= other)
    }
}

/// One thing that a state waits for, with the delay's lower end negated.
struct StateWait {
    source: Term,
    /// The node that it reads, and how many steps back.
    origin: (usize, usize),
    less_lower: UpperLimit,
    upper: UpperLimit,
}

/// Makes the zones of one problem.
pub(super) struct ZoneRules<'a> {
    problem: &'a Problem,
    control: &'a Control,
    differences: bool,
    /// The states and their waits, in firing order. Without differences, only the nodes.
    waits: Vec<(usize, Vec<StateWait>)>,
}

impl<'a> ZoneRules<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        differences: bool,
        control: &'a Control,
    ) -> Checked<Self> {
        let (dynamics, times) = (problem.dynamics(), problem.events() + 1);
        let fits = !differences || times.saturating_mul(times) <= MOST_ENTRIES;
        require(fits, "the model is too large for zones that bound all differences")?;
        let wait = |delay: crate::Delay| {
            let Some(origin) = dynamics.term_origin(delay.source) else {
                return reject("a delay has no source");
            };
            let less_lower = UpperLimit::weak(numerator(-delay.lower, problem.denominator())?);
            let upper = UpperLimit::weak(numerator(delay.upper, problem.denominator())?);
            Ok(StateWait { source: delay.source, origin, less_lower, upper })
        };
        let mut waits = Vec::new();
        for &state in if differences { dynamics.firing_order() } else { dynamics.node_order() } {
            waits.push((state, dynamics.delays_into(state).map(wait).collect::<Checked<_>>()?));
        }
        Ok(Self { problem, control, differences, waits })
    }

    /// The zone at a step with just these bounds.
    pub(super) fn with_limits(&self, step: u64, limits: &[ZoneLimit]) -> Checked<DerivedZone> {
        let (dynamics, times) = (self.problem.dynamics(), self.problem.events() + 1);
        let mut zone = DerivedZone { step, rows: Vec::new(), spans: Vec::new() };
        if self.differences {
            zone.rows = vec![vec![UpperLimit::None; times]; times];
            (0..times).for_each(|time| zone.rows[time][time] = UpperLimit::ZERO);
        } else {
            let unbounded = |node| vec![[UpperLimit::None; 2]; dynamics.depth(node) + 1].into();
            zone.spans = (0..dynamics.nodes()).map(unbounded).collect();
        }
        for limit in limits {
            let Some(entry) = zone.entry(limit.left, limit.right, dynamics) else {
                return reject("a zone has a bound on times that it cannot hold");
            };
            let most = numerator(limit.most, self.problem.denominator())?;
            *entry = UpperLimit::Finite { most, weak: !limit.strict }.min(*entry);
        }
        Ok(zone)
    }

    /// The bounds at step 0 that sums of the constraints give.
    pub(super) fn around(&self, constraints: &[Constraint]) -> Checked<DerivedZone> {
        let (mut zone, dynamics) = (self.with_limits(0, &[])?, self.problem.dynamics());
        let mut forth = vec![Vec::new(); dynamics.states() + 1];
        let mut back = forth.clone();
        for c in constraints {
            let most = numerator(-c.bound(), self.problem.denominator())?;
            let bound = UpperLimit::Finite { most, weak: !c.is_strict() };
            let (left, right) = (time(c.right().event()), time(c.left().event()));
            forth[left].push((right, bound));
            back[right].push((left, bound));
        }
        for (left, row) in zone.rows.iter_mut().enumerate() {
            *row = least_sums(&forth, left, self.control)?;
        }
        if !self.differences {
            let early = least_sums(&forth, 0, self.control)?;
            let late = least_sums(&back, 0, self.control)?;
            for (node, spans) in zone.spans.iter_mut().enumerate() {
                for (back, span) in spans.iter_mut().enumerate() {
                    let time = time(dynamics.state(node, back));
                    *span = [early[time], late[time]];
                }
            }
        }
        Ok(zone)
    }

    /// Makes it a zone that holds every state that follows one of it.
    pub(super) fn advance(&self, zone: &mut DerivedZone) -> Checked {
        self.control.proceed()?;
        zone.step += 1;
        if self.differences { self.advance_rows(zone) } else { self.advance_spans(zone) }
    }

    /// The waits whose source has a time when they are read at `step`.
    fn alive<'w>(
        &'w self,
        waits: &'w [StateWait],
        step: u64,
    ) -> impl Iterator<Item = &'w StateWait> {
        let dynamics = self.problem.dynamics();
        waits.iter().filter(move |wait| dynamics.term_has_time(wait.source, step))
    }

    fn advance_spans(&self, zone: &mut DerivedZone) -> Checked {
        zone.spans.iter_mut().for_each(|spans| spans.push_front([UpperLimit::None; 2]));
        for (node, waits) in &self.waits {
            let (mut earliest, mut latest) = (UpperLimit::None, None);
            for wait in self.alive(waits, zone.step) {
                let [early, late] = zone.spans[wait.origin.0][wait.origin.1];
                earliest = earliest.min(early.plus(wait.less_lower)?);
                latest = latest.max(Some(late.plus(wait.upper)?));
            }
            zone.spans[*node][0] = [earliest, latest.unwrap_or(UpperLimit::None)];
        }
        zone.spans.iter_mut().for_each(|spans| _ = spans.pop_back());
        Ok(())
    }

    fn advance_rows(&self, zone: &mut DerivedZone) -> Checked {
        // The old times against the new ones. The constant is both.
        let mut across = zone.rows.clone();
        for (row, old) in across.iter_mut().zip(&zone.rows) {
            row[1..].fill(UpperLimit::None);
            self.no_earlier_than_sources(row, Some(old), zone.step)?;
        }
        let mut rows = across.clone();
        for (state, waits) in &self.waits {
            let mut row = Vec::new();
            for right in 0..rows.len() {
                let mut latest = None;
                for wait in self.alive(waits, zone.step) {
                    let known = if matches!(wait.source, Term::Event(_)) { &rows } else { &across };
                    let source = &known[time(wait.source.event())];
                    latest = latest.max(Some(source[right].plus(wait.upper)?));
                }
                row.push(latest.unwrap_or(UpperLimit::None));
            }
            row[state + 1] = UpperLimit::ZERO;
            self.no_earlier_than_sources(&mut row, None, zone.step)?;
            rows[state + 1] = row;
        }
        zone.rows = rows;
        Ok(())
    }

    /// Tightens one time's bounds against the new times, given any against the old ones.
    fn no_earlier_than_sources(
        &self,
        row: &mut [UpperLimit],
        old: Option<&[UpperLimit]>,
        step: u64,
    ) -> Checked {
        self.control.proceed()?;
        for (state, waits) in &self.waits {
            for wait in self.alive(waits, step) {
                let same_step = matches!(wait.source, Term::Event(_));
                if let Some(known) = if same_step { Some(&*row) } else { old } {
                    let through = known[time(wait.source.event())].plus(wait.less_lower)?;
                    row[state + 1] = through.min(row[state + 1]);
                }
            }
        }
        Ok(())
    }
}
