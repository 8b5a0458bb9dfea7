//! The public product, packing and unpacking included.

use anyhow::{Result, ensure};
use fastrand::Rng;
use maxreach_core::{Matrix, Scalar};
use tropical_gemm::{TropicalMaxPlus, tropical_matmul};

use crate::{
    report::{Goal, Report, Table, figure, times},
    timing::{best_of, gain_of_two_threads, on_threads},
    vector,
};

const SIZE: usize = 1024;
const RUNS: usize = 40;

pub(super) fn run(report: &mut Report) -> Result<()> {
    let mut table = Table::new(
        "product",
        "The product at n = 1024, in 10⁹ add-and-max pairs a second",
        ["Lanes", "Threads", "maxreach", "tropical-gemm f32", "Ratio", "Peak", "Of peak"],
    );
    let lanes =
        [("16 bits", 1_000, vector::peak_i16()), ("32 bits", 1_000_000, vector::peak_i32())];
    for (name, max_weight, peak) in lanes {
        let (matrix, floats) = operand(SIZE, max_weight)?;
        for threads in [1, 2] {
            let (ours, our_time) =
                on_threads(threads, || best_of(RUNS, || matrix.otimes(&matrix)))??;
            let gemm =
                || tropical_matmul::<TropicalMaxPlus<f32>>(&floats, SIZE, SIZE, &floats, SIZE);
            let (theirs, their_time) =
                on_threads(threads, || best_of(RUNS, || anyhow::Ok(gemm())))??;
            // Sums below 2²⁴ are exact in f32.
            let same = |(at, sum): (usize, &TropicalMaxPlus<f32>)| {
                ours.get(at / SIZE, at % SIZE) == Scalar::from(sum.0 as i64)
            };
            ensure!(theirs.iter().enumerate().all(same), "the two products differ");
            let rate = |seconds: f64| SIZE.pow(3) as f64 / seconds / 1e9;
            let (ratio, peak) = (their_time / our_time, peak * threads as f64 / 1e9);
            let share = 100.0 * rate(our_time) / peak;
            table.push([
                name.to_owned(),
                threads.to_string(),
                figure(rate(our_time)),
                figure(rate(their_time)),
                times(ratio),
                figure(peak),
                figure(share) + "%",
            ]);
            let measure =
                format!("Product in {name} on {threads} thread(s), against tropical-gemm");
            report.target(&measure, Goal::AtLeast(4.0), ratio, "×");
            if threads == 1 {
                let measure = format!("Product in {name}, against one core's peak");
                report.target(&measure, Goal::AtLeast(80.0), share, "%");
            }
        }
    }
    let (matrix, _) = operand(1_000, 1_000_000)?;
    let gain = gain_of_two_threads(RUNS, || matrix.otimes(&matrix))?;
    report.target("Product at n = 1,000, two threads against one", Goal::AtLeast(1.7), gain, "×");
    report.add(table)
}

fn operand(size: usize, max_weight: i64) -> Result<(Matrix, Vec<f32>)> {
    let mut rng = Rng::with_seed(1);
    let weights: Vec<_> = (0..size * size).map(|_| rng.i64(1..=max_weight)).collect();
    let matrix = Matrix::from_rows(weights.chunks(size).map(|row| row.iter().copied()))?;
    Ok((matrix, weights.iter().map(|&weight| weight as f32).collect()))
}
