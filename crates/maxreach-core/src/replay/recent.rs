//! Which sets a run is in at its last steps.

use super::{Witness, advance::Stepper};
use crate::{Control, Pattern, Rational, Result, Set};

impl Witness {
    /// The steps from `since` to its end at which the run is in a set.
    pub fn steps_in(&self, set: &Set, since: u64, control: &Control) -> Result<Vec<u64>> {
        let mut steps = Vec::new();
        self.visit(since, control, |step, now, before| {
            steps.extend(set.contains_in(now, before, self.modes_through(step))?.then_some(step));
            Ok(())
        })?;
        Ok(steps)
    }

    /// Whether it matches a pattern at its end.
    pub(super) fn matches(&self, pattern: &Pattern, control: &Control) -> Result<bool> {
        let (sets, since) = (pattern.sets(), pattern.first_read(self.step));
        let mut seen = vec![Vec::new(); sets.len()];
        self.visit(since, control, |step, now, before| {
            let (mut both, modes) = (sets.iter().zip(&mut seen), self.modes_through(step));
            both.try_for_each(|(set, seen)| {
                set.contains_in(now, before, modes).map(|it| seen.push(it))
            })
        })?;
        let at_end = pattern.truth(self.step..self.step + 1, &mut |set, steps| {
            steps.map(|step| seen[set][(step - since) as usize]).collect()
        });
        Ok(at_end == [true])
    }

    fn modes_through(&self, step: u64) -> &[usize] {
        self.modes.get(..step as usize).unwrap_or_default()
    }

    /// Visits each step from `since` on, with its state and the one before.
    fn visit(
        &self,
        since: u64,
        control: &Control,
        mut visit: impl FnMut(u64, &[Rational], Option<&[Rational]>) -> Result<()>,
    ) -> Result<()> {
        if since == 0 {
            visit(0, self.start(), None)?;
        }
        let (mut steps, done) = (since.max(1)..=self.step, since.saturating_sub(1).min(self.step));
        let Some(raised) = self.raised() else {
            let state = |step| &self.states[step as usize][..];
            return steps.try_for_each(|step| visit(step, state(step), Some(state(step - 1))));
        };
        let (stepper, start) = Stepper::new(
            (&self.dynamics, &self.modes),
            self.dynamics.given_matrix(),
            self.start(),
            raised,
        )?;
        let through = |step| raised.partition_point(|it| it.step <= step);
        let times = |state: &[i128]| state.iter().map(|&it| stepper.time(it)).collect::<Vec<_>>();
        let mut state = stepper.advance(start, done, &raised[..through(done)], control)?;
        let mut before = times(&state);
        for step in steps {
            control.proceed()?;
            let own = &raised[through(step - 1)..through(step)];
            state = stepper.observed_steps(state, (step - 1, 1), own, control, |_| ())?;
            let now = times(&state);
            visit(step, &now, Some(&before))?;
            before = now;
        }
        Ok(())
    }
}
