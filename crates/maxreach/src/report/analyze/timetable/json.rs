//! The field `timetable` in the JSON of `analyze`.

use maxreach_core::{Place, punctuality::Recovery};
use maxreach_format::Conflict;
use serde::Serialize;

use super::{Recoveries, TimetableAnalysis};
use crate::{Rational, Result, names, report::activity::ActivityJson};

const MOST_TIGHTEST: usize = 100;

#[derive(Serialize)]
pub(in crate::report::analyze) struct TimetableJson<'a> {
    period: Rational,
    stability: &'static str,
    margin: Option<Rational>,
    realisable: bool,
    critical_activities: Vec<ActivityJson<'a>>,
    tightest: Vec<ActivityJson<'a>>,
    conflicts: Vec<ConflictJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recovery: Option<RecoveriesJson<'a>>,
}

#[derive(Serialize)]
struct ConflictJson {
    from: String,
    to: String,
    kind: &'static str,
    scheduled: Rational,
    least: Rational,
    most: Option<Rational>,
}

#[derive(Serialize)]
struct RecoveriesJson<'a> {
    event: String,
    itself: Option<Rational>,
    others: Vec<RecoveryJson<'a>>,
}

#[derive(Serialize)]
struct RecoveryJson<'a> {
    event: String,
    time: Rational,
    through: ActivityJson<'a>,
}

impl TimetableAnalysis {
    pub(in crate::report::analyze) fn json(&self, cycle: &[Place]) -> Result<TimetableJson<'_>> {
        let Self { stability, model, .. } = self;
        let name = |event| model.parsed().node_name(event).into_owned();
        let other = |&(event, Recovery { time, arc, .. }): &_| RecoveryJson {
            event: name(event),
            time,
            through: model.activity(self.arc(arc), None),
        };
        let recovery = |Recoveries { origin, itself, others }: &Recoveries| RecoveriesJson {
            event: name(*origin),
            itself: itself.map(|it| it.time),
            others: others.iter().map(other).collect(),
        };
        let conflict = |&Conflict { from, to, kind, scheduled, least, most, .. }: &Conflict| {
            ConflictJson { from: name(from), to: name(to), kind, scheduled, least, most }
        };
        let critical = cycle.iter().map(|arc| Ok(model.activity(arc, stability.slack(arc)?)));
        let tightest = self.tightest.iter().take(MOST_TIGHTEST);
        Ok(TimetableJson {
            period: stability.period(),
            stability: names::stability(stability.standing()),
            margin: stability.margin(),
            realisable: stability.is_realisable(),
            critical_activities: critical.collect::<Result<_>>()?,
            tightest: tightest
                .map(|&(at, slack)| model.activity(self.arc(at), Some(slack)))
                .collect(),
            conflicts: model.parsed().conflicts().iter().map(conflict).collect(),
            recovery: self.recovery.as_ref().map(recovery),
        })
    }
}
