% The shortest schedule of 7 jobs on 6 machines: reified orders between tasks, and fd_minimize/2.

job(_, 6, Start, End, Tasks, Tasks) :- !, Start #=< End.
job(Job, Step, Start, End, [task(Machine, Start, Length)|Tasks], Rest) :-
    Machine is (Job * Job + Step * (1 + Job mod 2 * 4)) mod 6, Length is (Job * 37 + Step * Step * 11 + Job * Step * 5) mod 19 + 1,
    Next #>= Start + Length, Later is Step + 1, job(Job, Later, Next, End, Tasks, Rest).

jobs(0, _, []) :- !.
jobs(Job, End, Tasks) :- job(Job, 0, _, End, Tasks, Rest), Other is Job - 1, jobs(Other, End, Rest).

orders([], []).
orders([Task|Tasks], Orders) :- orders(Tasks, Task, Orders, Rest), orders(Tasks, Rest).

orders([], _, Orders, Orders).
orders([task(M, S, L)|Tasks], task(Machine, Start, Length), Orders, Rest) :-
    (   M =:= Machine
    ->  Orders = [First|More], First #<=> Start + Length #=< S, #\ First #<=> S + L #=< Start
    ;   Orders = More
    ),
    orders(Tasks, task(Machine, Start, Length), More, Rest).

main :-
    End #=< 500, jobs(7, End, Tasks), orders(Tasks, Orders),
    fd_minimize((fd_labeling(Orders), fd_labeling(End)), End), write(End), nl.
