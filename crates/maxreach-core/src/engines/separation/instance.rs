//! One walk for each earlier time and each alternative of the initial set, and the first step at
//! which any is sat.
//!
//! Invariant: a walk that is no longer active is unsat for ever. Once one is sat, the others go
//! only to the step before, so the hit that is found last is the first.

use super::{
    envelope::Envelope,
    layout::{Layout, Spot},
    sat_start::SatStart,
    search::{Group, Initial, Search, Subproblem, reported},
    start::{StartSet, hub},
    witness,
};
use crate::{
    Argument, Conjunction, Constraint, Control, Error, Problem, Result, Runs, Term, Witness,
    engines::{Number, SearchResult, Work, strict_scale},
    proof::separation::{Lateness, Walks},
    replay::RunPlan,
};

/// With several walks, each first goes only so far, so that a long one cannot hide an early hit.
const STRETCHES: [u64; 4] = [1 << 6, 1 << 10, 1 << 14, 1 << 18];
/// Each alternative of the initial set keeps some numbers for each state.
const MOST_START_TIMES: usize = 1 << 25;

/// At which step from `first` to `last` does a run first meet one of the constraints?
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) constraints: &'a [Constraint],
    /// A numerator that is added to every bound.
    pub(crate) level: i128,
    /// The one alternative of the initial set that counts, unless all do.
    pub(crate) initial: Option<usize>,
    pub(crate) first: u64,
    pub(crate) last: Option<u64>,
    pub(crate) wants_run: bool,
}

impl<'a> Query<'a> {
    /// About the steps that count for `runs`.
    pub(crate) fn new(constraints: &'a [Constraint], runs: &Runs) -> Self {
        let (first, last) = (runs.first_step(), runs.horizon());
        Self { constraints, level: 0, initial: None, first, last, wants_run: false }
    }
}

pub(crate) struct Hit {
    pub(crate) step: u128,
    /// The alternative of the initial set.
    pub(crate) initial: usize,
    /// The first of the differences that share the earlier time of the one that is met.
    pub(crate) target: usize,
    /// A start time that can be any amount later than those that the earlier time waits for, and
    /// one of those.
    pub(crate) free: Option<(Term, Term)>,
    pub(super) run: Option<RunPlan>,
}

impl Hit {
    /// The step, unless it is too late to report.
    pub(crate) fn reported_step(&self) -> Result<u64> {
        i64::try_from(self.step).map(i64::unsigned_abs).map_err(|_| Error::OutOfRange)
    }

    /// The witness, if the query wanted a run.
    pub(crate) fn replayed(self, problem: &Problem, control: &Control) -> Result<Option<Witness>> {
        let step = self.reported_step()?;
        let replay = |plan| Witness::from_plan(problem, plan, step, control);
        self.run.map(replay).transpose()
    }
}

/// What a timetable says of a difference, without any walk.
#[derive(Clone, Copy, Debug)]
pub(super) enum LongRun {
    /// It is at most this numerator once both times are past the start.
    AtMost(i128),
    /// It is a lateness that a cycle slower than the period feeds.
    Overruns,
}

/// Whether the alternatives of the initial set are few enough for this engine.
pub(crate) fn can_hold(runs: &Runs) -> bool {
    let more = runs.initial().alternatives().len().saturating_sub(1);
    more.saturating_mul(runs.dynamics().states()) <= MOST_START_TIMES
}

/// The graph and the initial set, in integers of one width.
pub(super) struct Instance<T> {
    pub(super) layout: Layout<T>,
    pub(super) initials: Vec<Initial<T>>,
}

impl<T: Number> Instance<T> {
    pub(super) fn new(runs: &Runs, denominator: i128, control: &Control) -> Result<Self> {
        runs.dynamics().require_one_mode("the built-in solver")?;
        if !can_hold(runs) {
            return Err(Error::MemoryBudget("the alternatives of the initial set"));
        }
        let alternatives = runs.initial().conjunctions();
        let scale =
            strict_scale(alternatives.iter().map(strict_bounds_on_a_path).max().unwrap_or(0));
        let layout = Layout::new(runs.dynamics(), denominator, scale)?;
        let (mut initials, work) = (Vec::new(), &mut Work::new(control, None));
        for (position, constraints) in alternatives.iter().enumerate() {
            if let Some(set) = StartSet::new(&layout, position, constraints, work)? {
                let envelope = Envelope::new(&layout, &set, work)?;
                initials.push(Initial { envelope, set, loose: Default::default() });
            }
        }
        Ok(Self { layout, initials })
    }

    pub(super) fn ask(
        &self,
        Query { constraints, level, initial, first, last, wants_run }: Query,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<(SearchResult<Hit>, Walks)> {
        let (layout, groups) = (&self.layout, self.groups(constraints, level)?);
        let search = search.get_or_insert_with(|| Search::new(layout));
        let chosen = initial.map(|it| self.initial(it).map(std::slice::from_ref)).transpose()?;
        let parts = chosen.unwrap_or(&self.initials).iter().flat_map(|initial| {
            groups.iter().map(move |group| Subproblem { layout, initial, group })
        });
        let mut active: Vec<_> = parts.collect();
        let mut argument = match self.initials.is_empty() {
            true => Argument::EmptyInitialSet,
            false => Argument::EmptyTarget,
        };
        let (mut walks, mut stretches) = (Walks::default(), STRETCHES.iter());
        while !active.is_empty() {
            let is_alone = active.len() == 1;
            let stretch = stretches.next().filter(|_| !is_alone).map(|steps| first + steps);
            let end = stretch.into_iter().chain(last).min();
            let (mut unfinished, mut so_far, mut hit) = (Vec::new(), Walks::default(), None);
            let mut until = end.map(u128::from);
            for part in active {
                let mut own = Walks::default();
                let stop = search.run(part, (first.into(), until), work, is_alone, &mut own)?;
                let is_final = matches!(stop, SearchResult::Never(_));
                merge(if is_final { &mut walks } else { &mut so_far }, own);
                match stop {
                    SearchResult::Never(own) => argument = argument.joined(own),
                    SearchResult::Horizon(_) => unfinished.push(part),
                    SearchResult::Reached(sat_start) => {
                        let step = search.walk.layer;
                        debug_assert!(step >= first.into() && until.is_none_or(|it| step <= it));
                        if is_alone && step > u128::from(first) {
                            work.checked_through = reported(step - 1);
                        }
                        let found = self.hit(part, search, sat_start, wants_run, work)?;
                        hit = Some(SearchResult::Reached(found));
                        if step == u128::from(first) {
                            break;
                        }
                        until = Some(step - 1);
                    }
                }
            }
            let at_horizon = last.filter(|_| end == last && !unfinished.is_empty());
            if let Some(result) = hit.or(at_horizon.map(SearchResult::Horizon)) {
                merge(&mut walks, so_far);
                return Ok((result, walks));
            }
            work.finish_step(end.unwrap_or(work.checked_through));
            active = unfinished;
        }
        Ok((SearchResult::Never(argument), walks))
    }

    pub(super) fn positions(&self) -> Vec<usize> {
        self.initials.iter().map(|initial| initial.set.position).collect()
    }

    /// By its position in the initial set.
    pub(super) fn initial(&self, position: usize) -> Result<&Initial<T>> {
        let found = self.initials.binary_search_by_key(&position, |it| it.set.position);
        found.map(|at| &self.initials[at]).map_err(|_| Error::Internal("a start has no state"))
    }

    fn hit(
        &self,
        part: Subproblem<T>,
        search: &mut Search<T>,
        sat_start: SatStart,
        wants_run: bool,
        work: &mut Work,
    ) -> Result<Hit> {
        let (step, walk) = (search.walk.layer, &mut search.walk);
        let behind =
            || walk.pending(&self.layout).find(|(_, paths)| paths.need != T::NEGATIVE_INFINITE);
        let behind = sat_start.is_free.then(behind).flatten();
        let free = behind.map(|(spot, _)| (self.term(sat_start.spot), self.term(spot)));
        let run = wants_run.then(|| witness::plan(part, walk, sat_start, work)).transpose()?;
        let (initial, target) = (part.initial.set.position, part.group.position);
        Ok(Hit { step, initial, target, free, run })
    }

    fn term(&self, spot: Spot) -> Term {
        let term = |node| self.layout.dynamics.term(node, spot.back as usize);
        self.layout.node(spot.vertex).and_then(term).unwrap_or(Term::Zero)
    }

    /// Differences that share their earlier time take one walk.
    pub(super) fn groups(&self, constraints: &[Constraint], level: i128) -> Result<Vec<Group<T>>> {
        let mut order: Vec<_> =
            constraints.iter().map(|c| self.layout.spot(c.right())).zip(0..).collect();
        order.sort_unstable();
        let later = |&(_, position): &(Spot, usize)| {
            let c = &constraints[position];
            let bound = c.bound().scaled(self.layout.denominator)?.checked_add(level);
            let bound = self.layout.scaled(bound.ok_or(Error::OutOfRange)?)?;
            // A weak bound is the strict one a unit lower.
            let gain = (-bound).into() + i128::from(!c.is_strict());
            Ok((self.layout.spot(c.left()), T::of(gain)?))
        };
        let group = |members: &[(Spot, usize)]| {
            let (earlier, position) = members[0];
            let later = members.iter().map(later).collect::<Result<_>>()?;
            Ok(Group { position, earlier, later })
        };
        order.chunk_by(|a, b| a.0 == b.0).map(group).collect()
    }

    pub(super) fn phase_of_needs(
        &self,
        earlier: Term,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<Walks> {
        let layout = &self.layout;
        let initial = self.initials.first().ok_or(Error::Internal("there is no run"))?;
        let group = &Group { position: 0, earlier: layout.spot(earlier), later: Vec::new() };
        let search = search.get_or_insert_with(|| Search::new(layout));
        let mut walks = Walks::default();
        search.run(Subproblem { layout, initial, group }, (0, None), work, false, &mut walks)?;
        Ok(walks)
    }

    pub(super) fn long_run(&self, later: Term, earlier: Term) -> Result<Option<LongRun>> {
        let [later, earlier] = [later, earlier].map(|term| self.layout.spot(term));
        let mut most = None;
        for initial in &self.initials {
            let Some(envelope) = &initial.envelope else { return Ok(None) };
            let is_clock = earlier.vertex == envelope.clock;
            if is_clock && envelope.is_overrun(later.vertex) {
                return Ok(Some(LongRun::Overruns));
            }
            let entry =
                if is_clock { Some(T::ZERO) } else { envelope.entry(&self.layout, earlier.vertex) };
            let Some((worst, entry)) = envelope.worst(later.vertex).zip(entry) else {
                return Ok(None);
            };
            let steps = envelope.periods(earlier.back)? - envelope.periods(later.back)?;
            most = most.max(Some((worst - entry + steps).into() / self.layout.scale));
        }
        Ok(most.map(LongRun::AtMost))
    }

    pub(super) fn lateness(&self) -> Result<Vec<Lateness>> {
        let stated = |initial: &Initial<T>| {
            Some(initial.envelope.as_ref()?.stated(&self.layout, initial.set.position))
        };
        self.initials.iter().filter_map(stated).collect()
    }
}

fn merge(walks: &mut Walks, mut more: Walks) {
    walks.single_steps = walks.single_steps.max(more.single_steps);
    walks.jumps.append(&mut more.jumps);
}

/// At most two of a path's bounds are against the hub.
fn strict_bounds_on_a_path(constraints: &Conjunction) -> usize {
    let strict = || constraints.iter().filter(|c| c.is_strict());
    let Some(hub) = strict().next().map(|_| hub(constraints)) else { return 0 };
    2 + strict().filter(|c| c.left() != hub && c.right() != hub).count()
}
