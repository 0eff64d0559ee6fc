let eps = |x| if x > 1 and x < 2 { 4 } else { 1 };
