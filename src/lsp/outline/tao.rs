//! The names in TAO's forms. Macros are not expanded, and a variable is local to its whole top-level form.

use super::recovery::pieces;
use super::{ANY_ARITY, Definition, Kind, Mention, Outline, Role};
use rustc_hash::FxHashSet;
use tllp_frontend::tao::Reader;
use tllp_frontend::{Atom, Located, Span, Term, atom};

/// How many brackets are added to make a form of text that is being typed.
const MOST_REPAIRS: usize = 40;

#[derive(Default)]
struct Walker {
    outline: Outline,
    /// Those of the current top-level form.
    bound: FxHashSet<Atom>,
}

pub fn read(text: &str) -> Outline {
    let (mut walker, mut reader) = (Walker::default(), Reader::new(text, 1));
    let mut end = reader.position as u32;
    while let Ok(Some(form)) = reader.next_form() {
        end = form.span.end;
        walker.top_level(&form, end);
    }
    // After an error the brackets tell nothing, but a top-level form most likely starts in the first column.
    for piece in pieces(text, Span { file: 1, start: end, end: text.len() as u32 }, |line| line.starts_with('(')) {
        let (forms, known) =
            (repaired(&text[piece.start as usize..piece.end as usize]), walker.outline.sentences.len());
        let (mentions, definitions) = (walker.outline.mentions.len(), walker.outline.definitions.len());
        forms.iter().for_each(|form| walker.top_level(form, piece.end - piece.start));
        let Outline { sentences, mentions: all_mentions, definitions: all_definitions, .. } = &mut walker.outline;
        let of_definitions = all_definitions[definitions..]
            .iter_mut()
            .flat_map(|Definition { mention, head, whole, .. }| [&mut mention.span, head, whole]);
        let of_mentions = all_mentions[mentions..].iter_mut().map(|mention| &mut mention.span);
        for span in sentences[known..].iter_mut().chain(of_mentions).chain(of_definitions) {
            [span.start, span.end] = [span.start, span.end].map(|offset| (offset + piece.start).min(piece.end));
        }
    }
    walker.outline
}

/// The forms of the text up to its first mistake, with all that is open there closed.
fn repaired(piece: &str) -> Vec<Located> {
    let (mut text, mut forms) = (piece.to_owned(), Vec::new());
    for _ in 0..MOST_REPAIRS {
        let mut reader = Reader::new(&text, 1);
        forms.clear();
        let error = loop {
            match reader.next_form() {
                Ok(Some(form)) => forms.push(form),
                Ok(None) => return forms,
                Err(error) => break error,
            }
        };
        let at = text.floor_char_boundary(error.diagnostic.span().map_or(0, |span| span.start as usize));
        match text[at..].chars().next() {
            Some('(') if error.is_unfinished => text += "\n)",
            Some('[') if error.is_unfinished => text += "\n]",
            _ => text.truncate(at),
        }
    }
    forms
}

fn items(form: &Located) -> Vec<Located> {
    form.list_items().0
}

/// `NAME` or `(NAME ...)`.
fn leading(form: &Located) -> Located {
    if form.is(Atom::DOT, 2) { form.arg(0) } else { form.clone() }
}

impl Walker {
    fn top_level(&mut self, form: &Located, limit: u32) {
        let known = self.outline.mentions.len();
        self.form(form);
        let bound = std::mem::take(&mut self.bound);
        for mention in self.outline.mentions[known..].iter_mut().filter(|mention| mention.role == Role::Data) {
            if bound.contains(&mention.name) || mention.name.name().starts_with('_') {
                mention.role = Role::Local;
            }
        }
        self.outline.sentences.push(Span { end: form.span.end.min(limit), ..form.span });
        self.outline.starts = true;
    }

    /// A symbol that a prefix has implied has no place.
    fn mention(&mut self, symbol: &Located, arity: u32, role: Role) -> Option<Mention> {
        let is_written = |name: &Atom| *name != Atom::NIL && symbol.span.start < symbol.span.end;
        let name = symbol.atom().filter(is_written).filter(|name| !name.name().starts_with(':'))?;
        let (module, name) = match name.name().split_once(':') {
            Some((module, name)) => (Some(Atom::new(module)), Atom::new(name)),
            None => (None, name),
        };
        let mention = Mention { span: symbol.span, module, name, arity, role };
        self.outline.mentions.push(mention);
        Some(mention)
    }

    fn define(&mut self, symbol: &Located, kind: Kind, head: Span, whole: Span) {
        if let Some(mention) = self.mention(symbol, ANY_ARITY, Role::Defined) {
            self.outline.definitions.push(Definition { mention, kind, head, whole });
        }
    }

    /// Defines a name that `defstruct` makes of the one at `origin`.
    fn derive(&mut self, name: String, origin: &Located) {
        let (span, name) = (origin.span, Atom::new(&name));
        let mention = Mention { span, module: None, name, arity: ANY_ARITY, role: Role::Defined };
        self.outline.definitions.push(Definition { mention, kind: Kind::Function, head: span, whole: span });
        self.outline.mentions.push(mention);
    }

    /// Each is `NAME` or `(NAME FORM...)`.
    fn bind(&mut self, bindings: &[Located]) {
        for binding in bindings {
            self.bound.extend(leading(binding).atom());
            self.mention(&leading(binding), 0, Role::Data);
            self.forms(items(binding).get(1..).unwrap_or_default());
        }
    }

    fn forms(&mut self, forms: &[Located]) {
        forms.iter().for_each(|form| self.form(form));
    }

    /// No list in it is a call.
    fn data(&mut self, form: &Located) {
        form.leaves(|part| part.is(Atom::DOT, 2)).iter().for_each(|leaf| self.form(leaf));
    }

    /// The reader bounds the depth.
    fn form(&mut self, form: &Located) {
        match &form.term {
            Term::Atom(_) => _ = self.mention(form, 0, Role::Data),
            Term::Compound(_) if form.is(Atom::DOT, 2) => self.list(form),
            Term::Compound(_) if form.is(atom!("$send"), 1) => {
                for (index, part) in items(&form.arg(0)).iter().enumerate() {
                    if index != 1 || self.mention(part, 0, Role::Called).is_none() {
                        self.form(part);
                    }
                }
            }
            _ => form.args().for_each(|inner| self.form(&inner)),
        }
    }

    fn list(&mut self, form: &Located) {
        let (parts, tail) = form.list_items();
        self.form(&tail);
        let Some(operator) = parts[0].atom() else { return self.forms(&parts) };
        self.mention(&parts[0], parts.len() as u32 - 1, Role::Called);
        let (whole, up_to) = (form.span, |last: &Located| Span { end: last.span.end, ..form.span });
        let body = match (operator.name(), &parts[1..]) {
            ("defun" | "defmacro", [name, parameters, body @ ..]) => {
                self.define(name, Kind::Function, up_to(parameters), whole);
                self.bind(&items(parameters));
                body
            }
            ("define" | "defvar" | "defparameter" | "defconstant", [name, body @ ..]) => {
                let kind = if operator == atom!("define") { Kind::Function } else { Kind::Variable };
                self.define(name, kind, up_to(name), whole);
                body
            }
            ("assert", [pattern, body @ ..]) if pattern.is(Atom::DOT, 2) => {
                self.define(&pattern.arg(0), Kind::Function, pattern.span, whole);
                self.data(&pattern.arg(1));
                body
            }
            ("defmethod" | "deflogic-method", [names, parameters, body @ ..]) => {
                if let [class, .., selector] = &items(names)[..] {
                    self.mention(class, 0, Role::Called);
                    self.define(selector, Kind::Method, up_to(parameters), whole);
                }
                if operator == atom!("defmethod") {
                    self.bind(&items(parameters))
                } else {
                    self.data(parameters)
                }
                body
            }
            ("defclass", [name, variables, slots, rest @ ..]) => {
                self.define(name, Kind::Class, up_to(slots), whole);
                for slot in items(variables).iter().chain(&items(slots)) {
                    self.define(&leading(slot), Kind::Slot, slot.span, slot.span);
                    self.forms(items(slot).get(1..).unwrap_or_default());
                }
                return rest.iter().for_each(|superclasses| self.data(superclasses));
            }
            ("define-condition", [name, rest @ ..]) => {
                self.define(name, Kind::Class, up_to(name), whole);
                return rest.iter().for_each(|part| self.data(part));
            }
            ("defstruct", [name, slots @ ..]) => return self.structure(&leading(name), slots, whole),
            ("lambda" | "let" | "let*" | "do" | "do*" | "multiple-value-bind", [bindings, body @ ..]) => {
                self.bind(&items(bindings));
                body
            }
            ("dolist" | "dotimes", [binding, body @ ..]) => {
                self.bind(std::slice::from_ref(binding));
                body
            }
            ("&+" | "&+dyn" | "quote", [data, body @ ..]) => {
                self.data(data);
                body
            }
            ("function", [name]) if self.mention(name, 0, Role::Called).is_some() => return,
            (_, arguments) => arguments,
        };
        self.forms(body);
    }

    fn structure(&mut self, name: &Located, slots: &[Located], whole: Span) {
        let Some(structure) = name.atom().map(Atom::name) else { return };
        [format!("make-{structure}"), format!("{structure}-p")].into_iter().for_each(|made| self.derive(made, name));
        // The last mention of a place is the one that the cursor finds.
        self.define(name, Kind::Class, Span { end: name.span.end, ..whole }, whole);
        for slot in slots.iter().map(leading) {
            if let Some(field) = slot.atom() {
                self.derive(format!("{structure}-{}", field.name()), &slot);
            }
        }
    }
}
