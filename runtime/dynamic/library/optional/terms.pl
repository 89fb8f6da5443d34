% More for terms and goals: library(terms), library(varnumbers) and library(prolog_code).

:- meta_predicate
    mapsubterms_var(2, ?, ?), foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -).

%! numbervars(Term, Start, End, Options): As numbervars/3. With `singletons(true)`, those become `'$VAR'('_')`. `functor_name(Name)` replaces `'$VAR'`, and `attvar(skip)` leaves attributed variables.
numbervars(Term, Start, End, Options) :-
    '$must_be_integer'(Start),
    '$typed_option'(functor_name(Name), Options, '$VAR', atom),
    (   option(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons), Anonymous =.. [Name, '_'], maplist(=(Anonymous), Singletons)
    ;   true
    ),
    term_variables(Term, All), ( option(attvar(skip), Options) -> exclude(attvar, All, Variables) ; Variables = All ),
    foldl('$number_variable'(Name), Variables, Start, End).

'$number_variable'(Name, Variable, Number, Next) :- Variable =.. [Name, Number], Next is Number + 1.

%! var_number(Term, Number): Term is `'$VAR'(Number)`.
var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

%! varnumbers(Term, Start, Copy): Copy has a variable for each `'$VAR'(N)` from Start on. varnumbers/2 starts at 0.
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).
varnumbers(Term, Start, Copy) :- '$restore_variables'(Start, Term, Copy, _).

%! varnumbers_names(Term, Copy, Bindings): The same for every `'$VAR'(Name)`, giving each Name=Variable.
varnumbers_names(Term, Copy, Bindings) :-
    '$restore_variables'(any, Term, Copy, Known), assoc_to_list(Known, Pairs), maplist('$pair_as_binding', Pairs, Bindings).

'$pair_as_binding'(Name-Variable, Name=Variable).

'$restore_variables'(Start, Term, Copy, Known) :- must_be(acyclic, Term), foldsubterms('$restore_variable'(Start), Term, Copy, t, Known).

'$restore_variable'(Start, '$VAR'(Name), Variable, Known, More) :-
    ( Start == any -> true ; integer(Name), Name >= Start ),
    ( get_assoc(Name, Known, Variable) -> More = Known ; put_assoc(Name, Known, Variable, More) ).

%! max_var_number(Term, Least, Max): Max is the largest of Least and each N of a `'$VAR'(N)` in Term.
max_var_number(Term, Least, Max) :- foldsubterms('$larger_variable', Term, Least, Max).

'$larger_variable'('$VAR'(Number), Best, Max) :- integer(Number), Max is max(Best, Number).

%! foldsubterms(Goal, Term, Mapped, State, Final): As mapsubterms/3, threading a state. Variables are not offered. foldsubterms/4 makes no new term.
foldsubterms(Goal, Term, State, Final) :- foldsubterms('$fold_only'(Goal), Term, _, State, Final).
foldsubterms(Goal, Term, Mapped, State, Final) :- '$fold_subterms'([Term], Goal, [Mapped], State, Final).

'$fold_only'(Goal, Term, Term, State, Next) :- call(Goal, Term, State, Next).

'$fold_subterms'([], _, [], Final, Final).
'$fold_subterms'([Term|Terms], Goal, [Mapped|Rest], State, Final) :-
    (   nonvar(Term), call(Goal, Term, Replacement, State, Next) -> Mapped = Replacement
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments), '$fold_subterms'(Arguments, Goal, New, State, Next),
        compound_name_arguments(Mapped, Name, New)
    ;   Mapped = Term, Next = State
    ),
    '$fold_subterms'(Terms, Goal, Rest, Next, Final).

%! mapsubterms_var(Goal, Term, Mapped): As mapsubterms/3, and variables are offered in either dialect.
mapsubterms_var(Goal, Term, Mapped) :- '$map_subterms'([Term], Goal, [Mapped]).

%! same_functor(Left, Right, Name, Arity): Both terms have this name and arity. same_functor/3 gives only the arity, and same_functor/2 neither.
same_functor(Left, Right) :- same_functor(Left, Right, _, _).
same_functor(Left, Right, Arity) :- same_functor(Left, Right, _, Arity).
same_functor(Left, Right, Name, Arity) :-
    ( nonvar(Right) -> functor(Right, Name, Arity), functor(Left, Name, Arity) ; functor(Left, Name, Arity), functor(Right, Name, Arity) ).

%! term_subsumer(Left, Right, General): The most specific term of which both are instances.
term_subsumer(Left, Right, General) :- '$generalise'(Left, Right, Found, t, _), General = Found.

'$generalise'(Left, Right, General, Known, More) :-
    (   Left == Right -> General = Left, More = Known
    ;   compound(Left), compound(Right), Left =.. [Name|Lefts], Right =.. [Name|Rights], same_length(Lefts, Rights)
    ->  foldl('$generalise', Lefts, Rights, Arguments, Known, More), General =.. [Name|Arguments]
    ;   get_assoc(Left-Right, Known, General) -> More = Known
    ;   put_assoc(Left-Right, Known, General, More)
    ).

%! term_size(Term, Cells): The words that the structures of Term take, counting a shared part each time.
term_size(Term, Cells) :-
    must_be(acyclic, Term), aggregate_all(sum(Arity + 1), ( sub_term(Part, Term), compound(Part), functor(Part, _, Arity) ), Cells).

%! nonground(Term, Variable): The first variable of Term.
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

%! is_most_general_term(Term): Term is an atom, or its arguments or items are different variables.
is_most_general_term(Term) :-
    ( is_list(Term) -> Parts = Term ; callable(Term), Term =.. [_|Parts] ), term_variables(Parts, Variables), Variables == Parts.

%! variant_sha1(Term, Hash): An atom of 40 hexadecimal digits that is the same for all variants of Term.
variant_sha1(Term, Hash) :-
    must_be(acyclic, Term), '$name_variables'(Term, Names),
    format(codes(Codes), '~W', [Term, [quoted(true), ignore_ops(true), variable_names(Names)]]), '$digest'(sha1, Codes, Hash).

%! nb_linkarg(Position, Term, Value): As nb_setarg/3, but what Value has of earlier lasting terms is not copied again.
nb_linkarg(Position, Term, Value) :- nb_setarg(Position, Term, []), '$set_mutable_arg'(Position, Term, Value).

%! nb_linkval(Name, Value): The same as nb_setval/2.
nb_linkval(Name, Value) :- nb_setval(Name, Value).

%! comma_list(Conjunction, Goals): The goals of a conjunction, in either direction. semicolon_list/2 is for a disjunction.
comma_list(Conjunction, Goals) :- '$operand_list'(',', Conjunction, Goals).
semicolon_list(Disjunction, Goals) :- '$operand_list'(;, Disjunction, Goals).

'$operand_list'(Name, Whole, Goals) :-
    ( var(Whole), is_list(Goals) -> '$join_operands'(Goals, Name, Whole) ; '$operands'(Name, Whole, Found, []), Goals = Found ).

'$join_operands'([Goal|Goals], Name, Whole) :-
    ( Goals == [] -> Whole = Goal ; Whole =.. [Name, Goal, Rest], '$join_operands'(Goals, Name, Rest) ).

'$operands'(Name, Whole) -->
    ( { compound(Whole), Whole =.. [Name, Left, Right] } -> '$operands'(Name, Left), '$operands'(Name, Right) ; [Whole] ).

%! mkconj(Left, Right, Both): The conjunction, without a needless `true`. mkdisj/3 leaves `false` out of a disjunction.
mkconj(Left, Right, Both) :-
    (   Left == true -> Both = Right
    ;   Right == true -> Both = Left
    ;   nonvar(Left), Left = (First, Others) -> mkconj(Others, Right, Rest), Both = (First, Rest)
    ;   Both = (Left, Right)
    ).
mkdisj(Left, Right, Either) :-
    (   ( Left == false ; Left == fail ) -> Either = Right
    ;   ( Right == false ; Right == fail ) -> Either = Left
    ;   nonvar(Left), Left = (First ; Others) -> mkdisj(Others, Right, Rest), Either = (First ; Rest)
    ;   Either = (Left ; Right)
    ).

%! pi_head(Indicator, Head): Head is the most general goal of Name/Arity or Name//Arity, in either direction.
pi_head(Indicator, Head) :-
    (   \+ \+ ( nonvar(Indicator), Indicator = _:_ ; nonvar(Head), Head = _:_ )
    ->  Indicator = Module:Plain, Head = Module:Goal, pi_head(Plain, Goal)
    ;   nonvar(Indicator), Indicator = Name//Written -> Arity is Written + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

%! head_name_arity(Head, Name, Arity): As functor/3, where Head and Name may have a module.
head_name_arity(Head, Name, Arity) :-
    (   \+ \+ ( nonvar(Head), Head = _:_ ; nonvar(Name), Name = _:_ ) -> Head = Module:Goal, Name = Module:Plain, functor(Goal, Plain, Arity)
    ;   functor(Head, Name, Arity)
    ).

%! most_general_goal(Goal, General): General is Goal with new variables as arguments.
most_general_goal(Goal, General) :- head_name_arity(Goal, Name, Arity), head_name_arity(General, Name, Arity).

%! extend_goal(Goal, Arguments, Extended): Adds arguments to a goal.
extend_goal(Goal, Arguments, Extended) :-
    (   var(Goal) -> Extended =.. [call, Goal|Arguments]
    ;   Goal = Module:Plain -> Extended = Module:Longer, '$extend_plain_goal'(Plain, Arguments, Longer)
    ;   '$extend_plain_goal'(Goal, Arguments, Extended)
    ).

'$extend_plain_goal'(Goal, Arguments, Extended) :- Goal =.. Parts, append(Parts, Arguments, All), Extended =.. All.

%! is_control_goal(Goal): Goal is made with `,`, `;`, `->`, `*->` or `\+`.
is_control_goal(Goal) :- nonvar(Goal), \+ \+ memberchk(Goal, [(_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), \+ _]).

%! is_predicate_indicator(Term): Term is Name/Arity or Name//Arity, perhaps with a module.
is_predicate_indicator(Term) :-
    ground(Term),
    (   Term = Module:Plain -> atom(Module), is_predicate_indicator(Plain)
    ;   ( Term = Name/Arity -> true ; Term = Name//Arity ), atom(Name), integer(Arity), Arity >= 0
    ).

%! nth_integer_root_and_remainder(N, Integer, Root, Remainder): Integer is `Root^N + Remainder`, with Root as far from 0 as can be.
nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N), '$must_be_integer'(Integer), Size is abs(Integer),
    (   Integer < 0, N mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Size =:= 0 -> Found = 0
    ;   Guess is 1 << (msb(Size) // N + 1), '$root_below'(Guess, N, Size, Found)
    ),
    Root is sign(Integer) * Found, Remainder is Integer - Root ^ N.

'$root_below'(Guess, N, Size, Root) :-
    Next is ((N - 1) * Guess + Size // Guess ^ (N - 1)) // N, ( Next < Guess -> '$root_below'(Next, N, Size, Root) ; Root = Guess ).

%! float_class(Float, Class): Class is `nan`, `infinite`, `zero`, `subnormal` or `normal`.
float_class(Float, Class) :-
    must_be(float, Float),
    (   Float =\= Float -> Class = nan
    ;   ( Float =:= inf ; Float =:= -inf ) -> Class = infinite
    ;   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   Class = normal
    ).

%! current_arithmetic_function(Head): Head has the name and arity of an evaluable functor.
current_arithmetic_function(Qualified) :-
    strip_module(Qualified, _, Head), callable(Head), functor(Head, Name, Arity),
    length(Ones, Arity), maplist(=(1), Ones), Expression =.. [Name|Ones],
    catch(_ is Expression, error(Formal, _), Formal \= type_error(evaluable, _)).

%! arithmetic_expression_value(Expression, Value): The same as `Value is Expression`.
arithmetic_expression_value(Expression, Value) :- Value is Expression.

%! rational(Term, Numerator, Denominator): Term is the integer Numerator, and Denominator is 1.
rational(Term, Term, 1) :- integer(Term).
