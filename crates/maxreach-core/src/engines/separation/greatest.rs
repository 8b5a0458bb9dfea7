//! The greatest value of some differences, by bisection on the level that runs exceed.
//!
//! Invariant: some run exceeds the low end of the bracket, and none exceeds its ceiling. The value
//! has no bound exactly if a run exceeds the [a priori bound](APrioriBound).

use super::{Hit, Query, SeparationEngine, instance::LongRun};
use crate::{
    Constraint, Difference, Error, EventGraph, Place, Rational, Result, Runs,
    engines::{SearchResult, a_priori::APrioriBound, bracket::Bracket},
    proof::{
        bounds::{EndCertificate, Exceeded},
        separation::Walks,
        starts::StartTable,
    },
    spectral::Spectrum,
    verdict::{Escape, Extreme},
};

/// After a budget ran out, the extreme of this many steps is still worth reporting.
const STEPS_FOR_A_GLIMPSE: u64 = 1_000;
/// A level this much higher than a proof needs gives the rate of a drift to many digits.
const FOR_A_PRECISE_RATE: i128 = 1 << 16;

impl SeparationEngine<'_> {
    /// The greatest value of `row` at the steps that count for `runs`. A proof is wanted if there
    /// are `starts` to keep its run's start in.
    pub(crate) fn greatest(
        &mut self,
        row: &[Difference],
        runs: &Runs,
        wants_witness: bool,
        starts: Option<&StartTable>,
    ) -> Result<(Extreme, EndCertificate)> {
        let a_priori = || APrioriBound::of(self.runs, self.denominator);
        let a_priori = self.shared.a_priori.get_or_init(a_priori).clone()?;
        let (first, last, bracket) = (runs.first_step(), runs.horizon(), Bracket::default());
        Bisection { engine: self, a_priori, row, first, last, starts, bracket }.run(wants_witness)
    }
}

struct Bisection<'a, 'b> {
    engine: &'a mut SeparationEngine<'b>,
    a_priori: APrioriBound,
    row: &'a [Difference],
    first: u64,
    last: Option<u64>,
    starts: Option<&'a StartTable>,
    bracket: Bracket,
}

impl Bisection<'_, '_> {
    fn run(mut self, wants_witness: bool) -> Result<(Extreme, EndCertificate)> {
        let obstacle = match self.search(wants_witness) {
            Ok(found) => return Ok(found),
            Err(error) => self.engine.work.control.obstacle(error)?,
        };
        let mut seen = self.bracket.exceeded.and_then(|level| self.value(level + 1).ok());
        let (mut checked_through, glimpse) = (0, self.first + STEPS_FOR_A_GLIMPSE);
        if self.last.is_none_or(|last| last > glimpse) {
            (self.last, self.bracket) = (Some(glimpse), Bracket::default());
            self.engine.work.restart(self.engine.work.budget);
            if let Ok((Extreme::Finite { value, .. }, _)) = self.search(wants_witness) {
                (seen, checked_through) = (seen.max(Some(value)), glimpse);
            }
        }
        Ok((Extreme::Unknown { obstacle, checked_through, seen }, EndCertificate::Unknown))
    }

    fn search(&mut self, wants_witness: bool) -> Result<(Extreme, EndCertificate)> {
        if self.row.is_empty() || !self.engine.has_runs()? {
            return Ok((Extreme::NoValue, EndCertificate::NoValue));
        }
        let mut guess = Some(i128::MIN);
        for (target, difference) in self.row.iter().enumerate() {
            let offset = difference.offset().scaled(self.engine.denominator)?;
            guess = match self.engine.long_run(difference.left(), difference.right())? {
                Some(LongRun::Overruns) if self.last.is_none() => return Ok(self.overrun(target)),
                Some(LongRun::AtMost(most)) => guess.map(|others| others.max(most + offset)),
                _ => None,
            };
        }
        let holds = match guess {
            Some(level) => self.exceeding(level)?.is_none(),
            None => false,
        };
        if !holds && let Some(unbounded) = self.without_bound()? {
            return Ok(unbounded);
        }
        let (mut bracket, mut exceeded) = (self.bracket, None);
        let top = bracket.close(guess.unwrap_or(0), |level| {
            let hit = self.exceeding(level)?;
            Ok::<_, Error>(hit.map(|(hit, _)| exceeded = Some(hit)).is_some())
        })?;
        match self.finite(top, exceeded.as_ref(), wants_witness) {
            // Only a proof needs the run, and the value must not hang on whether it is shown.
            Err(Error::MemoryBudget(_)) if self.starts.is_none() => {
                self.finite(top, exceeded.as_ref(), false)
            }
            found => found,
        }
    }

    /// The first step at which a run reaches the level, or exceeds it if `strict`.
    fn ask(&mut self, level: i128, strict: bool, wants_run: bool) -> Result<(Option<Hit>, Walks)> {
        let compare = if strict { Constraint::more_than } else { Constraint::at_least };
        let each = |it: &Difference| compare(it.left(), it.right(), -it.offset());
        let constraints = &self.row.iter().map(each).collect::<Vec<_>>();
        let query = Query { constraints, level, first: self.first, last: self.last, wants_run };
        let (result, walks) = self.engine.ask(query)?;
        Ok((if let SearchResult::Reached(hit) = result { Some(hit) } else { None }, walks))
    }

    fn exceeding(&mut self, level: i128) -> Result<Option<(Hit, Walks)>> {
        let (hit, walks) = self.ask(level, true, false)?;
        self.bracket.learn(level, hit.is_some());
        Ok(hit.map(|hit| (hit, walks)))
    }

    /// Asks about levels that no finite greatest value can reach. If they hold, it has a ceiling.
    fn without_bound(&mut self) -> Result<Option<(Extreme, EndCertificate)>> {
        let steps = self.last.unwrap_or(self.first + self.a_priori.turn());
        let mut level = self.a_priori.within(steps.into(), self.row)?;
        let Some((mut hit, mut walks)) = self.exceeding(level)? else { return Ok(None) };
        let mut phases = Vec::new();
        if hit.free.is_none() {
            for difference in self.row {
                let needs = self.engine.phase_of_needs(difference.right())?;
                let last = needs.jumps.last().ok_or(Error::Internal("the needs have no phase"))?;
                level = level.max(self.a_priori.for_ever(last, self.row)?);
                phases.push(needs);
            }
            level = level.checked_mul(FOR_A_PRECISE_RATE).ok_or(Error::OutOfRange)?;
            let Some(far) = self.exceeding(level)? else { return Ok(None) };
            (hit, walks) = far;
        }
        let Hit { step, initial, target, free, .. } = hit;
        let opened = Exceeded { level: self.value(level)?, initial, target, step, walks };
        Ok(Some(match free {
            Some((ahead, behind)) => (
                Extreme::Unbounded(Escape::FreeStart { ahead, behind }),
                EndCertificate::FreeStart(opened),
            ),
            None => {
                let rate = simplest_near(opened.level, step);
                let certificate =
                    EndCertificate::Drifts { opened, needs: phases.swap_remove(target) };
                (Extreme::Unbounded(Escape::Drift { rate }), certificate)
            }
        }))
    }

    fn overrun(&self, target: usize) -> (Extreme, EndCertificate) {
        let (dynamics, control) = (self.engine.runs.dynamics(), self.engine.work.control);
        let slowest = self.engine.shared.slowest.get_or_init(|| {
            let into = |to| {
                dynamics.arcs_into(to).map(move |it| Place::new(it.from, to, it.upper, it.tokens))
            };
            let graph = EventGraph::new(dynamics.nodes(), (0..dynamics.nodes()).flat_map(into));
            Spectrum::of_graph(&graph.ok()?, control).ok()
        });
        let rate = |it: &Difference| {
            let time =
                |term| slowest.as_ref()?.cycle_times()[dynamics.term_origin(term)?.0].finite();
            time(it.left())?.checked_sub(time(it.right())?).ok()
        };
        let alike = self.row.iter().filter(|it| it.right() == self.row[target].right());
        (
            Extreme::Unbounded(Escape::Drift { rate: alike.filter_map(rate).max() }),
            EndCertificate::Overruns { target },
        )
    }

    /// `exceeded` is the first step with a value above `top − 1`, if that is known.
    fn finite(
        &mut self,
        top: i128,
        exceeded: Option<&Hit>,
        wants_witness: bool,
    ) -> Result<(Extreme, EndCertificate)> {
        let (value, starts) = (self.value(top)?, self.starts);
        let wants_run = wants_witness || starts.is_some();
        if let Some(hit) = exceeded.filter(|_| !wants_run && !self.a_priori.has_strict_start) {
            let step = Some(hit.reported_step()?);
            return Ok((Extreme::Finite { value, step, witness: None }, EndCertificate::Unknown));
        }
        let (mut hit, before) = self.ask(top, false, wants_run)?;
        let step = hit.as_ref().map(Hit::reported_step).transpose()?;
        // No run has the value, so the proof shows one that comes within a unit of it.
        if step.is_none() && starts.is_some() {
            let lost = Error::Internal("a level that was exceeded is not any more");
            hit = Some(self.ask(top - 1, true, true)?.0.ok_or(lost)?);
        }
        let mut witness = None;
        if let Some(hit) = hit.filter(|_| wants_run) {
            let level = self.value(top - i128::from(step.is_none()))?;
            let target = Difference::any_reaching(self.row, level, step.is_none())?;
            let runs = self.engine.runs.clone().with_steps(self.first, self.last)?;
            witness = hit.replayed(&runs.reaching(target)?, self.engine.work.control)?;
        }
        let certificate = match starts.zip(witness.as_ref()) {
            Some((starts, witness)) => {
                let (run, (above, beyond)) = (starts.keep(witness)?, self.ask(top, true, false)?);
                debug_assert!(above.is_none(), "no run exceeds the ceiling");
                EndCertificate::Finite { value, attained: step.is_some(), run, before, beyond }
            }
            None => EndCertificate::Unknown,
        };
        let witness = witness.filter(|_| wants_witness && step.is_some());
        Ok((Extreme::Finite { value, step, witness }, certificate))
    }

    fn value(&self, level: i128) -> Result<Rational> {
        Rational::new(level, self.engine.denominator)
    }
}

/// The simple fraction that `distance / steps` is very near to, by its continued fraction.
fn simplest_near(distance: Rational, steps: u128) -> Option<Rational> {
    const NEGLIGIBLE: i128 = 1 << 20;
    let below = i128::try_from(steps).ok()?.checked_mul(distance.denominator())?;
    let (mut rest, mut before, mut now) =
        ((distance.numerator(), below), (0_i128, 1_i128), (1_i128, 0_i128));
    while rest.1 > 0 {
        let whole = rest.0 / rest.1;
        // The next term changes the fraction by about one part in this product.
        if whole.saturating_mul(now.0).saturating_mul(now.1) > NEGLIGIBLE {
            break;
        }
        let next = |now: i128, before: i128| whole.checked_mul(now)?.checked_add(before);
        (before, now) = (now, (next(now.0, before.0)?, next(now.1, before.1)?));
        rest = (rest.1, rest.0 % rest.1);
    }
    Rational::new(now.0, now.1).ok()
}
