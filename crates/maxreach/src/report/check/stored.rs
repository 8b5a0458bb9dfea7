//! Proofs in files. The kinds have the same first field, and are told apart by another.

use std::{
    fmt,
    fs::File,
    io::{self, BufReader, Read, Write},
    path::Path,
};

use maxreach_core::{bound::BoundProof, verify::VerifyProof};
use serde::{
    Deserializer, Serialize,
    de::{IgnoredAny, MapAccess, Visitor},
};

use crate::{Error, Proof, Result, render::json_line, text::shortened};

/// The parser quotes what it does not understand, and that can be the whole file.
const LONGEST_COMPLAINT: usize = 240;

/// A proof of any kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StoredProof {
    /// From `reach`, for [`Model::check`](crate::Model::check).
    Reach(Box<Proof>),
    /// From `bound`, for [`Model::check_bounds`](crate::Model::check_bounds).
    Bounds(BoundProof),
    /// From `verify`, for [`Model::check_verification`](crate::Model::check_verification).
    Verification(VerifyProof),
}

impl StoredProof {
    /// [`read_proof`] for a file.
    #[doc(hidden)]
    pub fn open(path: &Path) -> Result<Self> {
        let label = path.display().to_string();
        match File::open(path) {
            Ok(file) => read_proof(file, &label),
            Err(cause) => Err(Error::Unreadable { label, cause }),
        }
    }
}

/// Writes a proof of any kind as it is stored.
pub fn write_proof(out: &mut dyn Write, proof: &impl Serialize) -> Result<()> {
    json_line(out, proof)
}

/// Reads a stored proof, which errors call `label`. Anything else is refused at its first bytes.
pub fn read_proof(reader: impl Read, label: &str) -> Result<StoredProof> {
    let (mut head, mut field) = (Recorder(BufReader::new(reader), Vec::new()), String::new());
    let peeked =
        serde_json::Deserializer::from_reader(&mut head).deserialize_map(TellingField(&mut field));
    let whole = BufReader::new(head.1.as_slice().chain(head.0));
    // The look ahead stops in mid-object, and a fault of the text shows again in the whole.
    let proof = match (peeked, field.as_str()) {
        (Err(error), _) if error.is_io() => Err(error),
        (_, "bounds") => serde_json::from_reader(whole).map(StoredProof::Bounds),
        (_, "requirements") => serde_json::from_reader(whole).map(StoredProof::Verification),
        _ => serde_json::from_reader(whole).map(StoredProof::Reach),
    };
    proof.map_err(|error| {
        if error.is_io() {
            return Error::Unreadable { label: label.into(), cause: error.into() };
        }
        let complaint = shortened(&error.to_string(), LONGEST_COMPLAINT).into_owned();
        Error::NotAProof { label: label.into(), complaint }
    })
}

/// Keeps what is read, so that it can be read again.
struct Recorder<R>(R, Vec<u8>);

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.extend(&buffer[..count]);
        Ok(count)
    }
}

/// Finds the first field that no two kinds share.
struct TellingField<'a>(&'a mut String);

impl<'de> Visitor<'de> for TellingField<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a proof")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(field) = fields.next_key::<String>()? {
            if !["version", "lateness", "starts"].contains(&field.as_str()) {
                *self.0 = field;
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
