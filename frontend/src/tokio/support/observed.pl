% The marks that a tool replaces with its hooks when it watches a run.

begin_goal(_Shown, _Frame).
end_goal(_Frame).
set_clock(_Before, _Tick).

show_tick('$sub_begin'(Tick, _, _, _, _)) :- set_clock(_, Tick).
