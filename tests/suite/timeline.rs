//! `tllp run --timeline`, as a browser shows it.

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, has_tool};

/// Reads the page as a user would: the visible rows, each with the column headings above its marks.
const PROBE: &str = r##"
const tickOf = (shape) => {
  const headings = [...(shape.closest("section") ?? document.getElementById("ticks")).querySelectorAll("b")];
  const box = shape.getBoundingClientRect(), middle = box.left + box.width / 2;
  return headings.find((heading) => heading.getBoundingClientRect().right > middle).textContent;
};
const marks = (row) => [...row.querySelectorAll("i:not(.usable, .life)")].filter((shape) => shape.checkVisibility());
const line = (row) => [row.querySelector("code").textContent, ...marks(row).map((m) => `${m.classList[0]} ${tickOf(m)}`)];
const see = () => [...document.querySelectorAll(".row")].filter((row) => row.checkVisibility()).slice(0, 9).map(line);
const text = (id) => document.getElementById(id)?.textContent;
const type = (text) => { filter.value = text; filter.dispatchEvent(new Event("input")); return see(); };
const finish = (seen) => { document.documentElement.textContent = `@@${JSON.stringify(seen)}@@`; };
"##;

fn drawn(program: &str, status: i32) -> String {
    let sandbox = Sandbox::with_file("p.tllp", program);
    sandbox.tllp(&["run", "p.tllp", "--timeline", "run.html"]).assert_status(status);
    assert_eq!(sandbox.listing(), ["p.tllp", "run.html"]);
    String::from_utf8(sandbox.read("run.html")).unwrap()
}

/// The value of a JavaScript expression on the page.
fn in_browser(page: &str, expression: &str) -> Value {
    let sandbox = Sandbox::with_file("run.html", format!("{page}<script>{PROBE}finish({expression});</script>"));
    let mut browser = sandbox.command("chromium");
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=profile", "--dump-dom"]);
    browser.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    let outcome = Outcome::of(browser.env("HOME", sandbox.path("")).arg(sandbox.path("run.html")));
    let seen = outcome.stdout.split("@@").nth(1).unwrap_or_default();
    let seen = seen.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    serde_json::from_str(&seen).unwrap_or_else(|_| panic!("the page did not answer: {}", outcome.stderr))
}

#[test]
fn resources_are_drawn_at_their_ticks_and_can_be_filtered() {
    if !has_tool("chromium") {
        return;
    }
    let program = "main :- ( r(tried) -<> fail ; true ),
        (r('<blink>'), @ #r('</script>\"&amp;')) -<> rate(1) =>
        (r(_), @ @ (@r(late) -<> @ (r(late), rate(_), erase))).";
    let expression =
        "[see(), type('BLINK'), type('p.tllp:3'), (undone.click(), type('tried')), document.querySelector('blink')]";
    let (blink, late) = (json!(["r('<blink>')", "added 0", "consumed 0"]), json!(["r(late)", "added 2", "consumed 3"]));
    let all = json!([blink, ["r('</script>\"&amp;')", "added 0", "erased 3"], ["rate(1)", "added 0", "used 3"], late]);
    assert_eq!(
        in_browser(&drawn(program, 0), expression),
        json!([all, [blink], [late], [["r(tried)", "added 0"]], null])
    );
}

#[test]
fn a_failed_run_shows_where_it_stuck() {
    if !has_tool("chromium") {
        return;
    }
    let page = drawn("main :- coin(1) -<> @ticket('<b>') -<> (coin(_), ticket(_)).", 1);
    let seen = in_browser(&page, "[see(), text('failure')]");
    assert_eq!(seen[0], json!([["coin(1)", "added 0", "consumed 0"], ["ticket('<b>')", "added 0", "wanted 0"]]));
    assert!(seen[1].as_str().unwrap().contains("ticket('<b>'), added at p.tllp:1, is usable at tick 1"), "{seen}");
}

#[test]
fn a_plan_is_drawn_step_by_step_without_the_search() {
    let program = "step(heat('<b>'), Then) :- water, #hot @+ 2 -<> Then.
        step(spill, Then) :- water, #puddle -<> Then.
        step(wait, Then) :- next_delay(Delay), Then @+ Delay.
        step(brew, Then) :- hot, #tea -<> Then.
        main :- #water -<> (best_plan(step, tea, _), water).";
    let page = drawn(program, 0);
    assert!(page.contains("plan 1, of length 3") && !page.contains("puddle"), "{page}");
    if has_tool("chromium") {
        let rows = json!([
            ["water", "added 0: start", "consumed 0: heat('<b>')"],
            ["hot", "added 0: heat('<b>')", "consumed 2: brew"],
            ["tea", "added 2: brew"],
            ["water", "added 0", "consumed 0"]
        ]);
        assert_eq!(in_browser(&page, "see()"), rows);
    }
}

#[test]
fn a_long_run_is_capped_and_says_so() {
    if !has_tool("chromium") {
        return;
    }
    let program = "main :- ( between(1, 5000, N), r(N) -<> fail ; true ), u => loop(0).
        loop(20000) :- !.
        loop(N) :- u, M is N + 1, @s(N) -<> @ (s(_), loop(M)).";
    let page = drawn(program, 0);
    assert!(page.len() < 3 << 20, "{}", page.len());
    let seen = in_browser(&page, "[text('cap'), text('count'), type('s(1500)'), chart.scrollLeft > 0]");
    assert!(seen[0].as_str().unwrap().contains("added 25001 resources. The page keeps the first 2000"), "{seen}");
    assert_eq!(
        seen.as_array().unwrap()[1..],
        [json!("2000 of 4000 resources"), json!([["s(1500)", "added 1500", "consumed 1501"]]), json!(true)]
    );
}

#[test]
fn ticks_that_lie_far_apart_stand_side_by_side() {
    let program = "main :- loop(3).
        loop(0) :- !.
        loop(N) :- M is N - 1, #r(N) @+ 10 ^ 12 -<> (next_delay(D), (r(_), loop(M)) @+ D).";
    let page = drawn(program, 0);
    assert!(page.contains("--columns:4;") && page.len() < 20_000, "{page}");
    if has_tool("chromium") {
        let overflows = "Array.from(document.querySelectorAll('#ticks b')).some(b => b.scrollWidth > b.clientWidth)";
        assert_eq!(
            in_browser(&page, &format!("[type('r(1)'), {overflows}]")),
            json!([[["r(1)", "added 2000000000000", "consumed 3000000000000"]], false])
        );
    }
}

#[test]
fn every_ending_leaves_a_page() {
    for (goal, status) in [("halt(3)", 3), ("throw(up)", 2)] {
        assert!(
            drawn(&format!("main :- kept -<> {goal}."), status)
                .contains("<div class=\"row\"><div class=\"label\" title=\"kept\">")
        );
    }
    assert!(drawn("main.", 0).contains("The run added no resources."));
}

#[test]
fn a_bad_path_is_refused_before_the_run() {
    let sandbox = Sandbox::with_file("p.tllp", "main :- write(ran).\n");
    sandbox.write("q.tllp", "q.\n");
    for path in ["absent/run.html", "./p.tllp", "q.tllp"] {
        sandbox
            .tllp(&["run", "p.tllp", "--timeline", path])
            .assert_refused()
            .assert_stdout("")
            .assert_complains_of(path);
    }
    assert_eq!(sandbox.read("q.tllp"), b"q.\n");
}
