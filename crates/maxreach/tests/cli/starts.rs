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
