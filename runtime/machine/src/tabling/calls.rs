//! The steps of a tabled call. `tllp_frontend::tabling` makes the clauses that take them.
#![allow(unsafe_code, reason = "each built-in's row is exported under a name of its own")]

use super::complete::{abolish, arguments, give, give_all};
use super::evaluation::{Status, Tables, with_tables};
use crate::memory::Addr;
use crate::state::builtin::{Step, raw};
use crate::{Args, Error, Machine, Next, Result, Resume, Word, det, resources};
use tllp_syntax::{Atom, PredKey, tabled};

crate::builtins! {
    "Tabling"
    abolish_all_tables_0: raw("abolish_all_tables", abolish, "Forgets all tables, so that calls are evaluated anew."),
    tabled_2: raw("$tabled(Generator, Moded)", |m| call(m, &[]), ""),
    tabled_among_resources_3: raw("$tabled_among_resources(Generator, Moded, ReadsClock)", call_among_resources, ""),
    table_add_1: det("$table_add(Variables)", add, "Succeeds only if the table can have no other answer."),
    table_best_2: det("$table_best(Variables, Moded)", best, "Fails if there is no answer with these values yet."),
    table_put_2: det("$table_put(Variables, Moded)", put, ""),
}

/// A generator's choice point saves the term that takes its table's answers.
static GENERATED: Resume = Resume(Step::Raw(|m| with_tables(m, generated)));

/// That of a consumer saves the same, and its number.
static NEXT_ANSWER: Resume = Resume(Step::Raw(|m| {
    with_tables(m, |m, tables| next_answer(m, tables, m.x(1).get().int_value() as usize, m.x(0).get()))
}));

/// Calls that have other unlimited resources in scope, or another tick, get other tables.
fn call_among_resources(m: &mut Machine) -> Result<Next> {
    let tick = if m.x(2).get().deref() == Atom::TRUE.into() { resources::now(m) } else { 0 };
    let context = [resources::unlimited_context(m), Word::int(tick)];
    call(m, &context)
}

fn call(m: &mut Machine, context: &[Word]) -> Result<Next> {
    let (generator, moded) = (m.x(0).get().deref(), arguments(m.x(1).get().deref()));
    let (name, args) = generator.as_callable().ok_or_else(|| Error::expected("callable", generator))?;
    let outcome = with_tables(m, |m, tables| {
        let pool = &mut tables.pool;
        pool.begin();
        pool.codes.push(Word::functor(name, args.len() + context.len()).0);
        pool.encode(m, args.iter().chain(context.iter().copied()))?;
        let cell = pool.nodes.cell_for(&pool.codes);
        let receiver = tuple(m, &pool.variables, moded)?;
        match Status::at(cell) {
            Status::Complete(rows) => give_all(m, pool, rows, receiver).map(Some),
            Status::Incomplete(position) => consume(m, tables, position, receiver).map(Some),
            Status::Unknown => {
                let widths = (pool.variables.len(), pool.variables.len() + moded.len());
                m.push_saving(&GENERATED, 0, &[receiver]);
                tables.open(m, cell, widths, !context.is_empty());
                prepare_generator(m, tables, cell + 2, args.len()).map(|()| None)
            }
        }
    });
    match outcome {
        Ok(Some(next)) => Ok(next),
        Ok(None) => {
            let pred = m.predicates.declare(PredKey { module: tabled::module(), name, arity: args.len() as u32 + 1 });
            m.call_pred(pred)
        }
        Err(error) => Err(raised_by(m, name, error)),
    }
}

#[inline(always)]
fn tuple(m: &mut Machine, variables: &[Addr], moded: Args) -> Result<Word> {
    if variables.is_empty() {
        return Ok(if moded.is_empty() { Word::NIL } else { Word::pointer(tllp_abi::tag::STRUCT, moded.first - 1) });
    }
    let (term, first) = m.allocate_compound(Atom::COMMA, variables.len() + moded.len())?;
    let items = variables.iter().map(|cell| Word::reference(*cell)).chain(moded.iter());
    items.enumerate().for_each(|(at, item)| (first + at).set(item));
    Ok(term)
}

/// It takes the call as the pool has it, whose parts its own calls then find at once, and the variables in that.
#[inline(always)]
fn prepare_generator(m: &mut Machine, tables: &mut Tables, codes: Addr, count: usize) -> Result<()> {
    tables.pool.begin();
    for at in 0..count {
        let arg = tables.pool.decode(m, (codes + at).read())?;
        m.x(at).set(arg);
    }
    let variables = tuple(m, &tables.pool.variables, Args::NONE)?;
    m.x(count).set(variables);
    tables.charge(m)
}

/// The error as one of the tabled predicate that has this generator.
#[cold]
fn raised_by(m: &mut Machine, generator: Atom, error: Error) -> Error {
    error.raised_by(m, tabled::predicate_of(generator))
}

fn generator_name(tables: &Tables, position: usize) -> Atom {
    (tables.incomplete[position].cell + 1).get().header_name()
}

fn consume(m: &mut Machine, tables: &mut Tables, position: usize, receiver: Word) -> Result<Next> {
    let Some(running) = tables.running.last().filter(|_| !tables.incomplete[position].answers.is_settled()) else {
        return Ok(Next::Proceed);
    };
    let continuation = tables.copies.take(m, &mut tables.pool, running.base, receiver).map_err(|obstacle| {
        let (name, arity) = tabled::predicate_of(generator_name(tables, position));
        obstacle.into_error(m.indicator(name, arity))
    })?;
    let number = tables.add_consumer(position, running.owner, continuation);
    tables.charge(m)?;
    next_answer(m, tables, number, receiver)
}

#[inline(always)]
fn next_answer(m: &mut Machine, tables: &mut Tables, number: usize, receiver: Word) -> Result<Next> {
    let consumer = &mut tables.consumers[number];
    let answers = &mut tables.incomplete[consumer.position].answers;
    while consumer.next_row < answers.count {
        consumer.next_row += 1;
        answers.unread = answers.unread.max(consumer.next_row);
        if let Some(row) = answers.row(consumer.next_row - 1) {
            // Its own answer may lead to another.
            m.push_saving(&NEXT_ANSWER, 0, &[receiver, Word::int(number as i64)]);
            tables.pool.begin();
            return give(m, &mut tables.pool, row, arguments(receiver)).map(Next::from);
        }
    }
    Ok(Next::Fail)
}

/// Runs when the code above the newest generator has no more to give.
fn generated(m: &mut Machine, tables: &mut Tables) -> Result<Next> {
    let (receiver, position) = (m.x(0).get(), tables.running.last().map_or(0, |running| running.position));
    let (cell, name) = (tables.incomplete[position].cell, generator_name(tables, position));
    let outcome = if let Some(Some(pred)) = m.program.forbidden_change {
        let key = m.predicates[pred].key;
        Err(Error::permission("access", "bounded_resource", m.indicator(key.name, key.arity as usize))
            .with_message("a tabled predicate that reaches bounded resources is not supported"))
    } else if tables.is_leader(position)
        && let Some(number) = tables.next_consumer()
    {
        m.push_saving(&GENERATED, 0, &[receiver]);
        let resumed = tables.copies.put_back(m, &mut tables.pool, &tables.consumers[number].continuation);
        resumed.and_then(|receiver| next_answer(m, tables, number, receiver))
    } else {
        tables.end_generator(m);
        match Status::at(cell) {
            Status::Complete(rows) => give_all(m, &mut tables.pool, rows, receiver),
            _ => consume(m, tables, position, receiver),
        }
    };
    outcome.map_err(|error| raised_by(m, name, error))
}

/// Encodes the values of a generator's variables, and of its moded arguments. `work` gets the number of the row with
/// the same key.
#[inline(always)]
fn with_row(
    m: &mut Machine,
    [variables, moded]: [Args; 2],
    work: impl FnOnce(&mut Machine, &mut Tables, Option<usize>) -> Result<bool>,
) -> Result<bool> {
    with_tables(m, |m, tables| {
        let Some(owner) = tables.running.last().map(|running| running.owner) else { return Ok(false) };
        tables.pool.begin();
        let encoded = tables.pool.encode(m, variables.iter().chain(moded.iter()));
        let outcome = encoded.and_then(|()| work(m, tables, tables.incomplete[owner].answers.find(&tables.pool.codes)));
        outcome.map_err(|error| raised_by(m, generator_name(tables, owner), error))
    })
}

fn add(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_row(m, [arguments(args[0]), Args::NONE], |m, tables, known| {
        if known.is_none() {
            tables.add_answer(m, None)?;
        }
        Ok(args[0] == Word::NIL)
    })
}

fn best(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let variables = arguments(args[0]);
    with_row(m, [variables, Args::NONE], |m, tables, known| {
        let Tables { pool, running, incomplete, .. } = tables;
        let row = known.zip(running.last()).and_then(|(number, running)| incomplete[running.owner].answers.row(number));
        let Some(row) = row else { return Ok(false) };
        give(m, pool, &row[variables.len()..], arguments(args[1]))
    })
}

fn put(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_row(m, [args[0], args[1]].map(arguments), |m, tables, known| tables.add_answer(m, known).map(|()| true))
}
