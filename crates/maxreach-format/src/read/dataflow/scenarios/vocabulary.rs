//! The tags and attributes of FSM-SADF. Most may be left out, so a slip in one would go unseen.

use std::collections::BTreeSet;

use crate::{
    Result,
    error::shown,
    named::listed,
    read::{
        dataflow::xml::{Element, name_error, refuse_slip},
        watch,
    },
};

/// What has no bearing on times, although it may look like something that has.
const SKIPPED: [&str; 2] = ["channelProperties", "graphProperties"];

/// The attributes of an element that are known, and its children that are read.
fn known(tag: &str) -> (&'static [&'static str], &'static [&'static str]) {
    match tag {
        "fsmsadf" => (&[], &["scenariograph"]),
        "scenariograph" => (&["name", "type"], &["actor", "channel"]),
        "actor" => (&["name", "type", "repetitions"], &["port"]),
        "port" => (&["name", "type", "rate"], &[]),
        "channel" => (
            &[
                "name",
                "srcActor",
                "srcPort",
                "dstActor",
                "dstPort",
                "initialTokens",
                "finalTokens",
                "persistentTokenNames",
                "persistentFinalTokenNames",
            ],
            &[],
        ),
        "fsmsadfProperties" => (&[], &["defaultProperties", "scenarios"]),
        "defaultProperties" => (&[], &["actorProperties"]),
        "scenarios" => (&[], &["scenario"]),
        "scenario" => (&["name", "graph", "reward"], &["actorProperties"]),
        "actorProperties" => (&["actor", "repetitions"], &["processor", "port"]),
        "processor" => (&["type", "default"], &["executionTime"]),
        "executionTime" => (&["time"], &[]),
        "fsm" => (&["initialstate"], &["state"]),
        "state" => (&["name", "scenario"], &["transition"]),
        "transition" => (&["destination"], &[]),
        _ => (&["name"], &["fsmsadf", "fsmsadfProperties", "fsm"]),
    }
}

/// Refuses slips, and gives notes on all else that is not read.
pub(super) fn check(application: Element<'_>) -> Result<Vec<String>> {
    let (mut open, mut skipped) = (vec![application], BTreeSet::new());
    while let Some(element) = open.pop() {
        watch::proceed(1)?;
        let tag = element.tag_name().name();
        let (attributes, tags) = known(tag);
        let keys = element.attributes().map(|it| it.name());
        for key in keys.filter(|key| !attributes.contains(key)) {
            refuse_slip(element, "attribute", key, attributes)?;
            // A label, a delay or a probability would make it another automaton.
            if tag == "transition" {
                let message =
                    format!("a transition has only a `destination`, and no {}", shown(key));
                return Err(name_error(message, key, element));
            }
            skipped.insert(key.to_owned());
        }
        for child in element.children().filter(Element::is_element) {
            let tag = child.tag_name().name();
            if tags.contains(&tag) {
                open.push(child);
                continue;
            }
            refuse_slip(child, "element", tag, if SKIPPED.contains(&tag) { &[] } else { tags })?;
            skipped.insert(format!("<{tag}>"));
        }
    }
    let throughput = application.descendants().any(|it| it.has_tag_name("throughput"));
    let notes = [
        (!skipped.is_empty()).then(|| format!("these are ignored: {}", listed(skipped.iter()))),
        throughput.then(|| "the file's `<throughput>` is a requirement, and is not checked".into()),
    ];
    Ok(notes.into_iter().flatten().collect())
}
