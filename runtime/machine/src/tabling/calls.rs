//! The steps of a tabled call. `tllp_frontend::tabling` makes the clauses that take them.
#![allow(unsafe_code, reason = "each built-in's row is exported under a name of its own")]

use super::complete::{abolish, abolish_all, arguments, give, give_all, give_rest};
use super::evaluation::{Status, Tables, with_tables};
use crate::memory::Addr;
use crate::pool::Decoder;
use crate::state::builtin::{Step, raw};
use crate::{Args, Error, Machine, Next, Result, Resume, Word, det, resources};
use tllp_syntax::{Atom, PredKey, tabled};

crate::builtins! {
    "Tabling"
    abolish_all_tables_0: raw("abolish_all_tables", abolish_all, "Forgets all tables, so that calls are evaluated anew."),
    tabled_2: raw("$tabled(Generator, Moded)", |m| call(m, &[]), ""),
    tabled_among_resources_3: raw("$tabled_among_resources(Generator, Moded, ReadsClock)", call_among_resources, ""),
    table_add_1: det("$table_add(Variables)", add, "Succeeds only if the table can have no other answer.")
        .seeing_choices(),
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
    let (name, args) = m.x(0).get().deref().as_callable().ok_or_else(Error::instantiation)?;
    match with_tables(m, |m, tables| find_or_open(m, tables, name, context)) {
        Ok(Some(next)) => Ok(next),
        Ok(None) => {
            let pred = m.predicates.declare(PredKey { module: tabled::module(), name, arity: args.len() as u32 + 1 });
            m.call_pred(pred)
        }
        Err(error) => Err(raised_by(m, name, error)),
    }
}

/// None if the generator is to run, whose arguments are then in the registers.
#[inline(always)]
fn find_or_open(m: &mut Machine, tables: &mut Tables, name: Atom, context: &[Word]) -> Result<Option<Next>> {
    tables.add_waiting(m)?;
    // Much of what filled the memory may belong to tables that were given up.
    if tables.are_full {
        abolish(m, tables, 2);
    }
    let (args, moded, pool) = (arguments(m.x(0).get().deref()), arguments(m.x(1).get().deref()), &mut tables.pool);
    pool.begin();
    pool.codes.push(Word::functor(name, args.len() + context.len()).0);
    pool.encode(m, args)?;
    pool.encode(m, Args::of(context))?;
    let cell = pool.nodes.cell_for(&pool.codes);
    let receiver = tuple(m, &pool.variables, moded)?;
    match Status::at(cell) {
        Status::Complete(rows) => give_all(m, rows, receiver).map(Some),
        Status::Incomplete(position) => consume(m, tables, position, receiver).map(Some),
        Status::Unknown => {
            let widths = (pool.variables.len(), pool.variables.len() + moded.len());
            m.push_words(&GENERATED, [receiver]);
            tables.open(m, cell, widths, !context.is_empty());
            prepare_generator(m, tables, cell + 2, args.len()).map(|()| None)
        }
    }
}

#[inline(always)]
fn tuple(m: &mut Machine, variables: &[Addr], moded: Args) -> Result<Word> {
    if variables.is_empty() {
        return Ok(if moded.is_empty() { Word::NIL } else { Word::pointer(tllp_abi::tag::STRUCT, moded.first - 1) });
    }
    let (term, first) = m.allocate_compound(Atom::COMMA, variables.len() + moded.len())?;
    for (at, cell) in variables.iter().enumerate() {
        (first + at).set(Word::reference(*cell));
    }
    for at in 0..moded.len() {
        (first + variables.len() + at).set((moded.first + at).get());
    }
    Ok(term)
}

/// It takes the call as the pool has it, whose parts its own calls then find at once, and the variables in that.
#[inline(always)]
fn prepare_generator(m: &mut Machine, tables: &mut Tables, codes: Addr, count: usize) -> Result<()> {
    let mut decoder = Decoder::default();
    for at in 0..count {
        let arg = decoder.decode(m, (codes + at).read())?;
        m.x(at).set(arg);
    }
    let variables = tuple(m, &decoder.variables, Args::NONE)?;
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
    // What a cut removes must not depend on which answers have come so far. Once it is resumed, it removes nothing.
    let waits = continuation.may_cut;
    let number = tables.add_consumer(position, running.owner, continuation);
    tables.charge(m)?;
    if waits { Ok(Next::Fail) } else { next_answer(m, tables, number, receiver) }
}

#[inline(always)]
fn next_answer(m: &mut Machine, tables: &mut Tables, number: usize, receiver: Word) -> Result<Next> {
    let consumer = &tables.consumers[number];
    if consumer.next_row == tables.incomplete[consumer.position].answers.count {
        tables.add_waiting(m)?;
    }
    let consumer = &mut tables.consumers[number];
    let answers = &mut tables.incomplete[consumer.position].answers;
    while consumer.next_row < answers.count {
        consumer.next_row += 1;
        answers.unread = answers.unread.max(consumer.next_row);
        if let Some(row) = answers.row(consumer.next_row - 1) {
            // Its own answer may lead to another.
            m.push_words(&NEXT_ANSWER, [receiver, Word::int(number as i64)]);
            return give(m, row, arguments(receiver));
        }
    }
    Ok(Next::Fail)
}

/// Runs when the code above the newest generator has no more to give.
fn generated(m: &mut Machine, tables: &mut Tables) -> Result<Next> {
    let (receiver, position) = (m.x(0).get(), tables.running.last().map_or(0, |running| running.position));
    let (cell, name) = (tables.incomplete[position].cell, generator_name(tables, position));
    let outcome = if let Err(error) = tables.add_waiting(m) {
        Err(error)
    } else if let Some(pred) = resources::guard_breaker(m) {
        let key = m.predicates[pred].key;
        Err(Error::permission("access", "bounded_resource", m.indicator(key.name, key.arity as usize))
            .with_message("a tabled predicate that reaches bounded resources is not supported"))
    } else if tables.is_leader(position)
        && let Some(number) = tables.next_consumer()
    {
        m.push_words(&GENERATED, [receiver]);
        let resumed = tables.copies.put_back(m, &tables.consumers[number].continuation);
        resumed.and_then(|receiver| next_answer(m, tables, number, receiver))
    } else {
        tables.end_generator(m);
        match Status::at(cell) {
            Status::Complete(rows) => give_all(m, rows, receiver),
            _ => consume(m, tables, position, receiver),
        }
    };
    outcome.map_err(|error| raised_by(m, name, error))
}

/// Encodes the values of a generator's variables, and of its moded arguments. Gives the number of the row with that key.
#[inline(always)]
fn look_up(m: &Machine, tables: &mut Tables, variables: Args, moded: Args) -> Result<Option<usize>> {
    tables.pool.begin();
    tables.pool.encode(m, variables)?;
    tables.pool.encode(m, moded)?;
    Ok(tables.incomplete[tables.owner()].answers.find(&tables.pool.codes))
}

/// For a generator's own steps.
#[inline(always)]
fn in_generator(m: &mut Machine, work: impl FnOnce(&mut Machine, &mut Tables) -> Result<bool>) -> Result<bool> {
    with_tables(
        m,
        #[inline(always)]
        |m, tables| match tables.running.is_empty() {
            true => Ok(false),
            false => work(m, tables).map_err(|error| raised_by(m, generator_name(tables, tables.owner()), error)),
        },
    )
}

fn add(m: &mut Machine, args: &[Word]) -> Result<bool> {
    in_generator(m, |m, tables| {
        tables.pool.begin();
        tables.pool.encode(m, arguments(args[0]))?;
        tables.offer_answer(m).map(|()| args[0] == Word::NIL)
    })
}

fn best(m: &mut Machine, args: &[Word]) -> Result<bool> {
    in_generator(m, |m, tables| {
        let (variables, moded) = (arguments(args[0]), arguments(args[1]));
        let known = look_up(m, tables, variables, Args::NONE)?;
        let Some(row) = known.and_then(|number| tables.incomplete[tables.owner()].answers.row(number)) else {
            return Ok(false);
        };
        let values = &row[variables.len()..];
        if tables.pool.variables.is_empty() {
            return give(m, values, moded).map(|next| matches!(next, Next::Proceed));
        }
        give_rest(m, &mut Decoder { variables: tables.pool.variables[..].into() }, values, moded.first)
    })
}

fn put(m: &mut Machine, args: &[Word]) -> Result<bool> {
    in_generator(m, |m, tables| {
        let known = look_up(m, tables, arguments(args[0]), arguments(args[1]))?;
        tables.add_answer(m, known).map(|()| true)
    })
}
