//! The question at one step, as a script of its own.

use maxreach_core::{
    Algorithm, Constraint, Control, Direction, Error as CoreError, Problem, Unroll, steps::Power,
};
use maxreach_logic::Script;

use crate::{
    Encoding, Error, Result,
    unrolling::{MOST_ATOMS, Unrolling},
    variables::{Choice, Variables},
};

/// A script that is satisfiable exactly if some run is in the target at `step`, whether or not
/// that step counts for `problem`.
///
/// The variable `x2_5` is the second event at step 5. Events take their `names` in place of `x1`,
/// `x2`, …, as far as there are any. A time that is lost has no variable. Under a limit on incidents,
/// the Boolean `incident_x2_5` lets a delay into that time be longer than its shortest.
pub fn script(
    problem: &Problem,
    algorithm: Algorithm,
    encoding: Encoding,
    step: u64,
    names: &[String],
    control: &Control,
) -> Result<Script> {
    script_with_modes(problem, algorithm, encoding, step, names, &[], control)
}

/// [`script`], with names for the modes too.
///
/// The Boolean `mode_2_5` says that step 5 takes the second mode, and `modes` take the place of
/// these numbers. `state_2_5` says that it can leave the order's automaton in state 2.
pub fn script_with_modes(
    problem: &Problem,
    algorithm: Algorithm,
    encoding: Encoding,
    step: u64,
    names: &[String],
    modes: &[String],
    control: &Control,
) -> Result<Script> {
    if step > Problem::MAX_STEP {
        return Err(CoreError::StepOutOfRange(step).into());
    }
    let plain = problem.pattern().map(|_| problem.at_step(step)).transpose()?;
    let (given, problem) = (problem.events(), plain.as_ref().unwrap_or(problem));
    let mut tests = problem.target().constraints().filter_map(Constraint::mode_test);
    if tests.any(|test| test.back as u64 >= step) {
        return Err(CoreError::NoModeAtStart.into());
    }
    let mut unrolling = Unrolling::new(problem, algorithm, encoding, control);
    if algorithm.unroll() == Unroll::OneShot {
        let power = if encoding == Encoding::Paper { Power::whole } else { Power::watched };
        unrolling.leap(&power(problem, step, control)?)?;
    } else {
        let rows = if encoding == Encoding::Paper { 2 * problem.dynamics().nodes() } else { 1 };
        if step.saturating_mul(rows as u64) > MOST_ATOMS {
            return Err(Error::FormulaTooLarge);
        }
        (0..step).try_for_each(|_| unrolling.extend(1))?;
    }

    let initial = ("the initial set", vec![unrolling.initial()?]);
    let target = ("the target", vec![unrolling.target()?]);
    let steps = match encoding {
        Encoding::Lean => "the steps, as far as the target needs them and the sets leave them open",
        Encoding::Paper => "the steps",
    };
    let order = ("one mode for each step, as the order allows", unrolling.new_order());
    let steps = (steps, unrolling.new_steps()?);
    let mut parts =
        [initial, order, steps, ("the limit on incidents", unrolling.new_counts()), target];
    if algorithm.direction() == Direction::Backward {
        parts.reverse();
    }

    let mut script = Script::default();
    script.header(&format!("Satisfiable exactly if some run is in the target at step {step}."));
    for (title, formulas) in parts.into_iter().filter(|(_, formulas)| !formulas.is_empty()) {
        script.comment(title);
        formulas.into_iter().for_each(|formula| script.assert(formula));
    }
    script.name(Variables::ZERO, "zero");
    let name = |state: usize| names.get(state).cloned().unwrap_or(format!("x{}", state + 1));
    for (time, variable) in unrolling.variables.iter() {
        let (state, step) = match unrolling.timeline.start_state(time) {
            Some(state) => (state, 0),
            None => (time.event, time.step.abs_diff(unrolling.timeline.start)),
        };
        // The history that only a pattern reads has no names.
        let event = match problem.dynamics().origin(state).filter(|_| state >= given) {
            Some((node, back)) => format!("prev({}, {back})", name(node)),
            None => name(state),
        };
        script.name(variable, &format!("{event}_{step}"));
    }
    for (step, choice, variable) in unrolling.variables.choices() {
        let what = match choice {
            Choice::Mode(mode) => {
                format!("mode_{}", modes.get(mode).cloned().unwrap_or((mode + 1).to_string()))
            }
            Choice::State(state) => format!("state_{state}"),
            Choice::Incident(event) => format!("incident_{}", name(event)),
            Choice::MoreThan(count, event) => format!("over_{count}_with_{}", name(event)),
        };
        let step = step.abs_diff(unrolling.timeline.start);
        script.name_boolean(variable, &format!("{what}_{step}"));
    }
    Ok(script)
}
