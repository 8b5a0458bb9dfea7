//! Draws a limit on incidents, and constraints that it takes a few of them to meet.

use maxreach_core::Incidents;

use super::{
    Draft,
    case::{Atom, Quantity, Time},
};

impl Draft {
    /// `None` if no delay is an interval.
    pub(super) fn draw_limit(&mut self) -> Option<()> {
        let uncertain = self.case.arcs.iter().filter(|arc| arc.width > 0);
        let mut exposed: Vec<_> = uncertain.map(|arc| arc.to).collect();
        exposed.sort_unstable();
        exposed.dedup();
        let others = exposed.len().checked_sub(1)? as u32;
        self.case.limit = Some(match self.one_in(3) && others > 0 {
            // With one for each event, a limit per step rules nothing out.
            true => Incidents::at_most_per_step(self.pick(&[0, 1, 1, 1, 1, 1, 2, 3]).min(others)),
            false => Incidents::at_most(self.pick(&[0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 5])),
        });
        Some(())
    }

    /// One that a run with no incident misses, and one with no limit is likely to meet.
    pub(super) fn atom_past_the_limit(&mut self, quantity: Quantity) -> Option<Atom> {
        let step =
            (self.case.from + self.rng.u64(1..=4)).min(self.case.horizon.unwrap_or(u64::MAX));
        let (mode, step) = (self.rng.usize(..self.case.modes.max(1)), step as usize);
        let [calm, worst] = [0, 1].map(|widths| self.rough_run(mode, step, widths));
        let value = |late: &[Vec<Option<i64>>], early: &[Vec<Option<i64>>]| {
            let at =
                |run: &[Vec<Option<i64>>], it: Time| run[step.saturating_sub(it.back)][it.event];
            let lateness = |event| Some(late[step][event]? - self.rough_schedule(event, step)?);
            match quantity {
                Quantity::Time(time) => at(late, time),
                Quantity::Gap(left, right) => Some(at(late, left)? - at(early, right)?),
                Quantity::Late(event) => lateness(event),
                Quantity::AnyLate => (0..self.case.events).filter_map(lateness).max(),
                Quantity::Mode => None,
            }
        };
        let (usual, most, least) =
            (value(&calm, &calm)?, value(&worst, &calm)?, value(&calm, &worst)?);
        let is_gap = matches!(quantity, Quantity::Gap(..));
        // The two times of a gap mostly move together, so it stays far from its ends.
        let room = |end: i64| if is_gap { end.min(4 * self.grain) } else { end };
        let (above, below) = (room(most - usual), room(usual - least));
        let (relations, bound) = match below > 0 && self.rng.u8(..3) == 0 {
            true => (["<=", "<=", "<", "="], usual - self.rng.i64(below / 2..=below)),
            false => ([">=", ">=", ">", "="], usual + self.rng.i64(above / 2..=above)),
        };
        Some(Atom { quantity, relation: self.pick(&relations), bound })
    }

    /// The times by step in one mode, from a level start, with so many widths added to each delay.
    fn rough_run(&self, mode: usize, last: usize, widths: i64) -> Vec<Vec<Option<i64>>> {
        let (events, arcs) = (0..self.case.events, self.case.arcs_in(mode));
        let mut run =
            vec![Vec::from_iter(events.clone().map(|it| self.rough_schedule(it, 0).or(Some(0))))];
        for step in 1..=last {
            run.push(events.clone().map(|event| self.rough_schedule(event, step)).collect());
            // So many rounds reach the end of any chain of tokenless arcs.
            for arc in events.clone().flat_map(|_| &arcs) {
                let source = run[step.saturating_sub(arc.tokens)][arc.from];
                let arrival = source.map(|time| time + arc.delay + widths * arc.width);
                run[step][arc.to] = run[step][arc.to].max(arrival);
            }
        }
        run
    }

    fn rough_schedule(&self, event: usize, step: usize) -> Option<i64> {
        let entry = self.case.entries.iter().find(|entry| entry.event == event)?;
        Some(entry.time + self.case.period * step as i64)
    }
}
