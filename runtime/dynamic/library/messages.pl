% Messages.

%! print_message(Kind, Message): Writes an error or a warning to standard error: an error term, or format(Format, Arguments). The swi dialect writes all kinds but `silent`, and asks `prolog:message//1` and `message_hook/3` first.
print_message(Kind, Message) :-
    (   '$is_swi'
    ->  must_be(nonvar, Kind), \+ \+ ( '$message_lines'(Message, Lines), '$show_message'(Kind, Message, Lines) )
    ;   '$print_message'(Kind, Message)
    ).

'$show_message'(Kind, Message, Lines) :-
    (   '$own_predicates'(user, message_hook, 3, [_]), call(user:message_hook(Message, Kind, Lines)) -> true
    ;   ( Kind == silent ; Kind = debug(_) ) -> true
    ;   ( Kind == informational ; Kind == banner ), current_prolog_flag(verbose, silent) -> true
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

'$message_lines'(Message, Lines) :-
    (   nonvar(Message), '$message_rule'(message, Message, Lines) -> true
    ;   subsumes_term(error(_, _), Message)
    ->  (   Message = error(Formal, _), nonvar(Formal), '$message_rule'(error_message, Formal, Lines) -> true
        ;   '$describe_ball'(Message, Text), Lines = ['~w'-[Text]]
        )
    ;   subsumes_term(format(_, _), Message) -> Message = format(Format, Arguments), Lines = [Format-Arguments]
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

% A predicate of that name in `user` is the program's own business.
'$message_rule'(Name, Message, Lines) :-
    '$own_predicates'(_, Name, 3, Found),
    memberchk(prolog-_, Found),
    call(prolog:Name, Message, Lines, []).

%! print_message_lines(Stream, Prefix, Lines): Writes the parts of a message, with the format Prefix, or that of kind(Kind), before each line.
print_message_lines(Stream, Given, Lines) :-
    must_be(list, Lines),
    ( nonvar(Given), Given = kind(Kind) -> '$message_prefix'(Kind, Prefix) ; Prefix = Given ),
    (   Lines == [] -> true
    ;   ( Lines = [First|_], First == at_same_line -> true ; format(Stream, '~N', []), '$message_part'(Prefix, Stream) ),
        '$message_parts'(Lines, Stream, Prefix)
    ).

'$message_prefix'(Kind, Prefix) :-
    ( memberchk(Kind-Known, [error-'ERROR: ', warning-'Warning: ', help-'', query-'']) -> Prefix = Known ; Prefix = '% ' ).

'$message_parts'([], Stream, _) :- nl(Stream).
'$message_parts'([Part|Parts], Stream, Prefix) :-
    (   Part == flush -> flush_output(Stream)
    ;   Part == nl -> ( Parts == [] -> true ; nl(Stream), '$message_part'(Prefix, Stream) )
    ;   '$message_part'(Part, Stream)
    ),
    ( Part == flush, Parts == [] -> true ; '$message_parts'(Parts, Stream, Prefix) ).

'$message_part'(Part, Stream) :-
    (   var(Part) -> '$raise'(instantiation_error)
    ;   ( Part = Format-Arguments ; Part = ansi(_, Format, Arguments) ) -> format(Stream, Format, Arguments)
    ;   ( Part = url(Text) ; Part = url(_, Text) ) -> write(Stream, Text)
    ;   ( Part = at_same_line ; Part = begin(_, _) ; Part = end(_) ) -> true
    ;   Part = full_stop -> write(Stream, '.')
    ;   format(Stream, Part, [])
    ).

%! message_to_codes(Kind, Message, Codes): Codes is the text of a message, without a prefix or a last line break.
message_to_codes(_, Message, Codes) :-
    '$message_lines'(Message, Lines),
    append(Lines, [flush], All),
    with_output_to(codes(Codes), '$message_to_output'(All)).

'$message_to_output'(Lines) :- current_output(Stream), '$message_parts'(Lines, Stream, '').

%! message_to_string(Message, Text): The same as text.
message_to_string(Message, Text) :- message_to_codes(error, Message, Codes), string_codes(Text, Codes).
