//! One delay after another through a timetable, on the few times that each one touches.
//!
//! A time's *excess* is how far it is past its [deadline](Deadlines), which for an event with an entry
//! is its lateness. An arc passes an excess on, less its slack between the deadlines. No slack is
//! negative, so a time with no excess makes nothing late and need not be computed.
//!
//! Invariant: when an event's turn comes, all that it waits for has passed its excess on.

use std::collections::BTreeMap;

use super::{
    Ending,
    deadlines::Deadlines,
    knock_on::{MOST_STEPS, STEPS_OF_A_PATTERN},
    pace,
};
use crate::{
    Control, Dynamics, Error, Place, Rational, Result, Timetable, algebra::lcm, kernel::VertexSet,
    system::Groups,
};

/// The times and arcs that one delay may visit before it is left open.
const MOST_VISITS: u64 = 1 << 24;

/// An arc or a connection, seen from its source.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    /// An event's turn, or a connection's position.
    to: u32,
    tokens: u32,
    slack: i64,
}

/// The timetable's slacks as numerators, with the events by their turn in the firing order.
#[derive(Clone, Debug)]
pub(super) struct Slacks {
    pub(super) denominator: i128,
    pub(super) events: Vec<usize>,
    /// The excess that the delay gives an event at step 1, if the event has an entry.
    pub(super) delayed: Vec<Option<i64>>,
    is_critical: Vec<bool>,
    /// The deadline at step 0 of each event that has an entry.
    times: Vec<i128>,
    period: Rational,
    /// Both with the least slack first.
    arcs: Groups<Link>,
    connections: Groups<Link>,
    /// For each connection, the turn of its departure.
    departures: Vec<u32>,
    /// Those with negative slack, each with the lateness that its departure needs to keep it.
    pub(super) short: Vec<(u32, i64)>,
    /// What the start and the timetable's own one-off delays give, by step.
    given: BTreeMap<u64, Due>,
}

/// What is under way to one step.
#[derive(Clone, Debug, Default)]
struct Due {
    /// Turns, each with an excess.
    arrivals: Vec<(u32, i64)>,
    /// Connections, each with the lateness that its departure needs to keep it.
    changes: Vec<(u32, i64)>,
}

impl Slacks {
    /// `stated` is the system's own timetable, and `deadlines` may be those of a later one.
    pub(super) fn new(
        (system, stated): (&Dynamics, &Timetable),
        deadlines: &Deadlines,
        connections: &[Place],
        delay: Rational,
    ) -> Result<Self> {
        let (period, times) = (stated.period(), &deadlines.times);
        let own = |&event: &usize| event < system.own_events();
        let events: Vec<_> = system.node_order().iter().copied().filter(own).collect();
        let mut turns = vec![0; events.len()];
        (0..).zip(&events).for_each(|(turn, &event)| turns[event] = turn);
        let numbers = connections.iter().map(|it| it.delay).chain([delay]);
        let denominator =
            numbers.map(Rational::denominator).try_fold(system.denominator()?, lcm)?;
        let whole = |value: Rational| {
            let fits = |it: &i64| it.unsigned_abs() < 1 << 61;
            i64::try_from(value.scaled(denominator)?).ok().filter(fits).ok_or(Error::OutOfRange)
        };
        let linked = |all: &[Place], to: &dyn Fn(usize) -> u32| {
            let link = |(nth, arc): (usize, &Place)| {
                let slack = pace::slack(arc, times, period)?.ok_or(Error::NoEntry(arc.from))?;
                Ok((
                    turns[arc.from] as usize,
                    Link { to: to(nth), tokens: arc.tokens, slack: whole(slack)? },
                ))
            };
            let mut links = all.iter().enumerate().map(link).collect::<Result<Vec<_>>>()?;
            links.sort_unstable_by_key(|(_, link)| link.slack);
            Ok::<_, Error>(Groups::new(events.len(), || links.iter().copied()))
        };
        let arcs = linked(&deadlines.arcs, &|nth| turns[deadlines.arcs[nth].to])?;
        let departures = connections.iter().map(|it| turns[it.to]).collect();
        let connections = linked(connections, &|nth| nth as u32)?;
        let short = connections.items().iter().filter(|it| it.slack < 0);
        let short = short.map(|it| (it.to, -it.slack)).collect();

        let excess = |event: usize, time: Rational| {
            times[event].map(|deadline| whole(time.checked_sub(deadline)?)).transpose()
        };
        let late_by = |event, late: Rational| match stated.entry(event) {
            Some(entry) => excess(event, entry.checked_add(late)?),
            None => Ok(None),
        };
        let mut given = BTreeMap::<_, Due>::new();
        for (event, late) in stated.one_offs() {
            let due = given.entry(1).or_default();
            due.arrivals.extend(late_by(event, late)?.map(|excess| (turns[event], excess)));
        }
        for (state, time) in system.scheduled_start()?.into_iter().flatten().enumerate() {
            let Some((event, back)) = system.origin(state).filter(|it| own(&it.0)) else {
                continue;
            };
            let time = time.checked_add(period.checked_mul((back as i64).into())?)?;
            let Some(excess) = excess(event, time)? else { continue };
            for arc in arcs.get(turns[event] as usize).iter().filter(|arc| excess > arc.slack) {
                if let Some(step @ 1..) = u64::from(arc.tokens).checked_sub(back as u64) {
                    given.entry(step).or_default().arrivals.push((arc.to, excess - arc.slack));
                }
            }
        }
        let numerator = |&event: &usize| match stated.entry(event).and(times[event]) {
            Some(time) => time.scaled(denominator),
            None => Ok(0),
        };
        Ok(Self {
            delayed: events.iter().map(|&it| late_by(it, delay)).collect::<Result<_>>()?,
            is_critical: events.iter().map(|&it| deadlines.is_critical[it]).collect(),
            times: events.iter().map(numerator).collect::<Result<_>>()?,
            period,
            denominator,
            events,
            arcs,
            connections,
            departures,
            short,
            given,
        })
    }
}

/// Some of the numbers below a count, in a set that is emptied at the cost of its members.
pub(super) struct Marked {
    is_marked: Vec<bool>,
    pub(super) members: Vec<u32>,
}

impl Marked {
    pub(super) fn new(count: usize) -> Self {
        Self { is_marked: vec![false; count], members: Vec::new() }
    }

    #[inline]
    pub(super) fn mark(&mut self, number: u32) {
        if !std::mem::replace(&mut self.is_marked[number as usize], true) {
            self.members.push(number);
        }
    }

    pub(super) fn clear(&mut self) {
        self.members.drain(..).for_each(|number| self.is_marked[number as usize] = false);
    }
}

/// What one delay has done.
pub(super) struct Sums {
    /// A numerator.
    pub(super) total: i128,
    pub(super) late_times: u64,
    pub(super) last_step: Option<u64>,
    /// When the last late event happens.
    pub(super) last_time: Option<Rational>,
    pub(super) steps: u64,
    pub(super) ending: Ending,
}

/// Follows one delay at a time, and keeps who it has hit.
pub(super) struct Spread<'a> {
    slacks: &'a Slacks,
    /// At the step in hand. It is 0 for all that are neither `waiting` nor `passed`.
    excess: Vec<i64>,
    waiting: VertexSet,
    passed: Vec<u32>,
    /// The turns of the events that are late at some step.
    pub(super) late: Marked,
    pub(super) missed: Marked,
}

impl<'a> Spread<'a> {
    pub(super) fn new(slacks: &'a Slacks) -> Self {
        let events = slacks.events.len();
        let (late, missed) = (Marked::new(events), Marked::new(slacks.departures.len()));
        Self {
            slacks,
            excess: vec![0; events],
            waiting: VertexSet::new(events),
            passed: Vec::new(),
            late,
            missed,
        }
    }

    /// Delays the event of this turn. One that never dies out is followed until it has hit nobody new
    /// for some steps.
    pub(super) fn follow(&mut self, turn: usize, control: &Control) -> Result<Sums> {
        let (mut under_way, mut visits) = (self.slacks.given.clone(), 0);
        let delayed = self.slacks.delayed[turn].map(|excess| (turn as u32, excess));
        under_way.entry(1).or_default().arrivals.extend(delayed);
        self.late.clear();
        self.missed.clear();
        let (mut hit, mut last_hit) = (0, 0);
        let (total, late_times, last_step, last_time, steps) = Default::default();
        let mut sums =
            Sums { total, late_times, last_step, last_time, steps, ending: Ending::Open };
        while let Some((step, due)) = under_way.pop_first() {
            control.proceed()?;
            let last = match (sums.ending, control.max_steps()) {
                (Ending::Open, Some(most)) => most,
                (Ending::Open, None) if visits > MOST_VISITS => sums.steps,
                (Ending::Open, None) => MOST_STEPS,
                (_, most) => most.unwrap_or(MOST_STEPS).min(last_hit + STEPS_OF_A_PATTERN),
            };
            let last = last.max(sums.steps);
            if step.min(last.saturating_add(1)) > sums.steps + 1 {
                self.pass_calm_step();
            }
            if step > last {
                return Ok(Sums { steps: last, ..sums });
            }
            sums.steps = step;
            visits += self.step(due, &mut under_way, &mut sums)?;
            let so_far = self.late.members.len() + self.missed.members.len();
            if so_far > hit {
                (hit, last_hit) = (so_far, step);
            }
        }
        self.pass_calm_step();
        Ok(Sums { ending: Ending::OnTime, ..sums })
    }

    /// No departure is late, so none keeps a connection that is too short.
    fn pass_calm_step(&mut self) {
        self.slacks.short.iter().for_each(|&(connection, _)| self.missed.mark(connection));
    }

    /// Passes on what is due at the step of `sums`, and returns the visits that it took.
    fn step(
        &mut self,
        mut due: Due,
        under_way: &mut BTreeMap<u64, Due>,
        sums: &mut Sums,
    ) -> Result<u64> {
        let (slacks, step, mut word, mut visits) = (self.slacks, sums.steps, 0, 0);
        let mut latest = None;
        due.arrivals.iter().for_each(|&(turn, excess)| self.raise(turn, excess));
        while let Some(first) = self.waiting.next_word(word) {
            word = first;
            let turn = 64 * word + self.waiting.word(word).trailing_zeros() as usize;
            let excess = self.excess[turn];
            self.waiting.remove(turn);
            self.passed.push(turn as u32);
            if slacks.is_critical[turn] && sums.ending == Ending::Open {
                sums.ending = Ending::Circulates(slacks.events[turn]);
            }
            if slacks.delayed[turn].is_some() {
                (sums.total, sums.last_step) = (sums.total + i128::from(excess), Some(step));
                sums.late_times += 1;
                let time =
                    slacks.times[turn].checked_add(excess.into()).ok_or(Error::OutOfRange)?;
                latest = latest.max(Some(time));
                self.late.mark(turn as u32);
            }
            let is_used_up = |link: &&Link| link.slack < excess;
            for &Link { to, tokens, slack } in slacks.arcs.get(turn).iter().take_while(is_used_up) {
                match u64::from(tokens) {
                    0 => self.raise(to, excess - slack),
                    later => under_way
                        .entry(step + later)
                        .or_default()
                        .arrivals
                        .push((to, excess - slack)),
                }
                visits += 1;
            }
            for &Link { to, tokens, slack } in
                slacks.connections.get(turn).iter().take_while(is_used_up)
            {
                match u64::from(tokens) {
                    _ if self.missed.is_marked[to as usize] => {}
                    0 => due.changes.push((to, excess - slack)),
                    later => under_way
                        .entry(step + later)
                        .or_default()
                        .changes
                        .push((to, excess - slack)),
                }
            }
        }
        for &(connection, needed) in due.changes.iter().chain(&slacks.short) {
            if self.excess[slacks.departures[connection as usize] as usize] < needed {
                self.missed.mark(connection);
            }
        }
        visits += self.passed.len() as u64;
        self.passed.drain(..).for_each(|turn| self.excess[turn as usize] = 0);
        if let Some(latest) = latest {
            let clock = slacks.period.checked_mul(Rational::new(step.into(), 1)?)?;
            let time = Rational::new(latest, slacks.denominator)?.checked_add(clock)?;
            sums.last_time = sums.last_time.max(Some(time));
        }
        Ok(visits)
    }

    #[inline]
    fn raise(&mut self, turn: u32, excess: i64) {
        if excess > self.excess[turn as usize] {
            self.excess[turn as usize] = excess;
            self.waiting.insert(turn as usize);
        }
    }
}
