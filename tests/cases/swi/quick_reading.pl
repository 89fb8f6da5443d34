:- expects_dialect(swi).
:- include('../builtins/quick_reading.inc').
