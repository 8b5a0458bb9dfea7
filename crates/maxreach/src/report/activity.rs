//! Arcs as a planner knows them: by their kind and the names of their ends.

use maxreach_core::Place;
use serde::Serialize;

use crate::{Model, Rational};

#[derive(Serialize)]
pub(super) struct ActivityJson<'a> {
    from: String,
    to: String,
    kind: Option<&'a str>,
    delay: Rational,
    tokens: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<&'a str>,
}

impl Model {
    pub(super) fn arc_kind(&self, arc: &Place) -> Option<&str> {
        self.parsed().arc_kind(arc.id()?)
    }

    /// How a delay comes to the end of an arc: `drive from north`.
    pub(super) fn way_in(&self, arc: &Place) -> String {
        let from = self.short_name_beside(arc.from, arc.to);
        format!("{} from {from}", self.arc_kind(arc).unwrap_or("arc"))
    }

    pub(super) fn activity(&self, arc: &Place, slack: Option<Rational>) -> ActivityJson<'_> {
        let [from, to] = [arc.from, arc.to].map(|it| self.parsed().node_name(it).into());
        let Place { delay, tokens, .. } = *arc;
        ActivityJson { from, to, kind: self.arc_kind(arc), delay, tokens, slack, mode: None }
    }

    pub(super) fn activity_in(&self, mode: usize, arc: &Place) -> ActivityJson<'_> {
        let kind = arc.id().and_then(|id| self.parsed().arc_kind_in(mode, id));
        ActivityJson { kind, mode: Some(&self.modes()[mode]), ..self.activity(arc, None) }
    }
}
