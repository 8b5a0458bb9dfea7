//! `bound` and `verify` on a hard variant of a question, against the easy one.

use std::{fmt::Write, io, path::Path};

use anyhow::{Context, Result, bail, ensure};
use fastrand::Rng;
use maxreach::{
    Hold, Model, Question, Report as _,
    report::{Bounds, Standing, StoredProof, read_proof, write_proof},
};

use crate::{
    network,
    options::Options,
    report::{Goal, Report, Table, time, times},
    timing::best_of,
};

const LONGER: &str = "drive=5%";
const RUNS: usize = 5;
const SIDE: usize = 32;

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let header = ["Work", "Time", "Against", "Time", "Ratio"];
    let mut table = Table::new("bound-cliffs", "Many bounds; times include reading", header);
    let mut row = |[work, other]: [&str; 2], [own, base]: [f64; 2], most: f64| {
        table.push([work.into(), time(own), other.into(), time(base), times(own / base)]);
        report.target(&format!("{work}, against {other}"), Goal::AtMost(most), own / base, "×");
    };

    let (usual, large) = (network::generate(1)?, network::generate(9)?);
    let given = options.network.iter().map(|path| ("given", path.as_path(), 2));
    for (name, path, slack) in [("generated", usual.path(), 10)].into_iter().chain(given) {
        let work = format!("verify on the {name} network with --hold {slack}");
        row([&work, "no --hold"], unstable(path, slack)?, 10.0);
    }

    let [plain, proving, checking] = lateness(large.path())?;
    row(["late(all) on 20,106 events, with a proof", "no proof"], [proving, plain], 5.0);
    row(["The check of that proof", "no proof"], [checking, plain], 5.0);

    let question = Question::new().with_initial("0 <= all <= 1");
    for (name, text) in [("a wavefront", grid(false)), ("a mesh", grid(true))] {
        let seconds = |of| best_of(RUNS, || bound(&Model::from_text(&text)?, &question, of));
        let both = [seconds("all - e0")?.1, seconds("e1023 - e0")?.1];
        row([&format!("all - e0 on {name} of 1,024 events"), "e1023 - e0"], both, 10.0);
    }

    let question = Question::new().with_initial("all = 0 and history = 0");
    let seconds = |tokens: u32| {
        let text = format!("from,to,delay,tokens\na,a,1,{tokens}\n");
        best_of(RUNS, || bound(&Model::from_text(&text)?, &question, "a - prev(a)"))
    };
    let both = [seconds(100_000)?.1, seconds(10_000)?.1];
    row(["a - prev(a) with 100,000 tokens", "10,000 tokens"], both, 15.0);
    report.add(table)
}

fn with_longer_drives(model: Model) -> Result<Model> {
    Ok(model.with_longer(&[LONGER.parse()?])?)
}

fn bound(model: &Model, question: &Question, expression: &str) -> Result<Bounds> {
    let found = model.bound(question, &[expression])?;
    ensure!(found.unknown() == 0, "an end of {expression} is unknown");
    found.write_text(&mut io::sink())?;
    Ok(found)
}

/// The seconds of `verify` when trains wait for connections with this much slack, and for none.
fn unstable(path: &Path, slack: i32) -> Result<[f64; 2]> {
    let model = |hold: Option<Hold>| {
        with_longer_drives(hold.into_iter().try_fold(Model::open(path)?, Model::with_hold)?)
    };
    let verify = |hold| {
        let found = model(hold)?.verify(&Question::new())?;
        ensure!(found.count(Standing::Unknown) == 0, "some connections are unknown");
        Ok(found.write_text(&mut io::sink())?)
    };
    let hold = Some(Hold::UpTo(slack.into()));
    let worst = bound(&model(hold)?, &Question::new(), "late(any)")?;
    ensure!(worst.rows().all(|row| row.max().value().is_none()), "the timetable is stable");
    Ok([best_of(RUNS, || verify(hold))?.1, best_of(RUNS, || verify(None))?.1])
}

/// The seconds of `bound` without a proof and with one, and of its check.
fn lateness(path: &Path) -> Result<[f64; 3]> {
    let (model, question) = (|| with_longer_drives(Model::open(path)?), Question::new());
    let (_, plain) = best_of(RUNS, || bound(&model()?, &question, "late(all)"))?;
    let (stored, proving) = best_of(RUNS, || -> Result<_> {
        let found = bound(&model()?, &Question::new().with_proof(true), "late(all)")?;
        let mut stored = Vec::new();
        write_proof(&mut stored, found.proof().context("there is no proof")?)?;
        Ok(stored)
    })?;
    let ((), checking) = best_of(RUNS, || {
        let StoredProof::Bounds(proof) = read_proof(&stored[..], "the proof")? else {
            bail!("the proof is of another kind");
        };
        let checked = model()?.check_bounds(&question, &["late(all)"], &proof)?;
        ensure!(checked.proved().is_ok_and(|it| it.unknown() == 0), "the proof does not hold");
        Ok(())
    })?;
    Ok([plain, proving, checking])
}

/// Each event waits for its own last round, and for its neighbours: in a mesh for the last round
/// of all four, and in a wavefront for this round of the two before it. There `e0` sets the pace.
fn grid(is_mesh: bool) -> String {
    let (mut rng, mut text) = (Rng::with_seed(1), String::from("arcs = [\n"));
    for to in 0..SIDE * SIDE {
        let (row, column) = (to / SIDE, to % SIDE);
        let before = [(row > 0).then(|| to - SIDE), (column > 0).then(|| to - 1)];
        let after = [(row + 1 < SIDE).then_some(to + SIDE), (column + 1 < SIDE).then_some(to + 1)];
        let sources = before.into_iter().chain(after.into_iter().filter(|_| is_mesh));
        for from in sources.flatten().chain([to]) {
            let lower = if from + to == 0 && !is_mesh { 30 } else { rng.i32(10..=20) };
            let (delay, tokens) =
                ([lower, lower + rng.i32(1..=5)], u8::from(is_mesh || from == to));
            let _ = writeln!(
                text,
                "{{ from = \"e{from}\", to = \"e{to}\", delay = {delay:?}, tokens = {tokens} }},"
            );
        }
    }
    text + "]\n"
}
