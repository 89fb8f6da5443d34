//! What TAO's support code cannot do quickly in Prolog. `Place` names a form of the source, for errors.

mod data;
mod equality;
mod format;
mod hash_tables;
mod printer;
mod strings;

use super::mutables::{items_of, mutable_arg};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};

builtins! {
    "TAO"
    item_4: det("$item(Name, Mutable, Index, Item)", item,
        "Counts from 0 after the serial number. Fails unless Mutable has that name and such an item."),
    cell_3: det("$cell(Position, Column, Cell)", mutable_arg, "As arg/3, within a term of atomic arguments that is written out."),
    assign_item_3: det("$assign_item(Mutable, Index, Item)", assign_item, "Stores an item until backtracking undoes it."),
    direct_2: det("$direct(Term, Direct)", |m, args| Ok(m.unify(args[0], args[1])), "As =/2, and Direct refers to no bound variable."),
    rarely_0: det("$rarely", |_, _| Ok(true), "Tells the optimiser that what follows seldom runs."),
    variables_1: det("$variables(Mutable)", |m, args| Ok(m.unify(args[0], m.variables_place().get())),
        "The mutable that holds the global variables."),
    length_of_string_2: det("$length(String, Length:int)", |m, args| Ok(args[0].string_length().is_some_and(|own| m.unify(args[1], own))),
        "Fails unless it is a string."),
    ascii_3: det("$ascii(String, Index, Code:int)", |m, args| Ok(args[0].ascii_at(args[1]).is_some_and(|own| m.unify(args[2], own))),
        "Fails unless the string is all ASCII and has that index."),
    set_variables_1: det("$set_variables(Mutable)", |m, args| m.store_settled(m.variables_place(), args[0]).map(|()| true),
        "Makes it the one that $variables/1 gives."),
    set_in_cons_3: det("$set_in_cons(Position, Cons, Value)", set_in_cons,
        "Stores Value in the shape it has now. Fails if Cons is a constant of the program."),
    alike_2: det("$alike(Left, Right)", |m, args| equality::are_alike(m, args[0], args[1]), "Lisp's `equalp`."),
    hash_get_5: det("$hash_get(Table, Key, Default, Place, Value)", hash_tables::get, "The value of a key."),
    hash_put_4: det("$hash_put(Table, Key, Value, Place)", hash_tables::put, "Gives a key a value."),
    hash_remove_3: det("$hash_remove(Table, Key, Place)", hash_tables::remove, "Fails if the key is not there."),
    lisp_format_5: det("$lisp_format(Control, Values, Before, Place, Text:string)", format::to_string,
        "Lisp's `format`. Before lists the strings that Text will follow, latest first."),
    lisp_print_3: det("$lisp_print(Control, Values, Place)", format::to_output, "The same, to the current output."),
    lisp_sentence_2: det("$lisp_sentence(Parts, Text:string)", printer::sentence,
        "Joins the parts of a message. One that is value(Value) is shown briefly, in quotes."),
    string_at_3: det("$string_at(String, Index, Char:string)", strings::char_at, "Fails if there is no such index."),
    string_part_4: det("$string_part(String, Start, End, Part:string)", strings::part, "Fails if there is no such part."),
    string_items_2: det("$string_items(String, Chars)", strings::items, "The characters, each a string."),
    string_join_2: det("$string_join(Parts, String:string)", strings::join, "Fails unless all are strings or symbols."),
    string_search_5: det("$string_search(Part, String, Start, End, Index:int)", strings::search,
        "The first place of Part within a range that String has."),
    string_char_code_2: det("$char_code(Char, Code:int)", strings::char_code, "Fails unless Char is a string of one character."),
    string_code_char_2: det("$code_char(Code, Char:string)", strings::code_char, "Fails unless Code is a character's."),
}

fn item(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let found = items_of(args[1], expect::atom(args[0])?).zip(args[2].as_int());
    let found = found.filter(|(items, index)| (0..items.len() as i64).contains(index));
    Ok(found.is_some_and(|(items, index)| m.unify(args[3], items.get(index as usize))))
}

fn assign_item(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let place =
        items_of(args[0], data::vector_name()).and_then(|items| m.argument_place(items, args[1].as_int()? as usize));
    Ok(place.map(|place| m.assign(place, args[2])).is_some())
}

fn set_in_cons(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (_, parts) = args[1].as_compound().ok_or_else(|| Error::expected("compound", args[1]))?;
    let Some(place) = m.argument_place(parts, expect::count(args[0])?.wrapping_sub(1)) else { return Ok(false) };
    tllp_machine::resources::expect_change(m, args[1]);
    m.store_settled(place, args[2]).map(|()| true)
}
