let eps = @(x) 1 + x.^2;
