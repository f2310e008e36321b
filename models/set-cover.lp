Minimize
 objective: + 9 take_Centre + 4 take_Harbour + 5 take_North + 6 take_East + 4 take_South + 3 take_West
   + 7 take_Ring_Road
Subject To
 cover_Old_Town: + take_Centre + take_Harbour >= 1
 cover_Market: + take_Centre + take_East + take_Ring_Road >= 1
 cover_Docks: + take_Centre + take_Harbour >= 1
 cover_University: + take_Centre + take_North >= 1
 cover_Shipyard: + take_Harbour + take_South >= 1
 cover_Hills: + take_North + take_West >= 1
 cover_Airport: + take_North + take_East + take_Ring_Road >= 1
 cover_Mills: + take_East + take_South + take_Ring_Road >= 1
 cover_Meadows: + take_South + take_West + take_Ring_Road >= 1
Bounds
Binaries
 take_Centre
 take_Harbour
 take_North
 take_East
 take_South
 take_West
 take_Ring_Road
End
