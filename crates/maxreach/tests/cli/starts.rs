//! Notes on answers that come of the start times.

use crate::support::Desk;

/// `done` has no entry, so it is 0 at step 0, then 34 and from there on 10 later at each step.
const FED: &str = "period = 10\narcs = [{ from = 'order', to = 'done', delay = 24, tokens = 0 }]";

#[test]
fn a_look_back_before_step_1_is_pointed_out() {
    let desk = Desk::empty();
    desk.write("fed.toml", FED);
    let note = "at step 1, prev(done) is a time from before step 1; with --from 2,";
    desk.run("reach fed.toml --target 'done - prev(done) > 10'").exits(0).says(note);
    desk.run("verify fed.toml --always 'done - prev(done) <= 10'").exits(1).says(note);
    desk.run("bound fed.toml 'done - prev(done)'").prints("from 10 to 34").says(note);
    desk.run("verify fed.toml --never 'done - prev(done, 3) > 50'").exits(1).says("--from 4");
    desk.run("verify fed.toml --always 'done - prev(done) <= 10' --from 2").exits(0).says_nothing();
    desk.run("reach fed.toml --target 'done > 40 and done - prev(done) = 10'").says_nothing();
}

#[test]
fn a_free_start_time_comes_with_its_remedy() {
    let desk = Desk::new();
    let remedy = "Bound it in the initial set, as in `all = 0 and history = 0`";
    desk.run("bound pallets.toml load").prints("no upper bound").prints(remedy);
    desk.run("verify pallets.toml --always 'load <= 9' --horizon 1").exits(1).prints(remedy);
    desk.run("bound pallets.toml load --horizon 1 --initial 'all = 0 and history = 0'")
        .prints("load: always");
    desk.write("fed.toml", FED);
    desk.run("bound fed.toml done --initial 'done <= 9 or true'").refuses("as in `0 <= done <= 5`");
}

#[test]
fn tokens_that_may_start_out_of_order_are_pointed_out() {
    let desk = Desk::empty();
    let time = |actor| {
        format!(
            "<actorProperties actor='{actor}'><processor type='p' default='true'>\
             <executionTime time='2'/></processor></actorProperties>"
        )
    };
    let graph = "<sdf name='g'><actor name='a'><port name='o' type='out' rate='2'/></actor>\
                 <actor name='b'><port name='i' type='in' rate='1'/></actor><channel name='c' \
                 srcActor='a' srcPort='o' dstActor='b' dstPort='i' initialTokens='1'/></sdf>";
    let times = time("a") + &time("b");
    desk.write("g.xml", &format!("<sdf3>{graph}<sdfProperties>{times}</sdfProperties></sdf3>"));
    for question in ["verify --always 'end(b) < 15'", "bound 'end(b)'", "reach --target 'c > 0'"] {
        let (command, rest) = question.split_once(' ').unwrap();
        let ask =
            |start| format!("{command} g.xml {rest} --period 10 --horizon 1 --initial {start}");
        desk.run(&ask("c=20")).exits(0).says("one of b may then overtake");
        desk.run(&ask("c=0")).exits(0).says_nothing();
    }
}
