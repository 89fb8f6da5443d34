% stdin:  12 -3
% stdin: 2.5e1
% Aggregation in groups, and the names that GNU Prolog and SWI-Prolog programs use.

:- include('outcomes.inc').

sale(ann, tea, 2).
sale(ann, jam, 2).
sale(bob, tea, 5).

prints(Goal, Text) :- with_output_to(atom(Printed), Goal), same(Printed, Text).

case(all(Who-N, aggregate(count, What^Price^sale(Who, What, Price), N), [ann-2, bob-1])).
case(all(Who-R, aggregate(r(sum(P), bag(W)), sale(Who, W, P), R), [ann-r(4, [tea, jam]), bob-r(5, [tea])])).
case(all(Max, aggregate(max(P, Who), What^sale(Who, What, P), Max), [max(5, bob)])).
case(no(aggregate(count, sale(cy, _, _), _))).
case(all(Who-Sum, aggregate(sum(P), Who2, What^(sale(Who, What, P), Who2 = Who), Sum), [ann-2, bob-5])).
case(yes(aggregate_all(count, Who, sale(Who, _, _), 2))).
case(all(L, ( length(L, 2), foreach(member(I, [1, 2]), nth1(I, L, I)) ), [[1, 2]])).
case(no(foreach(member(X, [1, 2]), _ = X))).
case(yes(( g_read(unset, 0), g_assign(n, 4), g_inc(n), \+ \+ g_dec(n, 4), \+ \+ g_assignb(n, 9), g_read(n, 4) ))).
case(raises(g_assign(table, g_array(3)), domain_error(global_value, _))).
case(all(X-Det, call_det(member(X, [a, b]), Det), [a-false, b-true])).
case(yes(( partial_list([a|_]), \+ partial_list([]), list_or_partial_list([]), \+ list([a|b]) ))).
case(yes(( lower_upper(a, 'A'), lower_upper(Lower, 'B'), Lower == b ))).
case(yes(( writeq_to_atom(Atom, 'A'+b), read_from_atom(Atom, 'A'+b), format_to_codes("1-", '~w-', [1]) ))).
case(all(A/B/C, ( read_integer(A), read_integer(B), read_number(C) ), [12/(-3)/25.0])).
case(raises(read_integer(_), syntax_error(_))).
case(all(M-G, strip_module(a:b:c, M, G), [b-c])).
case(all(N-A, genarg(N, f(a, b), A), [1-a, 2-b])).
case(yes(divmod(-7, 2, -4, 1))).
case(yes(( randseq(5, 5, List), msort(List, [1, 2, 3, 4, 5]), randset(2, 9, [A, B]), A < B ))).
case(all(L, string_lines('a\r\n\nb\n', L), [[a, '', b]])).
case(all(T, string_lines(T, [a, b]), ['a\nb\n'])).
case(yes(prints(writef('%w is %d\\n', [a, 1]), 'a is 1\n'))).
case(yes(prints(ansi_format([bold], '~w', [plain]), plain))).
case(all(P, ( member(D, [a, 'a/', '.']), directory_file_path(D, b, P) ), ['a/b', 'a/b', b])).
case(all(P-O, argv_options(['-vq', in, '--dry-run', '--no-log', '--n=3', '-1', '--', '-x'], P, O),
         [[in, '-1', '-x']-[v(true), q(true), dry_run(true), log(false), n(3)]])).
case(yes(( dif(f(_, a), f(_, b)), \+ dif(X, X) ))).
case(yes(( dif(X, a), \+ X = a ))).
case(yes(( term_singletons(f(A, B, A, C), Vs), Vs == [B, C] ))).
case(yes(( term_string(f(X), Text, [variable_names(['X'=X])]), Text == 'f(X)' ))).
case(all(Sorted, ( list_to_heap([3-c, 1-a, 4-d], H0), add_to_heap(H0, 2, b, H1), get_from_heap(H1, 1, a, H2),
                   merge_heaps(H2, H0, H3), heap_size(H3, 6), min_of_heap(H3, 1, a), heap_to_list(H3, Sorted) ),
         [[1-a, 2-b, 3-c, 3-c, 4-d, 4-d]])).
case(all(Ns, phrase(sequence("[", integer, ",", "]", Ns), "[1,22,3]"), [[1, 22, 3]])).
case(all(Ds-Rest, phrase(sequence(digit, Ds), "1a", Rest), ["1"-"a", []-"1a"])).
case(all(Sign, phrase(optional(( "-", { Sign = minus } ), { Sign = plus }), "1", _), [plus])).

% Syntax that ISO lacks.
case(yes(1_000_000 == 1000000)).
case(yes(atom_length('two
lines', 9))).
case(yes(f(table-1) = f(_-_))).
case(yes(( X is -inf, prints(writeq([X, 1.5NaN]), '[-1.0Inf,1.5NaN]'), term_to_atom(Y, '-1.0Inf'), X == Y ))).
case(yes(prints(writeq(f(x) is 1 mod (2 + 3)), 'f(x)is 1 mod (2+3)'))).
case(yes(( open_string('% a comment\ra.', S), read(S, a) ))).
case(all(Bytes-Text, ( open(data, write, Out, [encoding(cp1252)]), write(Out, '€é'), close(Out),
                       read_file_to_codes(data, Bytes, [type(binary)]),
                       read_file_to_string(data, Text, [encoding(cp1252)]) ),
         [[0x80, 0xe9]-'€é'])).
