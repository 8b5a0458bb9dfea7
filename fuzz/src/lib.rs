//! Fuzz targets: functions that take any bytes, and panic only if maxreach is at fault.
//!
//! `fuzz/run` drives them with libFuzzer. A plain `cargo test` runs them on their seeds.

#![allow(clippy::unwrap_used)]

mod feeds;
mod proofs;
mod readers;
mod replies;
mod seeds;

use maxreach_format::Format;

use self::readers::{packed, read};

/// Something to fuzz.
pub struct Target {
    /// What `fuzz/run` calls it.
    pub name: &'static str,
    /// Tries one input, and returns whether that was accepted.
    pub run: fn(&[u8]) -> bool,
    /// Inputs that are accepted, to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().into()).collect()
}

/// Every target.
pub const TARGETS: &[Target] = &[
    Target { name: "any", run: |input| read(input, "", None), seeds: seeds::all_texts },
    Target {
        name: "toml",
        run: |input| read(input, "", Some(Format::Toml)),
        seeds: || texts(seeds::TOML),
    },
    Target {
        name: "json",
        run: |input| read(input, "", Some(Format::Json)),
        seeds: || texts(seeds::JSON),
    },
    Target {
        name: "table",
        run: |input| read(input, "", Some(Format::Table)) | read(input, "", Some(Format::Arcs)),
        seeds: || texts(seeds::TABLES),
    },
    Target { name: "script", run: readers::script, seeds: || texts(seeds::SCRIPTS) },
    Target { name: "lines", run: readers::lines, seeds: || texts(seeds::LINES) },
    Target {
        name: "sdf3",
        run: |input| read(input, "", Some(Format::Sdf3)),
        seeds: || texts(seeds::SDF3),
    },
    Target {
        name: "xlsx",
        run: |input| read(&packed::xlsx(input), "", None),
        seeds: || texts(seeds::XLSX),
    },
    Target {
        name: "ods",
        run: |input| read(&packed::ods(input), "", None),
        seeds: || texts(seeds::ODS),
    },
    Target { name: "xls", run: |input| read(&packed::xls(input), "", None), seeds: seeds::xls },
    Target { name: "lintim", run: readers::network, seeds: || texts(seeds::NETWORKS) },
    Target {
        name: "netzgrafik",
        run: |input| read(input, "", Some(Format::Netzgrafik)),
        seeds: || texts(seeds::NETZGRAFIK),
    },
    Target { name: "gtfs", run: feeds::read, seeds: seeds::feeds },
    Target {
        name: "dates",
        run: |input| maxreach_format::Dates::from_bytes(input, "").is_ok(),
        seeds: || {
            texts(&["step;y;z\n1;2,5;\n# late\n3;-;6:04\n", ",y\n0,1/3\n1,\n", "a b\nNA 1e3\n"])
        },
    },
    Target { name: "set", run: readers::set, seeds: || texts(seeds::SETS) },
    Target { name: "reply", run: replies::read, seeds: || texts(seeds::REPLIES) },
    Target {
        name: "proof",
        run: |input| proofs::reach(input).is_some(),
        seeds: seeds::reach_proofs,
    },
    Target {
        name: "bound-proof",
        run: |input| proofs::bound(input).is_some(),
        seeds: seeds::bound_proofs,
    },
    Target {
        name: "verify-proof",
        run: |input| proofs::verify(input).is_some(),
        seeds: || ["v2/requirements", "v3/over-time", "v3/incidents"].map(seeds::stored).into(),
    },
];

#[test]
fn each_target_accepts_its_seeds_and_survives_their_halves() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        assert!(!seeds.is_empty(), "{}", target.name);
        for seed in seeds {
            assert!((target.run)(&seed), "{}: {}", target.name, String::from_utf8_lossy(&seed));
            let (first, second) = seed.split_at(seed.len() / 2);
            let _either = (target.run)(first) | (target.run)(second);
        }
    }
}
