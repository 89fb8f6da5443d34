//! Putting a compiled program on a machine, and running it to its exit status.

use crate::memory::Mapped;
use crate::predicates::{Definition, PredId};
use crate::site::{Site, Stubs};
use crate::{Error, Machine, Word, abi, database, emulator, library, messages};
use std::cell::OnceCell;
use std::io::ErrorKind;
use tllp_abi::table::TableShape;
use tllp_frontend::Atom;
use tllp_frontend::core::{PredKey, Program, Startup};
use tllp_frontend::syntax::Operators;
use tllp_wamir::ir::{Line, Module, ResourcePlan};

pub const FAILED: i32 = 1;
pub const UNCAUGHT: i32 = 2;

const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;
pub(crate) const MEMORY_LIMITS: std::ops::RangeInclusive<usize> = 1 << 20..=1 << 42;

/// How a run is set up.
pub struct Settings {
    /// In bytes.
    pub memory_limit: usize,
    /// Whether to collect garbage at every opportunity, to test the collector.
    pub stress_collector: bool,
    pub argv: Vec<String>,
}

impl Settings {
    pub fn from_environment(argv: Vec<String>) -> Result<Settings, String> {
        let limit = std::env::var_os("TLLP_MEMORY_LIMIT").filter(|limit| !limit.is_empty());
        let memory_limit = limit.map_or(Ok(DEFAULT_MEMORY_LIMIT), |limit| {
            let limit = limit.to_string_lossy();
            parse_size(&limit).filter(|bytes| MEMORY_LIMITS.contains(bytes)).ok_or_else(|| {
                format!("TLLP_MEMORY_LIMIT is {limit:?}, which is not a size from 1M to 4T, such as 256M or 2G")
            })
        })?;
        Ok(Settings::with_limit(memory_limit, argv))
    }

    pub(crate) fn with_limit(memory_limit: usize, argv: Vec<String>) -> Settings {
        let stress_collector = std::env::var_os("TLLP_GC_STRESS").is_some_and(|value| value == "1");
        Settings { memory_limit, stress_collector, argv }
    }

    /// A machine with no program on it yet.
    pub fn start(self, stubs: Stubs) -> Result<Mapped<Machine>, String> {
        let mut m = Machine::new(self.memory_limit, stubs).map_err(|error| {
            format!("cannot reserve address space for the program: {error}; set TLLP_MEMORY_LIMIT to a smaller size")
        })?;
        m.collector.stressed = self.stress_collector;
        m.flags.argv = self.argv;
        Ok(m)
    }
}

/// A number of bytes, which may have a unit such as `M`, `MB` or `MiB`.
fn parse_size(text: &str) -> Option<usize> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit = unit.trim_start().trim_end_matches("ib").trim_end_matches('b');
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == unit)?;
    Some((number.parse::<f64>().ok()? * (1u64 << (10 * power)) as f64) as usize)
}

/// The program's source, as far as the running program may need it.
#[derive(Default)]
pub struct Sources {
    declarations: Program,
    /// The program with its clauses, if `declarations` lacks them. It is decoded when it is first needed.
    encoded: Option<&'static [u8]>,
    decoded: OnceCell<Program>,
}

impl Sources {
    pub fn whole(program: Program) -> Sources {
        Sources { declarations: program, ..Sources::default() }
    }

    pub(crate) fn encoded(declarations: Program, encoded: &'static [u8]) -> Sources {
        Sources { declarations, encoded: Some(encoded), decoded: OnceCell::new() }
    }

    pub(crate) fn declarations(&self) -> &Program {
        &self.declarations
    }

    pub(crate) fn program(&self) -> &Program {
        self.encoded.map_or(&self.declarations, |encoded| self.decoded.get_or_init(|| Program::decode(encoded)))
    }
}

/// What compiled code expects of the machine.
pub struct Linkage {
    pub timed: bool,
    pub restricts: bool,
    pub mutable_terms: bool,
    /// The code knows these by their positions.
    pub predicates: Vec<PredKey>,
    pub entries: Vec<(PredKey, Site)>,
    pub stored: Vec<(PredKey, &'static [u64])>,
    pub resources: Vec<ResourcePlan>,
    pub tables: Vec<TableShape>,
    pub lines: &'static str,
}

/// The program that is on the machine.
#[derive(Default)]
pub(crate) struct Image {
    pub sources: Sources,
    pub has_tllp: bool,
    pub has_modules: bool,
    pub timed: bool,
    pub restricts: bool,
    /// The texts of the source lines, and the line of each operation of the emulator that has one, by address.
    pub lines: &'static str,
    pub emulator_lines: rustc_hash::FxHashMap<usize, Line>,
    /// How often a resource table has been rebuilt.
    pub rehashes: i64,
    /// How many registers and constants the emulator's code uses.
    pub emulator_registers: usize,
    pub emulator_constants: rustc_hash::FxHashMap<Word, u32>,
}

pub(crate) fn stored_words(program: &Program, key: PredKey) -> Vec<u64> {
    program.get(key).map(|predicate| database::encode_clauses(&predicate.clauses)).unwrap_or_default()
}

/// Runs a program on the emulator, and gives its exit status.
pub fn emulate(program: Program, module: &Module, argv: Vec<String>) -> i32 {
    run_to_exit(Settings::from_environment(argv), Stubs::default(), |m| m.load(program, module))
}

pub(crate) fn run_to_exit(settings: Result<Settings, String>, stubs: Stubs, load: impl FnOnce(&mut Machine)) -> i32 {
    let mut m = match settings.and_then(|settings| settings.start(stubs)) {
        Ok(m) => m,
        Err(message) => {
            _ = std::io::Write::write_all(&mut std::io::stderr(), format!("error: {message}\n").as_bytes());
            return UNCAUGHT;
        }
    };
    load(&mut m);
    let startup = m.image.sources.declarations().startup.clone();
    let status = startup.iter().find_map(|goal| m.run_startup_goal(goal)).unwrap_or(0);
    let status = m.finish(status);
    // The process is about to end, and freeing a large database would only delay that.
    std::mem::forget(m);
    status
}

impl Machine {
    /// Puts a program on a new machine, for the emulator.
    pub fn load(&mut self, program: Program, module: &Module) {
        let sites = emulator::load(self, module);
        let linkage = Linkage {
            timed: module.assumptions.timed,
            restricts: module.assumptions.restricts,
            mutable_terms: module.assumptions.mutable_terms,
            predicates: module.predicates.clone(),
            entries: module.entries.iter().map(|(key, id)| (*key, sites[id.index()])).collect(),
            stored: module.stored.iter().map(|(key, _)| (*key, &*stored_words(&program, *key).leak())).collect(),
            resources: module.resources.clone(),
            tables: module.tables.iter().map(|plan| plan.shape()).collect(),
            lines: module.lines.clone().leak(),
        };
        self.link(Sources::whole(program), linkage);
    }

    pub fn link(&mut self, sources: Sources, linkage: Linkage) {
        let program = sources.declarations();
        linkage.predicates.iter().for_each(|key| _ = self.predicates.declare(*key));
        for predicate in &program.predicates {
            let pred = self.predicates.declare(predicate.key);
            (self.predicates[pred].definition, self.predicates[pred].dynamic) = (Definition::Static, predicate.dynamic);
        }
        for (key, site) in linkage.entries {
            let pred = self.predicates.declare(key);
            (self.predicates[pred].definition, self.predicates[pred].entry) = (Definition::Static, Some(site));
        }
        for (key, words) in linkage.stored {
            let pred = self.predicates.declare(key);
            self.install_clauses(pred, words);
        }
        for (plan, first_cell) in abi::resource::with_cells(&linkage.resources) {
            self.globals_used = first_cell + abi::resource::cell::TABLES + plan.indexes.len();
            self.install_resources(
                PredId(plan.pred.index()),
                plan.class,
                plan.indexes.clone(),
                self.global(first_cell),
            );
        }
        if program.has_tllp {
            self.operators = Operators::tllp();
        }
        (self.terms_are_mutable, self.image.lines) = (linkage.mutable_terms, linkage.lines);
        (self.image.has_tllp, self.image.has_modules) = (program.has_tllp, !program.modules.is_empty());
        (self.image.timed, self.image.restricts, self.image.sources) = (linkage.timed, linkage.restricts, sources);
        self.install_properties(linkage.tables);
    }

    /// Adds new static predicates to a program whose source is whole. Each is compiled at its first call.
    pub fn add_predicates(&mut self, predicates: Vec<tllp_frontend::core::Predicate>) {
        for predicate in predicates {
            let (key, pred) = (predicate.key, self.predicates.declare(predicate.key));
            self.predicates[pred].definition = Definition::Static;
            if tllp_wamir::is_stored(&predicate) {
                self.install_clauses(pred, database::encode_clauses(&predicate.clauses).leak());
            }
            *self.image.sources.declarations.define(key, Default::default()) = predicate;
        }
    }

    /// Compiles a predicate that was not compiled with the program.
    pub(crate) fn compile_on_demand(&mut self, pred: PredId) -> Option<Site> {
        let (key, takes_resources) = (self.predicates[pred].key, self.predicates[pred].resources.is_some());
        let source = library::source(self.image.sources.program());
        let tries = if takes_resources { tllp_wamir::Tries::ResourcesThenClauses } else { tllp_wamir::Tries::Clauses };
        let assumptions = tllp_abi::Assumptions { mutable_terms: self.terms_are_mutable, ..Default::default() };
        let module = tllp_wamir::compile_predicate(source, key, tries, assumptions);
        self.predicates[pred].entry = emulator::load_entry(self, &module);
        self.predicates[pred].entry
    }

    pub fn solve_startup_goal(&mut self, startup: &Startup) -> crate::Result<bool> {
        let goal = self.compound(Atom::COLON, &[startup.pred.module.into(), startup.pred.name.into()]);
        let mut query = self.open_query(goal);
        let answer = self.next_answer(&mut query);
        let closed = self.close_query(query);
        answer.and_then(|answer| closed.map(|()| answer))
    }

    /// The exit status, if the program ends with this goal.
    pub fn run_startup_goal(&mut self, startup: &Startup) -> Option<i32> {
        match self.solve_startup_goal(startup) {
            Ok(true) => None,
            Ok(false) => {
                self.report(&format!("error: {} failed", startup.description));
                Some(FAILED)
            }
            Err(error) => Some(self.report_uncaught(error, &startup.description)),
        }
    }

    /// Says what went wrong in the goal that is described, and gives the exit status.
    pub fn report_uncaught(&mut self, error: Error, description: &str) -> i32 {
        error.into_ball(self, None).map_or_else(
            |status| status,
            |ball| {
                let line = self.take_blamed_line().map_or_else(String::new, |line| format!("\n  in {line}"));
                self.report(&format!("error: {}{line}\n  in {description}", messages::describe_ball(self, ball)));
                UNCAUGHT
            },
        )
    }

    /// Flushes all output. Output that was lost turns a status of 0 into another.
    pub fn finish(&mut self, status: i32) -> i32 {
        const CLOSED_PIPE: i32 = 141;
        match self.flush_all() {
            Ok(()) => status,
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                if status == 0 {
                    CLOSED_PIPE
                } else {
                    status
                }
            }
            Err(error) => {
                self.report(&format!("error: {error}"));
                if status == 0 { UNCAUGHT } else { status }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["64M", "64 MiB", "1.5g", "2048kb", "1048576", "64X", "", "-1G"].map(parse_size);
        assert_eq!(
            sizes,
            [Some(64 << 20), Some(64 << 20), Some(3 << 29), Some(2 << 20), Some(1 << 20), None, None, None]
        );
    }
}
