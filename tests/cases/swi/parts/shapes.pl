:- module(shapes, [area/2, note/1, where/1, op(200, xfx, by)]).
:- op(200, xfx, within).
:- module_transparent note/1, where/1.
area(square by Side, Area) :- Area is Side * Side.
inner(a within b).
note(Fact) :- assertz(Fact).
where(Module) :- context_module(Module).
