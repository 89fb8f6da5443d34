:- initialization((colour(Colour), assertz(initialised(Colour)))).
:- assertz(setting(fancy)).
colour(green).
shade(original).
