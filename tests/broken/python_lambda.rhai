let eps = lambda x: 1 + x;
