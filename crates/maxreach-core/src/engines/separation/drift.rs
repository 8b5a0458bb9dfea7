//! Whether a difference has a bound under modes.
//!
//! No level is known that only an unbounded one exceeds. So the level rises until it holds, and the
//! cycles of each run that exceeds it are tried: repeated for ever, each is a system with no modes.
//! A slow drift would need long runs to show, so an order that cannot keep the period is tried first.

use super::{SeparationEngine, greatest::Bisection};
use crate::{
    Error, Rational, Result,
    engines::{a_priori::APrioriBound, bracket::Bracket},
    proof::{
        bounds::{EndCertificate, Exceeded},
        separation::Cycle,
    },
    set::Row,
    spectral::WorstOrder,
    verdict::{Escape, Extreme},
};

/// The operations for one cycle, for each arc of its lap and beside those.
const PER_ARC: u64 = 1 << 12;
const FOR_A_CYCLE: u64 = 1 << 22;

impl Bisection<'_, '_> {
    /// `None` if there is a bound. The bracket then has a ceiling.
    pub(super) fn without_bound_in_any_order(
        &mut self,
    ) -> Result<Option<(Extreme, EndCertificate)>> {
        let mut stride = self.engine.runs.dynamics().magnitude(self.engine.denominator)?.max(1);
        let mut level = self.bracket.exceeded.unwrap_or(0).max(0);
        let mut tried = Vec::from_iter(self.overrunning_order());
        if let Some(found) = tried.first().map(|it| self.drift(it)).transpose()?.flatten() {
            return Ok(Some(found));
        }
        for round in 0.. {
            level = level.checked_add(stride).ok_or(Error::OutOfRange)?;
            stride = stride.saturating_mul(2);
            let Some((hit, walks)) = self.exceeding(level)? else { break };
            if let Some((ahead, behind)) = hit.free {
                let (initial, target, step) = (hit.initial, hit.target, hit.step);
                let opened = Exceeded {
                    level: self.value(level)?,
                    initial,
                    target,
                    step,
                    walks: hit.shown_by(walks),
                };
                let escape = Escape::FreeStart { ahead, behind };
                return Ok(Some((Extreme::Unbounded(escape), EndCertificate::FreeStart(opened))));
            }
            // A short run seldom shows the cycle that drifts the fastest.
            for cycle in hit.cycles.into_iter().filter(|_| round > 1) {
                if !tried.contains(&cycle)
                    && let Some(found) = self.drift(&cycle)?
                {
                    return Ok(Some(found));
                }
                tried.push(cycle);
            }
        }
        Ok(None)
    }

    /// The worst order, if it is slower than a timetable's period. An only order needs no such guess.
    fn overrunning_order(&self) -> Option<Cycle> {
        let (whole, control) = (self.engine.runs.dynamics(), self.engine.work.control);
        let find = || {
            let period = whole.timetable()?.period();
            if whole.order()?.without_choice().is_some_and(|(first, _)| first.is_empty()) {
                return None;
            }
            let worst = WorstOrder::of(whole, None, control).ok()??;
            let modes = worst.modes().to_vec();
            (worst.cycle_time() > Some(period)).then_some(Cycle { period: modes.len(), modes })
        };
        self.engine.shared.overrunning_order.get_or_init(find).clone()
    }

    fn drift(&mut self, cycle: &Cycle) -> Result<Option<(Extreme, EndCertificate)>> {
        let (control, denominator) = (self.engine.work.control, self.engine.denominator);
        let control = &control.without_progress();
        let mut spent = 0;
        let row = Vec::from_iter(self.row.iter());
        let found = cycle.question(self.engine.runs.dynamics(), &row).and_then(|(runs, row)| {
            let (engine, row) =
                (&mut SeparationEngine::new(&runs, denominator, control), Row::of(&row));
            let arcs = runs.dynamics().arc_count() as u64;
            engine.work.restart(Some(FOR_A_CYCLE + PER_ARC * arcs));
            let (a_priori, bracket) = (APrioriBound::of(&runs, denominator)?, Bracket::default());
            let mut lap =
                Bisection { engine, a_priori, row, first: 1, last: None, starts: None, bracket };
            let found = lap.without_bound();
            spent = engine.work.done() + 64 * arcs;
            found
        });
        let found = match found {
            // In a very large order, that a cycle can go on for ever may take too long to show.
            Err(Error::BadWitness(_)) => None,
            found => found.or_else(|error| control.obstacle(error).map(|_| None))?,
        };
        let Some((Extreme::Unbounded(Escape::Drift { rate }), evidence)) = found else {
            return self.engine.work.spend(spent as usize).map(|()| None);
        };
        let steps = Rational::from(cycle.period as i64);
        let escape = Escape::Drift { rate: rate.and_then(|it| it.checked_div(steps).ok()) };
        let evidence = EndCertificate::InCycle { cycle: cycle.clone(), drifts: evidence.into() };
        Ok(Some((Extreme::Unbounded(escape), evidence)))
    }
}
