:- module(shapes, [diagonal/3]).

:- foreign(diagonal(+float, +float, [-float]), [fct_name(hypot), silent]).
