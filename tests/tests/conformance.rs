//! Every adapter against the one suite. `cargo xtask test` turns all of them on.
#![cfg(any(feature = "z3", feature = "yices", feature = "executables"))]

use maxreach_tests::conformance;

#[cfg(feature = "z3")]
conformance!(linked_z3, maxreach_z3::Z3Solver::new());
#[cfg(feature = "yices")]
conformance!(linked_yices, maxreach_yices::YicesSolver::new());

#[cfg(feature = "executables")]
mod piped {
    use maxreach_smtlib::{PipeSolver, Program};

    use super::conformance;

    conformance!(z3, PipeSolver::start(Program::z3()).unwrap());
    conformance!(yices, PipeSolver::start(Program::yices()).unwrap());
    conformance!(cvc5, PipeSolver::start(Program::cvc5()).unwrap());
    conformance!(
        compliant_z3,
        PipeSolver::start(Program::new("z3", ["smtlib2_compliant=true"])).unwrap()
    );

    #[test]
    fn each_solver_tells_its_version() {
        for program in [Program::z3(), Program::yices(), Program::cvc5()] {
            let version = program.version().unwrap();
            assert!(version.starts_with(|c: char| c.is_ascii_digit()), "{program}: {version}");
        }
    }
}
