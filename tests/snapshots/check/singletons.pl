area(Width, Height, Area) :- Area is Width * Heigth.
first([X|_Rest], X).
