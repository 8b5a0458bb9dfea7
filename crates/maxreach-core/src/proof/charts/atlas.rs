//! The steps at which a pattern can hold, as far as its single differences tell.
//!
//! A *chart* has the steps at which some run from one alternative of the initial set meets a
//! *subject*: one difference, or any of several with the same earlier time. An alternative of a set
//! needs each of its own differences, and each that they imply.
//!
//! Invariant: a step that is ruled out here has no run that matches the pattern. A subject with no
//! chart rules nothing out.

use std::{
    collections::{BTreeMap, HashMap},
    ops::Range,
};

use super::{
    format::Part,
    step_set::{NEVER, StepSet, first_true},
};
use crate::{
    Argument, Constraint, Control, Pattern, Result,
    set::{Piece, implied},
};

pub(crate) struct Atlas {
    pub(crate) goal: Pattern,
    /// Stored proofs cite them by position.
    pub(crate) subjects: Vec<Vec<Constraint>>,
    /// For each set and alternative: the subjects of its constraints, in order, then those implied.
    pub(crate) needs: Vec<Vec<Vec<usize>>>,
    /// By the alternative of the initial set, if it holds a state, and then by the subject.
    pub(crate) charts: BTreeMap<usize, HashMap<usize, StepSet>>,
}

impl Atlas {
    pub(crate) fn new(goal: Pattern, initials: impl Iterator<Item = usize>) -> Self {
        let (mut subjects, mut numbers, mut needs) = (Vec::new(), HashMap::new(), Vec::new());
        let mut number = |subjects: &mut Vec<_>, difference: Constraint| {
            *numbers.entry(difference).or_insert_with(|| {
                subjects.push(vec![difference]);
                subjects.len() - 1
            })
        };
        for set in goal.sets() {
            let mut unions = HashMap::new();
            let of_alternative = |constraints: &[Constraint]| match *constraints {
                [only] => {
                    let union = *unions.entry(only.right()).or_insert(subjects.len());
                    subjects.resize(subjects.len().max(union + 1), Vec::new());
                    subjects[union].push(only);
                    vec![union]
                }
                _ => {
                    let all = constraints.iter().copied().chain(implied(constraints));
                    all.map(|difference| number(&mut subjects, difference)).collect()
                }
            };
            needs.push(set.alternatives().map(of_alternative).collect());
        }
        let charts = initials.map(|initial| (initial, HashMap::new())).collect();
        Self { goal, subjects, needs, charts }
    }

    /// The charts that there are of some subjects.
    pub(crate) fn charts_of(&self, initial: usize, subjects: &[usize]) -> Vec<&StepSet> {
        subjects.iter().filter_map(|subject| self.charts.get(&initial)?.get(subject)).collect()
    }

    /// Whether the pattern can hold at each of some steps.
    pub(crate) fn truth(&self, initial: usize, steps: Range<u64>) -> Vec<bool> {
        self.goal.truth(steps, &mut |set, steps| {
            let mut marks = vec![false; (steps.end - steps.start) as usize];
            for needs in &self.needs[set] {
                let charts = self.charts_of(initial, needs);
                let open = steps.clone().zip(&mut marks).filter(|(_, mark)| !**mark);
                open.for_each(|(step, mark)| *mark = charts.iter().all(|it| it.contains(step)));
                if !marks.contains(&false) {
                    break;
                }
            }
            marks
        })
    }

    /// The first of some steps that is not ruled out.
    pub(crate) fn first_open(&self, steps: Range<u64>, control: &Control) -> Result<Option<u64>> {
        let mut first = None;
        for (&initial, charts) in &self.charts {
            let (charts, sooner) =
                (charts.values().collect::<Vec<_>>(), steps.start..first.unwrap_or(steps.end));
            let reads = (&charts[..], self.goal.lookback(), 1);
            first = first_true(sooner, reads, control, |it| self.truth(initial, it))?.or(first);
        }
        Ok(first)
    }

    /// Whether the subjects can all hold at one of some steps. It is true if the work is stopped.
    pub(crate) fn can_meet(
        &self,
        initial: usize,
        subjects: &[usize],
        steps: Range<u64>,
        control: &Control,
    ) -> bool {
        let charts = self.charts_of(initial, subjects);
        let all = |steps: Range<u64>| {
            steps.map(|step| charts.iter().all(|it| it.contains(step))).collect()
        };
        first_true(steps, (&charts, 0, 1), control, all) != Ok(None)
    }

    /// Whether a piece can hold at one of some steps of a stage that has it.
    pub(crate) fn can_hold(&self, piece: Piece, steps: Range<u64>, control: &Control) -> bool {
        let (needs, mut initials) = (&self.needs[piece.set][piece.alternative], self.charts.keys());
        let end = if steps.end == NEVER { steps.end } else { steps.end - piece.lag };
        initials
            .any(|&initial| self.can_meet(initial, needs, steps.start - piece.lag..end, control))
    }

    /// Why all steps are settled, given that they are. `last` is the argument of a part with no end,
    /// and else that the target is empty. It only words the reason.
    pub(crate) fn argument(&self, last: Argument, parts: &[Part]) -> Argument {
        let mut all = match self.charts.is_empty() {
            true => Argument::EmptyInitialSet,
            false => Argument::EmptyTarget,
        };
        for (&initial, needs) in
            self.charts.keys().flat_map(|it| self.needs.iter().flatten().map(move |own| (it, own)))
        {
            let mut charts = self.charts_of(initial, needs);
            if let Some(&alone) = charts.iter().find(|chart| chart.is_empty()) {
                charts = vec![alone];
            } else if last != Argument::EmptyTarget {
                continue;
            }
            all = charts.iter().filter_map(|it| it.argument().cloned()).fold(all, Argument::joined);
        }
        let checked = parts.iter().filter_map(|part| part.through).max().unwrap_or(0);
        match (all.joined(last).after(checked), self.goal.lookback()) {
            (
                Argument::EmptyBackwardSet { step: from } | Argument::ClosedSet { from },
                lag @ 1..,
            ) => Argument::ClosedSet { from: from.saturating_add(lag) },
            (all, _) => all,
        }
    }
}
