Minimize
 objective: + 0 reached_a + activate_b + activate_c + 0 reached_d + 0 arc_a_b + 0 arc_a_c + 0 arc_b_d
   + 0 arc_c_d + 0 arc_d_b + 0 arc_d_c + 0 flow_a_b + 0 flow_d_b + 0 flow_a_c + 0 flow_d_c
   + 0 flow_b_d + 0 flow_c_d
Subject To
 parent_b: - activate_b + arc_a_b + arc_d_b = 0
 tail_d_b: - reached_d + arc_b_d + arc_d_b <= 0
 parent_c: - activate_c + arc_a_c + arc_d_c = 0
 tail_d_c: - reached_d + arc_c_d + arc_d_c <= 0
 parent_d: - reached_d + arc_b_d + arc_c_d = 0
 tail_b_d: - activate_b + arc_b_d + arc_d_b <= 0
 tail_c_d: - activate_c + arc_c_d + arc_d_c <= 0
 prizes: + reached_a + reached_d >= 2
 carry_a_b: - 3 arc_a_b + flow_a_b <= 0
 carry_d_b: - 3 arc_d_b + flow_d_b <= 0
 carry_a_c: - 3 arc_a_c + flow_a_c <= 0
 carry_d_c: - 3 arc_d_c + flow_d_c <= 0
 carry_b_d: - 3 arc_b_d + flow_b_d <= 0
 carry_c_d: - 3 arc_c_d + flow_c_d <= 0
 balance_b: - activate_b + flow_a_b + flow_d_b - flow_b_d = 0
 balance_c: - activate_c + flow_a_c + flow_d_c - flow_c_d = 0
 balance_d: - reached_d - flow_d_b - flow_d_c + flow_b_d + flow_c_d = 0
Bounds
 1 <= reached_a <= 1
 1 <= reached_d <= 1
 0 <= arc_a_b <= 1
 0 <= arc_a_c <= 1
 0 <= arc_b_d <= 1
 0 <= arc_c_d <= 1
 0 <= arc_d_b <= 1
 0 <= arc_d_c <= 1
 0 <= flow_a_b <= 3
 0 <= flow_d_b <= 3
 0 <= flow_a_c <= 3
 0 <= flow_d_c <= 3
 0 <= flow_b_d <= 3
 0 <= flow_c_d <= 3
Binaries
 activate_b
 activate_c
End
