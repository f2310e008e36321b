Minimize
 objective: + 1.5 keep_ada + 0.6666666666666667 keep_bob + keep_cyd + keep_eli + keep_fay + keep_gus
   + 0.8333333333333333 counts_0 + 2.583333333333333 counts_1
Subject To
 budget: + keep_ada + keep_bob + keep_cyd + keep_eli + keep_fay + keep_gus >= 3
 row_0_by_bob: - keep_bob + counts_0 >= 0
 row_0_by_cyd: - keep_cyd + counts_0 >= 0
 row_1_by_eli: - keep_eli + counts_1 >= 0
 row_1_by_fay: - keep_fay + counts_1 >= 0
 row_1_by_gus: - keep_gus + counts_1 >= 0
Bounds
 0 <= counts_0 <= 1
 0 <= counts_1 <= 1
Binaries
 keep_ada
 keep_bob
 keep_cyd
 keep_eli
 keep_fay
 keep_gus
End
