//! `element/3` and `tuples_in/2`, which keep the values that some entry or row supports.

use crate::Word;
use crate::fd::block::Block;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::spans::{Span, Spans};
use crate::fd::variable::Var;
use smallvec::SmallVec;

/// The members of a variable that have been found a support.
struct Supported {
    var: Var,
    /// The value of the first bit, if the domain fits a window.
    base: Option<i64>,
    bits: u64,
    spans: Vec<Span>,
}

impl Supported {
    fn none(var: Var) -> Supported {
        Supported { var, base: var.fits_window().then(|| var.low()), bits: 0, spans: Vec::new() }
    }

    #[inline(always)]
    fn add(&mut self, member: Int) {
        match self.base {
            Some(base) => self.bits |= 1 << (member.saturated() - base),
            None => match self.spans.last_mut() {
                Some(last) if last.0 <= member && member <= last.1.next() => last.1 = last.1.max(member),
                _ => self.spans.push((member, member)),
            },
        }
    }

    /// Adds the members that another variable has too, and tells whether there are any.
    fn add_common(&mut self, other: Var) -> bool {
        match self.base {
            Some(base) if other.fits_window() => {
                let shift = (other.low() - base).clamp(-63, 63);
                let common =
                    self.var.window() & if shift < 0 { other.window() >> -shift } else { other.window() << shift };
                self.bits |= common;
                common != 0
            }
            _ if !other.meets(self.var) => false,
            Some(_) => {
                self.var.values().filter(|value| other.contains(*value)).for_each(|value| self.add(value));
                true
            }
            None => {
                self.spans.extend_from_slice(&other.spans());
                true
            }
        }
    }

    fn keep(&mut self, s: &mut Solver) -> Outcome {
        match self.base {
            // The variable may have been narrowed in another role meanwhile.
            Some(base) => s.keep_window(self.var, self.bits >> (self.var.low() - base)),
            None => s.keep(self.var, &Spans::union_of(&mut self.spans)),
        }
    }
}

pub const INDEX: usize = FIRST;
pub const VALUE: usize = FIRST + 1;
pub const ENTRIES: usize = FIRST + 2;

pub fn element(s: &mut Solver, element: Propagator) -> Outcome {
    let (index, value) = (element.var(INDEX), element.var(VALUE));
    let entry_at = |position: Int| element.var(ENTRIES - 1 + position.saturated() as usize);
    if !index.is_fixed() {
        let (mut positions, mut values) = (Supported::none(index), Supported::none(value));
        for position in index.values() {
            let entry = entry_at(position);
            match entry.value() {
                Some(fixed) if value.contains(fixed) => values.add(fixed),
                None if values.add_common(entry) => {}
                _ => continue,
            }
            positions.add(position);
        }
        positions.keep(s)?;
        values.keep(s)?;
    }
    let Some(entry) = index.value().map(entry_at) else { return Ok(()) };
    s.equalise(entry, value)?;
    if value.is_fixed() { s.entail(element) } else { Ok(()) }
}

/// The integers of all the rows, one after another. The tuples of one goal share them.
pub const RELATION: usize = FIRST;
/// Where rows start. The first `LIVE` of them still fit, and swapping among those needs no trail.
pub const ROWS: usize = FIRST + 1;
pub const LIVE: usize = FIRST + 2;
pub const COLUMNS: usize = FIRST + 3;

#[inline(always)]
pub fn fits(relation: Block, start: usize, vars: impl Iterator<Item = Var>) -> bool {
    vars.enumerate().all(|(column, var)| var.contains(relation.int(start + column)))
}

pub fn table(s: &mut Solver, table: Propagator) -> Outcome {
    let (relation, rows) = (table.block(RELATION), table.block(ROWS));
    let open = table.vars(COLUMNS).enumerate().filter(|(_, var)| !var.is_fixed());
    let mut columns: SmallVec<[_; 4]> = open.map(|(column, var)| (column, Supported::none(var))).collect();
    let (mut live, mut position) = (table.small(LIVE) as usize, 0);
    while position < live {
        let start = rows.small(position) as usize;
        if fits(relation, start, table.vars(COLUMNS)) {
            columns.iter_mut().for_each(|(column, supported)| supported.add(relation.int(start + *column)));
            position += 1;
        } else {
            live -= 1;
            rows.init(position, rows.get(live));
            rows.init(live, Word::int(start as i64));
        }
    }
    require(live > 0)?;
    if live != table.small(LIVE) as usize {
        table.set(s.m, LIVE, Word::int(live as i64));
    }
    columns.iter_mut().try_for_each(|(_, supported)| supported.keep(s))?;
    if columns.len() <= 1 { s.entail(table) } else { Ok(()) }
}
