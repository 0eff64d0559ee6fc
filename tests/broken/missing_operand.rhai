let a = 2 * ;
