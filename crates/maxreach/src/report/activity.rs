//! Arcs as a planner knows them: by their kind and the names of their ends.

use maxreach_core::Place;
use serde::Serialize;

use crate::{Model, Rational};

/// Describes the arcs of one model.
pub(super) struct Activities<'a> {
    model: &'a Model,
}

#[derive(Serialize)]
pub(super) struct ActivityJson<'a> {
    from: String,
    to: String,
    kind: Option<&'a str>,
    delay: Rational,
    tokens: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack: Option<Rational>,
}

impl<'a> Activities<'a> {
    pub(super) fn of(model: &'a Model) -> Self {
        Self { model }
    }

    pub(super) fn kind(&self, arc: &Place) -> Option<&'a str> {
        self.model.parsed().arc_kind(arc.id()?)
    }

    /// How a delay comes to the end of an arc: `drive from north`.
    pub(super) fn way_in(&self, arc: &Place) -> String {
        format!("{} from {}", self.kind(arc).unwrap_or("arc"), self.model.short_name(arc.from))
    }

    pub(super) fn json(&self, arc: &Place, slack: Option<Rational>) -> ActivityJson<'a> {
        let [from, to] = [arc.from, arc.to].map(|it| self.model.parsed().node_name(it).into());
        ActivityJson { from, to, kind: self.kind(arc), delay: arc.delay, tokens: arc.tokens, slack }
    }
}
