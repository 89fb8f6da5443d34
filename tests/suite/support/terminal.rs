//! Runs `tllp` on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use nix::pty::{Winsize, openpty};
use nix::sys::signal::Signal;
use nix::sys::termios::{LocalFlags, tcgetattr};

use super::{Sandbox, TLLP};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// What has been shown since the last expected text.
    unseen: String,
}

impl Terminal {
    pub fn start(sandbox: &Sandbox, args: &[&str]) -> Self {
        Self::with_env(sandbox, args, &[("NO_COLOR", "1")])
    }

    pub fn with_env(sandbox: &Sandbox, args: &[&str], env: &[(&str, &str)]) -> Self {
        // Only a controlling terminal turns Ctrl-C into a signal.
        Self::in_session(sandbox, &[&["--ctty", TLLP], args].concat(), env)
    }

    /// `words` are for `setsid`.
    pub fn in_session(sandbox: &Sandbox, words: &[&str], env: &[(&str, &str)]) -> Self {
        let pty = openpty(&Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let mut command = Command::new("setsid");
        command.args(words).current_dir(sandbox.path("")).stdin(end()).stdout(end()).stderr(end());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.env("TERM", "xterm").env("HOME", sandbox.path("home")).envs(env.iter().copied());
        let (keyboard, (sender, screen)) = (File::from(pty.master), channel());
        let mut output = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                _ = sender.send(bytes[..count].to_vec());
            }
        });
        Self { child: command.spawn().unwrap(), keyboard, screen, unseen: String::new() }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for the text, and gives what was shown before it.
    #[track_caller]
    pub fn shown_before(&mut self, text: &str) -> String {
        loop {
            if let Some((before, after)) = self.unseen.split_once(text) {
                let before = before.to_owned();
                self.unseen = after.to_owned();
                return before;
            }
            let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else { panic!("no {text:?} in {:?}", self.unseen) };
            self.unseen += &String::from_utf8_lossy(&bytes);
        }
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        self.shown_before(text);
        self
    }

    #[track_caller]
    pub fn at_prompt(&mut self, keys: &str) -> &mut Self {
        self.expect("?- ").send(keys)
    }

    pub fn send_until_exit(&mut self, keys: &str) -> Option<i32> {
        let start = Instant::now();
        while self.child.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "{keys:?} did not end the command");
            _ = self.keyboard.write_all(keys.as_bytes());
            std::thread::sleep(Duration::from_millis(100));
        }
        self.status()
    }

    /// Ends the command, and says whether it has left the terminal echoing what is typed.
    pub fn echoes_after(&mut self, signal: Signal) -> bool {
        super::send_signal(&self.child, signal);
        assert_eq!(self.child.wait().unwrap().signal(), Some(signal as i32));
        tcgetattr(&self.keyboard).unwrap().local_flags.contains(LocalFlags::ECHO)
    }

    pub fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
