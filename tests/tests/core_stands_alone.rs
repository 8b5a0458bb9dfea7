//! Embedding the core crate must bring no solver, C library, parser or command-line crate.

use std::{collections::BTreeSet, process::Command};

/// All that may be linked, on any platform and with any feature. Macros run only in the compiler.
const ALLOWED: &str = "maxreach-core crossbeam-deque crossbeam-epoch crossbeam-utils either \
    num-integer num-rational num-traits once_cell pin-project-lite rand_core rand_pcg rayon \
    rayon-core serde serde_core thiserror tracing tracing-core autocfg";

#[test]
fn the_core_depends_on_plain_rust_alone() {
    let arguments = "tree --package maxreach-core --all-features --target all --prefix none \
        --edges normal,build,no-proc-macro";
    let output = Command::new(env!("CARGO")).args(arguments.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tree = String::from_utf8(output.stdout).unwrap();
    let mut crates: BTreeSet<_> = tree.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(crates.contains("rayon"), "this is not the core's tree:\n{tree}");
    crates.retain(|name| !ALLOWED.split_whitespace().any(|allowed| allowed == *name));
    assert!(crates.is_empty(), "the core has come to depend on {crates:?}");
}
