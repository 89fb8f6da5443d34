% A Petri net in which two workers share a lock. Can both be busy at once?
% Verdict: refuted

fof(start, axiom, Lock * Idle-1 * Idle-2).
fof(enter_1, axiom, !(Idle-1 * Lock -o Busy-1)).
fof(leave_1, axiom, !(Busy-1 -o Idle-1 * Lock)).
fof(enter_2, axiom, !(Idle-2 * Lock -o Busy-2)).
fof(leave_2, axiom, !(Busy-2 -o Idle-2 * Lock)).
fof(clash, conjecture, Busy-1 * Busy-2 * top).
