//! Whole runs on the paper's family with weights to 10⁶.
//!
//! The yardstick is a plain loop that only multiplies: it takes the watched rows to the step at
//! which the solver has its answer. `prove` multiplies every watched row as well; `solve` leaves
//! out those that cannot matter.

use anyhow::{Context, Result, bail};
use maxreach::Family;
use maxreach_core::{Argument, Control, Problem, Verdict, builtin};

use crate::{
    Options, memory,
    report::{Goal, Report, Table, figure, time, times},
    timing::{best_of, gain_of_two_threads, geometric_mean, timed},
    vector::{PLAIN_EPSILON, plain_product},
};

const MAX_WEIGHT: u64 = 1_000_000;

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut table = Table::new(
        "dense",
        "Dense models with weights to 10⁶: mean of a whole run",
        ["(n, m)", "Steps", "Plain products", "Solve", "Ratio", "With a proof", "Ratio", "Memory"],
    );
    let (sizes, instances): (&[usize], _) =
        if options.quick { (&[500, 1_000], 1) } else { (&[500, 1_000, 2_000], 3) };
    for &size in sizes {
        let family = Family::new(size, size / 2).with_max_weight(MAX_WEIGHT);
        let [mut steps, mut plain, mut solving, mut proving] = [0.0; 4];
        let mut gains = Vec::new();
        for seed in 0..instances {
            let problem = family.problem(seed)?;
            let (verdict, seconds) = best_of(5, || problem.solve())?;
            let last = last_step(&verdict)?;
            let prove = || builtin::prove(&problem, &Control::default());
            steps += last as f64;
            solving += seconds;
            proving += best_of(5, prove)?.1;
            plain += plain_seconds(&problem, family.chain(), last)?;
            if size == 1_000 {
                gains.push(gain_of_two_threads(5, prove)?);
            }
        }
        let megabytes = memory::megabytes(&[&"paper", &size, &MAX_WEIGHT, &instances])?;
        let mean_time = |sum: f64| time(sum / instances as f64);
        table.push([
            format!("({size}, {})", size / 2),
            figure(steps / instances as f64),
            mean_time(plain),
            mean_time(solving),
            times(plain / solving),
            mean_time(proving),
            times(plain / proving),
            figure(megabytes) + " MB",
        ]);
        if size == 1_000 {
            let run = "A run at (1,000, 500)";
            let measure = format!("{run}, against its products in a plain loop");
            report.target(&measure, Goal::AtLeast(10.0), plain / solving, "×");
            report.target(&format!("{run}, peak memory"), Goal::AtMost(150.0), megabytes, " MB");
            let measure = format!("{run} with a proof, two threads against one");
            report.target(&measure, Goal::AtLeast(1.7), geometric_mean(gains), "×");
        }
    }
    report.add(table)
}

fn last_step(verdict: &Verdict) -> Result<u64> {
    Ok(match verdict {
        Verdict::Reachable(witness) => witness.step(),
        Verdict::Unreachable(
            Argument::Periodic { from, .. } | Argument::LinearPhase { from, .. },
        ) => *from,
        other => bail!("unexpected verdict: {other:?}"),
    })
}

/// The time to take the first `watched` rows to step `last`. Every product costs the same, so
/// only the first few are run.
fn plain_seconds(problem: &Problem, watched: usize, last: u64) -> Result<f64> {
    let (matrix, size) = (problem.dynamics().matrix().context("fixed delays")?, problem.events());
    let mut cells = vec![PLAIN_EPSILON; size * size];
    for row in 0..size {
        for (column, delay) in matrix.row(row) {
            cells[row * size + column] = delay.numerator().try_into()?;
        }
    }
    let (mut rows, mut best) = (cells[..watched * size].to_vec(), f64::INFINITY);
    for _ in 0..3 {
        let (next, seconds) = timed(|| plain_product(&rows, &cells, size));
        (rows, best) = (next, best.min(seconds));
    }
    Ok(best * (last - 1) as f64)
}
