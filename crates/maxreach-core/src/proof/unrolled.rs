//! Checks the certificate of the unrolled form: first that it leaves out no step, then each part.
//!
//! Invariant: for every pair of alternatives, each step in question has a refutation of its own, or
//! lies past an empty backward set or within an inductive invariant that misses the target.

mod atoms;
mod format;
mod limit;
#[cfg(test)]
mod tests;
mod zone;

use std::collections::{HashMap, HashSet};

pub(crate) use format::{
    Cause, EmptyBackward, EmptyStart, InductiveInvariant, Moment, RefutedLaps, RefutedStep,
    TimeAtom, Unrolled, ZoneLimit,
};

use super::{Checked, reject, require};
use crate::{Argument, Constraint, Control, Problem, Set};
use atoms::CitedRun;
use zone::{DerivedZone, ZoneRules};

/// The last step whose zone a proof may cite. The checker steps there.
pub(crate) const LAST_ZONE: u64 = 100_000_000;

/// Verifies that no step that counts, up to `through` or without end, is in the target.
/// Without end, it returns the argument.
pub(super) fn check(
    problem: &Problem,
    certificate: &Unrolled,
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let argument = covers(problem, certificate, through, control)?;
    let (initial, target) = (alternatives(problem.initial()), alternatives(problem.target()));
    let checker = PartChecker { problem, initial, target, control };
    for EmptyStart { initial, atoms } in &certificate.empty {
        let run = CitedRun { initial: nth(&checker.initial, *initial)?, ..checker.run(0) };
        let place = || format!("alternative {} of the initial set", initial + 1);
        run.is_refuted_by(atoms, control).map_err(|error| error.at(place))?;
    }
    for EmptyBackward { target, depth, atoms } in &certificate.backward {
        let run = CitedRun { target: nth(&checker.target, *target)?, ..checker.run(*depth) };
        let place = || format!("the backward set at {depth} steps");
        run.is_refuted_by(atoms, control).map_err(|error| error.at(place))?;
    }
    checker.forward(certificate)?;
    Ok(argument)
}

/// Checks that the parts, if each holds, rule out every step in question for every pair.
fn covers(
    problem: &Problem,
    certificate: &Unrolled,
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let empty: HashSet<_> = certificate.empty.iter().map(|part| part.initial).collect();
    let steps: HashSet<_> =
        certificate.steps.iter().map(|s| (s.initial, s.target, s.step)).collect();
    let backward: HashMap<_, _> =
        certificate.backward.iter().map(|b| (b.target, b.depth)).collect();
    let mut closed = HashMap::new();
    for zone in &certificate.closed {
        for laps in &zone.targets {
            closed.insert((zone.initial, laps.target), zone.from.saturating_add(laps.depth));
        }
    }
    let (mut latest, mut all_backward) = (0, true);
    let starts = 0..problem.initial().alternatives().len();
    for initial in starts.filter(|initial| !empty.contains(initial)) {
        control.proceed()?;
        for target in 0..problem.target().alternatives().len() {
            let ends = [backward.get(&target), closed.get(&(initial, target))];
            let end = ends.into_iter().flatten().min().copied().unwrap_or(u64::MAX);
            let mut open = problem.first_step()..end.min(through.map_or(end, |last| last + 1));
            if let Some(step) = open.find(|&step| !steps.contains(&(initial, target, step))) {
                return reject(&format!(
                    "nothing rules out step {step} for alternative {} of the initial set and {} of the target",
                    initial + 1,
                    target + 1
                ));
            }
            latest = latest.max(end);
            all_backward &= ends[0] == Some(&end);
        }
    }
    Ok(through.is_none().then_some(match all_backward {
        true => Argument::EmptyBackwardSet { step: latest },
        false => Argument::ClosedSet { from: latest },
    }))
}

struct PartChecker<'a> {
    problem: &'a Problem,
    initial: Vec<&'a [Constraint]>,
    target: Vec<&'a [Constraint]>,
    control: &'a Control,
}

/// A part that speaks of the runs from one alternative of the initial set.
enum ForwardPart<'a> {
    Step(&'a RefutedStep),
    Invariant(&'a InductiveInvariant),
}

impl PartChecker<'_> {
    /// A run of which nothing is known but its length.
    fn run(&self, depth: u64) -> CitedRun<'_> {
        CitedRun { problem: self.problem, depth, initial: &[], zone: None, target: &[] }
    }

    /// Checks the single steps and invariants, in the order of the zones that they start from.
    fn forward(&self, certificate: &Unrolled) -> Checked {
        let mut parts = Vec::new();
        for step in &certificate.steps {
            match step.step.checked_sub(step.depth) {
                None => return reject("a refutation looks back past the start"),
                Some(0) => self.step(step, nth(&self.initial, step.initial)?, None)?,
                Some(start) => parts.push((step.initial, start, ForwardPart::Step(step))),
            }
        }
        parts.extend(
            certificate.closed.iter().map(|it| (it.initial, it.from, ForwardPart::Invariant(it))),
        );
        parts.sort_by_key(|&(initial, start, _)| (initial, start));
        // A later zone is of no use, and a small proof must not make the check a long one.
        let last = LAST_ZONE.min(self.problem.first_step() + certificate.steps.len() as u64);
        require(parts.iter().all(|part| part.1 <= last), "a zone is later than the steps need")?;
        if parts.is_empty() {
            return Ok(());
        }
        let zones = ZoneRules::new(self.problem, certificate.differences, self.control)?;
        for parts in parts.chunk_by(|a, b| a.0 == b.0) {
            let mut zone = zones.around(nth(&self.initial, parts[0].0)?)?;
            for (_, start, part) in parts {
                (zone.step..*start).try_for_each(|_| zones.advance(&mut zone))?;
                match part {
                    ForwardPart::Step(step) => self.step(step, &[], Some(&zone))?,
                    ForwardPart::Invariant(closed) => {
                        let place = || format!("the closed zone from step {start}");
                        self.invariant(closed, &zone, &zones).map_err(|error| error.at(place))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn step(
        &self,
        step: &RefutedStep,
        initial: &[Constraint],
        zone: Option<&DerivedZone>,
    ) -> Checked {
        let target = nth(&self.target, step.target)?;
        let run = CitedRun { initial, zone, target, ..self.run(step.depth) };
        let place = || format!("step {}", step.step);
        run.is_refuted_by(&step.atoms, self.control).map_err(|error| error.at(place))
    }

    /// `entry` holds the runs at the step from which the zone is claimed to.
    fn invariant(
        &self,
        closed: &InductiveInvariant,
        entry: &DerivedZone,
        zones: &ZoneRules,
    ) -> Checked {
        let complete = |laps: &RefutedLaps| laps.residues.len() as u64 == closed.period;
        let used = closed.period > 0 && !closed.targets.is_empty();
        require(used && closed.targets.iter().all(complete), "a step of its period is missing")?;
        let steady = self.problem.dynamics().has_lost_all_by(closed.from);
        require(steady, "it starts before the last time is lost")?;
        let claimed = zones.with_limits(closed.from, &closed.limits)?;
        require(entry.is_within(&claimed), "the runs are not shown to enter it")?;
        let mut zone = claimed.clone();
        for residue in 0..closed.period as usize {
            for laps in &closed.targets {
                let target = nth(&self.target, laps.target)?;
                let run = CitedRun { zone: Some(&zone), target, ..self.run(laps.depth) };
                run.is_refuted_by(&laps.residues[residue], self.control)?;
            }
            zones.advance(&mut zone)?;
        }
        require(zone.is_within(&claimed), "the runs are not shown to stay in it")
    }
}

fn alternatives(set: &Set) -> Vec<&[Constraint]> {
    set.alternatives().collect()
}

fn nth<'a>(alternatives: &[&'a [Constraint]], position: usize) -> Checked<&'a [Constraint]> {
    let missing = || reject("the proof cites an alternative that the set does not have");
    alternatives.get(position).map_or_else(missing, |&found| Ok(found))
}
