let m = medium(#{ eps: |x| if 1 < x < 2 { 4 } else { 1 } });
