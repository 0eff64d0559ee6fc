let depth = |t| 2 + t;
print(if depth > 1 { "deep" } else { "shallow" });
