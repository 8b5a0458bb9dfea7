//! The lateness in one run, until it is gone or is known to stay.
//!
//! After each step, no arc that is under way misses a [deadline](Deadlines) later than `busy_until`.
//! Whatever is late misses its own deadline, so all is on time for good once that step has passed.

use super::{HeldUp, choice::Choice, deadlines::Deadlines};
use crate::{Control, Dynamics, Error, Place, Rational, Result, Timetable};

/// Without a last step, a run gets this many steps, or as many as make this many visits to states
/// and arcs if that is fewer.
pub(super) const MOST_STEPS: u64 = 100_000;
const MOST_WORK: u64 = 100_000_000;
/// A run that stays late is followed at least this far, to show its pattern.
pub(super) const STEPS_OF_A_PATTERN: u64 = 10;
/// An event with no entry may never catch up, so it gets only one step of the budget in so many.
const SHARE_FOR_THE_HELD_UP: u64 = 10;

/// What becomes of the lateness in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Nothing is ever late after [`KnockOn::last_step`]. Events with no entry may still be
    /// [held up](KnockOn::held_up).
    OnTime,
    /// Some entry is missed again and again even with no delay.
    Unrealisable,
    /// Lateness has reached a cycle through this event that has no slack, and goes round for ever.
    Circulates(usize),
    /// More lateness follows the last step that was computed. Whether it ends is not known.
    Open,
}

/// An event that is late at some step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LateEvent {
    /// The event.
    pub event: usize,
    /// The first step at which it is late.
    pub first_step: u64,
    /// The last step at which it is late.
    pub last_step: u64,
    /// Its lateness, summed over the steps.
    pub total: Rational,
    /// Its greatest lateness.
    pub worst: Rational,
    /// The first step with that lateness.
    pub worst_step: u64,
    /// The arc that holds it up at that step. `None` if its one-off delay does.
    pub through: Option<Place>,
}

/// Who is late in one run, by how much, and until when. Only events with an entry can be late.
#[derive(Clone, Debug)]
pub struct KnockOn {
    late_events: Vec<LateEvent>,
    late_times: u64,
    total: Rational,
    last_time: Option<Rational>,
    steps: u64,
    ending: Ending,
    held_up: Option<HeldUp>,
}

impl KnockOn {
    /// Follows the [run](Dynamics::run) from `start`, with uncertain delays at their shortest.
    /// The system must have no modes. It needs a timetable, whose own nodes start on schedule
    /// whatever `start` says.
    ///
    /// It stops once all is on time for good, or else at `last_step`. With none, it stops soon
    /// after lateness is known to stay, or at the budget of steps.
    pub fn of(
        system: &Dynamics,
        start: Vec<Rational>,
        last_step: Option<u64>,
        control: &Control,
    ) -> Result<Self> {
        Follower::new(system, Choice::Shortest, start, control)?.finish(last_step, control)
    }

    /// [`Self::of`], with each delay at its longest. Windows still release their events as they open.
    pub fn at_longest(
        system: &Dynamics,
        start: Vec<Rational>,
        last_step: Option<u64>,
        control: &Control,
    ) -> Result<Self> {
        Follower::new(system, Choice::Longest, start, control)?.finish(last_step, control)
    }

    /// The events that are late at some step, the worst first.
    pub fn late_events(&self) -> &[LateEvent] {
        &self.late_events
    }

    /// The number of pairs of an event and a step from 1 on at which it is late.
    pub fn late_times(&self) -> u64 {
        self.late_times
    }

    /// The lateness, summed over those pairs.
    pub fn total(&self) -> Rational {
        self.total
    }

    /// The last of the [steps followed](Self::steps) at which something is late.
    pub fn last_step(&self) -> Option<u64> {
        self.late_events.iter().map(|it| it.last_step).max()
    }

    /// The time at which the last of those late events happens.
    pub fn last_time(&self) -> Option<Rational> {
        self.last_time
    }

    /// The last step that was followed, up to which all figures count.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// What comes after that step.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// Whether all is on time again in the end, if that is known.
    #[doc(hidden)]
    pub fn is_on_time_again(&self) -> Option<bool> {
        (self.ending != Ending::Open).then_some(self.ending == Ending::OnTime)
    }

    /// [`Self::last_step`], unless lateness is known to go on for ever.
    #[doc(hidden)]
    pub fn last_step_unless_endless(&self) -> Option<u64> {
        self.last_step().filter(|_| self.is_on_time_again() != Some(false))
    }

    /// If the lateness ends, the events with no entry that the one-off delays hold up.
    pub fn held_up(&self) -> Option<&HeldUp> {
        self.held_up.as_ref()
    }
}

struct Follower<'a> {
    system: &'a Dynamics,
    timetable: &'a Timetable,
    choose: Choice,
    deadlines: Option<Deadlines>,
    state: Vec<Rational>,
    /// The last step at which something that is under way misses a deadline.
    busy_until: u64,
    by_event: Vec<Option<LateEvent>>,
    found: KnockOn,
}

impl<'a> Follower<'a> {
    fn new(
        system: &'a Dynamics,
        choose: Choice,
        mut state: Vec<Rational>,
        control: &Control,
    ) -> Result<Self> {
        system.require_one_mode("following a one-off delay")?;
        let (timetable, scheduled) =
            system.timetable().zip(system.scheduled_start()?).ok_or(Error::NoEntry(0))?;
        system.require_all_states(&state)?;
        let deadlines = Deadlines::of(system, timetable, choose, control)?;
        let mut busy_until = u64::from(timetable.one_offs().any(|(_, late)| late > Rational::ZERO));
        for (position, time) in state.iter_mut().enumerate() {
            match (system.origin(position).filter(|it| it.0 < system.own_events()), &deadlines) {
                (None, _) => *time = scheduled[position],
                (Some((event, back)), Some(deadlines)) => {
                    let ago = timetable.period().checked_mul((back as i64).into())?;
                    let tokens = deadlines.furthest_miss(event, time.checked_add(ago)?)?;
                    busy_until = busy_until.max(u64::from(tokens).saturating_sub(back as u64));
                }
                (Some(_), None) => {}
            }
        }
        let ending = if deadlines.is_some() { Ending::Open } else { Ending::Unrealisable };
        let (late_events, late_times, total, last_time, steps, held_up) = Default::default();
        let found = KnockOn { late_events, late_times, total, last_time, steps, ending, held_up };
        let by_event = vec![None; system.own_events()];
        Ok(Self { system, timetable, choose, deadlines, state, busy_until, by_event, found })
    }

    fn finish(mut self, last_step: Option<u64>, control: &Control) -> Result<KnockOn> {
        let work = (self.system.states() + self.system.arc_count()) as u64;
        let budget = control.max_steps().unwrap_or(MOST_STEPS.min(MOST_WORK.div_ceil(work)));
        let start = self.state.clone();
        loop {
            let KnockOn { steps, ending, .. } = self.found;
            if ending == Ending::Open && self.busy_until <= steps {
                self.found.ending = Ending::OnTime;
                break;
            }
            let enough = if ending == Ending::Open { budget } else { STEPS_OF_A_PATTERN };
            if steps >= last_step.unwrap_or(enough) {
                break;
            }
            control.proceed()?;
            self.advance()?;
            control.report_progress(self.found.steps);
        }
        if self.found.ending == Ending::OnTime {
            let budget = self.found.steps + budget.div_ceil(SHARE_FOR_THE_HELD_UP);
            self.found.held_up = HeldUp::of(self.system, self.choose, &start, budget, control)?;
        }
        let mut late_events: Vec<_> = self.by_event.into_iter().flatten().collect();
        late_events.sort_by_key(|it| (-it.worst, it.worst_step));
        Ok(KnockOn { late_events, ..self.found })
    }

    fn advance(&mut self) -> Result<()> {
        let (system, choose, step) = (self.system, self.choose, self.found.steps + 1);
        let clock = self.timetable.period().checked_mul(Rational::new(step.into(), 1)?)?;
        let now = choose.next_state(system, step, &self.state)?;
        let has_time =
            |&&state: &&usize| state < system.own_events() && system.has_time(state, step);
        for &event in system.firing_order().iter().filter(has_time) {
            let within_period = now[event].checked_sub(clock)?;
            self.note_deadline(event, step, within_period)?;
            self.note_lateness(event, step, within_period, &now)?;
        }
        (self.state, self.found.steps) = (now, step);
        Ok(())
    }

    fn note_deadline(&mut self, event: usize, step: u64, time: Rational) -> Result<()> {
        let Some(deadlines) = self.deadlines.as_ref().filter(|it| it.is_missed(event, time)) else {
            return Ok(());
        };
        let tokens = deadlines.furthest_miss(event, time)?;
        self.busy_until = self.busy_until.max(step + u64::from(tokens));
        if self.found.ending == Ending::Open && deadlines.is_critical[event] {
            self.found.ending = Ending::Circulates(event);
        }
        Ok(())
    }

    fn note_lateness(
        &mut self,
        event: usize,
        step: u64,
        time: Rational,
        now: &[Rational],
    ) -> Result<()> {
        let Some(entry) = self.timetable.entry(event).filter(|&it| it < time) else {
            return Ok(());
        };
        debug_assert!(self.deadlines.as_ref().is_none_or(|it| it.is_missed(event, time)));
        let late = time.checked_sub(entry)?;
        self.found.late_times += 1;
        self.found.last_time = self.found.last_time.max(Some(now[event]));
        self.found.total = self.found.total.checked_add(late)?;
        let mut known = self.by_event[event].unwrap_or(LateEvent {
            event,
            first_step: step,
            last_step: step,
            total: Rational::ZERO,
            worst: Rational::ZERO,
            worst_step: step,
            through: None,
        });
        (known.last_step, known.total) = (step, known.total.checked_add(late)?);
        if late > known.worst {
            (known.worst, known.worst_step) = (late, step);
            known.through = self.holder(event, step, now)?;
        }
        self.by_event[event] = Some(known);
        Ok(())
    }

    /// The first arc from an event that accounts for the time of another.
    fn holder(&self, event: usize, step: u64, now: &[Rational]) -> Result<Option<Place>> {
        let system = self.system;
        for (arc, delay) in system.merged_arcs_into(event).zip(system.delays_into(event)) {
            if arc.wait.from < system.own_events() && system.term_has_time(delay.source, step) {
                let length = self.choose.length(system, &delay);
                if delay.source.value(now, Some(&self.state))?.checked_add(length)? == now[event] {
                    return Ok(Some(arc.taking(length)));
                }
            }
        }
        Ok(None)
    }
}
