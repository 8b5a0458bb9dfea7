//! A run with uncertain delays, from the times that an engine asks for.

use std::collections::VecDeque;

use crate::{Control, Problem, Rational, Result, Witness, replay::Raised};

/// The replayed run of `steps` steps from `start` in which each node is as near to its
/// `wanted(step, node)` time as its delays allow. A node with no such time is as early as it can be.
pub fn nearest_run(
    problem: &Problem,
    start: Vec<Rational>,
    steps: u64,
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
        times.iter_mut().for_each(|times| times.push_front(None));
        for &node in dynamics.node_order() {
            let (mut earliest, mut latest) = (None, None);
            for arc in dynamics.arcs_into(node) {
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
    Witness::from_raised(problem, start, steps, raised, control)
}
