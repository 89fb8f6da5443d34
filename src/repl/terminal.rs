//! Queries from a terminal, with line editing and history.

use super::completion::Names;
use super::console::{Console, Line, Prompt, take_semicolon};
use super::plain::PlainLines;
use super::screen;
use crate::Failure;
use crate::observe::ReadKey;
use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::io::IsTerminal;
use std::path::PathBuf;
use tllp_runtime::{Driver, Error, Result, ending, io};

const HISTORY_LENGTH: usize = 1000;

pub struct Terminal {
    editor: Editor<Names, FileHistory>,
    /// Reads in its place where it cannot work.
    plain: Option<PlainLines>,
    history: Option<PathBuf>,
    is_tao: bool,
}

fn history_file() -> Option<PathBuf> {
    let named = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = named.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("tllp");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

impl Terminal {
    pub fn open(is_tao: bool) -> std::result::Result<Terminal, Failure> {
        let behaviour = screen::editor_behaviour();
        let config = Config::builder().behavior(behaviour.unwrap_or_default()).completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY_LENGTH);
        let mut editor = (config.and_then(|config| Editor::with_config(config.build())))
            .map_err(|error| Failure::Error(format!("cannot use the terminal: {error}")))?;
        // A Ctrl-C that comes just after its query has ended must not end the top level.
        tllp_runtime::interrupt::ignore_elsewhere();
        // The top level is of use without a history, so a failure to keep one is passed over.
        let history = history_file().inspect(|file| _ = editor.load_history(file));
        // So is a failure to tidy up after a signal.
        _ = ending::set_last_task(screen::restorer(behaviour.is_some()));
        let help = if is_tao { ":help" } else { "help." };
        screen::show(&format!("tllp {}. Type `{help}` for help.\n", env!("CARGO_PKG_VERSION")));
        Ok(Terminal { editor, plain: behaviour.is_none().then(PlainLines::default), history, is_tao })
    }
}

impl Console for Terminal {
    fn read_line(&mut self, m: &mut Driver, prompt: Prompt) -> Result<Line> {
        super::say(m, "")?;
        let prompt = match prompt {
            Prompt::More => "|  ",
            _ if self.is_tao => "tao> ",
            Prompt::TracedQuery => "[trace] ?- ",
            Prompt::Query => "?- ",
        };
        let line = match &mut self.plain {
            Some(plain) => plain.read(m, prompt),
            None => {
                self.editor.set_helper(Some(if self.is_tao { Names::of_tao(m) } else { Names::of(m) }));
                self.editor.readline(prompt)
            }
        };
        match line {
            Ok(line) => Ok(Line::Text(line + "\n")),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                io::report(m, "error: the terminal sent text that is not UTF-8");
                Ok(Line::Cancelled)
            }
            Err(error) => {
                io::report(m, &format!("error: cannot read the terminal: {error}"));
                Err(Error::halt(tllp_runtime::run::UNCAUGHT))
            }
        }
    }

    fn wants_more(&mut self, _: &mut Driver, unread: &mut String) -> Result<bool> {
        Ok(take_semicolon(unread) || matches!(read_key(), Ok(b';' | b' ' | b'\t' | b'n')))
    }

    fn keys(&self) -> Option<ReadKey> {
        std::io::stderr().is_terminal().then_some(|| read_key().ok())
    }

    fn remember(&mut self, query: &str) {
        _ = self.editor.add_history_entry(query);
        self.history.iter().for_each(|file| _ = self.editor.append_history(file));
    }
}

/// The first byte of the next key, without echo. Ctrl-C is a key like any other here.
fn read_key() -> nix::Result<u8> {
    let input = std::io::stdin();
    let usual = termios::tcgetattr(&input)?;
    let mut raw = usual.clone();
    raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG);
    raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
    raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
    termios::tcsetattr(&input, SetArg::TCSANOW, &raw)?;
    let mut key = [0];
    let mut read = Err(nix::Error::EINTR);
    // A change of the window's size cuts a read short.
    while read == Err(nix::Error::EINTR) {
        read = nix::unistd::read(&input, &mut key);
    }
    // The rest of a key such as an arrow would be taken for the start of the next query.
    termios::tcsetattr(
        &input,
        if key[0].is_ascii() && key != *b"\x1b" { SetArg::TCSANOW } else { SetArg::TCSAFLUSH },
        &usual,
    )?;
    read.map(|_| key[0])
}
