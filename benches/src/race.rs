//! Times engines on the same instances, and holds each verdict against the built-in solver's.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use maxreach::{Answer, Backend, Encoding, Family, Verifier};
use maxreach_core::{Control, Direction, Obstacle, Problem, Unroll, Verdict, spectral::Spectrum};

use crate::{
    options::Options,
    report::{figure, time},
    timing::mean,
};

/// In the order of the paper's Algorithms 1 to 4, and 5 to 8.
pub(crate) const ALGORITHMS: [(Direction, Unroll); 4] = [
    (Direction::Forward, Unroll::Sequential),
    (Direction::Forward, Unroll::OneShot),
    (Direction::Backward, Unroll::Sequential),
    (Direction::Backward, Unroll::OneShot),
];

/// For every engine alike, a time is the least of this many runs, or of those that fit in the time.
const REPEATS: (usize, f64) = (5, 0.02);

pub(crate) fn within(cap: Duration) -> Control {
    let deadline = Instant::now().checked_add(cap);
    deadline.map_or_else(Control::default, |deadline| Control::default().with_deadline(deadline))
}

/// The first verdict, and the least time of the repeats. A run with no answer is not repeated.
pub(crate) fn repeated(solve: impl Fn() -> Result<Answer>) -> Result<(Verdict, f64)> {
    let answer = solve()?;
    let (verdict, mut runs) = (answer.verdict().clone(), vec![answer.elapsed().as_secs_f64()]);
    let most = if first_step(&verdict).is_some() { REPEATS.0 } else { 1 };
    while runs.len() < most && runs.iter().sum::<f64>() < REPEATS.1 {
        runs.push(solve()?.elapsed().as_secs_f64());
    }
    Ok((verdict, runs.into_iter().fold(f64::INFINITY, f64::min)))
}

/// An engine with its settings: one column of a table.
pub(crate) struct Runner {
    pub(crate) label: String,
    verifier: Verifier,
}

impl Runner {
    /// One of the paper's algorithms by its number, from 1 to 8.
    pub(crate) fn new(backend: &str, number: usize, encoding: Encoding) -> Result<Self> {
        let (direction, unroll) = ALGORITHMS[(number - 1) % 4];
        let found = Backend::named(backend)?;
        found.check_available()?;
        let label = match (found.is_smt(), encoding) {
            (false, _) => format!("Alg. {number}"),
            (true, Encoding::Paper) => format!("Alg. {number} {backend} paper"),
            (true, _) => format!("Alg. {number} {backend} lean"),
        };
        let verifier = Verifier::new(found).with_direction(direction).with_unroll(unroll);
        Ok(Self { label, verifier: verifier.with_encoding(encoding) })
    }
}

/// The instances of one row, with the built-in solver's answers and times.
pub(crate) struct Row {
    problems: Vec<Problem>,
    first_steps: Vec<Option<u64>>,
    pub(crate) builtin: Cell,
}

/// The times of one engine on the first instances of a row.
#[derive(Clone, Default)]
pub(crate) struct Cell {
    seconds: Vec<f64>,
    capped: usize,
    /// Runs that ended as unknown before the cap.
    gave_up: usize,
    left_out: usize,
}

impl Row {
    pub(crate) fn new(problems: Vec<Problem>) -> Result<Self> {
        let (mut first_steps, mut builtin) = (Vec::new(), Cell::default());
        for problem in &problems {
            let verdict =
                builtin.measure(&Verifier::new(Backend::builtin()), problem, Duration::MAX)?;
            first_steps.push(first_step(&verdict).context("the built-in solver gave up")?);
        }
        Ok(Self { problems, first_steps, builtin })
    }

    pub(crate) fn of_family(family: Family, options: &Options) -> Result<Self> {
        Self::new(
            (0..options.instances())
                .map(|seed| Ok(family.problem(seed)?))
                .collect::<Result<_>>()?,
        )
    }

    /// Fails if the engine fails, or disagrees with the built-in solver.
    pub(crate) fn race(&self, runner: &Runner, options: &Options) -> Result<Cell> {
        let (mut cell, start) = (Cell::default(), Instant::now());
        for (seed, (problem, &expected)) in self.problems.iter().zip(&self.first_steps).enumerate()
        {
            if seed > 0 && start.elapsed() > options.cell_budget() {
                cell.left_out += 1;
                continue;
            }
            let place = || format!("{} on seed {seed} of size {}", runner.label, problem.events());
            let verdict =
                cell.measure(&runner.verifier, problem, options.cap()).with_context(place)?;
            ensure!(
                agrees(&verdict, expected),
                "the engines disagree: the built-in solver's first step is {expected:?}, but {} says {verdict:?}",
                place()
            );
        }
        Ok(cell)
    }

    /// The paper's last two columns: how many are reachable, and the mean and largest threshold.
    pub(crate) fn true_and_threshold(&self) -> Result<[String; 2]> {
        let (control, mut thresholds) = (Control::default(), Vec::new());
        for problem in &self.problems {
            let matrix = problem.dynamics().matrix().context("the family has fixed delays")?;
            let periodicity = Spectrum::of_matrix(matrix, &control)?.periodicity(&control)?;
            thresholds.push(periodicity.found().context("no threshold was found")?.threshold());
        }
        let most = thresholds.iter().max().unwrap_or(&0);
        let mean = figure(mean(thresholds.iter().map(|&threshold| threshold as f64)));
        Ok([self.first_steps.iter().flatten().count().to_string(), format!("{mean}, {most}")])
    }
}

impl Cell {
    fn measure(
        &mut self,
        verifier: &Verifier,
        problem: &Problem,
        cap: Duration,
    ) -> Result<Verdict> {
        let (verdict, seconds) = repeated(|| Ok(verifier.solve(problem, &within(cap))?))?;
        self.seconds.push(seconds.min(cap.as_secs_f64()));
        match verdict {
            Verdict::Unknown { obstacle: Obstacle::Timeout, .. } => self.capped += 1,
            Verdict::Unknown { .. } => self.gave_up += 1,
            _ => {}
        }
        Ok(verdict)
    }

    /// Whether every run finished. If not, the mean is only a lower bound.
    pub(crate) fn is_exact(&self) -> bool {
        self.capped + self.gave_up == 0
    }

    pub(crate) fn mean(&self) -> f64 {
        mean(self.seconds.iter().copied())
    }

    /// This cell's time over the other's, on the instances that both ran.
    pub(crate) fn ratio_to(&self, other: &Self) -> f64 {
        let both = self.seconds.iter().zip(&other.seconds);
        let (own, others) = both.fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a, sums.1 + b));
        own / others
    }
}

/// A mean time; a lower bound if some runs did not finish; or just the cap if none did.
impl std::fmt::Display for Cell {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let runs = self.seconds.len();
        if self.capped == runs {
            return write!(formatter, "cap ({runs} run)");
        }
        let run = if self.left_out > 0 { runs } else { 0 };
        let notes = [(run, "run"), (self.capped, "capped"), (self.gave_up, "gave up")];
        let notes = notes.iter().filter(|note| note.0 > 0).map(|(n, what)| format!("{n} {what}"));
        let (bound, mean) = (if self.is_exact() { "" } else { "> " }, time(self.mean()));
        match notes.collect::<Vec<_>>().join(", ") {
            notes if notes.is_empty() => write!(formatter, "{mean}"),
            notes => write!(formatter, "{bound}{mean} ({notes})"),
        }
    }
}

/// `None` if the verdict is unknown, and `Some(None)` if no step that counts is in the target.
pub(crate) fn first_step(verdict: &Verdict) -> Option<Option<u64>> {
    match verdict {
        Verdict::Reachable(witness) => Some(Some(witness.step())),
        Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. } => Some(None),
        _ => None,
    }
}

pub(crate) fn agrees(verdict: &Verdict, expected: Option<u64>) -> bool {
    match verdict {
        Verdict::Unknown { checked_through, .. } => {
            expected.is_none_or(|step| step > *checked_through)
        }
        _ => first_step(verdict) == Some(expected),
    }
}

#[cfg(test)]
mod tests {
    use maxreach_core::Argument;

    use super::*;

    #[test]
    fn a_verdict_that_rules_out_the_first_step_disagrees() {
        let stopped = Verdict::Unknown { obstacle: Obstacle::Timeout, checked_through: 3 };
        let never = Verdict::Unreachable(Argument::EmptyTarget);
        assert!(agrees(&stopped, Some(4)) && agrees(&stopped, None) && agrees(&never, None));
        assert!(!agrees(&stopped, Some(3)) && !agrees(&never, Some(9)));
    }

    #[test]
    fn a_cap_is_never_shown_as_a_time() {
        let cell = |capped| Cell { seconds: vec![2.0, 2.0], capped, ..Cell::default() }.to_string();
        assert_eq!([0, 1, 2].map(cell), ["2.00 s", "> 2.00 s (1 capped)", "cap (2 run)"]);
    }
}
