:- expects_dialect(swi).
% Data, dates and command lines are read and written as SWI-Prolog does it.
:- use_module([library(csv), library(http/json), library(http/html_write), library(optparse), library(record)]).
:- record point(x:integer=0, label).

show(Term) :- \+ \+ ( numbervars(Term, 0, _, [singletons(true)]), print(Term), nl ).

json :-
    atom_json_term('{"a": [1, -2.5e1, "\\u00e9\\n", true, null, {}], "b": {"c": "</"}}', Term, [value_string_as(string)]), show(Term),
    numlist(1, 9, List),
    json_write(current_output, json([one=Term, deep=json([er=json([still=json([list=List, again=List])])])])), nl.

csv :-
    phrase(csv(Rows, [separator(0';)]), `a;"b;""c"""\r\n1;2.5\n`), show(Rows),
    phrase(csv(Rows), Codes), atom_codes(Text, Codes), show(Text).

dates :-
    parse_time('2020-12-31T23:59:58.5+01:00', Stamp), stamp_date_time(Stamp, Date, 'UTC'), show(Date),
    format_time(string(Text), '%a %e %b %Y %T.%3f %j %G-W%V %:z', Date), show(Text),
    date_time_stamp(date(2020, 14, 29, 0, 0, 0, 0, -, -), Later), show(Later).

html :- phrase(html([h1(class(t), 'a<b'), ul([li([one, br([])]), li('~w!'-[two])])]), Tokens), print_html(Tokens).

opt_type(v, verbose, boolean).
opt_type(max_size, size, nonneg).

options :-
    Specs = [[opt(n), type(integer), default(3), shortflags([n]), longflags([count]), help('How many')],
             [opt(quiet), type(boolean), default(false), longflags([quiet])]],
    opt_parse(Specs, [a, '--count=5', b], Options, Rest), show(Options-Rest), opt_help(Specs, Help), write(Help),
    argv_options(['-v', x, '--max-size', '2'], Positional, Typed), show(Positional-Typed).

text :-
    swritef(Padded, '%w|%4R|%d', [a, b, 'C']), dedent_lines("  a\n   b", Bare, []), string_lines("x\ny\n", Lines),
    tokenize_atom('it costs -3.5, ok', Tokens), base64(hello, Coded), md5_hash(abc, Hash, []),
    varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), Term), show([Padded, Bare, Lines, Tokens, Coded, Hash, Term]).

records :- make_point([label(a)], Old), set_x_of_point(2, Old, New), point_x(New, X), show(New-X).

main :- records, json, csv, dates, html, options, text.
:- initialization(main).
