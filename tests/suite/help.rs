//! Help, the man page, completions and colour.

use crate::support::{Outcome, Sandbox, TLLP, Terminal};

const COMMANDS: [&str; 8] = ["build", "run", "test", "check", "repl", "lsp", "completions", "man"];

#[test]
fn every_command_shows_examples() {
    for command in COMMANDS {
        let outcome = Sandbox::new().tllp(&[command, "--help"]);
        assert!(outcome.assert_status(0).stdout.contains(&format!("Examples:\n  tllp {command}")), "{outcome:?}");
    }
}

#[test]
fn the_man_page_has_every_command_and_option() {
    let sandbox = Sandbox::new();
    let page = sandbox.tllp(&["man"]).assert_status(0).stdout.replace("\\-", "-");
    assert!(page.contains(".TH tllp 1") && page.contains(".SH \"EXIT STATUS\""), "{page}");
    for command in COMMANDS {
        assert!(page.contains(&format!(".SH \"TLLP {}\"", command.to_uppercase())), "{page}");
        let help = sandbox.tllp(&[command, "-h"]).stdout;
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words.filter(|word| word.starts_with("--")).for_each(|option| assert!(page.contains(option), "{option}"));
    }
}

#[test]
fn bash_completes_commands_and_options() {
    let sandbox = Sandbox::new();
    sandbox.write("script", &sandbox.tllp(&["completions", "bash"]).assert_status(0).stdout);
    let complete =
        "source ./script; COMP_WORDS=(tllp \"$@\"); COMP_CWORD=$#; _tllp tllp \"${!#}\" x; echo \"${COMPREPLY[@]}\"";
    for (typed, offered) in [(&["rep"][..], "repl\n"), (&["check", "--den"], "--deny-warnings\n")] {
        Outcome::of(sandbox.command("bash").args(["-c", complete, TLLP]).args(typed)).assert_stdout(offered);
    }
    for shell in ["zsh", "fish"] {
        assert!(sandbox.tllp(&["completions", shell]).assert_status(0).stdout.contains("deny-warnings"));
    }
}

#[test]
fn colour_needs_a_terminal_and_respects_no_color() {
    let sandbox = Sandbox::with_file("p.pl", "main :- write(Lonely).\n");
    for (args, last_words) in [(&["check", "p.pl"][..], "unused"), (&["--help"], "Examples")] {
        for (env, is_coloured) in [(&[][..], true), (&[("NO_COLOR", "")], true), (&[("NO_COLOR", "1")], false)] {
            let shown = Terminal::with_env(&sandbox, args, env).shown_before(last_words);
            assert_eq!(shown.contains('\x1b'), is_coloured, "{env:?} {shown:?}");
        }
        let piped = Outcome::of(sandbox.command(TLLP).args(args).env_remove("NO_COLOR"));
        assert!(!(piped.stdout + &piped.stderr).contains('\x1b'));
    }
}

#[test]
fn the_readme_shows_the_example_that_it_runs() {
    let read = |name| std::fs::read_to_string(crate::support::project_root().join(name)).unwrap();
    assert!(read("README.md").contains(&read("examples/dinner.tllp")));
}
