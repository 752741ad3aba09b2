Route #1: 2 7 8 4 1 5 3 6
Cost 1777
