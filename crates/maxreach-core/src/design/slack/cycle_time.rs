//! How much longer some delays may get before a cycle is too slow: Newton's method from above.
//!
//! The worst cycle at an amount is too slow until its own delay meets the limit, and no greater amount
//! is safe. That amount is tried next, so no cycle comes twice.

use rayon::prelude::*;

use super::{Room, Slack, Stretch, stretch::Affine};
use crate::{Control, Dynamics, Error, Rational, Result, Wait, spectral::WorstOrder};

/// For each stretch by itself, the greatest amount at which the cycle time is within the period or,
/// with no timetable, does not grow. Delays are at their longest and modes in their worst order, with
/// the `rewards` of [`WorstOrder::of`]. A limit on incidents plays no part, but one of 0 has already
/// cut the system's intervals. [`Control::progress`] counts the stretches.
///
/// ```
/// use maxreach_core::design::{Room, Stretch, cycle_time_slack};
/// use maxreach_core::{Control, Dynamics, EventGraph, Place};
///
/// // The oven takes 9 for each batch, and two trays take 5 each for their round.
/// let (oven, trays) = (Place::new(0, 0, 9, 1), Place::new(1, 1, 5, 2));
/// let system = Dynamics::of_graph(&EventGraph::new(2, [oven, trays])?)?;
/// let each = [oven, trays].map(|arc| Stretch::default().with_arc(arc, 1));
/// let found = cycle_time_slack(&system, None, &each, &Control::default())?;
/// assert_eq!([&found[0].room, &found[1].room], [&Room::UpTo(0.into()), &Room::UpTo(13.into())]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
pub fn cycle_time_slack(
    system: &Dynamics,
    rewards: Option<&[Rational]>,
    stretches: &[Stretch],
    control: &Control,
) -> Result<Vec<Slack>> {
    stretches.iter().try_for_each(|stretch| stretch.validate(system, false))?;
    let (system, period) = (&system.without_limit(), system.timetable().map(|it| it.period()));
    let rewards = rewards.filter(|_| period.is_none());
    let worst = WorstOrder::of(system, rewards, control)?;
    let now = worst.as_ref().and_then(WorstOrder::cycle_time);
    let limit = match (worst, period.or(now)) {
        (Some(worst), Some(limit)) if now > Some(limit) => {
            return Ok(vec![limited_by(Room::Broken, &worst); stretches.len()]);
        }
        (_, Some(limit)) => limit,
        (_, None) => return Err(Error::NoCycleTime),
    };
    let search = |stretch| {
        let found = newton(system, rewards, stretch, limit, control);
        control.add_progress(1);
        found.or_else(|error| control.obstacle(error).map(Slack::unknown))
    };
    stretches.par_iter().map(search).collect()
}

fn limited_by(room: Room, worst: &WorstOrder) -> Slack {
    Slack { cycle: worst.bottleneck().to_vec(), ..Slack::new(room, None) }
}

fn newton(
    system: &Dynamics,
    rewards: Option<&[Rational]>,
    stretch: &Stretch,
    limit: Rational,
    control: &Control,
) -> Result<Slack> {
    control.proceed()?;
    let marked = system.with_delays(|mode, arc| {
        let mark = i32::from(stretch.grows(mode, arc.to, &arc.wait)).into();
        (arc.wait.lower, arc.wait.upper) = (mark, mark);
        Ok(())
    })?;
    if WorstOrder::of(&marked, None, control)?.and_then(|it| it.cycle_time())
        <= Some(Rational::ZERO)
    {
        return Ok(Slack::new(Room::Unlimited, None));
    }
    let (mut amount, mut last) = (Rational::from(1), None);
    loop {
        let worst = WorstOrder::of(&stretch.applied_to(system, amount)?, rewards, control)?;
        let Some(worst) = worst.filter(|it| it.cycle_time().is_none_or(|time| time > limit)) else {
            match &last {
                Some(worst) => return Ok(limited_by(Room::UpTo(amount), worst)),
                None => amount = amount.checked_mul(256.into())?,
            }
            continue;
        };
        let (mut sum, mut delay, mut steps) = (Affine::fixed(Rational::ZERO), Rational::ZERO, 0);
        for &(mode, arc) in worst.bottleneck() {
            let wait =
                Wait { from: arc.from, tokens: arc.tokens, lower: arc.delay, upper: arc.delay };
            sum = sum.plus(stretch.delay(mode, arc.to, &wait, amount)?)?;
            (delay, steps) = (delay.checked_add(arc.delay)?, steps + i64::from(arc.tokens));
        }
        let reward = match (rewards, worst.cycle_time()) {
            (None, _) => steps.into(),
            (_, Some(time)) => delay.checked_div(time)?,
            (_, None) => Rational::ZERO,
        };
        let within = sum.reaches(limit.checked_mul(reward)?)?.filter(|&it| it < amount);
        amount = within.ok_or(Error::Internal("a cycle is too slow with no delay longer"))?;
        last = Some(worst);
    }
}
