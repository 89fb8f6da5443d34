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
function(mod, [A, B], At, Rest) :- integers(A, B, At), divisible(A, B, At), Rest is A mod B.
function(rem, [A, B], At, Rest) :- integers(A, B, At), divisible(A, B, At), Rest is A rem B.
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
function(float, [A], At, Float) :- '$must_be_number'(A, At), Float is float(A).
function(gcd, [A, B], At, Divisor) :- integers(A, B, At), Divisor is gcd(A, B).
function(lcm, [A, B], At, Multiple) :- integers(A, B, At), Multiple is lcm(A, B).
function(expt, [A, B], At, Power) :- numbers(A, B, At), Power is A ** B.
function(sqrt, [A], At, Root) :-
    '$must_be_number'(A, At), ( A >= 0 -> Root is sqrt(A) ; expected('number that is not negative', A, At) ).
function(log, [A], At, Logarithm) :-
    '$must_be_number'(A, At), ( A > 0 -> Logarithm is log(A) ; expected('positive number', A, At) ).
function(exp, [A], At, Power) :- '$must_be_number'(A, At), Power is exp(A).
function(sin, [A], At, Sine) :- '$must_be_number'(A, At), Sine is sin(A).
function(cos, [A], At, Cosine) :- '$must_be_number'(A, At), Cosine is cos(A).
function(atan, [A], At, Angle) :- '$must_be_number'(A, At), Angle is atan(A).
function(atan, [Y, X], At, Angle) :- numbers(Y, X, At), Angle is atan2(Y, X).
function(ash, [A, Distance], At, Shifted) :- integers(A, Distance, At), Shifted is A << Distance.
function(logand, [A, B], At, Bits) :- integers(A, B, At), Bits is A /\ B.
function(logior, [A, B], At, Bits) :- integers(A, B, At), Bits is A \/ B.
function(logxor, [A, B], At, Bits) :- integers(A, B, At), Bits is xor(A, B).
function(random, [Limit], At, Number) :-
    '$must_be_number'(Limit, At),
    (   Limit =< 0 -> expected('positive number', Limit, At)
    ;   integer(Limit) -> Number is random(Limit)
    ;   Number is Limit * random_float
    ).

test(=, [A, B], At) :- numbers(A, B, At), A =:= B.
test(=, [A, B, C|More], At) :- test(=, [A, B], At), test(=, [B, C|More], At).
test(/=, [A, B], At) :- numbers(A, B, At), A =\= B.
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
test(numberp, [A], _) :- number(A).
test(integerp, [A], _) :- integer(A).
test(floatp, [A], _) :- float(A).

inline(numbers(A, B, At)) :- '$must_be_number'(A, At), '$must_be_number'(B, At).
inline(integers(A, B, At)) :- '$must_be_integer'(A, At), '$must_be_integer'(B, At).
inline(divisible(A, B, At)) :-
    numbers(A, B, At), ( B =\= 0 -> true ; throw(error(evaluation_error(zero_divisor), context(_, At))) ).
