//! The built-ins on attributed variables, and the steps of quantified goals.

#![allow(unsafe_code, reason = "the rows are exported by name")]

use super::waking::prepare;
use super::{copying, differences, renaming, scopes, variables};
use crate::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_abi::Waking;

builtins! {
    "Attributed variables"
    attvar_1: det("attvar(Term)", |m, a| Ok(m.is_attributed(a[0])), "Term is a variable with attributes or constraints."),
    put_attr_3: det("put_attr(Variable, Module, Value)", put_attr,
        "Sets an attribute until backtracking. Binding Variable then calls `Module:attr_unify_hook(Value, Other)`.")
        .waking_goals(),
    get_attr_3: det("get_attr(Variable, Module, Value)", get_attr, "Variable has this attribute."),
    del_attr_2: det("del_attr(Variable, Module)", del_attr, "Removes the attribute, if there is one."),
    put_attrs_2: det("put_attrs(Variable, Attributes)", put_attrs,
        "Sets all attributes from a chain `att(Module, Value, Rest)` that ends in `[]`.").waking_goals(),
    get_attrs_2: det("get_attrs(Variable, Attributes)", get_attrs, "The attributes of an attributed variable, as such a chain."),
    del_attrs_1: det("del_attrs(Variable)", del_attrs, "Removes all its attributes and constraints."),
    term_attvars_2: det("term_attvars(Term, Variables)", term_attvars,
        "The attributed variables of Term, and those of their attributes."),
    reached_variables_2: det("$reached_variables(Term, Variables)", reached_variables,
        "The same with the plain ones, unless all are plain."),
    keep_slots_1: det("$keep_slots(Outer)", |m, a| variables::begin_keeping(m).map(|outer| m.unify(a[0], outer)),
        "Starts a list of the variables that get attributes."),
    kept_variables_2: det("$kept_variables(Outer, Variables)", kept_variables, "Ends it, and gives those that still have some."),
    dif_2: det("dif(Left, Right)", dif, "The terms are never identical. It waits for the bindings that decide that.")
        .constraining(),
    dif_goals_3: det("$dif_goals(Variable, Goals, Tail)", dif_goals, "Ends the `dif/2` goals that wait, and lists them."),
    has_domain_1: det("$has_domain(Variable)", |m, a| Ok(m.domain_of(a[0]).is_some()), "The solver knows it."),
    woken_1: det("$woken(Hooks)", woken, "Checks the constraints of what has been bound, and lists `Attributes-Value`."),
    rename_4: det("$rename(Binder, Term, Variables, Renamed)", rename, "Renames the variables of Binder inside Term."),
    is_quantified_2: det("$is_quantified(Goal, Module)", |m, a| Ok(m.is_quantified(a[0], expect::atom(a[1])?)),
        "Goal is `forall X \\ G` or `exists X \\ G`."),
    enter_forall_2: det("$enter_forall(Older, Outer)", enter_forall,
        "No variable that there is now, such as those of Older, may take a later constant."),
    new_constants_1: det("$new_constants(Variables:ground)", new_constants, "Binds the list of new variables to constants."),
    leave_forall_1: det("$leave_forall(Outer)", leave_forall, "Ends that."),
}

fn unbound(term: Word) -> Result<Word> {
    if term.is_var() { Ok(term) } else { Err(Error::uninstantiation(term)) }
}

fn put_attr(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (variable, module) = (unbound(args[0])?, expect::atom(args[1])?);
    prepare(m, Waking::Goals)?;
    variables::put(m, variable, module, Some(args[2])).map(|()| true)
}

fn get_attr(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(variables::get(m, args[0], expect::atom(args[1])?).is_some_and(|value| m.unify(args[2], value)))
}

fn del_attr(m: &mut Machine, args: &[Word]) -> Result<bool> {
    variables::put(m, args[0], expect::atom(args[1])?, None).map(|()| true)
}

fn put_attrs(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (variable, mut rest) = (unbound(args[0])?, args[1]);
    if !m.is_acyclic(rest) {
        return Err(Error::cyclic());
    }
    while let Some([module, _, next]) = rest.matching(tllp_syntax::atom!("att")) {
        rest = expect::atom(module).map(|_| next)?;
    }
    if rest != Word::NIL {
        return Err(Error::expected("attributes", rest));
    }
    prepare(m, Waking::Goals)?;
    variables::set_all(m, variable, &Vec::from_iter(variables::entries(args[1]))).map(|()| true)
}

fn get_attrs(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(m.is_attributed(args[0]) && m.unify(args[1], variables::attributes(m, args[0])))
}

fn del_attrs(m: &mut Machine, args: &[Word]) -> Result<bool> {
    variables::strip(m, args[0]);
    Ok(true)
}

fn term_attvars(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut found = copying::reached_variables(m, args[0])?;
    found.retain(|variable| m.is_attributed(*variable));
    m.list(&found).map(|list| m.unify(args[1], list))
}

fn reached_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let found = copying::reached_variables(m, args[0])?;
    m.list(&found).map(|list| m.unify(args[1], list))
}

fn kept_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    variables::end_keeping(m, args[0]).map(|list| m.unify(args[1], list))
}

fn dif(m: &mut Machine, args: &[Word]) -> Result<bool> {
    // A goal whose name was put together needs no waking if it is decided at once.
    match prepare(m, Waking::Constraints) {
        Ok(()) => differences::post(m, args[0], args[1]),
        Err(_) if m.identical(args[0], args[1]) => Ok(false),
        Err(error) => (!m.unifiable(args[0], args[1])).then_some(true).ok_or(error),
    }
}

fn dif_goals(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let goals = differences::take_goals(m, args[0])?;
    m.list_with_tail(goals.into_iter(), args[2]).map(|list| m.unify(args[1], list))
}

fn woken(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(m.wake()?.is_some_and(|hooks| m.unify(args[0], hooks)))
}

fn rename(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (variables, renamed) = renaming::renamed(m, args[0], args[1])?;
    m.list(&variables).map(|list| m.unify(args[2], list) && m.unify(args[3], renamed))
}

fn enter_forall(m: &mut Machine, args: &[Word]) -> Result<bool> {
    prepare(m, Waking::Constraints)?;
    let outer = scopes::enter(m);
    // The result's variable is older than the scope, and must not wake.
    m.assign_cell(args[1].addr(), outer);
    Ok(true)
}

fn new_constants(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut rest = args[0];
    while let Some((variable, others)) = rest.as_cons() {
        let constant = scopes::new_constant(m)?;
        m.assign_cell(variable.addr(), constant.into());
        rest = others;
    }
    Ok(true)
}

fn leave_forall(m: &mut Machine, args: &[Word]) -> Result<bool> {
    scopes::leave(m, args[0]);
    Ok(true)
}
