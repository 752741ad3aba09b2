Route #1: 2 3
Route #2: 4
Route #3: 1
Cost 38
