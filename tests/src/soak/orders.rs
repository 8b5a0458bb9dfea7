//! Answers a question by trying each order of modes and each set of incidents, as a system with no
//! modes and no limit.
//!
//! That system takes all steps at once: it has an event for each state at the start, and one for
//! each node at each step. Its arcs, orders and limit come from the case, and not from the core.

use maxreach_core::{
    Constraint, Control, Dynamics, EventGraph, Obstacle, Place, Problem, Result, Set, Term,
    Verdict, Wait, Witness, builtin, steps,
};

use crate::random::{Case, case::Arc};

const MOST_ORDERS: usize = 32;
const MOST_STEPS: u64 = 8;
/// The sets of incidents that one stage of a question may try.
const MOST_SETS: usize = 100;

/// The verdict on a problem of a `case`, as far as its steps have few orders and sets of incidents.
pub fn by_each_order(case: &Case, problem: &Problem) -> Result<Verdict> {
    let modes = (0..case.modes.max(1)).map(|mode| system_in(case, mode, problem.dynamics()));
    let modes = modes.collect::<Result<Vec<_>>>()?;
    problem.solve_by_stages(&Control::default(), |stage| first_run(case, &modes, stage))
}

fn system_in(case: &Case, mode: usize, whole: &Dynamics) -> Result<Dynamics> {
    let graph = |is_longest: bool| {
        let place = |Arc { from, to, delay, width, tokens, .. }| {
            Place::new(from, to, case.value(delay + width * i64::from(is_longest)), tokens as u32)
        };
        EventGraph::new(case.events, case.arcs_in(mode).into_iter().map(place))
    };
    let system = Dynamics::of_uncertain_graph(&graph(false)?, &graph(true)?)?;
    whole.timetable().map_or(Ok(system.clone()), |it| system.with_timetable(it.clone()))
}

fn first_run(case: &Case, modes: &[Dynamics], problem: &Problem) -> Result<Verdict> {
    let (mut orders, mut checked_through) = (vec![Vec::new()], 0);
    let mut sets_left = MOST_SETS;
    for step in 0..=MOST_STEPS {
        if step >= problem.first_step() {
            for order in &orders {
                let unrolled = Unrolled { case, problem, modes, order };
                match unrolled.search(&[], &unrolled.uncertain(), &mut sets_left)? {
                    Verdict::Unknown { obstacle, .. } => {
                        return Ok(Verdict::Unknown { obstacle, checked_through });
                    }
                    found @ Verdict::Reachable(_) => return Ok(found),
                    _ => {}
                }
            }
            checked_through = step;
        }
        if problem.horizon() == Some(step) {
            return Ok(Verdict::UnreachableWithin { checked_through });
        }
        let longer = |order: Vec<_>| (0..modes.len()).map(move |it| [&order[..], &[it]].concat());
        orders = orders.into_iter().flat_map(longer).filter(|it| case.order.allows(it)).collect();
        if orders.len() > MOST_ORDERS {
            break;
        }
    }
    Ok(Verdict::Unknown { obstacle: Obstacle::StepBudget(checked_through), checked_through })
}

/// A step, a node, and which of the arcs into it.
type Leg = (usize, usize, usize);

/// The question about the last step of one order.
struct Unrolled<'a> {
    case: &'a Case,
    problem: &'a Problem,
    modes: &'a [Dynamics],
    order: &'a [usize],
}

impl Unrolled<'_> {
    /// The event for a node, so many steps `back` from a step.
    fn event(&self, node: usize, step: usize, back: usize) -> usize {
        let whole = self.problem.dynamics();
        match step.checked_sub(back + 1) {
            Some(before) => whole.events() + before * whole.nodes() + node,
            None => whole.state(node, back - step).expect("the states hold all that is read"),
        }
    }

    /// Each arc at each step.
    fn legs(&self) -> impl Iterator<Item = (Leg, Wait)> {
        (1..).zip(self.order).flat_map(move |(step, &mode)| {
            (0..self.problem.dynamics().nodes()).flat_map(move |node| {
                let arcs = self.modes[mode].arcs_into(node).enumerate();
                arcs.map(move |(nth, arc)| ((step, node, nth), arc))
            })
        })
    }

    /// A window is none.
    fn can_have_incident(&self, arc: &Wait) -> bool {
        arc.lower < arc.upper && Some(arc.from) != self.problem.dynamics().clock()
    }

    /// The latest come first, as they are the likeliest to matter.
    fn uncertain(&self) -> Vec<Leg> {
        let legs = self.legs().filter(|(_, arc)| self.can_have_incident(arc));
        Vec::from_iter(legs.map(|(leg, _)| leg)).into_iter().rev().collect()
    }

    fn is_within_limit(&self, legs: &[Leg]) -> bool {
        self.case.limit.is_none_or(|limit| {
            let with =
                |one: &Leg| legs.iter().filter(|it| !limit.is_per_step() || it.0 == one.0).count();
            legs.iter().all(|leg| with(leg) <= limit.most() as usize)
        })
    }

    /// Tries each set of incidents within the limit that has those `taken` and some of the `open`.
    fn search(&self, taken: &[Leg], open: &[Leg], sets_left: &mut usize) -> Result<Verdict> {
        let with = |more: &[Leg]| [taken, more].concat();
        let open = open.iter().copied().filter(|&leg| self.is_within_limit(&with(&[leg])));
        let mut open = &Vec::from_iter(open)[..];
        loop {
            // What all of them together cannot do, no part of them can.
            let run = match self.verdict(&with(open))? {
                Verdict::Reachable(run) => run,
                other => return Ok(other),
            };
            if self.is_within_limit(&with(open)) {
                return self.replayed(&run).map(Verdict::Reachable);
            }
            let Some(left) = sets_left.checked_sub(1) else {
                let obstacle = Obstacle::SizeBudget("too many sets of incidents".into());
                return Ok(Verdict::Unknown { obstacle, checked_through: 0 });
            };
            *sets_left = left;
            match self.search(&with(&open[..1]), &open[1..], sets_left)? {
                found @ (Verdict::Reachable(_) | Verdict::Unknown { .. }) => return Ok(found),
                _ => open = &open[1..],
            }
        }
    }

    /// Only the `incidents` may be longer than their shortest.
    fn system(&self, incidents: &[Leg]) -> Result<Dynamics> {
        let whole = self.problem.dynamics();
        let kept = (0..whole.events()).map(|state| Place::new(state, state, 0, 1));
        let [mut shortest, mut longest] = [(); 2].map(|()| Vec::from_iter(kept.clone()));
        for (leg @ (step, node, _), arc) in self.legs() {
            let (from, to) =
                (self.event(arc.from, step, arc.tokens as usize), self.event(node, step, 0));
            let is_held = self.can_have_incident(&arc) && !incidents.contains(&leg);
            shortest.push(Place::new(from, to, arc.lower, 0));
            longest.push(Place::new(from, to, if is_held { arc.lower } else { arc.upper }, 0));
        }
        let graph = |it| EventGraph::new(whole.events() + self.order.len() * whole.nodes(), it);
        Dynamics::of_uncertain_graph(&graph(shortest)?, &graph(longest)?)
    }

    fn target(&self) -> Set {
        let last = self.order.len();
        let passes = |it: &Constraint| {
            it.mode_test().is_none_or(|it| it.holds(self.order[last - 1 - it.back]))
        };
        let moved = |term: Term| match self.problem.dynamics().term_origin(term) {
            Some((node, back)) => Term::Event(self.event(node, last, back)),
            None => term,
        };
        let on_times = |it: &Constraint| {
            let compare = if it.is_strict() { Constraint::more_than } else { Constraint::at_least };
            it.mode_test()
                .is_none()
                .then(|| compare(moved(it.left()), moved(it.right()), it.bound()))
        };
        let passing = self.problem.target().alternatives().filter(|all| all.iter().all(passes));
        Set::any_of(passing.map(|all| all.iter().filter_map(on_times)))
    }

    fn verdict(&self, incidents: &[Leg]) -> Result<Verdict> {
        let initial = self.problem.initial().clone();
        let plain = Problem::with_dynamics(self.system(incidents)?, initial, self.target())?;
        Ok(builtin::solve(&plain.with_steps(1, Some(1))?, &Control::default())?.into_verdict())
    }

    /// The core must take the same times for a run in these modes, and within its limit.
    fn replayed(&self, run: &Witness) -> Result<Witness> {
        let start = run.start()[..self.problem.events()].to_vec();
        let wanted = |step, node| Some(run.end()[self.event(node, step as usize, 0)]);
        let modes = if self.case.has_modes() { self.order.to_vec() } else { Vec::new() };
        let steps = self.order.len() as u64;
        steps::nearest_run(self.problem, start, steps, modes, wanted, &Control::default())
    }
}
