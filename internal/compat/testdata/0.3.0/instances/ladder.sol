Route #1: 5 8 2 7 3 1 4 6
Cost 8988
