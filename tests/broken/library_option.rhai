let eps = time_crystal(#{ delta: 0.1, perod: 1 });
