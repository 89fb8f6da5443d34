% A note buys two coins, and a coin buys the drink of the customer's choice.
% Verdict: theorem

fof(change, axiom, !(note -o coin * coin)).
fof(sell, axiom, !(coin -o tea & coffee)).
fof(wallet, axiom, note * coin).
fof(round, conjecture, tea * coffee * (tea & coffee)).
