% Arithmetic.

function(+, [], _, 0).
function(+, [A], At, A) :- '$must_be_number'(A, At).
function(+, [A, B], At, Sum) :- numbers(A, B, At), Sum is A + B.
function(+, [A, B|More], At, Sum) :- function(+, [A, B], At, C), function(+, [C|More], At, Sum).
function(-, [A], At, Negation) :- '$must_be_number'(A, At), Negation is -A.
function(-, [A, B], At, Difference) :- numbers(A, B, At), Difference is A - B.
function(-, [A, B|More], At, Difference) :- function(-, [A, B], At, C), function(-, [C|More], At, Difference).
function(*, [], _, 1).
function(*, [A], At, A) :- '$must_be_number'(A, At).
function(*, [A, B], At, Product) :- numbers(A, B, At), Product is A * B.
function(*, [A, B|More], At, Product) :- function(*, [A, B], At, C), function(*, [C|More], At, Product).
function(/, [A], At, Reciprocal) :- function(/, [1, A], At, Reciprocal).
function(/, [A, B], At, Quotient) :-
    divisible(A, B, At),
    ( integer(A), integer(B), A rem B =:= 0 -> Quotient is A // B ; Quotient is A / B ).
function(/, [A, B|More], At, Quotient) :- function(/, [A, B], At, C), function(/, [C|More], At, Quotient).
function('1+', [A], At, Next) :- '$must_be_number'(A, At), Next is A + 1.
function('1-', [A], At, Previous) :- '$must_be_number'(A, At), Previous is A - 1.
function(abs, [A], At, Size) :- '$must_be_number'(A, At), Size is abs(A).
function(min, [A], At, A) :- '$must_be_number'(A, At).
function(min, [A, B|More], At, Least) :- numbers(A, B, At), C is min(A, B), function(min, [C|More], At, Least).
function(max, [A], At, A) :- '$must_be_number'(A, At).
function(max, [A, B|More], At, Most) :- numbers(A, B, At), C is max(A, B), function(max, [C|More], At, Most).
function(mod, [A, B], At, Rest) :-
    ( has_float(A, B) -> '$rarely', remainder(floor, A, B, At, _, Rest) ; integers(A, B, At), divisible(A, B, At), Rest is A mod B ).
function(rem, [A, B], At, Rest) :-
    ( has_float(A, B) -> '$rarely', remainder(truncate, A, B, At, _, Rest) ; integers(A, B, At), divisible(A, B, At), Rest is A rem B ).
function(floor, [A], At, Whole) :- '$must_be_number'(A, At), Whole is floor(A).
function(floor, [A, B], At, Whole) :-
    divisible(A, B, At), ( integer(A), integer(B) -> Whole is A div B ; Whole is floor(A / B) ).
function(ceiling, [A], At, Whole) :- '$must_be_number'(A, At), Whole is ceiling(A).
function(ceiling, [A, B], At, Whole) :-
    divisible(A, B, At), ( integer(A), integer(B) -> Whole is -(-A div B) ; Whole is ceiling(A / B) ).
function(truncate, [A], At, Whole) :- '$must_be_number'(A, At), Whole is truncate(A).
function(truncate, [A, B], At, Whole) :-
    divisible(A, B, At), ( integer(A), integer(B) -> Whole is A // B ; Whole is truncate(A / B) ).
function(round, [A], At, Whole) :-
    '$must_be_number'(A, At), Away is integer(A),
    ( abs(A - Away) =:= 0.5 -> Whole is Away - Away rem 2 ; Whole = Away ).
function(round, [A, B], At, Whole) :-
    function(floor, [A, B], At, Below), Twice is 2 * abs(A - Below * B),
    ( ( Twice > abs(B) ; Twice =:= abs(B), Below /\ 1 =:= 1 ) -> Whole is Below + 1 ; Whole = Below ).
function('$ values floor', [A], At, '$values'([Whole, Rest])) :- function(floor, [A], At, Whole), Rest is A - Whole.
function('$ values floor', [A, B], At, '$values'([Whole, Rest])) :- remainder(floor, A, B, At, Whole, Rest).
function('$ values ceiling', [A], At, '$values'([Whole, Rest])) :- function(ceiling, [A], At, Whole), Rest is A - Whole.
function('$ values ceiling', [A, B], At, '$values'([Whole, Rest])) :- remainder(ceiling, A, B, At, Whole, Rest).
function('$ values truncate', [A], At, '$values'([Whole, Rest])) :- function(truncate, [A], At, Whole), Rest is A - Whole.
function('$ values truncate', [A, B], At, '$values'([Whole, Rest])) :- remainder(truncate, A, B, At, Whole, Rest).
function('$ values round', [A], At, '$values'([Whole, Rest])) :- function(round, [A], At, Whole), Rest is A - Whole.
function('$ values round', [A, B], At, '$values'([Whole, Rest])) :- remainder(round, A, B, At, Whole, Rest).
function(signum, [A], At, Sign) :- '$must_be_number'(A, At), Sign is sign(A).
function(isqrt, [A], At, Root) :- is_count(A, At), ( A =:= 0 -> Root = 0 ; Guess is 1 << (msb(A) // 2 + 1), whole_root(A, Guess, Root) ).
function(float, [A, _], At, Float) :- function(float, [A], At, Float).
function(float, [A], At, Float) :- '$must_be_number'(A, At), Float is float(A).
function(gcd, [A, B], At, Divisor) :- integers(A, B, At), Divisor is gcd(A, B).
function(gcd, [], _, 0).
function(gcd, [A], At, B) :- function(gcd, [A, 0], At, B).
function(gcd, [A, B|More], At, D) :- function(gcd, [A, B], At, C), function(gcd, [C|More], At, D).
function(lcm, [A, B], At, Multiple) :- integers(A, B, At), Multiple is lcm(A, B).
function(lcm, [], _, 1).
function(lcm, [A], At, B) :- function(lcm, [A, 1], At, B).
function(lcm, [A, B|More], At, D) :- function(lcm, [A, B], At, C), function(lcm, [C|More], At, D).
function(expt, [A, B], At, Power) :- numbers(A, B, At), Power is A ** B.
function(sqrt, [A], At, Root) :-
    '$must_be_number'(A, At), ( A >= 0 -> Root is sqrt(A) ; expected('number that is not negative', A, At) ).
function(log, [A], At, Logarithm) :-
    '$must_be_number'(A, At), ( A > 0 -> Logarithm is log(A) ; expected('positive number', A, At) ).
function(log, [A, Base], At, Logarithm) :-
    function(log, [A], At, Own), function(log, [Base], At, Unit), function(/, [Own, Unit], At, Logarithm).
function(exp, [A], At, Power) :- '$must_be_number'(A, At), Power is exp(A).
function(sin, [A], At, Sine) :- '$must_be_number'(A, At), Sine is sin(A).
function(cos, [A], At, Cosine) :- '$must_be_number'(A, At), Cosine is cos(A).
function(tan, [A], At, B) :- '$must_be_number'(A, At), B is tan(A).
function(asin, [A], At, B) :- '$must_be_number'(A, At), B is asin(A).
function(acos, [A], At, B) :- '$must_be_number'(A, At), B is acos(A).
function(sinh, [A], At, B) :- '$must_be_number'(A, At), B is sinh(A).
function(cosh, [A], At, B) :- '$must_be_number'(A, At), B is cosh(A).
function(tanh, [A], At, B) :- '$must_be_number'(A, At), B is tanh(A).
function(atan, [A], At, Angle) :- '$must_be_number'(A, At), Angle is atan(A).
function(atan, [Y, X], At, Angle) :- numbers(Y, X, At), Angle is atan2(Y, X).
function(ash, [A, Distance], At, Shifted) :-
    integers(A, Distance, At), ( Distance >= 0 -> Shifted is A << Distance ; Shifted is A >> -Distance ).
function(logand, [A, B], At, Bits) :- integers(A, B, At), Bits is A /\ B.
function(logand, [], _, -1).
function(logand, [A], At, B) :- function(logand, [A, -1], At, B).
function(logand, [A, B|More], At, D) :- function(logand, [A, B], At, C), function(logand, [C|More], At, D).
function(logior, [A, B], At, Bits) :- integers(A, B, At), Bits is A \/ B.
function(logior, [], _, 0).
function(logior, [A], At, B) :- function(logior, [A, 0], At, B).
function(logior, [A, B|More], At, D) :- function(logior, [A, B], At, C), function(logior, [C|More], At, D).
function(logxor, [A, B], At, Bits) :- integers(A, B, At), Bits is xor(A, B).
function(logxor, [], _, 0).
function(logxor, [A], At, B) :- function(logxor, [A, 0], At, B).
function(logxor, [A, B|More], At, D) :- function(logxor, [A, B], At, C), function(logxor, [C|More], At, D).
function(lognot, [A], At, Bits) :- '$must_be_integer'(A, At), Bits is \A.
function(logcount, [A], At, Count) :- '$must_be_integer'(A, At), Count is popcount(max(A, \A)).
function('integer-length', [A], At, Count) :- '$must_be_integer'(A, At), Count is msb(2 * max(A, \A) + 1).
function(random, [Limit], At, Number) :-
    '$must_be_number'(Limit, At),
    (   Limit =< 0 -> expected('positive number', Limit, At)
    ;   integer(Limit) -> Number is random(Limit)
    ;   Number is Limit * random_float
    ).

test(=, [A, B], At) :- numbers(A, B, At), A =:= B.
test(=, [A, B, C|More], At) :- test(=, [A, B], At), test(=, [B, C|More], At).
test(/=, [A, B], At) :- numbers(A, B, At), A =\= B.
test(/=, [A, B, C|More], At) :- all_differ([A, B, C|More], At).
test(<, [A, B], At) :- numbers(A, B, At), A < B.
test(<, [A, B, C|More], At) :- test(<, [A, B], At), test(<, [B, C|More], At).
test(>, [A, B], At) :- numbers(A, B, At), A > B.
test(>, [A, B, C|More], At) :- test(>, [A, B], At), test(>, [B, C|More], At).
test(<=, [A, B], At) :- numbers(A, B, At), A =< B.
test(<=, [A, B, C|More], At) :- test(<=, [A, B], At), test(<=, [B, C|More], At).
test(>=, [A, B], At) :- numbers(A, B, At), A >= B.
test(>=, [A, B, C|More], At) :- test(>=, [A, B], At), test(>=, [B, C|More], At).
test(zerop, [A], At) :- '$must_be_number'(A, At), A =:= 0.
test(plusp, [A], At) :- '$must_be_number'(A, At), A > 0.
test(minusp, [A], At) :- '$must_be_number'(A, At), A < 0.
test(evenp, [A], At) :- '$must_be_integer'(A, At), A /\ 1 =:= 0.
test(oddp, [A], At) :- '$must_be_integer'(A, At), A /\ 1 =:= 1.
test(logbitp, [Index, A], At) :- is_count(Index, At), '$must_be_integer'(A, At), (A >> Index) /\ 1 =:= 1.
test(logtest, [A, B], At) :- integers(A, B, At), A /\ B =\= 0.
test(realp, [A], _) :- number(A).
test(numberp, [A], _) :- number(A).
test(integerp, [A], _) :- integer(A).
test(floatp, [A], _) :- float(A).

inline(numbers(A, B, At)) :- '$must_be_number'(A, At), '$must_be_number'(B, At).
inline(integers(A, B, At)) :- '$must_be_integer'(A, At), '$must_be_integer'(B, At).
inline(divisible(A, B, At)) :-
    numbers(A, B, At), ( B =\= 0 -> true ; throw(error(evaluation_error(zero_divisor), context(_, At))) ).
inline(has_float(A, B)) :- ( float(A) -> true ; float(B) ).
inline(remainder(Rounding, A, B, At, Whole, Rest)) :- function(Rounding, [A, B], At, Whole), Rest is A - Whole * B.

whole_root(Square, Guess, Root) :-
    Better is (Guess + Square // Guess) >> 1, ( Better >= Guess -> Root = Guess ; whole_root(Square, Better, Root) ).

all_differ([], _).
all_differ([A|Others], At) :- \+ ( member(B, Others), test(=, [A, B], At) ), all_differ(Others, At).
