import "nowhere" as media;
