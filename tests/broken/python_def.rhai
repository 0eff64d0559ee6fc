def eps(x):
    return 1 + x
