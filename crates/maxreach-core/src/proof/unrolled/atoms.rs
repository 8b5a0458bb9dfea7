//! Checks one refutation against the delays, constraints and bounds that it cites.
//!
//! Invariant: every run that is cited meets every atom, since all terms come from the question.

use super::{
    format::{Cause, Moment, TimeAtom},
    zone::DerivedZone,
};
use crate::{
    Constraint, Control, Problem, Term, Wait,
    proof::{Checked, numerator, refutation::Atoms, reject, require},
};

/// What a refutation may cite: a run of `depth` steps that ends in `target`, and whose start meets
/// `initial` and lies in `zone`. It starts at the step of the zone, or else at step 0.
pub(super) struct CitedRun<'a> {
    pub(super) problem: &'a Problem,
    pub(super) depth: u64,
    pub(super) initial: &'a [Constraint],
    pub(super) zone: Option<&'a DerivedZone>,
    pub(super) target: &'a [Constraint],
}

/// One term of an atom: the time that it leads to, its weight, and whether it is strict.
type AtomTerm = (Moment, i128, bool);

impl CitedRun<'_> {
    /// Checks that there is no such run.
    pub(super) fn is_refuted_by(&self, atoms: &[TimeAtom], control: &Control) -> Checked {
        let (mut system, mut potentials) = (Atoms::on(atoms.iter().map(|it| it.time))?, Vec::new());
        for (from, atom) in atoms.iter().enumerate() {
            if from % 256 == 0 {
                control.proceed()?;
            }
            require(self.has(atom.time), "an atom bounds a time that the run does not have")?;
            potentials.push(numerator(atom.potential, self.problem.denominator())?);
            self.terms(atom)?.into_iter().try_for_each(|term| system.add(from, term))?;
        }
        system.are_refuted_by(&potentials)
    }

    /// Whether a time is one of the run's steps or of its start, and is not lost.
    fn has(&self, time: Moment) -> bool {
        let Moment::At { back, event } = time else { return true };
        let (dynamics, start) = (self.problem.dynamics(), self.zone.map_or(0, |zone| zone.step));
        match back.checked_sub(self.depth) {
            Some(_) => self.state(time).is_some_and(|state| dynamics.has_time(state, start)),
            None => {
                let step = start.saturating_add(self.depth - back);
                event < dynamics.nodes() && dynamics.has_time(event, step)
            }
        }
    }

    /// The place of a time in the state at the start, if it has one.
    fn state(&self, time: Moment) -> Option<usize> {
        let Moment::At { back, event } = time else { return None };
        self.problem.dynamics().state(event, back.checked_sub(self.depth)?.try_into().ok()?)
    }

    fn terms(&self, atom: &TimeAtom) -> Checked<Vec<AtomTerm>> {
        let term = match atom.by {
            Cause::Initial(nth) => self.constraint(self.initial.get(nth), self.depth, atom.time)?,
            Cause::Target(nth) => self.constraint(self.target.get(nth), 0, atom.time)?,
            Cause::Zone(other) => {
                let (left, right) = (self.at_start(atom.time)?, self.at_start(other)?);
                let dynamics = self.problem.dynamics();
                let Some((most, strict)) =
                    self.zone.and_then(|zone| zone.bound(left, right, dynamics))
                else {
                    return reject("an atom cites a bound that the zone does not have");
                };
                (other, most, strict)
            }
            Cause::Feeds(follower) => {
                let mut delays = self.arcs_into(follower)?;
                let Some((_, delay)) = delays.find(|&(source, _)| source == atom.time) else {
                    return reject("an atom cites a delay that the model does not have");
                };
                (follower, numerator(-delay.lower, self.problem.denominator())?, false)
            }
            Cause::Attains => {
                let longest = |(source, delay): (_, Wait)| {
                    Ok((source, numerator(delay.upper, self.problem.denominator())?, false))
                };
                return self.arcs_into(atom.time)?.map(longest).collect();
            }
        };
        Ok(vec![term])
    }

    /// A constraint on the state `back` steps before the end, as a bound on `time`.
    fn constraint(&self, cited: Option<&Constraint>, back: u64, time: Moment) -> Checked<AtomTerm> {
        let sides = cited
            .and_then(|c| Some((c, self.moment(c.left(), back)?, self.moment(c.right(), back)?)));
        let Some((c, left, _)) = sides.filter(|&(_, _, right)| right == time) else {
            return reject("an atom cites a constraint that does not bound its time");
        };
        Ok((left, numerator(-c.bound(), self.problem.denominator())?, c.is_strict()))
    }

    /// A term, read `back` steps before the end.
    fn moment(&self, term: Term, back: u64) -> Option<Moment> {
        if term == Term::Zero {
            return Some(Moment::Zero);
        }
        let (event, further) = self.problem.dynamics().term_origin(term)?;
        Some(Moment::At { back: back.checked_add(further as u64)?, event })
    }

    /// The state of a time at the start; none for the constant.
    fn at_start(&self, time: Moment) -> Checked<Option<usize>> {
        let state = self.state(time);
        let known = state.is_some() || time == Moment::Zero;
        require(known, "a zone bounds only the times at the start").map(|()| state)
    }

    /// The times that a time waits for. Those at the start wait for nothing.
    fn arcs_into(&self, time: Moment) -> Checked<impl Iterator<Item = (Moment, Wait)>> {
        match time {
            Moment::At { back, event } if back < self.depth && self.has(time) => {
                let fits = back.checked_add(u32::MAX.into()).is_some();
                require(fits, "an atom lies too many steps back")?;
                let arcs = self.problem.dynamics().arcs_into(event).map(move |arc| {
                    (Moment::At { back: back + u64::from(arc.tokens), event: arc.from }, arc)
                });
                Ok(arcs.filter(|&(source, _)| self.has(source)))
            }
            _ => reject("an atom cites the delays of a time that has none"),
        }
    }
}
