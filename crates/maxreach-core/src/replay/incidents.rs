//! The delays of a run that must be longer than their shortest.
//!
//! A time that is later than all its arrivals at their shortest takes one longer delay, unless a
//! window allows it. No other time takes any, so no choice of delays gives the run with fewer.

use std::collections::HashMap;

use super::{Leg, Raised, Witness, advance::Stepper};
use crate::{Control, Error, Rational, Result, system::Limit};

impl Witness {
    /// The [incidents](crate::Incidents) that the run takes, step by step.
    pub fn incidents(&self, control: &Control) -> Result<Vec<Leg>> {
        match self.dynamics.limit() {
            Some(limit) => self.incidents_under(limit, control),
            None => self.incidents_under(&Limit::none(&self.dynamics), control),
        }
    }

    /// The incidents of the first tally that has more than the limit allows.
    pub(crate) fn excess(&self, limit: &Limit, control: &Control) -> Result<Option<Vec<Leg>>> {
        let (mut all, mut counts) = (self.incidents_under(limit, control)?, HashMap::new());
        let tally = |leg: &Leg| limit.tally(leg.to, leg.step);
        all.iter().for_each(|leg| *counts.entry(tally(leg)).or_insert(0_u64) += 1);
        let over = all.iter().map(tally).find(|it| counts[it] > limit.most().into());
        all.retain(|leg| Some(tally(leg)) == over);
        Ok(over.map(|_| all))
    }

    fn incidents_under(&self, limit: &Limit, control: &Control) -> Result<Vec<Leg>> {
        let mut found = Vec::new();
        let Some(raised) = self.raised() else {
            for (step, pair) in (1..).zip(self.states.windows(2)) {
                for &node in self.dynamics.node_order() {
                    let time = |state: usize, is_before: bool| pair[usize::from(!is_before)][state];
                    found.extend(self.incident(limit, (node, step), time)?);
                }
            }
            return Ok(found);
        };
        // The states around the last step are at hand, so only earlier steps are run again.
        let (earlier, last) = raised.split_at(raised.partition_point(|it| it.step < self.step));
        if !earlier.is_empty() {
            found = self.incidents_at(earlier, limit, control)?;
        }
        for late in last {
            let states = [self.end(), self.before_end().ok_or(Error::NoPreviousStep)?];
            let time = |state: usize, is_before: bool| states[usize::from(is_before)][state];
            found.extend(self.incident(limit, (late.node, late.step), time)?);
        }
        Ok(found)
    }

    /// Those behind the first of its raised times.
    fn incidents_at(
        &self,
        raised: &[Raised],
        limit: &Limit,
        control: &Control,
    ) -> Result<Vec<Leg>> {
        let (stepper, mut now) =
            Stepper::new((&self.dynamics, &self.modes), None, self.start(), raised)?;
        let (mut found, mut done) = (Vec::new(), 0);
        for own in raised.chunk_by(|a, b| a.step == b.step) {
            control.proceed()?;
            let step = own[0].step;
            let before =
                stepper.observed_steps(now, (done, step - 1 - done), &[], control, |_| ())?;
            now = stepper.observed_steps(before.clone(), (step - 1, 1), own, control, |_| ())?;
            let time = |state: usize, is_before| {
                stepper.time(if is_before { &before } else { &now }[state])
            };
            for late in own {
                found.extend(self.incident(limit, (late.node, step), time)?);
            }
            done = step;
        }
        Ok(found)
    }

    /// `time(state, is_before)` is that of a state at the step, or at the one before.
    fn incident(
        &self,
        limit: &Limit,
        (to, step): (usize, u64),
        time: impl Fn(usize, bool) -> Rational,
    ) -> Result<Option<Leg>> {
        let (system, now, mut longer) = (self.dynamics_at(step), time(to, false), None::<Leg>);
        for (arc, delay) in system.merged_arcs_into(to).zip(system.delays_into(to)) {
            let source = delay.source.event().filter(|_| system.term_has_time(delay.source, step));
            let Some(source) = source else { continue };
            let (wait, delay) = (arc.wait, now.checked_sub(time(source, arc.wait.tokens > 0))?);
            if delay <= if limit.counts(&wait) { wait.lower } else { wait.upper } {
                return Ok(None);
            }
            let id = arc.taking(delay).id;
            longer = longer.or((delay <= wait.upper).then_some(Leg {
                wait,
                to,
                step,
                delay,
                time: now,
                id,
            }));
        }
        match longer {
            None if system.has_time(to, step) => Err(Error::Internal("nothing explains a time")),
            longer => Ok(longer),
        }
    }
}
