//! How far apart the amounts lie at which an answer can change.
//!
//! Up to a horizon, a requirement breaks exactly if one of finitely many systems of difference
//! constraints has no positive cycle. For a union of single differences, the walk that proves it for
//! all steps compares lengths of paths through the steps that its argument names. Either way the
//! answer rests on the signs of finitely many sums `base + gain × amount`, each over a bounded number
//! of arcs and bounds. So it changes only at a fraction whose numerator and denominator are bounded,
//! and one amount past or between all of those answers for its neighbours too.

use super::Stretch;
use crate::{
    Argument, Problem, Rational, Result, Runs,
    algebra::{lcm, times},
    verify::Status,
};

/// The most lanes that an envelope has under a limit on incidents.
const MOST_LANES: u32 = 1 << 22;

pub(super) struct Resolution {
    /// Of all delays and bounds.
    denominator: i128,
    /// An integer that none of them exceeds.
    magnitude: i128,
    gain_denominator: i128,
    steepest: Rational,
    /// The longest delay that grows.
    longest: Rational,
    /// The terms that each step can add to a sum, and the steps that count beside those of the argument.
    per_step: i128,
    more_steps: i128,
}

impl Resolution {
    pub(super) fn new<'a>(
        runs: &Runs,
        stretch: &Stretch,
        problems: impl IntoIterator<Item = &'a Problem>,
    ) -> Result<Self> {
        let (system, bases) = (runs.dynamics(), stretch.delays().map(|it| it.base));
        let (mut denominator, most) = runs.scale_with(bases.clone())?;
        let (mut magnitude, mut bounds, mut lookback) = (most / denominator + 1, 0, 0);
        for problem in problems {
            let bad = problem.goal();
            let (own, most) = problem.runs().scale_with(bad.constraints().map(|it| it.bound()))?;
            (denominator, magnitude) = (lcm(denominator, own)?, magnitude.max(most / own + 1));
            (bounds, lookback) =
                (bounds.max(bad.constraints().count()), lookback.max(bad.lookback()));
        }
        let lanes = system.given_incidents().map_or(0, |limit| limit.most().min(MOST_LANES)) + 1;
        let places = system.order().map_or(1, |order| order.states()) as i128 * i128::from(lanes);
        let gains = stretch.delays().map(|it| it.gain);
        Ok(Self {
            denominator,
            magnitude,
            gain_denominator: gains.clone().map(Rational::denominator).try_fold(1, lcm)?,
            steepest: gains.max().unwrap_or(1.into()),
            longest: bases.map(|base| base.max(-base)).max().unwrap_or_default(),
            per_step: 8 * (system.states() + bounds + 1) as i128,
            more_steps: i128::from(lookback) + places + 2,
        })
    }

    /// The amount by which no delay grows more than the least that two can differ by.
    pub(super) fn unit(&self) -> Result<Rational> {
        Rational::new(1, self.denominator)?.checked_div(self.steepest)
    }

    /// A round amount that adds a few percent.
    pub(super) fn first_guess(&self) -> Result<Rational> {
        let small = self.longest.checked_div(self.steepest)?.checked_div(64.into())?;
        small
            .floor()
            .checked_ilog2()
            .map_or(self.next_round(Rational::ZERO), |log| Rational::new(1 << log, 1))
    }

    /// The next amount above this one that is as round as the delays are.
    pub(super) fn next_round(&self, amount: Rational) -> Result<Rational> {
        let scaled = amount.checked_mul(Rational::new(self.denominator, 1)?)?;
        Rational::new(scaled.floor().saturating_add(1), self.denominator)
    }

    /// An amount above every one at which an answer can change that rests on so many steps.
    pub(super) fn past_all_limits(&self, steps: u64) -> Result<Rational> {
        let most = times(times(self.terms(steps)?, self.magnitude)?, self.gain_denominator)?;
        Rational::new(power_of_ten_above(most)?, 1)
    }

    /// An amount below `limit` with no such change at or above it, short of the limit.
    pub(super) fn just_below(&self, limit: Rational, steps: u64) -> Result<Rational> {
        let gain = times(self.terms(steps)?, self.steepest.scaled(self.gain_denominator)?)?;
        let finest = power_of_ten_above(times(gain, self.denominator)?)?;
        limit.checked_sub(Rational::new(1, times(finest, limit.denominator())?)?)
    }

    fn terms(&self, steps: u64) -> Result<i128> {
        times(self.per_step, self.more_steps + i128::from(steps))
    }
}

fn power_of_ten_above(number: i128) -> Result<i128> {
    times(10_i128.pow(number.max(1).ilog10()), 10)
}

/// The steps on which it rests that a requirement holds, if they are known.
pub(super) fn steps_that_decide(
    problem: &Problem,
    status: &Status,
    is_builtin: bool,
) -> Option<u64> {
    let is_walked =
        is_builtin && problem.goal().as_set().is_some_and(|it| it.is_union_of_differences());
    let by_argument = match *status {
        Status::Holds(Argument::EmptyInitialSet | Argument::EmptyTarget) => Some(0),
        Status::Holds(ref argument) if is_walked => Some(match *argument {
            Argument::Periodic { from, period } | Argument::LinearPhase { from, period } => {
                from.saturating_add(period)
            }
            Argument::EmptyBackwardSet { step }
            | Argument::ClosedSet { from: step }
            | Argument::Covered { step } => step,
            Argument::EmptyInitialSet | Argument::EmptyTarget => 0,
        }),
        _ => None,
    };
    by_argument.into_iter().chain(problem.horizon()).min()
}

/// The fraction with the least denominator that lies strictly between two of at least 0.
pub(super) fn simplest_between(low: Rational, high: Rational) -> Result<Rational> {
    let (whole, one) = (Rational::new(low.floor(), 1)?, Rational::from(1));
    let (low, high) = (low.checked_sub(whole)?, high.checked_sub(whole)?);
    let inverse = match (high > one, low == Rational::ZERO) {
        (true, _) => one,
        (_, true) => Rational::new(one.checked_div(high)?.floor(), 1)?.checked_add(one)?,
        _ => simplest_between(one.checked_div(high)?, one.checked_div(low)?)?,
    };
    whole.checked_add(one.checked_div(inverse)?)
}
