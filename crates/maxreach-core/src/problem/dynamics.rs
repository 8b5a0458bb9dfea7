//! How one state leads to the next.

use std::sync::Arc;

use crate::{Error, Matrix, Rational, Result, Term, algebra::lcm};

/// The step of a system: `x(k) = A ⊗ x(k−1)`, with fixed delays or with intervals.
///
/// A delay that is an interval is chosen afresh at each step. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dynamics {
    between_steps: Bounds,
    within_step: Option<Bounds>,
    /// The events, each after those that it waits for within a step.
    order: Arc<[usize]>,
    fixed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Bounds {
    lower: Matrix,
    upper: Matrix,
}

/// One thing that an event waits for, and for how long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delay {
    /// [`Term::Previous`], or [`Term::Event`] for an event of the same step.
    pub source: Term,
    /// The shortest that the delay can be.
    pub lower: Rational,
    /// The longest that the delay can be.
    pub upper: Rational,
}

impl Dynamics {
    /// Fixed delays. The matrix must be square, with a finite entry in every row.
    pub fn fixed(matrix: Matrix) -> Result<Self> {
        let bounds = Bounds { lower: matrix.clone(), upper: matrix };
        Self::new(bounds, None, true)
    }

    /// Delays between `lower` and `upper`, which must have ε in the same places.
    pub fn uncertain(lower: Matrix, upper: Matrix) -> Result<Self> {
        let fixed = lower == upper;
        Self::new(Bounds::new(lower, upper)?, None, fixed)
    }

    /// `x(k) = A ⊗ x(k−1) ⊕ W ⊗ x(k)`, with both given as `(lower, upper)` and no cycle in `W`.
    ///
    /// With fixed delays, prefer [`Self::fixed`] of `W* ⊗ A`, which every engine takes. With
    /// intervals that product is not exact, because its rows would share delays.
    pub fn uncertain_within_step(
        between_steps: (Matrix, Matrix),
        within_step: (Matrix, Matrix),
    ) -> Result<Self> {
        let between_steps = Bounds::new(between_steps.0, between_steps.1)?;
        Self::new(between_steps, Some(Bounds::new(within_step.0, within_step.1)?), false)
    }

    fn new(between_steps: Bounds, within_step: Option<Bounds>, fixed: bool) -> Result<Self> {
        let events = between_steps.lower.side()?;
        if events == 0 {
            return Err(Error::NoEvents);
        }
        let order = match &within_step {
            None => (0..events).collect(),
            Some(bounds) if bounds.lower.side()? == events => firing_order(&bounds.lower)?.into(),
            Some(bounds) => {
                return Err(Error::SizeMismatch { expected: events, found: bounds.lower.rows() });
            }
        };
        let dynamics = Self { between_steps, within_step, order, fixed };
        match (0..events).find(|&event| dynamics.delays_into(event).next().is_none()) {
            Some(event) => Err(Error::EmptyRow(event)),
            None => Ok(dynamics),
        }
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.order.len()
    }

    /// The matrix `A`, if all delays are fixed.
    pub fn matrix(&self) -> Option<&Matrix> {
        self.fixed.then_some(&self.between_steps.lower)
    }

    /// What an event waits for. Its time is the latest of `source + delay` over these.
    pub fn delays_into(&self, event: usize) -> impl Iterator<Item = Delay> + '_ {
        let within_step = self.within_step.iter();
        self.between_steps
            .delays_into(event, Term::Previous)
            .chain(within_step.flat_map(move |bounds| bounds.delays_into(event, Term::Event)))
    }

    /// The events, each after those that it waits for within a step.
    pub(crate) fn firing_order(&self) -> &[usize] {
        &self.order
    }

    /// A common denominator of all delays.
    pub(crate) fn denominator(&self) -> Result<i128> {
        self.matrices().map(Matrix::denominator).try_fold(1, lcm)
    }

    /// A bound on the magnitude of the delays' numerators over `denominator`.
    pub(crate) fn magnitude(&self, denominator: i128) -> Result<i128> {
        self.matrices().try_fold(0, |most, matrix| Ok(matrix.rescaling(denominator)?.1.max(most)))
    }

    fn matrices(&self) -> impl Iterator<Item = &Matrix> {
        let bounds = std::iter::once(&self.between_steps).chain(&self.within_step);
        bounds.flat_map(|bounds| [&bounds.lower, &bounds.upper])
    }
}

impl Bounds {
    fn new(lower: Matrix, upper: Matrix) -> Result<Self> {
        let (expected, found) = (lower.side()?, upper.side()?);
        if expected != found {
            return Err(Error::SizeMismatch { expected, found });
        }
        for row in 0..expected {
            let reversed = lower.row(row).find(|&(at, low)| upper.get(row, at) < low.into());
            let open = upper.row(row).find(|&(at, _)| lower.get(row, at).finite().is_none());
            if let Some((column, _)) = reversed.or(open) {
                return Err(Error::BadInterval { row, column });
            }
        }
        Ok(Self { lower, upper })
    }

    fn delays_into(
        &self,
        event: usize,
        term: fn(usize) -> Term,
    ) -> impl Iterator<Item = Delay> + '_ {
        let ends = self.lower.row(event).zip(self.upper.row(event));
        ends.map(move |((source, lower), (_, upper))| Delay { source: term(source), lower, upper })
    }
}

/// A topological order of the events, sources first.
fn firing_order(waits: &Matrix) -> Result<Vec<usize>> {
    let events = waits.rows();
    let followers = waits.transpose()?;
    let mut pending: Vec<_> = (0..events).map(|event| waits.row(event).count()).collect();
    let mut order: Vec<_> = (0..events).filter(|&event| pending[event] == 0).collect();
    let mut fired = 0;
    while let Some(&event) = order.get(fired) {
        fired += 1;
        for (follower, _) in followers.row(event) {
            pending[follower] -= 1;
            if pending[follower] == 0 {
                order.push(follower);
            }
        }
    }
    let Some(stuck) = pending.iter().position(|&count| count > 0) else {
        return Ok(order);
    };
    // A stuck event may only follow a cycle; walking back long enough ends on the cycle.
    let back = |event| waits.row(event).map(|(source, _)| source).find(|&s| pending[s] > 0);
    Err(Error::Deadlock((0..events).fold(stuck, |event, _| back(event).unwrap_or(event))))
}
