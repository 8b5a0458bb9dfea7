//! The JSON of `analyze`.

use maxreach_core::explicit::Region;
use serde::Serialize;

use super::{Analysis, actors::Share, timetable::TimetableJson};
use crate::{Rational, Result, render::JSON_VERSION};

#[derive(Serialize)]
struct AnalysisJson<'a> {
    version: u32,
    events: &'a [String],
    irreducible: bool,
    eigenvalue: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortest_eigenvalue: Option<Rational>,
    cycle_times: Vec<Option<Rational>>,
    critical_cycle: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    critical_actors: Option<&'a [Share]>,
    eigenvector: Option<Vec<Option<Rational>>>,
    cyclicity: Option<u64>,
    transient: Option<u64>,
    threshold: Option<u64>,
    #[serde(flatten)]
    initial: Option<InitialJson>,
    components: Vec<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<RegionJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timetable: Option<TimetableJson<'a>>,
}

#[derive(Serialize)]
struct InitialJson {
    initial_transient: Option<u64>,
    initial_cyclicity: Option<u64>,
    initial_reason: Option<String>,
}

#[derive(Serialize)]
struct RegionJson {
    set: String,
    dynamics: Vec<Option<SourceJson>>,
}

#[derive(Serialize)]
struct SourceJson {
    from: String,
    delay: Rational,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Either<A, B> {
    Plain(A),
    WithModes(B),
}

pub(super) fn of(analysis: &Analysis) -> Result<impl Serialize> {
    match &analysis.modes {
        Some(modes) => Ok(Either::WithModes(modes.json(&analysis.graph))),
        None => plain(analysis).map(Either::Plain),
    }
}

fn plain(analysis: &Analysis) -> Result<impl Serialize> {
    let (model, bare) = (&analysis.graph.model, analysis.graph.model.bare());
    let region = |region: &Region| {
        let source = |(state, delay)| SourceJson { from: bare.parsed().name(state).into(), delay };
        let dynamics =
            (0..model.events()).map(|event| region.next_time(event).map(source)).collect();
        RegionJson { set: bare.parsed().write_set(region.set()), dynamics }
    };
    let timetable = analysis.timetable.as_ref().map(|it| it.json(&analysis.cycle_of_events()?));
    Ok(AnalysisJson {
        version: JSON_VERSION,
        events: model.names(),
        irreducible: analysis.is_irreducible(),
        eigenvalue: analysis.eigenvalue(),
        shortest_eigenvalue: analysis.shortest_eigenvalue,
        cycle_times: analysis.cycle_times(),
        critical_cycle: analysis.critical_cycle(),
        critical_actors: analysis.actors.as_ref().map(|it| &*it.shares),
        eigenvector: analysis.eigenvector(),
        cyclicity: analysis.cyclicity(),
        transient: analysis.transient(),
        threshold: analysis.threshold(),
        initial: analysis.settling.as_ref().map(|settling| InitialJson {
            initial_transient: analysis.initial_transient(),
            initial_cyclicity: analysis.initial_cyclicity(),
            initial_reason: super::transient_or_why(settling).err(),
        }),
        components: analysis.components(),
        regions: analysis.regions().map(|regions| regions.iter().map(region).collect()),
        timetable: timetable.transpose()?,
    })
}
