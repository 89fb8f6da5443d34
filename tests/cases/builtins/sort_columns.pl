% no-gc-stress
:- include('sort_columns.inc').
