//! The parameters of a function, as they are written.

use crate::located::Located;
use crate::tao::forms::{binding, items, name_of};
use crate::tao::tree::{Keys, Signature};
use crate::{Atom, Diagnostic};

const USAGE: &str = "write (NAME... [&optional PARAMETER...] [&rest NAME] [&key PARAMETER... [&allow-other-keys]] [&aux ...]), \
    where a PARAMETER is NAME or (NAME [DEFAULT [IS-GIVEN]])";

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Section {
    #[default]
    Required,
    Optional,
    Rest,
    Key,
    OtherKeys,
    Auxiliary,
}

pub struct Parameter {
    pub name: Atom,
    pub may_be_missing: bool,
    pub default: Option<Located>,
    /// The variable that tells whether it was given.
    pub flag: Option<Atom>,
}

#[derive(Default)]
pub struct LambdaList {
    pub signature: Signature,
    pub parameters: Vec<Parameter>,
    pub auxiliary: Vec<(Atom, Option<Located>)>,
    section: Section,
}

impl Parameter {
    fn plain(name: Atom) -> Parameter {
        Parameter { name, may_be_missing: false, default: None, flag: None }
    }

    /// With its keyword, if that is written out.
    fn optional(form: &Located) -> Option<(Parameter, Option<Atom>)> {
        let parts = items(form).filter(|parts| !parts.is_empty()).unwrap_or_else(|| vec![form.clone()]);
        let (name, keyword) = match items(&parts[0]).as_deref() {
            Some([keyword, name]) => (name_of(name)?, Some(keyword.atom()?)),
            _ => (name_of(&parts[0])?, None),
        };
        let flag = if let Some(flag) = parts.get(2) { Some(name_of(flag)?) } else { None };
        (parts.len() <= 3)
            .then(|| (Parameter { name, may_be_missing: true, default: parts.get(1).cloned(), flag }, keyword))
    }
}

impl LambdaList {
    pub fn parse(form: &Located) -> Result<LambdaList, Diagnostic> {
        let mut list = LambdaList::default();
        for item in form.list_items().0 {
            let refused = || Diagnostic::error(item.span, "this cannot stand here in a parameter list").hint(USAGE);
            list.add(&item).ok_or_else(refused)?;
        }
        Ok(list)
    }

    fn enter(&mut self, marker: &str) -> Option<()> {
        let section = match marker {
            "&optional" => Section::Optional,
            "&rest" | "&body" => Section::Rest,
            "&key" => Section::Key,
            "&allow-other-keys" => Section::OtherKeys,
            "&aux" => Section::Auxiliary,
            _ => return None,
        };
        match section {
            Section::Key => self.signature.keys = Some(Keys::default()),
            Section::OtherKeys => self.signature.keys.as_mut()?.allows_others = true,
            _ => {}
        }
        (std::mem::replace(&mut self.section, section) < section).then_some(())
    }

    fn add(&mut self, item: &Located) -> Option<()> {
        if let Some(marker) = item.atom().map(Atom::name).filter(|name| name.starts_with('&')) {
            return self.enter(marker);
        }
        let signature = &mut self.signature;
        let parameter = match self.section {
            Section::Required => name_of(item).map(Parameter::plain).inspect(|_| signature.required += 1)?,
            Section::Optional => {
                Parameter::optional(item).filter(|own| own.1.is_none()).inspect(|_| signature.optional += 1)?.0
            }
            Section::Rest if !std::mem::replace(&mut signature.has_rest, true) => Parameter::plain(name_of(item)?),
            Section::Key => {
                let (parameter, keyword) = Parameter::optional(item)?;
                let keyword = keyword.unwrap_or_else(|| Atom::new(&format!(":{}", parameter.name.name())));
                signature.keys.as_mut()?.keywords.push(keyword);
                parameter
            }
            Section::Auxiliary => return binding(item).map(|bound| self.auxiliary.push(bound)),
            Section::Rest | Section::OtherKeys => return None,
        };
        self.parameters.push(parameter);
        Some(())
    }

    /// Makes the keyword arguments a list too, so that a method can pass them on.
    pub fn keep_keyword_arguments(&mut self) {
        if self.signature.keys.is_some() && !std::mem::replace(&mut self.signature.has_rest, true) {
            self.parameters.insert(self.signature.positional(), Parameter::plain(Atom::new("$ keywords")));
        }
    }
}
