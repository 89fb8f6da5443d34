% status: 7
% Output without a final newline is flushed too, and catch/3 does not stop halt/1.
main :- write(last), catch(halt(7), _, true), write(never).
