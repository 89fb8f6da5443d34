% The built-ins that the runtime has for Tokio.

% note_tick(Tick): an uncaught error names this tick, until backtracking undoes that. Outside Tokio it is -1.
note_tick(Tick) :- system:'$note_tick'(Tick).
noted_tick(Tick) :- system:'$noted_tick'(Tick).

write_changes_quickly(Alias, Size, Tick, Signals, Old, New, NewSize) :-
    system:'$write_changes'(Alias, Size, Tick, Signals, Old, New, NewSize).

element(Memory, Key, Value) :- system:'$element'(Memory, Key, Value).
