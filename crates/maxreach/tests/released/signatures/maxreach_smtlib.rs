//! The signatures of `maxreach-smtlib` in release 9849f47.

use std::{
    ffi::OsString, fmt::Debug, fmt::Display, panic::RefUnwindSafe, panic::UnwindSafe, path::PathBuf,
};

use maxreach_smtlib::{PipeSolver, Program};

use super::{Plain, implements};

fn program() {
    implements!(Program: Plain + Clone + Debug + Eq + Display);
    fn new(
        executable: impl Into<PathBuf>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Program {
        Program::new(executable, arguments)
    }
    let _: fn() -> Program = Program::z3;
    let _: fn() -> Program = Program::yices;
    let _: fn() -> Program = Program::cvc5;
    let _: fn(&Program) -> bool = Program::is_available;
    let _: fn(&Program) -> Option<String> = Program::version;
}

fn pipe_solver() {
    implements!(PipeSolver: Send + Unpin + UnwindSafe + RefUnwindSafe + maxreach_logic::Solver + Debug);
    let _: fn(Program) -> maxreach_logic::Result<PipeSolver> = PipeSolver::start;
}
