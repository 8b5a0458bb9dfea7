//! `transfers.txt`: where passengers change, and how long they need.

use hashbrown::{HashMap, HashSet};

use super::{
    Remarks,
    feed::Feed,
    network::{Routes, Stops},
    trips::Trips,
};
use crate::{Result, error::counted, limits};

/// The trips that one side of a rule is for. A trip is a running one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Any,
    Route(u32),
    Trip(u32),
}

impl Scope {
    /// The sums for two sides put rules in the order of the GTFS reference.
    fn weight(self) -> u8 {
        match self {
            Self::Any => 0,
            Self::Route(_) => 1,
            Self::Trip(_) => 3,
        }
    }
}

/// From the most lenient to the strictest, each with the least time in seconds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// It makes no connection, but may time one within a station.
    Recommends(u32),
    Connects(u32),
    Forbids,
}

/// The rules from one arriving side.
#[derive(Default)]
struct Onward {
    effects: HashMap<Scope, Effect>,
    names_trips: bool,
}

#[derive(Default)]
pub(super) struct Rules {
    /// By the two stops or stations and the arriving side, and then by the onward side.
    all: HashMap<([u32; 2], Scope), Onward>,
    /// For a stop or a station, those that some rule connects it to.
    pub(super) links: HashMap<u32, HashSet<u32>>,
}

impl Rules {
    pub(super) fn read(
        feed: &mut Feed<'_>,
        (stops, routes, trips): (&Stops, &Routes, &Trips),
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut table = feed.open("transfers.txt")?;
        let [kind] = table.columns(["transfer_type"])?;
        let [from_stop, to_stop, least] =
            table.optional(["from_stop_id", "to_stop_id", "min_transfer_time"])?;
        let sides = [
            table.optional(["from_trip_id", "from_route_id"])?,
            table.optional(["to_trip_id", "to_route_id"])?,
        ];
        let (mut rules, mut count) = (Self::default(), 0);
        let (mut in_seat, mut torn) = (0, 0);
        table.each(remarks, |row| {
            let kind = row.code(kind, [0, 5])?.unwrap_or(0);
            let scope = |[trip, route]: [_; 2]| -> Result<_> {
                Ok(match (trips.ids.optional(row, trip)?, routes.ids.optional(row, route)?) {
                    (Some(trip), _) => trips.position(trip).map(Scope::Trip),
                    (None, route) => Some(route.map_or(Scope::Any, Scope::Route)),
                })
            };
            let scopes = scope(sides[0])?.zip(scope(sides[1])?);
            if kind >= 4 {
                in_seat += usize::from(kind == 4 && scopes.is_some());
                return Ok(true);
            }
            let ends = [stops.ids.require(row, from_stop)?, stops.ids.require(row, to_stop)?];
            let effect = match kind {
                0 => Effect::Recommends(row.whole(least)?.unwrap_or(0)),
                1 | 2 => Effect::Connects(row.whole(least)?.unwrap_or(0)),
                _ => Effect::Forbids,
            };
            let Some((from, to)) = scopes else { return Ok(true) };
            count += 1;
            limits::check(count, limits::ARCS, "transfers on the day")?;
            if let Effect::Connects(_) = effect {
                rules.links.entry(ends[0]).or_default().insert(ends[1]);
            }
            let onward = rules.all.entry((ends, from)).or_default();
            onward.names_trips |= matches!(to, Scope::Trip(_));
            let old = onward.effects.get(&to).copied();
            torn += usize::from(old.is_some_and(|old| old != effect));
            onward.effects.insert(to, old.map_or(effect, |old| old.max(effect)));
            Ok(old != Some(effect))
        })?;
        remarks.notes.extend((in_seat > 0).then(|| {
            let rows = counted(in_seat, "in-seat transfer is", "in-seat transfers are");
            format!("{rows} left out: only a block ties a trip to its vehicle's next")
        }));
        remarks.warnings.extend((torn > 0).then(|| {
            let rows = counted(torn, "transfer contradicts", "transfers contradict");
            format!("{rows} an earlier row, and the stricter of the two counts")
        }));
        Ok(rules)
    }

    /// Those for a change from a trip of a route, between two stops.
    pub(super) fn for_arrival(
        &self,
        stops: &Stops,
        ends: [u32; 2],
        [trip, route]: [u32; 2],
    ) -> Change<'_> {
        let [from, to] =
            ends.map(|stop| [Some((stop, 1)), stops.all[stop as usize].parent.map(|it| (it, 0))]);
        let mut rules = Vec::new();
        for ((from, a), (to, b)) in from
            .into_iter()
            .flatten()
            .flat_map(|from| to.into_iter().flatten().map(move |to| (from, to)))
        {
            for scope in [Scope::Trip(trip), Scope::Route(route), Scope::Any] {
                rules.extend(
                    self.all.get(&([from, to], scope)).map(|it| (scope.weight(), a + b, it)),
                );
            }
        }
        let parents = ends.map(|stop| stops.all[stop as usize].parent);
        Change { rules, route, is_in_station: parents[0].is_some() && parents[0] == parents[1] }
    }
}

/// The change from one arrival to the departures at one stop.
pub(super) struct Change<'a> {
    /// Each with the weight of its arriving side, and with how many of its ends are no stations.
    rules: Vec<(u8, u8, &'a Onward)>,
    route: u32,
    is_in_station: bool,
}

impl Change<'_> {
    /// Whether it is the same for all trips of a route.
    pub(super) fn goes_by_routes(&self) -> bool {
        self.rules.iter().all(|it| !it.2.names_trips)
    }

    /// The onward trips that a rule for this very trip names.
    pub(super) fn named_trips(&self) -> impl Iterator<Item = u32> {
        let own = self.rules.iter().filter(|it| it.0 == Scope::Trip(0).weight());
        own.flat_map(|it| &it.2.effects).filter_map(|(scope, effect)| match (scope, effect) {
            (Scope::Trip(trip), Effect::Connects(_)) => Some(*trip),
            _ => None,
        })
    }

    /// The time that it takes to a trip of a route, if that is a connection. The most specific rule
    /// decides, and of several the strictest.
    pub(super) fn least(&self, [trip, route]: [u32; 2]) -> Option<u32> {
        let found = self.rules.iter().flat_map(|&(weight, stops, onward)| {
            let scopes = [Scope::Trip(trip), Scope::Route(route), Scope::Any].into_iter();
            scopes.filter_map(move |it| {
                Some((weight + it.weight(), stops, *onward.effects.get(&it)?, it != Scope::Any))
            })
        });
        match found.max().map_or((Effect::Recommends(0), false), |it| (it.2, it.3)) {
            (Effect::Connects(least), true) => Some(least),
            _ if route == self.route => None,
            (Effect::Connects(least), _) => Some(least),
            (Effect::Recommends(least), _) if self.is_in_station => Some(least),
            _ => None,
        }
    }
}
