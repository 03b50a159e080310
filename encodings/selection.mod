# The model of the lazy and neighbourhood modes: 0/1 options under linear rules, at the least cost.

param options integer >= 1;
param rules integer >= 0;
param limit >= 0;
param exact {1..rules} binary;                # whether the rule is an equation
param bound {1..rules};
set TERMS {1..rules} dimen 2;                 # an option and its factor
param price {1..options} default 0;

var cost integer >= 0, <= limit;
var chosen {1..options} binary;

minimize least_cost: cost;

subject to costs:
    sum {x in 1..options} price[x] * chosen[x] <= cost;

subject to equations {r in 1..rules: exact[r] = 1}:
    sum {(x, factor) in TERMS[r]} factor * chosen[x] = bound[r];

subject to inequalities {r in 1..rules: exact[r] = 0}:
    sum {(x, factor) in TERMS[r]} factor * chosen[x] <= bound[r];
