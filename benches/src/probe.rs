//! The jobs whose peak memory is measured, as run by the process that is started for each.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use maxreach::{Backend, Family, Verifier};

use crate::{
    families, race,
    suites::{bounds, disturbances, graphs, gtfs, modes, reading, timetables},
};

/// Runs a job, and prints the peak in KiB.
pub(crate) fn serve(job: &[String]) -> Result<()> {
    match job.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["paper", size, instances] => {
            let size = size.parse()?;
            let family = Family::new(size, size / 2);
            for seed in 0..instances.parse()? {
                family.problem(seed)?.solve()?;
            }
        }
        ["late-half", events] => drop(families::late_half(events.parse()?, 0)?.solve()?),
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
        ["graph", kind, first, second] => drop(graphs::question([kind, first, second])?.solve()?),
        ["ring", events] => bounds::decide_ring(events.parse()?)?,
        ["verify", path] => drop(timetables::verify(path.as_ref())?),
        ["network", work, path] => disturbances::job(work, path.as_ref())?,
        ["feed", work, path] => gtfs::job(work, path.as_ref())?,
        ["scenarios", path] => modes::analyze(path.as_ref())?,
        ["long-line", cap] => drop(modes::latency_of_long_line(cap.parse()?)?),
        ["read", path] => drop(reading::read(path.as_ref())?),
        ["analyze", path] => reading::analyze(&reading::read(path.as_ref())?)?,
        _ => bail!("no such job: {job:?}"),
    }
    let status = std::fs::read_to_string("/proc/self/status").context("peak memory needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{}", peak.context("no VmHWM in /proc/self/status")?.trim_end_matches("kB"));
    Ok(())
}
