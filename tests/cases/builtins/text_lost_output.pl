% status: 2
% Output that could not be written spoils the exit status, even if the program catches the error.

main :-
    open('/dev/full', write, Stream),
    write(Stream, lost),
    catch(close(Stream), error(Formal, _), true),
    writeq(Formal), nl.
