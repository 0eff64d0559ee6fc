import "faulty" as media;
let eps = media::ramp(2);
