//! Checks one refutation against the delays, constraints and bounds that it cites.

use std::collections::HashMap;

use super::{Atom, Cause, Moment, integer, zone::Zone};
use crate::{
    Constraint, Control, Delay, Problem, Term,
    proof::{
        Checked,
        refutation::{Edge, refutes},
        reject, require,
    },
};

/// What a refutation may cite: a run of `depth` steps that ends in `target`, and whose start meets
/// `initial` and lies in `zone`.
pub(super) struct Run<'a> {
    pub(super) problem: &'a Problem,
    pub(super) depth: u64,
    pub(super) initial: &'a [Constraint],
    pub(super) zone: Option<&'a Zone>,
    pub(super) target: &'a [Constraint],
}

/// One term of an atom: the time that it leads to, its weight, and whether it is strict.
type Reach = (Moment, i128, bool);

impl Run<'_> {
    /// Checks that there is no such run.
    pub(super) fn is_refuted_by(&self, atoms: &[Atom], control: &Control) -> Checked {
        let nodes: HashMap<_, _> = atoms.iter().map(|atom| atom.time).zip(0..).collect();
        require(nodes.len() == atoms.len(), "a time has two atoms")?;
        let (mut potentials, mut edges) = (Vec::new(), Vec::new());
        for (from, atom) in atoms.iter().enumerate() {
            if from % 256 == 0 {
                control.proceed()?;
            }
            if let Moment::At { back, event } = atom.time {
                let exists = back <= self.depth && event < self.problem.events();
                require(exists, "an atom bounds a time that the run does not have")?;
            }
            potentials.push(integer(self.problem, atom.potential)?);
            for (time, weight, strict) in self.terms(atom)? {
                let Some(&to) = nodes.get(&time) else {
                    return reject("an atom mentions a time that has no atom");
                };
                edges.push(Edge { from, to, weight, strict });
            }
        }
        refutes(&potentials, &edges)
    }

    fn terms(&self, atom: &Atom) -> Checked<Vec<Reach>> {
        let term = match atom.by {
            Cause::Initial(nth) => self.constraint(self.initial.get(nth), self.depth, atom.time)?,
            Cause::Target(nth) => self.constraint(self.target.get(nth), 0, atom.time)?,
            Cause::Zone(other) => {
                let (left, right) = (self.at_start(atom.time)?, self.at_start(other)?);
                let Some((most, strict)) = self.zone.and_then(|zone| zone.bound(left, right))
                else {
                    return reject("an atom cites a bound that the zone does not have");
                };
                (other, most, strict)
            }
            Cause::Feeds(follower) => {
                let mut delays = self.delays_into(follower)?;
                let Some((_, delay)) = delays.find(|&(source, _)| source == atom.time) else {
                    return reject("an atom cites a delay that the model does not have");
                };
                (follower, integer(self.problem, -delay.lower)?, false)
            }
            Cause::Attains => {
                let longest = |(source, delay): (_, Delay)| {
                    Ok((source, integer(self.problem, delay.upper)?, false))
                };
                return self.delays_into(atom.time)?.map(longest).collect();
            }
        };
        Ok(vec![term])
    }

    /// A constraint on the state `back` steps before the end, as a bound on `time`.
    fn constraint(&self, cited: Option<&Constraint>, back: u64, time: Moment) -> Checked<Reach> {
        let Some(c) = cited.filter(|c| moment(c.right(), back) == time) else {
            return reject("an atom cites a constraint that does not bound its time");
        };
        Ok((moment(c.left(), back), integer(self.problem, -c.bound())?, c.is_strict()))
    }

    /// The event of a time at the start; none for the constant.
    fn at_start(&self, time: Moment) -> Checked<Option<usize>> {
        match time {
            Moment::Zero => Ok(None),
            Moment::At { back, event } if back == self.depth => Ok(Some(event)),
            Moment::At { .. } => reject("a zone bounds only the times at the start"),
        }
    }

    /// What a time waits for. The times at the start wait for nothing.
    fn delays_into(&self, time: Moment) -> Checked<impl Iterator<Item = (Moment, Delay)>> {
        match time {
            Moment::At { back, event } if back < self.depth && event < self.problem.events() => {
                let delays = self.problem.dynamics().delays_into(event);
                Ok(delays.map(move |delay| (moment(delay.source, back), delay)))
            }
            _ => reject("an atom cites the delays of a time that has none"),
        }
    }
}

/// A term, read `back` steps before the end. Only terms before a later step look back.
fn moment(term: Term, back: u64) -> Moment {
    match term {
        Term::Zero => Moment::Zero,
        Term::Event(event) => Moment::At { back, event },
        Term::Previous(event) => Moment::At { back: back + 1, event },
    }
}
