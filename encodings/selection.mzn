% The model of the lazy and neighbourhood modes: choose one option of each group, within the
% knapsacks and the clauses, at the least cost.

int: options;
array[int] of set of int: groups;
array[int] of set of int: takes;          % a clause holds if one of these is chosen,
array[int] of set of int: drops;          % or one of these is not
array[int] of int: option;                % knapsack k's terms run from ends[k] + 1 to ends[k + 1]
array[int] of int: weight;
array[int] of int: ends;
array[int] of int: bound;
array[1..options] of int: price;
int: limit;
opt bool: in_order;                       % branch by price alone

array[1..options] of var bool: chosen :: add_to_output;
var 0..limit: cost = sum(x in 1..options)(price[x] * chosen[x]);

constraint forall(group in groups)(sum(x in group)(chosen[x]) = 1);
constraint forall(k in index_set(bound))(
    sum(t in ends[k] + 1..ends[k + 1])(weight[t] * chosen[option[t]]) <= bound[k]
);
constraint forall(c in index_set(takes))(
    clause([chosen[x] | x in takes[c]], [chosen[x] | x in drops[c]])
);

% Chuffed needs the first: it lacks dom_w_deg, and aborts on a constant in a bool_search.
solve
    :: if in_order default false
       then int_search(sort_by([bool2int(x) | x in chosen], price), input_order, indomain_max)
       else bool_search(sort_by(chosen, price), dom_w_deg, indomain_max) endif
    minimize cost;
