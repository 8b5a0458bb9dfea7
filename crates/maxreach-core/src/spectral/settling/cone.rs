//! A few starts that stand for all starts of a conjunction.
//!
//! Write `x_i − x_j ≥ b` as an arc from `j` to `i`, with a node for the constant and a loop of 0 at
//! every node. The solutions are then the eigenvectors for the eigenvalue 0, and so the max-plus
//! combinations of one for each critical component. Those may hold ε, as limits of solutions. A
//! strict bound changes no limit, unless it leaves no solution. So an equation between two max-plus
//! linear forms holds on the whole conjunction exactly if it holds for each of them.

use std::collections::HashSet;

use crate::{
    Conjunction, Constraint, Control, EventGraph, Place, Rational, Result, Term, spectral::Spectrum,
};

/// A spectrum whose [eigenvectors](Spectrum::eigenvectors) generate the conjunction, unless it is
/// empty. Their last entry is the constant.
pub(super) fn of(all: &Conjunction, states: usize, control: &Control) -> Result<Option<Spectrum>> {
    let node = |term: Term| term.event().unwrap_or(states);
    let arc = |it: Constraint| Place::new(node(it.right()), node(it.left()), it.bound(), 1);
    let loops = (0..=states).map(|node| Place::new(node, node, 0, 1));
    let graph = EventGraph::new(states + 1, all.iter().map(arc).chain(loops))?;
    let cone = Spectrum::of_graph(&graph, control)?;
    let key = |arc: Place| (arc.from, arc.to, arc.delay);
    let strict: HashSet<_> = all.iter().filter(Constraint::is_strict).map(arc).map(key).collect();
    let is_empty = cone.eigenvalue() > Some(Rational::ZERO)
        || cone.critical_arcs().any(|arc| strict.contains(&key(arc)));
    Ok((!is_empty).then_some(cone))
}
