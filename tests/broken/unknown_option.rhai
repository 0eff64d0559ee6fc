let m = medium(#{
    epsilon: 2,
});
