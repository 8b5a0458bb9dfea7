//! A system and its requirements as random runs read them: in whole *ticks*, and in firing order.
//!
//! A tick depends on the model alone. Each of the model's numbers is an even count of them, so a
//! requirement that fixed delays meet exactly is met exactly here too.

use std::{collections::HashMap, ops::Range};

use super::{
    draws::LONGEST_TAIL,
    feeders::{Change, Feeder, Feeders},
    slots::{Gap, Read},
};
use crate::{
    Constraint, Dynamics, Error, Order, Pattern, Place, Rational, Result, Runs, Set, Term, Wait,
    algebra::{lcm, times},
    kernel::Lane,
    problem::Requirement,
    system::require_event,
};

/// The narrowest interval and the least mean have at least so many ticks.
const FEWEST_TICKS: i128 = 1 << 12;
/// The most ticks of an interval or a mean, whose product with 32 bits must fit.
const MOST_TICKS: i128 = 1 << 94;
/// The steps of all sets of patterns, each of which a batch keeps.
const MOST_KEPT: u64 = 1 << 27;

/// An arc whose delay is uniform in an interval, and may have an exponential extra.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RandomDelay {
    arc: Place,
    longest: Rational,
    mean: Rational,
    mode: Option<usize>,
}

impl RandomDelay {
    /// From the arc's own delay to `longest`, with no extra and in all modes.
    pub fn new(arc: Place, longest: impl Into<Rational>) -> Self {
        Self { arc, longest: longest.into(), mean: Rational::ZERO, mode: None }
    }

    /// With an exponential extra of this mean.
    #[must_use]
    pub fn with_extra(self, mean: impl Into<Rational>) -> Self {
        Self { mean: mean.into(), ..self }
    }

    /// In this mode alone.
    #[must_use]
    pub fn in_mode(self, mode: usize) -> Self {
        Self { mode: Some(mode), ..self }
    }
}

/// What all runs of some trials share, as it was given.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) system: Dynamics,
    pub(super) start: Vec<Rational>,
    pub(super) steps: u64,
    pub(super) warm_up: u64,
    pub(super) threshold: Rational,
    pub(super) delays: Vec<RandomDelay>,
    pub(super) requirements: Vec<Requirement>,
}

#[derive(Clone, Copy)]
pub(super) struct Arc<L> {
    pub(super) source: Read,
    /// The last step at which the source has a time.
    pub(super) until: u32,
    pub(super) lower: L,
    pub(super) width: L,
    pub(super) mean: L,
}

/// The step of one mode.
pub(super) struct Step<L> {
    /// Each node that waits, with the count of its arcs.
    pub(super) heads: Vec<(Read, u32)>,
    pub(super) arcs: Vec<Arc<L>>,
    /// One for each interval and each mean.
    pub(super) draws: usize,
}

/// A list of them spells sets out, one after another.
#[derive(Clone, Copy)]
pub(super) struct Atom<L> {
    pub(super) gap: Gap<L>,
    pub(super) ends_alternative: bool,
    pub(super) ends_set: bool,
}

/// All of a [`Plan`] that is the same in any integers.
#[derive(Clone)]
pub(super) struct Frame {
    /// The ticks in 1.
    pub(super) unit: i128,
    pub(super) slots: usize,
    pub(super) counted: Range<u32>,
    pub(super) order: Option<Order>,
    /// The first of the slots, one for each mode, that hold 1 in the runs which take it, and else 0.
    pub(super) first_mode: usize,
    pub(super) clock: Read,
    /// The own events that never lose their times.
    pub(super) lasting: Vec<Read>,
    /// For each requirement, the steps at which it counts.
    pub(super) steps_of: Vec<Range<u32>>,
    /// The last step at which the change of a [`Feeder`] reads a start time.
    pub(super) deepest: u32,
    /// The other requirements that are about one set each, and the rest with their patterns.
    pub(super) plain: Vec<usize>,
    pub(super) over_time: Vec<(usize, Pattern)>,
}

pub(super) struct Plan<L> {
    pub(super) frame: Frame,
    pub(super) unit: L,
    pub(super) start: Vec<(Read, L)>,
    pub(super) modes: Vec<Step<L>>,
    /// Each event that has an entry, with that entry.
    pub(super) entries: Vec<(usize, Read, L)>,
    pub(super) threshold: L,
    pub(super) feeders: Vec<Feeder<L>>,
    /// The sets of the plain requirements, and those of the patterns.
    pub(super) atoms: [Vec<Atom<L>>; 2],
}

impl Plan<i128> {
    pub(super) fn new(setting: &Setting) -> Result<Self> {
        let Setting { system, start, threshold, .. } = setting;
        system.require_all_states(start)?;
        let runs = Runs::new(system.clone(), Set::everything())?;
        let problems = setting.requirements.iter().map(|it| it.problem(&runs));
        let problems = problems.collect::<Result<Vec<_>>>()?;
        let systems =
            if system.order().is_some() { system.modes() } else { std::slice::from_ref(system) };
        let delays = (0..).zip(systems).map(|(mode, own)| delays_in(own, mode, &setting.delays));
        let delays = delays.collect::<Result<Vec<_>>>()?;
        let numbers = start.iter().chain([threshold]).map(|it| it.denominator());
        let numbers = numbers.chain(problems.iter().map(|it| it.denominator()));
        let unit = unit(numbers.chain([system.denominator()?]), delays.iter().flatten())?;

        let (mut rings, mut zero) = (Vec::new(), Read { base: 0, mask: 0, back: 0 });
        for node in 0..system.nodes() {
            let length = (system.depth(node) as u32 + 2).next_power_of_two();
            rings.push(Read { mask: length - 1, ..zero });
            zero.base += length;
        }
        let time = |(node, back): (usize, usize)| Read { back: back as u32, ..rings[node] };
        let read = |term| match term {
            Term::Mode(mode, _) => Read { base: zero.base + 1 + mode, ..zero },
            _ => system.term_origin(term).map_or(zero, time),
        };
        let arc = |&RandomDelay { arc, longest, mean, .. }: &RandomDelay| {
            let last = system.last_step(arc.from).map(|last| last + u64::from(arc.tokens));
            let until = last.and_then(|it| it.try_into().ok()).unwrap_or(u32::MAX);
            let [lower, width, mean] =
                [arc.delay, longest.checked_sub(arc.delay)?, mean].map(|it| it.scaled(unit));
            Ok(Arc {
                source: time((arc.from, arc.tokens as usize)),
                until,
                lower: lower?,
                width: width?,
                mean: mean?,
            })
        };
        let step = |delays: &Vec<RandomDelay>| {
            let heads = delays.chunk_by(|a, b| a.arc.to == b.arc.to);
            let heads = heads.map(|same| (rings[same[0].arc.to], same.len() as u32)).collect();
            let arcs = delays.iter().map(arc).collect::<Result<Vec<_>>>()?;
            let draws = arcs.iter().flat_map(|it| [it.width, it.mean]).filter(|&it| it > 0).count();
            Ok(Step { heads, arcs, draws })
        };

        let counted = setting.warm_up as u32 + 1..setting.steps as u32 + 1;
        let within = |step: u64| step.clamp(counted.start.into(), counted.end.into()) as u32;
        let (mut atoms, mut plain, mut over_time, mut steps_of) =
            <([Vec<_>; 2], Vec<_>, Vec<_>, Vec<_>)>::default();
        let mut feeders = Feeders::default();
        for (nth, problem) in problems.iter().enumerate() {
            steps_of.push(
                within(problem.first_step())
                    ..within(problem.horizon().map_or(u64::MAX, |it| it + 1)),
            );
            match problem.pattern() {
                None if feeders.take((nth, problem.target()), system, (unit, read))? => {}
                None => {
                    plain.push(nth);
                    spell(problem.target(), (unit, read), &mut atoms[0])?;
                }
                Some(pattern) => {
                    over_time.push((nth, pattern.clone()));
                    pattern
                        .sets()
                        .into_iter()
                        .try_for_each(|it| spell(it, (unit, read), &mut atoms[1]))?;
                }
            }
        }
        if setting.steps * atoms[1].iter().filter(|it| it.ends_set).count() as u64 > MOST_KEPT {
            return Err(Error::MemoryBudget("the steps that patterns read"));
        }

        let lasting = (0..system.own_events()).filter(|&it| system.last_step(it).is_none());
        let entries = system.timetable().into_iter().flat_map(|it| it.windows());
        let entry = |(event, entry, _): (usize, Rational, _)| {
            Ok((event, rings[event], entry.scaled(unit)?))
        };
        let state =
            |(state, time): (usize, &Rational)| Ok((read(state.into()), time.scaled(unit)?));
        let first_mode = zero.base as usize + 1;
        let plan = Self {
            frame: Frame {
                unit,
                slots: first_mode + systems.len(),
                counted,
                order: system.order().cloned(),
                first_mode,
                clock: system.clock().map_or(zero, |clock| rings[clock]),
                lasting: lasting.map(|event| rings[event]).collect(),
                steps_of,
                deepest: feeders.deepest,
                plain,
                over_time,
            },
            unit,
            start: start.iter().enumerate().map(state).collect::<Result<_>>()?,
            modes: delays.iter().map(step).collect::<Result<_>>()?,
            entries: entries.map(entry).collect::<Result<_>>()?,
            threshold: threshold.scaled(unit)?,
            feeders: feeders.finish(),
            atoms,
        };
        plan.narrowed().ok_or(Error::OutOfRange)
    }

    /// The same in other integers, if each start time and each part of a delay is an operand there.
    pub(super) fn narrowed<L: Lane>(&self) -> Option<Plan<L>> {
        let limit = L::WIDTH.limit();
        let operand = |value: i128| (-limit..=limit).contains(&value).then(|| L::narrow(value));
        // No difference or lateness gets that far, so every comparison comes out the same. And a
        // difference less such a bound still fits.
        let bound = |value: i128| L::narrow(value.clamp(-3 * limit - 1, 3 * limit + 1));
        let arc = |it: &Arc<i128>| {
            operand(it.mean.checked_mul(LONGEST_TAIL)?)
                .filter(|_| it.width.max(it.mean) < MOST_TICKS)?;
            let [lower, width, mean] = [it.lower, it.width, it.mean].map(operand);
            Some(Arc {
                source: it.source,
                until: it.until,
                lower: lower?,
                width: width?,
                mean: mean?,
            })
        };
        let step = |it: &Step<i128>| {
            let arcs = it.arcs.iter().map(arc).collect::<Option<_>>()?;
            Some(Step { heads: it.heads.clone(), arcs, draws: it.draws })
        };
        let gap = |Gap { left, right, least }| Gap { left, right, least: bound(least) };
        let atom = |&Atom { gap: own, ends_alternative, ends_set }| Atom {
            gap: gap(own),
            ends_alternative,
            ends_set,
        };
        let feeder = |it: &Feeder<i128>| {
            let change = |&Change { requirement, gap: own, slack }| Change {
                requirement,
                gap: gap(own),
                slack: bound(slack),
            };
            let changes = it.changes.iter().map(change).collect();
            Some(Feeder { time: it.time, entry: operand(it.entry)?, changes })
        };
        let entry = |&(event, read, entry)| Some((event, read, operand(entry)?));
        Some(Plan {
            frame: self.frame.clone(),
            unit: operand(self.unit)?,
            start: self
                .start
                .iter()
                .map(|&(read, time)| Some((read, operand(time)?)))
                .collect::<Option<_>>()?,
            modes: self.modes.iter().map(step).collect::<Option<_>>()?,
            entries: self.entries.iter().map(entry).collect::<Option<_>>()?,
            threshold: bound(self.threshold),
            feeders: self.feeders.iter().map(feeder).collect::<Option<_>>()?,
            atoms: self.atoms.each_ref().map(|all| all.iter().map(atom).collect()),
        })
    }
}

/// The arcs of a mode in firing order, with the `given` ones in place of the system's.
fn delays_in(system: &Dynamics, mode: usize, given: &[RandomDelay]) -> Result<Vec<RandomDelay>> {
    let (mut own, mut all) = (HashMap::<_, Vec<_>>::new(), Vec::with_capacity(system.arc_count()));
    for &it in given.iter().filter(|it| it.mode.is_none_or(|own| own == mode)) {
        [it.arc.from, it.arc.to]
            .into_iter()
            .try_for_each(|end| require_event(end, system.own_events()))?;
        if it.longest < it.arc.delay || it.mean < Rational::ZERO {
            return Err(Error::BadInterval { row: it.arc.to, column: it.arc.from });
        }
        own.entry((it.arc.to, it.arc.from, it.arc.tokens)).or_default().push(it);
    }
    for &to in system.node_order() {
        for Wait { from, tokens, lower, upper } in system.arcs_into(to) {
            match own.remove(&(to, from, tokens)) {
                Some(parallel) => all.extend(parallel),
                None => all.push(RandomDelay::new(Place::new(from, to, lower, tokens), upper)),
            }
        }
    }
    own.into_keys().min().map_or(Ok(all), |(to, from, _)| Err(Error::UnknownArc { from, to }))
}

/// The ticks in 1, given the denominators of all numbers but those of the delays.
fn unit<'a>(
    denominators: impl Iterator<Item = i128>,
    delays: impl Iterator<Item = &'a RandomDelay> + Clone,
) -> Result<i128> {
    let own = delays.clone().flat_map(|it| [it.arc.delay, it.longest, it.mean]);
    let mut unit = times(denominators.chain(own.map(Rational::denominator)).try_fold(1, lcm)?, 2)?;
    for it in delays {
        for scale in [it.longest.checked_sub(it.arc.delay)?, it.mean] {
            while (1..FEWEST_TICKS).contains(&scale.scaled(unit)?) {
                unit = times(unit, 2)?;
            }
        }
    }
    Ok(unit)
}

/// Adds the atoms of a set.
fn spell(
    set: &Set,
    (unit, read): (i128, impl Fn(Term) -> Read),
    atoms: &mut Vec<Atom<i128>>,
) -> Result<()> {
    let [always, never] = [0, 1].map(|gap| [Constraint::at_least(Term::Zero, Term::Zero, gap)]);
    let mut alternatives: Vec<_> =
        set.alternatives().map(|it| if it.is_empty() { &always } else { it }).collect();
    alternatives.extend(alternatives.is_empty().then_some(&never[..]));
    for (left_after, all) in (0..alternatives.len()).rev().zip(alternatives) {
        for (count, it) in (1..).zip(all) {
            let ends_alternative = count == all.len();
            atoms.push(Atom {
                gap: Gap::of(it, unit, &read)?,
                ends_alternative,
                ends_set: ends_alternative && left_after == 0,
            });
        }
    }
    Ok(())
}
