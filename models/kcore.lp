Maximize
 objective: + leaves_a + leaves_b + leaves_c + 0 cuts_a_b + 0 follows_a_b + 0 cuts_b_a + 0 follows_b_a
   + 0 cuts_a_c + 0 follows_a_c + 0 cuts_c_a + 0 follows_c_a + 0 cuts_b_c + 0 follows_b_c + 0 cuts_c_b
   + 0 follows_c_b + 0 delete_a_b + 0 delete_a_c + 0 delete_b_c + 0 place_a + 0 place_b + 0 place_c
Subject To
 lost_once_a_b: - leaves_a + cuts_a_b + follows_a_b <= 0
 lost_once_b_a: - leaves_b + cuts_b_a + follows_b_a <= 0
 one_way_a_b: - leaves_a + follows_a_b + follows_b_a <= 0
 one_way_b_a: - leaves_b + follows_a_b + follows_b_a <= 0
 lost_once_a_c: - leaves_a + cuts_a_c + follows_a_c <= 0
 lost_once_c_a: - leaves_c + cuts_c_a + follows_c_a <= 0
 one_way_a_c: - leaves_a + follows_a_c + follows_c_a <= 0
 one_way_c_a: - leaves_c + follows_a_c + follows_c_a <= 0
 lost_once_b_c: - leaves_b + cuts_b_c + follows_b_c <= 0
 lost_once_c_b: - leaves_c + cuts_c_b + follows_c_b <= 0
 one_way_b_c: - leaves_b + follows_b_c + follows_c_b <= 0
 one_way_c_b: - leaves_c + follows_b_c + follows_c_b <= 0
 below_k_a: - leaves_a + cuts_a_b + follows_a_b + cuts_a_c + follows_a_c >= 0
 below_k_b: - leaves_b + cuts_b_a + follows_b_a + cuts_b_c + follows_b_c >= 0
 below_k_c: - leaves_c + cuts_c_a + follows_c_a + cuts_c_b + follows_c_b >= 0
 paid_a_b: + cuts_a_b + cuts_b_a - delete_a_b <= 0
 paid_a_c: + cuts_a_c + cuts_c_a - delete_a_c <= 0
 paid_b_c: + cuts_b_c + cuts_c_b - delete_b_c <= 0
 budget: + delete_a_b + delete_a_c + delete_b_c <= 1
 order_a_b: + 3 follows_b_a + place_a - place_b <= 2
 order_a_c: + 3 follows_c_a + place_a - place_c <= 2
 order_b_a: + 3 follows_a_b - place_a + place_b <= 2
 order_b_c: + 3 follows_c_b + place_b - place_c <= 2
 order_c_a: + 3 follows_a_c - place_a + place_c <= 2
 order_c_b: + 3 follows_b_c - place_b + place_c <= 2
Bounds
 0 <= cuts_a_b <= 1
 0 <= cuts_b_a <= 1
 0 <= cuts_a_c <= 1
 0 <= cuts_c_a <= 1
 0 <= cuts_b_c <= 1
 0 <= cuts_c_b <= 1
 1 <= place_a <= 3
 1 <= place_b <= 3
 1 <= place_c <= 3
Binaries
 leaves_a
 leaves_b
 leaves_c
 follows_a_b
 follows_b_a
 follows_a_c
 follows_c_a
 follows_b_c
 follows_c_b
 delete_a_b
 delete_a_c
 delete_b_c
End
