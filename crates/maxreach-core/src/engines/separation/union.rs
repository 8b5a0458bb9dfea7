//! Every gap from every start set, and the first step at which any is open.

use super::{
    envelope::Envelope,
    layout::{Layout, Spot},
    opening::Opening,
    pursuit::{Course, Gap, Origin, Pursuit, reported},
    start::{StartSet, hub},
    witness::{self, RunPlan},
};
use crate::{
    Argument, Conjunction, Constraint, Control, Error, Problem, Result, Runs, Term, Witness,
    engines::{
        SearchResult,
        number::{Number, strict_scale},
        work::Work,
    },
    proof::separation::{Lateness, Walks},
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
    pub(crate) first: u64,
    pub(crate) last: Option<u64>,
    pub(crate) wants_run: bool,
}

impl<'a> Query<'a> {
    /// About the steps that count for `runs`.
    pub(crate) fn new(constraints: &'a [Constraint], runs: &Runs) -> Self {
        Self {
            constraints,
            level: 0,
            first: runs.first_step(),
            last: runs.horizon(),
            wants_run: false,
        }
    }
}

pub(crate) struct Hit {
    pub(crate) step: u128,
    /// The alternative of the initial set.
    pub(crate) initial: usize,
    /// The first of the differences that share the earlier time of the one that is open.
    pub(crate) target: usize,
    /// A start time that can be any amount later than those that the earlier time waits for, and
    /// one of those.
    pub(crate) free: Option<(Term, Term)>,
    run: Option<RunPlan>,
}

impl Hit {
    /// The step, unless it is too late to report.
    pub(crate) fn reported_step(&self) -> Result<u64> {
        i64::try_from(self.step).map(i64::unsigned_abs).map_err(|_| Error::OutOfRange)
    }

    /// The witness, if the query wanted a run.
    pub(crate) fn replayed(self, problem: &Problem, control: &Control) -> Result<Option<Witness>> {
        let step = self.reported_step()?;
        let replay = |(start, raised)| Witness::from_raised(problem, start, step, raised, control);
        self.run.map(replay).transpose()
    }
}

/// What a timetable says of a difference, without any walk.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outlook {
    /// It is at most this numerator once both times are past the start.
    AtMost(i128),
    /// It is a lateness that a cycle slower than the period feeds.
    Overruns,
}

/// Whether the alternatives of the initial set are few enough for this engine.
pub(crate) fn can_hold(runs: &Runs) -> bool {
    let more = runs.initial().alternatives().len().saturating_sub(1);
    more.saturating_mul(runs.dynamics().events()) <= MOST_START_TIMES
}

/// The graph and the initial set, in integers of one width.
pub(super) struct Ground<T> {
    layout: Layout<T>,
    origins: Vec<Origin<T>>,
}

impl<T: Number> Ground<T> {
    pub(super) fn new(runs: &Runs, denominator: i128, control: &Control) -> Result<Self> {
        if !can_hold(runs) {
            return Err(Error::MemoryBudget("the alternatives of the initial set"));
        }
        let strict =
            runs.initial().conjunctions().iter().map(strict_bounds_on_a_path).max().unwrap_or(0);
        let scale = strict_scale(strict);
        let layout = Layout::new(runs.dynamics(), denominator, scale)?;
        let (mut origins, work) = (Vec::new(), &mut Work::new(control, None));
        for (position, constraints) in runs.initial().conjunctions().iter().enumerate() {
            if let Some(set) = StartSet::new(&layout, position, constraints, work)? {
                origins.push(Origin { envelope: Envelope::new(&layout, &set, work)?, set });
            }
        }
        Ok(Self { layout, origins })
    }

    pub(super) fn ask(
        &self,
        Query { constraints, level, first, last, wants_run }: Query,
        pursuit: &mut Option<Pursuit<T>>,
        work: &mut Work,
    ) -> Result<(SearchResult<Hit>, Walks)> {
        let (layout, gaps) = (&self.layout, self.gaps(constraints, level)?);
        let pursuit = pursuit.get_or_insert_with(|| Pursuit::new(layout));
        let courses = self
            .origins
            .iter()
            .flat_map(|origin| gaps.iter().map(move |gap| Course { layout, origin, gap }));
        let mut open: Vec<_> = courses.collect();
        let mut argument = match self.origins.is_empty() {
            true => Argument::EmptyInitialSet,
            false => Argument::EmptyTarget,
        };
        let (mut walks, mut stretches) = (Walks::default(), STRETCHES.iter());
        while !open.is_empty() {
            let is_alone = open.len() == 1;
            let stretch = stretches.next().filter(|_| !is_alone).map(|steps| first + steps);
            let end = stretch.into_iter().chain(last).min();
            let (mut unfinished, mut so_far, mut hit) = (Vec::new(), Walks::default(), None);
            let mut until = end.map(u128::from);
            for course in open {
                let stop = pursuit.run(course, (first.into(), until), work, is_alone)?;
                let record =
                    if matches!(stop, SearchResult::Never(_)) { &mut walks } else { &mut so_far };
                record.single_steps = record.single_steps.max(pursuit.single_steps);
                record.jumps.append(&mut pursuit.jumps);
                match stop {
                    SearchResult::Never(own) => argument = argument.joined(own),
                    SearchResult::Horizon(_) => unfinished.push(course),
                    SearchResult::Reached(opening) => {
                        let step = pursuit.walk.layer;
                        if is_alone && step > u128::from(first) {
                            work.checked_through = reported(step - 1);
                        }
                        let found = self.hit(course, pursuit, opening, wants_run, work)?;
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
                walks.single_steps = walks.single_steps.max(so_far.single_steps);
                walks.jumps.append(&mut so_far.jumps);
                return Ok((result, walks));
            }
            work.finish_step(end.unwrap_or(work.checked_through));
            open = unfinished;
        }
        Ok((SearchResult::Never(argument), walks))
    }

    fn hit(
        &self,
        course: Course<T>,
        pursuit: &mut Pursuit<T>,
        opening: Opening,
        wants_run: bool,
        work: &mut Work,
    ) -> Result<Hit> {
        let (step, walk) = (pursuit.walk.layer, &mut pursuit.walk);
        let behind =
            || walk.pending(&self.layout).find(|(_, paths)| paths.need != T::NEGATIVE_INFINITE);
        let behind = opening.is_free.then(behind).flatten();
        let free = behind.map(|(spot, _)| (self.term(opening.spot), self.term(spot)));
        let run = wants_run.then(|| witness::plan(course, walk, opening, work)).transpose()?;
        let (initial, target) = (course.origin.set.position, course.gap.position);
        Ok(Hit { step, initial, target, free, run })
    }

    fn term(&self, spot: Spot) -> Term {
        let term = |node| self.layout.dynamics.term(node, spot.back as usize);
        self.layout.node(spot.vertex).and_then(term).unwrap_or(Term::Zero)
    }

    /// Differences that share their earlier time take one walk.
    fn gaps(&self, constraints: &[Constraint], level: i128) -> Result<Vec<Gap<T>>> {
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
        let gap = |group: &[(Spot, usize)]| {
            let (earlier, position) = group[0];
            Ok(Gap { position, earlier, later: group.iter().map(later).collect::<Result<_>>()? })
        };
        order.chunk_by(|a, b| a.0 == b.0).map(gap).collect()
    }

    pub(super) fn phase_of_needs(
        &self,
        earlier: Term,
        pursuit: &mut Option<Pursuit<T>>,
        work: &mut Work,
    ) -> Result<Walks> {
        let layout = &self.layout;
        let origin = self.origins.first().ok_or(Error::Internal("there is no run"))?;
        let gap = &Gap { position: 0, earlier: layout.spot(earlier), later: Vec::new() };
        let pursuit = pursuit.get_or_insert_with(|| Pursuit::new(layout));
        pursuit.run(Course { layout, origin, gap }, (0, None), work, false)?;
        Ok(Walks { single_steps: pursuit.single_steps, jumps: std::mem::take(&mut pursuit.jumps) })
    }

    pub(super) fn outlook(&self, later: Term, earlier: Term) -> Result<Option<Outlook>> {
        let [later, earlier] = [later, earlier].map(|term| self.layout.spot(term));
        let mut most = None;
        for origin in &self.origins {
            let Some(envelope) = &origin.envelope else { return Ok(None) };
            let is_clock = earlier.vertex == envelope.clock;
            if is_clock && envelope.is_overrun(later.vertex) {
                return Ok(Some(Outlook::Overruns));
            }
            let entry =
                if is_clock { Some(T::ZERO) } else { envelope.entry(&self.layout, earlier.vertex) };
            let Some((worst, entry)) = envelope.worst(later.vertex).zip(entry) else {
                return Ok(None);
            };
            let steps = envelope.periods(earlier.back)? - envelope.periods(later.back)?;
            most = most.max(Some((worst - entry + steps).into() / self.layout.scale));
        }
        Ok(most.map(Outlook::AtMost))
    }

    pub(super) fn has_runs(&self) -> bool {
        !self.origins.is_empty()
    }

    pub(super) fn lateness(&self) -> Result<Vec<Lateness>> {
        let stated = |origin: &Origin<T>| {
            Some(origin.envelope.as_ref()?.stated(&self.layout, origin.set.position))
        };
        self.origins.iter().filter_map(stated).collect()
    }
}

/// At most two of a path's bounds are against the hub.
fn strict_bounds_on_a_path(constraints: &Conjunction) -> usize {
    let strict = || constraints.iter().filter(|c| c.is_strict());
    let Some(hub) = strict().next().map(|_| hub(constraints)) else { return 0 };
    2 + strict().filter(|c| c.left() != hub && c.right() != hub).count()
}
