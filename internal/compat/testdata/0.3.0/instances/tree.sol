Route #1: 1 2 4
Route #2: 3 5 8 6
Route #3: 7
Cost 1036
