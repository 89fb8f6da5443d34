//! A real editor, with the manual's set-up.

use std::path::Path;
use std::{env, fs};

use crate::support::{Outcome, Sandbox, TLLP, has_tool, project_root};

const SHOP: &str = "\
:- use_module(prices).

main :- write('𝄞 é'), coin(1) -<> buy(tea).

buy(Item) :- price(Item, Price), coin(Price).
";

const PRICES: &str = "\
:- module(prices, [price/2]).

% What an item *costs*.
price(tea, 1).
price(cake, 2).
";

#[test]
fn every_feature_works_with_the_set_up_of_the_manual() {
    if !has_tool("nvim") {
        return;
    }
    let manual = fs::read_to_string(project_root().join("docs/editors.md")).unwrap();
    let sandbox = Sandbox::with_file("init.lua", manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap());
    sandbox.write("my café/shop.tllp", SHOP.replace('\n', "\r\n"));
    sandbox.write("my café/prices.pl", PRICES);
    let mut editor = sandbox.command("nvim");
    editor.env("PATH", format!("{}:{}", Path::new(TLLP).parent().unwrap().display(), env::var("PATH").unwrap()));
    for folder in ["CONFIG", "DATA", "STATE", "CACHE"] {
        editor.env(format!("XDG_{folder}_HOME"), sandbox.path("home"));
    }
    editor.env("SESSION", project_root().join("tests/editor/session.lua"));
    editor.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "my café/shop.tllp"]);
    Outcome::of(editor.args(["-c", "lua dofile(vim.env.SESSION)"])).assert_status(0).assert_stdout("done\n");
}
