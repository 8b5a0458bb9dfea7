//! Patterns against runs that are listed one by one, and against single steps of the unrolled form.

use fastrand::Rng;

use crate::{
    Constraint, Control, Dynamics, EventGraph, Extras, Pattern, Place, Problem, Rational, Runs,
    Set, Term, Timetable, Verdict,
    builtin::{Method, prove, prove_by},
    engines::{
        powers::tests::first_step,
        separation::tests::random::{Recipe, term},
    },
    set::implied,
    verify::{Requirement, Status, verify},
};

/// A pattern as a user writes it, with a meaning of its own.
#[derive(Clone, Debug)]
pub(crate) enum Written {
    In(Set),
    Not(Box<Written>),
    Both(bool, Box<[Written; 2]>),
    Ago(Box<Written>, u32),
    Count(Box<Written>, u32, u32),
}

impl Written {
    /// One with few enough ways to hold that each step can be asked about alone.
    pub(crate) fn drawn(rng: &mut Rng, runs: &Runs, recipe: Recipe, depth: u8) -> Self {
        let is_small = |it: &Self| {
            (0..12).all(|step| it.pattern().expansion(step, |_| true).alternatives.len() <= 24)
        };
        std::iter::repeat_with(|| Self::any(rng, runs, recipe, depth)).find(is_small).unwrap()
    }

    fn any(rng: &mut Rng, runs: &Runs, recipe: Recipe, depth: u8) -> Self {
        let kind = if depth == 0 { 0 } else { rng.u8(..8) };
        let window = rng.u32(1..5);
        let (times, longest) =
            (rng.u32(..=window + 1).max(u32::from(rng.u8(..9) > 0)), rng.usize(1..3));
        let mut inner = || Self::any(rng, runs, recipe, depth - 1);
        match kind {
            0 => Self::In(near_the_runs(rng, runs, recipe, longest)),
            1 => Self::Not(inner().into()),
            2 | 3 => Self::Both(kind == 2, [inner(), inner()].into()),
            4 => Self::Ago(inner().into(), window - 1),
            _ => Self::Count(inner().into(), times.min(window + u32::from(kind == 5)), window),
        }
    }

    pub(crate) fn pattern(&self) -> Pattern {
        match self {
            Self::In(set) => set.clone().into(),
            Self::Not(inner) => inner.pattern().negated(),
            Self::Both(true, parts) => Pattern::all_of(parts.iter().map(Self::pattern)),
            Self::Both(false, parts) => Pattern::any_of(parts.iter().map(Self::pattern)),
            Self::Ago(inner, steps) => inner.pattern().ago(*steps),
            Self::Count(inner, times, window) => inner.pattern().at_least(*times, *window),
        }
    }

    /// At the last state of a run.
    fn holds(&self, run: &[Vec<Rational>]) -> bool {
        let earlier = |inner: &Self, back: u32| {
            let step = (run.len() - 1).checked_sub(back as usize);
            step.is_some_and(|step| step >= 1 && inner.holds(&run[..=step]))
        };
        match self {
            Self::In(set) => {
                let before = run.len().checked_sub(2).map(|step| &run[step][..]);
                set.contains(&run[run.len() - 1], before).unwrap()
            }
            Self::Not(inner) => !inner.holds(run),
            Self::Both(true, parts) => parts.iter().all(|it| it.holds(run)),
            Self::Both(false, parts) => parts.iter().any(|it| it.holds(run)),
            Self::Ago(inner, steps) => earlier(inner, *steps),
            Self::Count(inner, times, window) => {
                (0..*window).filter(|&back| earlier(inner, back)).count() >= *times as usize
            }
        }
    }
}

/// A set whose bounds are near the values of one run, so that it holds at some steps and not at all.
fn near_the_runs(rng: &mut Rng, runs: &Runs, recipe: Recipe, longest: usize) -> Set {
    let anywhere = runs.reaching(Set::everything()).unwrap().with_steps(rng.u64(1..6), None);
    let Verdict::Reachable(run) = anywhere.unwrap().solve().unwrap() else {
        return recipe.target(rng, runs, longest);
    };
    let (rigid, side) = (runs.dynamics().clock().map_or(Term::Zero, Term::Event), rng.u8(..4));
    let constraint = |rng: &mut Rng| {
        let (left, right) = match (side, term(rng, runs), term(rng, runs)) {
            (0, left, _) => (left, rigid),
            (1, _, right) => (rigid, right),
            (_, left, right) => (left, right),
        };
        let gap = crate::Difference::new(left, right).with_offset(rng.i32(-1..=recipe.width));
        let compare = if rng.bool() { Constraint::more_than } else { Constraint::at_least };
        compare(left, right, gap.value(run.end(), run.before_end()).unwrap())
    };
    let alternative = |rng: &mut Rng| (0..longest).map(|_| constraint(rng)).collect::<Vec<_>>();
    Set::any_of((0..=rng.usize(..4) / 3).map(|_| alternative(rng)).collect::<Vec<_>>())
}

/// Whether some run matches at one step, by the unrolled form alone.
pub(crate) fn is_met_at(problem: &Problem, step: u64) -> bool {
    let found = prove_by(Method::Unrolled, &problem.at_step(step).unwrap(), &Control::default());
    first_step(found.unwrap().unwrap().verdict()).is_some()
}

/// The verdict, once its proof is accepted and its run is seen to match.
fn proven(problem: &Problem, written: &Written, control: &Control) -> Verdict {
    let outcome = prove(problem, control).unwrap_or_else(|it| panic!("{problem:?}: {it}"));
    if let Some(proof) = outcome.proof() {
        let checked =
            proof.check(problem, control).unwrap_or_else(|it| panic!("{problem:?}: {it}"));
        assert_eq!(first_step(&checked), first_step(outcome.verdict()));
    }
    if let Verdict::Reachable(run) = outcome.verdict()
        && run.step() < 1_000
    {
        let states = run.states().collect::<Result<Vec<_>, _>>().unwrap();
        assert!(written.holds(&states), "{written:?} {problem:?}");
    }
    outcome.into_verdict()
}

/// A run with whole times that takes each delay at random.
fn some_run(rng: &mut Rng, runs: &Runs, start: &[Rational], steps: u64) -> Vec<Vec<Rational>> {
    let (mut run, dynamics) = (vec![start.to_vec()], runs.dynamics());
    for step in 1..=steps {
        let coins = std::cell::RefCell::new(rng.fork());
        let end = |it: &crate::Delay| if coins.borrow_mut().bool() { it.upper } else { it.lower };
        run.push(dynamics.next_state(step, &run[run.len() - 1], end, |_, time| time).unwrap());
    }
    run
}

#[test]
fn no_run_matches_before_the_first_step_and_its_witness_does() {
    let (mut rng, mut counts) = (Rng::with_seed(60), [0; 3]);
    for _ in 0..1_500 {
        let runs = Recipe::LISTABLE.runs(&mut rng).with_steps(rng.u64(..3), Some(7)).unwrap();
        let written = Written::drawn(&mut rng, &runs, Recipe::LISTABLE, 3);
        let problem = runs.matching(written.pattern()).unwrap();
        let step = first_step(&proven(&problem, &written, &Control::default()));
        let any = runs.reaching(Set::everything()).unwrap().solve().unwrap();
        let Verdict::Reachable(any) = any else { continue };
        for _ in 0..30 {
            let run = some_run(&mut rng, &runs, any.start(), 7);
            let mut ruled_out = runs.first_step()..step.unwrap_or(8);
            assert!(
                !ruled_out.any(|at| written.holds(&run[..=at as usize])),
                "{written:?} {runs:?}"
            );
        }
        counts[step.map_or(0, |step| 1 + usize::from(step > runs.first_step()))] += 1;
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn shortcuts_change_no_first_step() {
    let (mut rng, control, mut never) =
        (Rng::with_seed(61), Control::default().with_max_steps(300), 0);
    for nth in 0..1_500 {
        let recipe = Recipe { events: 5, boxed: nth % 2 == 0, width: nth % 5, ..Recipe::WILD };
        let runs = recipe.runs(&mut rng).with_steps([0, 1, 1, 20][rng.usize(..4)], None).unwrap();
        let written = match nth % 3 {
            0 => Written::In(near_the_runs(&mut rng, &runs, recipe, 3)),
            _ => Written::drawn(&mut rng, &runs, recipe, 2),
        };
        let (problem, first) = (runs.matching(written.pattern()).unwrap(), runs.first_step());
        let expected = (first..first + 30).find(|&step| is_met_at(&problem, step));
        let step = match proven(&problem, &written, &control) {
            Verdict::Unknown { checked_through, .. } if checked_through >= first + 30 => None,
            verdict => first_step(&verdict),
        };
        assert_eq!(step.filter(|&step| step < first + 30), expected, "{problem:?}");
        never += usize::from(step.is_none());
    }
    assert!(never > 300, "{never}");
}

#[test]
fn a_requirement_settles_after_its_last_breach_or_recurs() {
    let (mut rng, control, mut counts) =
        (Rng::with_seed(62), Control::default().with_max_steps(300), [0; 5]);
    for nth in 0..800 {
        let recipe = Recipe { events: 4, boxed: nth % 4 > 0, width: nth % 5, ..Recipe::WILD };
        let runs =
            recipe.runs(&mut rng).with_steps(rng.u64(..3), (nth % 6 == 0).then_some(9)).unwrap();
        let written = Written::drawn(&mut rng, &runs, recipe, (nth % 2) as u8);
        let all = [Requirement::never_matching(written.pattern()).eventually()];
        let extras = Extras::default().with_proof(true).with_witnesses(true);
        let (found, problem) =
            (verify(&runs, &all, extras, &control).unwrap(), all[0].problem(&runs).unwrap());
        let (ruling, first) = (&found.rulings[0], runs.first_step());
        let is_met = |step| step > 200 || is_met_at(&problem, step);
        let (is_right, kind) = match ruling.status {
            Status::Settles { step, .. } => {
                let mut later =
                    (step..=runs.horizon().unwrap_or(step + 25)).filter(|&it| it <= 200);
                (
                    (step == first || is_met(step - 1)) && !later.any(is_met),
                    usize::from(step > first),
                )
            }
            Status::Unsettled { step, period: None } => {
                (Some(step) == runs.horizon() && is_met(step), 2)
            }
            Status::Unsettled { step, period: Some(period) } => {
                ((0..25).all(|lap| is_met(step + lap * period)), 3)
            }
            _ => (true, 4),
        };
        assert!(is_right, "{ruling:?} {problem:?}");
        counts[kind] += 1;
        if kind < 4 {
            let checked = found.proof.unwrap().check(&runs, &all, &control);
            assert_eq!(checked, Ok(vec![ruling.status.clone()]), "{problem:?}");
            assert_eq!(ruling.witness.as_ref().map(|run| run.step()), ruling.status.breach(first));
        }
    }
    assert!(counts[..4].iter().all(|&count| count > 30) && counts[4] < 30, "{counts:?}");
}

#[test]
fn implied_differences_hold_wherever_the_conjunction_does_and_are_tight() {
    let (mut rng, mut seen) = (Rng::with_seed(63), 0);
    let grid = || {
        (0..9_i32.pow(3)).map(|at| [at % 9, at / 9 % 9, at / 81].map(|it| Rational::from(it - 4)))
    };
    for _ in 0..1_000 {
        let mut term = || [Term::Zero, 0.into(), 1.into(), 2.into()][rng.usize(..4)];
        let terms: Vec<_> = (0..3).map(|_| (term(), term())).collect();
        let constraint = |(left, right)| {
            let compare =
                if rng.u8(..4) == 0 { Constraint::more_than } else { Constraint::at_least };
            compare(left, right, rng.i32(-1..=1))
        };
        let given: Vec<_> = terms.into_iter().map(constraint).collect();
        let set = Set::all_of(given.clone());
        let states: Vec<_> = grid().filter(|state| set.contains(state, None).unwrap()).collect();
        for it in implied(&given) {
            assert!(states.iter().all(|state| it.holds(state, None).unwrap()), "{given:?} {it:?}");
            let beyond = Constraint::more_than(it.left(), it.right(), it.bound());
            let is_attained = states.iter().any(|state| !beyond.holds(state, None).unwrap());
            let may_miss = states.is_empty() || given.iter().any(Constraint::is_strict);
            assert!(is_attained || may_miss, "{given:?} {it:?}");
            seen += usize::from(is_attained);
        }
    }
    assert!(seen > 100, "{seen}");
}

/// An event that is due every 10 and takes 1 to 12 for a round, and a clock. It starts on time.
fn overrunning(from: u64) -> (Runs, impl Fn(i32) -> Constraint) {
    let [lower, upper] =
        [1, 12].map(|delay| EventGraph::new(1, [Place::new(0, 0, delay, 1)]).unwrap());
    let system = Dynamics::of_uncertain_graph(&lower, &upper).unwrap();
    let system = system.with_timetable(Timetable::new(10).with_entry(0, 0)).unwrap();
    let runs = Runs::new(system, Set::everything()).unwrap().with_steps(from, None).unwrap();
    (runs, |late| Constraint::more_than(0, 1, late))
}

#[test]
fn large_windows_and_late_steps_of_missed_deadlines_need_no_expansion() {
    // The lateness at step k is at most 2k, so it is first past 100 at step 51.
    for (from, times, expected) in [(1, 20, 70), (1, 50, 100), (100_000, 25, 100_000)] {
        let (runs, later_than) = overrunning(from);
        let written = Written::Count(Written::In(Set::all_of([later_than(100)])).into(), times, 50);
        let verdict =
            proven(&runs.matching(written.pattern()).unwrap(), &written, &Control::default());
        assert_eq!(first_step(&verdict), Some(expected));
    }
}

#[test]
fn charts_alone_settle_what_an_intersection_or_a_closure_rules_out() {
    // The first holds only from step 51 on, and the second only before step 50.
    let (runs, later_than) = overrunning(1);
    let apart =
        runs.reaching(Set::all_of([later_than(100), Constraint::less_than(0, Term::Zero, 500)]));
    // Two pallets start together, and take 10 to 12 for a round. Two gaps make one round.
    let [lower, upper] =
        [10, 12].map(|delay| EventGraph::new(1, [Place::new(0, 0, delay, 2)]).unwrap());
    let system = Dynamics::of_uncertain_graph(&lower, &upper).unwrap();
    let [now, before, earlier] = [0, 1, 2].map(|back| system.term(0, back).unwrap());
    let together = Set::all_of([Constraint::at_least(0, 1, 0), Constraint::at_most(0, 1, 0)]);
    let gaps = Set::all_of([
        Constraint::at_least(now, before, 7),
        Constraint::at_least(before, earlier, 7),
    ]);
    for problem in [apart, Problem::with_dynamics(system, together, gaps)].map(Result::unwrap) {
        let (outcome, control) =
            (prove(&problem, &Control::default()).unwrap(), Control::default());
        let proof = outcome.proof().unwrap();
        assert!(matches!(proof.check(&problem, &control), Ok(Verdict::Unreachable(_))));
        assert!(format!("{proof:?}").contains("parts: []"), "{proof:?}");
    }
}

#[test]
fn what_recurs_is_found_with_any_goal_and_from_any_step() {
    let (_, later_than) = overrunning(1);
    let set = |constraint| Pattern::from(Set::all_of([constraint]));
    let long_gap = set(Constraint::more_than(0, Term::Previous(0), 11));
    let on_time = set(later_than(0)).negated();
    for (from, bad) in [
        (1, Set::everything().into()),
        // Neither the shortest nor the longest delays alone bring these about.
        (1, Pattern::all_of([long_gap.ago(2), on_time])),
        (1, set(Constraint::less_than(0, Term::Previous(0), 10)).ago(3)),
        (100_000_000, set(later_than(1)).at_least(3, 5)),
    ] {
        let (runs, control) = (overrunning(from).0, Control::default());
        let all = [Requirement::never_matching(bad).eventually()];
        let found = verify(&runs, &all, Extras::default().with_proof(true), &control).unwrap();
        let status = &found.rulings[0].status;
        assert!(matches!(status, Status::Unsettled { period: Some(_), .. }), "{all:?} {status:?}");
        assert_eq!(found.proof.unwrap().check(&runs, &all, &control), Ok(vec![status.clone()]));
    }
}

#[test]
fn a_requirement_whose_last_breach_cannot_be_proved_is_unknown_with_a_proof() {
    let (runs, later_than) = overrunning(1);
    let runs = runs.with_steps(1, Some(1_000_000_000)).unwrap();
    let all = [Requirement::never(Set::all_of([later_than(1)])).eventually()];
    let status = |proof| {
        let found = verify(&runs, &all, Extras::default().with_proof(proof), &Control::default());
        found.unwrap().rulings.remove(0).status
    };
    assert_eq!(status(false), Status::Unsettled { step: 1_000_000_000, period: None });
    assert!(matches!(status(true), Status::Unknown { .. }));
}
