Route #1: 2 8 5 1 3
Route #2: 4 6 7
Cost 2996
