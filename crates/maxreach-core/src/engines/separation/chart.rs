//! A walk that goes on past sat steps, and so finds all steps at which a difference can hold.

use std::collections::BTreeSet;

use super::{
    instance::{Instance, Union},
    layout::{Layout, Spot},
    length::{Affine, Length},
    search::{Search, Subproblem},
    start::StartSet,
    walk::Walk,
};
use crate::{
    Constraint, Error, Problem, Result,
    engines::{Number, SearchResult, Work},
    proof::{charts::StepSet, separation::Walks},
};

pub(crate) struct Charting {
    /// Exact as far as the walk came.
    pub(crate) steps: StepSet,
    pub(crate) walks: Walks,
    /// A larger budget of operations would take it further.
    pub(crate) ran_out: bool,
}

impl<T: Number> Instance<T> {
    /// For differences with one earlier time, from step `first` on.
    pub(super) fn chart(
        &self,
        (initial, differences): (usize, &[Constraint]),
        first: u64,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<Charting> {
        let group = &self.group(Union::Of(differences), 0..differences.len(), 0)?;
        let layout = &self.layout;
        let part = Subproblem { layout, initial: self.initial(initial)?, group };
        let (search, mut walks) =
            (search.get_or_insert_with(|| Search::new(layout)), Walks::default());
        search.chart = Some(StepSet::default());
        let steps = (first.into(), Some(Problem::MAX_STEP.into()));
        let stop = search.run(part, steps, work, false, &mut walks);
        let mut steps = search.chart.take().unwrap_or_default();
        let ran_out = match stop {
            Ok(SearchResult::Never(argument)) => {
                steps.finish(argument, false);
                false
            }
            Ok(_) | Err(Error::StepBudget(_)) => false,
            Err(Error::WorkBudget(_)) => true,
            Err(error) => return Err(error),
        };
        Ok(Charting { steps, walks, ran_out })
    }
}

impl<T: Number> StartSet<T> {
    /// Tells `walk.laps` for how long a start time that makes the step sat goes on doing so.
    ///
    /// Its floor is a maximum of lines, which may overtake each other. Among those of one slope,
    /// the highest stays the highest.
    pub(super) fn watch_sat_start(
        &self,
        layout: &Layout<T>,
        walk: &mut Walk<Affine<T>>,
        start: Spot,
        work: &mut Work,
    ) -> Result<()> {
        let pending: Vec<_> = walk.pending(layout).collect();
        let Some(&(_, own)) = pending.iter().find(|(spot, _)| *spot == start) else {
            return Err(Error::Internal("a sat start time has no gain"));
        };
        let own_need = walk.need(layout, start);
        let slopes = pending.iter().map(|(_, paths)| paths.need.slope);
        for slope in slopes.filter(|&slope| slope > own.gain.slope).collect::<BTreeSet<_>>() {
            work.spend(pending.len())?;
            let of_slope = |need: Affine<T>| if need.slope == slope { need } else { Affine::NONE };
            let needs =
                pending.iter().map(|(spot, it)| (layout.variable(*spot), of_slope(it.need)));
            let floor = self.floors(needs, work)?.of(layout.variable(start), of_slope(own_need));
            own.gain.exceeds(floor, &mut walk.laps);
        }
        Ok(())
    }
}
