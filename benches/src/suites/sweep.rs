//! Conjunctions on lines, loops and timetables, against the fastest SMT set-up for each question.

use std::{fmt::Write, fs, path::PathBuf, time::Duration};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use maxreach::{Backend, Model, Question, Verifier, report::Standing};
use maxreach_core::{Problem, Unroll, Verdict};

use crate::{
    conjunctions::{AIMS, Targets},
    options::Options,
    plants::Plant,
    race::{self, ALGORITHMS},
    report::{Goal, Report, Table, time, times},
    timing::{best_of, geometric_mean},
};

type Generator = fn(usize, bool, &mut Rng) -> Plant;

const PLANTS: [(&str, Generator); 3] =
    [("flow", Plant::flow_line), ("loop", Plant::pallet_loop), ("timetable", Plant::timetable)];
/// Each aim, with a horizon and without.
const QUESTIONS: u64 = 6;
const CAP: Duration = Duration::from_millis(500);
const WORST: usize = 10;
const HEADER: [&str; 7] =
    ["Question", "Answer", "Built-in", "SMT", "Fastest set-up", "Ratio", "Command"];

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let groups = groups(options, report)?;
    let cap = options.cap_or(CAP);
    // Z3 winds up in the background after a cap, so the built-in solver goes first.
    let own = groups.iter().flat_map(|it| &it.1).map(|case| case.builtin(4 * cap));
    let own = own.collect::<Result<Vec<_>>>()?;
    let (mut all, mut races) = (Table::new("sweep-questions", "The sweep", HEADER), Vec::new());
    for (case, own) in groups.iter().flat_map(|it| &it.1).zip(own) {
        let race = case.race(own, &options.solvers, cap)?;
        all.push(race.row());
        races.push(race);
    }
    report.store(&all)?;

    let header = ["Models", "Questions", "Reachable", "Unreachable", "SMT answers"];
    let header = header.into_iter().chain(["Only SMT answers", "Geometric mean", "Least"]);
    let title = format!("The sweep (SMT capped at {})", humantime::format_duration(cap));
    let (mut table, mut rest) = (Table::new("sweep", title, header), &races[..]);
    for (name, cases) in &groups {
        table.push(summary(name, rest.split_off(..cases.len()).unwrap_or_default()));
    }
    table.push(summary("All", &races));
    report.add(table)?;
    let ([mean, least], lost) = (ratios(&races), races.iter().filter(|it| it.is_lost()).count());
    report.target("The sweep, in the geometric mean", Goal::AtLeast(100.0), mean, "×");
    report.target("The sweep, at the least", Goal::AtLeast(1.0), least, "×");
    report.target("The sweep, unknown where SMT has an answer", Goal::AtMost(0.0), lost as f64, "");

    races.sort_by(|a, b| a.ratio().unwrap_or(1.0).total_cmp(&b.ratio().unwrap_or(1.0)));
    let mut worst = Table::new("sweep-worst", "The sweep's worst and unknown questions", HEADER);
    let listed = races.iter().enumerate().filter(|(nth, it)| *nth < WORST || !it.own.is_answer());
    listed.for_each(|(_, race)| worst.push(race.row()));
    report.add(worst)
}

/// The questions on each kind and size of plant.
fn groups(options: &Options, report: &Report) -> Result<Vec<(String, Vec<Case>)>> {
    let (sizes, mut groups) = (&[10, 100, 1_000][..if options.quick { 2 } else { 3 }], Vec::new());
    for (seed, (kind, generate)) in (0..).zip(PLANTS) {
        for &events in sizes {
            let mut cases = Vec::new();
            for (delays, varies) in [("fixed", false), ("intervals", true)] {
                let mut rng = Rng::with_seed(10 * events as u64 + 2 * seed + u64::from(varies));
                let plant = generate(events, varies, &mut rng);
                let targets = Targets::new(&plant, &mut rng);
                for nth in 0..options.instances_or(QUESTIONS) as usize {
                    let from = if rng.u8(..3) == 0 { rng.usize(8..=20) } else { 2 };
                    let last = from + rng.usize(8..=20);
                    let target = targets.draw(AIMS[nth % AIMS.len()], from..=last, &mut rng);
                    let horizon = (nth % 2 == 0).then(|| format!("horizon = {last}\n"));
                    let keys = format!("target = {target:?}\n{}", horizon.unwrap_or_default());
                    let name = format!("{kind}-{events}-{delays}-{nth}");
                    if options.only.as_ref().is_none_or(|part| name.contains(part)) {
                        cases.push(Case::new(name, &plant.file(&keys), from as u64, report)?);
                    }
                }
            }
            groups.extend((!cases.is_empty()).then(|| (format!("{kind}, {events} events"), cases)));
        }
    }
    ensure!(!groups.is_empty(), "no question's name contains the text of --only");
    Ok(groups)
}

fn summary(name: &str, races: &[Race]) -> Vec<String> {
    let count = |is: fn(&Race) -> bool| races.iter().filter(|it| is(it)).count().to_string();
    let counts = [
        count(|_| true),
        count(|it| matches!(it.answer(), Some(Some(_)))),
        count(|it| it.answer() == Some(None)),
        count(|it| it.rival.is_answer()),
        count(|it| it.is_lost()),
    ];
    [name.to_owned()].into_iter().chain(counts).chain(ratios(races).map(times)).collect()
}

/// The geometric mean and the least.
fn ratios(races: &[Race]) -> [f64; 2] {
    let ratios = races.iter().filter_map(Race::ratio);
    [geometric_mean(ratios.clone()), ratios.fold(f64::NAN, f64::min)]
}

/// Two waits at once on a long flow line, and `verify` on ten times as much.
pub(super) fn run_large(options: &Options, report: &mut Report) -> Result<()> {
    let header = ["Work", "Answer", "Time", "Against", "Ratio"];
    let mut table = Table::new("conjunctions", "Conjunctions on large models", header);
    let line = Plant::flow_line(300, true, &mut Rng::with_seed(1));
    let text = line.file("target = \"s4 - e3 >= 1 and s7 - e6 >= 2\"\n");
    let case = Case::new("two-waits".into(), &text, 20, report)?;
    let race = case.race(case.builtin(options.cap())?, &["yices".into()], options.cap())?;
    let [_, answer, own, rival, _, ratio, _] = race.row();
    let work = "Two waits on a flow line of 150 machines, against Yices";
    table.push([work.into(), answer, own, rival, ratio]);
    report.target(work, Goal::AtLeast(10.0), race.ratio().unwrap_or(f64::NAN), "×");

    let (small, usual, _) = verify(1_000, options, report)?;
    let work = "verify, 1,000 events and 100 conjunctions";
    table.push([work.into(), small, time(usual), String::new(), String::new()]);
    let (large, seconds, unknown) = verify(10_000, options, report)?;
    let work = "verify, ten times the events and conjunctions";
    table.push([work.into(), large, time(seconds), time(usual), times(seconds / usual)]);
    match unknown {
        0 => report.target(work, Goal::AtMost(15.0), seconds / usual, "×"),
        _ => report.not_measured(work, Goal::AtMost(15.0), "×", "some answers are unknown"),
    }
    report.add(table)
}

/// The answers in words, the seconds, and how many are unknown.
fn verify(events: usize, options: &Options, report: &Report) -> Result<(String, f64, usize)> {
    let mut rng = Rng::with_seed(1);
    let plant = Plant::timetable(events, true, &mut rng);
    let (targets, mut text) = (Targets::new(&plant, &mut rng), plant.file(""));
    for &aim in AIMS.iter().cycle().take(events / 10) {
        let _ = writeln!(text, "[[require]]\nnever = {:?}", targets.draw(aim, 2..=20, &mut rng));
    }
    let case = Case::new(format!("verify-{events}"), &text, 2, report)?;
    let question = Question::new().with_from(case.from).with_timeout(options.cap());
    let (found, seconds) = best_of(5, || Model::open(&case.path)?.verify(&question))?;
    let [passed, failed, unknown] =
        [Standing::Passed, Standing::Failed, Standing::Unknown].map(|it| found.count(it));
    Ok((format!("{passed} hold, {failed} fail, {unknown} unknown"), seconds, unknown))
}

/// A question, kept as a file so that the command can ask it too.
struct Case {
    name: String,
    path: PathBuf,
    from: u64,
}

/// A run that gave no answer counts with its whole cap.
struct Timed {
    verdict: Verdict,
    seconds: f64,
}

struct Race<'a> {
    case: &'a Case,
    own: Timed,
    rival: Timed,
    set_up: String,
}

impl Case {
    fn new(name: String, text: &str, from: u64, report: &Report) -> Result<Self> {
        fs::create_dir_all(report.path("sweep"))?;
        let path = report.path(&format!("sweep/{name}.toml"));
        fs::write(&path, text)?;
        Ok(Self { name, path, from })
    }

    /// It is made anew for each run, so that none gains from what another has cached.
    fn problem(&self) -> Result<Problem> {
        Ok(Model::open(&self.path)?.parsed().problem(self.from)?)
    }

    fn builtin(&self, cap: Duration) -> Result<Timed> {
        self.time(&Verifier::new(Backend::builtin()), cap)
    }

    fn time(&self, verifier: &Verifier, cap: Duration) -> Result<Timed> {
        let solve = || Ok(verifier.solve(&self.problem()?, &race::within(cap))?);
        let (verdict, seconds) = race::repeated(solve).with_context(|| self.name.clone())?;
        let timed = Timed { verdict, seconds };
        Ok(if timed.is_answer() { timed } else { Timed { seconds: cap.as_secs_f64(), ..timed } })
    }

    /// Each set-up gets as long as the fastest before it took. It fails if two verdicts disagree.
    fn race(&self, own: Timed, solvers: &[String], cap: Duration) -> Result<Race<'_>> {
        let (is_fixed, mut runs) = (self.problem()?.dynamics().is_fixed(), Vec::new());
        let mut left = cap;
        // Yices is last in the list, and mostly the fastest.
        for solver in solvers.iter().rev() {
            for (number, (direction, unroll)) in (5..9).zip(ALGORITHMS).rev() {
                if is_fixed || unroll == Unroll::Sequential {
                    let verifier = Verifier::new(Backend::named(solver)?);
                    let verifier = verifier.with_direction(direction).with_unroll(unroll);
                    let run = self.time(&verifier, left)?;
                    left = left.min(Duration::from_secs_f64(run.seconds));
                    runs.push((run, format!("Alg. {number} {solver}")));
                }
            }
        }
        let verdicts = || runs.iter().map(|run| &run.0.verdict).chain([&own.verdict]);
        let expected = verdicts().find_map(race::first_step);
        let agrees = |verdict| expected.is_none_or(|step| race::agrees(verdict, step));
        ensure!(verdicts().all(agrees), "the engines disagree on {}", self.command());
        let rank = |run: &Timed| if run.is_answer() { run.seconds } else { f64::INFINITY };
        let fastest = runs.into_iter().min_by(|a, b| rank(&a.0).total_cmp(&rank(&b.0)));
        let (rival, set_up) = fastest.context("there is no --solver")?;
        Ok(Race { case: self, own, rival, set_up })
    }

    fn command(&self) -> String {
        format!("maxreach reach {} --from {}", self.path.display(), self.from)
    }
}

impl Timed {
    fn is_answer(&self) -> bool {
        race::first_step(&self.verdict).is_some()
    }

    fn cell(&self) -> String {
        if self.is_answer() { time(self.seconds) } else { "unknown".into() }
    }
}

impl Race<'_> {
    fn answer(&self) -> Option<Option<u64>> {
        race::first_step(&self.own.verdict).or(race::first_step(&self.rival.verdict))
    }

    fn is_lost(&self) -> bool {
        self.rival.is_answer() && !self.own.is_answer()
    }

    /// There is none if neither side answers.
    fn ratio(&self) -> Option<f64> {
        self.answer().map(|_| self.rival.seconds / self.own.seconds)
    }

    fn row(&self) -> [String; 7] {
        let answer = match self.answer() {
            Some(Some(step)) => format!("step {step}"),
            Some(None) => "unreachable".into(),
            None => "unknown".into(),
        };
        let (set_up, sign) = match (self.own.is_answer(), self.rival.is_answer()) {
            (_, false) => ("", "> "),
            (is_answer, true) => (&*self.set_up, if is_answer { "" } else { "< " }),
        };
        let ratio = self.ratio().map_or_else(String::new, |it| format!("{sign}{}", times(it)));
        let (name, command) = (self.case.name.clone(), self.case.command());
        [name, answer, self.own.cell(), self.rival.cell(), set_up.into(), ratio, command]
    }
}
