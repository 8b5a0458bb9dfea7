//! Knock-on delay for a person: the sum, each step, and the events that are hit hardest.

use std::io::Write;

use super::Spread;
use crate::{
    Rational, Result,
    report::activity::Activities,
    show::{
        fact,
        table::Table,
        text::{counted, grouped, printable},
    },
};

const MOST_STEPS: usize = 20;
const MOST_EVENTS: usize = 20;

impl Spread<'_> {
    pub(in crate::report::simulate) fn write(self, out: &mut dyn Write) -> Result<()> {
        fact(out, "Knock-on delay", &self.summary())?;
        writeln!(out, "{}", printable(&self.outlook()))?;
        if self.found.late_events().is_empty() {
            return Ok(());
        }
        self.write_steps(out)?;
        self.write_events(out)
    }

    pub(super) fn summary(self) -> String {
        let events = counted(self.found.late_events().len(), "event");
        let times = counted(self.found.late_times() as usize, "time");
        format!("{events} late, {times} in all, by {} together.", self.found.total())
    }

    fn write_steps(self, out: &mut dyn Write) -> Result<()> {
        let mut table = Table::new(["step", "late events", "worst", "total"], &[]);
        for step in self.late_times(self.run.question.start("simulating")).take(MOST_STEPS) {
            let (step, all) = step?;
            let worst = all.iter().map(|it| it.late).max().unwrap_or_default();
            let total = all.iter().try_fold(Rational::ZERO, |sum, it| sum.checked_add(it.late))?;
            table.push([grouped(step), grouped(all.len()), worst.to_string(), total.to_string()]);
        }
        writeln!(out)?;
        table.write(out)?;
        let last = self.found.last_step().unwrap_or(0) as usize;
        if let more @ 1.. = last.saturating_sub(MOST_STEPS) {
            writeln!(out, "… and {}; --plot draws them all.", counted(more, "more step"))?;
        }
        Ok(())
    }

    /// Of events that are equally late, the earlier comes first, so that causes precede effects.
    fn write_events(self, out: &mut dyn Write) -> Result<()> {
        let (model, all) = (&self.run.model, self.found.late_events());
        let timed = all.iter().map(|it| Ok((it, self.due(it.event, it.worst_step)?)));
        let mut timed = timed.collect::<Result<Vec<_>>>()?;
        timed.sort_by_key(|&(it, due)| (-it.worst, due));
        let activities = Activities::of(model);
        let mut table = Table::new(["event", "worst", "at step", "due", "through"], &[0, 4]);
        for (it, due) in timed.into_iter().take(MOST_EVENTS) {
            let through =
                it.through.map_or("the one-off delay".into(), |arc| activities.way_in(&arc));
            let (name, step) = (model.short_name(it.event), grouped(it.worst_step));
            table.push([name, it.worst.to_string(), step, due.to_string(), through]);
        }
        writeln!(out)?;
        table.write(out)?;
        if let more @ 1.. = all.len().saturating_sub(MOST_EVENTS) {
            writeln!(out, "… and {}; --json lists them all.", counted(more, "more event"))?;
        }
        Ok(())
    }
}
