//! The soak test finds a fault, and shrinks it to a model file that still shows it.

mod support;

use maxreach_logic::{Boolean, Formula, Limits, Model, Outcome, Real, Relation, Result, Solver};
use maxreach_tests::{
    random::Case,
    soak::{Fault, Soak, Tally, draw, shrink, try_case},
};
use support::Backtracker;

/// A solver with a fault: it takes `>= 7` for `> 7`.
#[derive(Default)]
struct Superstitious(Backtracker);

fn misread(formula: &Formula) -> Formula {
    match formula {
        Formula::And(parts) => Formula::And(parts.iter().map(misread).collect()),
        Formula::Or(parts) => Formula::Or(parts.iter().map(misread).collect()),
        Formula::Atom(atom) if atom.relation == Relation::AtLeast && atom.bound == 7.into() => {
            Formula::greater(atom.left, atom.right, atom.bound)
        }
        other => other.clone(),
    }
}

impl Solver for Superstitious {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.0.assert(&misread(formula))
    }

    fn push(&mut self) -> Result<()> {
        self.0.push()
    }

    fn pop(&mut self) -> Result<()> {
        self.0.pop()
    }

    fn reset(&mut self) -> Result<()> {
        self.0.reset()
    }

    fn check(&mut self, limits: &Limits) -> Result<Outcome> {
        self.0.check(limits)
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        self.0.values(reals, booleans)
    }
}

/// The numbers of questions that are small enough for the backtracker.
fn small(seed: u64) -> impl Iterator<Item = u64> {
    (1..).filter(move |&number| {
        let case = draw(seed, number);
        case.arc_count() <= 4 && case.constraint_count() <= 12
    })
}

#[test]
fn a_sound_solver_passes_and_every_engine_gives_both_verdicts() {
    let (mut solver, mut tally) = (Backtracker::default(), Tally::default());
    for number in small(1).take(300) {
        let case = draw(1, number);
        assert_eq!(try_case(&case, &mut solver, &mut tally), Ok(()), "{}", case.to_toml());
    }
    for engine in ["builtin", "powers", "separation", "unrolled", "explicit", "smt"] {
        for outcome in ["reachable", "unreachable"] {
            assert!(tally.answers("reach", engine, outcome) > 5, "{tally}");
        }
    }
    for engine in ["builtin", "powers", "unrolled", "explicit", "smt"] {
        assert!(tally.answers("pattern", engine, "reachable") > 2, "{tally}");
    }
    for outcome in ["settles", "does not settle"] {
        assert!(tally.answers("eventually", "builtin", outcome) > 0, "{tally}");
    }
    for effect in ["puts the target off", "rules the target out"] {
        assert!(tally.answers("the limit", "builtin", effect) > 0, "{tally}");
    }
    assert!(tally.answers("bound", "builtin", "finite") > 0, "{tally}");
    assert!(tally.answers("requirement", "builtin", "reachable") > 0, "{tally}");
}

#[test]
fn a_faulty_solver_is_caught_and_the_case_shrinks() {
    let mut solver = Superstitious::default();
    let try_one = |number| {
        let soak = Soak::new(2, number..number + 1);
        soak.work(&mut solver);
        assert_eq!(soak.tally().questions(), u64::from(soak.failure().is_none()));
        soak.failure().filter(|it| it.case.events() > 2)
    };
    let failure = small(2).take(2_000).find_map(try_one).expect("the fault shows");
    let small = failure.shrunk(&mut solver);
    let (case, text) = (&small.case, small.case.to_toml());
    assert!(matches!(small.fault, Fault::Disagreement(_)), "{}", small.fault);
    assert!(case.events() <= 2 && case.arc_count() <= 2 && case.constraint_count() <= 3, "{text}");
    assert_eq!(try_case(case, &mut solver, &mut Tally::default()), Err(small.fault));
    assert_eq!(try_case(case, &mut Backtracker::default(), &mut Tally::default()), Ok(()));
}

#[test]
fn shrinking_keeps_only_what_the_fault_needs() {
    // The least model with such an arc is one event that waits for itself.
    let has_two_tokens = |case: &Case| {
        let Ok(system) = case.model().and_then(|model| model.dynamics()) else { return false };
        (0..system.nodes()).any(|node| system.arcs_into(node).any(|arc| arc.tokens >= 2))
    };
    let large = (1..).map(|number| draw(3, number)).filter(|case| case.events() >= 4);
    for case in large.filter(has_two_tokens).take(5) {
        let small = shrink(case, has_two_tokens);
        let (size, text) =
            ((small.events(), small.arc_count(), small.constraint_count()), small.to_toml());
        assert_eq!(size, (1, 1, 0), "{text}");
        assert!(text.contains("delay = 0, tokens = 2"), "{text}");
    }
}

#[test]
fn shrinking_drops_a_limit_or_lowers_it() {
    let has_limit = |case: &Case| {
        let system = case.model().and_then(|model| model.dynamics());
        system.is_ok_and(|it| it.incidents().is_some_and(|limit| limit.most() > 0))
    };
    for case in (1..).map(|number| draw(3, number)).filter(has_limit).take(10) {
        assert!(!shrink(case.clone(), |it| it.model().is_ok()).has_limit());
        let text = shrink(case, has_limit).to_toml();
        assert!(text.contains("at_most = 1\n"), "{text}");
    }
}
