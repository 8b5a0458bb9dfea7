//! A GTFS feed is refused with a message, or its day lowers, and is written and read back the same.

use maxreach_format::{Hold, Model, ReadOptions, Result, parse_number};

use crate::readers::{MOST_STATES, options, packed::zipped, read_back};

/// A Wednesday.
const DAY: &str = "2026-03-04";
const FILES: [&str; 8] = [
    "stop_times.txt",
    "trips.txt",
    "stops.txt",
    "routes.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "transfers.txt",
    "frequencies.txt",
];

/// The input is taken as an archive. It is also taken as settings and then the [`FILES`], with a
/// form feed between them, so that a mutation gets past the archive's checksums.
///
/// A setting is a line, with a letter and then a value.
pub(crate) fn read(input: &[u8]) -> bool {
    let (settings, archive) = packed(input);
    is_day(input, "") | is_day(&archive, &String::from_utf8_lossy(settings))
}

/// The settings, and an archive of those files that are not empty.
pub(crate) fn packed(input: &[u8]) -> (&[u8], Vec<u8>) {
    let mut parts = input.split(|&byte| byte == b'\x0c');
    let settings = parts.next().unwrap_or_default();
    let files = FILES.into_iter().zip(parts).filter(|(_, content)| !content.is_empty());
    (settings, zipped(&files.collect::<Vec<_>>()))
}

fn is_day(archive: &[u8], settings: &str) -> bool {
    let settings: Vec<_> = settings.lines().filter_map(|line| line.split_at_checked(1)).collect();
    let edit = |model, &(letter, value): &(&str, &str)| match is_small(&model) {
        true => edited(model, letter, value),
        false => Ok(model),
    };
    let read = reading(&settings).and_then(|it| Model::from_bytes(archive, "feed.zip", &it));
    // An edit that is refused must not hide what is wrong with the feed's own model.
    read.inspect(check)
        .and_then(|model| settings.iter().try_fold(model, edit))
        .inspect(check)
        .inspect_err(|error| assert!(!error.to_string().is_empty()))
        .is_ok()
}

fn reading(settings: &[(&str, &str)]) -> Result<ReadOptions> {
    let values = |letter| settings.iter().filter(move |it| it.0 == letter).map(|it| it.1);
    Ok(options(None)
        .with_date(Some(values("d").next().unwrap_or(DAY).parse()?))
        .with_between(values("b").next().map(str::parse).transpose()?)
        .with_routes(values("r")))
}

fn edited(model: Model, letter: &str, value: &str) -> Result<Model> {
    match letter {
        "s" => model.with_supplement(&[value.parse()?]),
        "h" => model.with_headway(parse_number(value)?),
        "t" => model.with_turnaround(parse_number(value)?),
        "k" => model.with_linked_trips(parse_number(value)?),
        "w" => match value.parse::<Hold>() {
            Ok(hold) => model.with_hold(hold),
            Err(_) => model.with_hold_on(&[value]),
        },
        "g" => model.with_longer(&[value.parse()?]),
        "l" => model.with_late(value, 300.into()),
        _ => Ok(model),
    }
}

/// One row of frequencies may rightly stand for a million events.
fn is_small(model: &Model) -> bool {
    model.events() <= MOST_STATES
}

fn check(model: &Model) {
    if is_small(model) {
        let written = model.to_toml();
        if let Err(error) = model.dynamics() {
            panic!("{written}\ndoes not lower: {error}");
        }
        let again = read_back(model, &written).to_toml();
        assert!(again == written, "{written}\nis written again as\n{again}");
    }
}

#[test]
fn the_first_seed_has_blocks_frequencies_transfers_stations_and_exceptions() {
    let archive = packed(&crate::seeds::feeds()[0]).1;
    let model = Model::from_bytes(&archive, "feed.zip", &reading(&[]).unwrap()).unwrap();
    let written = model.to_toml();
    for part in [
        "\"turnaround\"",
        "\"08:40 Bus to Dale dep Quay\"",
        "from = \"08:00 IC 7 to Cove arr Cove\", to = \"08:40 Bus to Dale dep Quay\"",
        "from = \"08:00 IC 7 to Cove arr Birch\", to = \"08:15 S to Dale dep Birch\"",
    ] {
        assert!(written.contains(part), "{part} is not in\n{written}");
    }
    assert!(!written.contains("09:00 S"), "{written}");
}
