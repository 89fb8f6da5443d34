% Constraints on integers: those of `library(clpfd)`, which brings their operators.

%! #=(X, Y): The expressions are equal. They may have `+ - * // div mod rem ^ min max abs` and the functions on bits.
#=(X, Y) :- '$fd_equal'(X, Y).

%! #\=(X, Y): The expressions differ.
#\=(X, Y) :- '$fd_unequal'(X, Y).

%! #<(X, Y): X is less than Y.
#<(X, Y) :- '$fd_less'(X, Y).

%! #>(X, Y): X is greater than Y.
#>(X, Y) :- '$fd_less'(Y, X).

%! #=<(X, Y): X is at most Y.
#=<(X, Y) :- '$fd_at_most'(X, Y).

%! #>=(X, Y): X is at least Y.
#>=(X, Y) :- '$fd_at_most'(Y, X).

%! #\(P): P is false. A formula is a comparison, `in/2`, `tuples_in/2`, a connective, 0, 1 or a variable for those two.
#\(P) :- '$fd_formula'(#\(P)).

%! #/\(P, Q): Both formulas hold.
#/\(P, Q) :- '$fd_formula'(#/\(P, Q)).

%! #\/(P, Q): At least one holds.
#\/(P, Q) :- '$fd_formula'(#\/(P, Q)).

%! #\(P, Q): Exactly one holds.
#\(P, Q) :- '$fd_formula'(#\(P, Q)).

%! #<==>(P, Q): Both hold, or neither.
#<==>(P, Q) :- '$fd_formula'(#<==>(P, Q)).

%! #==>(P, Q): If P holds, so does Q.
#==>(P, Q) :- '$fd_formula'(#==>(P, Q)).

%! #<==(P, Q): If Q holds, so does P.
#<==(P, Q) :- '$fd_formula'(#<==(P, Q)).

%! in(X, Range): X is in a range: an integer, `Low..High` with `inf` and `sup` for no bound, or a union with `\/`.
in(X, Range) :- '$fd_in'([X], Range).

%! ins(Xs, Range): Each of Xs is in the range.
ins(Xs, Range) :- '$fd_in'(Xs, Range).

%! all_different(Xs): No two are equal. It acts when one gets a value.
all_different(Xs) :- '$fd_all_different'(Xs).

%! all_distinct(Xs): The same, but it takes out every value that is in no solution of this constraint.
all_distinct(Xs) :- '$fd_all_distinct'(Xs).

%! sum(Xs, Comparison, Expression): The sum of Xs compares so, as in `sum(Xs, #=<, 10)`.
sum(Xs, Comparison, Expression) :- '$fd_sum'('$ones', Xs, Comparison, Expression).

%! scalar_product(Factors, Xs, Comparison, Expression): The same for the sum of each factor times its variable.
scalar_product(Factors, Xs, Comparison, Expression) :- '$fd_sum'(Factors, Xs, Comparison, Expression).

%! element(Index, Xs, X): X is the member of Xs at this position, counting from 1.
element(Index, Xs, X) :- '$fd_element'(Index, Xs, X), ( integer(Index) -> nth1(Index, Xs, X) ; true ).

%! tuples_in(Tuples, Relation): Each list of variables equals one of the lists of integers.
tuples_in(Tuples, Relation) :- '$fd_tuples'(Tuples, Relation).

%! global_cardinality(Xs, Pairs): Each of Xs is the key of a pair `Key-Count`, and Count of them are that key.
global_cardinality(Xs, Pairs) :- '$fd_counts'(Xs, Pairs).

%! global_cardinality(Xs, Pairs, Options): With `cost(Cost, Rows)`, each of Xs has a row with a cost for each key.
global_cardinality(Xs, Pairs, Options) :-
    '$must_be_list'(Options),
    '$fd_counts'(Xs, Pairs),
    (   memberchk(cost(Cost, Rows), Options)
    ->  pairs_keys(Pairs, Keys), '$fd_costs'(Xs, Rows, Keys, Costs), '$fd_sum'('$ones', Costs, #=, Cost)
    ;   true
    ).

'$fd_costs'([], [], _, []).
'$fd_costs'([X|Xs], [Row|Rows], Keys, [Cost|Costs]) :-
    '$fd_element'(Index, Keys, X), '$fd_element'(Index, Row, Cost), '$fd_costs'(Xs, Rows, Keys, Costs).

%! circuit(Xs): Going from each position to the one that its variable names visits all in one cycle.
circuit(Xs) :- '$fd_circuit'(Xs).

%! cumulative(Tasks): As cumulative/2, with a limit of 1.
cumulative(Tasks) :- '$fd_cumulative'(Tasks, 1).

%! cumulative(Tasks, Options): Tasks `task(Start, Duration, End, Use, Name)` never use more at once than `[limit(Limit)]`.
cumulative(Tasks, Options) :-
    '$must_be_list'(Options),
    (   Options = [] -> Limit = 1
    ;   Options = [limit(Limit)] -> true
    ;   throw(error(domain_error(cumulative_options_empty_or_limit, Options), _))
    ),
    '$fd_cumulative'(Tasks, Limit).

%! serialized(Starts, Durations): No two of the tasks overlap. The durations are integers.
serialized(Starts, Durations) :-
    '$fd_in'(Starts, '..'(inf, sup)), must_be(list(integer), Durations),
    pairs_keys_values(Tasks, Starts, Durations), '$fd_serialized'(Tasks).

'$fd_serialized'([]).
'$fd_serialized'([Start-Duration|Tasks]) :- '$fd_not_during'(Tasks, Start, Duration), '$fd_serialized'(Tasks).

'$fd_not_during'([], _, _).
'$fd_not_during'([T-E|Tasks], S, D) :- #\/(#=<(S + D, T), #=<(T + E, S)), '$fd_not_during'(Tasks, S, D).

%! disjoint2(Rectangles): No two overlap. Each is a term whose arguments are X, its width, Y and its height.
disjoint2(Rectangles) :- '$must_be_list'(Rectangles), '$fd_boxes'(Rectangles, Boxes), '$fd_disjoint'(Boxes).

'$fd_boxes'([], []).
'$fd_boxes'([Rectangle|Rectangles], [Box|Boxes]) :-
    Rectangle =.. [_|Box], '$fd_in'(Box, '..'(inf, sup)), '$fd_boxes'(Rectangles, Boxes).

'$fd_disjoint'([]).
'$fd_disjoint'([[X, W, Y, H]|Boxes]) :- '$fd_clear_of'(Boxes, X, W, Y, H), '$fd_disjoint'(Boxes).

'$fd_clear_of'([], _, _, _, _).
'$fd_clear_of'([[X2, W2, Y2, H2]|Boxes], X, W, Y, H) :-
    #\/(#\/(#=<(X + W, X2), #=<(X2 + W2, X)), #\/(#=<(Y + H, Y2), #=<(Y2 + H2, Y))),
    '$fd_clear_of'(Boxes, X, W, Y, H).

%! chain(Xs, Comparison): Each of Xs compares so with the next.
chain(Xs, Comparison) :- '$fd_chain'(Xs, Comparison).

%! lex_chain(Rows): The lists, which are equally long, never decrease in lexicographic order.
lex_chain(Rows) :- '$fd_lex_chain'(Rows).

%! zcompare(Order, X, Y): As compare/3 for integers, in any direction.
zcompare(Order, X, Y) :-
    (   integer(X), integer(Y) -> compare(Found, X, Y), Order = Found
    ;   var(Order) -> '$fd_zcompare'(Order, X, Y)
    ;   Order == (<) -> #<(?(X), ?(Y))
    ;   Order == (>) -> #>(?(X), ?(Y))
    ;   Order == (=), #=(?(X), ?(Y))
    ).

%! automaton(Xs, Nodes, Arcs): Xs are the labels of a path of `arc(From, Label, To)` from a `source(Node)` to a `sink(Node)`.
automaton(Xs, Nodes, Arcs) :- '$fd_automaton'(Xs, _, Xs, Nodes, Arcs, [], [], _).

%! automaton(Sequence, Template, Xs, Nodes, Arcs, Counters, Initials, Finals): The same with counters, which `arc(From, Label, To, Expressions)` updates. Template stands for the current member of Sequence.
automaton(Sequence, Template, Xs, Nodes, Arcs, Counters, Initials, Finals) :-
    '$fd_automaton'(Sequence, Template, Xs, Nodes, Arcs, Counters, Initials, Finals).

'$fd_automaton'(Sequence, Template, Xs, Nodes, Arcs, Counters, Initials, Finals) :-
    '$must_be_list'(Xs), '$must_be_list'(Nodes), '$must_be_list'(Arcs), '$must_be_list'(Counters),
    ( var(Sequence) -> Sequence = Xs ; '$must_be_list'(Sequence) ),
    findall(Node, ( member(Arc, Arcs), ( arg(1, Arc, Node) ; arg(3, Arc, Node) ) ), Named), sort(Named, States),
    '$fd_transitions'(Arcs, 1, States, Counters, Relation, Updates),
    '$fd_marked_states'(source(Source), Source, Nodes, States, First), '$fd_marked_states'(sink(Sink), Sink, Nodes, States, Last),
    (   Xs == [] -> once(( member(source(Only), Nodes), memberchk(sink(Only), Nodes) )), Finals = Initials
    ;   '$fd_steps'(Xs, Sequence, First, Last, Initials, Finals, step(Template, Counters, Updates), Tuples),
        '$fd_tuples'(Tuples, Relation)
    ).

'$fd_transitions'([], _, _, _, [], []).
'$fd_transitions'([Arc|Arcs], Number, States, Counters, [[From, Label, To, Number]|Rows], [Update|Updates]) :-
    ( Arc = arc(Source, Label, Target) -> Update = Counters ; Arc = arc(Source, Label, Target, Update) ),
    once(nth1(From, States, Source)), once(nth1(To, States, Target)),
    Next is Number + 1, '$fd_transitions'(Arcs, Next, States, Counters, Rows, Updates).

'$fd_marked_states'(Mark, Node, Nodes, States, State) :-
    findall([Number], ( member(Mark, Nodes), nth1(Number, States, Node) ), Numbers),
    ( Numbers == [] -> State = 0 ; '$fd_tuples'([[State]], Numbers) ).

'$fd_steps'([], [], State, State, Values, Values, _, []).
'$fd_steps'([X|Xs], [Item|Items], From, Last, Values, Finals, Step, [[From, X, To, Arc]|Tuples]) :-
    (   Values == [] -> Next = []
    ;   copy_term(Step, step(Template, Values, Updates)),
        ( Template = Item -> true ; true ),
        '$columns'(Values, Updates, Choices), '$fd_updated'(Choices, Arc, Next)
    ),
    '$fd_steps'(Xs, Items, To, Last, Next, Finals, Step, Tuples).

'$fd_updated'([], _, []).
'$fd_updated'([Expressions|Choices], Arc, [Value|Values]) :-
    maplist(#=, Candidates, Expressions), '$fd_element'(Arc, Candidates, Value), '$fd_updated'(Choices, Arc, Values).

%! indomain(X): Gives X each value of its finite domain, from the least.
indomain(X) :- ( integer(X) -> true ; '$fd_label'([X], strategy(leftmost, up, step)) ).

%! label(Xs): The same as `labeling([], Xs)`.
label(Xs) :- '$fd_label'(Xs, strategy(leftmost, up, step)).

%! labeling(Options, Xs): Gives Xs values. The options are one of `leftmost ff ffc min max random_variable(Seed)`, one of `up down random_value(Seed)`, one of `step enum bisect`, and any of `min(Expression)` and `max(Expression)`, which order the solutions.
labeling(Options, Xs) :-
    '$must_be_list'(Options),
    '$fd_options'(Options, Options, chosen(Which, Direction, Split), Costs),
    '$fd_choice'(Which, leftmost, Selection), '$fd_choice'(Direction, up, Order), '$fd_choice'(Split, step, Branching),
    (   Branching == bisect -> ( Order == up -> Values = bisect_up ; Values = bisect_down ), Manner = step
    ;   Values = Order, ( Branching == enum -> Manner = stay ; Manner = step )
    ),
    '$fd_optimise'(Costs, Xs, strategy(Selection, Values, Manner)).

'$fd_choice'(Option, Default, Choice) :-
    ( var(Option) -> Choice = Default ; atom(Option) -> Choice = Option ; arg(1, Option, Seed), '$fd_seed'(Seed), Choice = random ).

'$fd_options'([], _, _, []).
'$fd_options'([Option|Options], All, Chosen, Costs) :-
    (   var(Option) -> throw(error(instantiation_error, _))
    ;   Option = min(Expression) -> #=(Cost, Expression), Costs = [Cost|Others]
    ;   Option = max(Expression) -> #=(Cost, -Expression), Costs = [Cost|Others]
    ;   ( Option == upto_ground ; Option == upto_in ; Option = upto_in(1) ) -> Costs = Others
    ;   '$fd_option'(Option, Position)
    ->  arg(Position, Chosen, Earlier), Costs = Others,
        (   var(Earlier) -> Earlier = Option
        ;   Earlier == Option -> throw(error(domain_error(nonrepeating_labeling_options, All), _))
        ;   throw(error(domain_error(consistent_labeling_options, All), _))
        )
    ;   throw(error(domain_error(labeling_option, Option), _))
    ),
    '$fd_options'(Options, All, Chosen, Others).

'$fd_option'(leftmost, 1).
'$fd_option'(ff, 1).
'$fd_option'(ffc, 1).
'$fd_option'(min, 1).
'$fd_option'(max, 1).
'$fd_option'(random_variable(_), 1).
'$fd_option'(random_value(_), 2).
'$fd_option'(up, 2).
'$fd_option'(down, 2).
'$fd_option'(step, 3).
'$fd_option'(enum, 3).
'$fd_option'(bisect, 3).

'$fd_label'(Xs, Strategy) :- '$fd_search'(Xs, Strategy, [], Search), '$fd_solve'(Search).

'$fd_solve'(Search) :- '$fd_go_on'(Search, IsDone), ( IsDone == true -> true ; '$fd_solve'(Search) ).

'$fd_optimise'([], Xs, Strategy) :- '$fd_label'(Xs, Strategy).
'$fd_optimise'([Cost|Costs], Xs, Strategy) :-
    '$fd_search'(Xs, Strategy, Cost, Search),
    \+ catch('$fd_improve'(Search, Cost), time_limit_exceeded, ( \+ '$fd_best_cost'(Search, _), throw(time_limit_exceeded) )),
    '$fd_best_cost'(Search, Best),
    (   Cost = Best, '$fd_optimise'(Costs, Xs, Strategy)
    ;   #>(Cost, Best), '$fd_optimise'([Cost|Costs], Xs, Strategy)
    ).

% Branch and bound, which fails in the end. Where it gains little at a time, it leaps ahead.
'$fd_improve'(Search, Cost) :-
    \+ \+ ( '$fd_solve'(Search), '$fd_note_solution'(Search, Count), Count mod 64 =:= 0 ),
    '$fd_leap'(Search, Cost, 2),
    '$fd_improve'(Search, Cost).

'$fd_leap'(Search, Cost, Gain) :-
    '$fd_best_cost'(Search, Best), Limit is Best - Gain,
    (   \+ \+ ( #=<(Cost, Limit), '$fd_solve'(Search), '$fd_note_solution'(Search, _) )
    ->  More is 2 * Gain, '$fd_leap'(Search, Cost, More)
    ;   #>(Cost, Limit)
    ).

%! fd_var(Term): Term is a variable with a domain.
fd_var(Term) :- '$fd_sort'(Term, _).

%! fd_inf(X, Min): The least value of X, or `inf`.
fd_inf(X, Min) :- '$fd_bounds'(X, Min, _).

%! fd_sup(X, Max): The greatest value of X, or `sup`.
fd_sup(X, Max) :- '$fd_bounds'(X, _, Max).

%! fd_size(X, Size): The number of values of X, or `sup`.
fd_size(X, Size) :- '$fd_size'(X, Size).

%! fd_dom(X, Domain): The domain as a range. For a variable of GNU Prolog's, it is the list of the values.
fd_dom(X, Domain) :-
    '$fd_domain'(X, Range),
    ( ( '$fd_sort'(X, natural) ; integer(X), '$fd_uses_gnu' ) -> '$fd_values'(Range, Domain, []) ; Domain = Range ).

'$fd_values'(Range, Values, Tail) :-
    (   Range = Left \/ Right -> '$fd_values'(Right, Rest, Tail), '$fd_values'(Left, Values, Rest)
    ;   Range = '..'(Low, High) -> must_be(integer, Low), must_be(integer, High), findall(X, between(Low, High, X), Values, Tail)
    ;   Values = [Range|Tail]
    ).

%! fd_degree(X, Count): The number of propagators that wait for X.
fd_degree(X, Count) :- '$fd_degree'(X, Count).
