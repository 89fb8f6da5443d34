//! Writing terms.

use super::options::{Setting, after_stream, settings_in};
use crate::io::{self, Content};
use crate::write;
use crate::write::Options;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::reader::chars::Escapes;
use tllp_syntax::{Atom, Dialect};

builtins! {
    "Writing terms"
    write_1: det("write(Term)", write, "Writes a term, with operators and without quotes."),
    write_2: det("write(Stream, Term)", write, "As write/1, to a stream."),
    writeln_1: det("writeln(Term)", writeln, "As write/1, and ends the line."),
    writeln_2: det("writeln(Stream, Term)", writeln, "As writeln/1, to a stream."),
    writeq_1: det("writeq(Term)", writeq, "Writes a term so that read/1 gives it back."),
    writeq_2: det("writeq(Stream, Term)", writeq, "As writeq/1, to a stream."),
    print_1: det("print(Term)", print, "As writeq/1, but first offers each subterm to the program's portray/1."),
    print_2: det("print(Stream, Term)", print, "As print/1, to a stream."),
    write_canonical_1: det("write_canonical(Term)", write_canonical,
        "Writes a term with quotes, in functional notation only."),
    write_canonical_2: det("write_canonical(Stream, Term)", write_canonical, "As write_canonical/1, to a stream."),
    write_term_2: det("write_term(Term, Options)", write_term,
        "Writes a term. Options: quoted, ignore_ops, numbervars, variable_names, max_depth, spacing, portray, \
         cycles, priority, fullstop, nl."),
    write_term_3: det("write_term(Stream, Term, Options)", write_term, "As write_term/2, to a stream."),
    write_length_3: det("write_length(Term, Length:int, Options)", write_length,
        "How many characters write_term/2 would write."),
}

fn write_with(m: &mut Machine, args: &[Word], options: &Options) -> Result<bool> {
    let (stream, [term]) = after_stream(args);
    let mut digits = itoa::Buffer::new();
    let string = term.as_string();
    let plain = match (term.as_atom(), term.as_int()) {
        (_, Some(value)) if !options.portray => digits.format(value),
        (Some(atom), _) if !options.quoted => atom.name(),
        _ if let Some(text) = string.as_deref().filter(|_| !options.quoted) => text,
        _ => {
            let stream = io::output_stream(m, stream, Content::Text)?;
            return write::to_stream(m, term, options, stream).map(|()| true);
        }
    };
    io::put_text_to(m, stream, plain)?;
    if options.newline {
        io::put_text_to(m, stream, "\n")?;
    }
    Ok(true)
}

fn write(m: &mut Machine, args: &[Word]) -> Result<bool> {
    write_with(m, args, &Options::write())
}

fn writeln(m: &mut Machine, args: &[Word]) -> Result<bool> {
    write_with(m, args, &Options { newline: true, ..Options::write() })
}

fn writeq(m: &mut Machine, args: &[Word]) -> Result<bool> {
    write_with(m, args, &Options::writeq())
}

fn print(m: &mut Machine, args: &[Word]) -> Result<bool> {
    write_with(m, args, &Options::print())
}

fn write_canonical(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let options = Options::canonical(m, args[args.len() - 1])?;
    write_with(m, args, &options)
}

fn write_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [term, options]) = after_stream(args);
    if stream.is_some_and(Word::is_var) {
        return Err(Error::instantiation());
    }
    let options = write_options(m.dialect(), options)?;
    let stream = io::output_stream(m, stream, Content::Text)?;
    write::to_stream(m, term, &options, stream).map(|()| true)
}

fn write_length(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut text = String::new();
    write::to_text(m, args[0], &write_options(m.dialect(), args[2])?, &mut text)?;
    Ok(m.unify(args[1], Word::int(text.chars().count() as i64)))
}

pub(super) fn write_options(dialect: Dialect, list: Word) -> Result<Options> {
    let mut options = Options { swi_escapes: Escapes::Unicode, ..Options::PLAIN };
    for setting in settings_in(dialect, list, "write_option")? {
        let setting = setting?;
        match setting.name {
            "quoted" => options.quoted = setting.boolean()?,
            "ignore_ops" => options.ignore_ops = setting.boolean()?,
            "numbervars" => options.numbervars = setting.boolean()?,
            "portray" | "portrayed" => options.portray = setting.boolean()?,
            "fullstop" => options.full_stop = setting.boolean()?,
            "nl" => options.newline = setting.boolean()?,
            // Cycles are always detected.
            "cycles" => _ = setting.boolean()?,
            "spacing" => options.spacing = setting.one_of(&[("standard", false), ("next_argument", true)])?,
            "priority" => {
                options.priority = setting.parse(|value| u16::try_from(value.as_int()?).ok().filter(|p| *p <= 1200))?;
            }
            "max_depth" => {
                let depth = setting.parse(|value| expect::count(value).ok())?;
                // A limit beyond any real term is none; a cyclic term would follow it until memory ran out.
                options.max_depth = (1..1 << 20).contains(&depth).then_some(depth as u32);
            }
            "variable_names" => name_variables(setting, &mut options)?,
            "dotlists" if dialect.is_swi() => options.dotted_lists = setting.boolean()?,
            "no_lists" if dialect.is_swi() => options.named_lists = setting.boolean()?,
            _ if dialect.is_swi() => {}
            _ => return Err(setting.unknown()),
        }
    }
    Ok(options)
}

fn name_variables(setting: Setting, options: &mut Options) -> Result<()> {
    match expect::skip_list(setting.value).1 {
        Word::NIL => options.variable_names.clear(),
        end if end.is_var() => return Err(Error::instantiation()),
        _ => return Err(setting.unknown()),
    }
    for pair in expect::items(setting.value) {
        let [name, variable] = pair.matching(Atom::EQUAL).unwrap_or([if pair.is_var() { pair } else { Word::ZERO }; 2]);
        let name =
            name.as_atom().ok_or_else(|| if name.is_var() { Error::instantiation() } else { setting.unknown() })?;
        if variable.is_var() {
            options.variable_names.entry(variable).or_insert(name);
        }
    }
    Ok(())
}
