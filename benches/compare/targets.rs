//! The project's targets for the figures of the main table.

use crate::speed::{Results, Row, geometric_mean};
use crate::system::System::{self, C, Emulator, Gnu, Native, Swi};
use crate::table::{self, Table};

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Bound {
    /// The bound, and whether the ratio meets it.
    pub fn cells(self, ratio: f64) -> [String; 2] {
        let (text, is_met) = match self {
            Bound::AtLeast(limit) => (format!(">= {limit}x"), ratio >= limit),
            Bound::AtMost(limit) => (format!("<= {limit}x"), ratio <= limit),
        };
        [text, table::verdict(is_met)]
    }
}

#[derive(Clone, Copy)]
enum Figure {
    MeanTime,
    WorstTime,
    WorstMemory,
}

/// The figure, the system that is measured, the one that it is divided by, and the bound.
type Target = (Figure, System, System, Bound);

const FOR_CLASSICS: &[Target] = &[
    (Figure::MeanTime, Gnu, Native, Bound::AtLeast(6.0)),
    (Figure::WorstTime, Gnu, Native, Bound::AtLeast(2.5)),
    (Figure::MeanTime, Emulator, Native, Bound::AtLeast(3.0)),
    (Figure::MeanTime, Swi, Emulator, Bound::AtLeast(1.0)),
    (Figure::WorstMemory, Native, Swi, Bound::AtMost(2.0)),
];
const FOR_TWINS: &[Target] =
    &[(Figure::MeanTime, Gnu, Native, Bound::AtLeast(7.0)), (Figure::WorstTime, Gnu, Native, Bound::AtLeast(4.0))];
const FOR_SIMULATIONS: &[Target] = &[(Figure::WorstTime, Emulator, Native, Bound::AtLeast(2.0))];
const FOR_SEARCHES: &[Target] = &[(Figure::WorstTime, Native, C, Bound::AtMost(1.5))];
const FOR_LIFE: &[Target] = &[(Figure::WorstTime, Native, C, Bound::AtMost(6.0))];
const FOR_PROVER: &[Target] = &[(Figure::WorstTime, Gnu, Native, Bound::AtLeast(4.0))];

pub fn report(results: &Results) {
    let mut lines = Vec::new();
    for rows in results.sections() {
        let named = |names: &[&str]| rows.iter().filter(|row| names.contains(&row.name.as_str())).collect();
        let groups: Vec<(Vec<&Row>, _)> = match rows[0].section {
            "classics" => vec![(rows.iter().collect(), FOR_CLASSICS)],
            "twins" | "extra" => {
                vec![
                    (named(&["life", "queens", "knight"]), FOR_TWINS),
                    (named(&["queens", "knight"]), FOR_SEARCHES),
                    (named(&["life"]), FOR_LIFE),
                    (named(&["prover"]), FOR_PROVER),
                ]
            }
            "tokio" => vec![(rows.iter().collect(), FOR_SIMULATIONS)],
            _ => continue,
        };
        for (rows, targets) in groups {
            lines.extend(targets.iter().filter_map(|target| line(&rows, *target)));
        }
    }
    if !lines.is_empty() {
        let table = Table::start("Targets", &["figure         ", "over           ", "ratio", "target", "met"]);
        lines.iter().for_each(|(name, cells)| table.row(name, cells));
    }
}

/// `None` if no row has both systems.
fn line(rows: &[&Row], (figure, system, base, bound): Target) -> Option<(String, Vec<String>)> {
    let ratio_of = |row: &Row| {
        let (run, base) = (row.measurement(system)?, row.measurement(base)?);
        Some(match figure {
            Figure::WorstMemory => run.peak_megabytes / base.peak_megabytes,
            _ => run.times.over(&base.times),
        })
    };
    let mut ratios: Vec<_> = rows.iter().filter_map(|row| Some((ratio_of(row)?, &row.name))).collect();
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let worst = if let Bound::AtLeast(_) = bound { ratios.first()? } else { ratios.last()? };
    let (what, ratio, over) = match figure {
        Figure::MeanTime => {
            ("mean time", geometric_mean(ratios.iter().map(|ratio| ratio.0))?, format!("{} programs", ratios.len()))
        }
        Figure::WorstTime => ("worst time", worst.0, worst.1.clone()),
        Figure::WorstMemory => ("worst memory", worst.0, worst.1.clone()),
    };
    let cells = [what.into(), over, table::ratio(ratio)].into_iter().chain(bound.cells(ratio)).collect();
    Some((format!("{}: {} / {}", rows[0].section, system.name(), base.name()), cells))
}
