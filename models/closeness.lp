Minimize
 objective: + 0 choose_c + 0 choose_d + 0 choose_e + 3 at_c_1 + 6 beyond_c_2 + beyond_d_1 + 2 at_e_1
   + 4 beyond_e_2 + 3 constant
Subject To
 size: + choose_c + choose_d + choose_e = 2
 ring_c_1: - choose_d + at_c_1 <= 0
 once_c: + choose_c + at_c_1 + beyond_c_2 = 1
 once_d: + choose_d + beyond_d_1 = 1
 ring_e_1: - choose_d + at_e_1 <= 0
 once_e: + choose_e + at_e_1 + beyond_e_2 = 1
Bounds
 1 <= constant <= 1
Binaries
 choose_c
 choose_d
 choose_e
 at_c_1
 beyond_c_2
 beyond_d_1
 at_e_1
 beyond_e_2
End
