//! Peak memory. Each job runs in a process of its own, and building or reading the model counts.

use std::{process::Command, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use maxreach::{Backend, Family, Verifier};

use crate::{families, race, suites::reading};

/// The peak resident megabytes of a job that [`serve`] knows.
pub(crate) fn megabytes(job: &[&dyn ToString]) -> Result<f64> {
    let words = job.iter().map(|word| word.to_string());
    let output = Command::new(std::env::current_exe()?).arg("--probe").args(words).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? * 1024.0 / 1e6)
}

/// Runs a job, and prints the peak in KiB.
pub(crate) fn serve(job: &[String]) -> Result<()> {
    match job.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["paper", size, weight, instances] => {
            let size = size.parse()?;
            let family = Family::new(size, size / 2).with_max_weight(weight.parse()?);
            for seed in 0..instances.parse()? {
                family.problem(seed)?.solve()?;
            }
        }
        ["railway", events] => drop(families::railway(events.parse()?)?.solve()?),
        ["explicit", size, instances, cap] => {
            let (size, cap) = (size.parse()?, Duration::from_secs_f64(cap.parse()?));
            for seed in 0..instances.parse()? {
                let problem = Family::new(size, size).with_chain(5).problem(seed)?;
                for (direction, unroll) in race::ALGORITHMS {
                    let verifier = Verifier::new(Backend::explicit());
                    let verifier = verifier.with_direction(direction).with_unroll(unroll);
                    verifier.solve(&problem, &race::within(cap))?;
                }
            }
        }
        ["read", path] => drop(reading::read(path.as_ref())?),
        ["analyze", path] => reading::analyze(&reading::read(path.as_ref())?)?,
        _ => bail!("no such job: {job:?}"),
    }
    let status = std::fs::read_to_string("/proc/self/status").context("peak memory needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{}", peak.context("no VmHWM in /proc/self/status")?.trim_end_matches("kB"));
    Ok(())
}
