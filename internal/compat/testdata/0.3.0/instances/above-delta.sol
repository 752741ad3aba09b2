Route #1: 2 8 1 7 4 3 6 5
Cost 2872
