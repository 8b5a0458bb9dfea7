//! The constraints of the initial set that bear on some start times.
//!
//! Most initial sets tie every time to one *hub*: the constant, or one event. Without the hub the
//! constraints fall into groups that share no term. A group can be met wherever the hub is, since
//! the set is not empty, so a game needs only the groups of its own start times.

use crate::{Constraint, Term};

/// One alternative of the initial set, which holds a state.
pub(super) struct InitialAlternative<'a> {
    pub(super) constraints: &'a [Constraint],
    /// The terms that the constraints mention, in order, and each one's group. The hub has none.
    terms: Vec<Term>,
    groups: Vec<u32>,
    /// The group and the position of each constraint, in order.
    members: Vec<(u32, u32)>,
}

impl<'a> InitialAlternative<'a> {
    pub(super) fn new(constraints: &'a [Constraint]) -> Self {
        // With the constant first, the terms of a box are in order already.
        let all = constraints.iter().flat_map(|c| [c.left(), c.right()]);
        let (mut terms, events): (Vec<_>, Vec<_>) = all.partition(|&term| term == Term::Zero);
        terms.extend(events);
        terms.sort_unstable();
        let hub = terms.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map(|run| run[0]);
        terms.dedup();
        terms.retain(|&term| Some(term) != hub);
        terms.shrink_to_fit();

        let place = |term| {
            Some(terms.binary_search(&Some(term).filter(|_| Some(term) != hub)?).ok()? as u32)
        };
        let mut parents: Vec<_> = (0..terms.len() as u32).collect();
        let mut members = Vec::new();
        for (position, c) in (0..).zip(constraints) {
            let (left, right) = (place(c.left()), place(c.right()));
            if let Some((left, right)) = left.zip(right) {
                let (left, right) = (root(&mut parents, left), root(&mut parents, right));
                parents[left as usize] = right;
            }
            members.extend(left.or(right).map(|term| (term, position)));
        }
        let groups: Vec<_> = (0..terms.len() as u32).map(|term| root(&mut parents, term)).collect();
        members.iter_mut().for_each(|(term, _)| *term = groups[*term as usize]);
        members.sort_unstable();
        Self { constraints, terms, groups, members }
    }

    /// The positions of constraints that say all that the set says of these states and the constant.
    pub(super) fn bearing_on(&self, states: impl Iterator<Item = usize>) -> Vec<u32> {
        let group = |term| Some(self.groups[self.terms.binary_search(&term).ok()?]);
        let terms = states.map(Term::Event).chain([Term::Zero]);
        let mut groups: Vec<_> = terms.filter_map(group).collect();
        groups.sort_unstable();
        groups.dedup();
        let members = groups.into_iter().flat_map(|group| {
            let rest = &self.members[self.members.partition_point(|member| member.0 < group)..];
            rest.iter().take_while(move |member| member.0 == group)
        });
        members.map(|&(_, position)| position).collect()
    }
}

/// The root of an item's tree. The path there is halved on the way.
fn root(parents: &mut [u32], mut item: u32) -> u32 {
    while parents[item as usize] != item {
        parents[item as usize] = parents[parents[item as usize] as usize];
        item = parents[item as usize];
    }
    item
}
