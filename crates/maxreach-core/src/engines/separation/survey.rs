//! Answers the queries about many differences from one survey for each earlier time.
//!
//! A survey makes the [greatest runs](GreatestRuns) of the first steps, and notes each *record*:
//! a step at which a difference is greater than ever before. One that reaches the ceiling for all
//! later steps is the last. When records cease below that, one walk, in which each later time
//! starts at its own record, shows that none is ever broken. If one is, the runs go on to that
//! step. What is still open when the budget ends is left to walks of its own.
//!
//! Invariant: a difference's records are all that it has, from the first step that counts up to
//! the last of them. So the first record past a level is at the first step that is sat.

use std::{collections::HashMap, sync::OnceLock};

use super::{
    Hit, Query,
    forward::{GreatestRuns, STEPS},
    instance::Instance,
    layout::Spot,
    packed::Packed,
    search::{Group, Search, Subproblem},
};
use crate::{
    Argument, Control, Difference, Rational, Result, Runs, Term,
    engines::{Number, SearchResult, Work},
    proof::separation::Walks,
};

/// Fewer differences than this are left to their own walks.
const FEWEST_DIFFERENCES: usize = 8;
/// The layers that a survey may take, and those for each difference: less than a bisection costs.
const LAYERS: usize = 600;
const LAYERS_PER_DIFFERENCE: usize = 32;
/// The needs that a survey may keep.
const MOST_NEEDS: u32 = 1 << 23;
/// Records have ceased if none falls in this many steps.
const CALM_STEPS: u64 = 4;
/// The same below a ceiling, which most differences reach in the end.
const CALM_STEPS_BELOW_A_CEILING: u64 = STEPS as u64;

/// The differences that queries will name, by their earlier time.
pub(super) struct Surveys {
    by_earlier: HashMap<Term, (Vec<Difference>, OnceLock<Survey>)>,
    packed: OnceLock<Option<Packed>>,
    /// A proof needs each difference's own walk to rule a level out.
    pub(super) keeps_proof: bool,
}

type Survey = HashMap<Term, Course>;

/// What a survey found of one difference.
#[derive(Default)]
pub(super) struct Course {
    /// Steps and values, in the layout's units. Both rise.
    records: Vec<(u64, i64)>,
    /// The runs found a bound for all later steps.
    has_ceiling: bool,
    /// The value past which the difference, with its offset, is positive.
    level: i64,
    pub(super) sequel: Sequel,
}

/// What follows the last record.
#[derive(Clone, Default)]
pub(super) enum Sequel {
    #[default]
    Open,
    /// A step at which a start time is free.
    Free,
    /// It grows without end, at this rate.
    Drifts(Rational),
    NeverBroken(Argument),
    KeptToHorizon(u64),
}

impl Surveys {
    pub(super) fn new(differences: impl Iterator<Item = Difference>, keeps_proof: bool) -> Self {
        let (mut by_earlier, mut count) = (HashMap::<_, (Vec<_>, _)>::new(), 0);
        for difference in differences {
            by_earlier.entry(difference.right()).or_default().0.push(difference);
            count += 1;
        }
        if count < FEWEST_DIFFERENCES {
            by_earlier.clear();
        }
        Self { by_earlier, packed: OnceLock::new(), keeps_proof }
    }

    /// The first query that names an earlier time makes its survey. `drift` gives the rate of a
    /// difference that is known to have no bound.
    pub(super) fn course(
        &self,
        (instance, runs, control): (&Instance<i64>, &Runs, &Control),
        [later, earlier]: [Term; 2],
        search: &mut Option<Search<i64>>,
        drift: impl Fn(Term) -> Option<Rational>,
    ) -> Option<&Course> {
        let (differences, survey) = self.by_earlier.get(&earlier)?;
        let make = || {
            let [initial] = &instance.initials[..] else { return Survey::new() };
            let layout = &instance.layout;
            let terms: Vec<_> = differences.iter().map(|it| it.left()).collect();
            // Where the envelope bounds all the times, walks stay near them and end soon.
            let worst = |&term| initial.envelope.as_ref()?.worst(layout.spot(term).vertex);
            if control.max_steps().is_some()
                || terms.iter().chain([&earlier]).all(|it| worst(it).is_some())
            {
                return Survey::new();
            }
            let named = self.by_earlier.values().flat_map(|it| &it.0);
            let named = named.flat_map(|it| [it.left(), it.right()]).map(|it| layout.spot(it));
            let Some(packed) = self
                .packed
                .get_or_init(|| Packed::new(layout, (named, runs.first_step()), MOST_NEEDS))
            else {
                return Survey::new();
            };
            let later: Vec<_> = terms.iter().map(|&term| layout.spot(term)).collect();
            let group =
                &Group { position: 0, earlier: layout.spot(earlier), later: Default::default() };
            let course = |it: &Difference| Course {
                level: layout.units(-it.offset()).unwrap_or(0),
                ..Course::default()
            };
            let mut courses: Vec<_> = differences.iter().map(course).collect();
            let (part, work) = (Subproblem { layout, initial, group }, Work::new(control, None));
            let mut surveyor =
                Surveyor { part, packed, runs, later: &later, courses: &mut courses, work };
            // What stops a survey will stop the walks as well, if it matters.
            let _ = surveyor
                .run(search.get_or_insert_with(|| Search::new(layout)), |nth| drift(terms[nth]));
            terms.into_iter().zip(courses).collect()
        };
        survey.get_or_init(make).get(&later)
    }
}

impl Course {
    /// The greatest value so far, as a numerator.
    pub(super) fn top(&self, instance: &Instance<i64>) -> Option<i128> {
        let &(_, most) = self.records.last()?;
        Some(-i128::from(-most).div_euclid(instance.layout.scale))
    }

    /// The answer to a query about this difference alone, from the survey's first step, if known.
    pub(super) fn answer(
        &self,
        instance: &Instance<i64>,
        Query { union, level, last, .. }: Query,
    ) -> Option<(SearchResult<Hit>, Walks)> {
        let (_, gain) = instance.group(union, 0..1, level).ok()?.later.at(0);
        let sat = self.records.get(self.records.partition_point(|&(_, value)| value + gain <= 0));
        let (result, single_steps) = match (sat, &self.sequel) {
            (Some(&(step, _)), _) if last.is_none_or(|last| step <= last) => {
                let initial = instance.initials[0].set.position;
                let hit = Hit { step: step.into(), initial, ..Hit::default() };
                (SearchResult::Reached(hit), step)
            }
            (None, Sequel::NeverBroken(argument)) => (SearchResult::Never(argument.clone()), 0),
            (None, &Sequel::KeptToHorizon(horizon)) if last == Some(horizon) => {
                (SearchResult::Horizon(horizon), 0)
            }
            _ => return None,
        };
        Some((result, Walks { single_steps, ..Walks::default() }))
    }

    fn note(&mut self, step: u64, value: Option<i64>) {
        match value {
            _ if matches!(self.sequel, Sequel::Free) => {}
            None => self.sequel = Sequel::Free,
            Some(value) if self.records.last().is_none_or(|&(_, most)| value > most) => {
                self.records.push((step, value));
            }
            Some(_) => {}
        }
    }

    /// Takes in a bound for all steps from this one on, when those before it have been noted.
    fn note_ceiling(&mut self, step: u64, ceiling: Option<i64>) {
        self.has_ceiling = ceiling.is_some();
        let is_reached = ceiling.zip(self.records.last()).is_some_and(|(it, top)| it <= top.1);
        if is_reached && matches!(self.sequel, Sequel::Open) {
            self.sequel = Sequel::NeverBroken(Argument::EmptyBackwardSet { step });
        }
    }

    /// Whether the steps after this one are likely to answer a query.
    fn is_rising(&self, step: u64) -> bool {
        let calm = if self.has_ceiling { CALM_STEPS_BELOW_A_CEILING } else { CALM_STEPS };
        self.records.last().is_some_and(|&(at, most)| match self.sequel {
            Sequel::Open => at + calm > step,
            Sequel::Drifts(_) => most <= self.level,
            _ => false,
        })
    }

    /// Whether it is open, and has set no record after a step.
    fn is_calm_since(&self, step: u64) -> bool {
        matches!(self.sequel, Sequel::Open) && self.records.last().is_some_and(|it| it.0 <= step)
    }
}

struct Surveyor<'a> {
    /// With no later time.
    part: Subproblem<'a, i64>,
    packed: &'a Packed,
    runs: &'a Runs,
    later: &'a [Spot],
    courses: &'a mut [Course],
    work: Work<'a>,
}

impl Surveyor<'_> {
    fn run(
        &mut self,
        search: &mut Search<i64>,
        drift: impl Fn(usize) -> Option<Rational>,
    ) -> Result<()> {
        let Subproblem { layout, initial, group } = self.part;
        let (first, horizon) = (self.runs.first_step(), self.runs.horizon());
        let mut layers = LAYERS + LAYERS_PER_DIFFERENCE * self.later.len();
        let room = MOST_NEEDS as usize / layout.vertices() - self.packed.pending_layers;
        let fits = |step: u64, layers: usize| step + STEPS as u64 <= layers.min(room) as u64;
        if !fits(first, layers) || !self.is_worth_it(search)? {
            return Ok(());
        }
        self.work.restart(Some((8 * layers * layout.arcs.len()) as u64));
        // A free start time is the better reason, and the last vertex is the constant.
        let mut starts = initial.set.loosest.iter().rev().skip(1);
        if horizon.is_none() && starts.all(|&(above, below)| above.max(below) < i64::INFINITE) {
            for (nth, course) in self.courses.iter_mut().enumerate() {
                course.sequel = drift(nth).map_or(Sequel::Open, Sequel::Drifts);
            }
        }
        let graph = (layout, self.packed, &initial.set);
        let mut runs = GreatestRuns::new(graph, (self.later, group.earlier), first as usize)?;
        let mut broken_at = first;
        loop {
            let (from, found) = (runs.step as u64, runs.next(&mut self.work)?);
            let covered = runs.step as u64 - 1;
            let horizon = horizon.filter(|&horizon| horizon <= covered);
            for (course, values) in self.courses.iter_mut().zip(found) {
                let steps = from..=horizon.unwrap_or(covered);
                steps.zip(values).for_each(|(step, value)| course.note(step, value));
                course.note_ceiling(covered + 1, values[STEPS].filter(|_| horizon.is_none()));
            }
            layers -= runs.step;
            if let Some(horizon) = horizon {
                self.settle(horizon, &Sequel::KeptToHorizon(horizon));
                return Ok(());
            }
            let can_go_on = fits(covered + 1, layers);
            // The last try leaves out all that may well go on rising.
            let since = if can_go_on { covered - CALM_STEPS } else { first.midpoint(covered) };
            let rises = |it: &Course| it.is_rising(covered);
            if can_go_on && (covered < broken_at || self.courses.iter().any(rises)) {
                continue;
            }
            match self.first_break(search, since, covered + 1)? {
                Some(step) if can_go_on => broken_at = step,
                _ => return Ok(()),
            }
        }
    }

    /// A survey looks at the whole graph, which pays only if the walks would see much of it.
    fn is_worth_it(&self, search: &mut Search<i64>) -> Result<bool> {
        let Subproblem { layout, initial, group } = self.part;
        let envelope = initial.envelope.as_ref().map(|it| (it, group.earlier.vertex));
        // Each walk has all the needs. At so low a level, gains spread as far as in any of them.
        let later = self.later.iter().map(|&spot| (spot, i64::LIMIT / 2)).collect();
        for (group, walks) in [(group, self.later.len()), (&Group { later, ..*group }, 1)] {
            let mut operations = 0;
            Subproblem { group, ..self.part }.begin(&mut search.walk);
            for _ in 0..STEPS {
                operations += search.walk.advance(layout, envelope, &mut ())?;
                if operations * walks >= layout.arcs.len() + layout.slots {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The first step, from `first` on, that breaks a record which has stood `since` a step. If
    /// there is none, those differences are settled.
    fn first_break(
        &mut self,
        search: &mut Search<i64>,
        since: u64,
        first: u64,
    ) -> Result<Option<u64>> {
        let calm = self.later.iter().zip(&*self.courses).filter(|it| it.1.is_calm_since(since));
        let later = calm.filter_map(|(&spot, it)| Some((spot, -it.records.last()?.1))).collect();
        let group = &Group { later, ..*self.part.group };
        if group.later.is_empty() {
            return Ok(None);
        }
        let steps = (first.into(), self.runs.horizon().map(u128::from));
        let part = Subproblem { group, ..self.part };
        let sequel = match search.run(part, steps, &mut self.work, false, &mut Walks::default())? {
            SearchResult::Reached(_) => return Ok(u64::try_from(search.walk.layer).ok()),
            SearchResult::Never(argument) => Sequel::NeverBroken(argument),
            SearchResult::Horizon(horizon) => Sequel::KeptToHorizon(horizon),
        };
        self.settle(since, &sequel);
        Ok(None)
    }

    fn settle(&mut self, since: u64, sequel: &Sequel) {
        for course in self.courses.iter_mut().filter(|course| course.is_calm_since(since)) {
            course.sequel = sequel.clone();
        }
    }
}
