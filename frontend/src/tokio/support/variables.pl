% Temporal terms. Each stands for one value at every tick from now on, and is one of these:
%
%   a variable           nothing is known yet
%   '$t'(Now, Rest)      the value at this tick, and the temporal term for the later ones
%   '$c'(Value)          the same value at every tick
%   '$goal'(Code, Term)  Term, with the code that runs it as a goal
%   '$f'(Kind, Term)     Term, which is a function that functions.pl evaluates
%   an atom or a number  itself at every tick
%   any other structure  that structure around the values of its arguments

% split(Term, Now, Rest): the value at this tick, and the temporal term for the later ones.
split('$t'(Value, Later), Now, Rest) :- !, Now = Value, Rest = Later.
split(Term, Now, Rest) :- atomic(Term), !, Now = Term, Rest = Term.
split(Term, Now, Rest) :- Term = '$c'(Value), !, Now = Value, Rest = Term.
split(Term, Now, Rest) :- split_structure(Term, Now, Rest).

split_structure([Item|Items], Now, Rest) :- !,
    Now = [ItemNow|ItemsNow], Rest = [ItemRest|ItemsRest],
    split(Item, ItemNow, ItemRest), split(Items, ItemsNow, ItemsRest).
split_structure('$goal'(Code, Term), Now, Rest) :- !,
    Rest = '$goal'(CodeRest, TermRest), split(Code, _, CodeRest), split(Term, Now, TermRest).
split_structure('$f'(Kind, Term), Now, Rest) :- !, Rest = '$f'(Kind, TermRest), split(Term, Now, TermRest).
split_structure(Term, Now, Rest) :-
    functor(Term, Name, Arity), functor(Now, Name, Arity), functor(Rest, Name, Arity),
    split_arguments(Arity, Term, Now, Rest).

split_arguments(0, _, _, _) :- !.
split_arguments(Index, Term, Now, Rest) :-
    arg(Index, Term, Argument), arg(Index, Now, ArgumentNow), arg(Index, Rest, ArgumentRest),
    split(Argument, ArgumentNow, ArgumentRest),
    Before is Index - 1, split_arguments(Before, Term, Now, Rest).

% shape(Term, Shape): a term with the principal functor of this tick's value, for choosing a clause.
shape(Term, Shape) :- var(Term), !, Shape = Term.
shape('$t'(Now, _), Shape) :- !, Shape = Now.
shape('$c'(Value), Shape) :- !, Shape = Value.
shape('$goal'(_, Term), Shape) :- !, ( Term = '$c'(Value) -> Shape = Value ; Shape = Term ).
shape('$f'(_, Term), Shape) :- !, Shape = Term.
shape(Term, Term).

% hold(Term, Value): Term has this value at every tick.
hold(Term, Value) :- var(Term), !, ( atomic(Value) -> Term = Value ; Term = '$c'(Value) ).
hold('$t'(Now, Rest), Value) :- !, Now = Value, hold(Rest, Value).
hold('$c'(Held), Value) :- !, Held = Value.
hold('$goal'(_, Term), Value) :- !, hold(Term, Value).
hold('$f'(_, Term), Value) :- !, hold(Term, Value).
hold([Item|Items], Value) :- !, Value = [First|Others], hold(Item, First), hold(Items, Others).
hold(Term, Value) :- atomic(Term), !, Term = Value.
hold(Term, Value) :- functor(Term, Name, Arity), functor(Value, Name, Arity), hold_arguments(Arity, Term, Value).

hold_arguments(0, _, _) :- !.
hold_arguments(Index, Term, Value) :-
    arg(Index, Term, Argument), arg(Index, Value, Held), hold(Argument, Held),
    Before is Index - 1, hold_arguments(Before, Term, Value).

% unify(Left, Right): the two have the same value at every tick.
unify(Left, Right) :- var(Left), !, Left = Right.
unify(Left, Right) :- var(Right), !, Left = Right.
unify('$c'(Value), Right) :- !, hold(Right, Value).
unify('$t'(Now, Rest), Right) :- !, split_evaluating(Right, Now, RightRest), unify(Rest, RightRest).
unify('$goal'(_, Term), Right) :- !, unify(Term, Right).
unify('$f'(Kind, Term), Right) :- !, ( Right = '$t'(_, _) -> unify(Right, '$f'(Kind, Term)) ; unify(Term, Right) ).
unify(Left, Right) :- atomic(Left), !, hold(Right, Left).
unify(Left, Right) :- unify_structure(Right, Left).

unify_structure('$c'(Value), Structure) :- !, hold(Structure, Value).
unify_structure('$t'(Now, Rest), Structure) :- !, split(Structure, Now, Later), unify(Rest, Later).
unify_structure('$goal'(_, Term), Structure) :- !, unify(Term, Structure).
unify_structure('$f'(_, Term), Structure) :- !, unify(Term, Structure).
unify_structure([Item|Items], Structure) :- !, Structure = [First|Others], unify(Item, First), unify(Items, Others).
unify_structure(Term, Structure) :-
    functor(Structure, Name, Arity), functor(Term, Name, Arity), unify_arguments(Arity, Term, Structure).

unify_arguments(0, _, _) :- !.
unify_arguments(Index, Left, Right) :-
    arg(Index, Left, LeftArgument), arg(Index, Right, RightArgument), unify(LeftArgument, RightArgument),
    Before is Index - 1, unify_arguments(Before, Left, Right).

% raise(Interval, Place, Formal): an error of the goal at Place. For no_value(Ahead), Place also names a variable that
% has no value so many ticks from now.
raise('$sub_begin'(Now, _, _, _, _), Place, no_value(Ahead)) :- !,
    Tick is Now + Ahead,
    system:format(atom(Message), '~a has no value at tick ~d', [Place, Tick]),
    throw(error(instantiation_error, context(_, Message))).
raise('$sub_begin'(Tick, _, _, _, _), Place, Formal) :-
    system:format(atom(Message), '~a, at tick ~d', [Place, Tick]),
    throw(error(Formal, context(_, Message))).
