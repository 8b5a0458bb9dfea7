//! Prints a file of any format as a model file: `cargo run --example convert -- delays.csv`.

use std::process::ExitCode;

use maxreach_format::{Model, ReadOptions};

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: convert FILE");
        return ExitCode::from(2);
    };
    match Model::read(path, &ReadOptions::default()) {
        Ok(model) => {
            model.notes().iter().for_each(|note| eprintln!("note: {note}"));
            print!("{}", model.to_toml());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
