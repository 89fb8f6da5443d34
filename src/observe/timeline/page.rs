//! The timeline as one HTML page that needs no other file.

use super::plan::{Plan, Stay};
use super::{Event, MOST_MARKS_IN_ROW, MOST_ROWS, Mark, Record, Row, SharedRecord, Timeline};
use crate::observe::places::Places;
use crate::observe::token::Usable;
use crate::{Failure, sources};
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// The page loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// It is made before the run, so that a wrong path costs no time.
pub struct PageFile {
    path: PathBuf,
    /// It is taken by the first to write the page.
    file: Mutex<Option<File>>,
    record: SharedRecord,
    places: Arc<Places>,
    title: String,
}

#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Plain,
    /// With the explanation.
    Failure(&'a str),
    Signal,
}

fn unwritable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::Error(format!("cannot write `{}`: {}", path.display(), tllp_runtime::io::reason(error)))
}

impl PageFile {
    pub fn create(path: &Path, timeline: &Timeline, places: Arc<Places>, title: String) -> Result<PageFile, Failure> {
        let sources = places.sources();
        let is_read = |page| sources.files().iter().any(|file| sources::canonical(&file.path).as_ref() == Some(&page));
        // `--timeline a.tllp b.tllp` is a page's name that was forgotten.
        if sources::canonical(path).is_some_and(|page| sources::language_of(path).is_ok() || is_read(page)) {
            let path = path.display();
            return Err(Failure::Usage(format!(
                "the timeline would overwrite the source file `{path}`; name a page such as run.html"
            )));
        }
        let file = Mutex::new(Some(File::create(path).map_err(|error| unwritable(path, &error))?));
        Ok(PageFile { path: path.to_owned(), file, record: timeline.record.clone(), places, title })
    }

    /// A second call only waits for the first.
    pub fn write(&self, ending: Ending) -> Result<(), Failure> {
        let mut unwritten = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(mut file) = unwritten.take() else { return Ok(()) };
        let record = self.record.lock();
        let ticks: BTreeSet<i64> = record.rows.values().flat_map(Row::ticks).collect();
        let page = Page { record: &record, places: &self.places, ticks: ticks.into_iter().collect() };
        file.write_all(page.html(&self.title, ending).as_bytes()).map_err(|error| unwritable(&self.path, &error))
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Event {
    const ALL: [Event; 5] = [Event::Consumed, Event::Used, Event::Erased, Event::LeftOver, Event::Wanted];

    /// Its class on the page, and its name for the reader.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Event::Consumed => ("consumed", "consumed"),
            Event::Used => ("used", "used"),
            Event::Erased => ("erased", "erased"),
            Event::LeftOver => ("left", "left over"),
            Event::Wanted => ("wanted", "wanted in vain"),
        }
    }
}

impl Row {
    fn first_usable(&self) -> i64 {
        match self.usable {
            Usable::At(tick) | Usable::From(tick) => tick,
            Usable::Always => self.added,
        }
    }

    fn ticks(&self) -> impl Iterator<Item = i64> {
        [self.added, self.first_usable()].into_iter().chain(self.marks.iter().map(|mark| mark.tick))
    }
}

struct Page<'a> {
    record: &'a Record,
    places: &'a Places,
    /// The columns: every tick at which something is drawn.
    ticks: Vec<i64>,
}

impl Page<'_> {
    fn html(&self, title: &str, ending: Ending) -> String {
        let Record { rows, undone_rows, additions, plans, plans_found } = self.record;
        let (title, columns) = (escaped(title), self.ticks.len());
        let (mut failure, mut notes) = (String::new(), String::new());
        match ending {
            Ending::Plain => {}
            Ending::Failure(text) => failure = format!("<pre id=\"failure\">The goal failed.\n{}</pre>", escaped(text)),
            Ending::Signal => notes += "<p id=\"interrupted\">The run was interrupted.</p>",
        }
        if *additions > rows.len() as u64 {
            notes += &format!(
                "<p id=\"cap\">The run added {additions} resources. The page keeps the first {MOST_ROWS} that stand, \
                 and the first {MOST_ROWS} that backtracking undid.</p>"
            );
        } else if rows.is_empty() {
            notes += "<p>The run added no resources.</p>";
        }
        if *plans_found > plans.len() {
            notes += &format!("<p>The run found {plans_found} plans. The page keeps the first {}.</p>", plans.len());
        }
        let plans: String = plans.iter().zip(1..).map(|(plan, number)| plan_section(plan, number)).collect();
        let checked = if *undone_rows == rows.len() || !failure.is_empty() { " checked" } else { "" };
        let key = |(class, name)| format!("<span><i class=\"{class}\"></i>{name}</span>");
        let legend: String = [("added", "added"), ("usable", "usable")]
            .into_iter()
            .chain(Event::ALL.map(Event::names))
            .map(key)
            .collect();
        let digits = self.ticks.last().map_or(1, |last| last.to_string().len());
        let heading =
            |(column, tick): (usize, &i64)| match column.checked_sub(1).map(|before| tick - self.ticks[before]) {
                Some(gap @ 2..) => format!("<b class=\"leap\" title=\"{gap} ticks later\">{tick}</b>"),
                _ => format!("<b>{tick}</b>"),
            };
        let ticks: String = self.ticks.iter().enumerate().map(heading).collect();
        let rows: String = rows.values().map(|row| self.row(row)).collect();
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>Timeline of {title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header>
<h1>Timeline of {title}</h1>
{failure}{notes}
<div id="controls">
<input id="filter" type="search" placeholder="Filter by term or file:line" aria-label="Filter by term or file:line">
<label><input id="undone" type="checkbox"{checked}> Show what backtracking undid</label>
<output id="count"></output>
</div>
<div id="legend">{legend}</div>
</header>
<main style="--columns:{columns};--digits:{digits}">
{plans}<div id="ticks" class="heads"><div class="label">resource<span>tick</span></div>{ticks}</div>
{rows}</main>
<script>
{SCRIPT}</script>
</body>
</html>
"#
        )
    }

    fn column(&self, tick: i64) -> usize {
        self.ticks.partition_point(|other| *other < tick)
    }

    fn shape(&self, class: &str, from: i64, to: i64, title: &str) -> String {
        shape(class, self.column(from), self.column(to), title)
    }

    fn row(&self, row: &Row) -> String {
        let lasts = |mark: &&Mark| row.is_undone || !mark.is_undone;
        let end = row.marks.iter().filter(lasts).map(|mark| mark.tick).fold(row.first_usable(), i64::max);
        let last_usable = if let Usable::At(tick) = row.usable { tick } else { end };
        let mut shapes = self.shape("usable", row.first_usable(), last_usable, &row.usable.to_string());
        shapes += &self.shape("life", row.added, end, "");
        shapes += &self.shape(
            "added",
            row.added,
            row.added,
            &format!("added at tick {}{}", row.added, self.places.at(row.place)),
        );
        for mark in &row.marks {
            let (class, name) = mark.event.names();
            let (class, remark) =
                if lasts(&mark) { (class.to_owned(), "") } else { (format!("{class} undone"), ", then undone") };
            shapes += &self.shape(
                &class,
                mark.tick,
                mark.tick,
                &format!("{name} at tick {}{}{remark}", mark.tick, self.places.at(mark.place)),
            );
        }
        let mut place = self.places.line(row.place).unwrap_or_default();
        if row.has_more_marks {
            place += &format!(", {MOST_MARKS_IN_ROW} of its marks");
        }
        row_of(if row.is_undone { "row undone" } else { "row" }, &row.text, &place, &shapes)
    }
}

fn shape(class: &str, from: usize, to: usize, title: &str) -> String {
    format!("<i class=\"{class}\" style=\"--from:{from};--to:{to}\" title=\"{}\"></i>", escaped(title))
}

fn row_of(class: &str, text: &str, remark: &str, shapes: &str) -> String {
    let (text, remark) = (escaped(text), escaped(remark));
    format!(
        "<div class=\"{class}\"><div class=\"label\" title=\"{text}\"><code>{text}</code> <span>{remark}</span></div>\
         <div class=\"track\">{shapes}</div></div>\n"
    )
}

/// Its columns are steps, since many may begin at one tick.
fn plan_section(plan: &Plan, number: usize) -> String {
    const WIDEST_HEADING: usize = 24;
    let headings = plan.columns.iter().map(|(tick, action)| format!("{tick}: {action}"));
    let digits = headings.clone().map(|text| text.chars().count()).max().unwrap_or(1).min(WIDEST_HEADING);
    let headings: String = headings.map(|text| format!("<b title=\"{0}\">{0}</b>", escaped(&text))).collect();
    let rows: String = plan.stays.iter().take(MOST_ROWS).map(|stay| stay_row(plan, stay)).collect();
    let (columns, steps) = (plan.columns.len(), plan.steps);
    let cut = if steps >= columns || plan.stays.len() > MOST_ROWS { ", cut short" } else { "" };
    format!(
        "<section style=\"--columns:{columns};--digits:{digits}\">\n<div class=\"heads\"><div class=\"label\">\
         plan {number}, of length {steps}{cut}<span>tick: action</span></div>{headings}</div>\n{rows}</section>\n"
    )
}

fn stay_row(plan: &Plan, stay: &Stay) -> String {
    let end = stay.gone.unwrap_or(plan.columns.len() - 1);
    let usable = if stay.is_exact { Usable::At(stay.due) } else { Usable::From(stay.due) };
    let mut open = (stay.added..=end).filter(|column| usable.admits(plan.columns[*column].0));
    let mut shapes = String::new();
    if let Some(first) = open.next() {
        shapes += &shape("usable", first, open.next_back().unwrap_or(first), &usable.to_string());
    }
    shapes += &shape("life", stay.added, end, "");
    shapes += &shape("added", stay.added, stay.added, &format!("added by {}", plan.columns[stay.added].1));
    if stay.gone.is_some() {
        shapes += &shape("consumed", end, end, &format!("gone after {}", plan.columns[end].1));
    }
    row_of("row", &stay.text, "", &shapes)
}
