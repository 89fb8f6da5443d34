//! Whether resources and the clock cost no more than plain Prolog, and hold at real size.

use std::fs;
use std::path::Path;

use crate::measure::Measurement;
use crate::scaling::{self, MEMORY_LIMIT};
use crate::speed::geometric_mean;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

const PROGRAMS_WITH_TWINS: [&str; 3] = ["gap_parser", "linear_types", "port"];
const SPEED_OF_EACH: Bound = Bound::AtLeast(0.6);
const MEAN_SPEED: Bound = Bound::AtLeast(1.0);

/// Shapes of look-up that a plain search makes quadratic, each with the smaller size for its `cliff/1`.
const CLIFFS: [(&str, u32); 8] = [
    ("built_forall", 4000),
    ("hidden", 20_000),
    ("key_bound_later", 20_000),
    ("long_keys", 10_000),
    ("nested_with", 20_000),
    ("not_yet_due", 40_000),
    ("open_argument", 40_000),
    ("open_call", 10_000),
];
const CLIFF_GROWTH: Bound = Bound::AtMost(15.0);

const EVENTS: u32 = 10_000_000;

const RESOURCES_IN_CLAUSE: [usize; 2] = [400, 800];
const BUILD_GROWTH: Bound = Bound::AtMost(3.0);
const MOST_BUILD_SECONDS: f64 = 1.0;

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    report_twins(options, scratch)?;
    report_cliffs(options, scratch)?;
    report_simulation(options, scratch)?;
    report_long_clauses(options, scratch)
}

/// Runs the `.tllp` and the `.pl` file of this stem as native code.
fn with_twin(
    stem: &str,
    goal: &str,
    limit: Option<&str>,
    options: &Options,
    scratch: &Path,
) -> Result<[Measurement; 2]> {
    let commands = ["tllp", "pl"].map(|extension| {
        let job = Job::new(benches_folder().join(stem).with_extension(extension), goal);
        let mut command = System::Native.prepare(&job, scratch)?;
        command.envs(limit.map(|limit| ("TLLP_MEMORY_LIMIT", limit)));
        Ok(command)
    });
    let [ours, twin] = measure::pair(options.runs(), commands)?;
    if ours.output != twin.output {
        return Err(format!("{stem} and its twin give different answers").into());
    }
    Ok([ours, twin])
}

fn report_twins(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start(
        "CPU time with resources and in plain Prolog, both built by tllp",
        &["TLLP s", "twin s", "twin / TLLP", "target", "met"],
    );
    let row = |name: &str, seconds: [String; 2], speed: f64, bound: Bound| {
        table.row(name, &[&seconds[..], &[table::ratio(speed)], &bound.cells(speed)].concat());
    };
    let mut speeds = Vec::new();
    for name in PROGRAMS_WITH_TWINS {
        let [ours, twin] = with_twin(&format!("resources/{name}"), "main", None, options, scratch)?;
        let speed = twin.times.over(&ours.times);
        row(name, [ours, twin].map(|run| table::seconds(run.times.seconds())), speed, SPEED_OF_EACH);
        speeds.push(speed);
    }
    let mean = geometric_mean(speeds.into_iter()).ok_or("no program has a twin")?;
    row("geometric mean", Default::default(), mean, MEAN_SPEED);
    Ok(())
}

fn report_cliffs(options: &Options, scratch: &Path) -> Result<()> {
    let table = scaling::growth_table("CPU time of look-ups at ten times the size");
    for (name, size) in CLIFFS {
        let source = benches_folder().join(format!("cliffs/{name}.tllp"));
        let prepare = |size| System::Native.prepare(&Job::new(source.clone(), &format!("cliff({size})")), scratch);
        table.row(name, &scaling::growth_cells(size, prepare, Some(CLIFF_GROWTH), options)?);
    }
    Ok(())
}

/// A run that passes the limit is an error.
fn report_simulation(options: &Options, scratch: &Path) -> Result<()> {
    let title = format!("Simulating {EVENTS} events under TLLP_MEMORY_LIMIT={MEMORY_LIMIT}");
    let table = Table::start(&title, &["s", "peak MB"]);
    let runs = with_twin("scaling/events", &format!("simulate({EVENTS})"), Some(MEMORY_LIMIT), options, scratch)?;
    for (name, run) in ["delayed resources", "twin, with a heap"].into_iter().zip(runs) {
        table.row(name, &scaling::time_and_memory(&run));
    }
    Ok(())
}

/// A clause body that adds and uses these resources.
type Shape = fn(&[String]) -> String;

const SHAPES: [(&str, Shape); 3] = [
    ("in one formula", |facts| format!("({0}) -<> ({0})", facts.join(", "))),
    ("added one by one", |facts| format!("{} -<> ({})", facts.join(" -<> "), facts.join(", "))),
    ("each used as it is added", |facts| {
        facts.iter().rev().fold("true".into(), |rest, fact| format!("{fact} -<> ({fact}, {rest})"))
    }),
];

fn report_long_clauses(options: &Options, scratch: &Path) -> Result<()> {
    let [few, many] = RESOURCES_IN_CLAUSE.map(|count| format!("{count} s"));
    let table = Table::start(
        "CPU time to build one clause that adds and uses many resources",
        &[few.as_str(), &many, "growth", "target", "met", "target", "met"],
    );
    for (name, shape) in SHAPES {
        let commands = RESOURCES_IN_CLAUSE.map(|count| {
            let job = Job::new(scratch.join(format!("clause_{count}.tllp")), "main");
            let facts: Vec<_> = (0..count).map(|number| format!("r({number})")).collect();
            fs::write(&job.source, format!("main :- {}.\n", shape(&facts)))?;
            Ok(System::Native.build_command(&job, &scratch.join("clause"))?.ok_or("tllp builds")?)
        });
        let [small, large] = measure::pair(options.runs(), commands)?.map(|run| run.times);
        let growth = large.over(&small);
        let figures = [table::seconds(small.seconds()), table::seconds(large.seconds()), table::ratio(growth)];
        let in_time = [format!("< {MOST_BUILD_SECONDS} s"), table::verdict(large.seconds() < MOST_BUILD_SECONDS)];
        table.row(name, &[&figures[..], &BUILD_GROWTH.cells(growth), &in_time].concat());
    }
    Ok(())
}
