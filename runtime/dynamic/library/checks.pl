% Raising the standard errors, checking types, and aids to debugging.

%! instantiation_error(Culprit): Raises that error. Culprit is ignored.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%! uninstantiation_error(Culprit): Raises that error.
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

%! type_error(Type, Culprit): Raises that error.
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).

%! domain_error(Domain, Culprit): Raises that error.
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(Kind, Culprit): Raises that error.
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).

%! existence_error(Kind, Culprit, Place): Raises that error.
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).

%! permission_error(Action, Kind, Culprit): Raises that error.
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).

%! representation_error(Limit): Raises that error.
representation_error(Limit) :- throw(error(representation_error(Limit), _)).

%! resource_error(Resource): Raises that error.
resource_error(Resource) :- throw(error(resource_error(Resource), _)).

%! syntax_error(Description): Raises that error.
syntax_error(Description) :- throw(error(syntax_error(Description), _)).

% The library's commonest checks, which spare a program the whole of must_be/2.
'$must_be_integer'(Term) :- ( integer(Term) -> true ; '$not_of_type'(Term, integer, Term) ).

'$must_be_list'(Term) :- '$skip_list'(_, Term, End), ( End == [] -> true ; '$not_of_type'(End, list, Term) ).

'$not_of_type'(Part, Type, Term) :- ( var(Part) -> instantiation_error(Term) ; type_error(Type, Term) ).

%! must_be(Type, Term): Raises the fitting error unless `is_of_type(Type, Term)` holds.
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; '$reject'(Type, Term) ).

'$reject'(var, Term) :- !, uninstantiation_error(Term).
'$reject'(ground, Term) :- !, instantiation_error(Term).
'$reject'(_, Term) :- var(Term), !, instantiation_error(Term).
'$reject'(Type, Term) :-
    '$item_type'(Type, ItemType),
    !,
    '$must_be_list'(Term),
    member(Item, Term),
    \+ is_of_type(ItemType, Item),
    '$reject'(ItemType, Item).
'$reject'(Type, Term) :-
    (   '$is_swi'
    ->  (   Type == cyclic -> domain_error(cyclic_term, Term)
        ;   Type == acyclic -> domain_error(acyclic_term, Term)
        ;   Type == list_or_partial_list -> type_error(list, Term)
        ;   type_error(Type, Term)
        )
    ).
'$reject'(Type, Term) :- ( Type = oneof(_) ; Type == acyclic ; Type == cyclic ), !, domain_error(Type, Term).
'$reject'(between(Low, High), Term) :-
    !,
    ( integer(Low), integer(High) -> must_be(integer, Term) ; must_be(number, Term) ),
    domain_error(between(Low, High), Term).
'$reject'(boolean, Term) :- !, type_error(bool, Term).
'$reject'(Type, Term) :- type_error(Type, Term).

'$item_type'(list, any).
'$item_type'(proper_list, any).
'$item_type'(list(Type), Type).
'$item_type'(chars, char).
'$item_type'(codes, code).

%! is_of_type(Type, Term): Term has a type such as `integer`, `nonneg`, `boolean`, `list(Type)` or `oneof(List)`.
is_of_type(Type, Term) :- ( var(Type) -> instantiation_error(Type) ; '$has_type'(Type, Term) ).

'$has_type'(any, _) :- !.
'$has_type'(var, X) :- !, var(X).
'$has_type'(nonvar, X) :- !, nonvar(X).
'$has_type'(ground, X) :- !, ground(X).
'$has_type'(acyclic, X) :- !, acyclic_term(X).
'$has_type'(cyclic, X) :- !, cyclic_term(X).
'$has_type'(atom, X) :- !, atom(X).
'$has_type'(symbol, X) :- !, atom(X).
'$has_type'(atomic, X) :- !, atomic(X).
'$has_type'(constant, X) :- !, atomic(X).
'$has_type'(callable, X) :- !, callable(X).
'$has_type'(compound, X) :- !, compound(X).
'$has_type'(number, X) :- !, number(X).
'$has_type'(float, X) :- !, float(X).
'$has_type'(integer, X) :- !, integer(X).
'$has_type'(rational, X) :- !, integer(X).
'$has_type'(nonneg, X) :- !, integer(X), X >= 0.
'$has_type'(positive_integer, X) :- !, integer(X), X > 0.
'$has_type'(negative_integer, X) :- !, integer(X), X < 0.
'$has_type'(between(Low, High), X) :-
    !,
    ( integer(Low), integer(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( High == infinite -> true ; X =< High ).
'$has_type'(boolean, X) :- !, ( X == true -> true ; X == false ).
'$has_type'(bool, X) :- !, '$has_type'(boolean, X).
'$has_type'(oneof(Choices), X) :- !, nonvar(X), \+ \+ memberchk(X, Choices).
'$has_type'(pair, X) :- !, nonvar(X), X = _-_.
'$has_type'(char, X) :- !, atom(X), atom_length(X, 1).
'$has_type'(code, X) :- !, integer(X), X >= 0, X =< 0x10ffff.
'$has_type'(string, X) :- !, string(X).
'$has_type'(stream, X) :- !, is_stream(X).
'$has_type'(text, X) :- !, ( atom(X) -> true ; string(X) -> true ; '$has_type'(chars, X) -> true ; '$has_type'(codes, X) ).
'$has_type'(assoc, X) :- !, is_assoc(X).
'$has_type'(list_or_partial_list, X) :- !, '$skip_list'(_, X, End), ( var(End) -> true ; End == [] ).
'$has_type'(Type, X) :-
    (   '$item_type'(Type, ItemType) -> is_list(X), \+ ( member(Item, X), \+ is_of_type(ItemType, Item) )
    ;   '$is_swi', '$is_own_type'(Type) -> once(error:has_type(Type, X))
    ;   existence_error(type, Type)
    ).

'$is_own_type'(Type) :- '$own_predicates'(_, has_type, 2, Found), memberchk(error-_, Found), \+ \+ clause(error:has_type(Type, _), _).

:- meta_predicate assertion(0).
%! assertion(Goal): Raises `assertion_failed(Goal)` if Goal fails. Binds nothing.
assertion(Goal) :-
    (   \+ \+ Goal -> true
    ;   '$is_swi' -> '$open_module'(Goal, user, Module, Plain), throw(error(assertion_error(fail, Module:Plain), _))
    ;   throw(error(assertion_failed(Goal), _))
    ).

:- dynamic '$debug_topic'/1.

%! debug(Topic): Turns on the messages of `debug/3` for Topic.
debug(Topic) :- nodebug(Topic), assertz(system:'$debug_topic'(Topic)).

%! nodebug(Topic): Turns them off.
nodebug(Topic) :- retractall(system:'$debug_topic'(Topic)).

%! debugging(Topic): The messages for Topic are on.
debugging(Topic) :- '$debug_topic'(Topic).

:- meta_predicate debug(+, +, :).
%! debug(Topic, Format, Arguments): Writes a line to standard error as `format/2` would, if Topic is on.
debug(Topic, Format, Arguments) :-
    (   \+ '$debug_topic'(Topic) -> true
    ;   write(user_error, '% '), format(user_error, Format, Arguments), nl(user_error)
    ).
