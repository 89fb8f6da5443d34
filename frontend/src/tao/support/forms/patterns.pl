% Binding the parts of a list, or several values.

derive(['destructuring-bind', Pattern, Value|Body], ['let*', [[Whole, Value]|Bindings]|Body]) :- !,
    temporary(Whole), destructured(Pattern, Whole, Bindings).
derive(['multiple-value-bind', Names, Form|Body], ['let*', [['$ values', ['$ all', Form]]|Bindings]|Body]) :- !,
    each_value(Names, Bindings).

each_value([], []) :- !.
each_value([Name|Names], [[Name, [car, '$ values']], ['$ values', [cdr, '$ values']]|Bindings]) :- each_value(Names, Bindings).

% The bindings of a let* for the variables of a pattern. Whole is the variable that holds the list.
destructured(['&whole', Name|Pattern], Whole, [[Name, Whole]|Bindings]) :- !, destructured(Pattern, Whole, Bindings).
destructured(Pattern, Whole, [[Rest, Whole]|Bindings]) :- temporary(Rest), parts(Pattern, required, Rest, Whole, Bindings).

% Rest is the variable that holds what is left of the list.
parts([], Section, Rest, Whole, Bindings) :- !, end_of_parts(Section, Rest, Whole, Bindings).
parts(Name, _, Rest, _, [[Name, Rest]]) :- is_name(Name), !.
parts(['&optional'|Pattern], required, Rest, Whole, Bindings) :- !, parts(Pattern, optional, Rest, Whole, Bindings).
parts([Marker, Target|Pattern], Section, Rest, Whole, Bindings) :-
    among(Marker, ['&rest', '&body']), among(Section, [required, optional]), !,
    parts(Pattern, open, Rest, Whole, Later), targeted(Target, Rest, Later, Bindings).
parts(['&key'|Pattern], _, Rest, Whole, [['$ ignored', Check]|Bindings]) :- !,
    keywords_of(Pattern, Keywords),
    ( among('&allow-other-keys', Pattern) -> Check = [] ; Check = ['$ only-keys', Rest, [quote, Keywords]] ),
    parts(Pattern, key, Rest, Whole, Bindings).
parts(['&allow-other-keys'|Pattern], key, Rest, Whole, Bindings) :- !, parts(Pattern, open, Rest, Whole, Bindings).
parts(['&environment', Name|Pattern], Section, Rest, Whole, [Name|Bindings]) :- !, parts(Pattern, Section, Rest, Whole, Bindings).
parts(['&aux'|Auxiliary], Section, Rest, Whole, Bindings) :- !, end_of_parts(Section, Rest, Whole, End), joined(End, Auxiliary, Bindings).
parts([Marker|_], _, _, _, _) :- is_marker(Marker), !, refuse(Marker, 'cannot stand here in a parameter list').
parts([Target|Pattern], required, Rest, Whole, Bindings) :- !,
    parts(Pattern, required, Rest, Whole, Later), targeted(Target, ['$ part', Rest, Whole], [[Rest, [cdr, Rest]]|Later], Bindings).
parts([Parameter|Pattern], optional, Rest, Whole, Bindings) :- !,
    parts(Pattern, optional, Rest, Whole, Later), defaulted(Parameter, Target, Default, Flag),
    flagged(Flag, [consp, Rest], [[Rest, [cdr, Rest]]|Later], Flagged),
    targeted(Target, [if, Rest, [car, Rest], Default], Flagged, Bindings).
parts([Parameter|Pattern], key, Rest, Whole, [['$ found', ['$ from-key', Rest, [quote, Keyword]]]|Bindings]) :-
    parts(Pattern, key, Rest, Whole, Later), keyed_parameter(Parameter, Keyword, Target, Default, Flag),
    flagged(Flag, [consp, '$ found'], Later, Flagged), targeted(Target, [if, '$ found', [cadr, '$ found'], Default], Flagged, Bindings).

is_marker(Name) :- '$symbol'(Name), atom_concat(&, _, Name).

end_of_parts(Section, Rest, Whole, Bindings) :-
    ( among(Section, [required, optional]) -> Bindings = [['$ ignored', ['$ no-part', Rest, Whole]]] ; Bindings = [] ).

% A target is a variable, a pattern, or nil to ignore the value.
targeted([], Value, Later, [['$ ignored', Value]|Later]) :- !.
targeted(Name, Value, Later, [[Name, Value]|Later]) :- is_name(Name), !.
targeted([First|Others], Value, Later, [[Whole, Value]|Bindings]) :-
    temporary(Whole), destructured([First|Others], Whole, Own), joined(Own, Later, Bindings).

flagged(Flag, Test, Later, Bindings) :- ( Flag == [] -> Bindings = Later ; Bindings = [[Flag, Test]|Later] ).

defaulted([Target, Default, Flag], Target, Default, Flag) :- !.
defaulted([Target, Default], Target, Default, []) :- !.
defaulted([Target], Target, [], []) :- !.
defaulted(Name, Name, [], []) :- is_name(Name).

keyed_parameter(Parameter, Keyword, Target, Default, Flag) :-
    defaulted(Parameter, Named, Default, Flag),
    ( Named = [Keyword, Target] -> true ; is_name(Named), Target = Named, atom_concat(:, Named, Keyword) ).

keywords_of([Parameter|Pattern], [Keyword|Keywords]) :- \+ is_marker(Parameter), !,
    keyed_parameter(Parameter, Keyword, _, _, _), keywords_of(Pattern, Keywords).
keywords_of(_, []).
