# Multiple Couriers Planning with binary arcs per courier, in the subset of AMPL that GLPK reads.
#
#   portfolio export FILE --format ampl -o data.dat
#   glpsol --model encodings/couriers.mod --data data.dat

param m integer >= 1;                         # couriers
param n integer >= 0;                         # items
set COURIERS := 1..m;
set ITEMS := 1..n;
set NODES := 1..n + 1;
param depot := n + 1;
param l {COURIERS} >= 0;                      # capacities
param s {ITEMS} >= 0;                         # sizes
param D {NODES, NODES} >= 0;                  # distances, the depot last
param closed_road default -1;                 # the distance that marks a road as closed

param limit default sum {i in NODES} max {j in NODES} D[i, j];    # no tour may be longer
param load_symmetry binary default 0;
param distance_symmetry binary default 0;
param outward {NODES} default 0;              # lower bounds on the way from the depot,
param homeward {NODES} default 0;             # and on the way back

param symmetric_matrix := if (forall {i in NODES, j in NODES} D[i, j] = D[j, i]) then 1 else 0;
set ARCS := {i in NODES, j in NODES:
    i != j and D[i, j] != closed_road and outward[i] + D[i, j] + homeward[j] <= limit};
# This model has no feature, so couriers of equal capacity are alike in everything.
set TWINS := {a in COURIERS, b in a + 1..m: l[a] = l[b] and forall {k in a + 1..b - 1} l[k] != l[a]};

var longest integer >= 0, <= limit;
var carries {COURIERS, ITEMS} binary;
var drives {COURIERS, ARCS} binary;
var rank {ITEMS} >= 0, <= n - 1;

minimize longest_tour: longest;

subject to each_item_once {i in ITEMS}:
    sum {k in COURIERS} carries[k, i] = 1;

subject to within_capacity {k in COURIERS}:
    sum {i in ITEMS} min(s[i], l[k] + 1) * carries[k, i] <= l[k];

subject to leaves_its_items {k in COURIERS, i in ITEMS}:
    sum {(i, j) in ARCS} drives[k, i, j] = carries[k, i];

subject to enters_its_items {k in COURIERS, j in ITEMS}:
    sum {(i, j) in ARCS} drives[k, i, j] = carries[k, j];

subject to one_tour_at_most {k in COURIERS}:
    sum {j in ITEMS: (depot, j) in ARCS} drives[k, depot, j] <= 1;

subject to within_longest {k in COURIERS}:
    sum {(i, j) in ARCS} D[i, j] * drives[k, i, j] <= longest;

subject to longest_round_trip:
    longest >= min(limit + 1, max {i in NODES} (outward[i] + homeward[i]));

# Miller-Tucker-Zemlin on the order of visits. On loads it would miss items of size 0.
subject to no_subtours {(i, j) in ARCS: i != depot and j != depot}:
    rank[i] - rank[j] + n * sum {k in COURIERS} drives[k, i, j] <= n - 1;

# Of two equal couriers, the second takes an item only if the first has an earlier one.
subject to load_rule {(a, b) in TWINS, i in ITEMS: load_symmetry = 1}:
    carries[b, i] <= sum {j in 1..i - 1} carries[a, j];

# On a symmetric matrix, a tour's first item is numbered no higher than its last.
subject to distance_rule {k in COURIERS: distance_symmetry = 1 and symmetric_matrix = 1}:
    sum {j in ITEMS: (depot, j) in ARCS} j * drives[k, depot, j]
        <= sum {i in ITEMS: (i, depot) in ARCS} i * drives[k, i, depot];
