//! Bounds on the differences of a state's times, derived by two rules.
//!
//! An event is no earlier than each of its sources plus the shortest delay, and no later than the
//! last of them plus the longest. Every bound made here follows from those and from older bounds.

use std::collections::VecDeque;

use super::{Limit, integer};
use crate::{
    Constraint, Control, Error, Problem, Term,
    proof::{Checked, reject, require},
};

/// The most entries of a zone that bounds all differences.
const MOST_ENTRIES: usize = 1 << 23;

/// An upper bound on a difference. A tighter one is a smaller one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    Finite { most: i128, weak: bool },
    None,
}

impl Bound {
    const ZERO: Self = Self::weak(0);

    const fn weak(most: i128) -> Self {
        Self::Finite { most, weak: true }
    }

    fn plus(self, other: Self) -> Checked<Self> {
        let (Self::Finite { most: a, weak: p }, Self::Finite { most: b, weak: q }) = (self, other)
        else {
            return Ok(Self::None);
        };
        Ok(Self::Finite { most: a.checked_add(b).ok_or(Error::OutOfRange)?, weak: p && q })
    }
}

/// `rows[left][right]` bounds `left − right`, with the constant as time 0 and event `e` as time
/// `e + 1`. Without differences, the rows of the events stop after the constant.
#[derive(Clone)]
pub(super) struct Zone {
    rows: Vec<Vec<Bound>>,
}

fn time(event: Option<usize>) -> usize {
    event.map_or(0, |event| event.saturating_add(1))
}

impl Zone {
    /// The bound on `left − right`, and whether it is strict. `None` is the constant.
    pub(super) fn bound(&self, left: Option<usize>, right: Option<usize>) -> Option<(i128, bool)> {
        match *self.rows.get(time(left))?.get(time(right))? {
            Bound::Finite { most, weak } => Some((most, !weak)),
            Bound::None => None,
        }
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.rows.iter().flatten().zip(other.rows.iter().flatten()).all(|(own, other)| own <= other)
    }
}

/// One thing that a time waits for, with the delay's lower end negated.
struct Wait {
    source: usize,
    same_step: bool,
    less_lower: Bound,
    upper: Bound,
}

/// Makes the zones of one problem.
pub(super) struct Zones<'a> {
    problem: &'a Problem,
    control: &'a Control,
    differences: bool,
    /// Each event's time and its waits, after those of the events that it waits for in the step.
    waits: Vec<(usize, Vec<Wait>)>,
}

impl<'a> Zones<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        differences: bool,
        control: &'a Control,
    ) -> Checked<Self> {
        let times = problem.events() + 1;
        let fits = !differences || times.saturating_mul(times) <= MOST_ENTRIES;
        require(fits, "the model is too large for zones that bound all differences")?;
        let mut waits = Vec::new();
        for &event in problem.dynamics().firing_order() {
            let wait = |delay: crate::Delay| {
                Ok(Wait {
                    source: time(delay.source.event()),
                    same_step: matches!(delay.source, Term::Event(_)),
                    less_lower: Bound::weak(integer(problem, -delay.lower)?),
                    upper: Bound::weak(integer(problem, delay.upper)?),
                })
            };
            let all = problem.dynamics().delays_into(event).map(wait).collect::<Checked<_>>()?;
            waits.push((event + 1, all));
        }
        Ok(Self { problem, control, differences, waits })
    }

    /// The zone with just these bounds.
    pub(super) fn with_limits(&self, limits: &[Limit]) -> Checked<Zone> {
        let times = self.problem.events() + 1;
        let row = |left: usize| {
            let width = if self.differences || left == 0 { times } else { 1 };
            (0..width).map(|right| if left == right { Bound::ZERO } else { Bound::None }).collect()
        };
        let mut rows: Vec<Vec<_>> = (0..times).map(row).collect();
        for limit in limits {
            let row = rows.get_mut(time(limit.left));
            let Some(entry) = row.and_then(|row| row.get_mut(time(limit.right))) else {
                return reject("a zone has a bound on times that it cannot hold");
            };
            let most = integer(self.problem, limit.most)?;
            *entry = Bound::Finite { most, weak: !limit.strict }.min(*entry);
        }
        Ok(Zone { rows })
    }

    /// The bounds that sums of the constraints give.
    pub(super) fn around(&self, constraints: &[Constraint]) -> Checked<Zone> {
        let mut zone = self.with_limits(&[])?;
        let mut forth = vec![Vec::new(); zone.rows.len()];
        let mut back = forth.clone();
        for c in constraints {
            let most = integer(self.problem, -c.bound())?;
            let bound = Bound::Finite { most, weak: !c.is_strict() };
            let (left, right) = (time(c.right().event()), time(c.left().event()));
            forth[left].push((right, bound));
            back[right].push((left, bound));
        }
        for (left, latest) in self.least_sums(&back, 0)?.into_iter().enumerate() {
            let row = &mut zone.rows[left];
            *row = if row.len() > 1 { self.least_sums(&forth, left)? } else { vec![latest] };
        }
        Ok(zone)
    }

    fn least_sums(&self, edges: &[Vec<(usize, Bound)>], from: usize) -> Checked<Vec<Bound>> {
        let (mut sums, mut queued) = (vec![Bound::None; edges.len()], vec![false; edges.len()]);
        sums[from] = Bound::ZERO;
        let mut queue = VecDeque::from([(from, 0)]);
        while let Some((node, pass)) = queue.pop_front() {
            require(pass <= 2 * edges.len(), "an empty alternative has no zones")?;
            self.control.proceed()?;
            queued[node] = false;
            for &(next, bound) in &edges[node] {
                let sum = sums[node].plus(bound)?;
                if sum < sums[next] {
                    sums[next] = sum;
                    if !std::mem::replace(&mut queued[next], true) {
                        queue.push_back((next, pass + 1));
                    }
                }
            }
        }
        Ok(sums)
    }

    /// A zone that holds every state that follows one of `zone`.
    pub(super) fn next(&self, zone: &Zone) -> Checked<Zone> {
        // The old times against the new ones. The constant is both.
        let mut across = zone.rows.clone();
        for (row, old) in across.iter_mut().zip(&zone.rows).filter(|(row, _)| row.len() > 1) {
            row[1..].fill(Bound::None);
            self.no_earlier_than_sources(row, Some(old))?;
        }
        let mut rows = across.clone();
        for (time, waits) in &self.waits {
            let mut row = Vec::new();
            for right in 0..rows[*time].len() {
                let mut latest = None;
                for wait in waits {
                    let known = if wait.same_step { &rows } else { &across };
                    latest = latest.max(Some(known[wait.source][right].plus(wait.upper)?));
                }
                row.push(if right == *time { Bound::ZERO } else { latest.unwrap_or(Bound::None) });
            }
            if row.len() > 1 {
                self.no_earlier_than_sources(&mut row, None)?;
            }
            rows[*time] = row;
        }
        Ok(Zone { rows })
    }

    /// Tightens one time's bounds against the new times, given any against the old ones.
    fn no_earlier_than_sources(&self, row: &mut [Bound], old: Option<&[Bound]>) -> Checked {
        self.control.proceed()?;
        for (time, waits) in &self.waits {
            for wait in waits {
                if let Some(known) = if wait.same_step { Some(&*row) } else { old } {
                    row[*time] = known[wait.source].plus(wait.less_lower)?.min(row[*time]);
                }
            }
        }
        Ok(())
    }
}
