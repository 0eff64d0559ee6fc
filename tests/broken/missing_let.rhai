width = 2;
