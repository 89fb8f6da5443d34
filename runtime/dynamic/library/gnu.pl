% Names from GNU Prolog.

:- meta_predicate call_det(0, ?).

%! g_assign(Name, Value): As nb_setval/2. There are no global arrays.
g_assign(Name, Value) :- '$plain_global'(Value), nb_setval(Name, Value).

%! g_assignb(Name, Value): As b_setval/2, with a copy of Value.
g_assignb(Name, Value) :- '$plain_global'(Value), copy_term(Value, Copy), b_setval(Name, Copy).

%! g_link(Name, Value): The same as b_setval/2.
g_link(Name, Value) :- b_setval(Name, Value).

'$plain_global'(Value) :-
    (   compound(Value), functor(Value, Name, _), memberchk(Name, [g_array, g_array_auto, g_array_extend])
    ->  throw(error(domain_error(global_value, Value), context(_, 'global arrays are not supported')))
    ;   true
    ).

%! g_read(Name, Value): The value of a global variable, or 0 if it has none.
g_read(Name, Value) :-
    (   atom(Name) -> '$global_variables'(Name, Found), ( Found = [_-Stored] -> Value = Stored ; Value = 0 )
    ;   '$not_of_type'(Name, atom, Name)
    ).

%! g_inc(Name): Adds 1 to a global variable.
g_inc(Name) :- g_inc(Name, _).

%! g_inc(Name, New): As g_inc/1, giving the new value.
g_inc(Name, New) :- g_read(Name, Old), Value is Old + 1, nb_setval(Name, Value), New = Value.

%! g_dec(Name): Subtracts 1 from a global variable.
g_dec(Name) :- g_dec(Name, _).

%! g_dec(Name, New): As g_dec/1, giving the new value.
g_dec(Name, New) :- g_read(Name, Old), Value is Old - 1, nb_setval(Name, Value), New = Value.

%! call_det(Goal, Deterministic): Runs Goal. Deterministic is `true` if it left no choice point, and else `false`.
call_det(Goal, Deterministic) :-
    call_cleanup(Goal, Finished = true),
    ( Finished == true -> Deterministic = true ; Deterministic = false ).

%! list(Term): The same as is_list/1.
list(Term) :- is_list(Term).

%! partial_list(Term): Term is a list whose tail is unbound.
partial_list(Term) :- '$skip_list'(_, Term, End), var(End).

%! list_or_partial_list(Term): Term is a list, or can become one.
list_or_partial_list(Term) :- '$skip_list'(_, Term, End), ( var(End) -> true ; End == [] ).

%! lower_upper(Lower, Upper): The two cases of a character.
lower_upper(Lower, Upper) :- ( var(Lower) -> downcase_atom(Upper, Lower) ; upcase_atom(Lower, Upper) ).

%! format_to_atom(Atom, Format, Arguments): As format/3 to atom(Atom).
format_to_atom(Atom, Format, Arguments) :- format(atom(Atom), Format, Arguments).

%! format_to_chars(Chars, Format, Arguments): As format/3 to chars(Chars).
format_to_chars(A, B, C) :- ( '$is_swi' -> format(codes(C), A, B) ; format(chars(A), B, C) ).

%! format_to_codes(Codes, Format, Arguments): As format/3 to codes(Codes).
format_to_codes(A, B, C) :- ( '$is_swi' -> format(codes(C), A, B) ; format(codes(A), B, C) ).

%! write_to_atom(Atom, Term): What write/1 would write, as an atom.
write_to_atom(Atom, Term) :- format(atom(Atom), '~w', [Term]).

%! write_to_chars(Chars, Term): The same, as characters.
write_to_chars(A, B) :- ( '$is_swi' -> format(codes(B), '~w', [A]) ; format(chars(A), '~w', [B]) ).

%! write_to_codes(Codes, Term): The same, as codes.
write_to_codes(A, B) :- ( '$is_swi' -> format(codes(B), '~w', [A]) ; format(codes(A), '~w', [B]) ).

%! writeq_to_atom(Atom, Term): What writeq/1 would write, as an atom.
writeq_to_atom(Atom, Term) :- format(atom(Atom), '~q', [Term]).

%! write_term_to_atom(Atom, Term, Options): What write_term/2 would write, as an atom.
write_term_to_atom(Atom, Term, Options) :- format(atom(Atom), '~W', [Term, Options]).

%! read_from_atom(Atom, Term): Reads a term from an atom.
read_from_atom(Atom, Term) :- read_term_from_atom(Atom, Term, []).

%! read_from_chars(Chars, Term): Reads a term from characters.
read_from_chars(Chars, Term) :- read_term_from_atom(Chars, Term, []).

%! read_from_codes(Codes, Term): Reads a term from codes.
read_from_codes(Codes, Term) :- read_term_from_atom(Codes, Term, []).

%! read_number(Number): Skips layout and reads a decimal number, which needs no full stop.
read_number(Number) :- current_input(Stream), read_number(Stream, Number).

%! read_number(Stream, Number): As read_number/1, from a stream.
read_number(Stream, Number) :- '$read_word'(Stream, `0123456789+-.eE`, Codes), number_codes(Number, Codes).

%! read_integer(Integer): As read_number/1, for an integer.
read_integer(Integer) :- current_input(Stream), read_integer(Stream, Integer).

%! read_integer(Stream, Integer): As read_integer/1, from a stream.
read_integer(Stream, Integer) :- '$read_word'(Stream, `0123456789-`, Codes), number_codes(Integer, Codes).

'$read_word'(Stream, Allowed, Codes) :-
    peek_code(Stream, Code),
    (   Code >= 0, Code =< 32 -> get_code(Stream, _), '$read_word'(Stream, Allowed, Codes)
    ;   '$read_while'(Stream, Allowed, Codes)
    ).

'$read_while'(Stream, Allowed, Codes) :-
    peek_code(Stream, Code),
    (   memberchk(Code, Allowed) -> get_code(Stream, _), Codes = [Code|More], '$read_while'(Stream, Allowed, More)
    ;   Codes = []
    ).

%! user_time(Milliseconds): The same as cpu_time/1.
user_time(Milliseconds) :- cpu_time(Milliseconds).

%! randomize: Restarts random numbers from an unpredictable seed.
randomize :- set_random(seed(random)).

%! set_seed(Seed): Restarts random numbers from an integer.
set_seed(Seed) :- set_random(seed(Seed)).

%! environ(Name, Value): The same as getenv/2.
environ(Name, Value) :- getenv(Name, Value).

%! system(Command): The same as shell/1.
system(Command) :- shell(Command).

%! system(Command, Status): The same as shell/2.
system(Command, Status) :- shell(Command, Status).

%! unlink(File): Deletes a file, if it exists.
unlink(File) :- ( file_exists(File) -> delete_file(File) ; true ).
