//! Which train arrives or departs at each event, and where.

use hashbrown::HashMap;

const NONE: [u32; 2] = [u32::MAX; 2];

/// An arrival or a departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Call<'a> {
    /// On a service day one trip, and in a periodic timetable a line in one direction.
    pub(crate) train: &'a str,
    /// What the trains of both directions share.
    pub(crate) route: &'a str,
    /// The vehicle's day that the file puts the train in. It may be empty.
    pub(crate) block: &'a str,
    pub(crate) station: &'a str,
    /// What tells the platforms of a station apart.
    pub(crate) stop: &'a str,
}

impl<'a> Call<'a> {
    /// `IC1 to Bern dep Olten #2`.
    pub(crate) fn write_name(self, name: &mut String, kind: &str, number: Option<&str>) {
        name.clear();
        name.extend([self.train, " ", kind, " ", self.station]);
        name.extend(number.into_iter().flat_map(|number| [" #", number]));
    }

    /// What a name of that form tells.
    pub(crate) fn in_name(name: &'a str) -> Option<Self> {
        let end = [" arr ", " dep "].into_iter().filter_map(|word| name.find(word)).min()?;
        let (train, rest) = (&name[..end], &name[end + " arr ".len()..]);
        let numbered = rest.rsplit_once(" #").filter(|it| it.1.parse::<u64>().is_ok());
        let station = numbered.map_or(rest, |it| it.0);
        Some(Self { train, route: train, block: "", station, stop: station })
    }
}

/// The call of each event that has one. Trains and stops are held once, by number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Calls {
    /// Each with its route and its block.
    trains: Numbered<3>,
    /// Each with its station.
    stops: Numbered<2>,
    /// The numbers of each event's train and stop, or [`NONE`].
    of_events: Vec<[u32; 2]>,
}

/// Names that are numbered as they come, each with those that it belongs to.
#[derive(Clone, Debug, Default)]
struct Numbered<const N: usize> {
    all: Vec<[Box<str>; N]>,
    numbers: HashMap<String, u32>,
}

impl<const N: usize> Numbered<N> {
    fn number(&mut self, key: &str, names: [&str; N]) -> u32 {
        *self.numbers.entry_ref(key).or_insert_with(|| {
            self.all.push(names.map(Box::from));
            self.all.len() as u32 - 1
        })
    }
}

impl Calls {
    pub(crate) fn with_capacity(events: usize) -> Self {
        Self { of_events: Vec::with_capacity(events), ..Self::default() }
    }

    /// For the next event. A train keeps its first route and block.
    pub(crate) fn add(&mut self, call: Option<Call<'_>>) {
        let numbers = call
            .map(|it| [self.train([it.train, it.route, it.block]), self.stop(it.stop, it.station)]);
        self.of_events.push(numbers.unwrap_or(NONE));
    }

    /// [`Self::add`], with the numbers of a [train](Self::train) and a [stop](Self::stop).
    pub(crate) fn add_numbered(&mut self, train: u32, stop: u32) {
        self.of_events.push([train, stop]);
    }

    pub(crate) fn train(&mut self, names: [&str; 3]) -> u32 {
        self.trains.number(names[0], names)
    }

    pub(crate) fn stop(&mut self, stop: &str, station: &str) -> u32 {
        // Many stations have a platform 1.
        self.stops.number(&[stop, "\0", station].concat(), [stop, station])
    }

    pub(crate) fn get(&self, event: usize) -> Option<Call<'_>> {
        let [train, stop] = self.numbers(event)?;
        let ([train, route, block], [stop, station]) =
            (&self.trains.all[train as usize], &self.stops.all[stop as usize]);
        Some(Call { train, route, block, station, stop })
    }

    /// Those of an event's train and stop, from 0.
    pub(crate) fn numbers(&self, event: usize) -> Option<[u32; 2]> {
        self.of_events.get(event).copied().filter(|&it| it != NONE)
    }
}
