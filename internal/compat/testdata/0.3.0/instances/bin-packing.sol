Route #1: 1
Route #2: 2 4
Route #3: 3 5
Route #4: 6
Route #5: 7 8
Cost 10
