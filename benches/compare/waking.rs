//! What a program pays because a binding may wake something, beside the same program where none can.

use std::fs;
use std::path::Path;

use crate::peers::agreeing;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, classics, measure};

/// It waits for the whole run.
const WITH_DIFFERENCE: &str = "(dif(X, Y), q, X = 1, Y = 2)";

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table =
        Table::start("CPU time with and without constraints", &["with s", "without s", "ratio", "target", "met"]);
    let row = |name: &str, jobs: [Job; 2]| -> Result<f64> {
        let commands = jobs.map(|job| System::Native.prepare(&job, job.source.parent().unwrap_or(scratch)));
        let [with, without] = agreeing(name, measure::pair(options.runs(), commands)?)?;
        let ratio = with.times.over(&without.times);
        table.row(
            name,
            &[table::seconds(with.times.seconds()), table::seconds(without.times.seconds()), table::ratio(ratio)],
        );
        Ok(ratio)
    };

    let constraints = fs::read_to_string(benches_folder().join("constraints/arithmetic.pl"))?;
    let texts = [("constraints", constraints.clone()), ("plain", constraints.replace("#=", "is").replace('#', ""))];
    let source = |name| scratch.join(format!("{name}.pl"));
    texts.iter().try_for_each(|(name, text)| fs::write(source(name), text))?;
    for goal in ["inferred", "tested"] {
        row(&format!("#= for is, types {goal}"), texts.each_ref().map(|(name, _)| Job::new(source(name), goal)))?;
    }

    let mut ratios = Vec::new();
    for (name, count) in classics::installed() {
        let job = |folder: &str, goal| classics::job(name, *count, goal, &scratch.join(folder).join(name));
        ratios.push(row(name, [job("with_dif", WITH_DIFFERENCE)?, job("without_dif", "q")?])?);
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        let cells =
            [String::new(), String::new(), table::ratio(mean)].into_iter().chain(Bound::AtMost(1.15).cells(mean));
        table.row("classics with dif/2, mean", &Vec::from_iter(cells));
    }
    Ok(())
}
