//! The transient from an initial set, by following the run of each start that [`cone`] gives.

mod cone;
#[cfg(test)]
mod tests;
mod walk;

use num_integer::Integer;

use self::walk::Walk;
use super::{Absence, Finding, Spectrum};
use crate::{Control, Dynamics, Error, Obstacle, Result, Runs};

/// The additions that all runs together may take.
const BUDGET: u64 = 10_000_000_000;
/// Making a start counts as this many additions for each state and constraint.
const START_COST: usize = 20;

/// How the runs from a set repeat: `x(k+c) = x(k) + c·λ` for every `k` from the transient on, where
/// each event has its own cycle time `λ`.
///
/// ```
/// use maxreach_core::{Constraint, Control, Dynamics, Matrix, Runs, Set, spectral::Settling};
///
/// let system = Dynamics::fixed(Matrix::from_rows([[2, 5], [3, 3]])?)?;
/// let eigenvectors = Set::all_of([Constraint::at_least(0, 1, 1), Constraint::at_most(0, 1, 1)]);
/// let found = Settling::of(&Runs::new(system, eigenvectors)?, 2, &Control::default())?.found();
/// assert_eq!(found.map(|it| (it.transient(), it.cyclicity())), Some((0, 1)));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settling {
    transient: u64,
    cyclicity: u64,
}

impl Settling {
    /// When the first `events` events settle in all the runs, whichever of their steps count.
    ///
    /// The delays must be fixed. This takes each step up to the transient a few times: once for a
    /// point, and once for each state for a box. It gives up when `control` says so, or after 10¹⁰
    /// additions.
    pub fn of(runs: &Runs, events: usize, control: &Control) -> Result<Finding<Self>> {
        Self::within(BUDGET, runs, events, control)
    }

    fn within(budget: u64, runs: &Runs, events: usize, control: &Control) -> Result<Finding<Self>> {
        let _span = tracing::debug_span!("settling").entered();
        match search(budget, runs, events, control) {
            Err(Error::TooLarge) => Ok(Finding::NotReached(Obstacle::SizeBudget(format!(
                "following the runs would exceed the budget of 10^{} additions",
                budget.ilog10()
            )))),
            found => found.or_else(|error| control.obstacle(error).map(Finding::NotReached)),
        }
    }

    /// The least `k` from which the equation holds for all the runs. It may be 0.
    pub fn transient(&self) -> u64 {
        self.transient
    }

    /// The least `c` for which it ever does, for all of the system's events.
    pub fn cyclicity(&self) -> u64 {
        self.cyclicity
    }
}

fn search(budget: u64, runs: &Runs, events: usize, control: &Control) -> Result<Finding<Settling>> {
    let system = runs.dynamics();
    if system.order().is_some() {
        return Ok(Finding::Absent(Absence::Modes));
    }
    if !system.is_fixed() {
        return Ok(Finding::Absent(Absence::UncertainDelays));
    }
    let spectrum = spectrum_of_nodes(system, control)?;
    if spectrum.eigenvalue().is_none() {
        return Ok(Finding::Absent(Absence::NoCycle));
    }
    let (mut walk, mut found) = (Walk::new(runs, &spectrum, events, budget, control)?, None);
    for alternative in runs.initial().conjunctions() {
        let Some(cone) = cone::of(alternative, system.states(), control)? else { continue };
        let all = found.get_or_insert(Settling { transient: 0, cyclicity: 1 });
        for start in cone.eigenvectors(control) {
            walk.spend(START_COST.saturating_mul(system.states() + alternative.count()))?;
            let Some(one) = walk.settle(&start?, all.transient)? else {
                return Ok(Finding::Absent(Absence::NoLatestStep));
            };
            let factor = one.cyclicity / one.cyclicity.gcd(&all.cyclicity);
            let cyclicity = all.cyclicity.checked_mul(factor).ok_or(Error::OutOfRange)?;
            *all = Settling { transient: one.transient, cyclicity };
        }
    }
    Ok(found.map_or(Finding::Absent(Absence::NoStart), Finding::Found))
}

fn spectrum_of_nodes(system: &Dynamics, control: &Control) -> Result<Spectrum> {
    if let Some(matrix) = system.given_matrix() {
        return Spectrum::of_matrix(matrix, control);
    }
    Spectrum::of_nodes(system, |arc| arc.upper, control)
}
