% One oven bakes a loaf in two ticks, so two loaves are ready after four. For the temporal prover.
% Verdict: theorem

fof(stock, axiom, #oven * #dough * #dough).
fof(bake, axiom, !(oven * dough -o @@(#oven * #loaf))).
fof(order, conjecture, @@@@(loaf * loaf * oven)).
