% Transfers between accounts with long numbers. The values are structures, and a log that nobody limits takes the refusals.
property(account(in(number, integer(1000000000, 9999999999), excl), out(state, struct(held/3))), [dynamic, unit_clause]).
property(refused(io(from, integer), io(amount, float)), [dynamic, unit_clause]).
:- dynamic((account/2, refused/2)).

number_of(Seed, Number) :- Number is 1000000000 + Seed mod 5000 * 1700021.

book(Number, Amount) :-
    retract(account(Number, held(Owner, Old, Bookings))),
    New is Old + Amount, More is Bookings + 1, assertz(account(Number, held(Owner, New, More))).

transfer(I) :-
    Payer is I * I // 7, number_of(Payer, From), Payee is I * 31, number_of(Payee, To),
    Amount is I mod 97 * 1.25, account(From, held(_, Balance, _)),
    ( Balance >= Amount -> Taken is -Amount, book(From, Taken), book(To, Amount) ; assertz(refused(From, Amount)) ).

main :-
    forall(( between(1, 5000, I), number_of(I, Number) ), assertz(account(Number, held(customer(I), 500.0, 0)))),
    forall(between(1, 500000, I), transfer(I)),
    aggregate_all(sum(Amount), refused(_, Amount), Refused), account(1000000000, First), format("~2f ~w~n", [Refused, First]).
