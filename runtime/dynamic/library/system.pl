% Clocks and the command line.

:- meta_predicate time(0).

%! time(Goal): Runs Goal, and reports on standard error the time until each answer, or until it fails or throws.
time(Goal) :-
    '$clocks'(Start),
    (   catch(Goal, Ball, '$report_time'(Start, Ball))
    *-> '$report_time'(Start)
    ;   '$report_time'(Start),
        fail
    ).

'$clocks'(Processor-Wall) :-
    statistics(cputime, Processor),
    get_time(Wall).

'$report_time'(Start, Ball) :-
    '$report_time'(Start),
    throw(Ball).

'$report_time'(Processor0-Wall0) :-
    '$clocks'(Processor-Wall),
    format(user_error, '% ~3f CPU in ~3f seconds~n', [Processor - Processor0, Wall - Wall0]).

%! statistics: Reports time and memory on standard error.
statistics :-
    statistics(cputime, Seconds),
    statistics(globalused, Heap),
    statistics(localused, Stack),
    statistics(trailused, Trail),
    statistics(stack_limit, Limit),
    statistics(atoms, Atoms),
    statistics(garbage_collection, [Collections, _, Milliseconds, _]),
    format(user_error, '% ~3f seconds of CPU, of which ~3d in ~D collections~n', [Seconds, Milliseconds, Collections]),
    format(user_error, '% bytes: heap ~D, stack ~D, trail ~D, limit ~D~n', [Heap, Stack, Trail, Limit]),
    format(user_error, '% ~D atoms~n', [Atoms]).

%! cpu_time(Milliseconds): The processor time used so far.
cpu_time(Milliseconds) :-
    statistics(cputime, Seconds),
    Milliseconds is truncate(Seconds * 1000).

%! real_time(Milliseconds): The time since the program started.
real_time(Milliseconds) :-
    '$elapsed'(Milliseconds).

%! argument_list(Arguments): The command-line arguments, without the program's name.
argument_list(Arguments) :-
    (   '$command_line'([_|Rest])
    ->  Arguments = Rest
    ;   Arguments = []
    ).

%! argument_counter(Count): The number of command-line arguments, with the program's name.
argument_counter(Count) :-
    '$command_line'(All),
    proper_length(All, Count).

%! argument_value(Index, Argument): A command-line argument. The program's name has index 0.
argument_value(Index, Argument) :-
    '$command_line'(All),
    nth0(Index, All, Argument).
