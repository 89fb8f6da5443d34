% Values in patterns, and calls between TAO and Prolog.

% A comma only reads: what is undefined there cannot be given a value.
function('$ read', [Value], _, Read) :- ( var(Value) -> true ; Read = Value ).

% findall/3, but an instance in an answer stays the same instance.
inline(all_answers(Template, Goal, Answers, Value)) :-
    '$new_mutable'('$mutable cell'([]), Cell), note_trail(Cell),
    (   Goal, '$mutable_arg'(2, Cell, Before), '$set_mutable_arg'(2, Cell, [Template|Before]), fail
    ;   '$mutable_arg'(2, Cell, Backwards), reversed(Backwards, [], [], Found), Answers = Found, Value = t
    ).

% Prolog that takes string(Codes) apart has strings in that shape. Way is the shape that the callee gets: codes or string.
inline(across(Way, Arguments, Copies, Goal)) :- crossing(Way, Arguments, Copies), Goal, returning(Way, Copies, Arguments).

crossing(Way, Arguments, Copies) :- term_variables(Arguments, Variables), linked(Variables, Links), recoded(Arguments, Way, Links, Copies).

linked([], []).
linked([Variable|Variables], [Variable-_|Links]) :- linked(Variables, Links).

returning(Way, Copies, Arguments) :-
    ( Way == codes -> recoded(Copies, string, [], Results) ; recoded(Copies, codes, [], Results) ), Arguments = Results.

recoded(Term, Way, Links, Copy) :-
    (   var(Term) -> ( home(Links, Term, Other) -> Copy = Other ; Copy = Term )
    ;   string(Term), Way == codes -> string_codes(Term, Codes), Copy = string(Codes)
    ;   Term = string(Codes), Way == string, are_codes(Codes) -> string_of_codes(Codes, Copy)
    ;   Term = string(Codes), Way == string, \+ ground(Codes) -> true
    ;   Term = [Head|Tail] -> Copy = [First|Rest], recoded(Head, Way, Links, First), recoded(Tail, Way, Links, Rest)
    ;   compound(Term), Term =.. [Name|Parts], \+ string_code(1, Name, 0'$) -> recoded(Parts, Way, Links, Copies), Copy =.. [Name|Copies]
    ;   Copy = Term
    ).

are_codes(Codes) :- is_list(Codes), \+ ( member(Code, Codes), \+ '$code_char'(Code, _) ).

% So do arg/3 and =../2, which have no other use for a string.
inline('prolog arg'(Position, Term, Part, Value)) :-
    ( string(Term) -> Position = 1, string_codes(Term, Part) ; arg(Position, Term, Part) ), Value = t.
inline('prolog =..'(Term, List, Value)) :-
    (   string(Term) -> string_codes(Term, Codes), List = [string, Codes]
    ;   var(Term), subsumes_term([string, _], List), List = [_, Codes], are_codes(Codes) -> string_of_codes(Codes, Term)
    ;   Term =.. List
    ),
    Value = t.
