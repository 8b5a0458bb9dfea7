//! The slack of each kind, against `verify` and `analyze` of the model with that kind made longer.

use fastrand::Rng;
use maxreach::{
    Incidents, Model, Question, Rational,
    report::{Leeway, SlackOf, Standing},
};

/// A line of three machines, whose arcs are in any order and some of them by modes.
fn line(rng: &mut Rng) -> Model {
    let has_modes = rng.bool();
    let delay = |rng: &mut Rng| match (rng.u8(1..=5), rng.u8(..4)) {
        (least, 0) => format!("[{least}, {}]", least + 1),
        (least, 1) if has_modes => format!("{{ A = {least}, B = {} }}", rng.u8(1..=6)),
        (least, _) => least.to_string(),
    };
    let mut arcs = vec![("u".to_owned(), "m0".to_owned(), 0)];
    for at in 0..3 {
        arcs.push((format!("m{at}"), format!("m{at}"), 1));
        arcs.extend((at > 0).then(|| (format!("m{}", at - 1), format!("m{at}"), 0)));
        arcs.extend((at > 0 && rng.bool()).then(|| (format!("m{at}"), format!("m{}", at - 1), 2)));
    }
    arcs.push(arcs[rng.usize(..arcs.len())].clone());
    rng.shuffle(&mut arcs);
    let arc = |(from, to, tokens): &(String, String, u8)| {
        let (delay, kind) = (delay(rng), rng.char('a'..='c'));
        format!(
            "{{ from = '{from}', to = '{to}', delay = {delay}, tokens = {tokens}, kind = '{kind}' }},"
        )
    };
    let modes = if has_modes { "modes = ['A', 'B']\norder = 'A | B A'" } else { "" };
    let text =
        format!("{modes}\nperiod = 8\narcs = [{}]", arcs.iter().map(arc).collect::<String>());
    let limit =
        [None, None, Some(Incidents::at_most(rng.u32(..3))), Some(Incidents::at_most_per_step(1))];
    Model::from_text(&text).unwrap().with_at_most(limit[rng.usize(..4)]).unwrap()
}

#[test]
fn each_kind_passes_at_its_amount_and_fails_past_it() {
    let mut limited = 0;
    for seed in 0..120 {
        let (model, is_percentage) = (line(&mut Rng::with_seed(seed)), seed % 3 == 0);
        let question =
            Question::new().given((seed % 4 > 0).then_some("m2 - u <= 24"), Question::with_always);
        let of = if is_percentage { SlackOf::new().in_percent() } else { SlackOf::new() };
        for row in model.slack(&question, &of).unwrap().rows() {
            let passes = |amount: Rational| {
                let longer = format!(
                    "{}={amount}{}",
                    row.kind().unwrap(),
                    if is_percentage { "%" } else { "" }
                );
                let model = model.clone().with_longer(&[longer.parse().unwrap()]).unwrap();
                match seed % 4 {
                    0 => model.analyze(&question).unwrap().eigenvalue() <= Some(8.into()),
                    _ => model.verify(&question).unwrap().standing() == Standing::Passed,
                }
            };
            match (row.leeway(), row.amount()) {
                (Leeway::Broken, _) => assert!(!passes(Rational::ZERO), "seed {seed}"),
                (Leeway::Unlimited, _) => assert!(passes(100_000.into()), "seed {seed}"),
                (_, amount) => {
                    let more = if is_percentage { 2.into() } else { Rational::new(1, 8).unwrap() };
                    let amount = amount.unwrap_or_else(|| panic!("seed {seed}: {:?}", row.range()));
                    assert!(
                        passes(amount) && !passes(amount.checked_add(more).unwrap()),
                        "seed {seed}"
                    );
                    limited += 1;
                }
            }
        }
    }
    assert!(limited > 200, "{limited}");
}
