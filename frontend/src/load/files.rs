//! Finding a file, loading it once or again, and including one.

use super::agenda::{Loader, Outcome, Step, Task, Text, Wanted};
use super::context::loaded_fact;
use super::directives::Reload;
use super::expansion::{Answer, Purpose, Question};
use super::fault::{Cause, Fault};
use super::modules::Import;
use super::search::{file_name, find_file, is_alias, named_files, named_library};
use super::target::{File, SourceTerm, Stage, Target, Unit};
use crate::core::{Language, PredKey};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var, atom};

fn has_search_paths(target: &mut impl Target) -> bool {
    let sources = [(atom!("file_search_path"), 2), (atom!("library_directory"), 1)];
    sources.into_iter().any(|(name, arity)| target.resolve_own(PredKey { module: Atom::USER, name, arity }).is_some())
}

impl Loader {
    /// `import` serves for each of the names, which bring their own places and perhaps their own modules.
    pub(super) fn request(&mut self, names: Located, reload: Reload, import: Import) {
        let find = |(importer, name): (Atom, Located)| {
            let span = import.selection.as_ref().unwrap_or(&name).span;
            Task::Find(name, Wanted::Loaded(reload, Import { importer, span, ..import.clone() }))
        };
        self.schedule(named_files(names, import.importer).into_iter().map(find));
    }

    pub(super) fn find<T: Target>(&self, name: &Located, target: &mut T) -> Result<File, Fault> {
        let [first, last] = [self.texts.first(), self.texts.last()].map(|text| text.map(|text| &text.file));
        find_file(name, last, T::STAGE, |path| target.canonical(path)).or_else(|fault| match T::STAGE {
            Stage::Running => find_file(name, last, T::STAGE, |path| target.embedded(path)).map_err(|_| fault),
            // SWI-Prolog also looks in the current folder, which is most often that of the first file.
            Stage::Compiling if target.dialect().is_swi() => [first, None]
                .into_iter()
                .find_map(|beside| find_file(name, beside, T::STAGE, |path| target.canonical(path)).ok())
                .ok_or(fault),
            Stage::Compiling => Err(fault),
        })
    }

    pub(super) fn look_for<T: Target>(&mut self, name: Located, wanted: Wanted, target: &mut T) -> Outcome<T::Error> {
        let library = named_library(&name);
        match (wanted, &library) {
            (Wanted::Loaded(_, import), _) if T::STAGE == Stage::Running && name.is(Atom::USER, 0) => {
                let input = File { path: Atom::USER.name().into(), canonical: None, language: Language::Prolog };
                self.load(input, Reload::Always, import, name.span, target)?;
            }
            (Wanted::Loaded(_, import), Ok(Some(library))) => self.import_library(library, &import, target)?,
            // The compiler adds what runs tests.
            (_, Err(Fault { cause: Cause::NoSuchLibrary(_, name), .. })) if name == "plunit" => {}
            (wanted, _) if is_alias(&name) && has_search_paths(target) => {
                let goal = Term::compound(atom!(system "$alias_paths"), vec![name.term.clone(), Term::Var(Var(0))]);
                let term = Located::new(goal, name.span);
                let goal = SourceTerm { term, var_count: 1, module: Atom::USER, language: Language::Prolog };
                self.tasks.push(Task::FindAmong(name, wanted));
                return Ok(Some(Step::Ask(Question { purpose: Purpose::Search, goal })));
            }
            (wanted, _) if is_alias(&name) && target.dialect().is_swi() => {
                self.look_among(&name, None, wanted, target)?
            }
            (wanted, _) => {
                library?;
                match (self.find(&name, target), wanted) {
                    (Ok(file), wanted) => self.take(file, wanted, name.span, target)?,
                    (Err(_), Wanted::Loaded(Reload::Never, import))
                        if self.import_compiled(file_name(&name)?.as_ref(), &import, target)? => {}
                    (Err(fault), _) => return Err(fault.into()),
                }
            }
        }
        Ok(None)
    }

    /// The answer has the paths that the alias in `name` stands for.
    pub(super) fn look_among<T: Target>(
        &mut self,
        name: &Located,
        answer: Option<Answer>,
        wanted: Wanted,
        target: &mut T,
    ) -> Result<(), T::Error> {
        let paths = if let Some(Answer::Terms(paths)) = answer { paths } else { Vec::new() };
        let mut files =
            paths.iter().filter_map(|(path, _)| self.find(&Located::new(path.clone(), name.span), target).ok());
        if let Some(file) = files.next() {
            return self.take(file, wanted, name.span, target);
        }
        named_library(name)?;
        let tried: Vec<String> = paths.iter().map(|(path, _)| format!("`{}`", path.functional_notation())).collect();
        let hint = match tried.is_empty() {
            true => "file_search_path/2 does not know this alias".into(),
            false => format!("looked for {}, also with the extensions of source files", tried.join(", ")),
        };
        let error = Diagnostic::error(name.span, format!("cannot find the file `{}`", file_name(&name.arg(0))?));
        Err(Fault::new(Cause::NoSuchFile(name.term.clone()), error.hint(hint)).into())
    }

    fn take<T: Target>(&mut self, file: File, wanted: Wanted, at: Span, target: &mut T) -> Result<(), T::Error> {
        match wanted {
            Wanted::Loaded(reload, import) => self.load(file, reload, import, at, target),
            Wanted::Included if self.texts.iter().any(|text| text.file.canonical == file.canonical) => {
                let error = Diagnostic::error(at, format!("`{}` would include itself", file.path.display()))
                    .hint("remove this directive, or use ensure_loaded/1, which loads a file only once");
                Err(Fault::from(error).into())
            }
            Wanted::Included => self.open(file, true, at, target),
        }
    }

    /// Whether the file has been loaded, or is being loaded.
    pub(super) fn has_loaded(&self, file: &File) -> bool {
        self.numbers.contains_key(&file.canonical)
    }

    /// A file that is being loaded is never loaded again. Its clauses go to the importer unless it declares a module.
    pub(super) fn load<T: Target>(
        &mut self,
        file: File,
        reload: Reload,
        import: Import,
        asked_at: Span,
        target: &mut T,
    ) -> Result<(), T::Error> {
        if reload == Reload::Never && !self.has_loaded(&file) && self.import_compiled(&file.path, &import, target)? {
            return Ok(());
        }
        let unused = self.modules.len();
        let number = *self.numbers.entry(file.canonical.clone()).or_insert(unused);
        let is_open = file.canonical.is_some() && self.units.iter().any(|unit| unit.number == number);
        let reload = if self.unfinished.remove(&number) { Reload::Always } else { reload };
        if number == unused {
            self.modules.push(None);
        } else if is_open || reload == Reload::Never || !target.runs_directives() {
            self.tasks.push(Task::Import(number, import));
            return Ok(());
        }
        self.modules[number] = None;
        let (language, module) = (file.language, import.importer);
        self.units.push(Unit { number, language, module, warns_of_singletons: true, warns_of_scattered_clauses: true });
        target.begin_unit(self.unit(), &file);
        target.note_fact(loaded_fact(&file));
        self.schedule([Task::EndUnit, Task::Import(number, import), Task::Initialize(number)]);
        self.open(file, false, asked_at, target)
    }

    fn open<T: Target>(&mut self, file: File, is_included: bool, at: Span, target: &mut T) -> Result<(), T::Error> {
        target.open(&file, at)?;
        self.unit().language = file.language;
        self.texts.push(Text { file, conditions: Default::default(), is_included });
        self.schedule([Task::Pause, Task::Read, Task::CloseText]);
        if !is_included && target.dialect().is_swi() {
            self.begin_text(at, target);
        }
        Ok(())
    }

    pub(super) fn close_text(&mut self, target: &mut impl Target) {
        target.close();
        if self.texts.pop().is_some_and(|text| text.is_included) {
            self.unit().language = self.text().file.language;
        }
    }

    pub(super) fn end_unit(&mut self, target: &mut impl Target) {
        target.end_unit();
        self.units.pop();
    }
}
