//! Whether a difference has a bound under modes.
//!
//! No level is known that only an unbounded one exceeds. So the level rises until it holds, and the
//! cycles of each run that exceeds it are tried: repeated for ever, each is a system with no modes.

use super::{SeparationEngine, greatest::Bisection};
use crate::{
    Error, Rational, Result,
    engines::{a_priori::APrioriBound, bracket::Bracket},
    proof::{
        bounds::{EndCertificate, Exceeded},
        separation::Cycle,
    },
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
        let (mut level, mut tried) = (self.bracket.exceeded.unwrap_or(0).max(0), Vec::new());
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

    fn drift(&mut self, cycle: &Cycle) -> Result<Option<(Extreme, EndCertificate)>> {
        let (control, denominator) = (self.engine.work.control, self.engine.denominator);
        let control = &control.without_progress();
        let mut spent = 0;
        let found =
            cycle.question(self.engine.runs.dynamics(), self.row).and_then(|(runs, row)| {
                let (engine, row) =
                    (&mut SeparationEngine::new(&runs, denominator, control), &row[..]);
                let arcs = runs.dynamics().arc_count() as u64;
                engine.work.restart(Some(FOR_A_CYCLE + PER_ARC * arcs));
                let (a_priori, bracket) =
                    (APrioriBound::of(&runs, denominator)?, Bracket::default());
                let mut lap = Bisection {
                    engine,
                    a_priori,
                    row,
                    first: 1,
                    last: None,
                    starts: None,
                    bracket,
                };
                let found = lap.without_bound();
                spent = engine.work.done() + 64 * arcs;
                found
            });
        let found = found.or_else(|error| control.obstacle(error).map(|_| None))?;
        let Some((Extreme::Unbounded(Escape::Drift { rate }), evidence)) = found else {
            return self.engine.work.spend(spent as usize).map(|()| None);
        };
        let steps = Rational::from(cycle.period as i64);
        let escape = Escape::Drift { rate: rate.and_then(|it| it.checked_div(steps).ok()) };
        let evidence = EndCertificate::InCycle { cycle: cycle.clone(), drifts: evidence.into() };
        Ok(Some((Extreme::Unbounded(escape), evidence)))
    }
}
