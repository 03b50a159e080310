% Multiple Couriers Planning as one circuit through all the tours.
%
%   portfolio export FILE --format dzn -o data.dzn
%   minizinc --solver gecode encodings/couriers.mzn data.dzn

include "bin_packing_capa.mzn";
include "circuit.mzn";
include "inverse.mzn";

int: m;                                   % couriers
int: n;                                   % items
array[1..m] of int: l;                    % capacities
array[1..n] of int: s;                    % sizes
array[1..n + 1, 1..n + 1] of int: D;      % distances, the depot last

opt int: closed_road;                     % the distance that marks a road as closed
opt int: limit;                           % no tour may be longer
opt bool: load_symmetry;
opt bool: distance_symmetry;
opt string: search;
opt string: restart;

% Courier k leaves from node n + k and comes home to node n + m + k.
set of int: COURIER = 1..m;
set of int: ITEM = 1..n;
set of int: NODE = 1..n + 2 * m;
set of int: PLACE = 1..n + 1;
int: depot = n + 1;
function int: start(int: k) = n + k;
function int: finish(int: k) = n + m + k;
function int: place(int: node) = min(node, depot);

int: ceiling = sum(i in PLACE)(max(j in PLACE)(if i = j then 0 else D[i, j] endif));
int: most = if occurs(limit) then min(deopt(limit), ceiling) else ceiling endif;

% An arc that is closed or above the limit is set just above it, which keeps the numbers small.
array[PLACE, PLACE] of int: leg = array2d(PLACE, PLACE, [
    if i = j then 0
    elseif D[i, j] = (closed_road default -1) then most + 1
    else min(D[i, j], most + 1) endif
    | i, j in PLACE
]);

% Shortest paths from and to the depot, so that the bounds hold without the triangle inequality.
function array[int] of int: shortest(array[int] of int: known, bool: out) =
    let {
        array[int] of int: better =
            [min(j in PLACE)(known[j] + if out then leg[j, i] else leg[i, j] endif) | i in PLACE]
    } in if better = known then known else shortest(better, out) endif;
array[PLACE] of int: outward = shortest(row(leg, depot), true);
array[PLACE] of int: homeward = shortest(col(leg, depot), false);

array[NODE] of var NODE: next :: add_to_output;
array[NODE] of var NODE: previous;
array[NODE] of var COURIER: courier;
array[NODE] of var 0..most: driven;       % how far the courier has come on reaching the node
var 0..most: longest :: add_to_output;

% One circuit, in which each courier's finish leads to the next one's start.
constraint circuit(next) /\ inverse(next, previous);
constraint forall(k in COURIER)(next[finish(k)] = start(k mod m + 1));

% A tour belongs to one courier, within its capacity.
constraint forall(k in COURIER)(courier[start(k)] = k /\ courier[finish(k)] = k);
constraint forall(i in 1..n + m)(courier[next[i]] = courier[i]);
constraint forall(i in ITEM)(courier[previous[i]] = courier[i]);
constraint bin_packing_capa(l, courier[ITEM], [min(s[i], max(l) + 1) | i in ITEM]);

% Distance adds up along a tour, and must leave enough for the way home.
constraint forall(k in COURIER)(driven[start(k)] = 0);
constraint forall(i in 1..n + m)(
    driven[next[i]] = driven[i] + [leg[place(i), place(j)] | j in NODE][next[i]]
);
constraint forall(i in ITEM)(
    driven[i] = driven[previous[i]] + [leg[place(j), i] | j in NODE][previous[i]]
);
constraint forall(i in ITEM)(outward[i] <= driven[i] /\ driven[i] + homeward[i] <= longest);
constraint longest = max(k in COURIER)(driven[finish(k)]);
constraint longest >= max(i in PLACE)(outward[i] + homeward[i]);

% Load rule: of two equal couriers, the second takes an item only if the first has an earlier one.
% This model has no feature, so couriers of equal capacity are alike in everything.
constraint if load_symmetry default false then
    forall(a, b in COURIER where a < b /\ l[a] = l[b] /\ forall(k in a + 1..b - 1)(l[k] != l[a]))(
        forall(i in ITEM)(courier[i] = b -> exists(j in 1..i - 1)(courier[j] = a))
    )
endif;

% Distance rule: on a symmetric matrix, a tour's first item is numbered no higher than its last.
constraint if (distance_symmetry default false) /\ forall(i, j in PLACE)(leg[i, j] = leg[j, i]) then
    forall(k in COURIER)(next[start(k)] = finish(k) \/ next[start(k)] <= previous[finish(k)])
endif;

array[int] of var NODE: decisions = next[1..n + m];
array[int] of int: farthest_first = sort_by(ITEM, [-outward[i] - homeward[i] | i in ITEM]);
array[int] of var COURIER: carriers = [courier[i] | i in farthest_first];
string: strategy = if occurs(search) then deopt(search) else "auto" endif;
string: restarts = if occurs(restart) then deopt(restart) else "none" endif;

ann: branching =
    if strategy = "first-fail" then int_search(decisions, first_fail, indomain_min)
    elseif strategy = "first-fail-random" then int_search(decisions, first_fail, indomain_random)
    elseif strategy = "dom-wdeg" then int_search(decisions, dom_w_deg, indomain_min)
    elseif strategy = "dom-wdeg-random" then int_search(decisions, dom_w_deg, indomain_random)
    elseif strategy = "relax" then seq_search([
        int_search(carriers, dom_w_deg, indomain_random),
        int_search(decisions, dom_w_deg, indomain_random),
        relax_and_reconstruct(decisions, 80),
    ])
    else seq_search([
        int_search(carriers, input_order, indomain_min),
        int_search(decisions, first_fail, indomain_min),
    ]) endif;

solve
    :: branching
    :: if restarts = "luby" then restart_luby(100)
       elseif restarts = "geometric" then restart_geometric(1.5, 100)
       else empty_annotation endif        % Chuffed rejects restart_none
    minimize longest;
