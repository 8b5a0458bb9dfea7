//! One run for several differences, from a run for each.
//!
//! The later of two runs, time by time, is a run: the initial bounds and both sides of each step are
//! closed under max. A time is *rigid* if it is the same in all runs. So lower bounds against rigid
//! times that each hold in some run all hold in the latest of those, though that may have more
//! incidents than a limit allows. Upper bounds against rigid times all hold in the run that takes the
//! shortest delays from the earliest of their starts.

use std::collections::BTreeMap;

use super::{Query, SeparationEngine, instance::Instance, layout::Spot, search::Initial};
use crate::{
    Constraint, Rational, Result, Term,
    engines::{Number, SearchResult},
    replay::{Raised, RunPlan},
};

/// Differences with one earlier time, of which one is to hold at a step.
pub(crate) type Wish<'a> = (&'a [Constraint], u64);

/// Which way runs are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Join {
    Latest,
    Earliest,
}

impl<T: Number> Instance<T> {
    /// The join that keeps every wish that one of the runs meets, if there is one.
    pub(super) fn sure_join(&self, initial: usize, wishes: &[Wish]) -> Result<Option<Join>> {
        let initial = self.initial(initial)?;
        let are_rigid = |side: fn(&Constraint) -> Term| {
            wishes.iter().all(|&(differences, step)| {
                differences
                    .iter()
                    .all(|it| self.is_rigid(initial, self.layout.spot(side(it)), step))
            })
        };
        Ok(match wishes.len() {
            0 | 1 => Some(Join::Latest),
            _ if self.layout.most.is_none() && are_rigid(Constraint::right) => Some(Join::Latest),
            _ => are_rigid(Constraint::left).then_some(Join::Earliest),
        })
    }

    fn is_rigid(&self, initial: &Initial<T>, Spot { vertex, back, .. }: Spot, step: u64) -> bool {
        if let Some(back) = u64::from(back).checked_sub(step) {
            return self.is_pinned(initial, Spot::new(vertex, back as u32));
        }
        let is_punctual = initial.envelope.as_ref().is_some_and(|envelope| {
            let entry = envelope.entry(&self.layout, vertex);
            vertex == envelope.clock || (entry.is_some() && envelope.worst(vertex) == entry)
        });
        is_punctual || !initial.loose.get_or_init(|| self.loose(initial))[vertex as usize]
    }

    /// A timetable's own nodes start on schedule, and the constant is 0.
    fn is_pinned(&self, initial: &Initial<T>, start: Spot) -> bool {
        let layout = &self.layout;
        layout.node(start.vertex).is_none_or(|node| node >= layout.dynamics.own_events())
            || [start, layout.zero()].iter().all(|&it| initial.set.is_tied(layout.variable(it)))
    }

    /// For each vertex, whether an interval or a start time that is not pinned leads to it.
    fn loose(&self, initial: &Initial<T>) -> Vec<bool> {
        let layout = &self.layout;
        let pinned_depth = |vertex| {
            let backs = 0..layout.variables(vertex).len() as u32;
            backs.take_while(|&back| self.is_pinned(initial, Spot::new(vertex, back))).count()
                as u32
        };
        let pinned: Vec<_> = (0..layout.vertices() as u32).map(pinned_depth).collect();
        let (mut followers, mut found) = (vec![Vec::new(); layout.vertices()], Vec::new());
        for vertex in 0..layout.vertices() {
            for arc in &layout.arcs[layout.arc_range(vertex)] {
                match arc.lower < arc.upper || arc.tokens > pinned[arc.from as usize] {
                    true => found.push(vertex),
                    false => followers[arc.from as usize].push(vertex),
                }
            }
        }
        let mut loose = vec![false; layout.vertices()];
        while let Some(vertex) = found.pop() {
            loose[vertex] = true;
            found.append(&mut followers[vertex]);
        }
        loose
    }
}

impl SeparationEngine<'_> {
    /// `None` unless each wish holds in some run from an alternative of the initial set. Otherwise
    /// the join of those runs, if one is wanted.
    pub(crate) fn joined(
        &mut self,
        (initial, wishes): (usize, &[Wish]),
        join: Join,
        wants_run: bool,
    ) -> Result<Option<Option<RunPlan>>> {
        let mut turns = vec![0; if wants_run { self.runs.dynamics().nodes() } else { 0 }];
        let order = self.runs.dynamics().node_order();
        (0..turns.len()).for_each(|turn| turns[order[turn]] = turn);
        let (mut joined, mut late) = (None::<Vec<Rational>>, BTreeMap::new());
        for &(constraints, step) in wishes {
            let (initial, last) = (Some(initial), Some(step));
            let query = Query {
                initial,
                first: step,
                last,
                wants_run,
                ..Query::new(constraints, self.runs)
            };
            let SearchResult::Reached(hit) = self.ask(query)?.0 else { return Ok(None) };
            let Some(RunPlan { mut start, raised, .. }) = hit.run.map(|it| *it) else { continue };
            for (own, &other) in start.iter_mut().zip(joined.iter().flatten()) {
                *own = if join == Join::Latest { other.max(*own) } else { other.min(*own) };
            }
            joined = Some(start);
            for own in raised.into_iter().filter(|_| join == Join::Latest) {
                let kept: &mut Raised = late.entry((own.step, turns[own.node])).or_insert(own);
                kept.time = own.time.max(kept.time);
            }
        }
        Ok(Some(joined.map(|start| RunPlan::new(start, late.into_values().collect()))))
    }
}
