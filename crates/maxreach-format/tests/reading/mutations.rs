//! Whatever is done to a file, each reader gives a model or an error, and never panics.

use fastrand::Rng;
use maxreach_format::{Format, Model, ReadOptions, Role};

use crate::{dataflow, graphs, literals, model, model_file, modes, other_formats, workbooks};

const ROUNDS: usize = 600;
const PIECES: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "|",
    "\"",
    "'",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "<",
    ">",
    "=",
    "#",
    "%",
    "/",
    "\\",
    "-",
    ".",
    "...",
    "0",
    "e",
    "x1",
    "ε",
    "−",
    "\u{a0}",
    "-inf",
    "1e38",
    "1e-38",
    "4294967296",
    "18446744073709551615",
    "170141183460469231731687303715884105727",
];

fn mutated(rng: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + [0, 0, 1, 1, 3, 20, 10_000][rng.usize(..7)]).min(bytes.len());
        let inserted = match rng.u8(..8) {
            0 => vec![rng.u8(..)],
            1 => bytes[start..end].repeat(2),
            2 | 3 => Vec::new(),
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        bytes.splice(start..end, inserted);
    }
    bytes
}

/// Whether the file is a model, which must then be written and read back equal.
fn is_read(bytes: &[u8], format: Option<Format>) -> bool {
    let outcome = std::panic::catch_unwind(|| {
        match Model::from_bytes(bytes, "file", &ReadOptions::default().with_format(format)) {
            Ok(read) => {
                assert_eq!(model(read.to_toml()), read);
                assert!(read.dynamics().err().is_none_or(|error| !error.message().is_empty()));
                true
            }
            Err(error) => {
                assert!(error.to_string().starts_with("file:"), "{error}");
                false
            }
        }
    });
    outcome.unwrap_or_else(|_| panic!("as {format:?}: {:?}", String::from_utf8_lossy(bytes)))
}

#[test]
fn a_mutated_text_is_a_model_or_an_error() {
    let cyclo_static =
        dataflow::xml(&["1,2", "3"], &[(0, "1,2", 1, "3", 0), (1, "3", 0, "2,1", 4)]);
    let others = [
        model_file::STORED_MATRIX,
        model_file::STORED_ARCS,
        modes::STORED,
        modes::MATRICES,
        "from,to,delay,mode\na,b,1,A\nb,a,2,\na,b,3,B\n",
        dataflow::PIPELINE,
        &cyclo_static,
        crate::scenarios::PLAYER,
        "Title\n;a;b\na;2,5;\nb;\"1.200,5\";3\n",
        "a,b,note\n1,[2, 3],x\n3,eps,y\n",
        ",0,1\n0,1,2\n1,,4\n",
        "1 2\n3 4\n",
        other_formats::TEG,
        other_formats::NET,
        "eps, e = -np.inf, 0\nA = np.array([[1, eps], [9, e]])\ndef f(M):\n  return M.T\nprint(f'{f(A)}')",
    ];
    let mut rng = Rng::with_seed(7);
    for file in literals::FILES.iter().chain(graphs::FILES).chain(&others) {
        let mut models = 0;
        for _ in 0..ROUNDS {
            let bytes = mutated(&mut rng, file.as_bytes());
            models += usize::from(is_read(&bytes, None));
            is_read(&bytes, rng.choice(Format::ALL).copied());
        }
        assert!((1..ROUNDS).contains(&models), "{models} mutants are models:\n{file}");
    }
}

#[test]
fn a_mutated_workbook_is_a_model_or_an_error() {
    let sheet = workbooks::sheet("|a|b\na|1| ><f>1+1</f><v>2</v>\nb|-inf|2.5")
        + r#"<mergeCells><mergeCell ref="D1:E1"/></mergeCells>"#;
    let original = workbooks::parts(&[("Sheet1", sheet)]);
    let (mut rng, mut models) = (Rng::with_seed(8), 0);
    for _ in 0..3 * ROUNDS {
        let mut parts = original.clone();
        let part = &mut parts[rng.usize(..original.len()) * usize::from(rng.bool())].1;
        *part = String::from_utf8_lossy(&mutated(&mut rng, part.as_bytes())).into_owned();
        models += usize::from(is_read(&workbooks::zipped(&parts), None));
        is_read(&mutated(&mut rng, &workbooks::zipped(&original)), None);
    }
    assert!(models > 0);
}

#[test]
fn a_mutated_set_is_a_set_or_an_error() {
    let (model, mut rng) = (model(model_file::STORED_ARCS), Rng::with_seed(9));
    let original = "not (0 <= all < 7/3 | abs(a - 'b') > 1e2), prev(b, 2) >= ... >= b";
    let mut sets = 0;
    for _ in 0..10 * ROUNDS {
        let text = String::from_utf8_lossy(&mutated(&mut rng, original.as_bytes())).into_owned();
        if let Ok(set) = model.parse_set(&text, Role::Target) {
            assert!(model.parse_set(&model.write_set(&set), Role::Target).is_ok(), "{text}");
            sets += 1;
        }
    }
    assert!(sets > 0);
}
