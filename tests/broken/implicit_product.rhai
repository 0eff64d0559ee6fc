let f = |x| 2x + 1;
