Minimize
 objective: + 0 remove_ada_fay + 0 remove_fay_gus + 0 remove_fay_hal + 0 remove_gus_hal - 1.25 loss_2
   - 1.25 loss_3 + 0 arc_loss_1 - 0.5 arc_loss_2 - 0.5 arc_loss_3 + 6.375 constant
Subject To
 arc_1: - remove_fay_gus - loss_2 + arc_loss_1 <= 0
 arc_2: - remove_fay_hal - loss_2 + arc_loss_2 <= 0
 arc_3: - remove_gus_hal - loss_3 + arc_loss_3 <= 0
 node_2: - remove_ada_fay + loss_2 <= 0
 node_3: + loss_3 - arc_loss_1 <= 0
 budget: + remove_ada_fay + remove_fay_gus + remove_fay_hal + remove_gus_hal <= 2
 cap_fay: + remove_ada_fay + remove_fay_gus + remove_fay_hal <= 1
 cap_gus: + remove_fay_gus + remove_gus_hal <= 1
 cap_hal: + remove_fay_hal + remove_gus_hal <= 1
Bounds
 0 <= loss_2 <= 1
 0 <= loss_3 <= 1
 0 <= arc_loss_1 <= 1
 0 <= arc_loss_2 <= 1
 0 <= arc_loss_3 <= 1
 1 <= constant <= 1
Binaries
 remove_ada_fay
 remove_fay_gus
 remove_fay_hal
 remove_gus_hal
End
