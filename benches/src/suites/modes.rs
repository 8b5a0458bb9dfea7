//! Modes: scenario graphs against reading them, and a line with a product mix against SMT solvers.

use std::{fmt::Write, fs, io, path::Path};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use maxreach::{Backend, Direction, Model, Outcome, Question, Rational, Report as _};

use crate::{
    memory,
    options::Options,
    report::{Goal, Report, Table, figure, time, times},
    timing::{best_of, timed},
};

/// The period of the orders, and the longest that a machine takes.
const PERIOD: u32 = 10;
const SCENARIOS: usize = 5;
const ACTORS: usize = 8;
/// How far a transition leads in an automaton that counts.
const NEAR: usize = 50;

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    scenario_graphs(options, report)?;
    latencies(options, report)?;
    solvers(options, report)
}

fn scenario_graphs(options: &Options, report: &mut Report) -> Result<()> {
    let header = ["File", "Reading", "Reading and analyze", "Ratio", "Memory"];
    let mut table = Table::new("modes-analyze", "analyze on FSM-SADF files", header);
    let (folder, usual) = (tempfile::tempdir()?, if options.quick { 300 } else { 3_000 });
    let mut measure = |path: &Path| -> Result<_> {
        let name = path.file_name().unwrap_or_default().display().to_string();
        let (_, reading) = best_of(10, || Model::open(path))?;
        let ((), seconds) = best_of(10, || analyze(path))?;
        let megabytes = memory::megabytes(&[&"scenarios", &path.display()])?;
        let (ratio, memory) = (seconds / reading, figure(megabytes) + " MB");
        table.push([name.clone(), time(reading), time(seconds), times(ratio), memory]);
        Ok((name, ratio, [seconds, megabytes]))
    };
    for path in &options.scenarios {
        let (name, ratio, _) = measure(path)?;
        report.target(
            &format!("analyze on {name}, against reading"),
            Goal::AtMost(5.0),
            ratio,
            "×",
        );
    }
    for (kind, reach) in [("near", NEAR), ("random", usize::MAX)] {
        let mut costs = Vec::new();
        for states in [usual, 10 * usual] {
            let path = folder.path().join(format!("{kind}-{states}.xml"));
            fs::write(&path, scenario_graph(states, reach.min(states)))?;
            costs.push(measure(&path)?.2);
        }
        for (nth, what) in ["time", "memory"].into_iter().enumerate() {
            let name = format!("Ten times the states of a {kind} automaton, {what}");
            report.target(&name, Goal::AtMost(15.0), costs[1][nth] / costs[0][nth], "×");
        }
    }
    report.add(table)
}

/// All that the command does: reading, analysing and writing the report.
pub(crate) fn analyze(path: &Path) -> Result<()> {
    let analysis = Model::open(path)?.analyze(&Question::new())?;
    analysis.eigenvalue().context("there is no cycle time")?;
    Ok(analysis.write_text(&mut io::sink())?)
}

fn latencies(options: &Options, report: &mut Report) -> Result<()> {
    let header = ["Line", "Steps", "Worst latency", "Built-in", "Yices", "Ratio", "Memory"];
    let mut table = Table::new("modes-latency", "The latency of a line with a product mix", header);
    let (small, question) = (Line::new(10, 3)?, Question::new().with_horizon(Some(20)));
    let (expected, own) = best_of(20, || small.latency(&question))?;
    let worst = expected[1].context("the worst latency over 20 steps was not decided")?;
    let question = question.with_solver(Backend::named("yices")?).with_timeout(3 * options.cap());
    let (found, rival) = timed(|| small.latency(&question));
    let found = found?;
    let agrees = found.iter().zip(expected).all(|(a, b)| a.zip(b).is_none_or(|(a, b)| a == b));
    ensure!(agrees, "Yices finds latencies of {found:?}, and the built-in solver {expected:?}");
    let cut = if found.contains(&None) { "> " } else { "" };
    let [yices, ratio] = [time(rival), times(rival / own)].map(|it| format!("{cut}{it}"));
    table.push([small.title, "20".into(), worst.to_string(), time(own), yices, ratio, "".into()]);
    let measure = "The worst latency of 10 machines over 20 steps, against Yices";
    report.target(measure, Goal::AtLeast(1_000.0), rival / own, "×");

    let (worst, own) = best_of(3, || latency_of_long_line(options.cap().as_secs_f64()))?;
    let megabytes = memory::megabytes(&[&"long-line", &options.cap().as_secs_f64()])?;
    let (title, memory) = (Line::new(50, 5)?.title, figure(megabytes) + " MB");
    let shown = worst.map_or("unknown".into(), |it| it.to_string());
    table.push([title, "all".into(), shown, time(own), "".into(), "".into(), memory]);
    let measure = "The worst latency of 50 machines for all steps";
    let unknown = f64::from(u8::from(worst.is_none()));
    report.target(&format!("{measure}, unknown"), Goal::AtMost(0.0), unknown, "");
    report.target(&format!("{measure}, memory"), Goal::AtMost(200.0), megabytes, " MB");
    report.add(table)
}

/// The worst latency at any step, if it is found within so many seconds.
pub(crate) fn latency_of_long_line(cap: f64) -> Result<Option<Rational>> {
    let question = Question::new().with_timeout(std::time::Duration::from_secs_f64(cap));
    Ok(Line::new(50, 5)?.latency(&question)?[1])
}

/// Each SMT solver shows that no order is slower than the built-in solver says.
fn solvers(options: &Options, report: &mut Report) -> Result<()> {
    let smt = Backend::all().filter(|it| it.is_smt() && it.check_available().is_ok());
    let directions = [(Direction::Forward, "forward"), (Direction::Backward, "backward")];
    let mut columns = vec![("Built-in".to_owned(), Question::new())];
    for backend in smt {
        columns.extend(directions.map(|(direction, word)| {
            let question = Question::new().with_solver(backend.clone()).with_direction(direction);
            (format!("{} {word}", backend.name()), question)
        }));
    }
    let (line, cap) = (Line::new(4, 3)?, options.cap() / 2);
    let title = format!("No run exceeds the worst latency of {}; the cap is {cap:?}", line.title);
    let header = ["Horizon"].into_iter().chain(columns.iter().map(|it| it.0.as_str()));
    let mut table = Table::new("modes-solvers", title, header);
    for horizon in [5, 10, 20] {
        let worst = line.latency(&Question::new().with_horizon(Some(horizon)))?[1];
        let target = format!("{} > {}", line.latency, worst.context("it has no worst latency")?);
        let mut row = vec![horizon.to_string()];
        for (name, question) in &columns {
            let question = question.clone().with_target(&target).with_horizon(Some(horizon));
            let question = question.with_timeout(cap).with_notes(false);
            let (answer, seconds) = best_of(3, || line.model.reach(&question))?;
            ensure!(answer.outcome() != Outcome::Reachable, "{name} reaches {target}");
            row.push(if answer.outcome() == Outcome::Unknown {
                "cap".into()
            } else {
                time(seconds)
            });
        }
        table.push(row);
    }
    report.add(table)
}

struct Line {
    title: String,
    model: Model,
    /// The last machine's end less the order's release.
    latency: String,
}

impl Line {
    /// Machines with one place between each two, which make the products in any order. None takes
    /// longer than the period, so the line keeps it.
    fn new(machines: usize, products: usize) -> Result<Self> {
        let mut rng = Rng::with_seed(1);
        let modes: Vec<_> = (1..=products).map(|nth| format!("p{nth}")).collect();
        let mut text = format!("modes = {modes:?}\nperiod = {PERIOD}\narcs = [\n");
        let mut arc = |from: &str, to: &str, delay: &str, tokens: u8| {
            let ends = format!("from = {from:?}, to = {to:?}");
            let _ = writeln!(text, "{{ {ends}, delay = {delay}, tokens = {tokens} }},");
        };
        let mut feeder = "order".to_owned();
        for machine in 1..=machines {
            let (start, end) = (format!("s{machine}"), format!("d{machine}"));
            let delays: Vec<_> =
                modes.iter().map(|mode| format!("{mode} = {}", rng.u32(1..=PERIOD))).collect();
            arc(&feeder, &start, "0", 0);
            arc(&start, &end, &format!("{{ {} }}", delays.join(", ")), 0);
            arc(&end, &start, "0", 1);
            if machine > 1 {
                arc(&start, &feeder, "0", 1);
            }
            feeder = end;
        }
        text += "]\ntimetable = { order = 0 }\n";
        let title = format!("{machines} machines and {products} products");
        Ok(Self { title, model: Model::from_text(&text)?, latency: feeder + " - order" })
    }

    /// The least and the greatest, as far as they are decided.
    fn latency(&self, question: &Question) -> Result<[Option<Rational>; 2]> {
        let bounds = self.model.bound(question, &[&self.latency])?;
        let row = bounds.row(0).context("there is no row")?;
        Ok([row.min().value(), row.max().value()])
    }
}

/// A ring of actors with 10 tokens, whose times differ by scenario. Each state of the automaton has
/// a random scenario, and leads to the next state and to two random ones within `reach`.
fn scenario_graph(states: usize, reach: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut text = String::from("<sdf3 type='fsmsadf' version='1.0'><applicationGraph name='g'>\n");
    text += "<fsmsadf><scenariograph name='ring' type='G'>\n";
    let ports = [("in", "in"), ("out", "out"), ("idle", "in"), ("done", "out")];
    let ports = ports.map(|(name, way)| format!("<port name='{name}' type='{way}' rate='1'/>"));
    for actor in 0..ACTORS {
        let _ = writeln!(text, "<actor name='a{actor}' type='A'>{}</actor>", ports.concat());
        let (next, own) = ((actor + 1) % ACTORS, format!("t{actor}"));
        let onward = if next == 0 { "initialTokens='2' persistentTokenNames='u,v'" } else { "" };
        let _ = writeln!(
            text,
            "<channel name='c{actor}' srcActor='a{actor}' srcPort='out' dstActor='a{next}' \
             dstPort='in' {onward}/>\n<channel name='{own}' srcActor='a{actor}' srcPort='done' \
             dstActor='a{actor}' dstPort='idle' initialTokens='1' persistentTokenNames='{own}'/>"
        );
    }
    text += "</scenariograph></fsmsadf><fsmsadfProperties><scenarios>\n";
    for scenario in 0..SCENARIOS {
        let _ = writeln!(text, "<scenario name='m{scenario}' graph='ring'>");
        for actor in 0..ACTORS {
            let _ = writeln!(
                text,
                "<actorProperties actor='a{actor}'><processor type='p' default='true'>\
                 <executionTime time='{}'/></processor></actorProperties>",
                rng.u32(1..=1_000)
            );
        }
        text += "</scenario>\n";
    }
    text += "</scenarios></fsmsadfProperties><fsm initialstate='q0'>\n";
    for state in 0..states {
        let _ = writeln!(text, "<state name='q{state}' scenario='m{}'>", rng.usize(..SCENARIOS));
        for to in [1, rng.usize(..reach), rng.usize(..reach)].map(|by| (state + by) % states) {
            let _ = writeln!(text, "<transition destination='q{to}'/>");
        }
        text += "</state>\n";
    }
    text + "</fsm></applicationGraph></sdf3>\n"
}
