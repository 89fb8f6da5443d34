% Evaluable functors, comparisons and relations between integers.

:- include('outcomes.inc').

case(value(7 + 35, 42)).
case(value(0 + 14.2, 14.2)).
case(value(- (3 - 11), 8)).
case(value(7 * 1.5, 10.5)).
case(value(+ 3, 3)).
case(value("a" + 0, 97)).
case(raises(_ is 77 + _, instantiation_error)).
case(raises(_ is foo + 77, type_error(evaluable, foo/0))).
case(raises(_ is foo(_), type_error(evaluable, foo/1))).
case(raises(_ is [], type_error(evaluable, []/0))).
case(raises(_ is [1, 2], type_error(evaluable, '.'/2))).
case(raises(_ is f(1, 2, 3, 4), type_error(evaluable, f/4))).
case(no(foo is 77)).
case(no(1.0 is 1)).

% Division.
case(value(5 / 2, 2.5)).
case(value(4 / 2, 2.0)).
case(value(7 // -2, -3)).
case(value(-7 div 2, -4)).
case(value(7 div -2, -4)).
case(value(-8 div 2, -4)).
case(value(7 mod -2, -1)).
case(value(-7 mod 2, 1)).
case(value(-7 rem 2, -1)).
case(value(10^400 / 10^398, 100.0)).
case(value(1 / 10^400, 0.0)).
case(value(-(10^20) / 8, -1.25e19)).
case(value(0 / 10^20, 0.0)).
case(value(-(10^20) div 3, -33333333333333333334)).
case(value(10^20 div -4, -25000000000000000000)).
case(value(0 div -(10^20), 0)).
case(value(-1 mod 10^20, 99999999999999999999)).
case(value(-(10^20) rem 3, -1)).
case(raises(_ is 1 / 0, evaluation_error(zero_divisor))).
case(raises(_ is 0 / 0, evaluation_error(zero_divisor))).
case(raises(_ is 1.0 / 0.0, evaluation_error(zero_divisor))).
case(raises(_ is 0.0 / 0, evaluation_error(undefined))).
case(raises(_ is 1 // 0, evaluation_error(zero_divisor))).
case(raises(_ is 1 mod 0, evaluation_error(zero_divisor))).
case(raises(_ is 1 rem 0, evaluation_error(zero_divisor))).
case(raises(_ is 10^20 div 0, evaluation_error(zero_divisor))).
case(raises(_ is 10^400 / 3, evaluation_error(float_overflow))).
case(raises(_ is 7.5 mod 2, type_error(integer, 7.5))).
case(raises(_ is 7 // 2.0, type_error(integer, 2.0))).

% The edges of machine words.
case(value(max_tagged_integer + 1, 1152921504606846976)).
case(value(max_integer + 1, 9223372036854775808)).
case(value(min_integer - 1, -9223372036854775809)).
case(value(-(min_integer), 9223372036854775808)).
case(value(abs(min_integer), 9223372036854775808)).
case(value(min_integer // -1, 9223372036854775808)).
case(value(min_integer div -1, 9223372036854775808)).
case(value(min_integer mod -1, 0)).
case(value(gcd(min_integer, 0), 9223372036854775808)).
case(value(2^64 - 2^64, 0)).
case(value(4294967296 * 4294967296, 18446744073709551616)).

% Powers.
case(value(2^10, 1024)).
case(value(0^0, 1)).
case(value(2^3.0, 8.0)).
case(value(1^(-5), 1)).
case(value((-1)^(-5), -1)).
case(value((-1)^(10^30), 1)).
case(value(0^(10^30), 0)).
case(value(2 ** 100, 1267650600228229401496703205376)).
case(value(5 ** -1, 0.2)).
case(value(-5.0 ** 3, -125.0)).
case(value(0.0 ** 0, 1.0)).
case(value(powm(3, 200, 1000), 1)).
case(raises(_ is 2^(-1), type_error(float, 2))).
case(raises(_ is 0^(-1), evaluation_error(undefined))).
case(raises(_ is 0.0 ** -1, evaluation_error(undefined))).
case(raises(_ is -8 ** 0.5, evaluation_error(undefined))).
case(raises(_ is 10.0 ** 400, evaluation_error(float_overflow))).
case(raises(_ is 2 ** (2 ** 40), resource_error(_))).
case(raises(_ is 3^(2^40), resource_error(_))).
case(raises(_ is 2^(2^70), resource_error(_))).
case(raises(_ is 1 << (1 << 40), resource_error(_))).
case(raises(_ is 1 << (1 << 70), resource_error(_))).

% The flag iso.
case(yes(strictly((X is 5 ** 3, X == 125.0)))).
case(raises(strictly(_ is floor(3)), type_error(float, 3))).

% Bits.
case(value(-16 >> 2, -4)).
case(value(1 << 64, 18446744073709551616)).
case(value(1 << 63, 9223372036854775808)).
case(value(16 << -2, 4)).
case(value(1 >> -3, 8)).
case(value(-1 >> 200, -1)).
case(value(-(2^70) >> 2^70, -1)).
case(value((-(2^70) - 1) >> 69, -3)).
case(value(0 << 2^70, 0)).
case(value(\ 10, -11)).
case(value(-10 /\ 12, 4)).
case(value(-10 \/ 12, -2)).
case(value(xor(10, 12), 6)).
case(value(-(2^70) /\ (2^71 - 1), 1180591620717411303424)).
case(value(msb(1000), 9)).
case(value(lsb(2^70), 70)).
case(value(popcount(255), 8)).
case(value(getbit(4, 2), 1)).
case(value(gcd(-12, 18), 6)).
case(value(gcd(0, 0), 0)).
case(value(lcm(4, -6), 12)).
case(value(lcm(0, 0), 0)).
case(value(gcd(2^70, 12), 4)).
case(value(succ(3), 4)).
case(raises(_ is 1.0 >> 2, type_error(integer, 1.0))).
case(raises(_ is \ 2.5, type_error(integer, 2.5))).
case(raises(_ is msb(0), type_error(not_less_than_one, 0))).

% Floats.
case(value(floor(-0.4), -1)).
case(value(round(7.5), 8)).
case(value(round(-0.6), -1)).
case(value(round(-2.5), -2)).
case(value(integer(-2.5), -3)).
case(value(round(0.49999999999999994), 0)).
case(value(ceiling(-0.5), 0)).
case(value(truncate(-1.0e20), -100000000000000000000)).
case(value(floor(3), 3)).
case(value(float(7), 7.0)).
case(value(float_integer_part(-2.5), -2.0)).
case(value(float_fractional_part(-2.5), -0.5)).
case(value(sign(-3), -1)).
case(value(sign(-2.5), -1.0)).
case(value(sign(0.0), 0.0)).
case(value(abs(-2.5), 2.5)).
case(value(max(2, 3.0), 3.0)).
case(value(min(2, 3.0), 2)).
case(value(sqrt(4), 2.0)).
case(value(exp(0), 1.0)).
case(value(log(1), 0.0)).
case(value(log2(2^2000), 2000.0)).
case(value(log(2, 8), 3.0)).
case(value(cos(0), 1.0)).
case(value(atan2(1, 0) * 2 - pi, 0.0)).
case(value(copysign(2, -0.0), -2.0)).
case(value(nexttoward(1, 2) - 1 - epsilon, 0.0)).
case(raises(_ is sqrt(-1), evaluation_error(undefined))).
case(raises(_ is log(0), evaluation_error(undefined))).
case(raises(_ is log(-1.0), evaluation_error(undefined))).
case(raises(_ is asin(2), evaluation_error(undefined))).
case(raises(_ is atan2(0, 0), evaluation_error(undefined))).
case(raises(_ is inf - inf, evaluation_error(undefined))).
case(raises(_ is truncate(inf), evaluation_error(undefined))).
case(raises(_ is exp(1000), evaluation_error(float_overflow))).
case(raises(_ is 1.0e308 * 10, evaluation_error(float_overflow))).
case(raises(_ is float(10^400), evaluation_error(float_overflow))).

% Comparison is exact.
case(yes(1.0 =:= 1)).
case(yes(3 * 2 >= 7 - 1)).
case(yes(2^53 + 1 > 2.0^53)).
case(yes(2^70 =:= 2.0^70)).
case(yes(2^70 - 1 < 2.0^70)).
case(yes(10^400 < inf)).
case(yes(0.5 < 2^70)).
case(yes(-(2^70) < 1)).
case(yes(max_integer < 2.0^63)).
case(yes(nan =\= nan)).
case(no(nan =< nan)).
case(raises(_ < 1, instantiation_error)).

% Relations.
case(all(X, succ(X, 4), [3])).
case(all(X, succ(3, X), [4])).
case(no(succ(_, 0))).
case(no(succ(1, 3))).
case(raises(succ(_, _), instantiation_error)).
case(raises(succ(a, _), type_error(integer, a))).
case(raises(succ(-1, _), type_error(not_less_than_zero, -1))).
case(all(X, succ(X, 18446744073709551616), [18446744073709551615])).
case(all(X, plus(1, X, 3), [2])).
case(raises(plus(_, _, 1), instantiation_error)).
case(all(X, between(1, 3, X), [1, 2, 3])).
case(once(between(2, 2, _))).
case(no(between(2, 1, _))).
case(once(between(1, inf, 7))).
case(yes((between(1, infinite, X), X > 5))).
case(raises(between(1, a, _), type_error(integer, a))).
case(raises(between(_, 1, _), instantiation_error)).
case(raises(between(1, 2, a), type_error(integer, a))).
case(all(X, for(X, 1, 2), [1, 2])).

% Random numbers.
case(yes((set_random(seed(7)), X is random(2^80), set_random(seed(7)), X =:= random(2^80)))).
case(yes((findall(X, (between(1, 200, _), random_between(1, 3, X)), Xs), sort(Xs, [1, 2, 3])))).
case(yes((random(X), X > 0, X < 1))).
case(yes((random_permutation([a, b, c], Xs), msort(Xs, [a, b, c])))).
case(no(random_member(_, []))).

% The compiler's own arithmetic agrees with the evaluator's.
case(no((edge(A), edge(B), compiled(A, B, Expression, X), \+ X is Expression))).

strictly(Goal) :- setup_call_cleanup(set_prolog_flag(iso, true), once(Goal), set_prolog_flag(iso, false)).

edge(X) :- member(E, [0, 1, 3, 2.5, 2^31, 2^60 - 1, 2^60, 2^63, 2^64]), ( X is E ; X is -(E) ).

compiled(A, B, A + B, X) :- X is A + B.
compiled(A, B, A - B, X) :- X is A - B.
compiled(A, B, A * B, X) :- X is A * B.
compiled(A, B, min(A, B), X) :- X is min(A, B).
compiled(A, B, max(A, B), X) :- X is max(A, B).
compiled(A, B, abs(A) * sign(B), X) :- X is abs(A) * sign(B).
compiled(A, B, Expression, X) :- integer(A), integer(B), B =\= 0, compiled_integers(A, B, Expression, X).

compiled_integers(A, B, A // B, X) :- X is A // B.
compiled_integers(A, B, A rem B, X) :- X is A rem B.
compiled_integers(A, B, A div B, X) :- X is A div B.
compiled_integers(A, B, A mod B, X) :- X is A mod B.
compiled_integers(A, B, A /\ \ B, X) :- X is A /\ \ B.
compiled_integers(A, B, xor(A, B), X) :- X is xor(A, B).
compiled_integers(A, B, A << (B rem 70), X) :- X is A << (B rem 70).
compiled_integers(A, B, A >> (B rem 70), X) :- X is A >> (B rem 70).
