//! The start times that a witness leans on, although the user said nothing about them.

use maxreach_core::{Conjunction, Pattern, Problem, Rational, Set, Term};

/// The history states that a run from `start` has used by `step`, although the initial set says
/// nothing about them.
pub(crate) fn free_history(problem: &Problem, start: &[Rational], step: u64) -> Vec<usize> {
    let system = problem.dynamics();
    let has_history = system.states() > system.nodes();
    // Under a timetable, what the initial set does not name is on schedule.
    if !has_history || system.timetable().is_some() {
        return Vec::new();
    }
    let read = history_read(problem, usize::try_from(step).unwrap_or(usize::MAX));
    let holds = |all: &&Conjunction| all.iter().all(|it| it.holds(start, None) == Ok(true));
    let left_free = |all: &Conjunction| {
        let mut free = read.clone();
        let terms = all.iter().flat_map(|it| [it.left(), it.right()]);
        terms.filter_map(Term::event).for_each(|state| free[state] = false);
        (system.nodes()..free.len()).filter(|&state| free[state]).collect::<Vec<_>>()
    };
    let holding = problem.initial().conjunctions().iter().filter(holds);
    holding
        .map(left_free)
        .min_by_key(Vec::len)
        .unwrap_or_else(|| left_free(&Conjunction::default()))
}

/// For each state, whether it is history that the first `step` steps or the target read.
fn history_read(problem: &Problem, step: usize) -> Vec<bool> {
    let system = problem.dynamics();
    // Ranges of states are summed from their ends, so that many deep arcs stay cheap.
    let mut opened = vec![0_i32; system.states() + 1];
    let mut mark = |node, nearest: usize, furthest: usize| {
        let ends = system.state(node, nearest.max(1)).zip(system.state(node, furthest));
        if let Some((first, last)) = ends.filter(|_| nearest.max(1) <= furthest) {
            opened[first] += 1;
            opened[last + 1] -= 1;
        }
    };
    for wait in (0..system.nodes()).flat_map(|node| system.arcs_into(node)) {
        let tokens = wait.tokens as usize;
        mark(wait.from, tokens.saturating_sub(step), tokens.saturating_sub(1));
    }
    let sets = problem.pattern().map_or(vec![problem.target()], Pattern::sets);
    // A pattern reads its sets at earlier steps too, but not before step 1.
    let first = problem.pattern().map_or(step, |it| it.first_read(step as u64) as usize);
    for (node, back) in sets.into_iter().flat_map(Set::terms).filter_map(|t| system.term_origin(t))
    {
        mark(node, back.saturating_sub(step), back.saturating_sub(first));
    }
    let is_open = |open: &mut i32, change: &i32| {
        *open += change;
        Some(*open > 0)
    };
    opened[..system.states()].iter().scan(0, is_open).collect()
}
