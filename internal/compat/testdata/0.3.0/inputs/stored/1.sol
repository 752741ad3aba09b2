Route #1: 1 2
Route #2: 3 7
Route #3: 4 6
Route #4: 5 8
Cost 6.139783245747752
