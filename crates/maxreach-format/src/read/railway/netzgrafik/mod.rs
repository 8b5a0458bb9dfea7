//! The JSON of Netzgrafik-Editor. The file has times alone: `docs/timetables.md` states which
//! activities we read into them.

mod activities;
mod joints;
mod plan;
mod times;
mod trains;
mod value;

use self::{joints::Joints, plan::Plan, trains::Trains, value::Value};
use super::network::Network;
use crate::{
    Result, Unit,
    error::shown,
    named::{NO_RESERVE, NamedModel},
    read::{
        document::{Cursor, Json},
        json,
        tally::Tally,
    },
};

const REMEDY: &str = "import the file into the editor, and export it again";

/// Whether the object has the editor's list of sections.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut found = false;
    if text.contains("trainrunSections") {
        let _stopped = json::members(&mut Cursor::new(Json(text)), |cursor, key| {
            found = key == "trainrunSections";
            if found { Err(cursor.unexpected("")) } else { json::skip(cursor) }
        });
    }
    found
}

pub(in crate::read) fn read(text: &str) -> Result<NamedModel> {
    let file = Value::parse(text)?;
    let plan = Plan::of(&file)?;
    let joints = Joints::of(&plan)?;
    let mut network = Network::new(trains::period(&plan)?)?;
    let trains = Trains::add(&plan, &joints, &mut network)?;
    activities::add(&plan, &joints, &trains, &mut network)?;
    network.unit = Some(Unit::Minutes);
    network.notes.push(NO_RESERVE.into());
    network.notes.extend(assumptions(&plan, &joints));
    network.into_model()
}

fn assumptions(plan: &Plan<'_>, joints: &Joints) -> impl Iterator<Item = String> {
    let (mut one_way, mut part_time) = (Tally::default(), Tally::default());
    for run in &plan.runs {
        if run.is_one_way {
            one_way.add(|| shown(&run.name));
        }
        if run.is_part_time {
            part_time.add(|| shown(&run.name));
        }
    }
    let inferred = "the file has no `ports`, so each run's sections are joined in their order";
    let notes = [
        joints.are_inferred.then(|| inferred.to_owned()),
        one_way.message(
            "run is one-way, so it has no turnaround and carries no delay to its next trip",
            "runs are one-way, so they have no turnaround and carry no delay to their next trip",
        ),
        part_time.message(
            "run for some hours or days only is taken to run always",
            "runs for some hours or days only are taken to run always",
        ),
    ];
    notes.into_iter().flatten()
}
