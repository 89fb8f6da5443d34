:- assertz(log(inside)).
:- writeln(talking).
spoken(word).
