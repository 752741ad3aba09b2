Route #1: 1 2
Route #2: 3 5
Route #3: 4 8 6 7
Cost 4748
