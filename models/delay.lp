Maximize
 objective: + improved_Hilltop_Church + 0 flow_Hilltop_Church_Hilltop_Orchard
   + 0 flow_Hilltop_Church_Orchard_Church + 0 flow_Hilltop_Church_School_Church
   + 0 fast_Hilltop_Church_Hilltop_Orchard + 0 fast_Hilltop_Church_Hilltop_School
   + 0 fast_Hilltop_Church_Orchard_Church + 0 upgrade_Hilltop_Orchard + 0 upgrade_Hilltop_School
   + 0 upgrade_Orchard_Church
Subject To
 balance_Hilltop_Church_Hilltop: - improved_Hilltop_Church + flow_Hilltop_Church_Hilltop_Orchard
   + fast_Hilltop_Church_Hilltop_Orchard + fast_Hilltop_Church_Hilltop_School = 0
 balance_Hilltop_Church_Orchard: - flow_Hilltop_Church_Hilltop_Orchard
   + flow_Hilltop_Church_Orchard_Church - fast_Hilltop_Church_Hilltop_Orchard
   + fast_Hilltop_Church_Orchard_Church = 0
 balance_Hilltop_Church_School: + flow_Hilltop_Church_School_Church
   - fast_Hilltop_Church_Hilltop_School = 0
 bought_Hilltop_Church_1: + fast_Hilltop_Church_Hilltop_Orchard - upgrade_Hilltop_Orchard <= 0
 bought_Hilltop_Church_2: + fast_Hilltop_Church_Hilltop_School - upgrade_Hilltop_School <= 0
 bought_Hilltop_Church_3: + fast_Hilltop_Church_Orchard_Church - upgrade_Orchard_Church <= 0
 limit_Hilltop_Church: - improved_Hilltop_Church
   + 0.9523809507936508 flow_Hilltop_Church_Hilltop_Orchard
   + 0.7142857130952381 flow_Hilltop_Church_Orchard_Church
   + 0.4761904753968254 flow_Hilltop_Church_School_Church <= 0
 budget: + upgrade_Hilltop_Orchard + upgrade_Hilltop_School + upgrade_Orchard_Church <= 1
Bounds
 0 <= flow_Hilltop_Church_Hilltop_Orchard <= 1
 0 <= flow_Hilltop_Church_Orchard_Church <= 1
 0 <= flow_Hilltop_Church_School_Church <= 1
 0 <= fast_Hilltop_Church_Hilltop_Orchard <= 1
 0 <= fast_Hilltop_Church_Hilltop_School <= 1
 0 <= fast_Hilltop_Church_Orchard_Church <= 1
Binaries
 improved_Hilltop_Church
 upgrade_Hilltop_Orchard
 upgrade_Hilltop_School
 upgrade_Orchard_Church
End
