Route #1: 1 3
Route #2: 2
Route #3: 4
Cost 252.89999999999998
