% Modules.

:- meta_predicate context_module(:), @(:, +), export(:), thread_local(:), dynamic(:, +).
:- meta_predicate meta_predicate(:), table(:), module_transparent(:).

%! context_module(Module): The module of the clause that has this goal, or of its caller if that clause is `module_transparent`.
context_module(Qualified) :- '$open_module'(Qualified, user, Context, Module), Module = Context.

%! @(Goal, Module): Calls Goal, whose meta-arguments belong to Module.
@(Qualified, Context) :-
    must_be(atom, Context),
    '$open_module'(Qualified, user, Module, Goal),
    must_be(callable, Goal),
    (   predicate_property(Module:Goal, meta_predicate(Spec))
    ->  Goal =.. [Name|Arguments], Spec =.. [_|Kinds],
        maplist('$in_context'(Context), Kinds, Arguments, Passed),
        Called =.. [Name|Passed]
    ;   Called = Goal
    ),
    call(Module:Called).

'$in_context'(Context, Kind, Argument, Passed) :- ( Kind == (?) -> Passed = Argument ; Passed = Context:Argument ).

%! current_module(Module): Module is `user`, `system`, or one that a file declares or that has a predicate.
current_module(Module) :-
    '$own_predicates'(Module, _, _, Found),
    findall(Name, ( member(Name-_, Found) ; '$load_fact'(module(Name, _)) ), Names),
    sort([user, system|Names], Modules),
    (   var(Module) -> member(Module, Modules)
    ;   memberchk(Module, Modules) -> true
    ;   '$is_library'(library(Module))
    ).

%! module_property(Module, Property): Property is class(user), file(Path) or exports(Indicators), of a module that a file declares.
module_property(Module, Property) :-
    findall(Module-Text, '$load_fact'(module(Module, Text)), All),
    sort(All, Declared),
    member(Module-Path, Declared),
    atom_string(File, Path),
    findall(Name/Arity, '$load_fact'(exports(Name, Arity, Module)), Listed),
    list_to_set(Listed, Exports),
    Properties = [class(user), file(File), exports(Exports)],
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

%! import(Indicator): Lets the module of the file that is being loaded call `Module:Name/Arity` by its name.
import(Indicator) :-
    ( prolog_load_context(module, Module) -> true ; Module = user ),
    '$open_module'(Indicator, Module, Home, Plain),
    '$declare_in_file'(import, Module:[Home:Plain]).

%! export(Indicators): Adds to the exports of the module that is being loaded.
export(Indicators) :- '$declare_in_file'(export, Indicators).

%! thread_local(Indicators): The same as dynamic/1, since there is one thread.
thread_local(Indicators) :- dynamic(user:Indicators).

%! dynamic(Indicators, Options): As dynamic/1. The options are ignored.
dynamic(Indicators, _) :- dynamic(user:Indicators).

meta_predicate(Heads) :- '$declare_in_file'(meta_predicate, Heads).
table(Indicators) :- '$declare_in_file'(table, Indicators).
module_transparent(Indicators) :- '$declare_in_file'(module_transparent, Indicators).

'$declare_in_file'(Name, Qualified) :-
    '$open_module'(Qualified, user, Module, Argument),
    Directive =.. [Name, Argument],
    ( '$ask_loader'(declare(Module:Directive)) -> true ; '$raise'(permission_error(declare, outside_a_file, Directive)) ).
