//! A dataflow graph as SDF3's XML.

use std::fmt::Display;

use super::{Dataflow, PerPhase, Role};

impl Dataflow {
    /// The actors, the file's channels, and the times at their shortest on one processor.
    pub(super) fn to_xml(&self) -> String {
        let kind = if self.actors.iter().any(|it| it.phases > 1) { "csdf" } else { "sdf" };
        let (mut ports, mut channels) = (vec![String::new(); self.actors.len()], String::new());
        for (nth, channel) in self.channels.iter().filter(|it| it.role == Role::Data).enumerate() {
            let [source, target] = [channel.source, channel.target];
            for (actor, way, rates) in
                [(source, "out", &channel.produced), (target, "in", &channel.consumed)]
            {
                let rates = rates.list(self.actors[actor].phases);
                ports[actor] += &format!(
                    "        <port name=\"{way}{nth}\" type=\"{way}\" rate=\"{rates}\"/>\n"
                );
            }
            let [source, target] = [source, target].map(|it| escaped(&self.actors[it].name));
            channels += &format!(
                "      <channel name=\"{}\" srcActor=\"{source}\" srcPort=\"out{nth}\" \
                 dstActor=\"{target}\" dstPort=\"in{nth}\" initialTokens=\"{}\"/>\n",
                escaped(&channel.name),
                channel.tokens
            );
        }
        let (mut actors, mut times) = (String::new(), String::new());
        for (actor, ports) in self.actors.iter().zip(ports) {
            let (name, time) = (escaped(&actor.name), actor.times.list(actor.phases));
            actors +=
                &format!("      <actor name=\"{name}\" type=\"{name}\">\n{ports}      </actor>\n");
            times += &format!(
                r#"      <actorProperties actor="{name}">
        <processor type="p" default="true"><executionTime time="{time}"/></processor>
      </actorProperties>
"#
            );
        }
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<sdf3 type="{kind}" version="1.0">
  <applicationGraph name="graph">
    <{kind} name="graph" type="graph">
{actors}{channels}    </{kind}>
    <{kind}Properties>
{times}    </{kind}Properties>
  </applicationGraph>
</sdf3>
"#
        )
    }
}

impl<T: Copy + Display> PerPhase<T> {
    fn list(&self, phases: usize) -> String {
        (0..phases).map(|phase| self.at(phase).to_string()).collect::<Vec<_>>().join(",")
    }
}

/// A name as the value of an attribute, in which XML would make a space of a tab or a line break.
fn escaped(name: &str) -> String {
    let spelt = |it: char| match "&<>\"=".contains(it) || crate::steers(it) {
        true => format!("&#{};", u32::from(it)),
        false => it.into(),
    };
    name.chars().map(spelt).collect()
}
