//! Makes a failing case as small as it can be while it still fails.

use maxreach_core::{Incidents, Rational};

use crate::random::{
    Case,
    case::{Arc, Ask, Operator, Pattern, Quantity},
    order::{Order, Sequence},
};

/// A case that `fails`, and of which no single simplification does.
///
/// A simplification may be an invalid model or question, for which `fails` must be false.
pub fn shrink(mut case: Case, mut fails: impl FnMut(&Case) -> bool) -> Case {
    let (mut position, mut has_shrunk) = (0, false);
    loop {
        // Going on from the same position spares trying again what has just been refused.
        let mut candidates = simplifications(&case).into_iter().enumerate().skip(position);
        match candidates.find(|(_, simpler)| fails(simpler)) {
            Some(found) => ((position, case), has_shrunk) = (found, true),
            None if has_shrunk => (position, has_shrunk) = (0, false),
            None => return case,
        }
    }
}

/// The cases that one change makes of `case`. No chain of changes comes back to a case.
struct Simpler<'a> {
    case: &'a Case,
    found: Vec<Case>,
}

fn simplifications(case: &Case) -> Vec<Case> {
    let mut simpler = Simpler { case, found: Vec::new() };
    simpler.with_a_plainer_limit();
    simpler.with_fewer_modes();
    simpler.with_fewer_parts();
    simpler.with_smaller_numbers();
    simpler.found
}

impl Simpler<'_> {
    fn change(&mut self, change: impl FnOnce(&mut Case)) {
        let mut case = self.case.clone();
        change(&mut case);
        // A bound on a time that nothing reads any more would have the case refused.
        let starts = case.start_times();
        for atoms in &mut case.initial {
            atoms.retain_mut(|it| it.quantity.times_mut().iter().all(|time| starts.contains(time)));
        }
        self.found.extend((case != *self.case).then_some(case));
    }

    /// Changes each of the `parts` in turn.
    fn change_each<T>(&mut self, parts: fn(&mut Case) -> Vec<&mut T>, change: impl Fn(&mut T)) {
        for nth in 0..parts(&mut self.case.clone()).len() {
            self.change(|case| change(parts(case).swap_remove(nth)));
        }
    }

    /// Leaves out each item of each of the `lists` in turn.
    fn drop_each<T>(&mut self, lists: fn(&mut Case) -> Vec<&mut Vec<T>>) {
        for (nth, list) in lists(&mut self.case.clone()).into_iter().enumerate() {
            for item in 0..list.len() {
                self.change(|case| drop(lists(case).swap_remove(nth).remove(item)));
            }
        }
    }

    fn with_a_plainer_limit(&mut self) {
        let Some(limit) = self.case.limit else { return };
        let alike =
            if limit.is_per_step() { Incidents::at_most_per_step } else { Incidents::at_most };
        self.change(|case| case.limit = None);
        self.change(|case| case.limit = Some(Incidents::at_most(limit.most())));
        self.change(|case| case.limit = Some(alike(limit.most().saturating_sub(1))));
    }

    fn with_fewer_modes(&mut self) {
        self.change(|case| case.order = Order::Any);
        if let Order::Repeating(sequence) = &self.case.order {
            for shorter in shorter_sequences(sequence) {
                self.change(|case| case.order = Order::Repeating(shorter));
            }
        }
        self.drop_each(|case| match &mut case.order {
            Order::Automaton(transitions) => vec![transitions],
            Order::Any | Order::Repeating(_) => Vec::new(),
        });
        for mode in 0..self.case.modes {
            self.change(|case| {
                case.arcs = case.arcs_in(mode).iter().map(|&it| Arc { mode: None, ..it }).collect();
                (case.modes, case.order) = (0, Order::Any);
            });
        }
        self.change(|case| {
            case.modes = case.modes.min(2);
            case.arcs.retain(|arc| arc.mode < Some(2));
        });
        self.change_each(|case| case.arcs.iter_mut().collect(), |arc| arc.mode = None);
    }

    fn with_fewer_parts(&mut self) {
        self.drop_each(|case| match &mut case.ask {
            Ask::Verify { requirements, .. } => vec![requirements],
            Ask::Reach(_) | Ask::Bound(_) => Vec::new(),
        });
        for nth in 0..2 {
            let lift = |pattern: &mut Pattern| {
                if let Pattern::Of(_, parts) = pattern {
                    *pattern = parts[nth % parts.len()].clone();
                }
            };
            self.change_each(Case::patterns_mut, lift);
            self.change_each(inner_patterns, lift);
        }
        self.drop_each(Case::sets_mut);
        for event in (0..self.case.events).filter(|_| self.case.events > 1) {
            self.change(|case| remove_event(case, event));
        }
        for event in 0..self.case.events {
            for heir in (0..self.case.events).filter(|&heir| heir != event) {
                self.change(|case| merge_events(case, event, heir));
            }
        }
        self.drop_each(|case| vec![&mut case.entries]);
        self.drop_each(|case| case.sets_mut().into_iter().flatten().collect());
        self.drop_each(arc_lists);
    }

    fn with_smaller_numbers(&mut self) {
        self.change(|case| case.unit = Rational::from(1));
        self.change(|case| case.from = case.from.min(1));
        self.change(|case| case.from -= case.from / 2);
        self.change(|case| case.horizon = case.horizon.map(|last| last / 2));
        self.change(|case| case.horizon = case.horizon.map(|last| last.saturating_sub(1)));
        self.change(|case| case.horizon = None);
        for counts in [steps_back, tokens, pattern_counts] {
            self.change_each(counts, |count| *count = count.saturating_sub(1));
        }
        for numbers in [model_numbers, bounds] {
            self.change_each(numbers, |number| *number = 0);
            self.change_each(numbers, |number| *number /= 2);
            self.change_each(numbers, |number| *number -= number.signum());
        }
    }
}

/// What is left when some part, at any depth, takes the place of that which holds it.
fn shorter_sequences(whole: &Sequence) -> Vec<Sequence> {
    let mut found = whole.parts().to_vec();
    for (nth, part) in whole.parts().iter().enumerate() {
        for shorter in shorter_sequences(part) {
            let mut changed = whole.clone();
            match &mut changed {
                Sequence::Chain(parts) | Sequence::AnyOf(parts) => parts[nth] = shorter,
                Sequence::Times(part, ..) => **part = shorter,
                Sequence::Mode(_) => {}
            }
            found.push(changed);
        }
    }
    found
}

fn arc_lists(case: &mut Case) -> Vec<&mut Vec<Arc>> {
    match &mut case.ask {
        Ask::Verify { connections, .. } => vec![&mut case.arcs, connections],
        Ask::Reach(_) | Ask::Bound(_) => vec![&mut case.arcs],
    }
}

fn inner_patterns(case: &mut Case) -> Vec<&mut Pattern> {
    let parts = case.patterns_mut().into_iter().flat_map(|pattern| match pattern {
        Pattern::In(_) => &mut [],
        Pattern::Of(_, parts) => &mut parts[..],
    });
    parts.collect()
}

fn pattern_counts(case: &mut Case) -> Vec<&mut usize> {
    let (mut waiting, mut counts) = (case.patterns_mut(), Vec::new());
    while let Some(pattern) = waiting.pop() {
        let Pattern::Of(operator, parts) = pattern else { continue };
        waiting.extend(parts);
        match operator {
            Operator::Ago(steps) => counts.push(steps),
            Operator::Count { window, bound, .. } => counts.extend([window, bound]),
            Operator::Not | Operator::And | Operator::Or => {}
        }
    }
    counts
}

fn steps_back(case: &mut Case) -> Vec<&mut usize> {
    let times = case.quantities_mut().into_iter().flat_map(Quantity::times_mut);
    times.map(|time| &mut time.back).collect()
}

fn tokens(case: &mut Case) -> Vec<&mut usize> {
    let arcs = if case.is_matrix { &mut [] } else { &mut case.arcs[..] };
    arcs.iter_mut().map(|arc| &mut arc.tokens).collect()
}

fn model_numbers(case: &mut Case) -> Vec<&mut i64> {
    let arcs = case.arcs.iter_mut().flat_map(|arc| [&mut arc.width, &mut arc.delay]);
    let entries =
        case.entries.iter_mut().flat_map(|it| [&mut it.late, &mut it.width, &mut it.time]);
    arcs.chain(entries).chain([&mut case.period]).collect()
}

fn bounds(case: &mut Case) -> Vec<&mut i64> {
    case.sets_mut().into_iter().flatten().flatten().map(|atom| &mut atom.bound).collect()
}

fn events_of(quantity: &mut Quantity) -> Vec<&mut usize> {
    match quantity {
        Quantity::Late(event) => vec![event],
        other => other.times_mut().into_iter().map(|time| &mut time.event).collect(),
    }
}

fn rename(case: &mut Case, new: impl Fn(usize) -> usize) {
    let set = |event: &mut usize| *event = new(*event);
    arc_lists(case).into_iter().flatten().flat_map(|it| [&mut it.from, &mut it.to]).for_each(set);
    case.entries.iter_mut().map(|entry| &mut entry.event).for_each(set);
    case.quantities_mut().into_iter().flat_map(events_of).for_each(set);
}

/// Drops an event with all that names it. The quantity of a bound names its neighbour instead.
fn remove_event(case: &mut Case, event: usize) {
    for arcs in arc_lists(case) {
        arcs.retain(|arc| arc.from != event && arc.to != event);
    }
    case.entries.retain(|entry| entry.event != event);
    for atoms in case.sets_mut().into_iter().flatten() {
        atoms.retain_mut(|atom| events_of(&mut atom.quantity).iter().all(|it| **it != event));
    }
    rename(case, |other| other.saturating_sub(usize::from(other >= event)));
    case.events -= 1;
}

/// Gives an event's arcs and constraints to another, which shortens a path that is needed.
fn merge_events(case: &mut Case, event: usize, heir: usize) {
    case.entries.retain(|entry| entry.event != event);
    rename(case, |other| if other == event { heir } else { other });
    remove_event(case, event);
}
