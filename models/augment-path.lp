Minimize
 objective: + 0 flow_a_b + 0 flow_a_c + 0 flow_b_d + 0 flow_c_d + activate_b + activate_c + 2 constant
Subject To
 balance_a: - flow_a_b - flow_a_c = -1
 pass_b: + flow_a_b - activate_b <= 0
 balance_b: + flow_a_b - flow_b_d = 0
 pass_c: + flow_a_c - activate_c <= 0
 balance_c: + flow_a_c - flow_c_d = 0
 balance_d: + flow_b_d + flow_c_d = 1
 length: + 0.5 flow_a_b + 0.5 flow_a_c + 0.5 flow_b_d + 0.5 flow_c_d <= 1
Bounds
 0 <= flow_a_b <= 1
 0 <= flow_a_c <= 1
 0 <= flow_b_d <= 1
 0 <= flow_c_d <= 1
 1 <= constant <= 1
Binaries
 activate_b
 activate_c
End
