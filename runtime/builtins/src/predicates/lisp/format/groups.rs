//! The directives that hold others: iteration, choice, case and justification.

use super::directive::{Directive, Sections, sections};
use super::run::{Fault, Flow, Formatter, Outcome, Values};
use crate::text::{to_lower, to_upper};
use tllp_machine::{Str, Word, expect};

const LINE_WIDTH: usize = 72;

fn list(value: Word) -> Outcome<Vec<Word>> {
    expect::list(value).map_err(|_| Fault::Expected("list", value))
}

fn string(value: Word) -> Outcome<Str> {
    value.as_string().ok_or(Fault::Expected("string", value))
}

/// Whether `~^` leaves.
fn leaves(d: &Directive, values: &Values) -> bool {
    match [0, 1, 2].map(|position| d.number(position)) {
        [Some(low), Some(middle), Some(high)] => low <= middle && middle <= high,
        [Some(one), Some(other), _] => one == other,
        [Some(only), ..] => only == 0,
        _ if d.colon => values.is_last,
        _ => values.left() == 0,
    }
}

impl Formatter<'_> {
    /// Takes the rest of the group from the control string.
    pub fn group(&mut self, d: &Directive, control: &mut &str, values: &mut Values) -> Outcome<Flow> {
        let mut until = |close: char| {
            let unclosed = || Fault::Control(format!("`~{}` of the format has no `~{close}`", d.letter));
            sections(control, close).ok_or_else(unclosed)
        };
        match d.letter {
            '^' if !leaves(d, values) => Ok(Flow::Ended),
            '^' => Ok(if d.colon { Flow::LeftAll } else { Flow::Left }),
            '?' if d.at => self.run(&string(values.take()?)?, values).map(|_| Flow::Ended),
            '?' => self.run(&string(values.take()?)?, &mut Values::of(&list(values.take()?)?)).map(|_| Flow::Ended),
            '[' => self.choose(d, &until(']')?, values),
            '(' => self.recase(d, until(')')?[0].0, values),
            '<' => match &until('>')?[..] {
                [(prefix, end), rest @ ..] if end.letter == ';' && end.colon => self.wrap(d, prefix, end, rest, values),
                sections => self.justify(d, sections, values),
            }
            .map(|()| Flow::Ended),
            _ => {
                let (body, end) = until('}')?.swap_remove(0);
                let given = body.is_empty().then(|| string(values.take()?)).transpose()?;
                let (body, at_least_once) = (given.as_deref().unwrap_or(body), end.colon);
                match d.at {
                    true => self.iterate(d, body, at_least_once, values),
                    false => self.iterate(d, body, at_least_once, &mut Values::of(&list(values.take()?)?)),
                }
            }
        }
    }

    fn iterate(&mut self, d: &Directive, body: &str, at_least_once: bool, values: &mut Values) -> Outcome<Flow> {
        for round in 0..d.count(0).unwrap_or(usize::MAX) {
            let before = values.next;
            let has_ended = match values.left() {
                0 if round > 0 || !at_least_once => true,
                left if d.colon && left > 0 => {
                    let own = list(values.take()?)?;
                    self.run(body, &mut Values { is_last: left == 1, ..Values::of(&own) })? == Flow::LeftAll
                }
                _ => self.run(body, values)? != Flow::Ended,
            };
            if has_ended {
                break;
            } else if values.next <= before && values.left() > 0 && d.count(0).is_none() {
                return Err(Fault::Control("`~{` of the format takes no value, so it would never end".into()));
            }
        }
        Ok(Flow::Ended)
    }

    fn choose(&mut self, d: &Directive, sections: &Sections, values: &mut Values) -> Outcome<Flow> {
        let value = d.number(0).map_or_else(|| values.take(), |number| Ok(Word::int(number)))?;
        let chosen = if d.at {
            values.next = values.next.saturating_sub(usize::from(value != Word::NIL));
            sections.first().filter(|_| value != Word::NIL)
        } else if d.colon {
            sections.get(usize::from(value != Word::NIL))
        } else {
            let number = value.as_int().ok_or(Fault::Expected("integer", value))?;
            let has_default = matches!(&sections[..], [.., (_, separator), _] if separator.colon);
            sections.get(number as usize).or(sections.last().filter(|_| has_default))
        };
        chosen.map_or(Ok(Flow::Ended), |(section, _)| self.run(section, values))
    }

    fn recase(&mut self, d: &Directive, body: &str, values: &mut Values) -> Outcome<Flow> {
        let start = self.out.len();
        let flow = self.run(body, values)?;
        let (mut is_in_word, mut has_seen_word) = (false, false);
        for c in self.out.split_off(start).chars() {
            let is_capital = if d.colon { d.at || !is_in_word } else { d.at && !has_seen_word };
            self.out.push(if is_capital { to_upper(c) } else { to_lower(c) });
            is_in_word = c.is_alphanumeric();
            has_seen_word |= is_in_word;
        }
        Ok(flow)
    }

    /// The prefix stays only if the rest would not fit on the line, whose margin and width `end` has.
    fn wrap(
        &mut self,
        d: &Directive,
        prefix: &str,
        end: &Directive,
        rest: &[(&str, Directive)],
        values: &mut Values,
    ) -> Outcome<()> {
        let start = self.out.len();
        self.run(prefix, values)?;
        let prefix = self.out.split_off(start);
        self.justify(d, rest, values)?;
        if self.column() + end.count(0).unwrap_or(0) > end.count(1).unwrap_or(LINE_WIDTH) {
            self.out.insert_str(start, &prefix);
        }
        Ok(())
    }

    /// The padding goes between the sections, and before or after them if that is asked for.
    fn justify(&mut self, d: &Directive, sections: &[(&str, Directive)], values: &mut Values) -> Outcome<()> {
        let (start, mut gaps) = (self.out.len(), Vec::new());
        for (section, _) in sections {
            gaps.push(self.out.len());
            if self.run(section, values)? != Flow::Ended {
                self.out.truncate(gaps.pop().unwrap_or(start));
                break;
            }
        }
        let pads_front = d.colon || gaps.len() <= 1 && !d.at;
        let mut gaps = gaps.split_off(usize::from(!pads_front).min(gaps.len()));
        gaps.extend(d.at.then_some(self.out.len()));
        let mut spare = self.lack(start, d.count(0));
        for (earlier, gap) in gaps.into_iter().enumerate().rev() {
            let count = spare.div_ceil(earlier + 1);
            self.fill(gap, count.max(d.count(2).unwrap_or(0)), d.char(3).unwrap_or(' '))?;
            spare -= count;
        }
        Ok(())
    }
}
