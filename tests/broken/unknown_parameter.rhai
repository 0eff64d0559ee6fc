let m = medium(#{ eps: |r| 1 + r });
