//! What the running program has noted of its tests. `reports.pl` in the front end writes it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Unfinished,
    Passed,
    Failed,
    Skipped,
}

pub struct Problem {
    /// Whole lines.
    pub text: String,
    /// The body had no answer.
    pub can_be_explained: bool,
}

pub struct Record {
    pub test: usize,
    pub verdict: Verdict,
    pub problems: Vec<Problem>,
}

impl Record {
    pub fn can_be_explained(&self) -> bool {
        self.problems.iter().any(|problem| problem.can_be_explained)
    }
}

/// The kind, the test and the text of the first entry, and what follows it. Nothing if it was cut short.
fn entry(journal: &str) -> Option<(&str, usize, &str, &str)> {
    let (line, rest) = journal.split_once('\n')?;
    let mut fields = line.split(' ');
    let (kind, test, length) = (fields.next()?, fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    let end = rest.char_indices().map(|(at, _)| at).chain([rest.len()]).nth(length)?;
    Some((kind, test, &rest[..end], &rest[end..]))
}

pub fn parse(mut journal: &str) -> Vec<Record> {
    let mut records: Vec<Record> = Vec::new();
    while let Some((kind, test, text, rest)) = entry(journal) {
        match (kind, records.last_mut()) {
            ("started", _) | (_, None) => {
                records.push(Record { test, verdict: Verdict::Unfinished, problems: Vec::new() })
            }
            ("passed", Some(last)) => last.verdict = Verdict::Passed,
            ("failed", Some(last)) => last.verdict = Verdict::Failed,
            ("skipped", Some(last)) => last.verdict = Verdict::Skipped,
            (_, Some(last)) => last.problems.push(Problem { text: text.into(), can_be_explained: kind == "no_answer" }),
        }
        journal = rest;
    }
    records
}
