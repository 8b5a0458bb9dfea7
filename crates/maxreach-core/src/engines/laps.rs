//! Questions about a [`Lap`], put to an engine that knows no modes, and the way back from its answers.

use super::SearchResult;
use crate::{
    Argument, Control, Problem, Rational, Result, Witness,
    problem::{Lap, Steps},
    replay::{Raised, RunPlan},
};

/// What stopped a search, and the last step that it had ruled out, or 0.
type Stopped<E> = (E, u64);

impl Lap {
    /// The first of some steps that is sat, with its position, from the first lap of each position.
    /// Once one is sat, the others go only to the step before.
    pub(super) fn first_step<H, E>(
        &self,
        (first, horizon): Steps,
        mut first_lap: impl FnMut(usize, Steps) -> Result<SearchResult<(u128, H)>, Stopped<E>>,
    ) -> Result<SearchResult<(u128, usize, H)>, Stopped<E>> {
        let (mut last, mut argument) = (horizon, Some(Argument::EmptyTarget));
        // The first step that is sat or open, and which of the two.
        let mut earliest = None::<(u128, Result<(usize, H), E>)>;
        for position in 0..self.modes().len() {
            let Some(laps) = self.laps((first, last), position) else {
                argument = None;
                continue;
            };
            let (lap, found) = match first_lap(position, laps) {
                Ok(SearchResult::Reached((lap, hit))) => (lap, Ok((position, hit))),
                Err((stop, 0)) => (laps.0.into(), Err(stop)),
                Err((stop, checked)) => (u128::from(checked) + 1, Err(stop)),
                Ok(SearchResult::Never(own)) => {
                    argument = argument.map(|all| all.joined(own.in_steps(self.modes().len())));
                    continue;
                }
                Ok(SearchResult::Horizon(_)) => {
                    argument = None;
                    continue;
                }
            };
            let step = self.step(lap, position);
            if earliest.as_ref().is_none_or(|it| step < it.0) {
                earliest = Some((step, found));
                if step == first.into() {
                    break;
                }
                last = last.into_iter().chain(u64::try_from(step - 1)).min();
            }
        }
        match (earliest, argument) {
            (Some((step, Ok((position, hit)))), _) => {
                Ok(SearchResult::Reached((step, position, hit)))
            }
            (Some((step, Err(stop))), _) if step == first.into() => Err((stop, 0)),
            (Some((_, Err(stop))), _) => Err((stop, last.unwrap_or(u64::MAX))),
            (None, Some(argument)) => Ok(SearchResult::Never(argument)),
            (None, None) => Ok(SearchResult::Horizon(horizon.unwrap_or(u64::MAX))),
        }
    }

    /// The first `steps` steps of a run of the copies, as a run of the whole system.
    pub(super) fn plan(
        &self,
        start: &[Rational],
        raised: &[Raised],
        steps: u128,
    ) -> Result<RunPlan> {
        if steps > RunPlan::MOST_STEPS.into() {
            return Err(RunPlan::TOO_LONG);
        }
        let (nodes, last) = (self.whole.nodes(), self.modes().len() - 1);
        let time = |state: usize| self.term(state.into(), last).value(start, None);
        let start = (0..self.whole.states()).map(time).collect::<Result<_>>()?;
        let moved = |it: &Raised| {
            let step =
                Some(self.step(it.step.into(), it.node / nodes)).filter(|&it| it <= steps)?;
            (it.node / nodes <= last).then_some(Raised {
                step: step as u64,
                node: it.node % nodes,
                ..*it
            })
        };
        let mut raised: Vec<_> = raised.iter().filter_map(moved).collect();
        let count = self.whole.order().map_or(0, |_| steps as usize);
        let modes: Vec<_> = self.modes().iter().copied().cycle().take(count).collect();
        raised.sort_by_key(|it| it.step);
        for same in raised.chunk_by_mut(|a, b| a.step == b.step).filter(|same| same.len() > 1) {
            let order = self.whole.at_step(same[0].step, &modes).node_order();
            same.sort_by_cached_key(|it| order.iter().position(|&node| node == it.node));
        }
        Ok(RunPlan { start, raised, modes })
    }

    /// A witness of the copies as one of a problem about the whole system.
    pub(super) fn witness(
        &self,
        run: &Witness,
        (problem, step): (&Problem, u128),
        control: &Control,
    ) -> Result<Witness> {
        let plan = self.plan(run.start(), run.raised().unwrap_or_default(), step)?;
        Witness::from_plan(problem, plan, step as u64, control)
    }
}
