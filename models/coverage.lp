Maximize
 objective: + covered_Hilltop_Church + 0 flow_Hilltop_Church_Hilltop_Quarry
   + 0 fast_Hilltop_Church_Quarry_Church + 0 add_Quarry_Church
Subject To
 balance_Hilltop_Church_Quarry: - flow_Hilltop_Church_Hilltop_Quarry
   + fast_Hilltop_Church_Quarry_Church = 0
 balance_Hilltop_Church_Hilltop: - covered_Hilltop_Church + flow_Hilltop_Church_Hilltop_Quarry = 0
 bought_Hilltop_Church_1: + fast_Hilltop_Church_Quarry_Church - add_Quarry_Church <= 0
 limit_Hilltop_Church: - covered_Hilltop_Church
   + 0.5714285714285714 flow_Hilltop_Church_Hilltop_Quarry
   + 0.2857142857142857 fast_Hilltop_Church_Quarry_Church <= 0
 budget: + add_Quarry_Church <= 1
Bounds
 0 <= flow_Hilltop_Church_Hilltop_Quarry <= 1
 0 <= fast_Hilltop_Church_Quarry_Church <= 1
Binaries
 covered_Hilltop_Church
 add_Quarry_Church
End
