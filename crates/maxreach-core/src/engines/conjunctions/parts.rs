//! Puts open steps to an exact engine, and keeps what it rules out as a part of the proof.

use std::collections::BTreeSet;

use super::{Search, Stop};
use crate::{
    Error, Problem, Result, Witness,
    engines::{
        Finding, Reached, SearchResult, choice, separation::SeparationEngine, unrolled::Prober,
    },
    proof::{
        Certificate,
        charts::{NEVER, Part},
    },
    set::Piece,
};

/// If the charts leave no more steps than these, an engine is told to stop after them.
const FEW_STEPS: u64 = 256;

/// Some steps of one stage, as a question about a set.
struct Stage {
    problem: Problem,
    pieces: Vec<Piece>,
    /// The last step at which the set stands for the goal, if there is one.
    end: Option<u64>,
    is_whole: bool,
    /// The charts have ruled out some pieces.
    drops: bool,
}

impl Search<'_, '_> {
    /// Exact steps from the next on, and the operations that they took of `budget`.
    pub(super) fn probe(
        &mut self,
        budget: u64,
    ) -> Result<(Option<SearchResult<Reached>>, u64), Stop> {
        // Even a cone of one node takes this much.
        if self.next.saturating_mul(32) > budget {
            return Ok((None, budget));
        }
        let stage = self.stage(Some(2 * self.next + 8))?;
        let relaxed = &stage.problem.without_limit();
        let own = Prober::new(relaxed.runs());
        let question = (relaxed, &self.initials[..]);
        let probed = match stage.problem.events() == self.problem.events() {
            true => self.prober.probe(question, budget, self.extras, self.control),
            false => own.probe(question, budget, self.extras, self.control),
        };
        let (finding, spent) = match probed {
            Ok(probed) => probed,
            Err(error) => return Ok(self.control.obstacle(error).map(|_| (None, budget))?),
        };
        // Setting a stage up is not free either.
        let spent = spent + 64 * stage.pieces.len() as u64 + 512;
        match self.take_in_relaxed(&stage, finding) {
            // Further charts may yet rule out what these steps could not.
            Err(Stop::Obstacle(_) | Stop::Error(Error::TooManyWays)) => Ok((None, budget)),
            end => Ok((end?, spent.min(budget))),
        }
    }

    pub(super) fn by_whole_engine(&mut self) -> Result<Option<SearchResult<Reached>>, Stop> {
        let mut last = None;
        for after in (0..=FEW_STEPS.ilog2()).rev().map(|bits| self.next + (1 << bits)) {
            if self.rounds.atlas.first_open(after..NEVER, self.control)?.is_some() {
                break;
            }
            last = Some((after - 1).min(Problem::MAX_STEP));
        }
        let stage = self.stage(last)?;
        self.had_engine = true;
        let solve = |problem| choice::solve_whole(problem, self.control, self.extras.proof);
        match choice::direct(&stage.problem) {
            Some(_) => self.take_in(&stage, solve(&stage.problem)?.into()),
            None => self.take_in_relaxed(&stage, solve(&stage.problem.without_limit())?.into()),
        }
    }

    /// [`Self::take_in`] for what was found with no limit on incidents. Under one, a hit only says
    /// which step is the next to be decided.
    fn take_in_relaxed(
        &mut self,
        stage: &Stage,
        mut found: Finding,
    ) -> Result<Option<SearchResult<Reached>>, Stop> {
        let (Some(_), Ok(SearchResult::Reached(Reached { step, run }))) =
            (stage.problem.dynamics().limit(), &mut found.result)
        else {
            return self.take_in(stage, found);
        };
        let (step, replay) = (*step, |run: Witness| run.replayed_for(&stage.problem, self.control));
        match run.take().map(replay) {
            Some(Ok(within)) => {
                *run = Some(within);
                return self.take_in(stage, found);
            }
            None | Some(Err(Error::BadWitness(_))) => self.take_in(stage, found)?,
            Some(Err(error)) => return Err(error.into()),
        };
        // A chart may rule the step out for far less.
        if self.rounds.deepen(self.engine, step, self.most_charts())? {
            return Ok(None);
        }
        let rest = &stage.problem.clone().with_steps(step, stage.problem.horizon())?;
        let lateness = || match rest.events() == self.problem.events() {
            true => self.engine.lateness(),
            false => SeparationEngine::of(rest, self.control).lateness(),
        };
        let all = match self.walks && stage.is_whole && stage.end != Some(step) {
            true => self.placer.all_steps(rest, &self.initials, lateness)?,
            false => None,
        };
        let found = all.map_or_else(|| self.placer.first_step(rest), Ok)?;
        self.take_in(stage, found.into())
    }

    /// The question about the steps from the next to `last`, as far as they are in one stage.
    fn stage(&self, last: Option<u64>) -> Result<Stage> {
        let (atlas, from) = (&self.rounds.atlas, self.next);
        let stage_end = atlas.goal.stage_end(from);
        let end = stage_end.into_iter().chain(self.horizon).min();
        let (mut pieces, mut is_for_ever, mut drops) =
            (BTreeSet::new(), stage_end.is_none(), false);
        let can_hold = |piece, end| atlas.can_hold(piece, from..end, self.control);
        let expansion = atlas.goal.expansion(from, |piece| {
            let is_kept = can_hold(piece, end.map_or(NEVER, |last| last + 1));
            pieces.extend(is_kept.then_some(piece));
            drops |= !is_kept;
            is_for_ever &= is_kept || end.is_none() || !can_hold(piece, NEVER);
            is_kept
        });
        let is_whole = expansion.is_whole;
        let last = if is_whole { last.into_iter().chain(end).min() } else { Some(from) };
        let problem = self.problem.stage(&expansion, from, last)?;
        let (pieces, end) = (pieces.into_iter().collect(), end.filter(|_| !is_for_ever));
        Ok(Stage { problem, pieces, end, is_whole, drops })
    }

    /// Notes the steps that an engine has ruled out, and returns the end of the search if it is one.
    fn take_in(
        &mut self,
        stage: &Stage,
        found: Finding,
    ) -> Result<Option<SearchResult<Reached>>, Stop> {
        let from = self.next;
        self.effort = [self.effort[0] + found.rounds, self.effort[1] + found.single_steps];
        let next = match &found.result {
            Ok(SearchResult::Reached(hit)) => Some(hit.step),
            Ok(_) if !stage.is_whole => return Err(Error::TooManyWays.into()),
            Ok(SearchResult::Never(_)) => stage.end.map(|last| last + 1),
            Ok(SearchResult::Horizon(last)) => Some(last + 1),
            Err((_, checked @ 1..)) if stage.is_whole => Some(from.max(checked + 1)),
            Err(_) => Some(from),
        };
        if next != Some(from) {
            let evidence = found.certificate.unwrap_or(Certificate::EmptyTarget(Vec::new()));
            let (through, pieces) = (next.map(|step| step - 1), stage.pieces.clone());
            self.parts.push(Part { from, through, pieces, evidence });
            self.used.extend(found.conflict);
            (self.next, self.skipped) = (next.unwrap_or(from), self.skipped || stage.drops);
        }
        Ok(match found.result.map_err(|(obstacle, _)| Stop::Obstacle(obstacle))? {
            SearchResult::Reached(Reached { step, run: Some(run) })
                if self.problem.pattern().is_some() =>
            {
                let run =
                    self.extras.witnesses.then(|| run.replayed_for(self.problem, self.control));
                Some(SearchResult::Reached(Reached { step, run: run.transpose()? }))
            }
            hit @ SearchResult::Reached(_) => Some(hit),
            SearchResult::Never(argument) if next.is_none() => Some(self.never(argument)),
            _ => None,
        })
    }
}
