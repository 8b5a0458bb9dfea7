//! Checks the certificates of conjunctions, of patterns, and of requirements that never settle.
//!
//! Invariant: a step is ruled out only by charts that the checker has walked itself, or by a part
//! whose expansion lacks no piece that those charts leave open.

mod atlas;
mod format;
mod step_set;

use std::collections::HashSet;

pub(crate) use atlas::Atlas;
pub(crate) use format::{Chart, Charted, Part, Recurrence, SteadyRun};
pub(crate) use step_set::{LAST_CHARTED, NEVER, StepSet};

use super::{
    Checked, reject, require,
    separation::{Decision, WalkChecker},
};
use crate::{Argument, Constraint, Control, Pattern, Problem, Result, Runs, Set, Term};

impl Charted {
    /// Verifies that no step that counts, up to `through` or without end, matches the goal.
    pub(super) fn refutes(
        &self,
        problem: &Problem,
        through: Option<u64>,
        shared: Option<&WalkChecker>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let own =
            |lateness| WalkChecker::new(problem.runs(), problem.denominator(), lateness, control);
        let own = self.lateness.as_deref().map(own).transpose()?;
        let Some(walks) = own.as_ref().or(shared) else {
            return reject("the proof rests on a list of requirements that is not there");
        };
        let atlas =
            walked(problem.goal(), problem.first_step(), &self.charts, walks, Decision::Unsat)?;
        let (mut next, end) = (problem.first_step(), through.map_or(NEVER, |last| last + 1));
        let none_open = |steps| match atlas.first_open(steps, control)? {
            Some(step) => reject(&format!("nothing rules out step {step}")),
            None => Ok(()),
        };
        for part in self.parts.iter().take_while(|part| part.from < end) {
            require(part.from >= next, "the parts of the proof are out of order")?;
            none_open(next..part.from)?;
            let last = part.through.into_iter().chain(through).min();
            let own = part.refutes(problem, last, &atlas, control)?;
            match last {
                Some(last) => next = last + 1,
                None => return Ok(own.map(|own| atlas.argument(own, &self.parts))),
            }
        }
        none_open(next..end)?;
        Ok(through.is_none().then(|| atlas.argument(Argument::EmptyTarget, &self.parts)))
    }
}

impl Part {
    fn refutes(
        &self,
        problem: &Problem,
        last: Option<u64>,
        atlas: &Atlas,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let steps = self.from..last.map_or(NEVER, |last| last.saturating_add(1));
        let stage_end = atlas.goal.stage_end(self.from).map_or(NEVER, |last| last + 1);
        require(!steps.is_empty() && steps.end <= stage_end, "a part spans more than one stage")?;
        let cited: HashSet<_> = self.pieces.iter().collect();
        let keep = |piece| cited.contains(&piece) || atlas.can_hold(piece, steps.clone(), control);
        let expansion = atlas.goal.expansion(self.from, keep);
        control.proceed()?;
        require(expansion.is_whole, "the pattern can hold in more ways than a proof can cover")?;
        // The evidence may go past the last step that a question can name.
        let stage =
            problem.stage(&expansion, self.from, last.filter(|&it| it <= Problem::MAX_STEP))?;
        self.evidence.refutes(&stage, last, None, control)
    }
}

/// The atlas in which each chart holds the steps that are not `sure` to come out one way.
fn walked(
    goal: Pattern,
    first: u64,
    charts: &[Chart],
    walks: &WalkChecker,
    sure: Decision,
) -> Checked<Atlas> {
    let (first, mut atlas) = (goal.first_read(first), Atlas::new(goal, walks.initials()));
    for chart in charts {
        let Some((subject, kept)) =
            atlas.subjects.get(chart.subject).zip(atlas.charts.get_mut(&chart.initial))
        else {
            return reject(
                "the proof cites a difference or a start that the question does not have",
            );
        };
        kept.insert(chart.subject, walks.chart(subject, chart, first, sure)?);
    }
    Ok(atlas)
}

impl Recurrence {
    /// Verifies that some run matches the goal at each of the steps.
    pub(super) fn check(&self, problem: &Problem, control: &Control) -> Checked {
        let Self { step, period, .. } = *self;
        let counts = (problem.first_step()..=Problem::MAX_STEP).contains(&step);
        require(
            counts && period > 0 && problem.horizon().is_none(),
            "those steps do not all count",
        )?;
        let (shown, sure) = match &self.run {
            Some(run) => (run.keeping_out_of(problem)?, Decision::Unsat),
            None => (problem.single_differences()?, Decision::Sat),
        };
        require(step >= shown.first_step(), "the differences do not stand for it at that step")?;
        let walks = WalkChecker::new(shown.runs(), shown.denominator(), &self.lateness, control)?;
        let atlas = walked(shown.goal(), shown.first_step(), &self.charts, &walks, sure)?;
        let Some((&initial, charts)) = atlas.charts.iter().max_by_key(|(_, it)| it.len()) else {
            return reject("no run is shown to break the requirement");
        };
        let charts: Vec<_> = charts.values().collect();
        let in_doubt = |steps: std::ops::Range<u64>| {
            let open = match sure {
                Decision::Unsat => atlas.truth(initial, steps.clone()),
                _ => steps.clone().map(|at| charts.iter().all(|it| it.contains(at))).collect(),
            };
            steps.zip(open).map(|(at, open)| open && (at - step) % period == 0).collect()
        };
        let reads = (&charts[..], atlas.goal.lookback(), period);
        match step_set::first_true(step..NEVER, reads, control, in_doubt)? {
            Some(step) => reject(&format!("no run is shown to break it at step {step}")),
            None => Ok(()),
        }
    }
}

impl SteadyRun {
    /// The question whether this one of the problem's runs does not match its goal.
    pub(crate) fn keeping_out_of(&self, problem: &Problem) -> Result<Problem> {
        problem.dynamics().require_all_states(&self.start)?;
        if !problem.initial().contains(&self.start, None)? {
            return Err(crate::Error::BadWitness("it starts outside the initial set"));
        }
        if self.is_longest && problem.dynamics().limit().is_some() {
            return Err(crate::Error::BadWitness("it has more incidents than the limit allows"));
        }
        let pins = self.start.iter().enumerate().flat_map(|(state, &time)| {
            [Constraint::at_least, Constraint::at_most].map(|pin| pin(state, Term::Zero, time))
        });
        let runs = Runs::new(problem.dynamics().at_one_end(self.is_longest)?, Set::all_of(pins))?;
        runs.with_steps(problem.first_step(), None)?.matching(problem.goal().negated())
    }
}

impl Problem {
    /// The question about those ways to match the goal that are one difference each, in the stage
    /// that has no end.
    pub(crate) fn single_differences(&self) -> Result<Self> {
        let goal = self.goal();
        let from = self.pattern().map_or(0, |it| it.lookback() + 1).max(self.first_step());
        let mut ways = goal.expansion(from, |_| true);
        ways.alternatives.retain(|pieces| pieces.len() <= 1);
        let stage = self.stage(&ways, from, None)?;
        let always = Constraint::at_least(Term::Zero, Term::Zero, 0);
        let single = stage.target().alternatives().filter(|constraints| constraints.len() <= 1);
        stage.runs().reaching(Set::any_of(single.map(|it| [*it.first().unwrap_or(&always)])))
    }
}
