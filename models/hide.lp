Minimize
 objective: + 0 lift_d + 0 lift_e + 0 lift_f + 0 surplus + 0 both_d_e + 0 both_e_f + join_d_f
   + outward_d + outward_e + outward_f
Subject To
 followers: + lift_d + lift_e + lift_f - surplus = 1
 old_d_e: + lift_d + lift_e - both_d_e <= 1
 d_e_needs_d: - lift_d + both_d_e <= 0
 d_e_needs_e: - lift_e + both_d_e <= 0
 old_e_f: + lift_e + lift_f - both_e_f <= 1
 xe_f_needs_e: - lift_e + both_e_f <= 0
 xe_f_needs_f: - lift_f + both_e_f <= 0
 d_f_needs_d: - lift_d + join_d_f <= 0
 d_f_needs_f: - lift_f + join_d_f <= 0
 partners_d: - lift_d + outward_d <= 0
 company_d: - surplus + both_d_e + join_d_f <= 0
 level_d: - lift_d + both_d_e + join_d_f + outward_d >= 0
 partners_e: - 2 lift_e + outward_e <= 0
 company_e: - surplus + both_d_e + both_e_f <= 0
 level_e: - 2 lift_e + both_d_e + both_e_f + outward_e >= 0
 partners_f: - 2 lift_f + outward_f <= 0
 company_f: - surplus + both_e_f + join_d_f <= 0
 level_f: - 2 lift_f + both_e_f + join_d_f + outward_f >= 0
Bounds
 0 <= surplus <= 3
 0 <= both_d_e <= 1
 0 <= both_e_f <= 1
 0 <= outward_d <= 1
 0 <= outward_e <= 2
 0 <= outward_f <= 2
Binaries
 lift_d
 lift_e
 lift_f
 join_d_f
End
