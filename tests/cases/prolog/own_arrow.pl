% A program's own `=>` stays a predicate.
'=>'(rain, wet).
:- op(1200, xfx, =>).
:- dynamic (=>)/2.
wet => slippery.

main :- assertz((slippery => slow)), forall((A => B), writeln((A => B))).
