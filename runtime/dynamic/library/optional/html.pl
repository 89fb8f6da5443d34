% Writing HTML 5: library(http/html_write). A token is text, nl(Least) for line breaks, or a letter in the post.

:- meta_predicate html(:, ?, ?), page(:, ?, ?), page(:, :, ?, ?), html_post(+, :, ?, ?).

%! html(Spec)//: The tokens for text, a list, `Tag(Content)`, `Tag(Attributes, Content)`, `Format-Arguments`, `&(Entity)`, `\Rule` or `\RawList`.
html(Spec) --> '$html'(Spec, user).

%! page(Head, Body)//: A whole document.
page(Head, Body) -->
    ['<!DOCTYPE html>'], html_post(head, meta(['http-equiv'('content-type'), content('text/html; charset=UTF-8')])),
    '$html_open'(html, []), '$html_section'(head, Head), '$html_section'(body, Body), html_end(html).

%! page(Content)//: The same, with all that goes inside `html`.
page(Content) --> ['<!DOCTYPE html>'], '$html'(html(Content), user).

'$html_section'(Tag, Given) -->
    { strip_module(Given, Module, Spec), ( functor(Spec, Tag, _) -> Element = Spec ; Element =.. [Tag, Spec] ) }, '$html'(Element, Module).

'$html'(Spec, Module) -->
    (   { var(Spec) } -> { instantiation_error(Spec) }
    ;   { Spec == [] } -> []
    ;   { atomic(Spec) } -> html_quoted(Spec)
    ;   { Spec = [First|Others] } -> '$html'(First, Module), '$html'(Others, Module)
    ;   { Spec = Inner:Plain } -> '$html'(Plain, Inner)
    ;   { Spec = Format-Arguments } -> { format(string(Text), Format, Arguments) }, html_quoted(Text)
    ;   { Spec = \_ } -> '$html_raw'(Spec, Module)
    ;   { Spec = &(Entity) } -> ( { integer(Entity) } -> ['&#', Entity, ;] ; [&, Entity, ;] )
    ;   { '$html_element'(Spec, Tag, Attributes, Content) }
    ->  '$html_open'(Tag, Attributes),
        ( { Tag == script ; Tag == style } -> '$html_raw'(Content, Module) ; '$html'(Content, Module) ),
        html_end(Tag)
    ;   { domain_error(html, Spec) }
    ).

'$html_element'(element(Tag, Attributes, Content), Tag, Attributes, Content).
'$html_element'(Spec, Tag, Attributes, Content) :-
    (   Spec =.. [Tag, Only] -> ( '$html_layout'(Tag, _, _, void) -> Attributes = Only, Content = [] ; Attributes = [], Content = Only )
    ;   Spec =.. [Tag, Attributes, Content]
    ).

'$html_raw'(Spec, Module) -->
    (   { var(Spec) } -> { instantiation_error(Spec) }
    ;   { Spec == [] } -> []
    ;   { Spec = [First|Others] } -> '$html_raw'(First, Module), '$html_raw'(Others, Module)
    ;   { Spec = \Inside } -> ( { is_list(Inside) } -> '$html_raw'(Inside, Module) ; call(Module:Inside) -> [] )
    ;   { Spec = Inner:Plain } -> '$html_raw'(Plain, Inner)
    ;   { Spec = Format-Arguments } -> { format(string(Text), Format, Arguments) }, [Text]
    ;   { must_be(atomic, Spec) }, [Spec]
    ).

%! html_begin(Element)//: The start tag for `Tag(Attribute, ...)`. html_end//1 gives the end tag.
html_begin(Element) --> { Element =.. [Tag|Attributes] }, '$html_open'(Tag, Attributes).
html_end(Tag) -->
    ( { Tag == head } -> html_receive(head) ; [] ),
    (   { '$html_layout'(Tag, _, _, End) }
    ->  ( { End == void } -> [] ; { End = Before-After } -> [nl(Before), '</', Tag, >, nl(After)] ; ['</', Tag, >] )
    ;   ['</', Tag, >]
    ).

'$html_open'(Tag, Attributes) -->
    (   { '$html_layout'(Tag, Before, After, _) } -> [nl(Before), <, Tag], '$html_attributes'(Attributes), [>, nl(After)]
    ;   [<, Tag], '$html_attributes'(Attributes), [>]
    ).

% The line breaks before and after the start tag, and those around the end tag.
'$html_layout'(Tag, Before, After, End) :- '$html_tags'(Before, After, End, Tags), memberchk(Tag, Tags), !.

'$html_tags'(2, 1, 1-2, [address, blockquote, center, dl, form, frameset, ol, table]).
'$html_tags'(1, 1, 1-1, [applet, body, caption, head, html, iframe, map, script, select, style, ul]).
'$html_tags'(1, 0, 0-1, [div, li, option, title, tr]).
'$html_tags'(2, 0, 0-2, [h1, h2, h3, h4]).
'$html_tags'(2, 1, 0-2, [pre]).
'$html_tags'(1, 1, 0-1, [textarea]).
'$html_tags'(2, 1, plain, [p]).
'$html_tags'(1, 0, plain, [dt]).
'$html_tags'(1, 1, void, [base, frame, hr, link, meta]).
'$html_tags'(1, 0, void, [area, param]).
'$html_tags'(0, 1, void, [br]).
'$html_tags'(0, 0, void, [col, img, input]).

'$html_attributes'(Given) -->
    (   { var(Given) } -> { instantiation_error(Given) }
    ;   { Given == [] } -> []
    ;   { Given = [First|Others] } -> '$html_attributes'(First), '$html_attributes'(Others)
    ;   { atom(Given) } -> [' ', Given]
    ;   { Given = Space:Plain, Plain =.. [Local, Value] -> Name = Space:Local ; Given = (Name = Value) -> true ; Given =.. [Name, Value] }
    ->  { format(atom(Text), '~w', [Name]) }, [' ', Text, '="'], '$html_value'(Value), ['"']
    ;   { domain_error(html_attribute, Given) }
    ).

'$html_value'(Value) -->
    (   { var(Value) } -> { instantiation_error(Value) }
    ;   { is_list(Value) } -> '$html_values'(Value, ' ')
    ;   { Value = Front+Back }
    ->  '$html_value'(Front),
        ( { Back = [_|_] } -> { maplist('$html_parameter', Back, Parameters) }, [?], '$html_values'(Parameters, '&amp;') ; '$html_value'(Back) )
    ;   { Value = encode(Text) } -> { www_form_encode(Text, Encoded) }, [Encoded]
    ;   { Value = Format-Arguments } -> { format(string(Text), Format, Arguments) }, html_quoted_attribute(Text)
    ;   html_quoted_attribute(Value)
    ).

'$html_values'([], _) --> [].
'$html_values'([Value|Values], Separator) --> '$html_value'(Value), ( { Values == [] } -> [] ; [Separator], '$html_values'(Values, Separator) ).

'$html_parameter'(Written, Name + (=) + encode(Value)) :- '$plain_option'(Written, Option), Option =.. [Name, Value].

%! html_quoted(Text)//: Text with `<`, `>` and `&` as entities. html_quoted_attribute//1 also takes care of `"`.
html_quoted(Text) --> { '$html_escape'(Text, `<>&`, Quoted) }, [Quoted].
html_quoted_attribute(Text) --> { '$html_escape'(Text, `<>&"`, Quoted) }, [Quoted].

'$html_escape'(Text, Special, Quoted) :-
    must_be(atomic, Text), string_codes(Text, Codes),
    (   member(Code, Codes), memberchk(Code, Special) -> foldl('$html_code'(Special), Codes, Escaped, []), atom_codes(Quoted, Escaped)
    ;   Quoted = Text
    ).

'$html_code'(Special, Code, Codes, Rest) :-
    (   memberchk(Code, Special)
    ->  memberchk([Code]-Entity, [`<`-`&lt;`, `>`-`&gt;`, `&`-`&amp;`, `"`-`&quot;`]), append(Entity, Rest, Codes)
    ;   Codes = [Code|Rest]
    ).

%! html_post(Id, Spec)//: Sends Spec to where html_receive//1 has this Id. The end of the head receives `head`.
html_post(Id, Spec) --> [mailbox(Id, post(Spec))].
html_receive(Id) --> [mailbox(Id, accept)].

%! print_html(Stream, Tokens): Writes the tokens. print_html/1 uses the current output, and html_print_length/2 counts the characters.
print_html(Tokens) :- current_output(Stream), print_html(Stream, Tokens).
print_html(Stream, Tokens) :- '$must_be_list'(Tokens), '$print_html'(Tokens, 0, Tokens, Stream).
html_print_length(Tokens, Length) :- with_output_to(codes(Codes), print_html(Tokens)), length(Codes, Length).

% Breaks is the most line breaks that the latest tokens have asked for.
'$print_html'(Tokens, Breaks, All, Stream) :-
    (   Tokens = [nl(Least)|Rest] -> More is max(Breaks, Least), '$print_html'(Rest, More, All, Stream)
    ;   forall(between(1, Breaks, _), nl(Stream)),
        ( Tokens = [Token|Rest] -> '$print_html_token'(Token, All, Stream), '$print_html'(Rest, 0, All, Stream) ; true )
    ).

'$print_html_token'(Token, All, Stream) :-
    (   Token = mailbox(Id, accept)
    ->  findall(Spec, member(mailbox(Id, post(Spec)), All), Posted),
        ( Id == head -> list_to_set(Posted, Specs) ; sort(Posted, Specs) ),
        '$html'(Specs, user, Tokens, []), '$print_html'(Tokens, 0, All, Stream)
    ;   Token = mailbox(_, _) -> true
    ;   write(Stream, Token)
    ).

%! html_meta(Heads): Accepted. The arguments that it marks as `html` belong to the module `user`.
html_meta(_).
