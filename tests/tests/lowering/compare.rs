//! One case: the lowered problem, requirements and expressions against the reference.

use std::collections::BTreeSet;

use fastrand::Rng;
use maxreach_core::{Problem, Runs};
use maxreach_format::{Error, Model, Result};

use crate::{
    draw,
    features::{self, Features},
    lowered::{self, Lowered},
    named::{Case, Connection, Edits, Named, Requirement},
    sets::{Scope, Sum, Term, Tree},
    text::exact,
};

const STARTS: usize = 8;
const STEPS: i64 = 5;

/// Panics at a disagreement, and returns the features that were put to the test.
pub(crate) fn compare(case: &Case, rng: &mut Rng) -> Features {
    let named = &case.written.clone().edited(&case.edits);
    let mut trial = Trial { case, named, rng, features: Features::new() };
    let model = match case.read() {
        Ok(model) => model,
        Err(error) => {
            trial.require_cause(&error, &case.requirements, false);
            return trial.features;
        }
    };
    assert_eq!(model.names(), named.events);
    assert_eq!(model.modes(), named.modes);
    let sources: Vec<_> = model.sources().into_iter().map(|it| named.events[it]).collect();
    assert_eq!(sources, named.sources());
    trial.problem(&model);
    trial.requirements(&model);
    trial.expressions(&model);
    if ["problem", "requirements", "expressions"].iter().any(|&it| trial.features.contains(it)) {
        trial.features.extend(features::of_model(case));
    }
    trial.features
}

struct Trial<'a> {
    case: &'a Case,
    named: &'a Named,
    rng: &'a mut Rng,
    features: Features,
}

impl<'a> Trial<'a> {
    fn scope(&self, asked: &[Term]) -> Scope<'a> {
        Scope::new(
            self.named,
            asked,
            &self.case.initial.iter().flat_map(Tree::terms).collect::<Vec<_>>(),
        )
    }

    /// What was accepted. A question on a time that gets lost must be refused.
    fn settle<T>(
        &mut self,
        what: &str,
        lowered: Result<T>,
        asked: &[Term],
        own: &[Requirement],
    ) -> Option<T> {
        let (scope, lost) = (self.scope(asked), self.named.lost());
        let reads_lost =
            asked.iter().flat_map(|&it| scope.times(it)).any(|it| lost.contains(&it.0));
        match &lowered {
            _ if self.named.loses_unevenly() => {
                assert!(lowered.is_err(), "{what}: the modes decide whether an event has a time");
            }
            Ok(_) if reads_lost => {
                // `a > 3 and false` does not read `a`.
                let sets =
                    self.case.requirements.iter().map(|it| &it.set).chain([&self.case.target]);
                let has_constant =
                    sets.flat_map(Tree::parts).any(|it| matches!(it, Tree::Constant(_)));
                assert!(has_constant && what != "expressions", "{what}: a time that is ε is read");
                return None;
            }
            Ok(_) => self.features.extend([what.into()]),
            Err(_) if reads_lost => self.features.extend(["refused: a lost time".into()]),
            Err(error) => self.require_cause(error, own, what != "problem"),
        }
        lowered.ok()
    }

    /// Any other refusal needs a cause that the manual gives.
    fn require_cause(&mut self, error: &Error, own: &[Requirement], is_shared: bool) {
        let case = self.case;
        let own = own.iter().map(|it| (it.initial.as_ref(), &it.set));
        let sets: Vec<_> = own.chain([(case.initial.as_ref(), &case.target)]).collect();
        let has_unread_time = |model: &Named| {
            sets.iter().any(|&(initial, question)| {
                let scope = Scope::new(model, &question.terms(), &[]);
                scope.named_by(initial).iter().any(|time| !scope.start_times().contains(time))
            })
        };
        let mut terms =
            sets.iter().flat_map(|it| it.0.into_iter().chain([it.1])).flat_map(Tree::terms);
        let has_cause = has_unread_time(self.named)
            || has_unread_time(&case.written.clone().edited(&Edits::default()))
            || (is_shared && terms.any(|term| term == Term::History))
            || (self.named.period.is_some()
                && error.to_string().contains("holds whatever its time is"));
        assert!(has_cause, "refused: {error}");
        self.features.insert("refused: another cause".into());
    }

    fn problem(&mut self, model: &Model) {
        let (case, asked) = (self.case, self.case.target.terms());
        let Some(problem) = self.settle("problem", model.problem(1), &asked, &[]) else { return };
        assert_eq!(problem.horizon(), case.horizon);
        let scope = self.scope(&asked);
        let lowered = Lowered::new(model, problem.dynamics(), &scope);
        self.starts(&scope, &lowered, problem.runs(), case.initial.as_ref(), "initial");
        self.target(&scope, &lowered, &problem, &case.target, "target");
    }

    fn requirements(&mut self, model: &Model) {
        let case = self.case;
        let given = |is_always| {
            let given = case.requirements.iter().filter(|_| !case.are_sets_written);
            given.filter(|it| it.is_always == is_always).map(|it| it.set.to_string()).collect()
        };
        let texts: [Vec<String>; 2] = [true, false].map(given);
        let [always, never] =
            texts.each_ref().map(|it| it.iter().map(String::as_str).collect::<Vec<_>>());
        let connections = self.named.connections.iter().map(requirement_of);
        let expected: Vec<_> = case.requirements.iter().cloned().chain(connections).collect();
        let asked: Vec<_> = expected.iter().flat_map(|it| it.set.terms()).collect();
        let all = model.requirements(&always, &never);
        let Some(all) = self.settle("requirements", all, &asked, &expected) else { return };
        assert_eq!(all.iter().len(), expected.len());
        let scope = self.scope(&asked);
        let lowered = Lowered::new(all.model(), all.dynamics(), &scope);
        for (found, expected) in all.iter().zip(&expected) {
            let steps = (expected.is_always, expected.from, expected.horizon);
            assert_eq!((found.is_always(), found.from(), found.horizon()), steps);
            let runs = Runs::new(all.dynamics().clone(), all.initial()).unwrap();
            let problem = found.in_core().problem(&runs).unwrap();
            assert_eq!(&found.bad(), problem.target());
            match &expected.initial {
                Some(own) => {
                    self.starts(&scope, &lowered, problem.runs(), Some(own), "own initial")
                }
                None => self.starts(
                    &scope,
                    &lowered,
                    problem.runs(),
                    case.initial.as_ref(),
                    "shared initial",
                ),
            }
            let stated = if expected.is_always { "always" } else { "never" };
            let role = found.connection().map_or(stated, |_| "connection");
            self.target(&scope, &lowered, &problem, &expected.set, role);
        }
    }

    fn expressions(&mut self, model: &Model) {
        let sums = &self.case.expressions;
        let texts: Vec<_> = sums.iter().map(Sum::to_string).collect();
        let all = model.expressions(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        let asked: Vec<_> = sums.iter().flat_map(Sum::terms).collect();
        let Some(all) = self.settle("expressions", all, &asked, &[]) else { return };
        let scope = self.scope(&asked);
        let lowered = Lowered::new(all.model(), all.dynamics(), &scope);
        let runs = Runs::new(all.dynamics().clone(), all.initial()).unwrap();
        self.starts(&scope, &lowered, &runs, self.case.initial.as_ref(), "shared initial");
        let end = self.rng.usize(..2);
        let times = self.named.run(&draw::start(self.rng, &scope, None), end, STEPS);
        let states = lowered.same_run(&times, end, STEPS);
        assert_eq!(all.groups().len(), sums.len());
        for (sum, rows) in sums.iter().zip(all.groups()) {
            let (rows, instances) = (&all.rows()[rows.clone()], scope.instances(&[*sum]).concat());
            let labelled = if sum.plus == Some(Term::LateAny) { &[*sum][..] } else { &instances };
            let labels: Vec<_> = rows.iter().map(|row| row.label.clone()).collect();
            assert_eq!(labels, labelled.iter().map(Sum::to_string).collect::<Vec<_>>());
            for step in 1..=STEPS {
                let differences = rows.iter().flat_map(|row| &row.differences);
                let found = differences.map(|it| lowered::value(it, &states, step));
                let expected =
                    instances.iter().map(|it| exact(scope.value(it, &times, step).unwrap()));
                assert_eq!(
                    found.collect::<Vec<_>>(),
                    expected.collect::<Vec<_>>(),
                    "{sum} at step {step}"
                );
            }
            self.features
                .extend(sum.terms().map(|it| format!("expression: {}", features::of_term(it))));
        }
    }

    fn starts(
        &mut self,
        scope: &Scope<'_>,
        lowered: &Lowered<'_>,
        runs: &Runs,
        set: Option<&Tree>,
        role: &str,
    ) {
        let mut seen = BTreeSet::new();
        for _ in 0..STARTS {
            let times = draw::start(self.rng, scope, set);
            let (mut start, expected) = (lowered.start(&times), scope.may_start(set, &times));
            let found = runs.initial().contains(&start, None).unwrap();
            assert_eq!(found, expected, "{role} set at {start:?}, for {:?}", lowered.holds);
            seen.insert(expected);
            if let Some(added) = lowered.holds.iter().rposition(Option::is_none) {
                start[added] = exact(draw::pick(self.rng, &[-1, 1]));
                assert!(!runs.initial().contains(&start, None).unwrap(), "the clock is free");
            }
        }
        self.note(seen, role, set);
    }

    /// The problem's target is the set or, if that must always hold, all outside it.
    fn target(
        &mut self,
        scope: &Scope<'_>,
        lowered: &Lowered<'_>,
        problem: &Problem,
        set: &Tree,
        role: &str,
    ) {
        let mut seen = BTreeSet::new();
        for end in [0, 1] {
            let times = self.named.run(&draw::start(self.rng, scope, Some(set)), end, STEPS);
            let states = lowered.same_run(&times, end, STEPS);
            let goal = problem.pattern().cloned().unwrap_or(problem.target().clone().into());
            let found = goal.truth(1..STEPS as u64 + 1, &mut |nth, steps| {
                let is_in = |step: usize| {
                    let modes = self.named.mode_numbers(step as i64);
                    goal.sets()[nth].contains_in(&states[step], Some(&states[step - 1]), &modes)
                };
                steps.map(|step| is_in(step as usize).unwrap()).collect()
            });
            for (step, found) in (1..).zip(found) {
                assert_eq!(
                    found != matches!(role, "always" | "connection"),
                    scope.holds(set, &times, step),
                    "{role} `{set}` at step {step} of {times:?}"
                );
                seen.insert(found);
            }
        }
        self.note(seen, role, Some(set));
    }

    /// A set counts once something was inside it and something outside.
    fn note(&mut self, seen: BTreeSet<bool>, role: &str, set: Option<&Tree>) {
        if seen.len() == 2 {
            self.features.insert(role.into());
            let mut parts = set.map_or(vec!["none"], features::of_set);
            if self.named.period.is_some() && parts.contains(&"or") {
                parts.push("or under a timetable");
            }
            let place = if role.ends_with("initial") { "start" } else { "later" };
            self.features.extend(parts.iter().map(|part| format!("{place}: {part}")));
        }
    }
}

fn requirement_of(&Connection { arc, .. }: &Connection) -> Requirement {
    let gap =
        Sum { minus: Some(Term::Time(arc.from, arc.tokens)), ..Sum::of(Term::Time(arc.to, 0)) };
    let set = Tree::Chain(vec![gap, Sum::constant(arc.delay[0])], vec![">="]);
    Requirement { is_always: true, set, initial: None, from: None, horizon: None }
}
