//! The greatest value of some differences, by the separation engine.

use super::{Escape, Extreme, a_priori::APrioriBound, bracket::Bracket};
use crate::{
    Difference, Error, EventGraph, Place, Rational, Result,
    engines::separation::{DifferenceConstraint, Hit, Inquiry, Outlook, Reply, Seeker, Sighting},
    proof::{
        bounds::{EndCertificate, Exceeded},
        separation::Walks,
        starts::StartTable,
    },
    spectral::Spectrum,
};

/// After a budget ran out, the extreme of this many steps is still worth reporting.
const STEPS_FOR_A_GLIMPSE: u64 = 1_000;
/// A level this much higher than a proof needs gives the rate of a drift to many digits.
const FOR_A_PRECISE_RATE: i128 = 1 << 16;

/// What the searches for all quantities over the same runs share.
pub(crate) struct Commons<'a> {
    pub(crate) reach: APrioriBound,
    pub(crate) wants_witness: bool,
    /// Where a proof keeps its starts, if one is wanted.
    pub(crate) starts: Option<&'a StartTable>,
    /// The cycle times at the longest delays, once some lateness has no bound.
    pub(crate) slowest: std::sync::OnceLock<Option<Spectrum>>,
}

pub(crate) struct Climb<'a, 'b> {
    commons: &'a Commons<'a>,
    seeker: &'a mut Seeker<'b>,
    row: &'a [Difference],
    first: u64,
    last: Option<u64>,
    bracket: Bracket,
}

impl<'a, 'b> Climb<'a, 'b> {
    pub(crate) fn new(
        commons: &'a Commons<'a>,
        seeker: &'a mut Seeker<'b>,
        row: &'a [Difference],
        (first, last): (u64, Option<u64>),
    ) -> Self {
        Self { commons, seeker, row, first, last, bracket: Bracket::default() }
    }

    pub(crate) fn greatest(mut self) -> Result<(Extreme, EndCertificate)> {
        let obstacle = match self.search() {
            Ok(found) => return Ok(found),
            Err(error) => self.seeker.work.control.obstacle(error)?,
        };
        let mut seen = self.bracket.exceeded.and_then(|level| self.value(level + 1).ok());
        let (mut checked_through, glimpse) = (0, self.first + STEPS_FOR_A_GLIMPSE);
        if self.last.is_none_or(|last| last > glimpse) {
            (self.last, self.bracket) = (Some(glimpse), Bracket::default());
            self.seeker.work.renew();
            if let Ok((Extreme::Finite { value, .. }, _)) = self.search() {
                (seen, checked_through) = (seen.max(Some(value)), glimpse);
            }
        }
        Ok((Extreme::Unknown { obstacle, checked_through, seen }, EndCertificate::Unknown))
    }

    fn search(&mut self) -> Result<(Extreme, EndCertificate)> {
        if self.row.is_empty() || !self.seeker.has_runs()? {
            return Ok((Extreme::NoValue, EndCertificate::NoValue));
        }
        let mut guess = Some(i128::MIN);
        for (target, difference) in self.row.iter().enumerate() {
            let offset = difference.offset().scaled(self.seeker.separator.denominator())?;
            guess = match self.seeker.outlook(difference.left(), difference.right())? {
                Some(Outlook::Overruns) if self.last.is_none() => return Ok(self.overrun(target)),
                Some(Outlook::AtMost(most)) => guess.map(|others| others.max(most + offset)),
                _ => None,
            };
        }
        let holds = match guess {
            Some(level) => self.seen_beyond(level)?.is_none(),
            None => false,
        };
        if !holds && let Some(unbounded) = self.without_bound()? {
            return Ok(unbounded);
        }
        let (mut bracket, mut first_step) = (self.bracket, None);
        let top = bracket.close(guess.unwrap_or(0), |level| {
            let hit = self.seen_beyond(level)?;
            first_step = hit.as_ref().map(|(hit, _)| hit.step).or(first_step);
            Ok::<_, Error>(hit.is_some())
        })?;
        match self.finite(top, first_step, self.commons.wants_witness) {
            // Only a proof needs the run, and the value must not hang on whether it is shown.
            Err(Error::MemoryBudget(_)) if self.commons.starts.is_none() => {
                self.finite(top, first_step, false)
            }
            found => found,
        }
    }

    fn ask(&mut self, level: i128, strict: bool, wants_run: bool) -> Result<Reply> {
        let excesses = &DifferenceConstraint::of_row(
            self.row,
            level,
            strict,
            self.seeker.separator.denominator(),
        )?;
        self.seeker.ask(Inquiry { excesses, first: self.first, last: self.last, wants_run })
    }

    fn seen_beyond(&mut self, level: i128) -> Result<Option<(Hit, Walks)>> {
        let Reply { sighting, walks } = self.ask(level, true, false)?;
        self.bracket.learn(level, matches!(sighting, Sighting::Seen(_)));
        Ok(match sighting {
            Sighting::Seen(hit) => Some((hit, walks)),
            Sighting::Never(_) | Sighting::Horizon(_) => None,
        })
    }

    /// Asks about levels that no finite greatest value can reach. If they hold, it has a ceiling.
    fn without_bound(&mut self) -> Result<Option<(Extreme, EndCertificate)>> {
        let steps = self.last.unwrap_or(self.first + self.commons.reach.turn());
        let mut level = self.commons.reach.within(steps.into(), self.row)?;
        let Some((mut hit, mut walks)) = self.seen_beyond(level)? else { return Ok(None) };
        let mut phases = Vec::new();
        if hit.free.is_none() {
            for difference in self.row {
                let needs = self.seeker.phase_of_needs(difference.right())?;
                let last = needs.jumps.last().ok_or(Error::Internal("the needs have no phase"))?;
                level = level.max(self.commons.reach.for_ever(last, self.row)?);
                phases.push(needs);
            }
            level = level.checked_mul(FOR_A_PRECISE_RATE).ok_or(Error::OutOfRange)?;
            let Some(far) = self.seen_beyond(level)? else { return Ok(None) };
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
                let grounds = EndCertificate::Drifts { opened, needs: phases.swap_remove(target) };
                (Extreme::Unbounded(Escape::Drift { rate }), grounds)
            }
        }))
    }

    fn overrun(&self, target: usize) -> (Extreme, EndCertificate) {
        let (dynamics, control) =
            (self.seeker.separator.runs().dynamics(), self.seeker.work.control);
        let slowest = self.commons.slowest.get_or_init(|| {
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

    /// `exceeded_at` is the first step with a value above `top − 1`, if that is known.
    fn finite(
        &mut self,
        top: i128,
        exceeded_at: Option<u128>,
        wants_witness: bool,
    ) -> Result<(Extreme, EndCertificate)> {
        let (value, starts) = (self.value(top)?, self.commons.starts);
        let wants_run = wants_witness || starts.is_some();
        if let Some(step) =
            exceeded_at.filter(|_| !wants_run && !self.commons.reach.has_strict_start())
        {
            let step = Some(Hit::reported(step)?);
            return Ok((Extreme::Finite { value, step, witness: None }, EndCertificate::Unknown));
        }
        let Reply { sighting, walks: before } = self.ask(top, false, wants_run)?;
        let (step, hit, level) = match sighting {
            Sighting::Seen(hit) => (Some(Hit::reported(hit.step)?), Some(hit), top),
            _ if starts.is_none() => (None, None, top),
            _ => match self.ask(top - 1, true, true)?.sighting {
                Sighting::Seen(hit) => (None, Some(hit), top - 1),
                _ => return Err(Error::Internal("a level that was exceeded is not any more")),
            },
        };
        let mut witness = None;
        if let Some((plan, at)) = hit.and_then(|hit| Some((hit.run?, hit.step))) {
            let target = Difference::any_reaching(self.row, self.value(level)?, step.is_none())?;
            let runs = self.seeker.separator.runs().clone().with_steps(self.first, self.last)?;
            witness = Some(plan.replayed(
                &runs.reaching(target)?,
                Hit::reported(at)?,
                self.seeker.work.control,
            )?);
        }
        let grounds = match starts.zip(witness.as_ref()) {
            Some((starts, witness)) => {
                let (run, beyond) = (starts.keep(witness)?, self.ask(top, true, false)?.walks);
                EndCertificate::Finite { value, attained: step.is_some(), run, before, beyond }
            }
            None => EndCertificate::Unknown,
        };
        let witness = witness.filter(|_| wants_witness && step.is_some());
        Ok((Extreme::Finite { value, step, witness }, grounds))
    }

    fn value(&self, level: i128) -> Result<Rational> {
        Rational::new(level, self.seeker.separator.denominator())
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
