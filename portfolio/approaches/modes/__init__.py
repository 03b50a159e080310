"""The three modes, written once for CP, SAT, SMT and MIP, and the driver that alternates them."""
