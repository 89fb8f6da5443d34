% Non-terminals that take others as arguments.

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?).

%! sequence(Element, Items)//: Element for each item. The longest match comes first.
sequence(Element, [Item|Items]) --> call(Element, Item), sequence(Element, Items).
sequence(_, []) --> [].

%! sequence(Element, Separator, Items)//: The same, with Separator between the items. An item must follow a separator.
sequence(Element, Separator, [Item|Items]) --> call(Element, Item), '$separated'(Element, Separator, Items).
sequence(_, _, []) --> [].

'$separated'(Element, Separator, Items) -->
    (   { Items = [Item|Others] }, Separator
    ->  call(Element, Item), '$separated'(Element, Separator, Others)
    ;   { Items = [] }
    ).

%! sequence(Start, Element, Separator, End, Items)//: The first match of sequence//3 between Start and End.
sequence(Start, Element, Separator, End, Items) --> Start, sequence(Element, Separator, Items), End, !.

%! optional(Match, Default)//: The first match of Match, or else Default.
optional(Match, Default) --> ( Match -> [] ; Default ).
