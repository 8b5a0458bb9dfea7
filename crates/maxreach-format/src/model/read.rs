//! Models from files, and from values that a program holds.

use std::{io::Read, path::Path};

use super::Model;
use crate::{
    GivenArcs, GivenMatrix, ReadOptions, Result, Value,
    lower::{Demand, Query},
    named::NamedModel,
    read::{self, Reading},
};

impl Model {
    /// Reads a file in any [`Format`](crate::Format), or the folder of a GTFS feed or of a LinTim
    /// or TimPassLib network.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::accepted(read::path(path.as_ref(), options)?)
    }

    /// Reads a stream to its end. `name` is shown in errors, and its extension hints at the format.
    pub fn from_reader(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Self> {
        Self::accepted(read::stream(reader, 0, name, options)?)
    }

    /// Reads a file's content. `name` is shown in errors, and its extension hints at the format.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        Self::accepted(read::stream(bytes, bytes.len(), name, options)?)
    }

    /// Gives a model with no timetable and no question those of a JSON object. It has any keys of a
    /// model file but `events`, `modes`, `matrix`, `matrices` and `arcs`.
    pub fn with_keys(self, json: &str) -> Result<Self> {
        let Reading { model, source } = read::keys(self.named().clone(), json)?;
        self.with_question_of(model).map_err(|error| source.blame(error))
    }

    fn accepted(Reading { model, source }: Reading) -> Result<Self> {
        let (file, unlowered) = (model.file.clone(), Self::without_sets(model.clone()));
        unlowered.with_question_of(model).map_err(|error| source.blame(error).in_file(&file))
    }

    /// A requirement is lowered only when it is asked, but a fault in it is one of its file.
    fn with_question_of(self, model: NamedModel) -> Result<Self> {
        let lowered = self.0.lower(model)?;
        for requirement in &lowered.model().question.requirements {
            Demand::Stated(requirement).lower(lowered.survey()?)?;
        }
        Ok(Self(lowered))
    }
}

impl GivenMatrix {
    /// The model, with the events `x1`, `x2`, … unless they are named. With `transpose`, the rows
    /// are the sources of the delays.
    pub fn into_model(self, events: Option<&[Value<'_>]>, transpose: bool) -> Result<Model> {
        self.read(events, transpose).map(Model::without_sets)
    }
}

impl GivenArcs<'_> {
    /// The model, with a note on each column that is ignored.
    pub fn into_model(self) -> Result<Model> {
        self.read().map(Model::without_sets)
    }
}
