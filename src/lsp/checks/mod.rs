//! Keeping the diagnostics of each open file's program current, and inferring its modes on request.
//!
//! A change ends the workers that may have read the file, so no result for an older text is ever shown.

mod findings;
mod job;
mod modes;
mod process;
mod publishing;
mod worker;

pub use job::Modes;
pub use worker::work;

use super::settings::Limits;
use super::text::as_source;
use super::transport::Event;
use super::workspace::{File, Origin, Root, Workspace};
use gen_lsp_types::{Diagnostic, DiagnosticSeverity, Range};
use job::{Job, Report, Source, Task};
use process::Process;
use publishing::Publisher;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};
use tllp_frontend::os_text;

/// Edits that come faster than this share one check.
const PAUSE: Duration = Duration::from_millis(15);
/// Enough that a few programs which loop do not hold up the others.
const MOST_WORKERS: usize = 4;

/// What is known of one program.
#[derive(Default)]
struct Watched {
    /// The open files whose diagnostics it gives.
    parts: Vec<PathBuf>,
    /// Every file that it may read.
    files: FxHashSet<PathBuf>,
    /// From the last check that ended, for every file that was read.
    diagnostics: BTreeMap<PathBuf, Vec<Diagnostic>>,
    is_current: bool,
    /// The files that have changed during the check, of those that it was not known to read.
    changed_meanwhile: FxHashSet<PathBuf>,
    modes: Option<Vec<Modes>>,
    check: Option<Process>,
    inference: Option<Process>,
}

impl Watched {
    fn outdate(&mut self) {
        (self.is_current, self.modes, self.check, self.inference) = Default::default();
        self.changed_meanwhile.clear();
    }
}

pub struct Checks {
    programs: BTreeMap<Root, Watched>,
    /// When the latest changes are to be looked at.
    pub due: Option<Instant>,
    last_changed: PathBuf,
    publisher: Publisher,
    limits: Limits,
    events: Sender<Event>,
    workers_started: u64,
}

impl Checks {
    pub fn new(limits: Limits, events: Sender<Event>) -> Checks {
        let (programs, due, last_changed, publisher, workers_started) = Default::default();
        Checks { programs, due, last_changed, publisher, limits, events, workers_started }
    }

    pub fn note_change(&mut self, path: &Path) {
        for watched in self.programs.values_mut() {
            if watched.files.contains(path) {
                watched.outdate();
            } else if watched.check.is_some() {
                watched.changed_meanwhile.insert(path.into());
            }
        }
        (self.due, self.last_changed) = (Some(Instant::now() + PAUSE), path.into());
    }

    pub fn note_opening(&mut self, path: &Path) {
        self.publisher.forget_version(path);
        self.note_change(path);
    }

    /// Finds each open file's program, starts the checks that are wanted, and shows what is current.
    pub fn advance(&mut self, workspace: &mut Workspace) {
        self.due = None;
        let wanted = workspace.open_files_by_root();
        self.programs.retain(|root, _| wanted.contains_key(root));
        workspace.seen_loading.retain(|first, _| wanted.keys().any(|root| root.first() == Some(first)));
        for (root, parts) in wanted {
            let members = workspace.program(&root).members.into_iter().map(|member| member.file.path.clone());
            let watched = self.programs.entry(root).or_default();
            let known = watched.files.len();
            watched.files.extend(members.chain(parts.iter().cloned()));
            if watched.files.len() > known || parts.iter().any(|part| !watched.parts.contains(part)) {
                watched.outdate();
            }
            watched.parts = parts;
        }
        let waiting = self.programs.iter().filter(|(_, watched)| !watched.is_current && watched.check.is_none());
        let mut waiting =
            Vec::from_iter(waiting.map(|(root, own)| (!own.parts.contains(&self.last_changed), root.clone())));
        waiting.sort();
        let mut running = self.programs.values().filter(|watched| watched.check.is_some()).count();
        for (may_wait, root) in waiting {
            if running < MOST_WORKERS || !may_wait {
                self.start(Task::Check, &root, workspace);
                running += 1;
            }
        }
        self.show(workspace);
    }

    fn show(&mut self, workspace: &Workspace) {
        let programs = self.programs.values();
        self.publisher.show(programs.map(|own| (&own.parts[..], &own.diagnostics, own.is_current)), &workspace.files);
    }

    fn start(&mut self, task: Task, root: &Root, workspace: &mut Workspace) {
        let Some(watched) = self.programs.get_mut(root) else { return };
        let mut source = |path: &PathBuf| {
            let language = workspace.files.get(path).map(|file| file.language());
            let extension = language.map_or("", |language| language.extensions()[0]).into();
            Source { path: os_text::decode(path), extension }
        };
        let [files, parts] = [root, &watched.parts].map(|paths| paths.iter().map(&mut source).collect());
        let buffer = |file: &Rc<File>| match &file.origin {
            Origin::Editor { buffer, .. } => Some((os_text::decode(&file.path), as_source(&buffer.content))),
            Origin::Disk(_) => None,
        };
        let (buffers, is_swi) = (workspace.files.all().filter_map(buffer).collect(), workspace.files.dialect.is_swi());
        let job = Job { task, files, parts, buffers, is_swi, limits: self.limits };
        self.workers_started += 1;
        match (Process::start(job, self.workers_started, self.events.clone()), task) {
            (Ok(process), Task::Check) => watched.check = Some(process),
            (Ok(process), Task::InferModes) => watched.inference = Some(process),
            (Err(error), Task::Check) => watched.give_up(&format!("no process could be started for it: {error}")),
            (Err(_), Task::InferModes) => watched.modes = Some(Vec::new()),
        }
    }

    /// A worker that a change has ended is not known any more.
    pub fn take_result(&mut self, number: u64, bytes: &[u8], workspace: &mut Workspace) {
        for (root, watched) in &mut self.programs {
            if let Some(process) = watched.inference.take_if(|process| process.number == number) {
                watched.modes = Some(process.outcome(bytes).unwrap_or_default().modes);
            } else if let Some(process) = watched.check.take_if(|process| process.number == number) {
                match process.outcome(bytes) {
                    Ok(report) => _ = workspace.seen_loading.insert(root[0].clone(), watched.take_report(report)),
                    Err(reason) => watched.give_up(&reason),
                }
                self.due.get_or_insert_with(Instant::now);
            }
        }
        self.show(workspace);
    }

    /// Nothing while they are being inferred, which this sets going.
    pub fn modes(&mut self, root: &Root, workspace: &mut Workspace) -> Option<&[Modes]> {
        if self.due.is_some() {
            self.advance(workspace);
        }
        if self.programs.get(root).is_some_and(|watched| watched.modes.is_none() && watched.inference.is_none()) {
            self.start(Task::InferModes, root, workspace);
        }
        self.programs.get(root).map_or(Some(&[]), |watched| watched.modes.as_deref())
    }
}

impl Watched {
    /// Gives the files that the program loads.
    fn take_report(&mut self, report: Report) -> BTreeSet<PathBuf> {
        let path = |text: &String| PathBuf::from(os_text::encode(text));
        let diagnostics = BTreeMap::from_iter(report.diagnostics.into_iter().map(|(file, found)| (path(&file), found)));
        self.files.extend(diagnostics.keys().cloned());
        self.is_current = self.changed_meanwhile.drain().all(|changed| !diagnostics.contains_key(&changed));
        if self.is_current {
            self.diagnostics = diagnostics;
        }
        report.loaded.iter().map(path).collect()
    }

    fn give_up(&mut self, reason: &str) {
        let message = format!("checking this program was stopped: {reason}\nhelp: `tllp check` has no such limit");
        let warning = findings::diagnostic(Range::default(), DiagnosticSeverity::Warning, message);
        self.diagnostics = self.parts.iter().map(|part| (part.clone(), vec![warning.clone()])).collect();
        self.is_current = true;
    }
}
