//! Answers a question about modes by trying each order, as a system with no modes.
//!
//! That system takes all steps at once: it has an event for each state at the start, and one for
//! each node at each step. Its arcs and orders come from the case, and not from the core's modes.

use maxreach_core::{
    Constraint, Control, Dynamics, EventGraph, Obstacle, Place, Problem, Result, Set, Term,
    Verdict, Witness, builtin, steps,
};

use crate::random::{Case, case::Arc};

const MOST_ORDERS: usize = 32;
const MOST_STEPS: u64 = 8;

/// The verdict on a problem of a `case` with modes, as far as its steps have few orders.
pub fn by_each_order(case: &Case, problem: &Problem) -> Result<Verdict> {
    let modes = (0..case.modes).map(|mode| system_in(case, mode, problem.dynamics()));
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
    for step in 0..=MOST_STEPS {
        if step >= problem.first_step() {
            for order in &orders {
                match (Unrolled { problem, order }).verdict(modes)? {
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
        let longer = |order: Vec<_>| (0..case.modes).map(move |it| [&order[..], &[it]].concat());
        orders = orders.into_iter().flat_map(longer).filter(|it| case.order.allows(it)).collect();
        if orders.len() > MOST_ORDERS {
            break;
        }
    }
    Ok(Verdict::Unknown { obstacle: Obstacle::StepBudget(checked_through), checked_through })
}

/// The question about the last step of one order.
struct Unrolled<'a> {
    problem: &'a Problem,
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

    fn system(&self, modes: &[Dynamics]) -> Result<Dynamics> {
        let whole = self.problem.dynamics();
        let kept = (0..whole.events()).map(|state| Place::new(state, state, 0, 1));
        let [mut shortest, mut longest] = [(); 2].map(|()| Vec::from_iter(kept.clone()));
        for (step, &mode) in (1..).zip(self.order) {
            for node in 0..whole.nodes() {
                for arc in modes[mode].arcs_into(node) {
                    let from = self.event(arc.from, step, arc.tokens as usize);
                    shortest.push(Place::new(from, self.event(node, step, 0), arc.lower, 0));
                    longest.push(Place::new(from, self.event(node, step, 0), arc.upper, 0));
                }
            }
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

    fn verdict(&self, modes: &[Dynamics]) -> Result<Verdict> {
        let initial = self.problem.initial().clone();
        let plain = Problem::with_dynamics(self.system(modes)?, initial, self.target())?;
        match builtin::solve(&plain.with_steps(1, Some(1))?, &Control::default())?.into_verdict() {
            Verdict::Reachable(run) => self.replayed(&run).map(Verdict::Reachable),
            other => Ok(other),
        }
    }

    /// The core must take the same times for a run in these modes.
    fn replayed(&self, run: &Witness) -> Result<Witness> {
        let start = run.start()[..self.problem.events()].to_vec();
        let wanted = |step, node| Some(run.end()[self.event(node, step as usize, 0)]);
        let (steps, modes) = (self.order.len() as u64, self.order.to_vec());
        steps::nearest_run(self.problem, start, steps, modes, wanted, &Control::default())
    }
}
