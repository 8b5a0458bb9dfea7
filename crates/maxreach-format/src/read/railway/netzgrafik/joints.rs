//! How sections meet in the nodes: where a train goes on, and where passengers change.

use super::{
    REMEDY,
    plan::{End, Plan},
    value::{ById, Value},
};
use crate::{ErrorKind, Result, error::shown};

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub(super) onward: End,
    pub(super) is_non_stop: bool,
}

pub(super) struct Joints {
    /// By [`End::index`].
    transitions: Vec<Option<Transition>>,
    pub(super) connections: Vec<[End; 2]>,
    /// Whether some were found by the order of the sections, for want of ports.
    pub(super) are_inferred: bool,
}

impl Joints {
    pub(super) fn of(plan: &Plan<'_>) -> Result<Self> {
        let transitions = vec![None; 2 * plan.sections.len()];
        let mut joints = Self { transitions, connections: Vec::new(), are_inferred: false };
        let mut has_port = vec![false; joints.transitions.len()];
        for (position, node) in plan.nodes.iter().enumerate() {
            let ports = ById::new(node.list("ports")?, "port of this node")?;
            let ends = ports.items.iter().map(|port| end_of(plan, position, port));
            let ends = ends.collect::<Result<Vec<_>>>()?;
            ends.iter().for_each(|end| has_port[end.index()] = true);
            let pair = |link| -> Result<_> {
                Ok([ends[ports.position(link, "port1Id")?], ends[ports.position(link, "port2Id")?]])
            };
            for link in node.list("transitions")? {
                joints.join(plan, pair(link)?, link.flag("isNonStopTransit")?, link)?;
            }
            for link in node.list("connections")? {
                joints.connections.push(pair(link)?);
            }
        }
        for end in plan.ends().filter(|end| !has_port[end.index()]) {
            if !plan.nodes[plan.node(end)].list("ports")?.is_empty() {
                let message = format!("this section of {} has no port", plan.describe(end));
                return Err(plan.sections[end.section].value.error(ErrorKind::Model, message));
            }
            joints.are_inferred = true;
        }
        joints.join_in_order(plan, &has_port)?;
        Ok(joints)
    }

    pub(super) fn transition(&self, end: End) -> Option<Transition> {
        self.transitions[end.index()]
    }

    /// Whether the train passes the node without a stop.
    pub(super) fn passes(&self, end: End) -> bool {
        self.transition(end).is_some_and(|transition| transition.is_non_stop)
    }

    fn join(
        &mut self,
        plan: &Plan<'_>,
        [a, b]: [End; 2],
        is_non_stop: bool,
        place: &Value<'_>,
    ) -> Result<()> {
        let complaint = if plan.sections[a.section].run != plan.sections[b.section].run {
            format!("goes on as another run, {}", shown(&plan.run(b).name))
        } else if a == b || self.transition(a).or(self.transition(b)).is_some() {
            "goes on in more than one way".to_owned()
        } else if plan.run(a).is_one_way && a.side == b.side {
            "is one-way, but its two sections there point in opposite directions".to_owned()
        } else {
            self.transitions[a.index()] = Some(Transition { onward: b, is_non_stop });
            self.transitions[b.index()] = Some(Transition { onward: a, is_non_stop });
            return Ok(());
        };
        Err(place.error(ErrorKind::Model, format!("{} {complaint}", plan.describe(a))))
    }

    /// Converters leave the ports out, and list each run's sections in the order of travel.
    fn join_in_order(&mut self, plan: &Plan<'_>, has_port: &[bool]) -> Result<()> {
        let mut latest = vec![None; plan.runs.len()];
        for (position, section) in plan.sections.iter().enumerate() {
            let start = End { section: position, side: 0 };
            let Some(before) = latest[section.run].replace(start.opposite()) else { continue };
            if has_port[before.index()] && has_port[start.index()] {
                continue;
            }
            if plan.node(before) != plan.node(start) {
                let message = format!(
                    "the file has no `ports`, and this section does not start where the one before \
                     it leaves {}; {REMEDY}",
                    plan.describe(before)
                );
                return Err(section.value.error(ErrorKind::Ambiguous, message));
            }
            self.join(plan, [before, start], false, section.value)?;
        }
        Ok(())
    }

    /// For each end, the node where the train that leaves there ends its trip.
    pub(super) fn destinations(&self, plan: &Plan<'_>) -> Vec<usize> {
        let mut nodes: Vec<_> = plan.ends().map(|end| plan.node(end.opposite())).collect();
        for last in plan.ends().filter(|&end| self.transition(end).is_none()) {
            let before = |&leaves: &End| Some(self.transition(leaves)?.onward.opposite());
            for leaves in std::iter::successors(Some(last.opposite()), before) {
                nodes[leaves.index()] = plan.node(last);
            }
        }
        nodes
    }
}

fn end_of(plan: &Plan<'_>, node: usize, port: &Value<'_>) -> Result<End> {
    let section = plan.section_ids.position(port, "trainrunSectionId")?;
    let side = match plan.sections[section].nodes.map(|it| it == node) {
        [true, true] => {
            usize::from(plan.sections[section].value.label("targetPortId")? == port.label("id")?)
        }
        [false, false] => {
            return Err(port.error(ErrorKind::Model, "this port's section does not touch its node"));
        }
        [_, is_target] => usize::from(is_target),
    };
    Ok(End { section, side })
}
