//! Single differences on large event graphs, and on graphs with many tokens.

use anyhow::{Context, Result, bail};
use fastrand::Rng;
use maxreach_core::{
    Constraint, Control, Difference, Dynamics, EventGraph, Extras, Place, Problem, Runs, Set, Term,
    Verdict, bound,
};

use super::reading;
use crate::{
    families, memory,
    options::Options,
    report::{Goal, Report, Table, figure, time},
    timing::best_of,
};

const CIRCUIT_STEPS: u64 = 2_000;
/// Release 9849f47 gives up on each question about many tokens after this many seconds.
const RELEASED_SECONDS: f64 = 90.0;

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut table =
        Table::new("graphs", "Single differences on event graphs", ["Work", "Time", "Memory"]);
    circuit(options, report, &mut table)?;
    let mut measure = |title: String, job: [&str; 3]| -> Result<[f64; 2]> {
        let problem = question(job)?;
        let (verdict, seconds) = best_of(3, || problem.solve())?;
        if let Verdict::Unknown { obstacle, .. } = verdict {
            bail!("{title}: {obstacle}");
        }
        let megabytes = memory::megabytes(&[&"graph", &job[0], &job[1], &job[2]])?;
        table.push([title, time(seconds), figure(megabytes) + " MB"]);
        Ok([seconds, megabytes])
    };
    let mut compare = |measure: &str, goal, [small, large]: [[f64; 2]; 2]| {
        report.target(&format!("{measure}, time"), goal, large[0] / small[0], "×");
        report.target(&format!("{measure}, memory"), goal, large[1] / small[1], "×");
    };
    let mut network = |events, alternatives| {
        let title = format!(
            "{events} events, {alternatives} alternatives, {} steps",
            families::RAILWAY_STEPS
        );
        measure(title, ["network", events, alternatives])
    };
    let [small, large, wide] =
        [network("10000", "1")?, network("100000", "1")?, network("100000", "400")?];
    compare("Ten times the events", Goal::AtMost(15.0), [small, large]);
    let mut slowest = 0_f64;
    for kind in ["deadline", "gap"] {
        let mut tokens =
            |factor| measure(format!("Many tokens × {factor}, {kind}"), ["tokens", factor, kind]);
        let both = [tokens("1")?, tokens("10")?];
        compare(&format!("Ten times the tokens ({kind})"), Goal::AtMost(15.0), both);
        slowest = slowest.max(both[0][0]);
    }
    report.target(
        "400 alternatives that share a time, against one",
        Goal::AtMost(3.0),
        wide[0] / large[0],
        "×",
    );
    report.target(
        "Many tokens, against 90 s",
        Goal::AtLeast(100.0),
        RELEASED_SECONDS / slowest,
        "×",
    );
    report.add(table)
}

/// The questions whose memory is measured, by the words of their job.
pub(crate) fn question(job: [&str; 3]) -> Result<Problem> {
    match job {
        ["network", events, alternatives] => {
            let (network, alternatives) =
                (families::railway(events.parse()?)?, alternatives.parse::<usize>()?);
            let stride = network.events() / (alternatives + 1);
            let apart = |nth| [Constraint::more_than(nth * stride, 0, 24 * 60)];
            Ok(network.runs().reaching(Set::any_of((1..=alternatives).map(apart)))?)
        }
        ["tokens", factor, kind] => {
            let factor: u32 = factor.parse()?;
            let arcs = [(0, 0, 13, 887), (1, 1, 1, 1_208), (1, 0, 10, 8_261)];
            let places =
                arcs.map(|(from, to, delay, tokens)| Place::new(from, to, delay, tokens * factor));
            let runs = within(Dynamics::of_graph(&EventGraph::new(2, places)?)?, 0)?;
            let earlier = if kind == "gap" { Term::Event(1) } else { Term::Zero };
            Ok(runs.reaching(Set::all_of([Constraint::at_least(0, earlier, 1_000)]))?)
        }
        ["circuit", path, level] => {
            let (runs, gap) = circuit_runs(Some(path).filter(|path| !path.is_empty()))?;
            let level: maxreach_core::Rational = level.parse()?;
            Ok(runs.reaching(Set::all_of([Constraint::at_least(
                gap.left(),
                gap.right(),
                level,
            )]))?)
        }
        _ => bail!("no such question: {job:?}"),
    }
}

/// The greatest value of one difference is asked for, so the walk goes far and ends with a witness.
fn circuit(options: &Options, report: &mut Report, table: &mut Table) -> Result<()> {
    let path = options
        .graph
        .as_deref()
        .map(|path| path.to_str().context("the path is no text"))
        .transpose()?;
    let (runs, gap) = circuit_runs(path)?;
    let found = bound::ranges(&runs, &[vec![gap]], Extras::default(), &Control::default())?;
    let level = found.ranges[0].max.value().context("the difference has no bound")?.to_string();
    let job = ["circuit", path.unwrap_or(""), &level];
    let problem = question(job)?;
    let (verdict, seconds) = best_of(3, || problem.solve())?;
    let Verdict::Reachable(witness) = verdict else { bail!("the greatest value is not reached") };
    let (_, plain) = best_of(3, || simulate(runs.dynamics(), witness.step()))?;
    let megabytes = memory::megabytes(&[&"graph", &job[0], &job[1], &job[2]])?;
    let title = format!("{} events and {} states", runs.dynamics().nodes(), problem.events());
    table.push([
        format!("{title}: reached at step {}", witness.step()),
        time(seconds),
        figure(megabytes) + " MB",
    ]);
    table.push([format!("{title}: simulating those steps"), time(plain), String::new()]);
    report.target(
        "One difference on a circuit, against simulating",
        Goal::AtMost(5.0),
        seconds / plain,
        "×",
    );
    report.target("One difference on a circuit, memory", Goal::AtMost(80.0), megabytes, " MB");
    Ok(())
}

/// A graph from a file, or one of the size of the ISCAS circuit s38584, and a difference on it.
fn circuit_runs(path: Option<&str>) -> Result<(Runs, Difference)> {
    let system = match path {
        Some(path) => reading::read(path.as_ref())?.dynamics()?,
        None => {
            let (mut rng, events) = (Rng::with_seed(1), 20_349);
            let arc = |nth| {
                Place::new(rng.usize(..events), nth % events, rng.i32(1..=3_000), rng.u32(1..=30))
            };
            Dynamics::of_graph(&EventGraph::new(events, (0..34_563).map(arc).collect::<Vec<_>>())?)?
        }
    };
    // In s38584 these are x7435 and x14077, which drift apart.
    let lasting = |at: usize| {
        (at * system.nodes() / 20_349..system.nodes()).find(|&it| system.last_step(it).is_none())
    };
    let (later, earlier) =
        lasting(7_434).zip(lasting(14_076)).context("too few events have a time")?;
    Ok((within(system, 1)?.with_steps(1, Some(CIRCUIT_STEPS))?, Difference::new(later, earlier)))
}

/// Every state starts between 0 and `width`.
fn within(system: Dynamics, width: i32) -> Result<Runs> {
    let from = (0..system.events()).map(|state| Constraint::at_least(state, Term::Zero, 0));
    let to = (0..system.events()).map(|state| Constraint::at_most(state, Term::Zero, width));
    Ok(Runs::new(system, Set::all_of(from.chain(to)))?)
}

/// One run on the arcs, in 64 bits and with no checks: the least that any method could do.
fn simulate(system: &Dynamics, steps: u64) -> Result<i64> {
    let depth = (0..system.nodes()).map(|node| system.depth(node)).max().unwrap_or(0);
    let (length, mut arcs) = ((depth + 2).next_power_of_two(), Vec::new());
    for to in 0..system.nodes() {
        let scaled = |wait: maxreach_core::Wait| {
            (wait.from * length, wait.tokens as usize, wait.lower.numerator() as i64)
        };
        arcs.push(system.arcs_into(to).map(scaled).collect::<Vec<_>>());
    }
    let mut times = vec![0_i64; system.nodes() * length];
    for step in length..length + usize::try_from(steps)? {
        for (to, arcs) in arcs.iter().enumerate() {
            let arrival = |&(from, tokens, delay): &(usize, usize, i64)| {
                times[from + (step.wrapping_sub(tokens) & (length - 1))].wrapping_add(delay)
            };
            times[to * length + (step & (length - 1))] =
                arcs.iter().map(arrival).max().unwrap_or(i64::MIN / 2);
        }
    }
    Ok(times.into_iter().max().unwrap_or(0))
}
