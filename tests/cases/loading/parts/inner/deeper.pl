:- module(deeper, [passed_on/1]).
passed_on(twice).
