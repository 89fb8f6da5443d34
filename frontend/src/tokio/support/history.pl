% The results of a query at the top level: history(Terms, Tick, Rows), where Rows is the open end of a list of
% Tick-Values. A long interval gives its first ticks and its last.

follow(history(Terms, Tick, Rows), history(Rests, Next, Later)) :-
    split(Terms, Values, Rests),
    ( Tick < 20 -> Rows = [Tick-Values|Later] ; Later = Rows ),
    Next is Tick + 1.

return(history(Terms, Tick, [Tick-Values])) :- split(Terms, Values, _).
