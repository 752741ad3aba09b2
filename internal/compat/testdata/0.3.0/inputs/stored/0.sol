Route #1: 1 5 8
Route #2: 3 2 4 7
Route #3: 6
Cost 5.0170185159686715
