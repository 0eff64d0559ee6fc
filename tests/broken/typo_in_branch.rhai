let height = 3;
let m = medium(#{ eps: |x| if x > 1e9 { hieght } else { 1 } });
