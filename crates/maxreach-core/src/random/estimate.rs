//! Means and shares with their confidence intervals.
//!
//! The steps of a run depend on each other, and runs do not. So each run is one sample.

/// The normal distribution exceeds this in 2.5% of cases.
const Z: f64 = 1.959_963_984_540_054;

/// A figure from random runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// What the runs give.
    pub value: f64,
    /// The ends of its 95% confidence interval. A mean has none if all runs gave the same.
    pub interval: Option<[f64; 2]>,
}

/// The sum of one figure for each run, and that of its squares. They count from the first figure, as
/// the squares of large ones would drown their spread.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: f64,
    origin: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    #[inline(always)]
    pub(super) fn add(&mut self, figure: f64) {
        if self.count == 0.0 {
            self.origin = figure;
        }
        let figure = figure - self.origin;
        (self.sum, self.squares) = (self.sum + figure, self.squares + figure * figure);
        self.count += 1.0;
    }

    pub(super) fn join(&mut self, other: &Self) {
        if self.count == 0.0 {
            self.origin = other.origin;
        }
        let shift = other.origin - self.origin;
        self.squares += other.squares + shift * (2.0 * other.sum + shift * other.count);
        self.sum += other.sum + shift * other.count;
        self.count += other.count;
    }

    /// The mean of the figures over `divisor`, and the variance of that mean. The runs that were not
    /// added had 0.
    fn of_mean(mut self, runs: u64, divisor: f64) -> (f64, Option<f64>) {
        let count = runs as f64;
        self.join(&Self { count: count - self.count, ..Self::default() });
        let spread = (self.squares - self.sum * self.sum / count).max(0.0);
        let variance = (runs > 1).then(|| spread / (count - 1.0) / count / (divisor * divisor));
        ((self.origin * count + self.sum) / count / divisor, variance)
    }

    /// With Student's interval, which ends no lower than the `least` that the mean can be. Runs
    /// that are all alike tell nothing of a case too rare for them.
    pub(super) fn mean(self, runs: u64, divisor: f64, least: f64) -> Estimate {
        let (value, variance) = self.of_mean(runs, divisor);
        let reach = variance.filter(|&it| it > 0.0).map(|it| student(runs - 1) * it.sqrt());
        Estimate { value, interval: reach.map(|it| [(value - it).max(least), value + it]) }
    }

    /// For counts out of `each` in a run. Wilson's interval takes the number of independent trials that
    /// would vary as much, from one for each run to one for each count. So it has a width even if no run
    /// had any.
    pub(super) fn share(self, runs: u64, each: f64) -> Estimate {
        let ((value, variance), fewest) = (self.of_mean(runs, each), runs as f64);
        let trials = match variance {
            Some(variance) if 0.0 < value && value < 1.0 => {
                let widening = Z / student(runs - 1);
                (value * (1.0 - value) / variance * widening * widening)
                    .clamp(fewest, fewest * each)
            }
            _ => fewest,
        };
        let pull = Z * Z / trials;
        let reach = (pull * value * (1.0 - value) + pull * pull / 4.0).sqrt();
        let [low, high] = [-reach, reach].map(|it| (value + pull / 2.0 + it) / (1.0 + pull));
        Estimate { value, interval: Some([low.clamp(0.0, value), high.clamp(value, 1.0)]) }
    }
}

impl Estimate {
    /// For a share: that of all the rest.
    pub(super) fn rest(self) -> Self {
        Self {
            value: 1.0 - self.value,
            interval: self.interval.map(|[low, high]| [1.0 - high, 1.0 - low]),
        }
    }
}

/// [`Z`] for Student's distribution, to three digits: Abramowitz and Stegun, table 26.10 and 26.7.5.
pub(super) fn student(freedom: u64) -> f64 {
    let (n, z2) = (freedom as f64, Z * Z);
    match freedom {
        ..=4 => [12.706, 4.303, 3.182, 2.776][freedom.max(1) as usize - 1],
        _ => {
            let third = (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0;
            let second = ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0;
            Z * (1.0 + ((z2 + 1.0) / 4.0 + (second + third / n) / n) / n)
        }
    }
}
