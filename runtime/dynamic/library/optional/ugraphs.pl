% Directed graphs: library(ugraphs). A graph is an ordered list of Vertex-Neighbours, with ordered sets of neighbours.

%! vertices_edges_to_ugraph(Vertices, Edges, Graph): Graph has these From-To edges, their ends and these vertices.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted), pairs_keys_values(Sorted, Starts, Ends),
    append([Vertices, Starts, Ends], Named), sort(Named, All),
    '$gather_edges'(All, Sorted, Graph).

'$gather_edges'([], _, []).
'$gather_edges'([Vertex|Vertices], Edges, [Vertex-Ends|Graph]) :-
    '$values_of_run'(Edges, Vertex, Ends, Rest), '$gather_edges'(Vertices, Rest, Graph).

%! vertices(Graph, Vertices): The vertices, in order.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

%! edges(Graph, Edges): Each From-To, in order.
edges(Graph, Edges) :- '$graph_edges'(Graph, Edges).

'$graph_edges'([], []).
'$graph_edges'([Vertex-Ends|Graph], Edges) :- '$edges_from'(Ends, Vertex, Edges, Rest), '$graph_edges'(Graph, Rest).

'$edges_from'([], _, Rest, Rest).
'$edges_from'([End|Ends], Vertex, [Vertex-End|Edges], Rest) :- '$edges_from'(Ends, Vertex, Edges, Rest).

%! neighbours(Vertex, Graph, Neighbours): The ends of the edges from Vertex.
neighbours(Vertex, Graph, Neighbours) :- '$neighbours'(Graph, Vertex, Neighbours).

%! neighbors(Vertex, Graph, Neighbours): The same.
neighbors(Vertex, Graph, Neighbours) :- '$neighbours'(Graph, Vertex, Neighbours).

'$neighbours'([Other-Ends|Graph], Vertex, Found) :- ( Other == Vertex -> Found = Ends ; '$neighbours'(Graph, Vertex, Found) ).

%! ugraph_union(Left, Right, Union): Union has the vertices and edges of either graph.
ugraph_union(Left, Right, Union) :-
    (   Left = [V-Vs|Lefts], Right = [W-Ws|Rights]
    ->  compare(Order, V, W),
        (   Order == (<) -> Union = [V-Vs|Rest], ugraph_union(Lefts, Right, Rest)
        ;   Order == (>) -> Union = [W-Ws|Rest], ugraph_union(Left, Rights, Rest)
        ;   ord_union(Vs, Ws, Ends), Union = [V-Ends|Rest], ugraph_union(Lefts, Rights, Rest)
        )
    ;   Left == [] -> Union = Right
    ;   Union = Left
    ).

%! add_vertices(Graph, Vertices, Larger): Larger also has these vertices.
add_vertices(Graph, Vertices, Larger) :- vertices_edges_to_ugraph(Vertices, [], New), ugraph_union(Graph, New, Larger).

%! add_edges(Graph, Edges, Larger): Larger also has these edges and their ends.
add_edges(Graph, Edges, Larger) :- vertices_edges_to_ugraph([], Edges, New), ugraph_union(Graph, New, Larger).

%! del_vertices(Graph, Vertices, Smaller): Smaller lacks these vertices and all their edges.
del_vertices(Graph, Vertices, Smaller) :- sort(Vertices, Gone), '$without_vertices'(Graph, Gone, Smaller).

'$without_vertices'([], _, []).
'$without_vertices'([Vertex-Ends|Graph], Gone, Smaller) :-
    ( ord_memberchk(Vertex, Gone) -> Smaller = Rest ; ord_subtract(Ends, Gone, Kept), Smaller = [Vertex-Kept|Rest] ),
    '$without_vertices'(Graph, Gone, Rest).

%! del_edges(Graph, Edges, Smaller): Smaller lacks these edges.
del_edges(Graph, Edges, Smaller) :-
    '$graph_edges'(Graph, All), sort(Edges, Gone), ord_subtract(All, Gone, Kept),
    pairs_keys(Graph, Vertices), '$gather_edges'(Vertices, Kept, Smaller).

%! transpose_ugraph(Graph, Reversed): Reversed has each edge the other way round.
transpose_ugraph(Graph, Reversed) :-
    '$graph_edges'(Graph, Edges), transpose_pairs(Edges, Turned),
    pairs_keys(Graph, Vertices), vertices_edges_to_ugraph(Vertices, Turned, Reversed).

%! complement(Graph, Complement): Complement has the edges between different vertices that Graph lacks.
complement(Graph, Complement) :- pairs_keys(Graph, Vertices), maplist('$other_vertices'(Vertices), Graph, Complement).

'$other_vertices'(Vertices, Vertex-Ends, Vertex-Others) :- ord_add_element(Ends, Vertex, Near), ord_subtract(Vertices, Near, Others).

%! compose(First, Second, Both): An edge of Both is one of First followed by one of Second.
compose(First, Second, Both) :-
    pairs_keys(Second, Vertices), vertices_edges_to_ugraph(Vertices, [], Bare), ugraph_union(First, Bare, All),
    ord_list_to_assoc(Second, Next), maplist('$one_step_on'(Next), All, Both).

'$one_step_on'(Next, Vertex-Ends, Vertex-Further) :- convlist('$ends_in'(Next), Ends, Sets), ord_union(Sets, Further).

'$ends_in'(Next, Vertex, Ends) :- get_assoc(Vertex, Next, Ends).

%! reachable(Vertex, Graph, Vertices): Vertex and those that a path from it leads to.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Next), get_assoc(Vertex, Next, _), '$reach'([Vertex], Next, t, Vertices).

'$reach'([], _, Seen, Vertices) :- assoc_to_keys(Seen, Vertices).
'$reach'([Vertex|Pending], Next, Seen, Vertices) :-
    (   get_assoc(Vertex, Seen, _) -> '$reach'(Pending, Next, Seen, Vertices)
    ;   put_assoc(Vertex, Seen, seen, More),
        ( get_assoc(Vertex, Next, Ends) -> append(Ends, Pending, Later) ; Later = Pending ),
        '$reach'(Later, Next, More, Vertices)
    ).

%! transitive_closure(Graph, Closure): Closure has an edge for each path of Graph.
transitive_closure(Graph, Closure) :- ord_list_to_assoc(Graph, Next), maplist('$all_steps_on'(Next), Graph, Closure).

'$all_steps_on'(Next, Vertex-Ends, Vertex-Reached) :- '$reach'(Ends, Next, t, Reached).

%! top_sort(Graph, Vertices): The vertices, each before its neighbours. Fails if there is a cycle.
top_sort(Graph, Vertices) :- '$top_sort'(Graph, Vertices, []).

%! top_sort(Graph, Tail, Vertices): The same, ending in Tail.
top_sort(Graph, Tail, Vertices) :- '$top_sort'(Graph, Vertices, Tail).

'$top_sort'(Graph, Vertices, Tail) :-
    transpose_ugraph(Graph, Reversed), maplist('$count_of_ends', Reversed, Counts),
    convlist('$has_no_edge_in', Counts, Sources),
    ord_list_to_assoc(Graph, Next), ord_list_to_assoc(Counts, Waiting), length(Graph, Left),
    '$take_sources'(Sources, Next, Waiting, Left, Vertices, Tail).

'$count_of_ends'(Vertex-Ends, Vertex-Count) :- length(Ends, Count).

'$has_no_edge_in'(Vertex-0, Vertex).

'$take_sources'([], _, _, 0, Tail, Tail).
'$take_sources'([Source|Sources], Next, Waiting, Left, [Source|Vertices], Tail) :-
    get_assoc(Source, Next, Ends), foldl('$release_vertex', Ends, Waiting-Sources, Fewer-Free), Later is Left - 1,
    '$take_sources'(Free, Next, Fewer, Later, Vertices, Tail).

'$release_vertex'(Vertex, Waiting-Sources, Fewer-Free) :-
    get_assoc(Vertex, Waiting, Count), Less is Count - 1, put_assoc(Vertex, Waiting, Less, Fewer),
    ( Less =:= 0 -> Free = [Vertex|Sources] ; Free = Sources ).

%! connect_ugraph(Graph, Start, Connected): Connected has a new first vertex, with an edge to each other.
connect_ugraph([], 0, []).
connect_ugraph([First-Ends|Graph], Start, [Start-[First|Others], First-Ends|Graph]) :-
    pairs_keys(Graph, Others), ( number(First) -> Start is First - 1 ; Start = 0 ).
