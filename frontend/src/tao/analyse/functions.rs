//! Lambda lists and the bodies of functions.

use super::Analyser;
use super::scope::declarations;
use crate::located::Located;
use crate::tao::classes::Class;
use crate::tao::definitions::LambdaForm;
use crate::tao::forms::{binding, name_of};
use crate::tao::tree::{Binder, Expr, Function, Kind, Signature};
use crate::{Atom, Diagnostic};
use std::rc::Rc;

#[derive(Default)]
pub struct LambdaList {
    pub signature: Signature,
    /// The required ones, the optional ones with their defaults, and the rest.
    parameters: Vec<(Atom, Option<Located>)>,
    auxiliary: Vec<(Atom, Option<Located>)>,
}

impl LambdaList {
    pub fn parse(form: &Located) -> Result<LambdaList, Diagnostic> {
        const SECTIONS: [&str; 4] = ["", "&optional", "&rest", "&aux"];
        let (mut list, mut section) = (LambdaList::default(), 0);
        for item in form.list_items().0 {
            let refused = || {
                let hint =
                    "write (NAME... [&optional NAME or (NAME DEFAULT)...] [&rest NAME] [&aux NAME or (NAME VALUE)...])";
                Diagnostic::error(item.span, "this cannot stand here in a parameter list").hint(hint)
            };
            if let Some(marker) = item.atom().map(Atom::name).filter(|name| name.starts_with('&')) {
                section = SECTIONS
                    .iter()
                    .position(|known| *known == marker)
                    .filter(|next| *next > section)
                    .ok_or_else(refused)?;
                continue;
            }
            let bound = binding(&item).ok_or_else(refused)?;
            match SECTIONS[section] {
                "&aux" => {
                    list.auxiliary.push(bound);
                    continue;
                }
                "&optional" => list.signature.optional += 1,
                _ if name_of(&item).is_none() || list.signature.has_rest => return Err(refused()),
                "&rest" => list.signature.has_rest = true,
                _ => list.signature.required += 1,
            }
            list.parameters.push(bound);
        }
        Ok(list)
    }
}

impl Analyser<'_> {
    /// `name` is what `return-from` calls it. A method takes its receiver as one more parameter.
    pub fn function(&mut self, form: &LambdaForm, name: Option<Atom>, class: Option<&Class>) -> Rc<Function> {
        let list = LambdaList::parse(&form.parameters).unwrap_or_else(|error| {
            self.refuse(error);
            LambdaList::default()
        });
        self.enclosed(|this| {
            let (specials, body) = declarations(&form.body);
            let (mut signature, mut parameters, mut bindings) = (list.signature, Vec::new(), Vec::new());
            if let Some(class) = class {
                parameters.push(this.new_local());
                this.enter_class(class, Some(parameters[0]));
                signature.required += 1;
            }
            let optional = list.signature.required..list.signature.required + list.signature.optional;
            for (index, (name, default)) in list.parameters.iter().enumerate() {
                let given = this.new_local();
                let mut value: Expr = Kind::Local(given).into();
                if optional.contains(&index) {
                    let is_missing = this.builtin("$ missing", vec![Kind::Local(given).into()]);
                    value = Expr::choice(is_missing, this.first_value(*name, default.as_ref()), value);
                }
                parameters.push(given);
                bindings.push((this.declare(*name, &specials), value));
            }
            bindings.extend::<Vec<(Binder, Expr)>>(this.bind_in_turn(&list.auxiliary, &specials));
            specials.into_iter().for_each(|name| _ = this.declare_global(name));
            let body = match name {
                Some(name) => this.block(name, body),
                None => Expr::sequence(this.exprs(body)),
            };
            Rc::new(Function { signature, parameters, body: Expr::within(bindings, body), span: form.span })
        })
    }
}
