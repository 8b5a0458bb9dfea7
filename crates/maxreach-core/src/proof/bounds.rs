//! The proof of some ranges, and its checker.
//!
//! Invariant: a finite end is returned only if no run goes beyond it, and some run has it or comes
//! within a unit of it, as a replay or a walk shows. A least value is the greatest of the negative.

use super::{
    Checked, ProofError, derived, each_in_parallel,
    format::Version,
    numerator, reject, require,
    separation::{Cycle, Lateness, WalkChecker, Walks},
    starts::{KeptRun, StartTable},
};
use crate::{
    Constraint, Control, Difference, Error, Obstacle, Rational, Result, Runs, Set,
    stored::stored,
    system::least_period,
    verdict::{Escape, Extreme, Range},
};

stored! {
    /// A certificate for some ranges, which [`BoundProof::check`] verifies without any search.
    ///
    /// [`ranges`](crate::bound::ranges) makes one. The `serde` feature lets it be stored.
    pub struct BoundProof {
        pub(super) version: Version,
        /// For each quantity: the greatest value of its negative, and its own.
        pub(super) bounds: Vec<[EndCertificate; 2]>,
        pub(super) lateness: Vec<Lateness>,
        pub(super) starts: Vec<Vec<Rational>>,
    }

    pub(crate) enum EndCertificate {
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
        /// The same with a walk in place of the run, whose replay would take the whole graph.
        Walked { value: Rational, attained: bool, to: SatStep, before: Walks, beyond: Walks },
        FreeStart(Exceeded),
        /// The level is one that only a difference with no bound exceeds.
        Drifts { opened: Exceeded, needs: Walks },
        /// This difference is a lateness that a cycle slower than the period feeds.
        Overruns { target: usize },
        /// Under modes: it drifts in a system that repeats some of them.
        InCycle { cycle: Cycle, drifts: Box<EndCertificate> },
        NoValue,
        Unknown,
    }

    /// A walk to a step that is sat.
    pub(crate) struct SatStep {
        pub(crate) initial: usize,
        pub(crate) target: usize,
        pub(crate) step: u64,
        pub(crate) walks: Walks,
    }

    /// A walk to a step at which some run exceeds a level.
    pub(crate) struct Exceeded {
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
        mut bounds: Vec<[EndCertificate; 2]>,
    ) -> Self {
        let runs = bounds.iter_mut().flatten().filter_map(|certificate| match certificate {
            EndCertificate::Finite { run, .. } => Some(run),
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
        derived::order_and_lifetimes(runs.dynamics())?;
        let denominator = denominator(runs, quantities)?;
        let walks = WalkChecker::new(runs, denominator, &self.lateness, control)?;
        let checker = EndChecker { runs, denominator, walks, starts: &self.starts, control };
        each_in_parallel(quantities.len(), |nth| {
            let (row, ends @ [below, above]) = (&quantities[nth], &self.bounds[nth]);
            let greatest = |end, row: &[_], certificate| {
                let place = || format!("the {end} value of quantity {}", nth + 1);
                checker.greatest(row, certificate).map_err(|error| error.at(place))
            };
            let negated: Vec<_> = row.iter().map(|it| it.negated()).collect();
            let min = greatest("least", &negated, below)?.negated();
            Ok(Range::shown_by(min, greatest("greatest", row, above)?, ends))
        })
    }
}

impl Range {
    pub(crate) fn shown_by(min: Extreme, max: Extreme, ends: &[EndCertificate; 2]) -> Self {
        let [falls_in, grows_in] = ends.each_ref().map(|end| match end {
            EndCertificate::InCycle { cycle: Cycle { modes, period }, .. } => {
                modes[..least_period(&modes[..*period])].to_vec()
            }
            _ => Vec::new(),
        });
        Self { min, max, falls_in, grows_in }
    }
}

struct EndChecker<'a> {
    runs: &'a Runs,
    denominator: i128,
    walks: WalkChecker<'a>,
    starts: &'a [Vec<Rational>],
    control: &'a Control,
}

impl EndChecker<'_> {
    fn greatest(&self, row: &[Difference], certificate: &EndCertificate) -> Checked<Extreme> {
        let (first, horizon) = (self.runs.first_step(), self.runs.horizon());
        let unbounded = |escape| {
            let fits = horizon.is_none() || matches!(escape, Escape::FreeStart { .. });
            require(fits, "a drift is no reason within a horizon")?;
            Ok(Extreme::Unbounded(escape))
        };
        let counts = |step: u128| {
            let all = u128::from(first)..=horizon.map_or(u128::MAX, u128::from);
            require(all.contains(&step), "the step cited does not count")
        };
        let escapes = |Exceeded { level, initial, target, step, walks }: &Exceeded, needs| {
            counts(*step)?;
            let (differences, at) = (past(row, *level, true)?, (*initial, *target, *step));
            unbounded(self.walks.escapes(&differences, (walks, needs), at)?)
        };
        match certificate {
            EndCertificate::Finite { value, attained, run, before, beyond } => {
                let step = attained.then_some(run.step);
                let left = self.all_but_the_run(row, (*value, step), [before, beyond])?;
                let target = Set::any_of(left.into_iter().map(|it| [it]));
                // A value may be too large for the target of a question.
                let anywhere = self.runs.reaching(Set::everything())?;
                let run = run.replayed(self.starts, &anywhere, self.control)?;
                if !target.contains(run.end(), run.before_end())? {
                    return Err(Error::BadWitness("it ends outside the target").into());
                }
                Ok(Extreme::Finite { value: *value, step, witness: None })
            }
            EndCertificate::Walked { value, attained, to, before, beyond } => {
                let step = attained.then_some(to.step);
                let left = self.all_but_the_run(row, (*value, step), [before, beyond])?;
                counts(to.step.into())?;
                self.walks.sat(&left, &to.walks, (to.initial, to.target, to.step.into()))?;
                Ok(Extreme::Finite { value: *value, step, witness: None })
            }
            EndCertificate::FreeStart(opened) => escapes(opened, None),
            EndCertificate::Drifts { opened, needs } => escapes(opened, Some(needs)),
            EndCertificate::Overruns { target } => {
                let Some(difference) = row.get(*target) else {
                    return reject("the proof cites a difference that the question does not have");
                };
                unbounded(self.walks.overruns(difference.left(), difference.right())?)
            }
            EndCertificate::InCycle { cycle, drifts } => {
                let (runs, row) = &cycle.question(self.runs.dynamics(), row)?;
                derived::order_and_lifetimes(runs.dynamics())?;
                let walks = WalkChecker::new(runs, self.denominator, &[], self.control)?;
                let found = EndChecker { runs, walks, ..*self }.greatest(row, drifts)?;
                let drift = Escape::Drift { rate: None };
                require(
                    found == Extreme::Unbounded(drift) && self.walks.has_runs(),
                    "no run is shown to drift",
                )?;
                unbounded(drift)
            }
            EndCertificate::NoValue => {
                require(row.is_empty() || !self.walks.has_runs(), "the initial set holds a state")?;
                Ok(Extreme::NoValue)
            }
            EndCertificate::Unknown => Ok(Extreme::Unknown {
                obstacle: Obstacle::Unproved,
                checked_through: 0,
                seen: None,
            }),
        }
    }

    /// Verifies that no run exceeds a value, or has it before `step`. It returns the constraints
    /// of which some run must meet one.
    fn all_but_the_run(
        &self,
        row: &[Difference],
        (value, step): (Rational, Option<u64>),
        [before, beyond]: [&Walks; 2],
    ) -> Checked<Vec<Constraint>> {
        let (first, horizon) = (self.runs.first_step(), self.runs.horizon());
        let top = numerator(value, self.denominator)?;
        self.walks.refutes(&past(row, value, true)?, beyond, (first, horizon))?;
        if step.is_none_or(|step| step > first) {
            let last = step.map(|step| step - 1).or(horizon);
            self.walks.refutes(&past(row, value, false)?, before, (first, last))?;
        }
        // A greatest value is a whole numerator, so one above the next lower is this one.
        let level = Rational::new(top - i128::from(step.is_none()), self.denominator)?;
        past(row, level, step.is_none())
    }
}

/// For each difference of a row: that it is at least `level`, or more if `strict`.
fn past(row: &[Difference], level: Rational, strict: bool) -> Checked<Vec<Constraint>> {
    let compare = if strict { Constraint::more_than } else { Constraint::at_least };
    let each =
        |it: &Difference| Ok(compare(it.left(), it.right(), level.checked_sub(it.offset())?));
    row.iter().map(each).collect()
}
