//! The signatures of `maxreach-format` in release 9849f47.

use std::{borrow::Cow, fmt::Debug, fmt::Display, io::Read, path::Path, str::FromStr};

use maxreach_format::{
    Error, ErrorKind, Format, Location, Model, ReadOptions, Result, Role, System, limits,
    parse_number,
};

use super::{Plain, implements, is};

fn error() {
    implements!(Error: Plain + Clone + Eq + std::error::Error + From<maxreach_core::Error>);
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> &str = Error::message;
    let _: fn(&Error) -> Option<&Location> = Error::location;
    let _: fn(&Error) -> Option<(usize, usize)> = Error::cell;
}

fn error_kind() {
    implements!(ErrorKind: Plain + Copy + Debug + Eq);
    let _ = |it: ErrorKind| match it {
        ErrorKind::Io => (),
        ErrorKind::Syntax => (),
        ErrorKind::Number => (),
        ErrorKind::Shape => (),
        ErrorKind::Name => (),
        ErrorKind::Ambiguous => (),
        ErrorKind::NotADifference => (),
        ErrorKind::Version => (),
        ErrorKind::Deadlock => (),
        ErrorKind::InconsistentRates => (),
        ErrorKind::Limit => (),
        ErrorKind::Model => (),
        _ => (),
    };
}

fn location() {
    implements!(Location: Plain + Clone + Debug + Eq);
    let _: fn(&Location) -> usize = Location::line;
    let _: fn(&Location) -> usize = Location::column;
    let _: fn(&Location) -> &str = Location::excerpt;
}

fn model() {
    implements!(Model: Plain + Clone + Debug + PartialEq);
    let _: fn(&Model) -> String = Model::to_toml;
    let _: fn(maxreach_core::Matrix) -> Result<Model> = Model::from_matrix;
    let _: fn(&Model) -> &[String] = Model::notes;
    let _: fn(&Model) -> usize = Model::events;
    let _: fn(&Model) -> usize = Model::states;
    let _: fn(&Model, usize) -> Cow<'_, str> = Model::name;
    let _: fn(&Model) -> Vec<String> = Model::names;
    let _: fn(&Model, &str) -> Option<usize> = Model::event;
    let _: fn(&Model, usize) -> Option<(usize, usize)> = Model::history;
    let _: fn(&Model) -> bool = Model::is_uncertain;
    let _: fn(&Model) -> System<'_> = Model::system;
    let _: fn(&Model) -> Result<maxreach_core::Dynamics> = Model::dynamics;
    let _: fn(&Model) -> Option<&maxreach_core::Set> = Model::initial;
    let _: fn(&Model) -> Option<&maxreach_core::Set> = Model::target;
    let _: fn(&Model) -> Option<&str> = Model::initial_text;
    let _: fn(&Model) -> Option<&str> = Model::target_text;
    let _: fn(&Model) -> Option<u64> = Model::horizon;
    let _: fn(Model, &str) -> Result<Model> = Model::with_initial;
    let _: fn(Model, &str) -> Result<Model> = Model::with_target;
    let _: fn(Model, Option<u64>) -> Model = Model::with_horizon;
    let _: fn(&Model, u64) -> Result<maxreach_core::Problem> = Model::problem;
    let _: fn(&Model, &str, Role) -> Result<maxreach_core::Set> = Model::parse_set;
    let _: fn(&Model, &maxreach_core::Set) -> String = Model::write_set;
    let _: fn(&Model, &maxreach_core::Problem, &[maxreach_core::Rational], u64) -> Vec<usize> =
        Model::free_history;
    fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
        Model::read(path, options)
    }
    fn from_reader(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Model> {
        Model::from_reader(reader, name, options)
    }
    let _: fn(&[u8], &str, &ReadOptions) -> Result<Model> = Model::from_bytes;
}

fn system() {
    implements!(System<'static>: Plain + Copy + Debug);
    let _ = |it: System<'static>| match it {
        System::Matrix { lower, upper } => {
            is::<(&'static maxreach_core::Matrix, &'static maxreach_core::Matrix)>((lower, upper))
        }
        System::Graph { lower, upper } => is::<(
            &'static maxreach_core::EventGraph,
            &'static maxreach_core::EventGraph,
        )>((lower, upper)),
    };
}

fn format() {
    implements!(Format: Plain + Copy + Debug + Eq + Display + FromStr<Err = Error>);
    let _: &'static [Format] = Format::ALL;
    let _: fn(Format) -> &'static str = Format::name;
    let _: fn(Format) -> &'static [&'static str] = Format::aliases;
    let _ = |it: Format| match it {
        Format::Toml => (),
        Format::Json => (),
        Format::Table => (),
        Format::Arcs => (),
        Format::Xlsx => (),
        Format::Literal => (),
        Format::MatrixMarket => (),
        Format::Mpm => (),
        Format::Dimacs => (),
        Format::Sdf3 => (),
        _ => (),
    };
}

fn read_options() {
    implements!(ReadOptions: Plain + Clone + Debug + Default + Eq);
    let _: fn(ReadOptions, Option<Format>) -> ReadOptions = ReadOptions::with_format;
    let _: fn(ReadOptions, bool) -> ReadOptions = ReadOptions::with_transpose;
}

fn role() {
    implements!(Role: Plain + Copy + Debug + Eq);
    let _ = |it: Role| match it {
        Role::Initial => (),
        Role::Target => (),
        _ => (),
    };
}

fn free_items() {
    let _: usize = limits::DENSE_EVENTS;
    let _: usize = limits::EVENTS;
    let _: usize = limits::ARCS;
    let _: fn(Result<u8>, Result<u8, u8>) = |_: std::result::Result<u8, Error>, _| ();
    let _: fn(&str) -> Result<maxreach_core::Rational> = parse_number;
}
