//! Checks one refutation against the constraints and rows that it cites.
//!
//! Invariant: a cover refutes every lap of its interval. Slacks are affine in the lap, so one that
//! holds at two laps holds between them, and one whose slacks do not shrink holds for ever.

use super::{Checked, Cover, Reason, Time, refutation::Atoms, reject, require};
use crate::{Constraint, Error, Problem, Rational, Set, Term};

/// The watched rows, or their slopes.
#[derive(Clone, Copy)]
pub(super) struct CitedRows<'a> {
    pub(super) events: usize,
    /// Which row gives a time, if the target watches it.
    pub(super) row: &'a dyn Fn(Time) -> Checked<usize>,
    /// The entry in such a row, and in a column below `events`.
    pub(super) entry: &'a dyn Fn(usize, usize) -> Checked<Option<i128>>,
}

/// One alternative of each set.
pub(super) struct Premises<'a> {
    pub(super) initial: &'a [Constraint],
    pub(super) target: &'a [Constraint],
    pub(super) denominator: i128,
}

impl Premises<'_> {
    /// Checks a cover at its first lap, given the rows there.
    pub(super) fn at_first_lap(&self, cover: &Cover, rows: CitedRows) -> Checked {
        let potentials = cover.choices.iter().map(|choice| self.integer(choice.first));
        let potentials = potentials.collect::<Checked<Vec<_>>>()?;
        self.atoms(cover, rows, true)?.are_refuted_by(&potentials)
    }

    /// Checks a cover at its last lap, given the rows there.
    pub(super) fn at_last_lap(&self, cover: &Cover, rows: CitedRows) -> Checked {
        let potentials = self.second_potentials(cover)?;
        self.atoms(cover, rows, true)?.are_refuted_by(&potentials)
    }

    /// Checks that no slack shrinks from lap to lap, given the rows' slopes.
    pub(super) fn for_ever(&self, cover: &Cover, slopes: CitedRows) -> Checked {
        let potentials = self.second_potentials(cover)?;
        self.atoms(cover, slopes, false)?.tight_edges(&potentials).map(drop)
    }

    fn second_potentials(&self, cover: &Cover) -> Checked<Vec<i128>> {
        let second = |last: Option<_>| {
            last.map_or_else(|| reject("a potential is missing"), |last| self.integer(last))
        };
        cover.choices.iter().map(|choice| second(choice.last)).collect()
    }

    /// All terms of the chosen atoms. Bounds do not move, so among slopes they weigh 0.
    fn atoms(&self, cover: &Cover, rows: CitedRows, with_bounds: bool) -> Checked<Atoms<Time>> {
        let mut atoms = Atoms::on(cover.choices.iter().map(|choice| choice.time))?;
        for (from, choice) in cover.choices.iter().enumerate() {
            let mut edge = |to, weight, strict| atoms.add(from, (to, weight, strict));
            let mut bound = |constraint: Option<&Constraint>, time: fn(Term) -> Time| {
                let Some(constraint) = constraint.filter(|c| time(c.right()) == choice.time) else {
                    return reject("an atom cites a constraint that does not bound its time");
                };
                let weight = if with_bounds { self.integer(-constraint.bound())? } else { 0 };
                edge(time(constraint.left()), weight, constraint.is_strict())
            };
            match (choice.by, choice.time) {
                (Reason::Initial(nth), _) => bound(self.initial.get(nth), at_start)?,
                (Reason::Target(nth), _) => bound(self.target.get(nth), at_end)?,
                (Reason::Feeds(time), Time::Start(event)) => {
                    let row = (rows.row)(time)?;
                    let entry = if event < rows.events { (rows.entry)(row, event)? } else { None };
                    let Some(entry) = entry else {
                        return reject("an atom cites an entry that is ε");
                    };
                    edge(time, entry.checked_neg().ok_or(Error::OutOfRange)?, false)?;
                }
                (Reason::Feeds(_), _) => return reject("only a start time can feed a row"),
                (Reason::Attains, time) => {
                    let row = (rows.row)(time)?;
                    for event in 0..rows.events {
                        let entry = (rows.entry)(row, event)?;
                        entry.map_or(Ok(()), |entry| edge(Time::Start(event), entry, false))?;
                    }
                }
            }
        }
        Ok(atoms)
    }

    fn integer(&self, value: Rational) -> Checked<i128> {
        require(
            self.denominator % value.denominator() == 0,
            "a potential is finer than the model's numbers",
        )?;
        Ok(value.scaled(self.denominator)?)
    }
}

fn at_start(term: Term) -> Time {
    term.event().map_or(Time::Zero, Time::Start)
}

pub(super) fn at_end(term: Term) -> Time {
    match term {
        Term::Zero | Term::Mode(..) => Time::Zero,
        Term::Event(event) => Time::Event(event),
        Term::Previous(event) => Time::Previous(event),
    }
}

/// Checks that each alternative of a set contradicts itself.
pub(super) fn set_is_empty(problem: &Problem, set: &Set, cycles: &[Cover]) -> Checked {
    require(
        cycles.len() == set.alternatives().len(),
        "an empty set needs one cycle for each alternative",
    )?;
    set.alternatives().zip(cycles).try_for_each(|(target, cycle)| {
        let premises = Premises { initial: &[], target, denominator: problem.denominator() };
        let row = &|_| reject("a cycle within a set cannot cite a row");
        premises.at_first_lap(cycle, CitedRows { events: 0, row, entry: &|_, _| Ok(None) })
    })
}
