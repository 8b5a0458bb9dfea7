//! Seeded random graphs, with everything that a system can have.

use fastrand::Rng;

use crate::{Constraint, Dynamics, EventGraph, Order, Place, Result, Runs, Set, Term, Timetable};

/// How large and how wild the questions are.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub(crate) events: usize,
    pub(crate) delay: i32,
    pub(crate) tokens: u32,
    /// The widest interval of a delay, and of a start time.
    pub(crate) width: i32,
    /// Every start time lies in a closed interval, so that runs can be listed.
    pub(crate) boxed: bool,
}

impl Recipe {
    pub(crate) const LISTABLE: Self =
        Self { events: 3, delay: 5, tokens: 2, width: 1, boxed: true };
    pub(crate) const WILD: Self = Self { events: 8, delay: 20, tokens: 3, width: 6, boxed: false };

    fn system(self, rng: &mut Rng) -> Dynamics {
        let (events, width) = (rng.usize(1..=self.events), self.width * i32::from(rng.u8(..4) > 0));
        let graph = self.graph(rng, (events, width), false);
        self.completed(rng, graph, width)
    }

    /// Arcs with no token lead to later events, or to earlier ones if it is `mirrored`.
    fn graph(self, rng: &mut Rng, (events, width): (usize, i32), mirrored: bool) -> Dynamics {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for nth in 0..rng.usize(events..=2 * events + 1) {
            let to = if nth < events && rng.u8(..8) > 0 { nth } else { rng.usize(..events) };
            let (from, delay) = (rng.usize(..events), rng.i32(-1..=self.delay));
            let tokens = rng.u32(u32::from(from == to || (from > to) != mirrored)..=self.tokens);
            lower.push(Place::new(from, to, delay, tokens));
            upper.push(Place::new(from, to, delay + rng.i32(0..=width) * rng.i32(0..=1), tokens));
        }
        let [lower, upper] = [lower, upper].map(|arcs| EventGraph::new(events, arcs).unwrap());
        Dynamics::of_uncertain_graph(&lower, &upper).unwrap()
    }

    /// Perhaps with a timetable and more history.
    fn completed(self, rng: &mut Rng, mut system: Dynamics, width: i32) -> Dynamics {
        let events = system.own_events();
        if rng.u8(..3) == 0 {
            let mut timetable = Timetable::new(rng.i32(1..=2 * self.delay));
            for event in (0..events).filter(|_| rng.u8(..4) > 0).collect::<Vec<_>>() {
                let entry = rng.i32(0..=self.delay);
                timetable = timetable.with_window(
                    event,
                    entry,
                    entry + rng.i32(0..=width) * rng.i32(0..=1),
                );
                if rng.u8(..6) == 0 {
                    timetable = timetable.with_one_off(event, rng.i32(0..=3 * self.delay));
                }
            }
            system = system.with_timetable(timetable).unwrap();
        }
        system.with_history([(rng.usize(..events), rng.usize(..=self.tokens as usize))]).unwrap()
    }

    fn alternative(self, rng: &mut Rng, states: &[Term]) -> Vec<Constraint> {
        let style = if self.boxed { 0 } else { rng.u8(..4) };
        let mut constraints = Vec::new();
        for (nth, &state) in states.iter().enumerate() {
            let other = match style {
                0 | 1 => Term::Zero,
                2 => states[0],
                _ => states[..nth].get(rng.usize(..=nth)).copied().unwrap_or(Term::Zero),
            };
            let (low, high) = (-rng.i32(0..=self.width), rng.i32(0..=self.width));
            for (left, right, bound) in [(state, other, low), (other, state, -high)] {
                let strict = !self.boxed && other != state && rng.u8(..8) == 0;
                let compare = if strict { Constraint::more_than } else { Constraint::at_least };
                if style == 0 || rng.u8(..16) > 0 {
                    constraints.push(compare(left, right, bound));
                }
            }
        }
        constraints
    }

    pub(crate) fn runs(self, rng: &mut Rng) -> Runs {
        let system = self.system(rng);
        self.runs_of(rng, system).unwrap()
    }

    /// Two or three modes, in any order, in one with no choice, or as a small automaton allows.
    pub(crate) fn switching(self, rng: &mut Rng) -> Runs {
        let (events, width) = (rng.usize(1..=self.events), self.width * i32::from(rng.bool()));
        let (count, states) = (rng.usize(2..=3), rng.usize(1..=3));
        let modes: Vec<_> =
            (0..count).map(|nth| self.graph(rng, (events, width), nth == 1)).collect();
        let ring = (0..states).map(|from| (from, rng.usize(..count), (from + 1) % states));
        let mut transitions: Vec<_> = ring.collect();
        match rng.u8(..4) {
            0 => {}
            1 => transitions = (0..count).map(|mode| (0, mode, 0)).collect(),
            _ => transitions.extend(
                (0..3).map(|_| (rng.usize(..=states), rng.usize(..count), rng.usize(..=states))),
            ),
        }
        let system = Dynamics::switching(modes, Order::automaton(0, transitions).unwrap()).unwrap();
        let system = self.completed(rng, system, width);
        self.runs_of(rng, system).unwrap_or_else(|_| self.switching(rng))
    }

    fn runs_of(self, rng: &mut Rng, system: Dynamics) -> Result<Runs> {
        let alternatives = 1 + usize::from(rng.u8(..5) == 0);
        let is_own = |&state: &usize| system.origin(state).unwrap().0 < system.own_events();
        let own = (0..system.events()).filter(is_own).map(Term::Event);
        let named: Vec<_> = own.filter(|_| system.timetable().is_none() || rng.bool()).collect();
        let initial: Vec<_> = (0..alternatives).map(|_| self.alternative(rng, &named)).collect();
        Runs::new(system, Set::any_of(initial))
    }

    pub(crate) fn target(self, rng: &mut Rng, runs: &Runs, longest: usize) -> Set {
        let mut constraint = |_| {
            let compare = if rng.bool() { Constraint::more_than } else { Constraint::at_least };
            let (left, right) = (term(rng, runs), term(rng, runs));
            compare(left, right, rng.i32(-self.delay..=4 * self.delay))
        };
        let all: Vec<Vec<_>> =
            (0..3).map(|_| (0..longest).map(&mut constraint).collect()).collect();
        let lengths: Vec<_> =
            (0..[1, 1, 2, 3][rng.usize(..4)]).map(|_| rng.usize(1..=longest)).collect();
        Set::any_of(all.into_iter().zip(lengths).map(|(all, length)| all.into_iter().take(length)))
    }
}

/// A term that has a value at every step that counts.
pub(crate) fn term(rng: &mut Rng, runs: &Runs) -> Term {
    let system = runs.dynamics();
    let state =
        if rng.u8(..4) == 0 { rng.usize(..system.events()) } else { rng.usize(..system.nodes()) };
    match rng.u8(..8) {
        _ if system.last_step(state).is_some() => Term::Zero,
        0 => Term::Zero,
        1 if runs.first_step() > 0 => Term::Previous(state),
        _ => Term::Event(state),
    }
}
