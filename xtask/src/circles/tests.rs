// A test that cannot set itself up should stop there.
#![allow(clippy::unwrap_used)]

use std::fs;

const ROOT: &str =
    "mod a; mod b; mod c; mod error; use other::*; pub use b::{B, inner::Old as New};";

/// The complaint about a crate with these files. Those that are left out are empty.
fn complaint(files: &[(&str, &str)]) -> Option<String> {
    let crates = tempfile::tempdir().unwrap();
    let usual = [("lib.rs", ROOT), ("a.rs", ""), ("b.rs", ""), ("c/mod.rs", ""), ("error.rs", "")];
    for (name, text) in usual.iter().chain(files) {
        let file = crates.path().join("made-up/src").join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    super::check(crates.path()).err().map(|error| format!("{error:#}").replace('\\', "/"))
}

/// Whether `a` imports `b`, which imports `a`.
fn closes_a_circle(a: &str) -> bool {
    let complaint = complaint(&[("a.rs", a), ("b.rs", "use crate::a::A;")]);
    complaint.inspect(|it| assert!(it.contains("a → b → a"), "{it}")).is_some()
}

#[test]
fn a_circle_is_named_once_with_the_imports_that_close_it() {
    let files = [
        ("a.rs", "use crate::{\n    error::Error,\n    New,\n};"),
        ("b.rs", "mod inner;"),
        ("b/inner.rs", "\nfn f() { super::super::c::g() }"),
        ("c/mod.rs", "mod deep;"),
        ("c/deep.rs", "use crate::a::A;"),
    ];
    let expected = "modules import each other in a circle\n\
        a → b → c → a\n  \
        made-up/src/a.rs:3: `New`, from b\n  \
        made-up/src/b/inner.rs:2: `c`, from c\n  \
        made-up/src/c/deep.rs:1: `a`, from a";
    assert_eq!(complaint(&files).unwrap(), expected);
    assert_eq!(complaint(&files[..3]), None);
}

#[test]
fn every_circle_is_named_and_long_lists_are_cut() {
    let a = "use crate::{b::X, b::Y, B, New, b::Z, c::C};";
    let found = complaint(&[("a.rs", a), ("b.rs", "use super::a;"), ("c/mod.rs", "use super::a;")]);
    let found = found.unwrap();
    for part in ["a → b → a", "a → c → a", "and 2 more of a from b"] {
        assert!(found.contains(part), "{found}");
    }
}

#[test]
fn every_way_into_another_module_counts() {
    for a in [
        "use crate::b;",
        "use crate::b::*;",
        "use crate::B as Other;",
        "use crate::{c::{X, Y}, b::{self, Z}};",
        "use {std::fmt, crate::New};",
        "use super::b::B;",
        "use super::{c, B};",
        "use self::super::b::B;",
        "mod inner { use super::super::B; }",
        "mod inner { use super::{super::B, A}; }",
        "fn f(_: Vec<crate::B>) {}",
        "struct A { field: super::B }",
        "fn f() { use crate::b::B; }",
        "fn f() { println!(\"{}\", crate::b::g()) }",
        "macro_rules! m { () => { $crate::b::g() } }",
        "#[cfg(not(test))] use crate::B;",
        "#[cfg(test)] mod tests {} use crate::B;",
    ] {
        assert!(closes_a_circle(a), "{a}");
    }
}

#[test]
fn tests_comments_and_names_that_only_look_alike_do_not_count() {
    for a in [
        "#[cfg(test)] mod tests { use crate::B; use super::super::*; }",
        "#[cfg(test)] mod tests;",
        "#[cfg(test)] use crate::B;",
        "/// [`crate::B`]\nconst A: &str = \"crate::B\"; // crate::b",
        "mod b {} mod inner { use super::b; use super::*; } use self::b as c;",
        "use crate::c::{b, B};",
        "use crate::{c as b, a::B};",
        "use other::b::B;",
        "pub(crate) struct A { pub(super) b: u8, pub(crate) B: u8 }",
        "impl A { fn f(self: Box<Self>, b: u8) {} }",
    ] {
        assert!(!closes_a_circle(a), "{a}");
    }
}

#[test]
fn a_module_is_read_from_the_file_of_every_platform() {
    let c = r#"
        #[cfg_attr(unix, path = "on/unix.rs")]
        #[cfg_attr(not(unix), path = "on/other.rs")]
        mod system;"#;
    let files = [
        ("c/mod.rs", c),
        ("c/on/unix.rs", ""),
        ("c/on/other.rs", "use super::super::B;"),
        ("b.rs", "use crate::c;"),
    ];
    assert!(complaint(&files).unwrap().contains("c/on/other.rs:1: `B`, from b"));
}

#[test]
fn the_error_may_hold_what_returns_it() {
    assert_eq!(complaint(&[("error.rs", "use crate::B;"), ("b.rs", "use crate::error;")]), None);
}

#[test]
fn what_cannot_be_followed_is_refused() {
    for (file, text, expected) in [
        ("a.rs", "use super::*;", "a.rs:1: a `*`"),
        ("lib.rs", "mod a; pub use a::*;", "lib.rs: a `*`"),
        ("a.rs", "mod missing;", "a/missing.rs"),
        ("a.rs", "fn", "cannot read"),
    ] {
        let found = complaint(&[(file, text)]).unwrap();
        assert!(found.contains(expected), "{found}");
    }
}
