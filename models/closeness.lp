Minimize
 objective: - 3 choose_c - choose_d - 2 choose_e + 3 beyond_c_1 + beyond_d_1 + 2 beyond_e_1
   + 9 constant
Subject To
 size: + choose_c + choose_d + choose_e = 2
 ring_c_1: + choose_c + choose_d + beyond_c_1 >= 1
 ring_d_1: + choose_c + choose_d + choose_e + beyond_d_1 >= 1
 ring_e_1: + choose_d + choose_e + beyond_e_1 >= 1
Bounds
 0 <= beyond_c_1 <= 1
 0 <= beyond_d_1 <= 1
 0 <= beyond_e_1 <= 1
 1 <= constant <= 1
Binaries
 choose_c
 choose_d
 choose_e
End
