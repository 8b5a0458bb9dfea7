//! The proof of some ranges, and its checker.

use rayon::prelude::*;

use super::{
    Checked, ProofError,
    format::Version,
    reach::Reach,
    reject, require,
    separation::{Excess, Lateness, WalkChecker, Walks},
    starts::{KeptRun, StartTable},
};
use crate::{
    Control, Difference, Obstacle, Rational, Result, Runs,
    stored::stored,
    verdict::{Escape, Extreme, Range},
};

stored! {
    /// Evidence for some ranges, which [`BoundProof::check`] verifies without any search.
    ///
    /// [`ranges`](crate::bound::ranges) makes one. The `serde` feature lets it be stored.
    pub struct BoundProof {
        version: Version,
        /// For each quantity: the greatest value of its negative, and its own.
        pub(super) bounds: Vec<[Grounds; 2]>,
        lateness: Vec<Lateness>,
        starts: Vec<Vec<Rational>>,
    }

    pub(crate) enum Grounds {
        Finite {
            value: Rational,
            attained: bool,
            /// It has the value if that is attained, and otherwise exceeds the level a unit lower.
            run: KeptRun,
            /// No run has the value before that run does, or at all if it is not attained.
            before: Walks,
            /// No run exceeds the value.
            beyond: Walks,
        },
        FreeStart(Opened),
        /// The level is one that only a difference with no bound exceeds.
        Drifts { opened: Opened, needs: Walks },
        /// This difference is a lateness that a cycle slower than the period feeds.
        Overruns { target: usize },
        NoValue,
        Unknown,
    }

    /// A walk to a step at which some run exceeds a level.
    pub(crate) struct Opened {
        pub(crate) level: Rational,
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) step: u128,
        pub(crate) walks: Walks,
    }
}

/// The denominator of every extreme of the quantities. It is an error if one cannot be read.
pub(crate) fn denominator(runs: &Runs, quantities: &[Vec<Difference>]) -> Result<i128> {
    let all = quantities.iter().flatten();
    runs.require_readable(all.clone().flat_map(|it| [it.left(), it.right()]))?;
    runs.denominator_with(all.map(Difference::offset))
}

impl BoundProof {
    pub(crate) fn new(
        lateness: Vec<Lateness>,
        starts: StartTable,
        mut bounds: Vec<[Grounds; 2]>,
    ) -> Self {
        let runs = bounds.iter_mut().flatten().filter_map(|grounds| match grounds {
            Grounds::Finite { run, .. } => Some(run),
            _ => None,
        });
        let starts = starts.into_list(runs);
        Self { version: Version::CURRENT, bounds, lateness, starts }
    }

    /// Verifies the proof, and returns the ranges that it proves, without their runs.
    /// An end that it says nothing of is [`Extreme::Unknown`].
    pub fn check(
        &self,
        runs: &Runs,
        quantities: &[Vec<Difference>],
        control: &Control,
    ) -> Result<Vec<Range>, ProofError> {
        require(self.bounds.len() == quantities.len(), "the proof is about other quantities")?;
        let denominator = denominator(runs, quantities)?;
        let walks = WalkChecker::new(runs, denominator, &self.lateness, control)?;
        let reach = Reach::of(runs, denominator)?;
        let checker = EndChecker { runs, denominator, walks, reach, starts: &self.starts, control };
        let both_ends =
            |(nth, (row, [below, above])): (usize, (&Vec<Difference>, &[Grounds; 2]))| {
                let negated: Vec<_> = row.iter().map(|it| it.negated()).collect();
                let at = |end| {
                    move |error: ProofError| {
                        error.at(|| format!("the {end} value of quantity {}", nth + 1))
                    }
                };
                let min = checker.greatest(&negated, below).map_err(at("least"))?.negated();
                Ok(Range { min, max: checker.greatest(row, above).map_err(at("greatest"))? })
            };
        let checked: Vec<_> =
            quantities.par_iter().zip(&self.bounds).enumerate().map(both_ends).collect();
        checked.into_iter().collect()
    }
}

struct EndChecker<'a> {
    runs: &'a Runs,
    denominator: i128,
    walks: WalkChecker<'a>,
    reach: Reach,
    starts: &'a [Vec<Rational>],
    control: &'a Control,
}

impl EndChecker<'_> {
    fn greatest(&self, row: &[Difference], grounds: &Grounds) -> Checked<Extreme> {
        let (first, horizon) = (self.runs.first_step(), self.runs.horizon());
        let drift = || {
            require(horizon.is_none(), "a drift is no reason within a horizon")?;
            Ok(Extreme::Unbounded(Escape::Drift { rate: None }))
        };
        match grounds {
            Grounds::Finite { value, attained, run, before, beyond } => {
                let top = self.numerator(*value)?;
                self.walks.refutes(&self.excesses(row, top, true)?, beyond, (first, horizon))?;
                let (step, reaching) =
                    (attained.then_some(run.step), self.excesses(row, top, false)?);
                if step.is_none_or(|step| step > first) {
                    let last = step.map(|step| step - 1).or(horizon);
                    self.walks.refutes(&reaching, before, (first, last))?;
                }
                // A greatest value is a whole numerator, so one above the next lower is this one.
                let level = Rational::new(top - i128::from(!attained), self.denominator)?;
                let problem =
                    self.runs.reaching(Difference::any_reaching(row, level, !attained)?)?;
                run.replayed(self.starts, &problem, self.control)?;
                Ok(Extreme::Finite { value: *value, step, witness: None })
            }
            Grounds::FreeStart(opened) => match self.opens(row, opened)? {
                Some((ahead, behind)) => {
                    Ok(Extreme::Unbounded(Escape::FreeStart { ahead, behind }))
                }
                None => reject("no start time is shown to be free"),
            },
            Grounds::Drifts { opened, needs } => {
                self.opens(row, opened)?;
                let phase = self.walks.phase_of_needs(row[opened.target].right(), needs)?;
                let is_high = self.numerator(opened.level)? >= self.reach.for_ever(&phase, row)?;
                require(is_high, "a bounded difference could exceed that level too")?;
                drift()
            }
            Grounds::Overruns { target } => {
                let Some(difference) = row.get(*target) else {
                    return reject("the proof cites a difference that the question does not have");
                };
                self.walks.overruns(difference.left(), difference.right())?;
                drift()
            }
            Grounds::NoValue => {
                require(row.is_empty() || !self.walks.has_runs(), "the initial set holds a state")?;
                Ok(Extreme::NoValue)
            }
            Grounds::Unknown => Ok(Extreme::Unknown {
                obstacle: Obstacle::Unproved,
                checked_through: 0,
                seen: None,
            }),
        }
    }

    fn opens(
        &self,
        row: &[Difference],
        opened: &Opened,
    ) -> Checked<Option<(crate::Term, crate::Term)>> {
        let Opened { level, initial, target, step, walks } = opened;
        let counts =
            u128::from(self.runs.first_step())..=self.runs.horizon().map_or(u128::MAX, u128::from);
        require(counts.contains(step), "the step cited does not count")?;
        let excesses = self.excesses(row, self.numerator(*level)?, true)?;
        self.walks.opens(&excesses, walks, (*initial, *target), *step)
    }

    fn excesses(&self, row: &[Difference], level: i128, strict: bool) -> Checked<Vec<Excess>> {
        Ok(Excess::of_row(row, level, strict, self.denominator)?)
    }

    fn numerator(&self, value: Rational) -> Checked<i128> {
        require(
            self.denominator % value.denominator() == 0,
            "a number in the proof is finer than the model's",
        )?;
        Ok(value.scaled(self.denominator)?)
    }
}
