//! The greatest value of some differences, by bisection on the level that runs exceed.
//!
//! Invariant: some run exceeds the low end of the bracket, and none exceeds its ceiling. The value
//! has no bound exactly if a run exceeds the [a priori bound](APrioriBound).

use super::{
    Hit, Query, SeparationEngine, WORK_BUDGET,
    instance::{LongRun, Union},
    survey::Sequel,
};
use crate::{
    Difference, Error, Obstacle, Rational, Result, Runs, Set, Witness,
    engines::{SearchResult, a_priori::APrioriBound, bracket::Bracket},
    proof::{
        bounds::{EndCertificate, Exceeded, SatStep},
        separation::Walks,
        starts::StartTable,
    },
    set::Row,
    verdict::{Escape, Extreme},
};

/// After a budget ran out, the search starts again with this many steps.
const FIRST_HORIZON: u64 = 1_000;
const FIRST_HORIZON_UNDER_MODES: u64 = 3;
/// Jumps can take a drift to any step, so it goes on to no more steps than these.
const FURTHEST_HORIZON: u64 = 1_000_000_000_000;
/// A level this much higher than a proof needs gives the rate of a drift to many digits.
const FOR_A_PRECISE_RATE: i128 = 1 << 16;

/// How a greatest value is looked for.
#[derive(Clone, Copy)]
pub(crate) enum Approach<'a> {
    /// By levels for all steps at once.
    Bisect,
    /// By more and more steps, after a bisection met this obstacle.
    Cover(&'a Obstacle),
}

impl SeparationEngine<'_> {
    /// The greatest value of `row` at the steps that count for `runs`. A proof is wanted if there
    /// are `starts` to keep its run's start in.
    pub(crate) fn greatest(
        &mut self,
        (row, runs): (Row, &Runs),
        approach: Approach,
        wants_witness: bool,
        starts: Option<&StartTable>,
    ) -> Result<(Extreme, EndCertificate)> {
        let a_priori = || APrioriBound::of(self.runs, self.denominator);
        let a_priori = self.shared.a_priori.get_or_init(a_priori).clone()?;
        let (first, last, bracket) = (runs.first_step(), runs.horizon(), Bracket::default());
        let mut it = Bisection { engine: self, a_priori, row, first, last, starts, bracket };
        match approach {
            Approach::Cover(obstacle) => Ok(it.cover(obstacle, wants_witness)),
            Approach::Bisect => it
                .search(wants_witness)
                .or_else(|error| Ok(it.unknown(it.engine.work.control.obstacle(error)?, None, 0))),
        }
    }
}

pub(super) struct Bisection<'a, 'b> {
    pub(super) engine: &'a mut SeparationEngine<'b>,
    pub(super) a_priori: APrioriBound,
    pub(super) row: Row<'a>,
    pub(super) first: u64,
    pub(super) last: Option<u64>,
    pub(super) starts: Option<&'a StartTable>,
    pub(super) bracket: Bracket,
}

impl Bisection<'_, '_> {
    fn cover(&mut self, obstacle: &Obstacle, wants_witness: bool) -> (Extreme, EndCertificate) {
        let (mut best, mut checked_through, starts) = (None, 0, self.starts.take());
        // As a rule it ends with the budget, and what it found until then stands.
        if let Ok(Some(top)) = self.cover_steps(&mut best, &mut checked_through) {
            self.starts = starts;
            self.engine.work.restart(self.engine.work.budget);
            if let Ok(found) = self.finite(top, None, wants_witness) {
                return found;
            }
        }
        self.unknown(obstacle.clone(), best, checked_through)
    }

    fn unknown(
        &self,
        obstacle: Obstacle,
        best: Option<i128>,
        checked_through: u64,
    ) -> (Extreme, EndCertificate) {
        let best = best.max(self.bracket.exceeded.map(|level| level + 1));
        let seen = best.and_then(|top| self.value(top).ok());
        (Extreme::Unknown { obstacle, checked_through, seen }, EndCertificate::Unknown)
    }

    /// Finds the `best` value up to a horizon, and walks on with it until a run exceeds it. That
    /// gives the next horizon. No run exceeds it up to the step `covered`. It is returned if no run
    /// ever does.
    fn cover_steps(&mut self, best: &mut Option<i128>, covered: &mut u64) -> Result<Option<i128>> {
        let (last, most) = (self.last, self.engine.work.control.max_steps());
        let mut horizon =
            self.first + if self.has_modes() { FIRST_HORIZON_UNDER_MODES } else { FIRST_HORIZON };
        horizon = most.filter(|&most| most >= self.first).map_or(horizon, |it| it.min(horizon));
        while horizon < last.unwrap_or(u64::MAX).min(self.first + FURTHEST_HORIZON) {
            (self.last, self.bracket) = (Some(horizon), Bracket::default());
            self.bracket.exceeded = best.map(|top| top - 1);
            let (Extreme::Finite { value, .. }, _) = self.search(false)? else { break };
            let top = value.scaled(self.engine.denominator)?;
            (*best, *covered, self.last) = (Some(top), horizon, last);
            if self.engine.work.budget.is_none() {
                // A limit on steps holds for each walk, and a bisection takes dozens of them.
                let dynamics = self.engine.runs.dynamics();
                let layer = (dynamics.arc_count() + dynamics.states() + 16) as u64;
                let budget = most.map_or(WORK_BUDGET, |steps| steps.saturating_mul(4 * layer));
                self.engine.work.restart(Some(budget));
            }
            let beyond = self.exceeding(top);
            *covered = horizon.max(self.engine.work.checked_through);
            let Some((hit, _)) = beyond? else { return Ok(Some(top)) };
            horizon = hit.reported_step()?.saturating_mul(2);
        }
        Ok(None)
    }

    fn search(&mut self, wants_witness: bool) -> Result<(Extreme, EndCertificate)> {
        if self.row.len() == 0 || !self.engine.has_runs()? {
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
        // The timetable's bound needs no walks, of which the least lateness has one for each event.
        if let Some(level) = guess.filter(|_| !self.has_modes() && self.is_past_the_start()) {
            self.bracket.learn(level, false);
        }
        if let Some(only) = self.row.iter().next().filter(|_| self.row.len() == 1)
            && let Some((instance, course)) =
                self.engine.course([only.left(), only.right()], self.first)
        {
            if let (&Sequel::Drifts(rate), None, None) = (&course.sequel, self.last, self.starts) {
                let drift = Escape::Drift { rate: Some(rate) };
                return Ok((Extreme::Unbounded(drift), EndCertificate::Unknown));
            }
            if let Some(top) = course.top(instance) {
                guess = Some(top + only.offset().scaled(self.engine.denominator)?);
            }
        }
        let holds = match guess {
            Some(level) if self.bracket.ceiling == Some(level) => true,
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
            // The value must not hang on whether its run is shown.
            Err(Error::MemoryBudget(_)) if wants_witness => {
                self.finite(top, exceeded.as_ref(), false)
            }
            found => found,
        }
    }

    /// Whether no time of the row lies before step 1 at a step that counts.
    fn is_past_the_start(&self) -> bool {
        let terms = self.row.iter().flat_map(|it| [it.left(), it.right()]);
        let mut origins = terms.filter_map(|term| self.engine.runs.dynamics().term_origin(term));
        origins.all(|(_, back)| (back as u64) < self.first)
    }

    /// The first step at which a run reaches the level, or exceeds it if `strict`.
    fn ask(&mut self, level: i128, strict: bool, wants_run: bool) -> Result<(Option<Hit>, Walks)> {
        let query = Query {
            union: Union::Reaching { row: self.row, strict },
            level,
            first: self.first,
            last: self.last,
            wants_run,
            ..Query::new(&[], self.engine.runs)
        };
        let surveyed = self.engine.surveyed(query);
        let (result, walks) = surveyed.map_or_else(|| self.engine.ask(query), Ok)?;
        Ok((if let SearchResult::Reached(hit) = result { Some(hit) } else { None }, walks))
    }

    pub(super) fn exceeding(&mut self, level: i128) -> Result<Option<(Hit, Walks)>> {
        let (hit, walks) = self.ask(level, true, false)?;
        self.bracket.learn(level, hit.is_some());
        Ok(hit.map(|hit| (hit, walks)))
    }

    /// Asks about levels that no finite greatest value can reach. If they hold, it has a ceiling.
    pub(super) fn without_bound(&mut self) -> Result<Option<(Extreme, EndCertificate)>> {
        if self.has_modes() && self.last.is_none() {
            return self.without_bound_in_any_order();
        }
        let steps = self.last.unwrap_or(self.first + self.a_priori.turn());
        let mut level = self.a_priori.within(steps.into(), self.row)?;
        let Some((mut hit, mut walks)) = self.exceeding(level)? else { return Ok(None) };
        let mut phases = Vec::new();
        if hit.free.is_none() {
            for difference in self.row.iter() {
                let needs = self.engine.phase_of_needs(difference.right())?;
                let last = needs.jumps.last().ok_or(Error::Internal("the needs have no phase"))?;
                level = level.max(self.a_priori.for_ever(last, self.row)?);
                phases.push(needs);
            }
            level = level.checked_mul(FOR_A_PRECISE_RATE).ok_or(Error::OutOfRange)?;
            let Some(far) = self.exceeding(level)? else { return Ok(None) };
            (hit, walks) = far;
        }
        let (walks, Hit { step, initial, target, free, .. }) = (hit.shown_by(walks), hit);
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
        let growth = &self.engine.shared.growth;
        let rate = |it: Difference| growth.drift(dynamics, [it.left(), it.right()], control);
        let alike = self.row.iter().filter(|it| it.right() == self.row.at(target).right());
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
        let is_plain = !wants_witness && starts.is_none() && !self.a_priori.has_strict_start;
        if let Some(hit) = exceeded.filter(|_| is_plain) {
            let step = Some(hit.reported_step()?);
            return Ok((Extreme::Finite { value, step, witness: None }, EndCertificate::Unknown));
        }
        let (mut hit, before) = self.ask(top, false, wants_witness)?;
        let (step, mut walks) = (hit.as_ref().map(Hit::reported_step).transpose()?, before.clone());
        let attained = step.is_some();
        // No run has the value, so the proof shows that one comes within a unit of it.
        if !attained && starts.is_some() {
            (hit, walks) = self.ask(top - 1, true, wants_witness)?;
        }
        let (mut witness, mut to) = (None, None);
        if let Some(hit) = hit {
            let (initial, target, walks) = (hit.initial, hit.target, hit.shown_by(walks));
            to = Some(SatStep { initial, target, step: hit.reported_step()?, walks });
            if wants_witness {
                let level = self.value(top - i128::from(!attained))?;
                let runs = self.engine.runs.clone().with_steps(self.first, self.last)?;
                self.engine.drop_walks();
                let run =
                    hit.replayed(&runs.reaching(Set::everything())?, self.engine.work.control)?;
                witness = run.map(|it| it.reaching(self.row, level, !attained)).transpose()?;
            }
        }
        let mut certificate = EndCertificate::Unknown;
        if let Some(starts) = starts {
            let to = to.ok_or(Error::Internal("a level that was exceeded is not any more"))?;
            let (above, beyond) = self.ask(top, true, false)?;
            debug_assert!(above.is_none(), "no run exceeds the ceiling");
            certificate = match witness.as_ref().map(|it| starts.keep(it)).transpose()? {
                Some(run) => EndCertificate::Finite { value, attained, run, before, beyond },
                None => EndCertificate::Walked { value, attained, to, before, beyond },
            };
        }
        // It waits while other ends are searched.
        let witness = witness.filter(|_| attained).map(Witness::stowed);
        Ok((Extreme::Finite { value, step, witness }, certificate))
    }

    fn has_modes(&self) -> bool {
        self.engine.runs.dynamics().order().is_some()
    }

    pub(super) fn value(&self, level: i128) -> Result<Rational> {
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
