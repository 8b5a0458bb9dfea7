//! The readers and the set language, through the public interface.

#![allow(clippy::unwrap_used)]

mod dataflow;
mod doubts;
mod extras;
mod firing_order;
mod given;
mod graphs;
mod gtfs;
mod layouts;
mod limits;
mod lintim;
mod literals;
mod model_file;
mod modes;
mod mutations;
mod names;
mod netzgrafik;
mod options;
mod oracles;
mod other_formats;
mod scenarios;
mod scripts;
mod sets;
mod spreadsheets;
mod tables;
mod times;
mod timetables;
mod traffic;
mod workbooks;

use maxreach_core::Matrix;
use maxreach_format::{Error, ErrorKind, Model, ReadOptions, Result, System};

fn read(content: impl AsRef<[u8]>) -> Result<Model> {
    Model::from_bytes(content.as_ref(), "", &ReadOptions::default())
}

#[track_caller]
fn model(content: impl AsRef<[u8]>) -> Model {
    match read(&content) {
        Ok(model) => model,
        Err(error) => panic!("{error}\nin\n{}", String::from_utf8_lossy(content.as_ref())),
    }
}

/// `2 .; 3 3`, with a point for ε.
fn written(matrix: &Matrix) -> String {
    let row = |row| {
        let mut cells = vec![".".to_owned(); matrix.columns()];
        matrix.row(row).for_each(|(column, delay)| cells[column] = delay.to_string());
        cells.join(" ")
    };
    (0..matrix.rows()).map(row).collect::<Vec<_>>().join("; ")
}

/// A model's shortest delays: a matrix as [`written`], or arcs as `from to delay tokens; …`.
fn delays(model: &Model) -> String {
    match model.system() {
        System::Matrix { lower, .. } => written(lower),
        System::Graph { lower, .. } => {
            let arcs = lower.places().iter().map(|arc| {
                format!(
                    "{} {} {} {}",
                    model.name(arc.from),
                    model.name(arc.to),
                    arc.delay,
                    arc.tokens
                )
            });
            arcs.collect::<Vec<_>>().join("; ")
        }
    }
}

#[track_caller]
fn assert_all_read_as(expected: &str, files: &[&str]) {
    for file in files {
        assert_eq!(delays(&model(file)), expected, "in\n{file}");
    }
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, kind: ErrorKind, cause: &str) -> Error {
    let error = match read(&content) {
        Ok(model) => {
            panic!("{} is read as {}", String::from_utf8_lossy(content.as_ref()), delays(&model))
        }
        Err(error) => error,
    };
    assert!(
        error.kind() == kind && error.to_string().contains(cause),
        "{:?}: {error}",
        error.kind()
    );
    error
}

#[track_caller]
fn assert_noted(model: &Model, words: &str) {
    assert!(model.notes().iter().any(|note| note.contains(words)), "{:?}", model.notes());
}

#[track_caller]
fn assert_warned(model: &Model, words: &str) {
    assert!(model.warnings().iter().any(|it| it.contains(words)), "{:?}", model.warnings());
}
