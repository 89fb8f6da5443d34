% Non-terminals that take others as arguments.

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?).

%! sequence(Element, Items)//: Element for each item. The longest match comes first.
sequence(Element, [Item|Items]) --> call(Element, Item), sequence(Element, Items).
sequence(_, []) --> [].

%! sequence(Element, Separator, Items)//: All the items that come next, with Separator between them. An item must follow a separator.
sequence(Element, Separator, Items) -->
    (   { Items = [Item|Others] }, call(Element, Item)
    *-> ( { Others = [_|_] }, Separator -> !, sequence(Element, Separator, Others) ; { Others = [] } )
    ;   { Items = [] }
    ).

%! sequence(Start, Element, Separator, End, Items)//: The first match of sequence//3 between Start and End.
sequence(Start, Element, Separator, End, Items) --> Start, sequence(Element, Separator, Items), End, !.

%! optional(Match, Default)//: The first match of Match, or else Default.
optional(Match, Default) --> ( Match -> [] ; Default ).
