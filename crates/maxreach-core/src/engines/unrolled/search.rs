//! The steps, one after the other, for every pair of alternatives.
//!
//! A step is first tried with a few exact steps from the zone before them. If that has a solution,
//! the exact part doubles, until it starts in the initial set itself and decides the step. So a
//! long run costs little for each step, unless the zones are too coarse for the question.
//!
//! Invariant: every step that counts before the one in hand is refuted for every pair.

use std::collections::HashMap;

use super::{
    flowpipe::{Flowpipe, ZonePlan},
    initial::InitialAlternative,
    layers::MOST_BYTES,
    premise::Premise,
    record::CertificateWriter,
    unrolling::{Context, Unrolling},
};
use crate::{
    Argument, Constraint, Error, Result,
    engines::{GameResult, Number, SearchResult},
};

/// One alternative of the target.
#[derive(Default)]
pub(super) struct OpenGoal<'a, T> {
    pub(super) position: usize,
    pub(super) target: &'a [Constraint],
    /// The exact steps that it has needed so far, and their system if there was room to keep it.
    pub(super) depth: u64,
    unrolling: Option<Unrolling<'a, T>>,
    /// Zones have just failed or would not pay, so they get no try up to this step.
    pub(super) exact_through: u64,
    /// No run from any state is in it from this step on.
    pub(super) empty_from: Option<u64>,
    /// The same for the runs from some alternatives of the initial set, by inductive invariants.
    pub(super) closed_from: HashMap<usize, u64>,
}

impl<T: Number> OpenGoal<'_, T> {
    /// The step from which the runs of a flowpipe are known to miss it.
    pub(super) fn missed_from(&self, pipe: &Flowpipe<T>) -> Option<u64> {
        self.empty_from.into_iter().chain(self.closed_from.get(&pipe.position).copied()).min()
    }
}

/// A system that has a solution from this alternative of the initial set.
pub(super) type Won<'a, T> = (Unrolling<'a, T>, &'a [Constraint]);

pub(super) struct StepSearch<'a, T: Number> {
    pub(super) context: Context<'a, T>,
    pub(super) record: CertificateWriter,
    pub(super) single_steps: u64,
    /// The memory of the systems that goals keep.
    pub(super) kept_bytes: usize,
}

impl<'a, T: Number> StepSearch<'a, T> {
    /// Of the alternatives of the initial set, those at the given positions are known to hold a state.
    pub(super) fn run(
        &mut self,
        plan: ZonePlan,
        initials: (&'a [InitialAlternative<'a>], &[usize]),
        step_budget: u64,
    ) -> Result<SearchResult<Won<'a, T>>> {
        let problem = self.context.graph.problem;
        let (first, horizon) = (problem.first_step(), problem.horizon().unwrap_or(u64::MAX));
        let mut pipes = self.pipes(plan, initials)?;
        let goal =
            |(position, target)| OpenGoal { position, target, depth: 1, ..OpenGoal::default() };
        let mut goals: Vec<_> = problem.target().alternatives().enumerate().map(goal).collect();
        let (mut step, mut next_look) = (first.min(1), 1);
        loop {
            debug_assert!(step <= first || step == self.context.work.checked_through + 1);
            if step >= first {
                if self.single_steps == step_budget {
                    return Err(Error::StepBudget(step_budget));
                }
                self.single_steps += 1;
                for goal in &mut goals {
                    if let Some(won) = self.examine(goal, &mut pipes, step)? {
                        return Ok(SearchResult::Reached(won));
                    }
                }
                self.context.work.finish_step(step);
            }
            // Looks thin out, so that they stay a fraction of the work.
            if step == next_look {
                next_look = 2 * step;
                if next_look <= horizon && plan != ZonePlan::EXACT {
                    self.look_ahead(&mut goals, &mut pipes, step)?;
                }
            }
            if let Some(argument) = argument(&goals, &pipes, first.max(step + 1)) {
                return Ok(SearchResult::Never(argument));
            }
            if step == horizon {
                return Ok(SearchResult::Horizon(horizon));
            }
            step = next_look.min(first.max(step + 1));
        }
    }

    /// A flowpipe for each alternative of the initial set that holds a state.
    fn pipes(
        &mut self,
        plan: ZonePlan,
        (initials, with_runs): (&'a [InitialAlternative<'a>], &[usize]),
    ) -> Result<Vec<Flowpipe<'a, T>>> {
        let mut pipes = Vec::new();
        let GameResult::Sat(anywhere) = Unrolling::new(&[], &mut self.context)? else {
            return Err(Error::Internal("no constraints contradict each other"));
        };
        for (position, initial) in initials.iter().enumerate() {
            let whole = Premise::WholeInitial(initial.constraints);
            let is_known = with_runs.binary_search(&position).is_ok();
            match (!is_known).then(|| anywhere.starting_in(whole, &mut self.context)).transpose()? {
                Some(GameResult::Unsat(refutation)) => {
                    self.record.empty_start(position, refutation)
                }
                _ => pipes.push(Flowpipe::new(position, initial, plan)),
            }
        }
        Ok(pipes)
    }

    /// The system of a run that is in the goal at this step, if there is one.
    fn examine(
        &mut self,
        goal: &mut OpenGoal<'a, T>,
        pipes: &mut [Flowpipe<'a, T>],
        step: u64,
    ) -> Result<Option<Won<'a, T>>> {
        for pipe in pipes {
            self.context.work.spend(1)?;
            while goal.missed_from(pipe).is_none_or(|from| step < from) {
                let (premise, depth) = if step > goal.depth.max(goal.exact_through)
                    && let Some(zone) = pipe.zone(step - goal.depth, &mut self.context)?
                {
                    (Premise::Zone(zone), goal.depth)
                } else {
                    (Premise::Initial(pipe.initial), step)
                };
                goal.depth = goal.depth.max(depth);
                let Some(unrolling) = self.take_unrolling(goal, depth)? else { return Ok(None) };
                debug_assert_eq!(unrolling.layers.depth, depth);
                match unrolling.starting_in(premise, &mut self.context)? {
                    GameResult::Unsat(refutation) => {
                        self.keep_unrolling(goal, unrolling);
                        self.record.step(
                            (pipe.position, goal.position),
                            step,
                            depth,
                            refutation,
                        )?;
                        break;
                    }
                    GameResult::Sat(_) if depth == step => {
                        return Ok(Some((unrolling, pipe.initial.constraints)));
                    }
                    GameResult::Sat(_) => {
                        self.keep_unrolling(goal, unrolling);
                        goal.depth = step.min(2 * depth);
                        if goal.depth == step {
                            goal.exact_through = step + step / 4;
                        }
                    }
                }
            }
        }
        Ok(None)
    }

    /// The goal's system at a depth no less than it had, unless that shows the goal to be empty.
    pub(super) fn take_unrolling(
        &mut self,
        goal: &mut OpenGoal<'a, T>,
        depth: u64,
    ) -> Result<Option<Unrolling<'a, T>>> {
        let kept = goal.unrolling.take();
        self.kept_bytes -= kept.as_ref().map_or(0, |unrolling| unrolling.layers.bytes());
        self.deepened(goal, kept, depth, usize::MAX)
    }

    pub(super) fn keep_unrolling(
        &mut self,
        goal: &mut OpenGoal<'a, T>,
        unrolling: Unrolling<'a, T>,
    ) {
        // The only system is kept whatever its size: making it again would take as much.
        if self.kept_bytes == 0 || self.kept_bytes + unrolling.layers.bytes() <= MOST_BYTES / 4 {
            self.kept_bytes += unrolling.layers.bytes();
            goal.unrolling = Some(unrolling);
        }
    }

    /// [`Unrolling::deepened`] of the given system or a new one. A refutation is recorded.
    pub(super) fn deepened(
        &mut self,
        goal: &mut OpenGoal<'a, T>,
        unrolling: Option<Unrolling<'a, T>>,
        depth: u64,
        bytes: usize,
    ) -> Result<Option<Unrolling<'a, T>>> {
        let mut answer = match unrolling {
            Some(unrolling) => GameResult::Sat(unrolling),
            None => Unrolling::new(goal.target, &mut self.context)?,
        };
        if let GameResult::Sat(unrolling) = answer {
            answer = unrolling.deepened(depth, bytes, &mut self.context)?;
        }
        match answer {
            GameResult::Sat(unrolling) => Ok(Some(unrolling)),
            GameResult::Unsat(refutation) => {
                goal.empty_from = Some(refutation.depth);
                self.record.backward(goal.position, refutation).map(|()| None)
            }
        }
    }
}

/// Why no step from `next` on is in the target, if that is known.
fn argument<T: Number>(
    goals: &[OpenGoal<T>],
    pipes: &[Flowpipe<T>],
    next: u64,
) -> Option<Argument> {
    let latest = |most: u64, from: Option<u64>| Some(most.max(from.filter(|&from| from <= next)?));
    if let Some(step) = goals.iter().map(|goal| goal.empty_from).try_fold(0, latest) {
        return Some(Argument::EmptyBackwardSet { step });
    }
    let mut pairs = goals.iter().flat_map(|goal| pipes.iter().map(|pipe| goal.missed_from(pipe)));
    pairs.try_fold(0, latest).map(|from| Argument::ClosedSet { from })
}
