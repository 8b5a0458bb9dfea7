//! Shows that runs are in a bad set again and again, so that a requirement never settles.

use std::ops::Range;

use super::rounds::Rounds;
use crate::{
    Control, Problem, Rational, Result, Witness,
    algebra::common_period,
    engines::separation::SeparationEngine,
    proof::{
        charts::{Atlas, Chart, NEVER, Recurrence, SteadyRun, StepSet},
        lasso::Lasso,
    },
};

/// The steps that are looked at for the first that recurs.
const MOST_STEPS: u64 = 1 << 22;
/// A witness is followed for these steps, and for a few times its own.
const STEPS_TO_COME_ROUND: u64 = 256;

/// By a difference that is enough to be in the bad set. `engine` is for the problem's runs.
pub(in crate::engines) fn of_a_difference(
    problem: &Problem,
    engine: &mut SeparationEngine,
    control: &Control,
) -> Result<Option<Recurrence>> {
    let single = &problem.single_differences()?;
    // A pattern may need more history.
    let mut own =
        (single.events() > problem.events()).then(|| SeparationEngine::of(single, control));
    match &mut own {
        Some(own) => of_single_differences(single, own),
        None => of_single_differences(single, engine),
    }
}

fn of_single_differences(
    problem: &Problem,
    engine: &mut SeparationEngine,
) -> Result<Option<Recurrence>> {
    let (first, goal) = (problem.first_step(), problem.goal());
    let initials = engine.initials()?;
    let subjects = Atlas::new(goal, std::iter::empty()).subjects;
    engine.renew_budget(None);
    for (&initial, (subject, differences)) in
        initials.iter().flat_map(|it| subjects.iter().enumerate().map(move |own| (it, own)))
    {
        let found = engine.chart((initial, differences), first)?;
        let is_met = |steps: Range<u64>| steps.map(|step| found.steps.contains(step)).collect();
        let recurs =
            found.steps.argument().and_then(|_| recurring(first, &[&found.steps], 0, is_met));
        if let Some((step, period)) = recurs {
            let charts = vec![Chart { initial, subject, through: None, walks: found.walks }];
            return Ok(Some(Recurrence {
                step,
                period,
                run: None,
                lateness: engine.lateness()?,
                charts,
            }));
        }
        if found.ran_out {
            break;
        }
    }
    Ok(None)
}

/// By one run from a start. With one run, a chart says what holds and not only what
/// can, so it decides any pattern.
pub(in crate::engines) fn in_one_run(
    problem: &Problem,
    start: &[Rational],
    control: &Control,
) -> Result<Option<Recurrence>> {
    let has_longest = !problem.dynamics().is_fixed() && problem.dynamics().limit().is_none();
    for is_longest in [false, true].into_iter().take(1 + usize::from(has_longest)) {
        let run = SteadyRun { start: start.to_vec(), is_longest };
        let (good, first) = (run.keeping_out_of(problem)?, problem.first_step());
        let (mut engine, mut rounds) =
            (SeparationEngine::of(&good, control), Rounds::new(good.goal(), first, &[0]));
        while rounds.deepen(&mut engine, NEVER, u64::MAX)? {}
        let atlas = &rounds.atlas;
        let charts: Vec<_> = atlas.charts.values().flat_map(|it| it.values()).collect();
        let is_bad =
            |steps| atlas.truth(0, steps).into_iter().map(|can_be_good| !can_be_good).collect();
        if let Some((step, period)) = recurring(first, &charts, atlas.goal.lookback(), is_bad) {
            let (lateness, charts) = (engine.lateness()?, rounds.charts());
            return Ok(Some(Recurrence { step, period, run: Some(run), lateness, charts }));
        }
    }
    Ok(None)
}

/// By a witness that, with the shortest delays after its end, comes back to where it was before its
/// delays ran longer.
pub(in crate::engines) fn by_coming_round(
    problem: &Problem,
    run: &Witness,
    control: &Control,
) -> Result<Option<Lasso>> {
    let (step, lookback) = (run.step(), problem.goal().lookback());
    let last = step
        .saturating_mul(4)
        .saturating_add(STEPS_TO_COME_ROUND)
        .min(Lasso::most_steps(problem.dynamics()));
    let Some(raised) = run.raised().filter(|_| lookback < step && step <= last) else {
        return Ok(None);
    };
    let from = raised.first().map_or(step, |it| it.step).min(step - lookback) - 1;
    let mut then = Vec::new();
    for (at, now) in (0..=last).zip(Lasso::round(run, from)) {
        control.proceed()?;
        if at == from {
            then = now?;
        } else if at >= step && Lasso::closes(problem, (from, &then), &now?)? {
            let (start, raised) = (run.start().to_vec(), raised.to_vec());
            return Ok(Some(Lasso { start, raised, step, from, period: at - from }));
        }
    }
    Ok(None)
}

/// An early step at which `truth` holds, and a period after which it always does again.
fn recurring(
    first: u64,
    charts: &[&StepSet],
    lookback: u64,
    truth: impl Fn(Range<u64>) -> Vec<bool>,
) -> Option<(u64, u64)> {
    let (mut steady, mut period) = (first, 1);
    for (start, own) in charts.iter().map(|chart| chart.last_phase()) {
        (steady, period) = (steady.max(start), common_period(period, own));
    }
    if period > MOST_STEPS || steady > Problem::MAX_STEP / 2 {
        return None;
    }
    let (start, end) =
        (steady.saturating_sub(MOST_STEPS).max(first), steady + lookback + 1 + period);
    let (mut recurs, period) = (truth(start..end), period as usize);
    for at in (0..recurs.len() - period).rev() {
        recurs[at] &= recurs[at + period];
    }
    let at = recurs.iter().position(|&it| it)?;
    let period = if recurs[at..].contains(&false) { period as u64 } else { 1 };
    Some((start + at as u64, period))
}
