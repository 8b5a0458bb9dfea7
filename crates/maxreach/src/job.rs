//! The one way from `reach`, `bound`, `verify` and `slack` to a back end.
//!
//! The built-in solver takes all questions of a command at once, and shares work between them. Any
//! other decides reachability alone, so it is asked one problem after another.

use maxreach_core::{
    Control, Difference, Extras, Obstacle, Problem, Runs, Verdict,
    bound::{self, BoundProof, Extreme, Range},
    design::{self, Slack, Stretch},
    verify::{self, Requirement, Ruling, VerifyProof},
};
use rayon::prelude::*;

use crate::{Answer, Backend, Error, Question, Result, Verifier};

/// A back end at work on a question, with its clock running.
pub(crate) struct Job<'a> {
    pub(crate) question: &'a Question,
    pub(crate) verifier: Verifier,
    pub(crate) control: Control,
}

impl<'a> Job<'a> {
    pub(crate) fn start(question: &'a Question, verifier: Verifier, activity: &str) -> Self {
        Self { question, verifier, control: question.start(activity) }
    }

    fn is_builtin(&self) -> bool {
        self.verifier.backend().is_builtin()
    }

    /// From here on, the progress is how many of `total` answers are found.
    pub(crate) fn count(&self, activity: &str, total: usize) {
        // Any other solver counts steps in its control.
        let counter = if self.is_builtin() { self.control.clone() } else { Control::default() };
        self.question.progress.count(activity, total, counter);
    }

    pub(crate) fn reach(&self, problem: &Problem) -> Result<Answer> {
        let solve = if self.question.proof { Verifier::prove } else { Verifier::solve };
        solve(&self.verifier, problem, &self.control)
    }

    pub(crate) fn bound(
        &self,
        runs: &Runs,
        rows: &[Vec<Difference>],
        extras: Extras,
    ) -> Result<(Vec<Range>, Option<BoundProof>)> {
        require_horizon(runs, self.verifier.backend())?;
        if self.is_builtin() {
            let found = bound::ranges(runs, rows, extras, &self.control)?;
            return Ok((found.ranges, found.proof));
        }
        let wants_runs = extras == extras.with_witnesses(true);
        let range = |row: &Vec<Difference>| {
            let mut range = match self.control.interruption() {
                Some(obstacle) => Range::unknown(obstacle),
                None => bound::range_with(runs, row, |it| self.verdict(it))?,
            };
            self.question.progress.add_one();
            for end in [&mut range.min, &mut range.max] {
                if let (Extreme::Finite { witness, .. }, false) = (end, wants_runs) {
                    *witness = None;
                }
            }
            Ok(range)
        };
        Ok((rows.iter().map(range).collect::<Result<_>>()?, None))
    }

    pub(crate) fn verify(
        &self,
        runs: &Runs,
        requirements: &[Requirement],
        extras: Extras,
    ) -> Result<(Vec<Ruling>, Option<VerifyProof>)> {
        if self.is_builtin() {
            self.question.progress.afterwards("finding margins");
            let found = verify::verify(runs, requirements, extras, &self.control)?;
            return Ok((found.rulings, found.proof));
        }
        let decide = |requirement: &Requirement| {
            let ruling = match self.control.interruption() {
                Some(obstacle) => Ruling::of(stopped(obstacle), extras),
                None => verify::ruling_with(runs, requirement, extras, |it| self.verdict(it))?,
            };
            self.question.progress.add_one();
            Ok(ruling)
        };
        Ok((requirements.par_iter().map(decide).collect::<Result<_>>()?, None))
    }

    pub(crate) fn slack(
        &self,
        runs: &Runs,
        requirements: &[Requirement],
        stretches: &[Stretch],
        extras: Extras,
    ) -> Result<Vec<Slack>> {
        require_horizon(runs, self.verifier.backend())?;
        if self.is_builtin() {
            return Ok(design::slack(runs, requirements, stretches, extras, &self.control)?);
        }
        design::slack_with(runs, requirements, stretches, (extras, &self.control), |it| {
            self.verdict(it)
        })
    }

    /// One of many verdicts. Once the work is stopped, no solver is started.
    fn verdict(&self, problem: &Problem) -> Result<Verdict> {
        match self.control.interruption() {
            Some(obstacle) => Ok(stopped(obstacle)),
            None => Ok(self.verifier.solve(problem, &self.control)?.found.into_verdict()),
        }
    }
}

fn stopped(obstacle: Obstacle) -> Verdict {
    Verdict::Unknown { obstacle, checked_through: 0 }
}

pub(crate) fn require_horizon(runs: &Runs, backend: &Backend) -> Result<()> {
    if backend.is_builtin() || runs.horizon().is_some() {
        return Ok(());
    }
    let name = backend.name();
    let complaint = format!("is needed for a bound by {name}: only builtin bounds all steps");
    Err(Error::bad_setting("horizon", complaint))
}
