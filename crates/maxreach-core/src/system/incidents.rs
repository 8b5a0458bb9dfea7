//! A limit on how many delays are longer than their shortest.

use std::{fmt, str::FromStr, sync::Arc};

use super::{Arcs, Dynamics, MergedArc, Wait};
use crate::{Error, Result};

/// How many delays may be longer than their shortest, in a whole run or in each step.
///
/// Each such delay is an *incident*. An arc counts once for each step, which is that of the event
/// that waits. A timetable's windows and one-off delays do not count, nor does the start. It is read
/// from `2` or `2/step`.
///
/// ```
/// use maxreach_core::{Constraint, Dynamics, Incidents, Matrix, Problem, Set, Term, Verdict};
///
/// // A machine takes 2 to 5 for each part, and more than 2 only twice.
/// let machine = Dynamics::uncertain(Matrix::from_rows([[2]])?, Matrix::from_rows([[5]])?)?;
/// let machine = machine.with_incidents(Incidents::at_most(2))?;
/// let initial = Set::all_of([Constraint::at_most(0, Term::Zero, 0)]);
/// let target = Set::all_of([Constraint::at_least(0, Term::Zero, 20)]);
/// let verdict = Problem::with_dynamics(machine, initial, target)?.solve()?;
/// assert!(matches!(verdict, Verdict::Reachable(run) if run.step() == 7));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Incidents {
    most: u32,
    is_per_step: bool,
}

impl Incidents {
    /// So many in a whole run.
    pub fn at_most(most: u32) -> Self {
        Self { most, is_per_step: false }
    }

    /// So many among the arcs into each step's events.
    pub fn at_most_per_step(most: u32) -> Self {
        Self { most, is_per_step: true }
    }

    /// How many there may be.
    pub fn most(self) -> u32 {
        self.most
    }

    /// Whether that holds of each step, and not of the whole run.
    pub fn is_per_step(self) -> bool {
        self.is_per_step
    }
}

impl FromStr for Incidents {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (most, unit) = text.split_once('/').map_or((text, None), |(a, b)| (a, Some(b.trim())));
        match (most.trim().parse(), unit) {
            (Ok(most), None) => Ok(Self::at_most(most)),
            (Ok(most), Some("step")) => Ok(Self::at_most_per_step(most)),
            _ => Err(Error::NotIncidents),
        }
    }
}

impl fmt::Display for Incidents {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.most, if self.is_per_step { "/step" } else { "" })
    }
}

/// [`Incidents`], with what it takes to count them on one system's arcs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Limit {
    pub(crate) incidents: Incidents,
    clock: Option<usize>,
    /// Where one step stands for several, as in a lap: for each node, which of them it is in, and
    /// whether it is a clock there.
    copies: Vec<(u32, bool)>,
}

impl Limit {
    /// One that only tells windows from delays.
    pub(crate) fn none(dynamics: &Dynamics) -> Self {
        Self::new(Incidents::at_most(u32::MAX), dynamics)
    }

    fn new(incidents: Incidents, dynamics: &Dynamics) -> Self {
        Self { incidents, clock: dynamics.clock(), copies: Vec::new() }
    }

    pub(crate) fn most(&self) -> u32 {
        self.incidents.most
    }

    /// Whether the arcs from a node are a timetable's entries.
    pub(crate) fn is_clock(&self, node: usize) -> bool {
        Some(node) == self.clock || self.copies.get(node).is_some_and(|copy| copy.1)
    }

    /// Whether an arc can have an incident.
    pub(crate) fn counts(&self, wait: &Wait) -> bool {
        wait.lower < wait.upper && !self.is_clock(wait.from)
    }

    /// Incidents count together exactly if they have the same tally.
    pub(crate) fn tally(&self, node: usize, step: u64) -> (u64, u32) {
        if self.incidents.is_per_step { (step, self.place(node)) } else { (0, 0) }
    }

    /// Whether the two ends of an arc have different tallies.
    pub(crate) fn counts_anew(&self, [from, to]: [usize; 2], tokens: u32) -> bool {
        self.tally(from, 0) != self.tally(to, tokens.into())
    }

    fn place(&self, node: usize) -> u32 {
        self.copies.get(node).map_or(0, |copy| copy.0)
    }

    /// For a system that has all `nodes` once for each of some steps.
    pub(crate) fn copied(&self, nodes: usize, steps: usize) -> Self {
        let places = self.copies.iter().map(|copy| copy.0 + 1).max().unwrap_or(1);
        let of_step = |step: usize| {
            (0..nodes).map(move |it| (step as u32 * places + self.place(it), self.is_clock(it)))
        };
        Self { clock: None, copies: (0..steps).flat_map(of_step).collect(), ..*self }
    }
}

impl Dynamics {
    /// The system whose runs have at most so many incidents, in place of any earlier limit.
    ///
    /// Questions and their proofs heed it. Cycle times and single runs do not. With none at all, the
    /// delays may become fixed ones.
    pub fn with_incidents(&self, incidents: Incidents) -> Result<Self> {
        let limit = Limit::new(incidents, self);
        let limited = match self.0.arcs {
            _ if incidents.most > 0 || self.order().is_some() || self.is_fixed() => {
                Ok(self.limited(limit))
            }
            Arcs::Matrix { .. } => self.at_one_end(false),
            Arcs::Graph(_) => self.with_incidents_at(&limit, |_| false),
        }?;
        Ok(Self(limited.0, limited.1, Some(incidents)))
    }

    /// The limit on incidents, whether or not it rules any run out.
    pub(crate) fn given_incidents(&self) -> Option<Incidents> {
        self.2
    }

    /// The limit on incidents, unless there is none or it rules no run out.
    pub fn incidents(&self) -> Option<Incidents> {
        self.limit().map(|limit| limit.incidents)
    }

    /// Under modes, only the whole has it.
    pub(crate) fn limit(&self) -> Option<&Limit> {
        self.1.as_deref()
    }

    pub(crate) fn limited(&self, limit: Limit) -> Self {
        let exposed = |system: &Self| {
            let nodes = 0..system.nodes();
            nodes.filter(|&node| system.arcs_into(node).any(|it| limit.counts(&it))).count()
        };
        let in_a_step = self.modes().iter().map(exposed).max().unwrap_or_else(|| exposed(self));
        let is_idle =
            in_a_step <= if limit.incidents.is_per_step { limit.most() as usize } else { 0 };
        Self(Arc::clone(&self.0), (!is_idle).then(|| limit.into()), self.2)
    }

    pub(crate) fn without_limit(&self) -> Self {
        Self(Arc::clone(&self.0), None, None)
    }

    /// The same with the limit of a system that differs only in its history or its timetable.
    pub(super) fn limited_like(self, other: &Self) -> Self {
        let limit = other.limit().map(|it| Limit { clock: self.clock(), ..it.clone() }.into());
        Self(self.0, limit, other.2)
    }

    /// The system with no limit in which only the arcs into some nodes have incidents. It has no modes.
    pub(crate) fn with_incidents_at(
        &self,
        limit: &Limit,
        is_exposed: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        self.require_one_mode("a choice of incidents")?;
        let cut = |mut arc: MergedArc| {
            if limit.counts(&arc.wait) && !is_exposed(arc.to) {
                arc.wait.upper = arc.wait.lower;
            }
            arc
        };
        let arcs = Arcs::of_list(self.nodes(), self.0.arcs.all().map(cut))?;
        Self::over(Arc::clone(&self.0.layout), arcs.are_fixed(), arcs, self.0.timetable.clone())
    }
}
