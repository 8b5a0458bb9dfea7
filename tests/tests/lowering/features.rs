//! Which features of a case made a difference in it.

use std::collections::BTreeSet;

use crate::{
    named::{Arc, Case, Edits, Named},
    sets::{Term, Tree},
};

pub(crate) type Features = BTreeSet<String>;

/// The features without which the model would run differently.
pub(crate) fn of_model(case: &Case) -> Features {
    type Removal = fn(&mut Named, &mut Edits);
    let removals: [(&str, Removal); 13] = [
        ("matrix", |model, _| model.arcs.retain(|_| !model.is_matrix)),
        ("no token", |model, _| model.arcs.retain(|arc| arc.tokens != 0)),
        ("several tokens", |model, _| model.arcs.retain(|arc| arc.tokens < 2)),
        ("parallel arcs", |model, _| {
            let mut seen = BTreeSet::new();
            model.arcs.retain(|arc| seen.insert((arc.from, arc.to, arc.tokens)));
        }),
        ("modes", |model, _| model.taken.truncate(1)),
        ("keeps its time", |model, _| {
            // Beside an arc that never binds, no time is kept.
            let slack = |arc: &Arc| Arc { delay: [-999; 2], tokens: 1, mode: None, ..*arc };
            let timed = model.arcs.iter().filter(|arc| arc.mode.is_some());
            model.arcs.extend(timed.map(slack).collect::<Vec<_>>());
        }),
        ("intervals", |model, _| model.arcs.iter_mut().for_each(|arc| arc.delay[1] = arc.delay[0])),
        ("windows", |model, _| model.entries.values_mut().for_each(|it| it[1] = it[0])),
        ("[late]", |model, _| model.one_offs.clear()),
        ("--hold", |_, edits| edits.hold = None),
        ("--longer", |_, edits| edits.longer.clear()),
        ("--period", |_, edits| edits.period = edits.period.map(|period| period + 4)),
        ("--late", |_, edits| edits.late.clear()),
    ];
    let model = case.written.clone().edited(&case.edits);
    let run = |it: &Named| it.run(&model.scheduled_start(), 1, 4);
    let whole = run(&model);
    let matters = |(_, remove): &(&str, Removal)| {
        let (mut written, mut edits) = (case.written.clone(), case.edits.clone());
        remove(&mut written, &mut edits);
        let mut less = written.edited(&edits);
        less.one_offs.retain(|(event, _)| less.entries.contains_key(event));
        run(&less) != whole
    };
    let mut features: Vec<_> = removals.into_iter().filter(matters).map(|it| it.0).collect();
    features.extend((!model.lost().is_empty()).then_some("sources"));
    let are_fed = case.written.entries.is_empty() && !model.entries.is_empty();
    features.extend(are_fed.then_some("periodic sources"));
    features.into_iter().map(String::from).collect()
}

pub(crate) fn of_term(term: Term) -> &'static str {
    match term {
        Term::Time(_, 0) => "a time",
        Term::Time(..) => "prev",
        Term::Late(_) => "late",
        Term::All { back: 0, .. } => "all",
        Term::All { .. } => "prev(all)",
        Term::LateAll => "late(all)",
        Term::LateAny => "late(any)",
        Term::History => "history",
    }
}

pub(crate) fn of_set(set: &Tree) -> Vec<&'static str> {
    let form = |part: &Tree| match part {
        Tree::Chain(sums, _) if sums[0].is_absolute => Some("abs"),
        Tree::Chain(sums, _) if sums.len() > 2 => Some("chain"),
        Tree::Mode(..) => Some("mode"),
        Tree::Through(..) => Some("..."),
        Tree::Not(_) => Some("not"),
        Tree::And(_) => Some("and"),
        Tree::Or(_) => Some("or"),
        Tree::Ago(..) => Some("prev of a set"),
        Tree::Count(_, _, [Some(_), Some(_)]) => Some("count in a chain"),
        Tree::Count(..) => Some("count"),
        _ => None,
    };
    set.parts().into_iter().filter_map(form).chain(set.terms().into_iter().map(of_term)).collect()
}
