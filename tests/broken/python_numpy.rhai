let m = medium(#{ eps: |x| 1 + np.exp(-x^2) });
