//! The signatures of `maxreach-symbolic` in release 9849f47.

use std::{fmt::Debug, hash::Hash};

use maxreach_symbolic::{Encoding, Error, Result, script, solve};

use super::{Plain, implements, is};

fn encoding() {
    implements!(Encoding: Plain + Copy + Debug + Default + Eq + Hash);
    let _ = |it: Encoding| match it {
        Encoding::Lean => (),
        Encoding::Paper => (),
        _ => (),
    };
}

fn error() {
    implements!(Error: Plain + Clone + Eq + std::error::Error + From<maxreach_core::Error> + From<maxreach_logic::Error>);
    let _ = |it: Error| match it {
        Error::Core(a) => is::<maxreach_core::Error>(a),
        Error::Solver(a) => is::<maxreach_logic::Error>(a),
        Error::BadModel { step, reason, .. } => is::<(u64, &'static str)>((step, reason)),
        Error::FormulaTooLarge => (),
        _ => (),
    };
}

fn free_items() {
    let _: fn(Result<u8>, Result<u8, u8>) = |_: std::result::Result<u8, Error>, _| ();
    let _: fn(
        &maxreach_core::Problem,
        maxreach_core::Algorithm,
        Encoding,
        u64,
        &[String],
        &maxreach_core::Control,
    ) -> Result<maxreach_logic::Script> = script;
    let _: fn(
        &maxreach_core::Problem,
        maxreach_core::Algorithm,
        Encoding,
        &mut dyn maxreach_logic::Solver,
        &maxreach_core::Control,
    ) -> Result<maxreach_core::Verdict> = solve;
}
