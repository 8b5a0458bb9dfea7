//! Times such as `6:04`, and the durations of pandas and of spreadsheets.

use maxreach_format::{ErrorKind, Hold, Longer, Model, ReadOptions, parse_number};

use crate::{
    assert_all_read_as, assert_noted, assert_refused, assert_warned, delays, model,
    workbooks::{parts, sheet, with_merged, workbook_of, zipped},
};

#[test]
fn a_time_counts_its_last_field() {
    for (text, count) in
        [("6:04", "364"), ("0:06:04", "364"), ("106:00:01.25", "381601.25"), ("-1:30", "-90")]
    {
        assert_eq!(parse_number(text).unwrap().to_string(), count);
    }
    for text in ["6:4", "6:60", "6:", ":04", "1:02:03:04", "6.5:04", "6:04.", "6:-4", "6:04/2"] {
        assert_eq!(parse_number(text).unwrap_err().kind(), ErrorKind::Number, "{text}");
    }
    assert!(parse_number(&format!("{}:00", "9".repeat(38))).is_err());
    assert_eq!("1:30".parse::<Hold>().unwrap(), Hold::UpTo(90.into()));
    assert_eq!("wait=1:30".parse::<Longer>().unwrap(), "wait=90".parse().unwrap());
}

#[test]
fn a_time_goes_wherever_a_delay_does() {
    assert_all_read_as(
        "364 .; 5 60",
        &[
            "6:04,-inf\n0:05,1:00",
            "6:04 -inf\n5 1:00",
            ";a;b\na;0:06:04;\nb;0:00:05;0:01:00",
            "a,b\n\"[6:04, 7:00]\",\n0:05,1:00",
            r#"[["6:04", null], [5, "1:00"]]"#,
            "matrix = [[00:06:04, -inf], [5, '0:01:00']]",
        ],
    );
    assert_all_read_as(
        "x0 x1 364 1",
        &[
            "from,to,delay\n0,1,6:04",
            "TimedEventGraph 2 1\n0 1: 6:04 1",
            "TimedEventGraph 2 1\n0 1 6:04 1",
            "TimedEventGraph 2 1\n0 1 364 1",
        ],
    );
    let file = "period = '1:00'\nmatrix = [[5]]\ntarget = 'x1 >= 6:04'\n[timetable]\nx1 = '6:04'";
    let plain = model(file.replace("1:00", "60").replace("6:04", "364"));
    assert_eq!(model(file), plain);
    assert_noted(&model(file), "`1:00` is read as 60");
    assert_warned(&model("6:04,0:06:04\n1,1"), "`6:04` is read as 364 seconds");
    assert_warned(&model("from,to,delay\na,b,0:06:04\nb,a,5"), "plain numbers are seconds too");
}

#[test]
fn a_colon_is_no_time_in_a_script_or_a_count() {
    let read = |name, text: &str| Model::from_bytes(text.as_bytes(), name, &ReadOptions::default());
    assert!(read("a.m", "A = [1:30];").is_err() && read("a.jl", "A = [1:30 2; 3 4]").is_err());
    assert_refused("from,to,delay,tokens\na,a,1,1:00", ErrorKind::Number, "whole number");
}

#[test]
fn times_around_plain_delays_are_names() {
    for file in [",6:04,6:34\n6:04,2,5\n6:34,3,4", "6:04,6:34\n2,5\n3,4", "6:04,2,5\n6:34,3,4"] {
        let model = model(file);
        assert_eq!((&*delays(&model), model.names().join(" ")), ("2 5; 3 4", "6:04 6:34".into()));
    }
    let arcs = "6:04,6:34,30\n6:34,7:04,30\n7:04,6:04,5";
    assert_eq!(delays(&model(arcs)), "6:04 6:34 30 1; 6:34 7:04 30 1; 7:04 6:04 5 1");
    assert_eq!(delays(&model("Saved at,12:30\na,b\n2,5\n3,4")), "2 5; 3 4");
    assert_eq!(delays(&model("-inf,0:05,0:06\n0:05,0,-inf\n0:06,-inf,0")), ". 5 6; 5 0 .; 6 . 0");
    assert_eq!(delays(&model("Line 7\n,6:04\n6:04,5")), "5");
    let all_times = ",6:04,6:34\n6:04,0:02,0:05\n6:34,0:03,0:04";
    assert_refused(all_times, ErrorKind::Ambiguous, "could be names or delays");
    assert_eq!(delays(&model(format!("train{all_times}"))), "2 5; 3 4");
}

#[test]
fn a_time_that_names_an_event_needs_quotes_in_a_set() {
    let model = model("6:04,6:34\n2,5\n3,4");
    let error = model.clone().with_target("6:04 - x2 >= 1").unwrap_err();
    assert!(error.message().contains("in quotes for the event, or 364"), "{error}");
    let target = |text| model.clone().with_target(text).unwrap();
    assert_eq!(target("\"6:04\" - x2 >= 0:01"), target("x1 - x2 >= 1"));
}

#[test]
fn a_time_stamp_is_no_model() {
    assert_refused("north,south\n2 min,5 min\nSaved,12:30", ErrorKind::Ambiguous, "a remark");
    let covered = |name| [("Cover", sheet("Saved|12:30")), (name, sheet("2|5\n3|4"))];
    assert_eq!(delays(&model(zipped(&parts(&covered("Line"))))), "2 5; 3 4");
    let timed = [("Cover", sheet("Plant")), ("Line", sheet("0:02|0:05\n0:03|0:04"))];
    assert_eq!(delays(&model(zipped(&parts(&timed)))), "2 5; 3 4");
}

#[test]
fn merged_times_are_names_and_dates_are_none() {
    let named = with_merged("from|to|delay\n6:04|6:34|2\n|6:04|5", &["A2:A3"]);
    assert_eq!(delays(&model(named)), "6:04 6:34 2 1; 6:04 6:04 5 1");
    assert_refused(
        with_merged("0:02\n0:03|0:04", &["A1:B1"]),
        ErrorKind::Syntax,
        "A1 is in merged cells",
    );
    let [first, second] = [4e9, 5e9].map(|seconds| styled(1, seconds));
    let dated = workbook_of(&format!("from|to|delay\n{first}|{second}|2"));
    assert_refused(dated, ErrorKind::Name, "named by a date");
}

#[test]
fn pandas_durations_are_seconds() {
    let arcs =
        ",from,to,delay\n0,a,b,0 days 00:06:04.500000\n1,b,c,2 days\n2,c,a,-1 days +23:59:00";
    assert_eq!(delays(&model(arcs)), "a b 364.5 1; b c 172800 1; c a -60 1");
    assert_noted(&model(arcs), "in seconds");
    assert_eq!(delays(&model(",a,b\na,\"1 day, 0:00:01\",\nb,0:00:05,0")), "86401 .; 5 0");
    for other in ["5", "0:05"] {
        assert_refused(format!("2 days,{other}\n0,0"), ErrorKind::Ambiguous, "has no unit");
    }
}

fn styled(style: u8, seconds: f64) -> String {
    format!(" s=\"{style}\"><v>{}</v>", seconds / 86_400.0)
}

#[test]
fn a_time_of_day_is_read_as_it_is_shown() {
    assert_eq!(delays(&model(workbook_of(&styled(3, 21_840.0)))), "364");
    assert_eq!(delays(&model(workbook_of(&styled(4, 364.5)))), "364.5");
    // The format hides the seconds of the one, and the day of the other.
    for seconds in [21_850.0, 90_000.0] {
        assert_refused(
            workbook_of(&format!("1|1\n1|{}", styled(3, seconds))),
            ErrorKind::Number,
            "[mm]:ss",
        );
    }
}

#[test]
fn durations_that_pandas_saved_are_not_days() {
    let saved_with = |settings: &str, first: String, second: String| {
        let rows =
            format!("from|to|delay|tokens\na|b|{first}|{}\nb|a|{second}|1", styled(5, 172_800.0));
        let mut parts = parts(&[("A", sheet(&rows))]);
        parts
            .iter_mut()
            .for_each(|it| it.1 = it.1.replace("</sheets>", &format!("</sheets>{settings}")));
        model(zipped(&parts))
    };
    let arcs = |first, second| saved_with(r#"<calcPr fullCalcOnLoad="1"/>"#, first, second);
    let saved = arcs(styled(5, 364.0), styled(5, 86_400.0));
    assert_eq!(delays(&saved), "a b 364 2; b a 86400 1");
    assert_noted(&saved, "in cell C2 is taken as days");
    assert!(saved.warnings().is_empty());

    assert_eq!(delays(&arcs(styled(5, 540.0), "0".into())), "a b 540 2; b a 0 1");
    assert_warned(&saved_with("", styled(5, 364.0), "3".into()), "pandas saves a duration so");
    let displayed = arcs(styled(5, 320_000.0), "3".into());
    assert!(delays(&displayed).starts_with("a b 3.7037") && displayed.warnings().is_empty());

    let round = arcs(styled(5, 21_600.0), "3".into());
    assert_eq!(delays(&round), "a b 0.25 2; b a 3 1");
    assert_warned(&round, "the 0.25 in cell C2 is read as it stands");
    assert_warned(&arcs(styled(0, 364.0), "3".into()), "pandas saves a duration so");
    assert!(arcs((1.0_f64 / 3.0).to_string(), "0.25".into()).warnings().is_empty());
}
