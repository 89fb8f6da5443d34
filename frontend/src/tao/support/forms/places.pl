% Assignment to places.

macro([setq|Pairs], [setf|Pairs]).
macro([setf], []).
macro([setf, Place, Value], [!, Place, Value]).
macro([setf, Place, Value|Pairs], [progn, [!, Place, Value], [setf|Pairs]]).
macro([psetq|Pairs], [psetf|Pairs]).
macro([incf, Place], [incf, Place, 1]).
macro([decf, Place], [decf, Place, 1]).

derive([!, Place, Value], Form) :- \+ '$symbol'(Place), !,
    (   expanded(Place, Other) -> Form = [!, Other, Value]
    ;   Place = [values|Places] -> Form = ['multiple-value-setq', Places, Value]
    ;   place(Place, Bindings, _, Write), joined(Bindings, [['$ new', Value]], All), Form = ['let*', All, Write]
    ).
derive([incf, Place, Step], Form) :- !, updated(Place, [['$ step', Step]], [+, '$ old', '$ step'], Form).
derive([decf, Place, Step], Form) :- !, updated(Place, [['$ step', Step]], [-, '$ old', '$ step'], Form).
derive([push, Item, Place], [let, [['$ item', Item]], Form]) :- !, updated(Place, [], [cons, '$ item', '$ old'], Form).
derive([pushnew, Item, Place|Options], [let, [['$ item', Item]], Form]) :- !,
    updated(Place, [], [adjoin, '$ item', '$ old'|Options], Form).
derive([pop, Place], ['let*', All, Write, '$ item']) :- !,
    place(Place, Bindings, Read, Write),
    joined(Bindings, [['$ old', Read], ['$ item', [car, '$ old']], ['$ new', [cdr, '$ old']]], All).
derive([remf, Place, Key], ['let*', All, Write, [not, [eq, '$ old', '$ new']]]) :- !,
    place(Place, Bindings, Read, Write), joined(Bindings, [['$ old', Read], ['$ new', ['$ without-key', '$ old', Key]]], All).
derive([psetf|Pairs], ['let*', Bindings, [progn|Writes], []]) :- !, in_parallel(Pairs, Bindings, Writes).
derive([rotatef], []) :- !.
derive([rotatef, First|Others], ['let*', Bindings, [progn|Writes], []]) :- !,
    read_all([First|Others], Bindings, [Old|Later], Stores), joined(Later, [Old], Values), write_all(Stores, Values, Writes).
derive([shiftf|Parts], ['let*', All, [progn|Writes], Old]) :- !,
    without_last(Parts, Places, Last), read_all(Places, Bindings, [Old|Later], Stores), joined(Bindings, [['$ last', Last]], All),
    joined(Later, ['$ last'], Values), write_all(Stores, Values, Writes).

% New is a form that sees the place's value as `$ old`.
updated(Place, Extra, New, ['let*', All, Write]) :-
    place(Place, Bindings, Read, Write), joined(Extra, [['$ old', Read], ['$ new', New]], Later), joined(Bindings, Later, All).

in_parallel([], [], []) :- !.
in_parallel([Place, Value|Pairs], Bindings, [[let, [['$ new', Held]], Write]|Writes]) :-
    place(Place, Own, _, Write), temporary(Held), in_parallel(Pairs, Later, Writes), joined(Own, [[Held, Value]|Later], Bindings).

read_all([], [], [], []) :- !.
read_all([Place|Places], Bindings, [Held|Values], [Write|Stores]) :-
    place(Place, Own, Read, Write), temporary(Held), read_all(Places, Later, Values, Stores),
    joined(Own, [[Held, Read]|Later], Bindings).

write_all([], _, []) :- !.
write_all([Store|Stores], [Value|Values], [[let, [['$ new', Value]], Store]|Writes]) :- write_all(Stores, Values, Writes).

without_last([Last], [], Last) :- !.
without_last([Item|Items], [Item|Front], Last) :- without_last(Items, Front, Last).

% place(Place, Bindings, Read, Write): the bindings evaluate its parts, once. Write stores `$ new`, and gives it.
place(Name, [], Name, [!, Name, '$ new']) :- is_name(Name), !.
place(Place, Bindings, Read, Write) :- expanded(Place, Other), !, place(Other, Bindings, Read, Write).
place([Name|Forms], Bindings, [Name|Parts], [Setter, '$ new'|Parts]) :-
    is_name(Name), setter_name(Name, Setter), is_defined(Setter), !, held(Forms, Bindings, Parts).
place(Place, Bindings, Read, Write) :- same_place(Place, Other), !, place(Other, Bindings, Read, Write).
place([getf, Place|Forms], Bindings, [getf, List, Key|Default], [progn, [let, [['$ new', Longer]], Write], '$ new']) :- !,
    place(Place, Outer, List, Write), held(Forms, Own, [Key|Default]), joined(Outer, Own, Bindings),
    Longer = ['$ with-key', List, Key, '$ new'].
place([Name|Forms], Bindings, [Name|Parts], [Writer|Arguments]) :-
    is_list(Forms), writer(Name, Writer), !, held(Forms, Bindings, Parts), joined(Parts, ['$ new'], Arguments).
place(Place, _, _, _) :- Place = [Name|_], among(Name, [char, schar]), !, refuse(Place, 'cannot be assigned, since strings do not change').
place(Place, _, _, _) :- refuse(Place, 'is no place that can be assigned').

held([], [], []) :- !.
held([Form|Forms], [[Name, Form]|Bindings], [Name|Names]) :- temporary(Name), held(Forms, Bindings, Names).

same_place('$send'([Object, Name]), ['slot-value', Object, [quote, Name]]).
same_place([the, _, Place], Place).
same_place([nth, Index, List], [car, [nthcdr, Index, List]]).
same_place([Name, List], [Outer, Inner]) :- part_of_part(Name, Outer, List, Inner).

part_of_part(first, car, List, List).
part_of_part(rest, cdr, List, List).
part_of_part(Name, car, List, [nthcdr, Index, List]) :- ordinal(Name, Index).
part_of_part(Name, Outer, List, [Inner, List]) :-
    '$symbol'(Name), ( atom_concat(ca, Rest, Name) -> Outer = car ; atom_concat(cd, Rest, Name), Outer = cdr ),
    among(Rest, [ar, dr, aar, adr, dar, ddr, dddr]), atom_concat(c, Rest, Inner).

ordinal(second, 1).  ordinal(third, 2).  ordinal(fourth, 3).  ordinal(fifth, 4).  ordinal(sixth, 5).
ordinal(seventh, 6).  ordinal(eighth, 7).  ordinal(ninth, 8).  ordinal(tenth, 9).

% The built-ins that take a place's parts and then its new value.
writer(car, '! car').  writer(cdr, '! cdr').  writer(aref, '! aref').  writer(svref, '! aref').  writer(elt, '! elt').
writer(gethash, '! gethash').  writer(get, '! get').  writer('slot-value', '! slot-value').
writer('fill-pointer', '! fill-pointer').  writer('symbol-value', set).
