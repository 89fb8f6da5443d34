:- module(deep, []).
:- reexport(deeper).
