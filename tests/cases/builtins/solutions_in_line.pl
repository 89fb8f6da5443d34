% Each goal gives the same answers compiled in line as it does when it is called as a term.
age(ann, 7). age(bob, 11). age(cy, 7). age(di, 5).
likes(ann, _). likes(bob, tea). likes(cy, _).

term_expansion(case(Name, Shown, Goal), [(run(compiled, Name, Shown) :- Goal), (run(called, Name, Shown) :- late(Goal))]).

late(Goal) :- copy_term([Goal], [Copy]), Copy = Goal, call(Copy).

case(grouped, A-L, bagof(N, age(N, A), L)).
case(quantified, L, setof(N, A^(age(N, A), A > 5), L)).
case(bound_at_run_time, L, (A = 7, bagof(N, age(N, A), L))).
case(shared_at_run_time, L, (T = f(N, A), bagof(T, age(N, A), L))).
case(two_witnesses, A-W-L, setof(N, (age(N, A), likes(N, W)), L)).
case(variants, W-L, bagof(N, likes(N, W), L)).
case(nested, L, setof(A-Ns, setof(N, age(N, A), Ns), L)).
case(none, L, bagof(N, age(N, 99), L)).
case(local_cut, L, bagof(N, A^(age(N, A), !), L)).
case(inner_caret, L, bagof(X, (Y^(X = 1 ; Y = 2) ; X = 3), L)).
case(late_caret, L, (G = A^age(N, A), bagof(N, G, L))).
case(no_list, no, setof(N, age(N, _), [a|b])).
case(count, C, aggregate_all(count, (age(_, A), A > 5), C)).
case(sum, S, aggregate_all(sum(A * 2), (age(_, A), A < 9), S)).
case(max, M, aggregate_all(max(A, N), age(N, A), M)).
case(no_min, M, aggregate_all(min(A), (age(_, A), A > 20), M)).
case(set, S, aggregate_all(set(A), age(_, A), S)).

answers(How, Name, Answers) :- catch(findall(Shown, run(How, Name, Shown), Answers), error(Answers, _), true).

main :-
    forall(member(Name, [grouped, quantified, bound_at_run_time, shared_at_run_time, two_witnesses, variants, nested, none,
                         local_cut, inner_caret, late_caret, no_list, count, sum, max, no_min, set]),
           (   answers(compiled, Name, Compiled), answers(called, Name, Called),
               ( Compiled =@= Called -> numbervars(Compiled, 0, _), print(Name = Compiled) ; print(Compiled \= Called) ), nl
           )).
