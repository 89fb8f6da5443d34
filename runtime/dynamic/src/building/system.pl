% What the engine of a build has in place of the system's own predicates, and beside them. Every clause is a rule.

'$attempt'(Goal, Result) :- call(Goal), !, '$suspend'(solved(Result)).

'$ask_loader'(Request) :-
    ( '$suspend'(asks(Request)) ; '$reply'(Reply) ),
    !,
    ( Reply = throw(Ball) -> throw(Ball) ; Reply == true ).

op(Priority, Type, Names) :- '$ask_loader'(op(Priority, Type, Names)).

compile_predicates(Indicators) :- '$ask_loader'(static(Indicators)).

'$declare_dynamic'(Indicator) :- '$declare'(dynamic(Indicator)).
'$declare_stored'(Indicator) :- '$declare'(discontiguous(Indicator)).
'$declare_multifile'(Indicator) :- '$declare'(multifile(Indicator)).

'$declare'(Directive) :- arg(1, Directive, Indicator), '$indicated'(Indicator, _, _, _), '$ask_loader'(declare(Directive)).

current_prolog_flag(Flag, Value) :-
    (   ( var(Flag) ; memberchk(Flag, [argv, os_argv, executable, pid, stack_limit]) ) -> '$look'
    ;   true
    ),
    '$unguarded':current_prolog_flag(Flag, Value).

open(File, Mode, Stream) :- open(File, Mode, Stream, []).
open(File, Mode, Stream, Options) :- '$open'(File, Mode), '$unguarded':open(File, Mode, Stream, Options).
see(Source) :- '$open'(Source, read), '$unguarded':see(Source).

'$seeking_source'(Goal) :- '$seek_source'(true), ( call(Goal) -> Found = true ; true ), '$seek_source'(false), Found == true.

'$clauses_left'(Module:Head, Clauses) :-
    (   Module == system -> findall((Head :- Body), system:clause(system:Head, Body), Clauses)
    ;   findall((Head :- Body), system:'$stored_clause'(Module:Head, Body), Clauses)
    ).

'$globals_left'(Keys, Goals) :- sort(Keys, Sorted), findall(Goal, system:'$global_left'(Sorted, Goal), Goals).

'$global_left'(Keys, Goal) :-
    member(Key, Keys),
    (   Key = flag(Name) -> get_flag(Name, Value), Goal = set_flag(Name, Value)
    ;   Key = variable(Name), '$global_variables'(Name, [_-Value]), Goal = nb_setval(Name, Value)
    ).

% A reference would mean nothing to the started program, so only a hook may use one.
assert(Clause, Reference) :- assertz(Clause, Reference).
asserta(Clause, Reference) :- '$stir', '$unguarded':asserta(Clause, Reference), '$changed'(asserta(Clause)).
assertz(Clause, Reference) :- '$stir', '$unguarded':assertz(Clause, Reference), '$changed'(assertz(Clause)).

'$erase_clause'(Reference) :-
    '$referred_clause'(Reference, Module, Head, Body),
    '$unguarded':'$erase_clause'(Reference),
    '$changed'(retract(Module:(Head :- Body))).
