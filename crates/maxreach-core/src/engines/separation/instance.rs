//! One walk for each earlier time and each alternative of the initial set, and the first step at
//! which any is sat.
//!
//! Invariant: a walk that is no longer active is unsat for ever. Once one is sat, the others go
//! only to the step before, so the hit that is found last is the first.

use super::{
    envelope::Envelope,
    layout::{Layout, Spot},
    modes::Mode,
    sat_start::SatStart,
    search::{Group, Initial, Search, Subproblem, reported},
    start::{StartSet, hub},
    witness,
};
use crate::{
    Argument, Conjunction, Constraint, Control, Error, ModeTest, Problem, Result, Runs, Term,
    Witness,
    algebra::Column,
    engines::{Number, SearchResult, Work, strict_scale},
    problem::Lap,
    proof::separation::{Cycle, Lateness, ThroughOrder, Walks},
    replay::RunPlan,
    set::Row,
};

/// With several walks, each first goes only so far, so that a long one cannot hide an early hit.
const STRETCHES: &[u64] = &[1 << 6, 1 << 10, 1 << 14, 1 << 18];
/// Under modes, a few layers can be long.
const STRETCHES_UNDER_MODES: &[u64] = &[3, 8, 16, 32, 1 << 7, 1 << 10, 1 << 14];
/// Each alternative of the initial set keeps some numbers for each state.
const MOST_START_TIMES: usize = 1 << 25;

/// Constraints of which a run is to meet one.
#[derive(Clone, Copy)]
pub(crate) enum Union<'a> {
    Of(&'a [Constraint]),
    /// That a difference is at least 0, or more if `strict`.
    Reaching {
        row: Row<'a>,
        strict: bool,
    },
}

impl<'a> Union<'a> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::Of(constraints) => constraints.len(),
            Self::Reaching { row, .. } => row.len(),
        }
    }

    #[inline]
    pub(super) fn at(self, position: usize) -> Constraint {
        match self {
            Self::Of(constraints) => constraints[position],
            Self::Reaching { row, strict } => {
                let compare = if strict { Constraint::more_than } else { Constraint::at_least };
                let it = row.at(position);
                compare(it.left(), it.right(), -it.offset())
            }
        }
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Constraint> + 'a {
        (0..self.len()).map(move |position| self.at(position))
    }
}

/// At which step from `first` to `last` does a run first meet one of the constraints?
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) union: Union<'a>,
    /// Under an order with a choice, what the last modes must be. No test looks back as far as `first`.
    pub(crate) tests: &'a [ModeTest],
    /// A numerator that is added to every bound.
    pub(crate) level: i128,
    /// The one alternative of the initial set that counts, unless all do.
    pub(crate) initial: Option<usize>,
    pub(crate) first: u64,
    pub(crate) last: Option<u64>,
    pub(crate) wants_run: bool,
    /// Without it, the walks under modes may lack what a proof needs.
    pub(crate) wants_proof: bool,
}

impl<'a> Query<'a> {
    /// About the steps that count for `runs`.
    pub(crate) fn new(constraints: &'a [Constraint], runs: &Runs) -> Self {
        let (first, last) = (runs.first_step(), runs.horizon());
        let (wants_run, wants_proof) = (false, false);
        Self {
            union: Union::Of(constraints),
            tests: &[],
            level: 0,
            initial: None,
            first,
            last,
            wants_run,
            wants_proof,
        }
    }
}

#[derive(Default)]
pub(crate) struct Hit {
    pub(crate) step: u128,
    /// The alternative of the initial set.
    pub(crate) initial: usize,
    /// The first of the differences that share the earlier time of the one that is met.
    pub(crate) target: usize,
    /// A start time that can be any amount later than those that the earlier time waits for, and
    /// one of those.
    pub(crate) free: Option<(Term, Term)>,
    pub(super) run: Option<Box<RunPlan>>,
    /// Under an order with a choice, the mode of each step.
    pub(crate) modes: Vec<usize>,
    /// Under modes, the parts of its order that may take the difference further if they repeat.
    pub(super) cycles: Vec<Cycle>,
}

impl Hit {
    /// The step, unless it is too late to report.
    pub(crate) fn reported_step(&self) -> Result<u64> {
        i64::try_from(self.step).map(i64::unsigned_abs).map_err(|_| Error::OutOfRange)
    }

    /// The walks of its query, as the evidence that its step is sat.
    pub(super) fn shown_by(&self, walks: Walks) -> Walks {
        match self.modes.is_empty() {
            true => walks,
            false => Walks { order: Some(ThroughOrder::Modes(self.modes.clone()).into()), ..walks },
        }
    }

    /// The witness, if the query wanted a run.
    pub(crate) fn replayed(self, problem: &Problem, control: &Control) -> Result<Option<Witness>> {
        let step = self.reported_step()?;
        let replay = |plan: Box<_>| Witness::from_plan(problem, *plan, step, control);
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
    pub(super) runs: Runs,
    /// Under modes, it is that of the first, or that of the lap.
    pub(super) layout: Layout<T>,
    pub(super) initials: Vec<Initial<T>>,
    /// Under an order with a choice, each mode.
    pub(super) modes: Vec<Mode<T>>,
    /// Under one with none, its lap. All else is then about the copies.
    pub(super) lap: Option<Lap>,
}

impl<T: Number> Instance<T> {
    /// Unless it `looks_back`, it takes no query with a [`Term::Previous`].
    pub(super) fn new(
        (runs, looks_back): (&Runs, bool),
        denominator: i128,
        control: &Control,
    ) -> Result<Self> {
        if let Some(lap) = Lap::of_only_order(runs.dynamics())? {
            let copies = Self::new((&lap.runs(runs.initial())?, true), denominator, control)?;
            return Ok(Self { lap: Some(lap), ..copies });
        }
        if !can_hold(runs) {
            return Err(Error::MemoryBudget("the alternatives of the initial set"));
        }
        let alternatives = runs.initial().conjunctions();
        let scale =
            strict_scale(alternatives.iter().map(strict_bounds_on_a_path).max().unwrap_or(0));
        let whole = runs.dynamics();
        let first = whole.modes().first().unwrap_or(whole);
        // The modes hand their paths to each other, so their rings must be alike.
        let looks_back = looks_back || whole.order().is_some();
        let layout = Layout::new((first, whole.limit()), (denominator, scale), looks_back)?;
        let modes = Mode::all(whole, &layout)?;
        let (mut initials, work) = (Vec::new(), &mut Work::new(control, None));
        for (position, constraints) in alternatives.iter().enumerate() {
            if let Some(set) = StartSet::new(&layout, position, constraints, work)? {
                let envelope = match whole.order() {
                    Some(order) => Envelope::in_any_order((&modes, order), &set, work)?,
                    None => Envelope::new(&layout, &set, work)?,
                };
                initials.push(Initial { envelope, set, loose: Default::default() });
            }
        }
        Ok(Self { runs: runs.clone(), layout, initials, modes, lap: None })
    }

    pub(super) fn ask(
        &self,
        query: Query,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<(SearchResult<Hit>, Walks)> {
        match &self.lap {
            Some(lap) if !self.initials.is_empty() => self.ask_by_laps(lap, query, search, work),
            _ => self.ask_each_walk(query, search, work),
        }
    }

    pub(super) fn ask_each_walk(
        &self,
        query @ Query { union, level, initial, first, last, .. }: Query,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<(SearchResult<Hit>, Walks)> {
        let earlier = |&position: &usize| self.layout.spot(union.at(position).right());
        let (layout, mut by_earlier) = (&self.layout, Vec::from_iter(0..union.len()));
        if !by_earlier.is_sorted_by_key(earlier) {
            by_earlier.sort_by_cached_key(earlier);
        }
        let search = search.get_or_insert_with(|| Search::new(layout));
        let chosen = initial.map(|it| self.initial(it).map(std::slice::from_ref)).transpose()?;
        let parts = chosen.unwrap_or(&self.initials).iter().flat_map(|initial| {
            let groups = by_earlier.chunk_by(|a, b| earlier(a) == earlier(b));
            groups.map(move |members| (initial, members))
        });
        let mut active: Vec<_> = parts.collect();
        let mut argument = match self.initials.is_empty() {
            true => Argument::EmptyInitialSet,
            false => Argument::EmptyTarget,
        };
        let stretches = if self.modes.is_empty() { STRETCHES } else { STRETCHES_UNDER_MODES };
        let (mut walks, mut stretches) = (Walks::default(), stretches.iter());
        while !active.is_empty() {
            let is_alone = active.len() == 1;
            let stretch = stretches.next().filter(|_| !is_alone).map(|steps| first + steps);
            let end = stretch.into_iter().chain(last).min();
            let (mut unfinished, mut so_far, mut hit) = (Vec::new(), Walks::default(), None);
            let mut until = end.map(u128::from);
            for (initial, members) in active {
                // There may be a group for each event, and the first one often decides.
                let group = &self.group(union, members.iter().copied(), level)?;
                let (part, mut own) = (Subproblem { layout, initial, group }, Walks::default());
                let stop = match self.runs.dynamics().order() {
                    Some(order) => self.explore(
                        (part, order),
                        search,
                        (query, until),
                        work,
                        (is_alone, &mut own),
                    )?,
                    None => {
                        let stop =
                            search.run(part, (first.into(), until), work, is_alone, &mut own)?;
                        stop.try_map(|sat_start| {
                            let step = search.walk.layer;
                            if is_alone && step > u128::from(first) {
                                work.checked_through = reported(step - 1);
                            }
                            self.hit(part, search, sat_start, query.wants_run, work)
                        })?
                    }
                };
                let is_final = matches!(stop, SearchResult::Never(_));
                merge(if is_final { &mut walks } else { &mut so_far }, own);
                match stop {
                    SearchResult::Never(own) => argument = argument.joined(own),
                    SearchResult::Horizon(_) => unfinished.push((initial, members)),
                    SearchResult::Reached(found) => {
                        let step = found.step;
                        debug_assert!(step >= first.into() && until.is_none_or(|it| step <= it));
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
        Ok(Hit { step, initial, target, free, run: run.map(Box::new), ..Hit::default() })
    }

    pub(super) fn term(&self, spot: Spot) -> Term {
        let term = |node| self.layout.dynamics.term(node, spot.back as usize);
        self.layout.node(spot.vertex).and_then(term).unwrap_or(Term::Zero)
    }

    /// Some `members` of a union that share their earlier time, and so take one walk.
    pub(super) fn group(
        &self,
        union: Union,
        members: impl ExactSizeIterator<Item = usize> + Clone,
        level: i128,
    ) -> Result<Group<T>> {
        let position = members.clone().next().ok_or(Error::Internal("a group is empty"))?;
        let mut later = Column::with_capacity(members.len());
        for c in members.map(|position| union.at(position)) {
            let bound = c.bound().scaled(self.layout.denominator)?.checked_add(level);
            let bound = self.layout.scaled(bound.ok_or(Error::OutOfRange)?)?;
            // A weak bound is the strict one a unit lower.
            let gain = (-bound).into() + i128::from(!c.is_strict());
            later.push((self.layout.spot(c.left()), T::of(gain)?));
        }
        Ok(Group { position, earlier: self.layout.spot(union.at(position).right()), later })
    }

    pub(super) fn phase_of_needs(
        &self,
        earlier: Term,
        search: &mut Option<Search<T>>,
        work: &mut Work,
    ) -> Result<Walks> {
        let layout = &self.layout;
        let initial = self.initials.first().ok_or(Error::Internal("there is no run"))?;
        let group = &Group { position: 0, earlier: layout.spot(earlier), later: Column::default() };
        let search = search.get_or_insert_with(|| Search::new(layout));
        let mut walks = Walks::default();
        search.run(Subproblem { layout, initial, group }, (0, None), work, false, &mut walks)?;
        Ok(walks)
    }

    pub(super) fn long_run(&self, later: Term, earlier: Term) -> Result<Option<LongRun>> {
        if self.lap.is_some() {
            return Ok(None);
        }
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
    match (walks.order.as_deref_mut(), more.order.as_deref_mut()) {
        (Some(ThroughOrder::Explored(all)), Some(ThroughOrder::Explored(own))) => all.append(own),
        (None, Some(_)) => walks.order = more.order,
        _ => {}
    }
}

/// At most two of a path's bounds are against the hub.
fn strict_bounds_on_a_path(constraints: &Conjunction) -> usize {
    let strict = || constraints.iter().filter(|c| c.is_strict());
    let Some(hub) = strict().next().map(|_| hub(constraints)) else { return 0 };
    2 + strict().filter(|c| c.left() != hub && c.right() != hub).count()
}
