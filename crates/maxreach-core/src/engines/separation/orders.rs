//! Queries under modes: lap by lap for an order with no choice, and else by an [`Exploration`].

use super::{
    explore::{Exploration, Scope},
    instance::{Hit, Instance, Query, Union},
    search::{Search, Subproblem, reported},
};
use crate::{
    Error, Order, Result,
    engines::{Number, SearchResult, Work},
    problem::Lap,
    proof::separation::{Cycle, ThroughOrder, Walks},
};

/// The operations for an exploration's first try, and the factor from each try to the next.
const FIRST_TRY: u64 = 1 << 18;
const GROWTH: u64 = 8;
/// From this first step on, a narrow exploration has its turn too.
const FAR: u64 = 8;

impl<T: Number> Instance<T> {
    /// One query for each position of the lap.
    pub(super) fn ask_by_laps(
        &self,
        lap: &Lap,
        query: Query,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<(SearchResult<Hit>, Walks)> {
        let (period, control) = (lap.modes().len(), &work.control.without_progress());
        let mut laps = vec![Walks::default(); period];
        let found = lap.first_step((query.first, query.last), |position, (first, last)| {
            let constraints = &lap.constraints(&Vec::from_iter(query.union.iter()), position);
            let own = Query { union: Union::Of(constraints), first, last, ..query };
            let (found, checked) =
                work.apart(control, None, |work| self.ask_each_walk(own, search, work));
            let result;
            (result, laps[position]) = found.map_err(|error| (error, checked))?;
            Ok(result.map(|hit| (hit.step, hit)))
        });
        let found = found.map_err(|(error, checked)| {
            work.checked_through = checked;
            error
        });
        let of_whole = |(step, position, hit): (u128, usize, Hit)| {
            work.checked_through = if step > query.first.into() { reported(step - 1) } else { 0 };
            let modes = [lap.modes(), &lap.modes()[..(position + 1) % period]].concat();
            Ok(Hit { cycles: vec![Cycle { modes, period }], ..hit.of_whole(lap, step)? })
        };
        let walks = Walks { order: Some(ThroughOrder::Laps(laps).into()), ..Walks::default() };
        Ok((found?.try_map(of_whole)?, walks))
    }

    /// [`Search::run`] under an order with a choice.
    ///
    /// Needs that fall ever further behind keep an exact exploration from closing. So that takes
    /// turns with one that forgets them, whose window widens whenever its hit turns out to be false.
    /// Nothing covers across the layers before a far first step, so a narrow one looks for a hit there.
    pub(super) fn explore(
        &self,
        (part, order): (Subproblem<T>, &Order),
        search: &mut Search<T>,
        (query, until): (Query, Option<u128>),
        work: &mut Work,
        (is_alone, record): (bool, &mut Walks),
    ) -> Result<SearchResult<Hit>> {
        let (first, walk) = (u128::from(query.first), &mut search.walk);
        let longest =
            self.modes.iter().flat_map(|it| &it.layout.arcs).map(|it| it.upper.max(-it.lower));
        let (mut window, mut share) = (longest.fold(T::of(self.layout.scale)?, T::max), FIRST_TRY);
        let (mut scope, mut is_exact_over) = (Scope::Exact, false);
        let after_exact = |share: u64, window| match query.first {
            ..FAR => Scope::Forgetting(window),
            _ => Scope::Narrow((2 * (share / FIRST_TRY)).isqrt() as usize),
        };
        loop {
            let mut it = Exploration::new(part, (&self.modes, order), scope, query.wants_proof);
            let is_narrow = matches!(scope, Scope::Narrow(_));
            let steps = (first, if is_narrow { Some(first) } else { until });
            let (found, checked) = work.apart(work.control, Some(share), |work| {
                it.run(walk, (steps, query.tests), work, |work, step| {
                    if is_alone && !is_narrow {
                        work.finish_step(step);
                    }
                })
            });
            work.checked_through = work.checked_through.max(checked);
            let result = match found {
                Ok(SearchResult::Reached(sat)) => {
                    let (modes, cycles) = it.trace(sat.spot, walk, work)?;
                    let newest = &it.classes[it.nodes[it.nodes.len() - 1].class];
                    let behind = newest.needs.first().filter(|_| sat.is_free);
                    let free = behind.map(|it| (self.term(sat.spot), self.term(it.0)));
                    let (initial, target) = (part.initial.set.position, part.group.position);
                    let mut hit = Hit {
                        step: modes.len() as u128,
                        initial,
                        target,
                        free,
                        run: None,
                        modes,
                        cycles,
                    };
                    if query.wants_run || it.has_forgotten {
                        let Some(Hit { free, run, .. }) = self.in_one_order(&hit, query, work)?
                        else {
                            it.has_forgotten
                                .then_some(())
                                .ok_or(Error::Internal("an order misses its target"))?;
                            window = (window + window).stored()?;
                            scope = Scope::Forgetting(window);
                            continue;
                        };
                        (hit.free, hit.run) = (free, run);
                    }
                    SearchResult::Reached(hit)
                }
                Ok(_)
                | Err(Error::WorkBudget(_) | Error::StepBudget(_) | Error::MemoryBudget(_))
                    if is_narrow =>
                {
                    scope = Scope::Forgetting(window);
                    continue;
                }
                Ok(SearchResult::Never(argument)) => SearchResult::Never(argument),
                Ok(SearchResult::Horizon(last)) => SearchResult::Horizon(last),
                Err(Error::WorkBudget(_)) => {
                    work.require_budget()?;
                    let is_round_over = scope != Scope::Exact;
                    share = if is_round_over { share.saturating_mul(GROWTH) } else { share };
                    scope = match is_round_over && !is_exact_over {
                        true => Scope::Exact,
                        false => after_exact(share, window),
                    };
                    continue;
                }
                Err(Error::StepBudget(_) | Error::MemoryBudget(_)) if scope == Scope::Exact => {
                    (scope, is_exact_over) = (after_exact(share, window), true);
                    continue;
                }
                Err(error) => return Err(error),
            };
            record.single_steps = it.nodes.len() as u64;
            record.order = it.stated()?.map(|it| ThroughOrder::Explored(vec![it]).into());
            return Ok(result);
        }
    }

    /// The same hit from the walk through its modes alone, which gives its run.
    fn in_one_order(&self, hit: &Hit, query: Query, work: &mut Work) -> Result<Option<Hit>> {
        let (whole, control) = (self.runs.dynamics(), &work.control.without_progress());
        let lap = Lap::of_steps(whole, &hit.modes)?;
        let (position, step) = (lap.modes().len() - 1, hit.modes.len().min(1) as u64);
        let copies =
            Self::new((&lap.runs(self.runs.initial())?, true), self.layout.denominator, control)?;
        work.spend(64 * copies.layout.arcs.len())?;
        let earlier = self.layout.spot(query.union.at(hit.target).right());
        let mut own = Vec::from_iter(query.union.iter());
        own.retain(|it| self.layout.spot(it.right()) == earlier);
        let (constraints, initial) = (&lap.constraints(&own, position), Some(hit.initial));
        let union = Union::Of(constraints);
        let query = Query { union, tests: &[], initial, first: step, last: Some(step), ..query };
        match work.apart(control, None, |work| copies.ask(query, &mut None, work)).0?.0 {
            SearchResult::Reached(found) => found.of_whole(&lap, hit.step).map(Some),
            _ => Ok(None),
        }
    }
}

impl Hit {
    /// A hit of a lap's copies as one of the whole system, at its step there.
    fn of_whole(self, lap: &Lap, step: u128) -> Result<Self> {
        let free = self.free.map(|(ahead, behind)| (lap.start_time(ahead), lap.start_time(behind)));
        let run = self.run.map(|it| lap.plan(&it.start, &it.raised, step)).transpose()?;
        Ok(Self { step, free, run: run.map(Box::new), ..self })
    }
}
