:- multifile h/1.
h(there).
