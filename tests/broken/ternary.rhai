let eps = |x| x > 1 ? 4 : 1;
