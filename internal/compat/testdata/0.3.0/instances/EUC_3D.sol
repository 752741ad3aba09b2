Route #1: 2 1 3
Route #2: 4
Cost 205
