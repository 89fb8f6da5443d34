% More for lists, heaps, sets, options and solutions.

:- meta_predicate
    scanl(6, ?, ?, ?, ?, ?, ?), group_by(+, +, 0, -), reduced(0), reduced(?, 0, +), meta_options(1, :, -),
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?), /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?).

%! transpose(Rows, Columns): The rows, which must be equally long, have these columns. Import it from `lists`.
transpose(Rows, Columns) :-
    '$must_be_list'(Rows),
    ( Rows = [First|Others] -> maplist(same_length(First), Others), '$columns'(First, Rows, Columns) ; Columns = [] ).

'$columns'([], _, []).
'$columns'([_|Count], Rows, [Column|Columns]) :- '$first_column'(Rows, Column, Rests), '$columns'(Count, Rests, Columns).

'$first_column'([], [], []).
'$first_column'([[Item|Rest]|Rows], [Item|Items], [Rest|Rests]) :- '$first_column'(Rows, Items, Rests).

%! scanl(Goal, As, Bs, Cs, Ds, First, States): States holds every state that `foldl/7` passes through, from First on.
scanl(Goal, As, Bs, Cs, Ds, First, [First|States]) :-
    (   As = [], Bs = [], Cs = [], Ds = [] -> States = []
    ;   As = [A|A1], Bs = [B|B1], Cs = [C|C1], Ds = [D|D1],
        call(Goal, A, B, C, D, First, Next), scanl(Goal, A1, B1, C1, D1, Next, States)
    ).

%! locale_sort(Texts, Sorted): Sorts by the codes of the characters, as the C locale does.
locale_sort(Texts, Sorted) :- map_list_to_pairs(string_codes, Texts, Pairs), keysort(Pairs, InOrder), pairs_values(InOrder, Sorted).

%! is_heap(Term): Term is a heap.
is_heap(Term) :- nonvar(Term), heap_size(Term, Size), integer(Size), heap_to_list(Term, Pairs), length(Pairs, Size).

%! min_of_heap(Heap, Priority, Key, NextPriority, NextKey): The two least entries.
min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest), min_of_heap(Rest, NextPriority, NextKey).

%! delete_from_heap(Heap, Priority, Key, Rest): Rest lacks the least entry that fits.
delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, Least, First, Others),
    (   Priority = Least, Key = First -> Rest = Others
    ;   delete_from_heap(Others, Priority, Key, Fewer), add_to_heap(Fewer, Least, First, Rest)
    ).

%! oset_is(Set): With oset_union/3, oset_int/3, oset_diff/3, oset_dunion/2, oset_dint/2, oset_addel/3 and oset_delel/3, older names of the predicates for ordered sets.
oset_is(Set) :- is_ordset(Set).
oset_union(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
oset_int(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).
oset_diff(Xs, Ys, Rest) :- ord_subtract(Xs, Ys, Rest).
oset_dunion(Sets, Union) :- ord_union(Sets, Union).
oset_dint(Sets, Common) :- ord_intersection(Sets, Common).
oset_addel(Set, Item, Larger) :- ord_add_element(Set, Item, Larger).
oset_delel(Set, Item, Smaller) :- ord_del_element(Set, Item, Smaller).

%! oset_power(Set, Subsets): All subsets, in order.
oset_power(Set, Subsets) :-
    (   Set = [Item|Items]
    ->  oset_power(Items, [[]|Without]), maplist(append([Item]), [[]|Without], With), append([[]|With], Without, Subsets)
    ;   Subsets = [[]]
    ).

%! maybe(Chances, Total): Succeeds in so many of Total cases.
maybe(Chances, Total) :- '$must_be_integer'(Total), must_be(between(0, Total), Chances), random(Total) < Chances.

%! random_perm2(A, B, X, Y): X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

%! random_subseq(List, Chosen, Rest): Each item of List goes to one of the others, at random.
random_subseq(List, Chosen, Rest) :- '$must_be_list'(List), partition('$by_chance'(0.5), List, Chosen, Rest).

%! random_numlist(Probability, Low, High, List): Each integer from Low to High is in List with this probability.
random_numlist(Probability, Low, High, List) :- findall(X, ( between(Low, High, X), maybe(Probability) ), List).

'$by_chance'(Probability, _) :- maybe(Probability).

%! getrand(State): Restarts random numbers from a new seed, which setrand/1 goes back to.
getrand(rand(Seed)) :- Seed is random(1 << 62), set_random(seed(Seed)).
setrand(State) :- ( State = rand(Seed) -> set_random(seed(Seed)) ; term_hash(State, Seed), set_random(seed(Seed)) ).

%! meta_options(IsGoal, Options, Qualified): Gives the caller's module to the values of the options whose names IsGoal accepts.
meta_options(IsGoal, Given, Qualified) :-
    strip_module(Given, Module, Options), maplist('$meta_option'(user:IsGoal, Module), Options, Qualified).

'$meta_option'(IsGoal, Module, Written, Option) :-
    (   '$plain_option'(Written, Plain), Plain =.. [Name, Value], call(IsGoal, Name)
    ->  strip_module(Module:Value, Home, Goal), Option =.. [Name, Home:Goal]
    ;   Option = Written
    ).

%! group_by(By, Template, Goal, Bag): As bagof/3, once for each binding of By.
group_by(By, Template, Goal, Bag) :-
    term_variables(By-Template, Kept), term_variables(Kept-Goal, All), '$free_variables'(Kept, All, Others),
    bagof(Template, Others^Goal, Bag).

%! reduced(Witness, Goal, Options): As distinct/2.
reduced(Witness, Goal, _) :- distinct(Witness, Goal).

%! reduced(Goal): As distinct/1.
reduced(Goal) :- distinct(Goal).

%! free_variables(Goal, Bound, Known, Free): Free is Known after the variables of Goal that neither Bound nor `^` has, the last first.
free_variables(Quantified, Template, Known, Free) :-
    '$quantified_goal'(Quantified, Template-Known, Bound, Goal),
    term_variables(Bound, Hidden), term_variables(Hidden-Goal, All), '$free_variables'(Hidden, All, New),
    '$reverse'(New, Known, Free).

%! foreach(Generator, Element, Separator)//: Element for each solution of Generator, with Separator between them.
foreach(Generator, Element, Separator, Before, After) :- '$each_phrase'(Generator, Element, Separator, Before, After).

%! foreach(Generator, Element)//: The same, with nothing between them.
foreach(Generator, Element, Before, After) :- '$each_phrase'(Generator, Element, [], Before, After).

'$each_phrase'(Generator, Element, Separator, Before, After) :-
    term_variables(Generator, Own), term_variables(Own-Element-Separator, All), '$free_variables'(Own, All, Shared),
    '$instances'(Own, Shared-Element-Separator, Generator, Instances),
    '$phrase_instances'(Instances, Shared, Before, After).

'$phrase_instances'([], _) --> [].
'$phrase_instances'([Shared-Element-Separator|Instances], Shared) -->
    Element, ( { Instances == [] } -> [] ; Separator, '$phrase_instances'(Instances, Shared) ).

%! /(Free, Goal): Calls a copy of Goal in which only the variables of Free are kept, with up to four more arguments. Import it from `yall`.
/(Free, Goal) :- copy_term_nat(Free-Goal, Free-Copy), call(Copy).
/(Free, Goal, A) :- copy_term_nat(Free-Goal, Free-Copy), call(Copy, A).
/(Free, Goal, A, B) :- copy_term_nat(Free-Goal, Free-Copy), call(Copy, A, B).
/(Free, Goal, A, B, C) :- copy_term_nat(Free-Goal, Free-Copy), call(Copy, A, B, C).
/(Free, Goal, A, B, C, D) :- copy_term_nat(Free-Goal, Free-Copy), call(Copy, A, B, C, D).

%! current_flag(Key): Key is an atom that flag/3 has set.
current_flag(Key) :- '$flag_names'(Names), sort(Names, Keys), member(Key, Keys), \+ sub_atom(Key, 0, _, _, $).

%! reset_gensym: Makes gensym/2 count from 1 again for every base.
reset_gensym :- '$flag_names'(Names), forall(( member(Name, Names), atom_concat('$gensym ', _, Name) ), set_flag(Name, 0)).
