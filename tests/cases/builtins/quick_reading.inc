% A text reads the same after a block comment, which only the reader proper takes.
:- op(200, xfy, right), op(200, yfx, left), op(300, xf, done), op(700, xfx, ===>).

sample(Text) :-
    member(Text, [
        'f(a, B, _, _, B, _c)', '[1, -2, 3.5, -0.0|T]', '[]', '[ ]', '[](a)', '\'[]\'', '\'[|]\'(a, b)', '\'.\'(a, b)', 'f()', 'f (a)',
        'X(a)', '\'a b\'(\'\', \'c\')', '\'it\'\'s\'', '\'a\\nb\'', '"ab"', '""', '"a""b"', '`ab`', 'é(a)', 'aé', '{a}', '!', 'a, !, b',
        '1.', '1.e', '1.5e3', '1e3', '1.0Inf', '0x1f', '0\'a', '2\'11', '1_000', '1 000', '1mod 2', '007', '- 1', '-(1)', '-a', 'a- -1',
        'a -1', '-1^2', '999999999999999999', '-9999999999999999999', '1.5.2', 'a:-b,c;d->e', 'a=b=c', '1-2-3', '1^2^3', '1+2*3-4',
        'a right b left c', 'a left b right c', 'a done', 'a===>b', 'a=(b,c)', 'a mod(b)', 'f(a:-b)', '[a,b|c,d]', '[a|b|c]', '(a|b)',
        'f(+)', 'mod', 'mod(a)', 'dynamic a', 'table - 1', 'a= \\+b', 'a+/*c*/b', 'a /*c*/ + b', 'a % c\n + b', 'a\r\n+b', 'a.b', 'a. b',
        'f(a', 'f(a]', '[a)', '(a', 'a)', 'a b', 'f(a,)', 'exists', 'a=>b', 'a \'=\' b', 'a\0\'
    ]).
sample(Text) :- member(Depth, [46, 47, 48, 49]), format(atom(Text), "~*ca~*c", [Depth, 0'[, Depth, 0']]).
sample(Text) :-
    member(Count, [32, 33]), findall(Name, ( between(1, Count, N), atomic_list_concat(['V', N], Name) ), Names),
    atomic_list_concat(Names, +, Text).
sample(Text) :- member(Width, [16382, 16383, 16384]), format(atom(Text), "~*c12 + 3", [Width, 32]).

from_atom(Text, Term-Names) :- atom_to_term(Text, Term, Names).

from_stream(Front, Text, read(Term, Names, Chars, Line, Next)) :-
    atomic_list_concat([Front, Text, ' .\nnext.\n'], Whole), open_string(Whole, In),
    read_term(In, Term, [variable_names(Names)]), character_count(In, Chars), line_count(In, Line), read(In, Next), close(In).

outcome(Goal, Outcome) :- catch(call(Goal, Outcome), error(Formal, _), functor(Formal, Outcome, _)).

agrees(Text) :-
    atom_concat('/**/', Text, Slow), outcome(from_atom(Text), A), outcome(from_atom(Slow), B), A =@= B,
    outcome(from_stream('    ', Text), C), outcome(from_stream('/**/', Text), D), C =@= D.

main :-
    forall(( member(Quotes, [codes, chars, atom, string]), set_prolog_flag(double_quotes, Quotes), sample(Text), \+ agrees(Text) ),
           ( writeq(wrong(Quotes, Text)), nl )),
    from_stream('% note\n', 'f(X, [a, -1|Y], X) :- 1 - 2 - 3', Read), numbervars(Read, 0, _), print(Read), nl.
