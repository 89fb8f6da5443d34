% Declaring and inspecting predicates, records, flags and global variables.

:- meta_predicate
    asserta(:), assertz(:), assert(:), retract(:), retractall(:), clause(:, ?), abolish(:), abolish(:, +),
    dynamic(:), discontiguous(:), multifile(:), current_predicate(:), current_predicate(?, :),
    predicate_property(:, ?).

%! abolish(Name, Arity): The same as abolish(Name/Arity).
abolish(Name, Arity) :- abolish(user:(Name/Arity)).

%! dynamic(Indicators): Declares predicates whose clauses may change. Takes a list or a comma sequence.
dynamic(Indicators) :-
    (   '$indicator_in'(Indicators, user, Indicator), '$declare_dynamic'(Indicator), fail
    ;   true
    ).

%! discontiguous(Indicators): Declares that the clauses of predicates need not be together.
discontiguous(Indicators) :-
    (   '$indicator_in'(Indicators, user, Indicator), '$declare_stored'(Indicator), fail
    ;   true
    ).

%! multifile(Indicators): Declares that the clauses of predicates may come from several files.
multifile(Indicators) :-
    (   '$indicator_in'(Indicators, user, Indicator), '$declare_multifile'(Indicator), fail
    ;   true
    ).

% Each item of a declaration, with its module.
'$indicator_in'(Items, Module, Indicator) :-
    '$refuse_cycles'(Items),
    '$declared_item'(Items, Module, Indicator).

'$refuse_cycles'(Term) :-
    ( acyclic_term(Term) -> true ; throw(error(representation_error(acyclic_term), _)) ).

'$declared_item'(Item, Module, Indicator) :-
    (   var(Item) -> Indicator = Item
    ;   Item == [] -> fail
    ;   Item = Inner:Rest, atom(Inner) -> '$declared_item'(Rest, Inner, Indicator)
    ;   ( Item = [First|Rest] ; Item = (First, Rest) )
    ->  ( '$declared_item'(First, Module, Indicator) ; '$declared_item'(Rest, Module, Indicator) )
    ;   Indicator = Module:Item
    ).

%! current_predicate(Indicator): Name/Arity is a predicate that the program defines.
current_predicate(Qualified) :-
    '$open_module'(Qualified, user, Outer, Indicator),
    (   '$is_swi', nonvar(Indicator), Indicator = Symbol//Written
    ->  ( var(Written) -> current_predicate(user:(Outer:Symbol/All)), All >= 2, Written is All - 2
        ; All is Written + 2, current_predicate(user:(Outer:Symbol/All))
        )
    ;   Indicator = QualifiedName/Arity,
        '$open_module'(QualifiedName, Outer, Module, Name),
        ( var(Name) -> true ; atom(Name) ),
        ( var(Arity) -> true ; integer(Arity), Arity >= 0 )
    ->  '$visible_predicate'(Module, Name, Arity)
    ;   throw(error(type_error(predicate_indicator, Indicator), context(current_predicate/1, _)))
    ).

%! current_predicate(Name, Head): Head is the most general goal of a predicate of the program that is called Name.
current_predicate(Name, Qualified) :-
    '$open_module'(Qualified, user, Module, Head),
    (   var(Head)
    ->  '$own_predicate'(Module, Name, Arity),
        functor(Head, Name, Arity)
    ;   functor(Head, Name, Arity),
        '$visible_predicate'(Module, Name, Arity)
    ).

% The swi dialect also finds a predicate of the system that is named in full.
'$visible_predicate'(Module, Name, Arity) :-
    (   '$is_swi'
    ->  (   ( var(Module) ; var(Name) ; var(Arity) ) -> '$own_predicate'(Module, Name, Arity)
        ;   '$own_predicates'(Module, Name, Arity, [_]) -> true
        ;   Arity =< 16, functor(Head, Name, Arity), '$predicate_properties'(Module:Head, defined, _), \+ '$is_generic'(Name, Arity)
        )
    ;   '$own_predicate'(Module, Name, Arity)
    ).

'$own_predicate'(Module, Name, Arity) :-
    '$own_predicates'(Module, Name, Arity, Found),
    ( Found = [Only] -> Only = Module-Name/Arity ; member(Module-Name/Arity, Found) ).

% Takes off the module prefixes. The module may be unbound.
'$open_module'(Term, Default, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest, ( var(Inner) -> true ; atom(Inner) )
    ->  ( nonvar(Rest), Rest = _:_ -> '$refuse_cycles'(Rest) ; true ),
        '$open_module'(Rest, Inner, Module, Plain)
    ;   Module = Default, Plain = Term
    ).

%! predicate_property(Head, Property): Property is defined, visible, dynamic, static, built_in, system, number_of_clauses(N), imported_from(Module) or meta_predicate(Spec). The swi dialect adds interpreted, foreign, iso, ssu, tabled, file(File), number_of_rules(N) and implementation_module(Module).
predicate_property(Qualified, Property) :-
    '$open_module'(Qualified, user, Module, Head),
    (   nonvar(Head), nonvar(Module) -> true
    ;   current_predicate(_, Module:Head)
    ),
    callable(Head),
    '$predicate_properties'(Module:Head, Property, Properties),
    (   var(Property) -> member(Property, Properties)
    ;   memberchk(Property, Properties) -> true
    ;   '$is_swi' -> Property = file(File), once(source_file(Module:Head, File))
    ).

:- dynamic('$recorded'/3).

%! recorda(Key, Term): Records a copy of Term before the others under Key.
recorda(Key, Term) :- recorda(Key, Term, _).

%! recorda(Key, Term, Reference): As recorda/2, giving a reference for erase/1.
recorda(Key, Term, Reference) :-
    '$new_record'(Key, Reference, General, Number),
    asserta('$recorded'(General, Number, Term)).

%! recordz(Key, Term): Records a copy of Term after the others under Key.
recordz(Key, Term) :- recordz(Key, Term, _).

%! recordz(Key, Term, Reference): As recordz/2, giving a reference for erase/1.
recordz(Key, Term, Reference) :-
    '$new_record'(Key, Reference, General, Number),
    assertz('$recorded'(General, Number, Term)).

%! recorded(Key, Term): Term is recorded under Key. Of a compound key, only the name and arity count.
recorded(Key, Term) :- recorded(Key, Term, _).

%! recorded(Key, Term, Reference): As recorded/2, with the record's reference.
recorded(Key, Term, '$record'(Number)) :-
    ( var(Key) -> General = Key ; '$record_key'(Key, General) ),
    '$recorded'(General, Number, Term).

%! current_key(Key): Key has records.
current_key(Key) :- findall(Known, '$recorded'(Known, _, _), All), distinct(Key, member(Key, All)).

%! erase(Reference): Removes a record or a clause.
erase(Reference) :-
    (   var(Reference) -> throw(error(instantiation_error, context(erase/1, _)))
    ;   Reference = '$record'(Number), integer(Number)
    ->  (   retract('$recorded'(_, Number, _)) -> true
        ;   '$erased_before'(Reference)
        )
    ;   '$erase_clause'(Reference) -> true
    ;   '$erased_before'(Reference)
    ).

'$erased_before'(Reference) :- \+ '$is_swi', throw(error(existence_error(db_reference, Reference), context(erase/1, _))).

%! instance(Reference, Term): Term is the record, or the clause `Head :- Body`, that Reference refers to.
instance(Reference, Term) :-
    (   Reference = '$record'(Number) -> integer(Number), '$recorded'(_, Number, Term), !
    ;   Reference = '$clause'(_, _), '$referred_clause'(Reference, _, Head, Body), Term = (Head :- Body)
    ).

'$new_record'(Key, Reference, General, Number) :-
    '$record_key'(Key, General),
    (   var(Reference) -> Reference = '$record'(Number)
    ;   throw(error(uninstantiation_error(Reference), _))
    ),
    flag('$records', Number, Number + 1).

'$record_key'(Key, General) :-
    functor(Key, Name, Arity),
    functor(General, Name, Arity).

%! flag(Key, Old, New): Old is the value of a flag, at first 0. It becomes New, which is evaluated unless it is an atom.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

%! gensym(Base, Atom): Atom is Base followed by the next number, counting from 1.
gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atomic_list_concat([Base, Number], Atom).

%! reset_gensym(Base): Makes gensym/2 count from 1 again.
reset_gensym(Base) :-
    atom_concat('$gensym ', Base, Key),
    set_flag(Key, 0).

%! nb_current(Name, Value): Name is a global variable that has this value.
nb_current(Name, Value) :-
    '$global_variables'(Name, Pairs),
    member(Name-Value, Pairs).
