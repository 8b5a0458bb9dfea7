//! A run that breaks a requirement, with the constraints that it meets and the waits that explain it.

use super::{Stretch, stretch::Affine};
use crate::{Constraint, Control, Dynamics, Error, Problem, Rational, Result, Term, Wait, Witness};

/// The most times that a trace holds.
const MOST_TIMES: u64 = 1 << 19;
/// With more sets and steps than this in a pattern, none is looked at to see if it is needed.
const MOST_TO_SPARE: usize = 200;

/// A node, and a step, which is 0 or less for a start time.
pub(super) type Spot = (usize, i64);

pub(super) struct Cause {
    pub(super) from: Spot,
    pub(super) delay: Affine,
    /// Whether it counts against a limit.
    pub(super) is_incident: bool,
}

pub(super) struct Trace<'a> {
    pub(super) problem: &'a Problem,
    pub(super) run: &'a Witness,
    stretch: &'a Stretch,
    amount: Rational,
    states: Vec<Vec<Rational>>,
    /// Constraints that together break the requirement, each with its step.
    pub(super) met: Vec<(Constraint, u64)>,
}

impl<'a> Trace<'a> {
    /// `None` if the run is too long.
    pub(super) fn of(
        problem: &'a Problem,
        run: &'a Witness,
        stretch: &'a Stretch,
        amount: Rational,
        control: &Control,
    ) -> Result<Option<Self>> {
        let states = problem.dynamics().states() as u64;
        if run.step().saturating_sub(8).saturating_mul(states) > MOST_TIMES {
            return Ok(None);
        }
        let states =
            run.states().map(|state| control.proceed().and(state)).collect::<Result<_>>()?;
        let mut trace = Self { problem, run, stretch, amount, states, met: Vec::new() };
        trace.met = trace.constraints_met()?;
        Ok(Some(trace))
    }

    /// A pattern is monotone in its sets, so any run that is in these at these steps matches it too.
    fn constraints_met(&self) -> Result<Vec<(Constraint, u64)>> {
        let (pattern, last) = (self.problem.goal(), self.run.step());
        let (first, mut met) = (pattern.first_read(last), Vec::new());
        for (set, step) in
            pattern.sets().into_iter().flat_map(|set| (first..=last).map(move |it| (set, it)))
        {
            let mut alternatives = set.alternatives();
            met.push(
                alternatives
                    .find(|all| all.iter().all(|it| self.holds(it, step)))
                    .map(|it| (it, step)),
            );
        }
        let width = (last - first + 1) as usize;
        for spare in 0..if met.len() <= MOST_TO_SPARE { met.len() } else { 0 } {
            let Some(kept) = met[spare].take() else { continue };
            let truth = pattern.truth(last..last + 1, &mut |set, steps| {
                steps.map(|step| met[set * width + (step - first) as usize].is_some()).collect()
            });
            met[spare] = (truth != [true]).then_some(kept);
        }
        let each =
            met.into_iter().flatten().flat_map(|(all, step)| all.iter().map(move |&it| (it, step)));
        Ok(each.filter(|(it, _)| it.mode_test().is_none()).collect())
    }

    /// The replay has evaluated what matters without overflow, so an error is a constraint not met.
    pub(super) fn holds(&self, constraint: &Constraint, step: u64) -> bool {
        let (step, modes) = (step as usize, self.run.modes());
        let before = step.checked_sub(1).map(|step| &self.states[step][..]);
        constraint.holds_in(&self.states[step], before, modes.get(..step).unwrap_or_default())
            == Ok(true)
    }

    pub(super) fn system(&self) -> &'a Dynamics {
        self.problem.dynamics()
    }

    /// What a term reads at a step. `None` is the constant.
    pub(super) fn spot(&self, term: Term, step: u64) -> Option<Spot> {
        self.system().term_origin(term).map(|(node, back)| (node, step as i64 - back as i64))
    }

    pub(super) fn mode(&self, step: i64) -> usize {
        self.run.modes().get(step as usize - 1).copied().unwrap_or(0)
    }

    fn time(&self, (node, step): Spot) -> Option<Rational> {
        match usize::try_from(step) {
            Ok(step) => self.system().has_time(node, step as u64).then(|| self.states[step][node]),
            Err(_) => {
                Some(self.states[0][self.system().state(node, step.unsigned_abs() as usize)?])
            }
        }
    }

    /// What a node waits for at a step from 1 on, of all that has a time, with that time.
    pub(super) fn waits(&self, (node, step): Spot) -> impl Iterator<Item = (Spot, Rational, Wait)> {
        self.system().each_mode()[self.mode(step)].arcs_into(node).filter_map(move |wait| {
            let from = (wait.from, step - i64::from(wait.tokens));
            Some((from, self.time(from)?, wait))
        })
    }

    /// A wait that can make a node as late as it is, and how long it may take. Under a limit, that
    /// is an incident only where the run has one.
    pub(super) fn cause(&self, spot: Spot) -> Result<Cause> {
        let (now, mut best) = (self.time(spot), None::<(_, Spot, Wait, bool)>);
        for (from, time, wait) in self.waits(spot) {
            let counts = self.system().limit().is_some_and(|limit| limit.counts(&wait));
            let [earliest, latest] = [time.checked_add(wait.lower)?, time.checked_add(wait.upper)?];
            let is_incident = counts && Some(earliest) < now;
            let rank = (!is_incident, latest);
            if Some(latest) >= now && best.is_none_or(|(known, ..)| rank > known) {
                best = Some((rank, from, wait, counts && !is_incident));
            }
        }
        let ((is_free, _), from, wait, is_short) =
            best.ok_or(Error::Internal("nothing explains a time"))?;
        let delay = match is_short {
            true => Affine::fixed(wait.lower),
            false => self.stretch.delay(self.mode(spot.1), spot.0, &wait, self.amount)?,
        };
        Ok(Cause { from, delay, is_incident: !is_free })
    }
}
