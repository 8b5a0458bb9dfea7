//! A run with uncertain delays, from the times that an engine asks for.

use std::collections::VecDeque;

use crate::{
    Control, Problem, Rational, Result, Witness,
    replay::{Raised, RunPlan},
};

/// The replayed run of `steps` steps from `start` in which each node is as near to its
/// `wanted(step, node)` time as its delays allow. A node with no such time is as early as it can be.
/// `modes` has that of each step, if the system has any.
pub fn nearest_run(
    problem: &Problem,
    start: Vec<Rational>,
    steps: u64,
    modes: Vec<usize>,
    wanted: impl Fn(u64, usize) -> Option<Rational>,
    control: &Control,
) -> Result<Witness> {
    let dynamics = problem.dynamics();
    debug_assert_eq!(start.len(), dynamics.states());
    // Each node's times, the latest step first.
    let history = |node| (0..).map_while(move |back| dynamics.state(node, back));
    let mut times: Vec<VecDeque<_>> = (0..dynamics.nodes())
        .map(|node| history(node).map(|state| start.get(state).copied()).collect())
        .collect();
    let mut raised = Vec::new();
    for step in 1..=steps {
        control.proceed()?;
        let own = dynamics.at_step(step, &modes);
        times.iter_mut().for_each(|times| times.push_front(None));
        for &node in own.node_order() {
            let (mut earliest, mut latest) = (None, None);
            for arc in own.arcs_into(node) {
                if let Some(source) = times[arc.from][arc.tokens as usize] {
                    earliest = earliest.max(Some(source.checked_add(arc.lower)?));
                    latest = latest.max(Some(source.checked_add(arc.upper)?));
                }
            }
            let time = wanted(step, node).max(earliest).min(latest);
            raised.extend(time.filter(|_| time > earliest).map(|time| Raised { step, node, time }));
            times[node][0] = time;
        }
        times.iter_mut().for_each(|times| _ = times.pop_back());
    }
    Witness::from_plan(problem, RunPlan { start, raised, modes }, steps, control)
}
