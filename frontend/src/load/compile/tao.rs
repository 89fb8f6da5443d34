//! Handing TAO files to their compiler.

use super::collector::Collector;
use crate::core::{Language, PredKey, SourceClause, Startup, StartupKind};
use crate::tao::{self, Input, Reader};
use crate::{Atom, Span, Term};

impl Collector<'_> {
    /// Reads the text that has this number in the source map. Its forms run at this point among the directives.
    pub(super) fn read_tao(&mut self, text: &str, file: u32) {
        let (mut reader, mut forms) = (Reader::new(text, file), Vec::new());
        // After a syntax error the brackets tell nothing, so it is the file's last.
        while let Some(form) = reader.next_form().transpose() {
            let Some(form) = self.check(form.map_err(|error| error.diagnostic)) else {
                self.text_was_lost = true;
                break;
            };
            forms.push(form);
        }
        let name = self.sources.file_name(Span { file, start: 0, end: 0 });
        let description = name.unwrap_or_default().display().to_string();
        let startup = self.tao_startup(tao::file_predicate(self.tao_files.len()), description);
        self.program.startup.push(startup);
        self.tao_files.push(forms);
    }

    fn tao_startup(&mut self, predicate: Atom, description: String) -> Startup {
        let (name, span) = (Atom::system(&format!("$tao {}", predicate.name())), Span::default());
        let body = Term::compound(Atom::COLON, vec![Term::Atom(tao::module()), Term::Atom(predicate)]);
        let (module, language) = (Atom::USER, Language::Prolog);
        let pred = PredKey { module, name, arity: 0 };
        let clause =
            SourceClause { head: Term::Atom(name), body, var_count: 0, module, language, span, body_span: span };
        self.program.define(pred, span).clauses.push(clause);
        Startup { pred, kind: StartupKind::Directive, description }
    }

    pub(super) fn translate_tao(&mut self, is_interactive: bool) {
        if self.text_was_lost || self.tao_files.is_empty() && !is_interactive {
            return;
        }
        self.program.has_tao = true;
        let start = self.tao_startup(tao::start_predicate(), "the start of the program".into());
        self.program.startup.insert(0, start);
        let files = std::mem::take(&mut self.tao_files);
        let input = Input { files, is_interactive, library: self.library, sources: &self.sources };
        let no_macros = &mut tao::NoMacros;
        let interpreter = self.host.interpreter().unwrap_or(no_macros);
        self.diagnostics.extend(tao::translate(input, &mut self.program, interpreter));
    }
}
